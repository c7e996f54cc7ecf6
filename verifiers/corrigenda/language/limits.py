"""How large input may be: far above real use, and well within what a machine can do."""

FILE_BYTES = 1_000_000
TOML_NESTING = 32
LIST_ENTRIES = 1_000
FORMULA_CHARACTERS = 100_000
LITERAL_DIGITS = 1_000
"""Also bounds the exponent of `1e-3`."""
DEPTH = 100
"""Of one formula's tree, so that recursive code stays within Python's default stack."""
EXPANDED_DEPTH = 150
EXPANDED_NODES = 1_000_000
CHECKED_NODES = 120_000
"""Nodes visited in one part; a definition used again in the same way is not visited again."""
EXPONENT = 10_000
"""Also bounds the degree that nested powers and products reach."""
VALUE_DIGITS = 100_000
DERIVATIVE_ORDER = 50
