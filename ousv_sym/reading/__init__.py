"""Text to SymPy: plain formulas, LaTeX, and the symbol table. Nothing read is executed."""
