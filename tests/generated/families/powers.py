"""Fields that are not Lipschitz at the origin for small exponents. A statement is about every solution."""

from fractions import Fraction

from generated.model import Model


def power(random):
    """x' = |x|^a reaches 0, and can leave it, in finite time just when a < 1."""
    k = random.choice([Fraction(1, 2), Fraction(3)])
    shape = random.choice(["abs(x)^a", "-abs(x)^a", f"-x + {k}*abs(x)^a"])
    dimension = random.choice([1, 2])

    def facts(a):
        unique = a >= 1
        found = {
            "equilibrium(O)": True,
            "lipschitz(x >= 0)": unique,
            "lipschitz(x > 0)": True,
            "invariant(x == 0)": unique,
        }
        if shape.startswith("-x"):
            attracting = a > 1 or (a == 1 and k < 1)
            return found | {
                "attractor(O)": attracting,
                "attractor(O, x >= 0)": attracting,
                "invariant(x >= 0)": True,
                "invariant(x <= 0)": unique,
                "bounded(x >= 0)": a < 1 or (a == 1 and k < 1),
                "attracts(O, x < 0)": unique,
            }
        before, after = ("x > 0", "x < 0") if shape.startswith("-") else ("x < 0", "x > 0")
        return found | {
            "attractor(O)": False,
            f"attractor(O, {before})": unique,
            f"attractor(O, {before} or x == 0)": unique,
            f"attracts(O, {before})": unique,
            f"bounded({before})": unique,
            f"bounded({after})": False,
            f"invariant({before})": unique,
            f"invariant({after})": True,
            f"invariant({after} or x == 0)": True,
            f"enters({before}, x^2 < 1)": unique,
        }

    equations = dict([("x", shape), ("y", "-y")][:dimension])
    return Model(equations, {"O": ("0",) * dimension}, facts, (Fraction(1),), positive=True)


def cobb_douglas(random):
    """On the diagonal x' = -x + k x^2a, and max(|x|, |y|) grows no faster anywhere else."""
    k = random.choice([Fraction(1, 2), Fraction(3)])
    birth = random.choice([f"{k}*abs(x)^a*abs(y)^a", f"{k}*abs(x*y)^a"])
    half = Fraction(1, 2)

    def facts(a):
        linear_decay = a == half and k < 1
        return {
            "attractor(O)": a > half or linear_decay,
            "attractor(O, x > 0 and y > 0)": a > half or linear_decay,
            "repeller(O)": False if a > half or linear_decay else None,
            "attracts(O, x > 0 and y > 0)": linear_decay,
            "bounded(x >= 0 and y >= 0)": a < half or linear_decay,
            "invariant(x > 0 and y > 0)": True,
            "invariant(x == y)": True,
            "invariant(x == 0 and y >= 0)": a >= 1,
            "invariant(0 <= x <= 1 and 0 <= y <= 1)": k < 1,
            "lipschitz(x >= 0 and y >= 0)": a >= 1,
        }

    equations = {"x": f"-x + {birth}", "y": f"-y + {birth}"}
    return Model(equations, {"O": ("0", "0")}, facts, (half, Fraction(1)), positive=True)
