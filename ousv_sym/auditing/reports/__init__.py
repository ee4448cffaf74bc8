"""Findings for people to read: in a terminal, an errata sheet, a web page or a notebook."""
