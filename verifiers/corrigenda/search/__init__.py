"""Every heuristic. It returns a proof for the kernel to check, or a point."""
