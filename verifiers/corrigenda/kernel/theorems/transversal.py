"""A boundary that the flow crosses inwards only."""

from dataclasses import dataclass

from corrigenda.kernel.terms import Term, both, is_zero, nonnegative, positive
from corrigenda.kernel.theorems.confinement import Barrier
from corrigenda.kernel.theorems.hypotheses import Hypotheses


@dataclass(frozen=True)
class Transversal(Barrier):
    """Let p be continuous along an orbit, and p′ > 0 wherever p = 0. Then p > 0 and p ≥ 0 are both kept: at
    the first zero after a positive value, or the last before a negative one, p′ ≤ 0 (Prajna and Jadbabaie,
    Safety Verification of Hybrid Systems Using Barrier Certificates, with the strict inequality).

    It needs no uniqueness of the orbits.
    """

    title = "a strict barrier"
    function: Term
    strict: bool

    def kept(self, given: Hypotheses, within: Term) -> Term:
        given.continuous(self.function, on=within)
        boundary = both(within, is_zero(self.function))
        given.require(
            positive(given.rate(self.function, boundary)), boundary, "the flow points strictly inwards"
        )
        return positive(self.function) if self.strict else nonnegative(self.function)
