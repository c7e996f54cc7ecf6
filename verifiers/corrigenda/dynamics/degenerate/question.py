"""Questions about the neighbourhood of a point, which exact arithmetic can answer at given parameters."""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache

from flint import fmpq

from corrigenda.arithmetic.algebraic import Algebraic, Inexact
from corrigenda.arithmetic.binding import occurrences, replace, substitute
from corrigenda.arithmetic.oracles import Assumptions, Effort, Finding, Lemma, Undecided
from corrigenda.arithmetic.point import Point
from corrigenda.arithmetic.terms import (
    FALSE,
    TRUE,
    Op,
    Term,
    all_of,
    conjuncts,
    constant,
    variable,
)
from corrigenda.dynamics.degenerate.at_point import AtPoint
from corrigenda.dynamics.questions import Question

MAX_SECTORS = 40


class LocalQuestion(Question):
    def lemmas(self, node: Term, assumptions: Assumptions, wanted: bool | None) -> Iterator[Lemma]:
        """Also on the other local questions among the assumptions, as "it attracts or repels" needs."""
        if isinstance(assumptions, AtPoint):
            yield from super().lemmas(node, assumptions, wanted)
            return
        others = [
            o for o in occurrences(assumptions.condition, Op.ORACLE) if o.data is self and o is not node
        ]
        known = _bearing_on(node, assumptions)
        streams = [super().lemmas(node, known, wanted)]
        for other in others:
            streams += [
                super().lemmas(other, _bearing_on(other, assumptions), None),
                self.jointly(node, other, known),
            ]
        while streams:
            stream = streams.pop(0)
            if (lemma := next(stream, None)) is not None:
                streams.append(stream)
                yield lemma

    def jointly(self, node: Term, other: Term, assumptions: Assumptions) -> Iterator[Lemma]:
        """Lemmas that speak of two nodes at once."""
        return iter(())

    def evaluate(self, node: Term, point: Point) -> Finding:
        node = substitute(node, dict(_rational_values(node, point)))
        known, arguments = AtPoint(point, node.free), []
        counts = [constant(k) for k in range(MAX_SECTORS + 1)]
        possible = counts if self.counts else [TRUE, FALSE]
        for lemma in self.lemmas(node, known, None):
            left = [v for v in possible if known.simplified(replace(lemma.statement, {node: v})) is not FALSE]
            arguments += [lemma.argument] * (left != possible)
            possible = left
            if len(possible) == 1 and possible[0] is not counts[-1]:
                value = fmpq(possible[0].data) if self.counts else possible[0] is TRUE
                return Finding(value, rigorous=True, detail=" ".join(arguments))
            if node.free and point.effort == Effort.EXACT:
                break  # a search offers many irrational points, and the later rules are slow at them
        raise Undecided(f"no theorem used here decides {self.name}")


class AttractionQuestion(LocalQuestion):
    def jointly(self, node: Term, other: Term, assumptions: Assumptions) -> Iterator[Lemma]:
        from corrigenda.dynamics.degenerate.annulus import attracts_or_repels

        taken = sorted(assumptions.condition.free | node.free | other.free)
        return attracts_or_repels(self.read(node, taken, assumptions), self.read(other, taken), assumptions)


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
    from corrigenda.logic.search import Context

    return Context(condition)
