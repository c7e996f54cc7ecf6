"""Random claims in two variables, and a naive evaluator for them that shares no code with the package.

A formula is a name, a whole number, or a tuple of an operator and its operands.
"""

import operator
import os
from dataclasses import dataclass
from fractions import Fraction
from math import isqrt

import mpmath

MP = mpmath.mp.clone()
MP.dps = 60
SIGNS = {"<": {-1}, "<=": {-1, 0}, "==": {0}, "!=": {-1, 1}, ">=": {0, 1}, ">": {1}}
ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
EQUATIONS = {"pair": "(x - {})*(x - {}) == 0", "square": "(x - {})^2 == {}", "cubic": "x^3 + {}*x == {}"}


def seeds(how_many):
    """CORRIGENDA_EFFORT=20 makes every random test twenty times as long."""
    return range(how_many * int(os.environ.get("CORRIGENDA_EFFORT", "1")))


class Undefined(Exception):
    pass


class TooClose(Exception):
    """Floating point cannot tell."""


def text(formula, names):
    if not isinstance(formula, tuple):
        return names.get(formula, formula) if isinstance(formula, str) else f"({formula})"
    if formula[0] in ("some", "count"):
        quantifier, kind, p, q, others, equation_first = formula
        parts = [EQUATIONS[kind].format(text(p, names), text(q, names)), text(others, names)]
        return f"{quantifier}(x, {' and '.join(parts if equation_first else parts[::-1])})"
    head, *operands = formula[0], *(text(operand, names) for operand in formula[1:])
    if head in (*ARITHMETIC, *SIGNS, "^", "and", "or"):
        return f"({operands[0]} {head} {operands[1]})"
    return f"(not {operands[0]})" if head == "not" else f"{head}({', '.join(operands)})"


def real(number):
    return MP.mpf(number.numerator) / number.denominator if isinstance(number, Fraction) else number


def alike(*numbers):
    return numbers if all(isinstance(n, Fraction) for n in numbers) else tuple(map(real, numbers))


def sign(number):
    if not isinstance(number, Fraction) and not 1e-25 < abs(number) < 1e25:
        raise TooClose
    return (number > 0) - (number < 0)


def square_root(number):
    if sign(number) < 0:
        raise Undefined
    if isinstance(number, Fraction):
        root = Fraction(isqrt(number.numerator), isqrt(number.denominator))
        if root**2 == number:
            return root
    return MP.sqrt(real(number))


def _solutions(kind, p, q):
    p, q = alike(p, q)
    if kind == "pair":
        return [p, q] if sign(p - q) else [p]
    if kind == "square":
        offsets = {-1: [], 0: [0], 1: [-1, 1]}[sign(q)]
        return [sum(alike(p, side * square_root(q))) for side in offsets]
    discriminant = sign(-4 * p**3 - 27 * q**2)
    if not discriminant:
        return [-3 * q / p, 3 * q / (2 * p)] if p else [p]
    roots = MP.polyroots([1, 0, real(p), -real(q)], maxsteps=500, extraprec=400)
    return [root.real for root in sorted(roots, key=lambda root: abs(root.imag))[: 2 + discriminant]]


def holds(condition, point):
    """True, False, or None where it is undefined."""
    try:
        return value(condition, point)
    except Undefined:
        return None


def _count(kind, p, q, others, equation_first, point):
    """Whether a guard that no x can meet excludes the point or only x depends on the order: skip those."""
    far_apart = (Fraction(n, 101) for n in (-(10**5), -150, -1, 1, 150, 10**5))
    if not equation_first and all(holds(others, point | {"x": x}) is None for x in far_apart):
        raise TooClose
    try:
        candidates = _solutions(kind, value(p, point), value(q, point))
    except Undefined:
        raise TooClose from None
    return Fraction(sum(bool(holds(others, point | {"x": x})) for x in candidates))


def value(formula, point):
    if not isinstance(formula, tuple):
        return point[formula] if isinstance(formula, str) else Fraction(formula)
    head, *operands = formula
    if head in ("some", "count"):
        number = _count(*operands, point)
        return number if head == "count" else number > 0
    first = value(operands[0], point)
    if head in ("and", "or", "implies"):
        needed = first != (head == "or")
        return value(operands[1], point) if needed else head != "and"
    if head in ("not", "abs", "sqrt"):
        return {"not": operator.not_, "abs": abs, "sqrt": square_root}[head](first)
    if head == "log" and sign(first) < 1:
        raise Undefined
    if head in ("exp", "log", "sin"):
        if abs(first) > 50:
            raise TooClose
        return getattr(MP, head)(real(first))
    if head == "^":
        return first ** operands[1]
    first, second = alike(first, value(operands[1], point))
    if head in SIGNS:
        return sign(first - second) in SIGNS[head]
    if head == "/" and not sign(second):
        raise Undefined
    return (ARITHMETIC | {"min": min, "max": max})[head](first, second)


@dataclass(frozen=True)
class Claim:
    given: tuple
    then: tuple

    def keys(self, a="a", b="b", forall="a, b"):
        """Those of a part, with other formulas in place of the variables."""
        names = {"a": a, "b": b}
        return {
            "forall": forall,
            "given": [text(g, names) for g in self.given],
            "then": text(self.then, names),
        }

    def at(self, a, b):
        """One of holds, fails, inadmissible and unknown."""
        point = {"a": a, "b": b}
        try:
            truth = holds(self.then, point) if all(holds(g, point) for g in self.given) else None
        except TooClose:
            return "unknown"
        return {True: "holds", False: "fails", None: "inadmissible"}[truth]


def random_number(random, names, depth, functions):
    if depth == 0 or random.random() < 0.2:
        return random.choice(names) if random.random() < 0.7 else random.choice([-1, 0, 1, 1, 2, 3])
    head = random.choice(["+", "-", "-", "*", "*", "/", "/", "^", *functions])
    first = random_number(random, names, depth - 1, functions)
    if head in (*ARITHMETIC, "min", "max"):
        return head, first, random_number(random, names, depth - 1, functions)
    return (head, first, random.choice([2, 2, 3])) if head == "^" else (head, first)


def random_condition(random, names, depth, functions, quantified=False):
    if depth and random.random() < 0.5:
        head = random.choice(["and", "and", "or", "implies", "not"])
        operands = (random_condition(random, names, depth - 1, functions, quantified) for _ in range(2))
        return (head, next(operands)) if head == "not" else (head, *operands)
    relation = random.choice(list(SIGNS))
    if quantified and random.random() < 0.7:
        equation = random.choice(list(EQUATIONS)), *(random_number(random, names, 1, functions) for _ in "pq")
        body = (
            *equation,
            random_condition(random, [*names, "x", "x", "x"], 1, functions),
            random.random() < 0.5,
        )
        return ("some", *body) if random.random() < 0.5 else (relation, ("count", *body), random.randrange(3))
    return relation, random_number(random, names, 2, functions), random_number(random, names, 1, functions)


def random_claim(random, functions, quantified):
    """Most hold at random points, and so are true, or fail only where that is hard to see."""
    names = ["a", "b"]
    while True:
        given = tuple(random_condition(random, names, 1, functions) for _ in range(random.randrange(3)))
        then = random_condition(random, names, 2 - quantified, functions, quantified)
        points = [[Fraction(random.randrange(-4000, 4000), 1009) for _ in names] for _ in range(10)]
        seen = {Claim(given, then).at(*point) for point in points}
        if len(seen & {"holds", "fails"}) == 1 or random.random() < 0.1:
            return Claim(given, ("not", then) if "fails" in seen else then)
