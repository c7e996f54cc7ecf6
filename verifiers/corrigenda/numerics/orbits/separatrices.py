"""The orbits that leave a planar equilibrium along definite directions, and the gaps between such orbits."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from corrigenda.kernel.oracles import Undecided
from corrigenda.numerics.newton import Array
from corrigenda.numerics.orbits.compiled import State
from corrigenda.numerics.orbits.confirmation import Confirmation
from corrigenda.numerics.orbits.equilibria import NEUTRAL, Equilibrium, EquilibriumKind, is_nilpotent
from corrigenda.numerics.orbits.flow import NumericalFlow
from corrigenda.numerics.orbits.integration import Orbit, Turning
from corrigenda.numerics.orbits.planes import Plane, PlaneCrossing
from corrigenda.numerics.orbits.traps import Catcher

SHOT_STEPS = 1500
SHOT_TURNS = 2.5
SHOT_REACH = 1e3
SECTIONS = (0.3, 0.7, 1.5, 3.0, 6.0)
"""Where gaps are measured: arc lengths from the end point, in units of its distance to other equilibria."""
_GENERIC = np.array([1.0, 0.6180339887])


@dataclass(frozen=True)
class OutgoingOrbit:
    """An orbit that tends to `origin` in backward time. `index` is kept as parameters move a little."""

    origin: Equilibrium
    index: int
    start: tuple[float, ...]
    separates: bool = True
    """Whether it bounds a hyperbolic sector."""


@dataclass(frozen=True)
class Departures:
    branches: tuple[OutgoingOrbit, ...]
    all_orbits: bool
    """Whether no other orbit leaves the point."""
    all_separatrices: bool


def departures(flow: NumericalFlow, origin: Equilibrium) -> Departures:
    """Use the reversed flow for the orbits that arrive."""
    return flow.remembered((Departures, origin), lambda: _departures(flow, origin))


def saddle_branches(flow: NumericalFlow) -> Iterator[OutgoingOrbit]:
    """Those that leave the saddles off the invariant axes."""
    for saddle in flow.equilibria:
        if saddle.kind is EquilibriumKind.SADDLE and 0 not in flow.frame(saddle.state).sides:
            yield from departures(flow, saddle).branches


def _departures(flow: NumericalFlow, origin: Equilibrium) -> Departures:
    if origin.kind not in (EquilibriumKind.SADDLE, EquilibriumKind.DEGENERATE):
        return Departures((), origin.kind is EquilibriumKind.SINK, True)
    small, large = sorted(map(abs, origin.eigenvalues)) or (0, 0)
    if origin.jacobian is None or large <= 1e-7 * np.abs(origin.jacobian).max():
        return Departures(_characteristic(flow, origin), False, False)
    values, vectors = np.linalg.eig(origin.jacobian)
    values, vectors = values.real, vectors.real * np.sign(_GENERIC @ vectors.real)
    for i, x in enumerate(origin.state):
        if flow.axes[i] and not x:
            vectors[i, np.abs(vectors[i]) < 1e-14] = 0
    room = min(
        [
            flow.room(origin.state),
            *(abs(x) for x, axis in zip(origin.state, flow.axes, strict=True) if x and axis),
        ]
    )
    centre, step = np.array(origin.state), room * (1e-6 if flow.careful else 1e-5)
    unstable = [centre + side * step * vectors[:, values.argmax()] for side in (1, -1)]
    if small > NEUTRAL * large:
        return Departures(_branches(flow, origin, [(x, True) for x in unstable]), True, True)
    fast = int(np.abs(values).argmax())
    slow = [_on_centre_manifold(flow, centre, vectors, values, fast, side * 3e-3 * room) for side in (1, -1)]
    starts = [(x, bool(values[fast] < 0)) for x in slow]
    if values[fast] > 0:
        starts += [(x, any(y is None for y in slow)) for x in unstable]
    return Departures(_branches(flow, origin, starts), bool(values[fast] < 0), True)


def _branches(
    flow: NumericalFlow, origin: Equilibrium, starts: list[tuple[Array | None, bool]]
) -> tuple[OutgoingOrbit, ...]:
    found = (
        OutgoingOrbit(origin, k, tuple(x.tolist()), separates)
        for k, (x, separates) in enumerate(starts)
        if x is not None
    )
    return tuple(branch for branch in found if flow.field(branch.start) is not None)


def _on_centre_manifold(
    flow: NumericalFlow, centre: Array, vectors: Array, values: Array, fast: int, offset: float
) -> Array | None:
    """The point of the centre manifold at this offset, if the flow there leads away."""
    state, dual = centre + offset * vectors[:, 1 - fast], np.linalg.inv(vectors)
    for _ in range(8):
        if (slope := flow.field(state.tolist())) is None:
            return None
        rates = dual @ slope
        if abs(rates[fast]) > 1e-9 * abs(rates[1 - fast]):
            state = state - rates[fast] / values[fast] * vectors[:, fast]
    if abs(rates[1 - fast]) < 1e-14 * abs(values[fast]) * np.abs(state).max():
        raise Undecided("the flow on a centre manifold is too slow for floats")
    return state if rates[1 - fast] * offset > 0 else None


def _characteristic(flow: NumericalFlow, origin: Equilibrium) -> tuple[OutgoingOrbit, ...]:
    """Directions in which the field points straight outward on two small circles: equilibria of a blow-up."""
    radius = flow.room(origin.state) * (1e-4 if any(origin.state) else 1e-8)

    def at(angle: float, r: float) -> tuple[tuple[float, ...], float, float]:
        c, s = (0.0 if abs(x) < 1e-15 else x for x in (math.cos(angle), math.sin(angle)))
        state = (origin.state[0] + r * c, origin.state[1] + r * s)
        dx, dy = flow.field(state) or (math.nan, math.nan)
        return state, c * dx + s * dy, c * dy - s * dx

    angles = [math.tau * k / 360 for k in range(361)]
    found = []
    for (low, before), (high, after) in pairwise((angle, at(angle, radius)[2]) for angle in angles):
        if before * after < 0:
            for _ in range(45):
                middle = (low + high) / 2
                low, high = (middle, high) if at(middle, radius)[2] * before > 0 else (low, middle)
            if not at(low - 0.01, radius / 50)[2] * at(low + 0.01, radius / 50)[2] < 0:
                continue
        elif before != 0 or at(low, radius / 50)[2] != 0:
            continue
        if all(at(low, r)[1] > 0 for r in (radius, radius / 50)):
            separates = not (at(low - 1e-6, radius)[2] <= 0 and at(low + 1e-6, radius)[2] >= 0)
            found.append((at(low, radius)[0], separates))
    return tuple(OutgoingOrbit(origin, k, *branch) for k, branch in enumerate(found))


def shot(flow: NumericalFlow, branch: OutgoingOrbit) -> Orbit:
    """The branch until it is trapped, is far away, or has gone round a few times."""

    def compute() -> Orbit:
        orbit, turning = flow.orbit(branch.start), Turning()
        catcher = Catcher(flow, orbit.frame)
        reach = SHOT_REACH * flow.scale

        def watch(orbit: Orbit) -> bool:
            state = orbit.state
            return turning.turns(orbit) >= SHOT_TURNS or catcher.catches(state) or math.hypot(*state) > reach

        orbit.run(SHOT_STEPS, watch)
        return orbit

    return flow.remembered((shot, branch), compute)


@dataclass(frozen=True)
class Gap:
    """The signed distance from an arriving branch to a leaving one, along a transversal segment."""

    plane: Plane
    leaving: tuple[Orbit, PlaneCrossing]
    arriving: tuple[Orbit, PlaneCrossing]

    def _across(self, first: State, second: State) -> float:
        (a, b), unit = self.plane.normal, min(self.leaving[0].frame.units)
        return (a * (first[1] - second[1]) - b * (first[0] - second[0])) / unit

    @property
    def width(self) -> float:
        return self._across(self.leaving[1].place, self.arriving[1].place)

    def confirmed(self, confirmation: Confirmation) -> float:
        """The width by the Taylor integrator."""
        ends = (
            confirmation.crossing(orbit, self.plane, crossing)
            for orbit, crossing in (self.leaving, self.arriving)
        )
        return self._across(*([float(z) for z in end] for end in ends))


def gap(flow: NumericalFlow, leaving: OutgoingOrbit, arriving: OutgoingOrbit) -> Gap | None:
    """None if the leaving branch crosses none of the sections, which it would if the two were one orbit."""
    frame = flow.frame(leaving.start)
    if frame is not flow.frame(arriving.start) or len(frame.free) < 2:
        return None
    forward, backward = shot(flow, leaving), shot(flow.reverse, arriving)
    states, room = [frame.outward(place) for place in backward.places], flow.room(arriving.origin.state)
    marks, travelled = [room * share for share in SECTIONS], 0.0
    for step, (a, b) in enumerate(pairwise(states), 1):
        length = math.dist(a, b)
        while marks and marks[0] < travelled + length:
            place = backward.between(step, (marks.pop(0) - travelled) / length)
            if found := _gap_at(forward, backward, step, place):
                return found
        travelled += length
    return None


def _gap_at(forward: Orbit, backward: Orbit, step: int, place: list[float]) -> Gap | None:
    slope = forward.frame.slope(place)
    if slope is None or not any(slope):
        return None
    normal = tuple(x / math.hypot(*slope) for x in slope)
    plane = Plane(normal, Plane(normal, 0.0).height(place))
    steps = range(max(step - 1, 1), min(step + 2, len(backward.places)))
    own = next((c for k in steps for c in plane.crossings(backward, k) if c.direction < 0), None)
    met = [c for k in range(1, len(forward.places)) for c in plane.crossings(forward, k) if c.direction > 0]
    if own is None or not met:
        return None
    # A loop is run through again, and a second integrator can repeat only its first passage.
    least = min(math.dist(c.place, place) for c in met) + 1e-9 * min(forward.frame.units)
    nearest = next(c for c in met if math.dist(c.place, place) <= least)
    for k in range(1, 24):
        slope = forward.frame.slope([a + (b - a) * k / 24 for a, b in zip(place, nearest.place, strict=True)])
        if slope is None or plane.climb(slope) <= 0:
            return None
    return Gap(plane, (forward, nearest), (backward, own))


def inside_cusp(flow: NumericalFlow, equilibrium: Equilibrium) -> list[float] | None:
    """A state just inside a cusp, whose orbit hugs both separatrices. None if the point is no cusp.

    In the normal form x' = y, y' = a·x² it is (x, 0) with a·x > 0.
    """
    jacobian = equilibrium.jacobian
    if jacobian is None or not is_nilpotent(jacobian, equilibrium.eigenvalues):
        return None
    across, along = np.linalg.svd(jacobian)[2]
    across = across * np.sign(along @ jacobian @ across)
    step = 1e-3 * flow.room(equilibrium.state) * along
    states: list[list[float]] = [(equilibrium.state + side * step).tolist() for side in (1, -1)]
    pushes = [across @ (flow.field(state) or [0.0, 0.0]) for state in states]
    return states[int(pushes[0] < 0)] if pushes[0] * pushes[1] > 0 else None
