"""Where orbits go, and where they cannot: connections and basins, by fences."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

from flint import acb, arb, fmpq

from corrigenda.kernel import regularity
from corrigenda.kernel.exact.algebraic import endpoints
from corrigenda.kernel.exact.analytic import Analytic, throughout
from corrigenda.kernel.meaning.functions.orbits import ATTRACTS, CONNECTION, SADDLE_CONNECTION
from corrigenda.kernel.meaning.questions import Asked
from corrigenda.kernel.proof import demand
from corrigenda.kernel.terms import Term, Vector, negation
from corrigenda.kernel.theorems.confinement import Barrier, confinement
from corrigenda.kernel.theorems.fences import Fence, Fenced, Plane, hull, outward, within
from corrigenda.kernel.theorems.hypotheses import Hypotheses, Theorem
from corrigenda.kernel.theorems.saddle_cones import LocalAxes
from corrigenda.kernel.theorems.small_basins import SmallBasin, resting

EXIT_SPLITS = 4


class Obstacle(Theorem, ABC):
    @abstractmethod
    def check(self, given: Hypotheses, plane: Plane, starts: Sequence[acb], goal: Vector) -> None:
        """No orbit from these boxes tends to the goal."""


@dataclass(frozen=True)
class FencedOff(Obstacle):
    """An orbit cannot tend to a point on a lower level of a fence."""

    title = "a fence that the flow crosses one way"
    fence: Fence

    def check(self, given: Hypotheses, plane: Plane, starts: Sequence[acb], goal: Vector) -> None:
        level = self.fence.level(plane.place(goal))
        demand(all(self.fence.level(box) > level for box in starts), "a fence does not part two points")
        self.fence.check(plane)


@dataclass(frozen=True)
class BarredOff(Obstacle):
    """An orbit cannot tend to a point outside the closure of a set that it keeps to."""

    title = "a set that the orbit keeps to"
    barriers: tuple[Barrier, ...]

    def check(self, given: Hypotheses, plane: Plane, starts: Sequence[acb], goal: Vector) -> None:
        box, (x, y) = hull(starts), given.state
        demand(box.is_finite(), "a start has no enclosure")
        start = within(((x, *endpoints(box.real)), (y, *endpoints(box.imag))))
        kept = regularity.closure(confinement(given, start, self.barriers), given.state)
        given.require(negation(given.at(kept, goal)), why="the point lies off the set that is kept")


@dataclass(frozen=True)
class Captured(Obstacle):
    """An orbit that tends to one point tends to no other."""

    title = "the basin of another point"
    point: tuple[Term, Term]
    basin: SmallBasin

    def check(self, given: Hypotheses, plane: Plane, starts: Sequence[acb], goal: Vector) -> None:
        place = plane.place(self.point)
        self.basin.check(given, plane, self.point)
        demand(not place.overlaps(plane.place(goal)), "two points may be the same")
        demand(all(self.basin.holds(place, box) for box in starts), "a start lies outside the basin")


@dataclass(frozen=True)
class Channel(Obstacle):
    """A fence whose first arc, the exit, may be crossed either way. Until an orbit meets the exit, its level
    does not fall. So it cannot tend to a point on a lower level, unless an orbit from the exit does.
    """

    title = "a channel between two fences"
    fence: Fence
    beyond: Obstacle

    def check(self, given: Hypotheses, plane: Plane, starts: Sequence[acb], goal: Vector) -> None:
        level = self.fence.level(plane.place(goal))
        demand(all(self.fence.level(box) > level for box in starts), "a channel does not part two points")
        self.beyond.check(given, plane, _exit(self.fence), goal)
        self.fence.check(plane, first=1)


def _exit(fence: Fence) -> list[acb]:
    """Boxes of states that cover the first arc."""
    arcs = fence.arcs[:1]
    for _ in range(EXIT_SPLITS):
        arcs = [half for arc in arcs for half in arc.halves]
    return [_states(fence, arc.box) for arc in arcs]


def _states(fence: Fence, box: acb) -> acb:
    return acb(*outward(fence.chart, box.real, box.imag))


@dataclass(frozen=True)
class _OnConnections(Fenced, ABC):
    backward: bool
    """Whether the orbit is followed from its end, in reversed time."""

    def oriented(self, given: Hypotheses, asked: Asked) -> tuple[Hypotheses, Plane, Vector, Vector]:
        start, end = asked.points[:: -1 if self.backward else 1]
        system = asked.system.reversed() if self.backward else asked.system
        return given.about(system), Plane(system, self.ranges), start, end


@dataclass(frozen=True)
class SeparatrixToSink(_OnConnections):
    """Let a separatrix of the saddle p pass a positive level of a channel, whose exit lies in a small basin
    of q. Outside that basin, let the field be analytic and have no zero on the closure of the
    positive levels. Then the separatrix tends to q.

    Otherwise it stays in that compact set, off the basin, and tends to a cycle on a positive level (Perko,
    Differential Equations and Dynamical Systems, Section 3.7, Theorem 1). The fence and the basin are
    connected and miss the cycle, so they lie outside it. Then the field has no zero inside the cycle, against
    Section 3.12, Theorem 2.
    """

    title = "the Poincaré–Bendixson theorem, in a channel from a saddle to a sink"
    questions = (CONNECTION,)
    cone: LocalAxes
    side: int
    channel: Fence
    basin: SmallBasin

    def shown(self, given: Hypotheses, asked: Asked) -> Term:
        given, plane, start, end = self.oriented(given, asked)
        p, q, fence = resting(given, plane, start), plane.place(end), self.channel
        demand(fence.level(self.cone.gate(plane, p, self.side)) > 0, "a separatrix misses its channel")
        demand(all(self.basin.holds(q, box) for box in _exit(fence)), "a channel ends outside the basin")
        self.basin.check(given, plane, end)
        fence.check(plane, first=1)

        def is_clear(box: acb) -> bool:
            moves = plane.moves(fence.chart, box)
            return moves or self.basin.holds(q, _states(fence, box)) or fence.is_below(1, box)

        demand(throughout(fence.box, is_clear), "an equilibrium or a singularity may lie in a channel")
        return asked.node


@dataclass(frozen=True)
class SeparatricesAstray(_OnConnections):
    """No orbit runs from a saddle to a point that neither of its unstable separatrices tends to."""

    title = "the stable manifold theorem, with both separatrices fenced off"
    questions = (CONNECTION, SADDLE_CONNECTION)
    cones: tuple[LocalAxes, LocalAxes]
    obstacles: tuple[Obstacle, Obstacle]
    """For the sides 1 and −1."""

    def shown(self, given: Hypotheses, asked: Asked) -> Term:
        given, plane, start, end = self.oriented(given, asked)
        saddle = resting(given, plane, start)
        demand(self.cones[0].is_along(self.cones[1]), "two cones may hold the same separatrix")
        for side, cone, obstacle in zip((1, -1), self.cones, self.obstacles, strict=True):
            obstacle.check(given, plane, [cone.gate(plane, saddle, side)], end)
        return negation(asked.node)


@dataclass(frozen=True)
class EndsParted(_OnConnections):
    """No orbit runs from a point to one on a lower level of a fence."""

    title = "a fence that parts the two points"
    questions = (CONNECTION, SADDLE_CONNECTION)
    obstacle: FencedOff

    def shown(self, given: Hypotheses, asked: Asked) -> Term:
        given, plane, start, end = self.oriented(given, asked)
        self.obstacle.check(given, plane, [plane.place(start)], end)
        return negation(asked.node)


@dataclass(frozen=True)
class NotAttracted(Fenced):
    """A point does not attract almost all of a region that holds an open set of states which miss it."""

    title = "an open set of orbits that are fenced off"
    questions = (ATTRACTS,)
    start: tuple[fmpq, fmpq]
    obstacle: FencedOff
    """A level is the same for all states nearby."""

    def shown(self, given: Hypotheses, asked: Asked) -> Term:
        plane, (x, y) = Plane(asked.system, self.ranges), map(arb, self.start)
        at = Analytic(plane.parameters | dict(zip(given.state, (x, y), strict=True)))
        demand(at.truth(asked.regions[0]) and at.truth(given.domain), "a start is not interior to the region")
        self.obstacle.check(given, plane, [acb(x, y)], asked.points[0])
        return negation(asked.node)
