"""Two walls that hold a separatrix between them, from its saddle to where it ends."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from corrigenda.kernel.theorems.fences import Fence
from corrigenda.kernel.theorems.saddle_cones import LocalAxes
from corrigenda.numerics.orbits.equilibria import Equilibrium, EquilibriumKind
from corrigenda.numerics.orbits.flow import NumericalFlow
from corrigenda.search.dynamics.fences.neighbourhoods import (
    Corner,
    Ellipse,
    Saddle,
    lyapunov_form,
    plain_frame,
)
from corrigenda.search.dynamics.fences.tracing import (
    ANGLES,
    Arrival,
    Lost,
    Tracer,
    reversed_wall,
    rounding_axes,
    segment,
)

GATE = 0.1
"""The width of a gate, over the angle and the saddle's room."""


def channel(tracer: Tracer, saddle: Saddle, cone: LocalAxes, side: int, angle: float, end: Arrival) -> Fence:
    """The exit, the left wall backward, the entrance, and the right wall."""
    gate, ahead = cone.gate(saddle.plane, saddle.place, side), side * saddle.outward
    middle, size = complex(gate.mid()), abs(complex(float(gate.real.rad()), float(gate.imag.rad())))
    corners = [middle + size * ahead * z for z in (-2 + 3j, -2 - 3j)]
    if not all(tracer.frame.touches((z.real, z.imag)) for z in corners):
        raise Lost
    first, second = map(tracer.of_state, corners)
    if ((first - second) / tracer.direction(first)).imag < 0:
        first, second = second, first
    left, right = (tracer.wall(z, a, abs(first - second), end) for z, a in ((first, angle), (second, -angle)))
    exit_ = segment(right[-1][3], left[-1][3])
    return tracer.fence([exit_, *reversed_wall(left), segment(first, second), *right], angle)


def channels(
    tracer: Tracer, saddle: Saddle, side: int, end: Arrival, widest: float = 1
) -> Iterator[tuple[LocalAxes, Fence]]:
    """Ever narrower."""
    for angle in (angle for angle in ANGLES if angle < widest):
        with suppress(Lost):
            cone = saddle.cone(GATE * angle)
            yield cone, channel(tracer, saddle, cone, side, angle, end)


def channels_to_sink(
    flow: NumericalFlow, saddle: Saddle, side: int, sink: Equilibrium, goal: Ellipse | Corner
) -> Iterator[tuple[LocalAxes, Fence]]:
    frame = flow.frame(saddle.start(side))
    # Logarithms serve only a separatrix that leaves an axis at an angle, or keeps off it.
    leaves = (abs(x) > 1e-9 * saddle.room for x, s in zip(saddle.start(side), frame.sides, strict=True) if s)
    frame = frame if 0 not in frame.sides and all(leaves) else plain_frame(flow)
    form = np.diag(np.square(frame.units))
    if sink.kind is EquilibriumKind.SINK and sink.spirals and 0 not in flow.frame(sink.state).sides:
        stretch = [1 / x if s else 1.0 for x, s in zip(sink.state, frame.sides, strict=True)]
        form = lyapunov_form(sink) * np.outer(stretch, stretch)
    tracer = Tracer(frame, rounding_axes(form), saddle.plane.ranges)
    pitch = min((abs(value.real / value) for value in sink.eigenvalues if value.imag), default=1.0)

    def arrival(_: complex, end: complex) -> float | None:
        return 1 if goal.holds_deeply(tracer.state(end)) else None

    return channels(tracer, saddle, side, arrival, pitch / 2)
