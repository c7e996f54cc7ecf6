"""Functions that are constant on a limit set, or bounded there by their extremes."""

from dataclasses import dataclass

from corrigenda.kernel import regularity
from corrigenda.kernel.proof import demand
from corrigenda.kernel.terms import (
    NONZERO,
    NOUGHT,
    TRUE,
    Op,
    Term,
    all_of,
    both,
    either,
    function,
    implies,
    is_zero,
    nonnegative,
    nonpositive,
    positive,
    total,
)
from corrigenda.kernel.theorems.hypotheses import Hypotheses
from corrigenda.kernel.theorems.limit_sets import Narrowing, Tail


def _constant(given: Hypotheses, function: Term, twice: bool) -> Term:
    """What holds on an invariant set, where a function that is constant on it is smooth."""
    rate = given.system.rate(function)
    further = _constant(given, rate, twice=False) if twice else TRUE
    return implies(regularity.smooth([function], given.state), both(is_zero(rate), further))


@dataclass(frozen=True)
class LaSalle(Narrowing):
    """A function that does not rise along an orbit is constant on its limit set, wherever it is smooth
    (Khalil, Nonlinear Systems, Theorem 4.4).

    If it is a continuous function less Σ k·log(h) with k ≥ 0, each h with k > 0 also keeps off zero.
    """

    title = "LaSalle's principle"
    function: Term
    order: int = 1
    """How many of its rates the result mentions: 1 or 2."""
    logarithms: tuple[tuple[Term, Term], ...] = ()
    rest: Term = NOUGHT

    def after(self, given: Hypotheses, tail: Tail) -> Tail:
        rate = given.rate(self.function, tail.region)
        given.require(nonpositive(rate), tail.region, "the function does not rise along orbits")
        if self.logarithms:
            given.continuous(self.rest, *(h for _, h in self.logarithms), on=either(tail.region, tail.limit))
            given.require(all_of(nonnegative(given.constant(k)) for k, _ in self.logarithms))
            whole = self.rest - total(k * function("log", h) for k, h in self.logarithms)
            given.require(
                both(is_zero(self.function - whole), *(positive(h) for _, h in self.logarithms)), tail.region
            )
        finite = (either(is_zero(k), positive(h)) for k, h in self.logarithms)
        return tail.limited(both(*finite, _constant(given, self.function, self.order > 1)))


@dataclass(frozen=True)
class Extremes(Narrowing):
    """A smooth function has rate zero where it is least or greatest on a limit set, which is compact and
    invariant. So a bound on it that holds wherever its rate is zero holds on the whole limit set.
    """

    title = "the extremes of a function on the limit set"
    bound: Term
    order: int = 1

    def after(self, given: Hypotheses, tail: Tail) -> Tail:
        demand(self.bound.op == Op.SIGN and self.bound.data != NONZERO, "a comparison is no bound")
        (function,) = self.bound.args
        still = both(tail.limit, is_zero(given.rate(function, tail.limit)))
        given.require(self.bound, still, "the bound holds wherever its rate is zero")
        constant = _constant(given, function, self.order > 1) if self.bound.is_equation else TRUE
        return tail.limited(both(self.bound, constant))
