"""The search for proofs of `stays`."""
