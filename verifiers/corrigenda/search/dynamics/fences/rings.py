"""Fences on both sides of a stable cycle that the numerics have found."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.theorems.fences import Fence, Ranges
from corrigenda.numerics.orbits.compiled import State
from corrigenda.numerics.orbits.flow import Flow, flow_at
from corrigenda.numerics.orbits.survey import Cycle, cycles_around
from corrigenda.search.dynamics.fences.tracing import (
    ANGLES,
    Lost,
    Section,
    Tracer,
    reversed_wall,
    rounding_axes,
    segment,
)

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


def stable_around(flow: Flow, centre: State) -> list[Cycle]:
    try:
        cycles = cycles_around(flow, centre, whole=False)
    except Undecided:
        cycles = cycles_around(flow_at(flow.system, flow.point, careful=True), centre, whole=False)
    return [cycle for cycle in cycles if cycle.stable]


def rings(flow: Flow, cycle: Cycle, ranges: Ranges) -> Iterator[Ring]:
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
