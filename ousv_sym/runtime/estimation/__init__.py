"""Estimate the model's parameters from prices."""

from ousv_sym.runtime.estimation.fitting import fit

__all__ = ["fit"]
