"""Why no orbit of a set tends to a point, and the questions that this answers."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from corrigenda.kernel import regularity
from corrigenda.kernel.meaning.functions.orbits import (
    ATTRACTS,
    ATTRACTS_ALL,
    CONNECTION,
    SADDLE_CONNECTION,
)
from corrigenda.kernel.meaning.functions.stability import ATTRACTOR
from corrigenda.kernel.meaning.questions import Asked
from corrigenda.kernel.proof import Record
from corrigenda.kernel.terms import (
    Term,
    Vector,
    any_of,
    both,
    implies,
    is_zero,
    negation,
    nonpositive,
    nonzero,
    positive,
)
from corrigenda.kernel.theorems.confinement import Barrier, confinement
from corrigenda.kernel.theorems.hypotheses import Answer, Hypotheses, Theorem
from corrigenda.kernel.theorems.leading_form import LeadingForm


class Avoidance(Theorem, ABC):
    @abstractmethod
    def avoids(self, given: Hypotheses, point: Vector, within: Term) -> None:
        """No orbit that stays `within` tends to the point."""


@dataclass(frozen=True)
class Apart(Avoidance):
    """The limit of an orbit lies in the closure of any set that holds the orbit."""

    title = "a set whose closure misses the point"

    def avoids(self, given: Hypotheses, point: Vector, within: Term) -> None:
        outside = negation(regularity.closure(within, given.state))
        given.require(given.somewhere(outside, point), why="the point lies apart from the set")


@dataclass(frozen=True)
class Repulsion(Avoidance):
    """Let f > 0 tend to 0 at a point, let 0 < r ≤ 1, and near the point let f′/f + k·r′/r ≥ 0 for some k > 0.

    Then W = f·r^k does not fall there. But 0 < W ≤ f, so no orbit tends to the point. This is Chetaev's
    argument (Khalil, Nonlinear Systems, Theorem 4.3), with the ratio r in place of a blow-up.
    """

    title = "W = function*ratio^k, which vanishes at the point but does not fall near it (Chetaev)"
    function: Term
    ratio: Term
    form: LeadingForm

    def avoids(self, given: Hypotheses, point: Vector, within: Term) -> None:
        f, r = self.function, self.ratio
        given.require(positive(f), within, "the function is positive")
        given.require(given.somewhere(both(regularity.continuous([f], given.state), is_zero(f)), point))
        given.require(both(positive(r), nonpositive(r - 1)), within)
        self.form.positive(given, point, within, (given.rate(f, within) / f, given.rate(r, within) / r))


@dataclass(frozen=True)
class Avoiding(Record):
    """The orbits from a set, which keep to the barriers and there avoid a point."""

    start: Term
    barriers: tuple[Barrier, ...]
    avoidance: Avoidance

    def starts(self, given: Hypotheses, point: Vector) -> Term:
        """Points from which no orbit tends to this one."""
        start = given.region(self.start)
        self.avoidance.avoids(given, point, confinement(given, start, self.barriers))
        return both(given.domain, start)


@dataclass(frozen=True)
class NoAttraction(Answer):
    """A point does not attract a region if an open set of the region's orbits avoids it. One orbit is enough
    where every orbit is meant, as it is if the region lies in a smooth hypersurface.
    """

    title = "orbits that avoid the point"
    questions = (ATTRACTS, ATTRACTS_ALL)
    orbits: Avoiding
    hypersurface: Term | None = None
    point: Vector = ()

    def conclusion(self, given: Hypotheses, asked: Asked) -> Term:
        (region,) = asked.regions
        starts = both(region, self.orbits.starts(given, asked.points[0]))
        if self.hypersurface is not None:
            regular = any_of(map(nonzero, given.gradient(self.hypersurface, region)))
            given.require(both(is_zero(self.hypersurface), regular), region)
        elif asked.node.data is ATTRACTS:
            starts = regularity.interior(starts, given.state)
        return implies(given.somewhere(starts, self.point), negation(asked.node))


@dataclass(frozen=True)
class NoAttractor(Answer):
    """A point is no attractor within a region if an open cone of the region's orbits at it avoids it."""

    title = "orbits beside the point that avoid it"
    questions = (ATTRACTOR,)
    orbits: Avoiding
    direction: Vector

    def conclusion(self, given: Hypotheses, asked: Asked) -> Term:
        starts = both(asked.regions[0], self.orbits.starts(given, asked.points[0]))
        return implies(given.holds_cone(starts, asked.points[0], self.direction), negation(asked.node))


@dataclass(frozen=True)
class NoConnection(Answer):
    """No orbit joins two points if from each other point the orbits avoid the end, or in reversed time the
    start.
    """

    title = "orbits that avoid one of the two ends"
    questions = (CONNECTION, SADDLE_CONNECTION)
    forward: tuple[Avoiding, ...]
    backward: tuple[Avoiding, ...]

    def conclusion(self, given: Hypotheses, asked: Asked) -> Term:
        (start, end), backward = asked.points, given.about(given.system.reversed())
        covered = [orbits.starts(given, end) for orbits in self.forward]
        covered += [orbits.starts(backward, start) for orbits in self.backward]
        between = both(given.domain, given.apart_from(start), given.apart_from(end))
        given.require(any_of(covered), between, "these cases cover all other points")
        return negation(asked.node)
