"""Text and files become immutable, typed formulas and claims. No mathematics happens here."""
