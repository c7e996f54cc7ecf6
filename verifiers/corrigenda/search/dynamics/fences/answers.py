"""Lemmas by fences, where the parameters are fixed or one of them has a narrow range."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

from flint import ctx, fmpq

from corrigenda.kernel.meaning.questions import Asked
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.proof import Rejected
from corrigenda.kernel.terms import Term
from corrigenda.kernel.theorems.fenced_rings import FencedRings
from corrigenda.kernel.theorems.fences import BITS, Ranges
from corrigenda.kernel.theorems.hypotheses import Hypotheses, Obligation
from corrigenda.numerics.observations import Effort, Observation
from corrigenda.numerics.point import Point
from corrigenda.search.algebra.lemmas import Assumptions, Lemma
from corrigenda.search.dynamics.fences.proposals import proposals
from corrigenda.search.dynamics.fences.ranges import around, bearing_on, located, spans
from corrigenda.search.dynamics.fences.tracing import Lost

MAX_PIECES = 8


def lemmas(node: Term, assumptions: Assumptions, wanted: bool | None) -> Iterator[Lemma]:
    known = bearing_on(node.free, assumptions.condition)
    if (whole := spans(node.free, known)) is None:
        return
    asked, pieces = node.data.read(node, sorted(assumptions.condition.free)), [whole]
    found: list[Lemma] = []
    while pieces:
        piece = pieces.pop()
        if not (seen := located(node.free, known, piece)):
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
    lead = "".join(f"for all values from {float(a):.10g} to {float(b):.10g}, " for _, a, b in whole)
    yield from (replace(lemma, argument=lead + found[0].argument) for lemma in found)


def least_count(node: Term, point: Point) -> Observation | None:
    """A rigorous lower bound on a number of cycles."""
    asked = node.data.read(node, sorted(point.values))
    answer = _checked(asked, point.like(point.values, Effort.NUMERICAL), around(node.free, point), True)
    if answer is None or not isinstance(theorem := answer[0].theorem, FencedRings):
        return None
    return Observation(fmpq(len(theorem.rings)), True, answer[0].argument, True, is_lower_bound=True)


def _holds_in_middle(asked: Asked, point: Point, wanted: bool | None) -> bool:
    return _checked(asked, point, around(asked.node.free, point), wanted) is not None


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
