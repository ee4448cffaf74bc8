"""From a derived formula to certified NumPy code."""
