"""Floats propose fences for planar flows. The theorems in `kernel.theorems` check them."""
