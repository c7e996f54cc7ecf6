"""Exact and ball arithmetic: polynomials, number fields, values at a point, and real solutions."""
