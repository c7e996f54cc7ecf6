"""What a claim file says, as terms: the meaning of each function, and the goals of a part."""
