"""Questions about the neighbourhood of a point, which exact arithmetic can answer at given parameters."""

from collections.abc import Iterator
from functools import cached_property

from flint import fmpq

from corrigenda.arithmetic.binding import occurrences, replace, substitute
from corrigenda.arithmetic.oracles import Assumptions, Effort, Finding, Lemma, Undecided
from corrigenda.arithmetic.point import Point
from corrigenda.arithmetic.terms import FALSE, TRUE, Op, Term, all_of, both, conjuncts, constant, implies
from corrigenda.dynamics.questions import Question

MAX_SECTORS = 40


class AtPoint:
    """The assumptions that names have a point's values. It implements `oracles.Assumptions`."""

    def __init__(self, point: Point, names: frozenset[str], further: Term = TRUE) -> None:
        self.point, self.names, self.further = point, names, further
        self.condition = further

    def proves(self, statement: Term) -> bool:
        statement = implies(self.further, statement)
        if statement.free <= self.names:
            return self._truth(statement) is True
        if self.point.effort == Effort.EXACT:
            return False
        values, known = self._pinned
        return known.proves(substitute(statement, values))

    def assuming(self, condition: Term) -> "AtPoint":
        if condition.free <= self.names and self._truth(condition):
            return self
        return AtPoint(self.point, self.names, both(self.further, condition))

    def example(self) -> Point | None:
        return self.point if self.further is TRUE else None

    def simplified(self, term: Term) -> Term:
        truth = self._truth(term) if Op.SIGN <= term.op <= Op.NOT and term.free <= self.names else None
        return term if truth is None else TRUE if truth else FALSE

    def _truth(self, condition: Term) -> bool | None:
        doubts = len(self.point.doubts)
        truth = self.point.truth(condition)
        del self.point.doubts[doubts:]
        return truth

    @cached_property
    def _pinned(self) -> tuple[dict[str, Term], Assumptions]:
        from corrigenda.logic.pinning import pinned
        from corrigenda.logic.prover import Context

        values, condition = pinned(self.names, self.point)
        return values, Context(condition)


class LocalQuestion(Question):
    def lemmas(self, node: Term, assumptions: Assumptions, wanted: bool | None) -> Iterator[Lemma]:
        """Also on the other local questions among the assumptions, as "it attracts or repels" needs."""
        if isinstance(assumptions, AtPoint):
            yield from super().lemmas(node, assumptions, wanted)
            return
        others = [
            o for o in occurrences(assumptions.condition, Op.ORACLE) if o.data is self and o is not node
        ]
        streams = [super(LocalQuestion, self).lemmas(o, _bearing_on(o, assumptions), None) for o in others]
        streams.insert(0, super().lemmas(node, _bearing_on(node, assumptions), wanted))
        while streams:
            stream = streams.pop(0)
            if (lemma := next(stream, None)) is not None:
                streams.append(stream)
                yield lemma

    def evaluate(self, node: Term, point: Point) -> Finding:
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
        raise Undecided(f"no theorem used here decides {self.name}")


def _bearing_on(node: Term, assumptions: Assumptions) -> Assumptions:
    """Only the plain conditions on the node's own names. Lemmas split into cases, so few are needed."""
    from corrigenda.logic.prover import Context

    plain = (c for c in conjuncts(assumptions.condition) if not c.has(Op.EXISTS, Op.COUNT, Op.ORACLE))
    return Context(all_of(c for c in plain if c.free <= node.free))
