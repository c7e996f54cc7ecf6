"""Questions about the neighbourhood of a point, which exact arithmetic can answer at given parameters."""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache

from flint import fmpq

from corrigenda.kernel.binding import occurrences, replace, substitute
from corrigenda.kernel.exact.algebraic import Algebraic, Inexact
from corrigenda.kernel.meaning.functions import stability
from corrigenda.kernel.meaning.questions import Question
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import FALSE, TRUE, Op, Term, all_of, conjuncts, constant, variable
from corrigenda.numerics.observations import Effort, Observation
from corrigenda.numerics.point import Point
from corrigenda.search.algebra.lemmas import Assumptions, Lemma
from corrigenda.search.algebra.search import Context
from corrigenda.search.dynamics.degenerate import attraction, centres, lipschitz, lyapunov_stability, sectors
from corrigenda.search.dynamics.degenerate.at_point import AtPoint
from corrigenda.search.dynamics.hints import Theorems, posed
from corrigenda.search.dynamics.proofs.annulus import attracts_or_repels
from corrigenda.search.dynamics.proofs.leading_forms import within_a_region

MAX_SECTORS = 40


THEOREMS: dict[Question, Theorems] = {
    stability.ATTRACTOR: attraction.theorems,
    stability.STABLE: lyapunov_stability.theorems,
    stability.CENTRE: centres.theorems,
    stability.LIPSCHITZ: lipschitz.theorems,
    stability.HYPERBOLIC_SECTORS: sectors.hyperbolic,
    stability.PARABOLIC_SECTORS: sectors.parabolic,
    stability.ELLIPTIC_SECTORS: sectors.elliptic,
}


def _own(node: Term, assumptions: Assumptions, wanted: bool | None) -> Iterator[Lemma]:
    yield from THEOREMS[node.data](posed(node, assumptions), assumptions, wanted)


def lemmas(node: Term, assumptions: Assumptions, wanted: bool | None) -> Iterator[Lemma]:
    """Also on the like questions among the assumptions, as "it attracts or repels" needs."""
    known = _bearing_on(node, assumptions)
    if node.data is stability.ATTRACTOR:
        yield from within_a_region(posed(node, known), known, wanted)
    streams = [_own(node, known, wanted)]
    for other in occurrences(assumptions.condition, Op.ORACLE):
        if other.data is node.data and other is not node:
            streams.append(_own(other, _bearing_on(other, assumptions), None))
            if node.data is stability.ATTRACTOR:
                streams.append(
                    attracts_or_repels(posed(node, known, other.free), posed(other, known, node.free), known)
                )
    while streams:
        stream = streams.pop(0)
        if (lemma := next(stream, None)) is not None:
            streams.append(stream)
            yield lemma


def observation(node: Term, point: Point) -> Observation:
    question, node = node.data, substitute(node, dict(_rational_values(node, point)))
    known, arguments = AtPoint(point, node.free), []
    counts = [constant(k) for k in range(MAX_SECTORS + 1)]
    possible = counts if question.counts else [TRUE, FALSE]
    for lemma in _own(node, known, None):
        left = [v for v in possible if known.simplified(replace(lemma.statement, {node: v})) is not FALSE]
        arguments += [lemma.argument] * (left != possible)
        possible = left
        if len(possible) == 1 and possible[0] is not counts[-1]:
            value = fmpq(possible[0].data) if question.counts else possible[0] is TRUE
            return Observation(value, rigorous=True, detail=" ".join(arguments))
        if node.free and point.effort == Effort.EXACT:
            break  # a search offers many irrational points, and the later rules are slow at them
    raise Undecided(question.reason)


def _rational_values(node: Term, point: Point) -> Iterator[tuple[str, Term]]:
    for name in sorted(node.free):
        if not isinstance(point.values[name], Algebraic):
            with suppress(Inexact):
                if isinstance(value := point.exact(variable(name)), fmpq):
                    yield name, constant(value)


def _bearing_on(node: Term, assumptions: Assumptions) -> Assumptions:
    """Only the plain conditions on the node's own names. Lemmas split into cases, so few are needed."""
    plain = (c for c in conjuncts(assumptions.condition) if not c.has(Op.EXISTS, Op.COUNT, Op.ORACLE))
    return _context(all_of(c for c in plain if c.free <= node.free))


@lru_cache(maxsize=64)
def _context(condition: Term) -> Assumptions:
    """Shared, so that what one question has proved or failed to prove is not tried again for the next."""
    return Context(condition)
