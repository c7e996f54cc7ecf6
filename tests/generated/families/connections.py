"""Cycles that lie on a known curve, and end in a connecting orbit."""

from fractions import Fraction

from generated.model import Model


def circle(random):
    """r' = k r (1 - r^2), and the angle's rate is a - x. At a = 1, E attracts almost all and is unstable."""
    k = random.choice(["1", "1/10", "30"])

    def facts(a):
        return {
            "stable_cycles(O) == 1": a > 1,
            "stable_cycles(O) == 0": a <= 1,
            "saddle_node(E)": a == 1,
            "fold(E, a)": a == 1,
            "homoclinic(E)": a == 1,
            "attracts(E, s < 4)": a == 1,
            "attractor(E)": False,
            "attractor(E, s == 1)": False,
            "attractor(E, s == 1 and y <= 0)": a == 1,
            # From just inside the circle an orbit passes E, and goes all the way round.
            "attractor(E, y <= 0)": False,
            "invariant(s == 1 and y >= 0)": False,
            "enters(0 < s < 4, 0.99 < s < 1.01)": True,
            "enters(s < 4, 0.99 < s < 1.01)": False,
            "enters(s > 0, x > -1/2)": a <= 1,
            "abs(period(O)*speed - 2*pi/sqrt(abs(a^2 - 1))) < 1/10": a > 1 if a != 1 else None,
        }

    return Model(
        {"x": f"{k}*x*(1 - s) - y*(a - x)", "y": f"{k}*y*(1 - s) + x*(a - x)"},
        {"O": ("0", "0"), "E": ("1", "0")},
        facts,
        (Fraction(1),),
        positive=True,
        let={"s": "x^2 + y^2"},
        hints=("(s - 1)^2", "(x - 1)^2 + y^2"),
    )


def energy_level(random):
    """H' = -k y^2 (H - a) in a double well: the level H = a attracts, and at a = 0 is the figure of eight."""
    k, bottom = random.choice(["1", "1/10", "5"]), Fraction(-1, 4)

    def facts(a):
        return {
            "stable_cycles(P) == 1": a > bottom and a != 0,
            "stable_cycles(P) == 0": a <= bottom or a == 0,
            "stable_cycles(S) == 1": a > 0,
            "unstable_cycles(P) == 0": True,
            "homoclinic(S)": a == 0,
            "saddle_connection(S, S)": a == 0,
            "heteroclinic(S, P)": a <= bottom,
            "heteroclinic(P, S)": a > 0,
            "attractor(P)": a <= bottom,
            "hopf(P, a) and lyapunov(P) < 0": a == bottom,
            "attracts(P, H < 0 and x > 0)": a <= bottom,
            "invariant(H <= 0)": a <= 0,
            "invariant(H >= 0)": a >= 0,
            "bounded(H < 100)": True,
        }

    return Model(
        {"x": "y", "y": f"x - x^3 - {k}*y*(H - a)"},
        {"S": ("0", "0"), "P": ("1", "0")},
        facts,
        (bottom, Fraction(0)),
        let={"H": "y^2/2 + x^4/4 - x^2/2"},
        hints=("H", "(H - a)^2"),
    )
