"""Sets that a bounded orbit is in from some time on."""

from dataclasses import dataclass

from corrigenda.kernel import regularity
from corrigenda.kernel.terms import (
    FALSE,
    ONE,
    Term,
    both,
    either,
    is_zero,
    negation,
    nonnegative,
    nonzero,
    positive,
)
from corrigenda.kernel.theorems.confinement import Barrier
from corrigenda.kernel.theorems.hypotheses import Hypotheses
from corrigenda.kernel.theorems.limit_sets import Narrowing, Tail, narrowed


@dataclass(frozen=True)
class Neighbourhood(Narrowing):
    """A bounded orbit ends up in each neighbourhood of its limit set."""

    title = "a neighbourhood of the limit set"
    goal: Term

    def after(self, given: Hypotheses, tail: Tail) -> Tail:
        goal = given.region(self.goal)
        given.require(
            regularity.interior(goal, given.state), tail.limit, "the limit set is interior to the set"
        )
        return within(given, tail, goal)


@dataclass(frozen=True)
class Absorption(Narrowing):
    """An orbit ends up in a set that it cannot leave, if staying outside would leave it no limit set."""

    title = "a set that orbits must meet and cannot leave"
    barrier: Barrier
    steps: tuple[Narrowing, ...]
    """For an orbit that never meets it."""

    def after(self, given: Hypotheses, tail: Tail) -> Tail:
        goal = self.barrier.kept(given, tail.region)
        never = narrowed(given, within(given, tail, negation(goal)), self.steps)
        given.require(FALSE, never.limit, "an orbit that stays outside has no point left for its limit set")
        return within(given, tail, goal)


def within(given: Hypotheses, tail: Tail, region: Term) -> Tail:
    return Tail(both(tail.region, region), both(tail.limit, regularity.closure(region, given.state)))


@dataclass(frozen=True)
class Receding(Narrowing):
    """A function that vanishes on the limit set tends to 0 along the orbit. That is impossible if it is not
    zero on the orbit, and its size does not fall near the limit set.
    """

    title = "a function that cannot tend to 0"
    function: Term
    near: Term = ONE
    """Positive on the limit set, and so near it."""

    def after(self, given: Hypotheses, tail: Tail) -> Tail:
        q, region = self.function, tail.region
        given.continuous(q, self.near, on=either(region, tail.limit))
        given.require(
            both(is_zero(q), positive(self.near)), tail.limit, "the function vanishes on the limit set"
        )
        receding = both(nonzero(q), nonnegative(q * given.rate(q, region)))
        given.require(
            receding, both(region, positive(self.near)), "near the limit set its size does not fall"
        )
        return tail.limited(FALSE)
