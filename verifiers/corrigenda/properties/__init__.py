"""The verifier that tries random admissible parameters."""
