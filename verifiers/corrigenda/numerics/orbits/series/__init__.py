"""Truncated power series of terms along an orbit, with balls as coefficients."""
