"""The edges of a field's domain, at which orbits end.

A formula may have a value on both sides of an edge, as (x² - 1)/(x - 1) has, and then no step lands on it.
So the comparisons that define the domain are watched along each step.
"""

from collections.abc import Sequence
from contextlib import suppress

from corrigenda.kernel.calculus import derivative
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import NEGATIVE, POSITIVE, ZERO, Op, Term, conjuncts, total
from corrigenda.numerics.orbits.compiled import State, compiled
from corrigenda.numerics.point import Point

REACH = 4
"""An edge is within a step's reach if, at the first speed, this many such steps would get there."""


class Edges:
    """The surfaces g = 0 that bound the domain or are cut out of it."""

    def __init__(self, domain: Term, names: Sequence[str], field: Sequence[Term], point: Point) -> None:
        heights, climbs, self._is_closed = [], [], []
        for part in conjuncts(domain):
            if part.op == Op.SIGN and not part.free.isdisjoint(names):
                (height,) = part.args
                if not _evident_sign(height, names, point):
                    heights.append(height)
                    climbs.append(_climb(height, names, field))
                    self._is_closed.append(bool(part.data & ZERO))
        self._read = compiled((*heights, *climbs), names, point) if heights else None
        others = (part for part in conjuncts(domain) if part.op != Op.SIGN)
        self.are_none = not heights and all(part.free.isdisjoint(names) for part in others)
        """Whether every place is in the domain."""

    def __bool__(self) -> bool:
        return self._read is not None

    def _at(self, place: State) -> list[tuple[float, float]]:
        values = (self._read and self._read(place)) or []
        return list(zip(values, values[len(self._is_closed) :], strict=False))

    def bar(self, before: State, after: State, span: float, is_tiny: bool) -> bool:
        """Whether a step crosses an edge, or turns back so near one that it may have touched it.

        A tiny step may touch an edge that belongs to the domain.
        """
        for (g, dg), (h, dh), is_closed in zip(
            self._at(before), self._at(after), self._is_closed, strict=False
        ):
            side = (g > 0) - (g < 0)
            turns_back = side * dh > 0 or side * h > side * g
            if side * h < 0 or (
                side * (g + REACH * span * dg) < 0 and turns_back and not (is_closed and is_tiny)
            ):
                return True
        return False

    def part(self, first: State, second: State) -> bool:
        """Whether two places lie on different sides of an edge."""
        return any(
            (g < 0 < h) or (h < 0 < g)
            for (g, _), (h, _) in zip(self._at(first), self._at(second), strict=False)
        )

    def is_reached(self, start: State, end: State) -> bool:
        return any(
            abs(h) <= 1e-5 * abs(g) for (g, _), (h, _) in zip(self._at(start), self._at(end), strict=False)
        )


def _climb(height: Term, names: Sequence[str], field: Sequence[Term]) -> Term:
    with suppress(Undecided):
        return total(derivative(height, name) * rate for name, rate in zip(names, field, strict=True))
    return total(())


def _evident_sign(term: Term, names: Sequence[str], point: Point) -> int:
    """1 or -1 if the term plainly has that sign at every place, as most have in logarithms. Otherwise 0."""
    if term.free.isdisjoint(names):
        with suppress(Undecided):
            return {POSITIVE: 1, NEGATIVE: -1}.get(point.sign(term), 0)
        return 0
    if term.op == Op.SUM:
        signs = {
            (1 if c > 0 else -1) * _evident_sign(arg, names, point)
            for c, arg in zip(term.data[1], term.args, strict=True)
        }
        signs |= {1 if term.data[0] > 0 else -1} if term.data[0] else set()
        return signs.pop() if len(signs) == 1 else 0
    if term.op == Op.PRODUCT:
        sign = 1
        for arg, exponent in zip(term.args, term.data, strict=True):
            sign *= _evident_sign(arg, names, point) ** abs(int(exponent))
        return sign
    return int(term.op == Op.FUNCTION and term.data == "exp")
