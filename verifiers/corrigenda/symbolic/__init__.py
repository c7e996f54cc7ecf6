"""The verifier that proves, in exact arithmetic."""
