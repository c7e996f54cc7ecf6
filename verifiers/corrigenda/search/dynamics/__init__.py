"""The search for arguments about orbits and degenerate equilibria."""
