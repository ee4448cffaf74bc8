"""Exact algebra, series and rigorous evaluation of SymPy expressions."""
