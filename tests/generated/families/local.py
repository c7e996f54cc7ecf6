"""Linear systems and normal forms, whose origin the textbooks classify."""

from fractions import Fraction

from generated.model import Model

_ZERO = (Fraction(0),)
_PLANE = "x^2 >= 0"


def linear(random):
    """A block with both real parts a, and up to two further eigenvalues k."""
    block = random.choice(["rotation", "jordan", "diagonal"])
    extra, k = random.choice([0, 0, 1, 2]), random.choice([-1, -1, 2])
    equations = {
        "x": "a*x" + " + y" * (block != "diagonal"),
        "y": "a*y" + " - x" * (block == "rotation"),
        "z": f"({k})*z + x",
        "w": f"({k})*w + z",
    }

    def facts(a):
        parts = [a, a, *[k] * extra]
        sink, source = max(parts) < 0, min(parts) > 0
        found = {
            "sink(O)": sink,
            "attractor(O)": sink,
            "source(O)": source,
            "repeller(O)": source,
            "saddle(O)": a != 0 and not sink and not source,
            "saddle_node(O)": False,
            "hopf(O, a)": a == 0 and block == "rotation",
            f"attracts(O, {_PLANE})": sink,
            f"bounded({_PLANE})": sink or (max(parts) == 0 and block != "jordan"),
            "invariant(y > 0)": block != "rotation",
            "invariant(x > 0)": block == "diagonal",
            "trace(jacobian(O))/speed == 2*a": extra == 0,
        }
        planar = {
            "node(O)": a != 0 and block != "rotation",
            "focus(O)": a != 0 and block == "rotation",
            "centre(O)": a == 0 and block == "rotation",
            "cusp(O)": False,
            "stable_cycles(O) == 0": True,
        }
        return found if extra else found | planar

    return Model(dict(list(equations.items())[: 2 + extra]), {"O": ("0",) * (2 + extra)}, facts, _ZERO)


def degenerate(random):
    """With z = x + iy: z' = a z^n, its conjugate, or x' = a x^m beside y' = -y^n."""
    shape, n = random.choice(["holomorphic", "conjugate", "product", "product"]), random.choice([2, 3])
    real, imaginary = {2: ("x^2 - y^2", "2*x*y"), 3: ("x^3 - 3*x*y^2", "3*x^2*y - y^3")}[n]
    equations = {"x": f"a*({real})", "y": f"{'-' * (shape == 'conjugate')}a*({imaginary})"}
    m = random.choice([2, 3, 4, 5])
    if shape == "product":
        n = random.choice([1, 1, 3])
        equations = {"x": f"a*x^{m}", "y": f"-y^{n}"}

    def facts(a):
        if shape == "product":
            attracts = m % 2 == 1 and a < 0
            hyperbolic, elliptic = 2 if m % 2 == 0 else 0 if attracts else 4, 0
            found = {
                "attractor(O)": attracts,
                "attractor(O, x >= 0)": a < 0,
                f"attracts(O, {_PLANE})": attracts,
                "attracts(O, x == 0)": True,
                "bounded(x >= 0)": a <= 0,
                "saddle_node(O)": a != 0 and (m, n) == (2, 1),
                "centre_manifold(O, E - O, 2) > 0": (m == 2 and a > 0) if n == 1 else None,
                f"parabolic_sectors(O, {_PLANE}) == 1": m % 2 == 0 if a and not attracts else None,
            }
        else:
            returns = shape == "holomorphic"
            hyperbolic, elliptic = (0, 2 * n - 2) if returns else (2 * n + 2, 0)
            found = {
                "attractor(O)": False,
                "repeller(O)": False,
                "homoclinic(O)": returns and a != 0,
                # All orbits of a z^n return but a few rays, and those are unbounded.
                f"attracts(O, {_PLANE})": returns and a != 0,
                f"bounded({_PLANE})": a == 0,
                "invariant(y > 0)": True,
                "enters(x^2 + y^2 < 1, x^2 + y^2 < 4)": True if a == 0 else None,
            }
        for kind, count, asked in (("hyperbolic", hyperbolic, (0, 2, 4, 6)), ("elliptic", elliptic, (0, 2))):
            found |= {f"{kind}_sectors(O, {_PLANE}) == {k}": count == k if a else None for k in asked}
        return found

    return Model(equations, {"O": ("0", "0"), "E": ("1", "0")}, facts, _ZERO)


def unfolding(random):
    """The fold and the Bogdanov-Takens point, each perhaps with one condition broken."""
    if random.random() < 0.5:
        j, m, k = random.choice([1, 1, 3]), random.choice([2, 2, 4]), random.choice([-1, 1])
        equations = {"x": f"a^{j} - x^{m}", "y": f"({k})*y + x^2"}

        def fold(a):
            return {
                "equilibrium(O)": a == 0,
                "fold(O, a)": a == 0 and (j, m) == (1, 2),
                "saddle_node(O)": a == 0 and m == 2,
                "attractor(O, x >= 0)": a == 0 and k < 0,
                "bounded(x >= 0)": a >= 0 and k < 0,
                "invariant(x >= 0)": a >= 0,
                "count(STATE, equilibrium(STATE)) == 2": a > 0,
                "some(STATE, sink(STATE))": a > 0 and k < 0,
            }

        return Model(equations, {"O": ("0", "0")}, fold, _ZERO)
    p, q, b = random.choice([0, 1, 1]), random.choice([0, 1, -1]), random.choice(["b", "b", "b^2"])

    def double_zero(a):
        return {
            "cusp(O)": a == 0 and p != 0,
            "bogdanov_takens(O, a, b)": a == 0 and p * q != 0 and b == "b",
            "fold(O, a)": False,
            "attractor(O)": False,
            f"hyperbolic_sectors(O, {_PLANE}) == 2": True if a == 0 and p else None,
            "some(STATE, saddle(STATE))": a < 0 and p != 0,
        }

    equations = {"x": "y", "y": f"a + {b}*y + {p}*x^2 + ({q})*x*y"}
    return Model(equations, {"O": ("0", "0")}, double_zero, _ZERO, constants={"b": "0"})


def separable(random):
    """Three variables that do not interact, with no linear part: only a Lyapunov function decides."""
    weight = random.choice(["a", "a^2"])

    def facts(a):
        decays = a > 0 if weight == "a" else a != 0
        return {
            "attractor(O)": decays,
            "attractor(O, y >= 0)": decays,
            "repeller(O)": False,
            "attracts(O, y == 0)": True,
            "invariant(y > 0)": True,
        }

    equations = {"x": "-x^3", "y": f"-{weight}*y^3 + y^5", "z": "-z^3"}
    hints = ("x^2 + sqrt(a)*y^2 + z^2", "x^2 + y^2/a^2 + z^2", "x^2 + y^2/a + z^2")
    return Model(equations, {"O": ("0", "0", "0")}, facts, _ZERO, hints=hints)
