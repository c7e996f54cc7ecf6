def decide(unknowns, body, starts, point):
    return None
