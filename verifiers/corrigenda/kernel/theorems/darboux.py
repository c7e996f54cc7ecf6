"""A function whose rate is a multiple of it keeps its sign."""

from dataclasses import dataclass

from corrigenda.kernel.proof import demand
from corrigenda.kernel.terms import Op, Term, is_zero
from corrigenda.kernel.theorems.confinement import Barrier
from corrigenda.kernel.theorems.hypotheses import Hypotheses


@dataclass(frozen=True)
class Darboux(Barrier):
    """Let p be differentiable and g continuous along an orbit, and p′ = g·p there. Then p = p(0)·exp(∫g), so
    p keeps its sign, or stays zero (Hartman, Ordinary Differential Equations, Chapter IV, Lemma 1.1).

    It needs no uniqueness of the orbits.
    """

    title = "Darboux's lemma"
    comparison: Term
    cofactor: Term

    def kept(self, given: Hypotheses, within: Term) -> Term:
        demand(self.comparison.op == Op.SIGN, "Darboux's lemma is applied to no comparison")
        (function,) = self.comparison.args
        given.continuous(self.cofactor, on=within)
        rate = given.rate(function, on=within)
        given.require(
            is_zero(rate - self.cofactor * function), within, "its rate is the cofactor times itself"
        )
        return self.comparison
