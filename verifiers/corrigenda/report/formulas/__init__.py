"""Formulas typeset: as MathML for the pages, and as LaTeX for the letters."""
