"""Maps. Only linear changes of the state carry over from flows as they are written."""

from fractions import Fraction

from generated.model import Model


def logistic_map(random):
    """The logistic map, perhaps with a second variable that follows it."""
    dimension = random.choice([1, 2])

    def facts(a):
        return {
            "sink(O)": a < 1,
            "sink(P)": 1 < a < 3,
            "attractor(O)": a < 1,
            "attractor(P)": 1 < a <= 3,
            "flip(P, a)": a == 3,
            "flip(P, a) and lyapunov(P) < 0": a == 3,
            "invariant(0 <= x <= 1)": a <= 4,
            "invariant(0 < x < 1)": a < 4,
        }

    equations = dict([("x", "a*x*(1 - x)"), ("y", "x + y/2")][:dimension])
    points = {"O": ("0",) * dimension, "P": ("1 - 1/a", "2 - 2/a")[:dimension]}
    return Model(equations, points, facts, tuple(map(Fraction, (1, 3, 4))), positive=True, head="next({})")
