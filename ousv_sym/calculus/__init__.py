"""From SDEs to formulas. Knows no paper and no particular model."""
