"""Stable cycles in floats, and fences on both sides of each."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.theorems.fences import Fence, Ranges
from corrigenda.kernel.work import at_most
from corrigenda.numerics.orbits.compiled import State
from corrigenda.numerics.orbits.flow import NumericalFlow
from corrigenda.numerics.orbits.returns import SectionRay
from corrigenda.numerics.orbits.survey import Cycle
from corrigenda.search.dynamics.fences.tracing import (
    ANGLES,
    Lost,
    Section,
    Tracer,
    reversed_wall,
    rounding_axes,
    segment,
)

WORK_OF_A_SCAN = 600
HALVINGS = 8
FIRST_STEP = 0.1
REACH = 0.7
"""Lengths are in units of the cycle's own size."""


@dataclass(frozen=True)
class Ring:
    inner: Fence
    outer: Fence
    tracer: Tracer
    section: Section
    """Across the cycle, well within the ring."""


def stable_around(flow: NumericalFlow, centre: State) -> list[Cycle]:
    """Those that one coarse pass along a ray shows, innermost first. A survey takes far longer."""
    if 0 in flow.frame(centre).sides:
        return []
    return flow.remembered((stable_around, tuple(centre)), lambda: _scanned(SectionRay.around(flow, centre)))


def _scanned(ray: SectionRay) -> list[Cycle]:
    grid, found = [ray.first], []
    while grid[-1] < ray.length:
        grid.append(grid[-1] * (1.5 if 0.1 < grid[-1] / ray.unit < 8 else 3))
    with at_most(WORK_OF_A_SCAN):
        for low, high in pairwise(grid):
            if cycle := _between(ray, low, high):
                found.append(cycle)
    return found


def _drift(ray: SectionRay, position: float) -> float | None:
    """How far one turn moves a position outward, if it returns."""
    with suppress(Undecided):
        if turn := ray.turn(position):
            return turn.image - position
    return None


def _between(ray: SectionRay, low: float, high: float) -> Cycle | None:
    """Where the drift turns from outward to inward. An end that does not return may hide the change."""
    for _ in range(HALVINGS):
        below, above, middle = _drift(ray, low), _drift(ray, high), (low + high) / 2
        if below is above is None or (below or 1) < 0 or (above or -1) > 0:
            return None
        if below is not None and above is not None and math.isfinite(below):
            return _refined(ray, low, high, below, above)
        drift = _drift(ray, middle)
        low, high = (middle, high) if (below is None if drift is None else drift > 0) else (low, middle)
    return None


def _refined(ray: SectionRay, low: float, high: float, below: float, above: float) -> Cycle | None:
    """By false position, with the weight of a stale end halved."""
    if not below > ray.noise(low) or not above < -ray.noise(high):
        return None
    for _ in range(2 * HALVINGS):
        middle = low + (high - low) * below / (below - above)
        if (drift := _drift(ray, middle)) is None or not math.isfinite(drift):
            return None
        if abs(drift) < 1e-6 * middle:
            return Cycle(ray, middle, 1, (low, high), True)
        low, high, below, above = (
            (middle, high, drift, above / 2) if drift > 0 else (low, middle, below / 2, drift)
        )
    return None


def rings(flow: NumericalFlow, cycle: Cycle, ranges: Ranges) -> Iterator[Ring]:
    """Ever narrower, with ever more arcs."""
    frame, places = flow.frame(cycle.state), np.array(cycle.turn.orbit.places)[:, :2]
    if cycle.ray.frame.sides != frame.sides or len(places) < 4:
        return
    lengths = np.linalg.norm(np.diff(places, axis=0) / np.ptp(places, axis=0), axis=1)
    form = 2 * np.cov((places[1:] + places[:-1]).T / 2, aweights=lengths, ddof=0)
    if not np.linalg.det(form) > 1e-12 * form[0, 0] * form[1, 1]:
        return
    tracer = Tracer(frame, rounding_axes(form), ranges)
    start = tracer.of_state(complex(*cycle.state))
    for angle in ANGLES:
        with suppress(Lost):
            section = Section(start, tracer.direction(start), REACH)
            (left, to_left), (right, to_right) = (_beside(tracer, section, a) for a in (angle, -angle))
            inner, outer = sorted((left, right), key=lambda fence: _area(fence.controls))
            yield Ring(inner, outer, tracer, Section(start, section.direction, 0.8 * min(to_left, to_right)))


def _beside(tracer: Tracer, section: Section, angle: float) -> tuple[Fence, float]:
    """One turn that ends nearer the cycle than it began, closed along the section; and how near it ends.

    It lies on the side to which the field is turned.
    """
    drift = section.offset(tracer.wall(section.centre, angle, FIRST_STEP, section.arrival)[-1][3])
    for offset in (1.5 * drift, 4 * drift, 12 * drift, 40 * drift):
        if not offset / angle > 0 or abs(offset) > REACH:
            break
        wall = tracer.wall(section.at(offset), angle, FIRST_STEP, section.arrival)
        if 0 < (end := section.offset(wall[-1][3])) / offset < 1 - 0.1 * drift / offset:
            wall.append(segment(wall[-1][3], wall[0][0]))
            return tracer.fence(reversed_wall(wall) if angle > 0 else wall, abs(angle)), abs(end)
    raise Lost


def _area(corners: Sequence[tuple[int, int]]) -> int:
    """Twice the signed area: negative for an inner fence, which runs clockwise."""
    return sum(a * d - b * c for (a, b), (c, d) in zip(corners, (*corners[1:], corners[0]), strict=True))
