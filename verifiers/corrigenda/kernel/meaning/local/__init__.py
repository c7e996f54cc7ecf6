"""What the derivatives of a field at an equilibrium say about it, as formulas."""
