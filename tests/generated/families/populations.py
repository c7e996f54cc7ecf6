"""Models whose global behaviour a Volterra function settles, with a threshold at a = 1."""

from fractions import Fraction

from generated.model import Model

_ONE = (Fraction(1),)


def predator_prey(random):
    """Logistic prey. The predator, with death rate a, survives just when a < 1."""
    k = random.choice(["1", "1/10", "20"])
    inside, quadrant = "x > 0 and y > 0", "x >= 0 and y >= 0"

    def facts(a):
        return {
            "saddle(O)": True,
            "sink(K)": a > 1,
            "saddle_node(K)": a == 1,
            "attractor(K)": a > 1,
            f"attractor(K, {quadrant})": a >= 1,
            "attractor(P)": a < 1,
            f"attracts(K, {inside})": a >= 1,
            f"attracts(P, {inside})": a <= 1,
            "attracts(K, x > 0 and y == 0)": True,
            "attracts(K, x >= 0 and y == 0)": False,
            f"invariant({inside})": True,
            "invariant(0 <= x <= 1 and y >= 0)": True,
            "invariant(0 <= x <= 1 and 0 <= y <= 5)": a >= 1,
            f"bounded({quadrant})": True,
            "bounded(y >= 0)": False,
            f"enters({inside}, x < 2)": True,
            "heteroclinic(O, K)": True,
            "heteroclinic(K, P)": True if a < 1 else None,
            "stable_cycles(P) == 0": True if a < 1 else None,
        }

    return Model(
        {"x": "x*(1 - x - y)", "y": f"{k}*y*(x - a)"},
        {"O": ("0", "0"), "K": ("1", "0"), "P": ("a", "1 - a")},
        facts,
        _ONE,
        positive=True,
        hints=(f"x - a*log(x) + (y - (1 - a)*log(y))/({k})", f"x - log(x) + y/({k})", "1/(x*y)"),
    )


def epidemic(random):
    """SIR or SEIR with births, and reproduction number a (Korobeinikov and Maini, 2004)."""
    if random.random() < 0.5:
        equations = {"x": "1 - x - 2*a*x*y", "y": "2*a*x*y - 2*y"}
        endemic = ("1/a", "(1 - 1/a)/2")
    else:
        equations = {"x": "1 - x - 4*a*x*z", "y": "4*a*x*z - 2*y", "z": "y - 2*z"}
        endemic = ("1/a", "(1 - 1/a)/2", "(1 - 1/a)/4")
    total = " + ".join(equations)
    inside, orthant = (" and ".join(f"{name} {sign} 0" for name in equations) for sign in (">", ">="))

    def facts(a):
        return {
            "sink(F)": a < 1,
            "saddle(F)": a > 1,
            "sink(P)": a > 1,
            f"attractor(F, {orthant})": a <= 1,
            f"attracts(F, {orthant})": a <= 1,
            f"attracts(F, {orthant} and {total} <= 1)": a <= 1,
            f"attracts(P, {inside})": a >= 1,
            f"invariant({orthant} and {total} <= 1)": True,
            f"invariant({orthant} and {total} <= 0.999)": False,
            f"bounded({orthant})": True,
            f"enters({orthant}, {total} < 1.001)": True,
            f"enters({orthant}, {total} < 0.999)": False,
        }

    free = ("1", "0", "0")[: len(equations)]
    return Model(equations, {"F": free, "P": endemic}, facts, _ONE, positive=True, hints=(total, "y"))
