"""Models whose orbits follow one scalar equation, so that the signs of a polynomial decide everything."""

from dataclasses import dataclass
from fractions import Fraction
from math import inf, prod

from generated.model import Model, representatives


@dataclass
class PhaseLine:
    """s' is `sign` times a positive factor times the product of s - zero. A zero may be repeated."""

    sign: int
    zeros: list[Fraction]

    def rate(self, s):
        return self.sign * prod(s - zero for zero in self.zeros)

    def beside(self, s, side):
        """The rate just above `s` for side 1, and just below it for -1."""
        return self.sign * prod((s - zero) or side for zero in self.zeros)

    def limit(self, s):
        if self.rate(s) > 0:
            return min((zero for zero in self.zeros if zero > s), default=inf)
        return max((zero for zero in self.zeros if zero <= s), default=-inf)

    def region_facts(self, s, low, high, bound, targets):
        """`s` is the variable's formula. Truth changes only where a zero meets a zero, an end or `bound`."""
        starts = representatives(low, high, self.zeros)
        closed, opened = f"{low} <= {s} <= {high}", f"{low} < {s} < {high}"
        keeps = self.rate(low) >= 0 >= self.rate(high)

        def ends_below(start):
            return self.limit(start) < bound or start < bound == self.limit(start)

        bounded = all(abs(self.limit(start)) < inf for start in starts)
        facts = {
            f"invariant({closed})": keeps,
            f"invariant({opened})": keeps,
            f"invariant({s} <= {high})": self.rate(high) <= 0,
            f"invariant({s} > {low})": self.rate(low) >= 0,
            f"invariant({s} == {high})": self.rate(high) == 0,
            f"bounded({closed})": bounded,
            f"bounded({opened})": all(abs(self.limit(start)) < inf for start in starts[1:-1]),
            f"enters({closed}, {s} < {bound})": all(map(ends_below, starts)) if bounded else None,
        }
        for name, value in targets.items():
            # Zeros have no measure, and `starts` holds the open pieces at its odd places.
            facts[f"attracts({name}, {closed})"] = all(self.limit(start) == value for start in starts[1::2])
        return facts


def polar(random):
    """With s = x^2 + y^2: s' = 2 s g(s), and the angle turns at the constant rate w."""
    sign, w = random.choice([1, -1]), random.choice(["1", "3", "1/5"])
    m, n = random.choice([(1, 0), (1, 0), (1, 1), (1, 1), (2, 0)])
    r = random.choice([Fraction(1), Fraction(4), Fraction(1, 100), Fraction(400)])
    low, high, bound = (
        Fraction(1, 4),
        random.choice([Fraction(1), Fraction(2)]),
        Fraction(random.choice([1, 3])),
    )
    g = f"({sign})*(s - a)^{m}" + f"*(s - {r})" * n

    def facts(a):
        line = PhaseLine(sign, [Fraction(0), *[a] * m, *[r] * n])
        cycles = sorted({zero for zero in line.zeros if zero > 0})
        sides = [(line.beside(s, -1) > 0, line.beside(s, 1) > 0) for s in cycles]
        inward = line.beside(0, 1) < 0
        semistable = bool(sides) and sides[0][0] == sides[0][1]
        return {
            **line.region_facts("s", low, high, bound, {"O": 0}),
            "attractor(O)": inward,
            "repeller(O)": not inward,
            "sink(O)": inward and a != 0,
            "source(O)": not inward and a != 0,
            "focus(O)": a != 0,
            "weak_focus(O)": a == 0,
            "centre(O)": False,
            "hopf(O, a)": a == 0 and m == 1,
            "lyapunov(O) < 0": a == 0 and m == 1 and inward,
            "lyapunov(O, 2) < 0": a == 0 and m == 2 and inward,
            "bounded(s >= 0)": sign < 0,
            "attracts(O, s >= 0)": inward and not cycles,
            **{f"stable_cycles(O) == {k}": sides.count((True, False)) == k for k in (0, 1)},
            **{f"unstable_cycles(O) == {k}": sides.count((False, True)) == k for k in (0, 1)},
            "stable_cycles(O) + unstable_cycles(O) == 2": len(cycles) == 2,
            f"abs(period(O)*speed*{w} - 2*pi) < 1/100": None if semistable else bool(cycles),
        }

    return Model(
        {"x": f"x*{g} - {w}*y", "y": f"y*{g} + {w}*x"},
        {"O": ("0", "0")},
        facts,
        tuple(sorted({Fraction(0), r, low, high, bound})),
        let={"s": "x^2 + y^2"},
        hints=("s", "(s - a)^2"),
    )


def triangular(random):
    """x follows its own equation, and up to three more variables are bounded or converge with it."""
    sign, dimension = random.choice([1, -1]), random.choice([1, 2, 2, 3, 4])
    m, n = random.choice([(1, 1), (1, 1), (1, 2), (2, 1), (1, 3), (1, 0)])
    factor = random.choice(["1", "1", "1", "1/(1 + x^2)", "exp(-x)", "(2 + sin(x))"])
    low, high, bound = Fraction(random.choice([-1, 0])), Fraction(random.choice([1, 2])), Fraction(1)
    equations = {"x": f"({sign})*(x - a)^{m}" + f"*x^{n}" * (n > 0) + f"*{factor}"}
    equations |= {"y": "x^2 - 2*y", "z": "x*y - z", "w": "z + y - w"}

    def facts(a):
        line = PhaseLine(sign, [*[a] * m, *[Fraction(0)] * n])
        found = line.region_facts("x", low, high, bound, {"P": a, "O": 0})
        for name, s in (("P", a), ("O", Fraction(0))):
            order = line.zeros.count(s)
            left, right = line.beside(s, -1) > 0, line.beside(s, 1) < 0
            found |= {
                f"equilibrium({name})": order > 0,
                f"attractor({name})": order > 0 and left and right,
                f"attractor({name}, x >= {'a' if name == 'P' else 0})": order > 0 and right,
                f"repeller({name})": order > 0 and dimension == 1 and not left and not right,
                f"sink({name})": order == 1 and right,
                f"{'saddle' if dimension > 1 else 'source'}({name})": order == 1 and not right,
                f"saddle_node({name})": order == 2,
            }
        found["count(STATE, equilibrium(STATE)) == 2"] = len(set(line.zeros)) == 2
        if dimension == 2 and n:
            found["heteroclinic(O, P)"] = line.limit(a / 2) == a if a else None
            found["stable_cycles(P) == 0"] = True
        return found

    return Model(
        dict(list(equations.items())[:dimension]),
        {"O": ("0",) * dimension, "P": ("a", "a^2/2", "a^3/2", "(a^2 + a^3)/2")[:dimension]},
        facts,
        tuple(sorted({Fraction(0), low, high, bound})),
        hints=("(x - a)^2", "x"),
    )
