"""What each function of the language means; normal forms; orbits."""
