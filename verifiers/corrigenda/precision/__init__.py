"""The verifier that evaluates at fixed parameters, to any number of digits."""
