"""A function whose rate is a multiple of it keeps its sign."""

from dataclasses import dataclass

from corrigenda.kernel import regularity
from corrigenda.kernel.proof import demand
from corrigenda.kernel.terms import ZERO, Op, Term, all_of, both, conjuncts, has_sign, is_zero
from corrigenda.kernel.theorems.confinement import Barrier
from corrigenda.kernel.theorems.hypotheses import Hypotheses


@dataclass(frozen=True)
class Darboux(Barrier):
    """Let p be continuous along an orbit, and near its zeros let p′ = g·p with g continuous. There
    p = p(0)·exp(∫g), so p keeps its sign, or stays zero (Hartman, Ordinary Differential Equations, Chapter
    IV, Lemma 1.1).

    It needs no uniqueness of the orbits.
    """

    title = "Darboux's lemma"
    comparison: Term
    cofactor: Term

    def kept(self, given: Hypotheses, within: Term) -> Term:
        demand(self.comparison.op == Op.SIGN, "Darboux's lemma is applied to no comparison")
        (function,) = self.comparison.args
        given.continuous(function, on=within)
        if not self.comparison.data & ZERO:
            # Until its first zero, an orbit is on its own side.
            within = both(within, has_sign(function, self.comparison.data | ZERO))
        given.require(multiple_rate(given, function, self.cofactor, within), both(within, is_zero(function)))
        return self.comparison


def multiple_rate(given: Hypotheses, function: Term, cofactor: Term, within: Term) -> Term:
    """A set, open in `within`, on which the function's rate is the continuous cofactor times itself."""
    within = both(within, smooth := regularity.smooth([function], given.state))
    needs = conjuncts(regularity.continuous([cofactor], given.state))
    strict = all_of(c for c in needs if c.op == Op.SIGN and not c.data & ZERO)
    given.require(all_of(c for c in needs if c not in conjuncts(strict)), within)
    on = both(within, strict)
    given.continuous(cofactor, on=on)
    given.require(
        is_zero(given.rate(function, on) - cofactor * function), on, "its rate is the cofactor times itself"
    )
    return both(smooth, strict)
