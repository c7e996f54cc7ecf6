"""A function whose rate is at least a multiple of it does not turn negative."""

from dataclasses import dataclass

from corrigenda.kernel.terms import Term, both, negative, nonnegative, positive
from corrigenda.kernel.theorems.confinement import Barrier
from corrigenda.kernel.theorems.hypotheses import Hypotheses


@dataclass(frozen=True)
class Gronwall(Barrier):
    """Let p and g be continuous along an orbit. Where p′ ≥ g·p, the product p·exp(−∫g) does not fall. So
    p > 0 is kept if that holds wherever p > 0, and p ≥ 0 is kept if it holds wherever p < 0 (Platzer and
    Tan, Differential Equation Invariance Axiomatization, the rule for Darboux inequalities).

    It needs no uniqueness of the orbits.
    """

    title = "Grönwall's inequality"
    function: Term
    cofactor: Term
    strict: bool

    def kept(self, given: Hypotheses, within: Term) -> Term:
        given.continuous(self.function, self.cofactor, on=within)
        side = both(within, positive(self.function) if self.strict else negative(self.function))
        excess = given.rate(self.function, side) - self.cofactor * self.function
        given.require(nonnegative(excess), side, "its rate is at least the cofactor times itself")
        return positive(self.function) if self.strict else nonnegative(self.function)
