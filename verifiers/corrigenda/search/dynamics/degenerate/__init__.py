"""Equilibria that the linear part does not decide: attraction, centres and sectors."""
