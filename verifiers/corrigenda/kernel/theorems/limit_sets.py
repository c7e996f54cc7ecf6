"""Where the ω-limit set of a bounded orbit lies, step by step.

The orbit lasts for all time, and the field is continuous on its closure. So the limit set is compact,
connected and not empty, and through each of its points runs a whole orbit within it (Hartman, Ordinary
Differential Equations, Chapter VII, Theorems 1.1 and 1.2).
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

from corrigenda.kernel import regularity
from corrigenda.kernel.gate import defined
from corrigenda.kernel.meaning.functions.orbits import (
    ENTERS,
)
from corrigenda.kernel.meaning.questions import Asked
from corrigenda.kernel.meaning.system import System
from corrigenda.kernel.meaning.values import Value
from corrigenda.kernel.proof import Record, demand
from corrigenda.kernel.terms import (
    ONE,
    TRUE,
    ZERO,
    Op,
    Term,
    Vector,
    all_of,
    any_of,
    both,
    conjuncts,
    implies,
    is_zero,
    negation,
    nonnegative,
    nonzero,
    positive,
)
from corrigenda.kernel.theorems.attraction import Convergence
from corrigenda.kernel.theorems.comparison import Trap
from corrigenda.kernel.theorems.confinement import Barrier, confinement
from corrigenda.kernel.theorems.hypotheses import Answer, Hypotheses, Theorem
from corrigenda.kernel.theorems.repulsion import Avoidance


@dataclass(frozen=True)
class Tail:
    """The orbit is in `region` from some time on, and its limit set lies in `limit`."""

    region: Term
    limit: Term

    def limited(self, condition: Term) -> "Tail":
        return Tail(self.region, both(self.limit, condition))


class Narrowing(Theorem, ABC):
    @abstractmethod
    def after(self, given: Hypotheses, tail: Tail) -> Tail: ...


def narrowed(given: Hypotheses, tail: Tail, steps: Sequence[Narrowing]) -> Tail:
    for step in steps:
        tail = step.after(given, tail)
    return tail


def lasting(given: Hypotheses, region: Term, edges: Sequence[Term]) -> Tail:
    """A bounded orbit that stays in the region lasts for good.

    At a finite end it would have a limit in the closure, and go on from there: by Peano's theorem inside the
    domain, and by Nagumo's on flat edges of the domain at which the field does not point outwards.
    """
    closed, state = regularity.closure(region, given.state), given.state
    given.require(given.domain, closed)
    given.continuous(*given.field, on=closed)
    for edge in edges:
        slopes = given.gradient(edge, TRUE)
        demand(
            regularity.is_polynomial(edge, state) and not any(map(given.varies, slopes)), "an edge is bent"
        )
        given.require(nonnegative(edge), closed)
        given.require(nonnegative(given.system.rate(edge)), both(given.domain, is_zero(edge)))
    for guard in conjuncts(given.domain):
        if guard.op == Op.SIGN and not guard.data & ZERO:
            given.continuous(*guard.args, on=closed)
        elif any(not edge.free.isdisjoint(guard.free & set(state)) for edge in edges):
            given.require(guard, all_of(map(nonnegative, edges)))
        else:
            given.require(regularity.interior(guard, state), closed)
    return Tail(region, closed)


@dataclass(frozen=True)
class BoundedOrbits(Record):
    """The orbits of a trap, and what the steps show of their tails.

    They may be followed in a field that is a continuous multiple of the given one, if that factor is never
    zero and is positive on them. Such a change of time removes poles, and changes no orbit.
    """

    trap: Trap
    edges: tuple[Term, ...]
    steps: tuple[Narrowing, ...]
    speed: Term = ONE
    field: Vector = ()

    def tail(self, given: Hypotheses) -> tuple[Hypotheses, Tail]:
        timed = given
        if self.field:
            demand(len(self.field) == len(given.state), "a field has the wrong dimension")
            domain = both(*map(defined, self.field), regularity.continuous(self.field, given.state))
            timed = given.about(System(given.state, Value(self.field, domain)))
            same = (is_zero(new - self.speed * old) for new, old in zip(self.field, given.field, strict=True))
            given.continuous(self.speed, on=given.domain)
            given.require(both(domain, nonzero(self.speed), *same), given.domain, "time is rescaled")
        region = self.trap.region(timed, given.domain)
        given.require(both(given.domain, positive(self.speed)), region)
        return timed, narrowed(timed, lasting(timed, region, self.edges), self.steps)


@dataclass(frozen=True)
class Entering(Answer):
    """The orbits from a region enter a target if they keep to it from the start, or their tails do."""

    title = "the definition of entering a set"
    questions = (ENTERS,)
    staying: tuple[tuple[Term, tuple[Barrier, ...]], ...]
    arriving: tuple[BoundedOrbits, ...]

    def conclusion(self, given: Hypotheses, asked: Asked) -> Term:
        region, target = asked.regions
        starts = [*(start for start, _ in self.staying), *(orbits.trap.start for orbits in self.arriving)]
        given.require(any_of(map(given.region, starts)), both(given.domain, region))
        ends = [confinement(given, given.region(start), barriers) for start, barriers in self.staying]
        for end in (*ends, *(orbits.tail(given)[1].region for orbits in self.arriving)):
            given.require(target, end, "the set in which the orbits end up lies in the target")
        return asked.node


@dataclass(frozen=True)
class RestingOutside(Answer):
    """An equilibrium of the region is an orbit, which enters no target that it lies outside."""

    title = "an equilibrium outside the target"
    questions = (ENTERS,)
    point: Vector = ()

    def conclusion(self, given: Hypotheses, asked: Asked) -> Term:
        resting = both(given.domain, asked.regions[0], negation(asked.regions[1]), given.resting)
        return implies(given.somewhere(resting, self.point), negation(asked.node))


@dataclass(frozen=True)
class LimitPoint(Convergence):
    """A connected limit set among finitely many points is one of them, and the orbit tends to it."""

    title = "a limit set that is one point"
    orbits: BoundedOrbits
    others: tuple[tuple[Vector, Avoidance], ...]

    def basin(self, given: Hypotheses, point: Vector) -> Term:
        timed, tail = self.orbits.tail(given)
        for other, avoidance in self.others:
            avoidance.avoids(timed, other, tail.region)
        points = (point, *(other for other, _ in self.others))
        among = any_of(negation(given.apart_from(p)) for p in points)
        given.require(among, tail.limit, "no other point is left for the limit set")
        return given.region(self.orbits.trap.start)
