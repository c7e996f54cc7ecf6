"""Classical theorems on whole orbits, each with its conditions proved."""
