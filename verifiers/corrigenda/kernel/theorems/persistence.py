"""Uniform persistence by average Lyapunov functions, and its denial."""

from dataclasses import dataclass

from corrigenda.kernel import regularity
from corrigenda.kernel.meaning.functions.orbits import (
    PERSISTENT,
)
from corrigenda.kernel.meaning.questions import Asked
from corrigenda.kernel.proof import demand
from corrigenda.kernel.terms import (
    NEGATIVE,
    Term,
    Vector,
    all_of,
    both,
    implies,
    is_zero,
    negation,
    nonnegative,
    nonpositive,
    positive,
    total,
)
from corrigenda.kernel.theorems.attraction import Convergence
from corrigenda.kernel.theorems.comparison import Trap
from corrigenda.kernel.theorems.hypotheses import Answer, Hypotheses, Theorem
from corrigenda.kernel.theorems.lasalle import Extremes
from corrigenda.kernel.theorems.limit_sets import Tail, narrowed


@dataclass(frozen=True)
class Repeller(Theorem):
    """Let a compact set absorb all orbits of a region. Let P = Σ m with each m ≥ 0, and P′ = Σ g·m with each
    g continuous, so that orbits neither reach nor leave P = 0. Let each g be positive on the compact
    invariant sets within P = 0. Then a compact set in P > 0 absorbs the orbits from there (Hutson, A theorem
    on average Liapunov functions, Monatshefte für Mathematik 98, Theorem 2.5, with the least g for ψ).
    """

    title = "an average Lyapunov function"
    summands: tuple[tuple[Term, Term], ...]
    """Each m with its g."""
    boundary: tuple[Extremes, ...]

    def beyond(self, given: Hypotheses, tail: Tail) -> Tail:
        """Here a tail's `limit` holds every compact invariant set of its `region`, which orbits keep to."""
        region, whole = tail.region, total(m for m, _ in self.summands)
        given.require(all_of(nonnegative(m) for m, _ in self.summands), region)
        given.continuous(*(term for pair in self.summands for term in pair), on=region)
        shares = total(g * m for m, g in self.summands)
        given.require(
            is_zero(given.rate(whole, region) - shares), region, "the function grows at these rates"
        )
        face = narrowed(given, tail.limited(all_of(is_zero(m) for m, _ in self.summands)), self.boundary)
        growing = all_of(positive(g) for _, g in self.summands)
        given.require(growing, face.limit, "it grows where the orbits of the boundary end up")
        return Tail(both(region, positive(whole)), both(tail.limit, positive(whole)))


@dataclass(frozen=True)
class Persistence(Answer):
    """Let orbits keep to a closed set on which the field is Lipschitz, with comparison functions that have V′
    < 0 far out. On a limit set V′ = 0 where V is greatest, so one compact set absorbs all orbits. Each
    repeller cuts a face off it.

    All limit sets of the remaining orbits lie in one compact invariant set. A continuous quantity that is
    positive there has a positive lower bound.
    """

    title = "uniform persistence"
    questions = (PERSISTENT,)
    trap: Trap
    repellers: tuple[Repeller, ...]
    steps: tuple[Extremes, ...]

    def absorbing(self, given: Hypotheses) -> Tail:
        region = self.trap.region(given, falls=NEGATIVE)
        given.require(both(region, given.passable), regularity.closure(region, given.state))
        return Tail(region, region)

    def conclusion(self, given: Hypotheses, asked: Asked) -> Term:
        tail = self.absorbing(given)
        for repeller in self.repellers:
            tail = repeller.beyond(given, tail)
        given.require(tail.region, both(given.domain, asked.regions[0]), "the orbits start off those faces")
        limit = narrowed(given, tail, self.steps).limit
        given.continuous(asked.hints[0], on=limit)
        inside = regularity.interior(asked.regions[1], given.state)
        given.require(inside, limit, "the quantity is positive where they end up")
        return asked.node


@dataclass(frozen=True)
class Extinction(Answer):
    """A continuous quantity does not persist if an orbit tends to a point at which it is not positive."""

    title = "an orbit on which the quantity dies out"
    questions = (PERSISTENT,)
    limit: Vector
    convergence: Convergence | None
    """None for an orbit that rests at its start."""
    point: Vector = ()

    def starts(self, given: Hypotheses, asked: Asked) -> Term:
        quantity = asked.hints[0]
        dead = both(regularity.continuous([quantity], given.state), nonpositive(quantity))
        if self.convergence is None:
            return both(given.domain, asked.regions[0], given.resting, dead)
        demand(len(self.limit) == len(given.state), "a point has the wrong dimension")
        basin = self.convergence.basin(given, self.limit)
        return both(given.domain, asked.regions[0], basin, given.somewhere(dead, self.limit))

    def conclusion(self, given: Hypotheses, asked: Asked) -> Term:
        return implies(given.somewhere(self.starts(given, asked), self.point), negation(asked.node))
