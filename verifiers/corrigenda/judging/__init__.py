"""From the verifiers' evidence to one verdict, with its extent, its witness and its certificate."""
