"""Evaluating a formula: exactly, in balls, in mpmath or in floats; polynomials; real roots."""
