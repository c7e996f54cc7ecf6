"""Reasoning about formulas with free variables: elimination, sampling and satisfiability."""
