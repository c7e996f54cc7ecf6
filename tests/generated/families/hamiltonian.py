"""x'' = -V'(x) - a d(x, x') x' with d >= 0. The energy H falls for a > 0, and LaSalle's principle applies."""

from fractions import Fraction

from generated.model import Model

_DAMPINGS = ("1", "1", "(1 + x^2)", "y^2")


def _oscillator(force, potential, damping, points, more_facts):
    """P is a minimum of V with V'' > 0, and S a maximum."""
    linear = damping != "y^2"

    def facts(a):
        return more_facts(a) | {
            "saddle(S)": True,
            "attractor(S)": False,
            "attractor(P)": a > 0,
            "repeller(P)": a < 0,
            "centre(P)": a == 0,
            "sink(P)": a > 0 and linear,
            "weak_focus(P)": a != 0 and not linear,
            "hopf(P, a)": a == 0 and linear,
            "rate(H) <= 0": a >= 0,
            "invariant(H <= 3)": a >= 0,
            "invariant(H == 3)": a == 0,
            "stable_cycles(P) == 0": True,
            "unstable_cycles(P) == 0": True,
            "hyperbolic_sectors(S, x^2 >= 0) == 4": True,
            "bounded(x^2 >= 0)": a > 0 or (a == 0 and "cos" not in potential),
        }

    equations = {"x": "y", "y": f"{force} - a*{damping}*y"}
    return Model(equations, points, facts, (Fraction(0),), let={"H": f"y^2/2 + {potential}"}, hints=("H",))


def double_well(random):
    def facts(a):
        return {
            "homoclinic(S)": a == 0,
            "heteroclinic(S, P)": a > 0,
            "heteroclinic(P, S)": a < 0,
            "heteroclinic(P, Q)": False,
            "attracts(P, H < 0 and x > 0)": a > 0,
            "attracts(P, H < 1)": False,
            "invariant(H < 0 and x > 0)": a >= 0,
            "enters(H < 5, H < 1)": a > 0,
            # The saddle stays at H = 0.
            "enters(H < 5, H < 0)": False,
        }

    points = {"S": ("0", "0"), "P": ("1", "0"), "Q": ("-1", "0")}
    return _oscillator("x - x^3", "x^4/4 - x^2/2", random.choice(_DAMPINGS), points, facts)


def pendulum(random):
    def facts(a):
        return {
            "homoclinic(S)": False,
            "heteroclinic(T, S)": a == 0,
            "saddle_connection(T, S)": a == 0,
            "heteroclinic(S, P)": a > 0,
            "attracts(P, H < 1 and -3 < x < 3)": a > 0,
            "attracts(P, H < 1)": False,
            "bounded(H < 1)": a >= 0,
        }

    points = {"P": ("0", "0"), "S": ("pi", "0"), "T": ("-pi", "0")}
    return _oscillator("-sin(x)", "1 - cos(x)", random.choice(_DAMPINGS), points, facts)
