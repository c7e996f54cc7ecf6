"""Boxes that hold all values of the parameters, where the assumptions fix them or nearly so."""

from collections.abc import Sequence
from functools import lru_cache

from flint import fmpq

from corrigenda.kernel.exact.algebraic import endpoints, simplest_between
from corrigenda.kernel.terms import NEGATIVE, POSITIVE, Op, Term, all_of, conjuncts, is_zero, variable
from corrigenda.kernel.theorems.fences import BITS, Ranges, within
from corrigenda.numerics.point import Point
from corrigenda.search.algebra.search import Context

NARROW = fmpq(1, 4)
"""The greatest width of a span, over the size of its ends."""
SLACK = fmpq(1, 10**15)
"""The relative width of the range around a fixed value."""


def bearing_on(names: frozenset[str], condition: Term) -> Term:
    """The conjuncts of plain algebra that are tied to the names."""
    known = [c for c in conjuncts(condition) if not c.has(Op.ORACLE, Op.EXISTS, Op.COUNT)]
    while (more := names.union(*(c.free for c in known if c.free & names))) != names:
        names = more
    return all_of(c for c in known if c.free & names)


def bounds(name: str, known: Sequence[Term]) -> tuple[fmpq | None, fmpq | None]:
    """Those that plain comparisons put on a name."""
    shifts = [(c.data, variable(name) - c.args[0]) for c in known if c.op == Op.SIGN]
    lows, highs = (
        [shift.data for signs, shift in shifts if shift.op == Op.CONSTANT and not signs & excluded]
        for excluded in (NEGATIVE, POSITIVE)
    )
    return max(lows, default=None), min(highs, default=None)


def spans(names: frozenset[str], known: Term) -> Ranges | None:
    """The narrow range of the one name that no equation holds, if any. None if more is left free."""
    names, equations = names | known.free, [c for c in conjuncts(known) if c.is_equation]
    loose = sorted(names.difference(*(c.free for c in equations)))
    if len(loose) > 1 or len(equations) < len(names) - len(loose):
        return None
    if not loose:
        return ()
    low, high = bounds(loose[0], conjuncts(known))
    if low is None or high is None or not 0 < high - low <= NARROW * min(abs(low), abs(high)):
        return None
    return ((loose[0], low, high),)


@lru_cache(maxsize=64)
def located(names: frozenset[str], known: Term, spans: Ranges) -> tuple[Point, Ranges] | None:
    """A point in the middle of the spans, and ranges that hold all values of the names."""
    middles = (is_zero(variable(name) - (low + high) / 2) for name, low, high in spans)
    if (point := Context(all_of((known, *middles))).example() if names else Point({})) is None:
        return None
    pins = around(names.difference(name for name, _, _ in spans), point)
    return (point, (*spans, *pins)) if not pins or Context(known).proves(within(pins)) else None


def fixed(names: frozenset[str], condition: Term) -> tuple[Point, Ranges] | None:
    known = bearing_on(names, condition)
    return located(names, known, ()) if spans(names, known) == () else None


def around(names: frozenset[str], point: Point) -> Ranges:
    ranges = []
    for name in sorted(names):
        low, high = endpoints(point.tight_ball(variable(name), BITS))
        if slack := SLACK * abs(low):
            low, high = simplest_between(low - slack, low), simplest_between(high, high + slack)
        ranges.append((name, low, high))
    return tuple(ranges)
