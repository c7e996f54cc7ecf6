"""For each question, the theorems with fences that may answer it. The numerics say where to look."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from corrigenda.kernel.meaning.functions import orbits
from corrigenda.kernel.meaning.questions import Asked
from corrigenda.kernel.terms import NOUGHT, Vector, both, nonnegative, variable
from corrigenda.kernel.theorems.fenced_orbits import (
    BarredOff,
    Captured,
    Channel,
    EndsParted,
    FencedOff,
    NotAttracted,
    Obstacle,
    SeparatricesAstray,
    SeparatrixToSink,
)
from corrigenda.kernel.theorems.fenced_rings import FencedRings
from corrigenda.kernel.theorems.fences import Fence, Fenced, Plane, Ranges
from corrigenda.kernel.theorems.hypotheses import Hypotheses
from corrigenda.kernel.theorems.nagumo import Nagumo
from corrigenda.kernel.theorems.saddle_cones import LocalAxes
from corrigenda.numerics.orbits.compiled import State, compiled
from corrigenda.numerics.orbits.equilibria import Equilibrium, EquilibriumKind, coincide, written
from corrigenda.numerics.orbits.fates import Fate, fate
from corrigenda.numerics.orbits.flow import NumericalFlow, flow_at
from corrigenda.numerics.point import Point
from corrigenda.search.dynamics.fences.channels import channels, channels_to_sink
from corrigenda.search.dynamics.fences.neighbourhoods import (
    Corner,
    Ellipse,
    Saddle,
    entered_corner,
    entered_ellipses,
    passes,
    rational,
)
from corrigenda.search.dynamics.fences.rings import rings, stable_around
from corrigenda.search.dynamics.fences.tracing import Lost

TRIES = 3
"""How many fences for one purpose are put to the kernel."""
STEPS = 600
"""Of a separatrix, in floats. A longer one needs too many arcs."""

Proposal = tuple[Fenced, str]
"""With what it would show, for a reader."""


def proposals(asked: Asked, point: Point, ranges: Ranges, wanted: bool | None) -> Iterator[Proposal]:
    """`point` lies in the ranges."""
    question, flow = asked.node.data, flow_at(asked.system, point)
    states = [tuple(map(point.approximate, end)) for end in asked.points]
    if question in FencedRings.questions and wanted is not False:
        yield from _cycles(states[0], flow, ranges, backward=False)
        if question is orbits.HAS_CYCLE:
            yield from _cycles(states[0], flow.reverse, ranges, backward=True)
    elif question in NotAttracted.questions and not wanted:
        yield from _rivals(asked, point, flow, ranges)
    elif question in SeparatricesAstray.questions:
        ways = [
            _Way(flow, ranges, asked.points, states, False),
            _Way(flow.reverse, ranges, asked.points[::-1], states[::-1], True),
        ]
        for way in ways if question is orbits.CONNECTION and wanted is not False else ():
            yield from way.connections()
        for way in ways if not wanted else ():
            yield from way.denials()


def _arcs(*fences: Fence) -> str:
    return f"{sum(len(fence.controls) for fence in fences) // 3} cubic arcs"


def _cycles(centre: State, flow: NumericalFlow, ranges: Ranges, backward: bool) -> Iterator[Proposal]:
    cycles = stable_around(flow, centre)
    places = " and ".join(written(cycle.state, 4) for cycle in cycles)
    what = "a limit cycle" if len(cycles) == 1 else f"{len(cycles)} limit cycles"
    for found in islice(zip(*(rings(flow, cycle, ranges) for cycle in cycles), strict=False), 2 * TRIES):
        pairs = tuple((ring.inner, ring.outer) for ring in found)
        arcs = _arcs(*(fence for pair in pairs for fence in pair))
        story = f"fences around {written(centre)} hold {what} between them, near {places} ({arcs})"
        yield FencedRings(ranges, pairs, backward), f"{story}, by Poincaré–Bendixson"


def _may_attract(end: Equilibrium) -> bool:
    return end.kind is EquilibriumKind.SINK or (end.kind is EquilibriumKind.DEGENERATE and not any(end.state))


def _trap(flow: NumericalFlow, plane: Plane, sink: Equilibrium) -> Ellipse | None:
    ellipses = islice(entered_ellipses(flow, sink), TRIES)
    return next((ellipse for ellipse in ellipses if passes(ellipse.fence.check, plane)), None)


def _rivals(asked: Asked, point: Point, flow: NumericalFlow, ranges: Ranges) -> Iterator[Proposal]:
    """Other sinks and stable cycles, each of which holds an open set of orbits."""
    goal, plane = tuple(map(point.approximate, asked.points[0])), Plane(flow.system, ranges)
    inside = compiled(asked.regions, asked.system.state, point)

    def is_start(state: complex) -> bool:
        return inside((state.real, state.imag)) == [True]

    def proposal(start: complex, fence: Fence, what: str) -> Proposal:
        story = f"a fence of {_arcs(fence)} keeps the orbits near {what} from {written(goal)}"
        return NotAttracted(ranges, rational(start), FencedOff(fence)), story

    for sink in (
        e for e in flow.equilibria if e.kind is EquilibriumKind.SINK and not coincide(e.state, goal)
    ):
        if ellipse := _trap(flow, plane, sink):
            near = (ellipse.centre + ellipse.tracer.place(0.3 * 1j ** (k / 2)) for k in range(8))
            yield from (
                proposal(z, ellipse.fence, f"the sink {sink}") for z in islice(filter(is_start, near), 1)
            )
    for source in (e for e in flow.equilibria if e.kind in (EquilibriumKind.SOURCE, EquilibriumKind.NEUTRAL)):
        for cycle in stable_around(flow, source.state):
            for ring in islice(rings(flow, cycle, ranges), TRIES * is_start(start := complex(*cycle.state))):
                what = f"the cycle through {written(cycle.state, 4)}"
                yield from (proposal(start, fence, what) for fence in (ring.outer, ring.inner))


@dataclass
class _Way:
    """The orbits that leave one end, in one direction of time."""

    flow: NumericalFlow
    ranges: Ranges
    ends: tuple[Vector, ...]
    states: Sequence[State]
    backward: bool

    def __post_init__(self) -> None:
        self.plane = Plane(self.flow.system, self.ranges)
        self.start, self.goal = map(self.flow.equilibrium, self.states)
        room = self.flow.room(self.start.state)
        self.saddle = Saddle(self.plane, self.plane.place(self.ends[0]), self.start, room)
        self.time = ", followed backward," * self.backward

    def _fate(self, side: int) -> Fate:
        return fate(self.flow, self.saddle.start(side), STEPS)

    def connections(self) -> Iterator[Proposal]:
        if self.start.kind is not EquilibriumKind.SADDLE or not _may_attract(self.goal):
            return
        for side in (side for side in (1, -1) if self._fate(side).limit == self.goal):
            if (near := self._basin(side)) is None:
                continue
            for cone, fence in islice(channels_to_sink(self.flow, self.saddle, side, self.goal, near), TRIES):
                story = f"a channel of {_arcs(fence)} leads a separatrix of {self.start}{self.time}"
                theorem = SeparatrixToSink(self.ranges, self.backward, cone, side, fence, near.basin)
                yield theorem, f"{story} to where a Lyapunov function takes every orbit to {self.goal}"

    def _basin(self, side: int) -> Ellipse | Corner | None:
        if self.goal.kind is not EquilibriumKind.SINK:
            return entered_corner(self.flow, self.saddle.start(side))
        ellipses, given = islice(entered_ellipses(self.flow, self.goal), 1, 14), Hypotheses(self.flow.system)
        return next((e for e in ellipses if passes(e.basin.check, given, self.plane, self.ends[1])), None)

    def denials(self) -> Iterator[Proposal]:
        if self.start.kind is not EquilibriumKind.SADDLE:
            return
        walls = {side: self._beyond_axis(side) for side in (1, -1)}
        fates = {side: self._fate(side) for side in (1, -1) if walls[side] is None}
        for cycle in (found.cycle for found in fates.values() if found.cycle and self.start != self.goal):
            for ring in islice(rings(self.flow, cycle, self.ranges), TRIES):
                for fence in (ring.inner, ring.outer):
                    story = f"the flow crosses a closed fence of {_arcs(fence)} one way"
                    parted = EndsParted(self.ranges, self.backward, FencedOff(fence))
                    yield parted, f"{story}, which parts {self.start} from {self.goal}"
        if not all(map(self._is_astray, fates.values())):
            return
        options = [self._obstacles(side, walls[side]) for side in (1, -1)]
        for (first, to_first), (second, to_second) in islice(zip(*options, strict=False), TRIES):
            ends = (f"one {fates.get(side, 'keeps beyond an invariant axis')}" for side in walls)
            story = f"fences keep both separatrices of {self.start}{self.time} from {self.goal}"
            theorem = SeparatricesAstray(self.ranges, self.backward, (first, second), (to_first, to_second))
            yield theorem, f"{story} (in floats, {', and '.join(ends)})"

    def _is_astray(self, found: Fate) -> bool:
        sink = found.limit
        return bool(found.cycle or (sink and _may_attract(sink) and sink != self.goal))

    def _beyond_axis(self, side: int) -> Obstacle | None:
        """The far side of an invariant axis. If the goal is on the axis, its half with the saddle."""
        start, goal, x = (
            self.saddle.start(side),
            self.goal.state,
            tuple(map(variable, self.flow.system.state)),
        )
        for k, j in ((0, 1), (1, 0)):
            if not self.flow.axes[k] or not start[k]:
                continue
            half = nonnegative(x[k] if start[k] > 0 else -x[k])
            if start[k] * goal[k] < 0:
                return BarredOff((Nagumo(half),))
            if start[k] < 0 == goal[k] and start[j] != goal[j] and not self.start.state[k]:
                beyond = x[j] - rational((start[j] + goal[j]) / 2, 8)[0]
                return BarredOff(
                    (Nagumo(both(half, nonnegative(beyond if start[j] > goal[j] else -beyond))),)
                )
        return None

    def _obstacles(self, side: int, wall: Obstacle | None) -> Iterator[tuple[LocalAxes, Obstacle]]:
        if wall is not None:
            with suppress(Lost):
                yield from [(self.saddle.cone(1), wall)] * TRIES
        elif (sink := self._fate(side).limit) is not None:
            if sink.kind is not EquilibriumKind.SINK:
                if corner := entered_corner(self.flow, self.saddle.start(side)):
                    for cone, fence in channels_to_sink(self.flow, self.saddle, side, sink, corner):
                        yield cone, Channel(fence, Captured((NOUGHT, NOUGHT), corner.basin))
            elif trap := _trap(self.flow, self.plane, sink):
                for cone, fence in channels_to_sink(self.flow, self.saddle, side, sink, trap):
                    yield cone, Channel(fence, FencedOff(trap.fence))
        elif cycle := self._fate(side).cycle:
            for ring in islice(rings(self.flow, cycle, self.ranges), 1, 2):
                is_within = ring.outer.level(self.plane.place(self.ends[1])) > 0
                beyond = FencedOff(ring.inner if is_within else ring.outer)
                for cone, fence in channels(ring.tracer, self.saddle, side, ring.section.arrival):
                    yield cone, Channel(fence, beyond)
