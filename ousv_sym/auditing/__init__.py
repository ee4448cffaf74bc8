"""Claims, the .tex source, findings and reports."""
