"""Floats and intervals. They propose points, orbits and roots, and the kernel trusts none of it."""
