"""Normal forms of maps, and linear equations with a delay, with diffusion or of fractional order."""

from fractions import Fraction

from generated.model import Model

_ZERO = (Fraction(0),)


def map_normal_form(random):
    """A multiplier crosses the unit circle at a = 0. Another one, if there is one, is k."""
    form, sign = random.choice(["fold", "flip", "pitchfork", "turn", "resonant"]), random.choice([1, -1])
    c, s = ("3/5", "4/5") if form == "turn" else ("0", "1")
    grow = f"(1 + a/10^4 + ({sign})*(x^2 + y^2))"
    equations = {
        "fold": {"x": f"a + x + ({sign})*x^2"},
        "flip": {"x": f"-x*{grow}", "y": "y/2"},
        "pitchfork": {"x": f"x*{grow}", "y": "y/2"},
    }.get(form, {"x": f"({c}*x - {s}*y)*{grow}", "y": f"({s}*x + {c}*y)*{grow}"})
    k = random.choice([None, None, Fraction(-1, 3), Fraction(-2)])
    equations |= {"z": f"({k})*z + x^2"} if k else {}
    inside = k is None or abs(k) < 1

    def facts(a):
        stable = form != "fold" and inside and a < 0
        attracts = stable or (form != "fold" and inside and a == 0 and sign < 0)
        turns = a == 0 and form in ("flip", "turn")
        return {
            "a > -9 and sink(O)": stable and a > -9,
            "a > -9 and attractor(O)": attracts and a > -9,
            "a > -9 and unstable(O)": a > -9 and not attracts and (form != "fold" or a == 0),
            "fold(O, a)": a == 0 and form == "fold",
            "transcritical(O, a)": False,
            "a > -9 and pitchfork(O, a)": a == 0 and form == "pitchfork",
            "a > -9 and flip(O, a)": a == 0 and form == "flip",
            "a > -9 and neimark_sacker(O, a)": a == 0 and form == "turn",
            "a > -9 and lyapunov(O) < 0": turns and sign < 0,
            "a > -9 and lyapunov(O) > 0": turns and sign > 0,
        }

    return Model(equations, {"O": ("0",) * len(equations)}, facts, (Fraction(-9), *_ZERO), head="next({})")


def delayed_feedback(random):
    """λ = -exp(-λτ) has roots ±i at τ = π/2. Further variables follow, and are stable at any delay."""
    rate, extra = random.choice(["1", "1000", "1/50"]), random.choice([0, 1, 2])
    own = random.choice(["y", "(y + delayed(y, T)/3)"])
    shape = random.choice(["", "*(1 + x)", "/(1 + delayed(x, T)^2)"])
    equations = {"x": f"-r*delayed(x, T){shape}", "y": f"x - r*{own}", "z": "y*x + delayed(y, T) - 2*r*z"}

    def facts(a):
        return {
            "sink(O)": a < 1,
            "attractor(O)": None if a == 1 else a < 1,
            "unstable(O)": None if a == 1 else a > 1,
            "a < 5 and hopf(O, a)": a == 1,
        }

    let = {"r": rate, "T": "a*pi/(2*r)"}
    kept = dict(list(equations.items())[: 1 + extra])
    return Model(kept, {"O": ("0",) * len(kept)}, facts, (Fraction(1), Fraction(5)), positive=True, let=let)


def stability_switches(random):
    """λ² + 13/2 + 5/2·exp(-λτ), with τ = πa. ±3i go right at a = 0, 2/3, ...; ±2i left at 1/2, 3/2, ..."""
    equations = {"x": "y", "y": "-13/2*x - 5/2*delayed(x, pi*a)" + random.choice(["", " - x^3", " + x*y"])}
    equations |= random.choice([{}, {"z": "x - z"}])
    low, high = Fraction(1, 2), Fraction(2, 3)

    def facts(a):
        return {
            "sink(O)": low < a < high,
            "unstable(O)": None if a in (low, high) else not low < a < high,
            "a < 1 and hopf(O, a)": a in (low, high),
        }

    return Model(equations, {"O": ("0",) * len(equations)}, facts, (low, high, Fraction(1)), positive=True)


def activator_inhibitor(random):
    """With rates (1, a), det(J - sD) = a·s² - (a - 3)·s + 1."""
    equations = {"x": "x - 2*y - x^3", "y": "2*x - 3*y", "z": "x - z", "w": "z - w"}
    size = random.choice([2, 2, 3, 4])
    rates = f"speed*({', '.join(['1', 'a', '1', '2'][:size])})"

    def facts(a):
        return {
            f"turing(O, {rates})": a > 9,
            f"turing(O, {rates}, 2*pi)": a > Fraction(28, 3),
            f"turing(O, {rates}, pi)": False,
        }

    kept = dict(list(equations.items())[:size])
    return Model(kept, {"O": ("0",) * size}, facts, (Fraction(9), Fraction(28, 3)), positive=True)


def fractional_focus(random):
    """The eigenvalues are a ± i, and perhaps k."""
    k = random.choice([None, None, -1, 1])
    equations = {"x": "a*x - y", "y": "x + a*y - x^3"} | ({"z": f"({k})*z + x"} if k else {})

    def facts(a):
        return {"fractional_sink(O, 1/2)": a < 1 and k != 1, "fractional_sink(O, 1)": a < 0 and k != 1}

    return Model(equations, {"O": ("0",) * len(equations)}, facts, (*_ZERO, Fraction(1)))
