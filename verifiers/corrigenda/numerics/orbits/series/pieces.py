"""The smooth piece of a field with absolute values and choices that is in force at a state."""

from collections.abc import Callable

from corrigenda.kernel.binding import rebuilt
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import Op, Term, sign_of
from corrigenda.numerics.point import Point


class SmoothPiece:
    """`side` gives the sign (1, 0 or -1) of a smooth term. The piece lasts while `switches` keep theirs."""

    def __init__(self, state: frozenset[str], point: Point, side: Callable[[Term], int]) -> None:
        self._state, self._point, self._side = state, point, side
        self._smooth: dict[Term, Term] = {}
        self.switches: dict[Term, int] = {}

    def smooth(self, term: Term) -> Term:
        if term.free.isdisjoint(self._state) or not term.has(Op.FUNCTION, Op.CHOICE):
            return term
        if term not in self._smooth:
            if term.op == Op.CHOICE:
                result = self.smooth(term.args[1 if self._holds(term.args[0]) else 2])
            elif term.op == Op.FUNCTION and term.data == "abs":
                result = self.smooth(term.args[0]) * (self._sign(term.args[0]) or 1)
            else:
                result = rebuilt(term, [self.smooth(arg) for arg in term.args], term.bound)
            self._smooth[term] = result
        return self._smooth[term]

    def _sign(self, term: Term) -> int:
        switch = self.smooth(term)
        if switch not in self.switches:
            self.switches[switch] = self._side(switch)
        return self.switches[switch]

    def _holds(self, condition: Term) -> bool:
        if condition.free.isdisjoint(self._state):
            return self._point.holds(condition)
        if condition.op == Op.SIGN:
            return bool(sign_of(self._sign(condition.args[0])) & condition.data)
        if condition.op in (Op.AND, Op.OR):
            return (all if condition.op == Op.AND else any)(map(self._holds, condition.args))
        raise Undecided("the field has no Taylor series")
