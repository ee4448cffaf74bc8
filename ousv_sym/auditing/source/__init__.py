"""The formulas of a .tex file, as text: macros expanded, displays found, relations split."""
