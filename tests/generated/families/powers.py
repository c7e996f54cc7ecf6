"""Fields that are not Lipschitz at the origin for small exponents. A statement is about every solution."""

from fractions import Fraction

from generated.model import Model


def power(random):
    """x' = |x|^a reaches 0, and can leave it, in finite time just when a < 1."""
    k = random.choice([Fraction(1, 2), Fraction(3)])
    shape = random.choice(["{}", "-{}", f"-x + {k}*{{}}"])
    dimension, is_root = random.choice([1, 2]), random.random() < 0.5
    shape = shape.format("a*sqrt(abs(x))" if is_root else "abs(x)^a")

    def facts(a):
        a = Fraction(1, 2) if is_root else a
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
    return Model(equations, {"O": ("0",) * dimension}, facts, (Fraction(1, 2), Fraction(1)), positive=True)


def cobb_douglas(random):
    """On the diagonal x' = -x + k x^2a, and max(|x|, |y|) grows no faster anywhere else."""
    factor, half = random.choice([Fraction(1, 2), Fraction(3)]), Fraction(1, 2)
    powers = [f"{factor}*abs(x)^a*abs(y)^a", f"{factor}*abs(x*y)^a"]
    birth = random.choice([*powers, "a*sqrt(x)*sqrt(y)", "a*sqrt(abs(x))*sqrt(abs(y))"])

    def facts(a):
        k, a = (factor, a) if birth in powers else (a, half)
        linear_decay = a == half and k < 1
        return {
            "attractor(O)": a > half or linear_decay,
            "attractor(O, x > 0 and y > 0)": a > half or linear_decay,
            "repeller(O)": False if a > half or linear_decay else None,
            "attracts(O, x > 0 and y > 0)": linear_decay,
            "bounded(x >= 0 and y >= 0)": a < half or (a == half and k <= 1),
            "invariant(x > 0 and y > 0)": True,
            "invariant(x == y)": True,
            "invariant(x == 0 and y >= 0)": a >= 1,
            "invariant(0 <= x <= 1 and 0 <= y <= 1)": k <= 1,
            "lipschitz(x >= 0 and y >= 0)": a >= 1,
        }

    equations = {"x": f"-x + {birth}", "y": f"-y + {birth}"}
    return Model(equations, {"O": ("0", "0")}, facts, (half, Fraction(1)), positive=True)
