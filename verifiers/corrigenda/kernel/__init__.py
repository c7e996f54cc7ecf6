"""All that a certified verdict trusts. Nothing here guesses: it is given a proof, and checks it."""
