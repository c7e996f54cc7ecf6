"""Fields with holes and kinks, and orbits that settle only far away."""

from fractions import Fraction

from generated.model import Model

_ZERO = (Fraction(0),)


def hole(random):
    """x falls towards 0, but an orbit from above x = a ends there, where the field is undefined."""
    factor = random.choice(["1/(x - a)^2", "1/abs(x - a)", "(x - a)/(x - a)", "(1 + log((x - a)^2)^2)"])
    dimension = random.choice([1, 2])

    def facts(a):
        return {
            "attractor(O)": True,
            "attracts(O, 0 < x < 2)": a >= 2,
            "attracts(O, x < a)": True,
            "attracts(O, x > a)": False,
            "invariant(x > a)": True,
            "invariant(x > 1)": a == 1,
            "invariant(0 < x < a)": True,
            "lipschitz(0 <= x < a)": True,
        }

    equations = dict([("x", f"-x*{factor}"), ("y", "x - y")][:dimension])
    return Model(equations, {"O": ("0",) * dimension}, facts, (Fraction(1), Fraction(2)), positive=True)


def kink(random):
    """A spring that is damped in half of the plane, or damped in one half as it is driven in the other."""
    balanced = random.random() < 0.5

    def facts(a):
        return {
            # With |y| the flow is reversible, so the orbits close for as long as they turn.
            "attractor(O)": a > 0 and not balanced,
            "repeller(O)": a < 0 and not balanced,
            "attracts(O, s < 1)": a > 0 and not balanced,
            "bounded(s < 1)": abs(a) < 2 if balanced else a >= 0,
            "invariant(s <= 1)": a == 0 if balanced else a >= 0,
            "stable_cycles(O) == 0": True,
            "lipschitz(s >= 0)": True,
        }

    equations = {"x": "y", "y": "-x - a*" + ("abs(y)" if balanced else "max(y, 0)")}
    thresholds = (Fraction(-2), Fraction(0), Fraction(2))
    return Model(equations, {"O": ("0", "0")}, facts, thresholds, let={"s": "x^2 + y^2"}, hints=("s",))


def saturation(random):
    """For a > 0 growth stops, however far out; otherwise it goes on, however slowly."""
    growth = random.choice(
        ["1 - a*x", "exp(-x) - a*x", "1/(1 + x^2) - a*x", "x*(1 - a*log(1 + x^2))", "x*(1 - a*sqrt(x^2 + 1))"]
    )
    dimension = random.choice([1, 2, 3])

    def facts(a):
        return {
            "bounded(x > 0)": a > 0,
            "bounded(1 <= x <= 2)": a > 0,
            "invariant(x > 0)": True,
            "some(c, enters(x > 0, x < c))": True if a > 0 else None,
        }

    return Model(dict([("x", growth), ("y", "x - y"), ("z", "x*y - z")][:dimension]), {}, facts, _ZERO)
