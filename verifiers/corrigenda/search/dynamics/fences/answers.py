"""Lemmas by fences, where the parameters are fixed or one of them has a narrow range."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

from flint import ctx, fmpq

from corrigenda.kernel.binding import connected
from corrigenda.kernel.exact.algebraic import endpoints, simplest_between
from corrigenda.kernel.meaning.questions import Asked
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.proof import Rejected
from corrigenda.kernel.terms import NEGATIVE, POSITIVE, Op, Term, all_of, conjuncts, is_zero, variable
from corrigenda.kernel.theorems.fenced_rings import FencedRings
from corrigenda.kernel.theorems.fences import BITS, Ranges, within
from corrigenda.kernel.theorems.hypotheses import Hypotheses, Obligation
from corrigenda.numerics.findings import Effort, Finding
from corrigenda.numerics.point import Point
from corrigenda.search.algebra.lemmas import Assumptions, Lemma
from corrigenda.search.algebra.search import Context
from corrigenda.search.dynamics.fences.proposals import proposals
from corrigenda.search.dynamics.fences.tracing import Lost

NARROW = fmpq(1, 4)
"""The greatest width of a range, over the size of its ends."""
MAX_PIECES = 8
SLACK = fmpq(1, 10**15)
"""The relative width of the range around an irrational value."""


def lemmas(node: Term, assumptions: Assumptions, wanted: bool | None) -> Iterator[Lemma]:
    known = [c for c in conjuncts(assumptions.condition) if not c.has(Op.ORACLE, Op.EXISTS, Op.COUNT)]
    (_, *tied), *_ = connected((node, *known), node.free | assumptions.condition.free)
    names, equations = node.free.union(*(c.free for c in tied)), [c for c in tied if c.is_equation]
    loose = sorted(names.difference(*(c.free for c in equations)))
    if len(loose) > 1 or len(equations) < len(names) - len(loose):
        return
    spans = [span for name in loose if (span := _span(name, tied))]
    if len(spans) < len(loose):
        return
    asked, pieces = node.data.read(node, sorted(assumptions.condition.free)), [tuple(spans)]
    found: list[Lemma] = []
    while pieces:
        piece = pieces.pop()
        if not (seen := _located(node.free, all_of(tied), piece)):
            return
        if (answer := _checked(asked, *seen, wanted)) is not None:
            lemma, obligations = answer
            if not all(assumptions.assuming(o.on).proves(o.statement) for o in obligations):
                return
            found.append(lemma)
        elif (
            piece and len(found) + len(pieces) + 2 <= MAX_PIECES and _holds_in_middle(asked, seen[0], wanted)
        ):
            ((name, low, high),), middle = piece, (piece[0][1] + piece[0][2]) / 2
            pieces += [((name, middle, high),), ((name, low, middle),)]
        else:
            return
    for lemma in found:
        ranges = "".join(f"for all {name} from {float(a):.10g} to {float(b):.10g}, " for name, a, b in spans)
        yield replace(lemma, argument=ranges + found[0].argument)


def least_count(node: Term, point: Point) -> Finding | None:
    """A rigorous lower bound on a number of cycles."""
    asked = node.data.read(node, sorted(point.values))
    answer = _checked(asked, point.like(point.values, Effort.NUMERICAL), _around(node.free, point), True)
    if answer is None or not isinstance(theorem := answer[0].theorem, FencedRings):
        return None
    return Finding(fmpq(len(theorem.rings)), True, answer[0].argument, True, is_lower_bound=True)


def _span(name: str, known: list[Term]) -> tuple[str, fmpq, fmpq] | None:
    """The bounds that plain comparisons put on a name, if they are near each other."""
    shifts = [(c.data, variable(name) - c.args[0]) for c in known if c.op == Op.SIGN]
    lows, highs = (
        [shift.data for signs, shift in shifts if shift.op == Op.CONSTANT and not signs & denied]
        for denied in (NEGATIVE, POSITIVE)
    )
    if not lows or not highs:
        return None
    low, high = max(lows), min(highs)
    return (name, low, high) if 0 < high - low <= NARROW * min(abs(low), abs(high)) else None


@lru_cache(maxsize=64)
def _located(names: frozenset[str], known: Term, spans: Ranges) -> tuple[Point, Ranges] | None:
    """A point in the middle of the spans, and ranges that hold all values of the names."""
    middles = (is_zero(variable(name) - (low + high) / 2) for name, low, high in spans)
    if (point := Context(all_of((known, *middles))).example() if names else Point({})) is None:
        return None
    pins = _around(names.difference(name for name, _, _ in spans), point)
    return (point, (*spans, *pins)) if not pins or Context(known).proves(within(pins)) else None


def _around(names: frozenset[str], point: Point) -> Ranges:
    ranges = []
    for name in sorted(names):
        low, high = endpoints(point.tight_ball(variable(name), BITS))
        if slack := SLACK * abs(low):
            low, high = simplest_between(low - slack, low), simplest_between(high, high + slack)
        ranges.append((name, low, high))
    return tuple(ranges)


def _holds_in_middle(asked: Asked, point: Point, wanted: bool | None) -> bool:
    return _checked(asked, point, _around(asked.node.free, point), wanted) is not None


@lru_cache(maxsize=32)
def _checked(
    asked: Asked, point: Point, ranges: Ranges, wanted: bool | None
) -> tuple[Lemma, list[Obligation]] | None:
    """The first proposal that the kernel accepts, and what it leaves to be proved."""
    with suppress(Undecided, Lost, Rejected), ctx.workprec(BITS):
        for theorem, story in proposals(asked, point, ranges, wanted):
            with suppress(Rejected):
                given = Hypotheses(asked.system)
                return Lemma(theorem.conclusion(given, asked), story, theorem), list(given.obligations)
    return None
