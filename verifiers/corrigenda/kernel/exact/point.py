"""A point at which every condition of real algebra can be decided, quantifiers and counts included."""

from flint import arb, fmpq

from corrigenda.kernel.exact.solutions import count_solutions, is_solvable
from corrigenda.kernel.exact.valuation import Valuation
from corrigenda.kernel.exact.zero_test import vanishes
from corrigenda.kernel.terms import Op, Term


class ExactPoint(Valuation):
    def _vanishes(self, term: Term) -> bool:
        return vanishes(term, self)

    def _ask(self, term: Term) -> bool | fmpq | arb:
        if term.op == Op.EXISTS:
            # Decomposing a space of three dimensions takes far longer than a proof or an example does.
            return is_solvable(term, self, hurried=len(term.bound) > 2)
        if term.op == Op.ORACLE and term.data.is_computable:
            return fmpq(term.data.value(term, self))
        return fmpq(count_solutions(term, self)) if term.op == Op.COUNT else super()._ask(term)
