"""A set that orbits outside it do not move away from."""

from dataclasses import dataclass

from corrigenda.kernel.proof import demand
from corrigenda.kernel.regularity import sides
from corrigenda.kernel.terms import ZERO, Op, Term, both, negative, nonnegative
from corrigenda.kernel.theorems.confinement import Barrier
from corrigenda.kernel.theorems.hypotheses import Hypotheses


@dataclass(frozen=True)
class Monotony(Barrier):
    """Let p be continuous, and p′ ≥ 0 wherever p < 0. Then p ≥ 0 is kept, by the mean value theorem between
    the last zero of p and a time at which it is negative. It needs no uniqueness of the orbits.
    """

    title = "the mean value theorem"
    comparison: Term

    def kept(self, given: Hypotheses, within: Term) -> Term:
        demand(self.comparison.op == Op.SIGN and self.comparison.data & ZERO, "a comparison is not weak")
        given.continuous(*self.comparison.args, on=within)
        for function in sides(self.comparison):
            outside = both(within, negative(function))
            why = "outside the set no orbit moves away from it"
            given.require(nonnegative(given.rate(function, outside)), outside, why)
        return self.comparison
