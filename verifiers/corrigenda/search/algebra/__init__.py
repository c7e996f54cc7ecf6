"""The search for a solution of a condition in real algebra, or for a proof that there is none."""
