"""A point of parameter space as assumptions, so that the same theorems serve with and without symbols."""

from functools import cached_property

from corrigenda.kernel.binding import substitute
from corrigenda.kernel.terms import FALSE, TRUE, Op, Term, both, implies
from corrigenda.numerics.observations import Effort
from corrigenda.numerics.point import Point
from corrigenda.search.algebra.lemmas import Assumptions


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
        from corrigenda.kernel.exact.pinning import pinned
        from corrigenda.search.algebra.search import Context

        values, condition = pinned(self.names, self.point)
        return values, Context(condition)
