"""The model at work, on the generated kernels. Imports no SymPy."""
