"""A conjunction as one name varies: its range, and values along it."""

import math
from collections.abc import Iterator, Sequence
from itertools import islice, pairwise

from corrigenda.kernel.calculus import derivative
from corrigenda.kernel.exact.algebraic import rational
from corrigenda.kernel.exact.solutions import solutions
from corrigenda.kernel.terms import NEGATIVE, POSITIVE, Op, Term, all_of
from corrigenda.numerics.point import Point

GRID = 8
"""A bounded range is cut into this many pieces."""
NARROW = 0.25
"""A range is refuted only if it is no wider than this share of its largest value."""
OUTWARD_STEPS = 14


class Line:
    """`point` gives the other names, apart from the `roots`, which are solved for at each value."""

    def __init__(self, name: str, roots: Sequence[str], parts: Sequence[Term], point: Point) -> None:
        self.name, self.roots, self.parts, self.point = name, roots, parts, point
        plain = [part for part in parts if not part.has(Op.ORACLE)]
        bounds = {part: bound for part in plain if (bound := self._bound(part))}
        self.low = max((value for value, side in bounds.values() if side > 0), default=-math.inf)
        self.high = min((value for value, side in bounds.values() if side < 0), default=math.inf)
        self.is_bounded = math.isfinite(self.high - self.low)
        self.is_narrow = self.is_bounded and 0 < self.high - self.low <= NARROW * max(-self.low, self.high)
        self._relaxed = all_of(
            p for p in plain if p not in bounds or bounds[p][0] not in (self.low, self.high)
        )
        self._points: dict[float, list[Point]] = {}

    def _bound(self, part: Term) -> tuple[float, int] | None:
        """The value, with 1 for a lower bound and -1 for an upper one, if the conjunct is a linear bound."""
        if part.op != Op.SIGN or self.name not in part.free or not part.free.isdisjoint(self.roots):
            return None
        side = bool(part.data & POSITIVE) - bool(part.data & NEGATIVE)
        if not side or not part.args[0].is_rational_function:
            return None
        slope = derivative(part.args[0], self.name)
        if self.name in slope.free or not (rate := self.point.approximate(slope)):
            return None
        offset = self.point.extended({self.name: rational(0.0)}).approximate(part.args[0])
        return -offset / rate, side if rate > 0 else -side

    def points(self, value: float) -> list[Point]:
        """One for each choice of the roots. The range itself is not imposed."""
        if value not in self._points:
            found = solutions(
                self.roots, self._relaxed, Point(self.point.values | {self.name: rational(value)})
            )
            self._points[value] = [self.point.like(s.point.values) for s in islice(found, 4)]
        return self._points[value]

    def grid(self) -> list[float]:
        return [self.low + (self.high - self.low) * k / GRID for k in range(GRID + 1)]

    def outward(self, start: float, step: float, low: float, high: float) -> Iterator[tuple[float, float]]:
        """Neighbouring values, ever farther from the start on both sides. They creep up on a finite end."""
        reached = {1: start, -1: start}
        for k in range(OUTWARD_STEPS):
            for side, end in ((1, high), (-1, low)):
                here = reached[side]
                there = here + side * step * 2.5**k
                # Most parameters keep their sign, so 0 is approached slowly too.
                for limit in (end, 0.0):
                    if (limit - here) * side > 0 and (there - (here + limit) / 2) * side > 0:
                        there = (here + limit) / 2
                if there != here and self.points(here):
                    reached[side] = there
                    yield here, there

    def around(self) -> Iterator[tuple[float, float]]:
        """Outward from a narrow range, in search of the value that it should have held."""
        middle = (self.low + self.high) / 2
        return self.outward(middle, max(self.high - self.low, 1e-4 * abs(middle)), -math.inf, math.inf)


def enclosures(value: float) -> Iterator[tuple[str, tuple[float, float]]]:
    """The value to 10, 8 and 6 digits, each with two values between which a sign change bears those out."""
    for digits in (10, 8, 6):
        if abs(value) < 1e-10:
            yield f"0 ± 1e-{digits}", (-(10.0**-digits), 10.0**-digits)
        else:
            radius = 0.2 * 10.0 ** (math.floor(math.log10(abs(value))) + 1 - digits)
            yield f"{value:#.{digits}g}", (value - radius, value + radius)


def keeps_clear(distances: Sequence[float], least: float) -> bool:
    """Of one sign, above `least`, and either monotone or varying too little to reach zero in between."""
    nearest, changes = min(map(abs, distances)), [b - a for a, b in pairwise(distances)]
    steady = min(changes) > 0 or max(changes) < 0 or max(map(abs, changes)) < nearest / 2
    return min(distances) * max(distances) > 0 and nearest > least and steady
