"""Scripts that recompute a counterexample with sympy alone, so that nobody has to trust this package."""
