"""Cubic arcs along the field turned by a small angle, which the flow therefore crosses one way.

Points of the plane are complex numbers. Left and right are seen along the flow.
"""

import cmath
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from flint import fmpq

from corrigenda.kernel.theorems.fences import Chart, Fence, Ranges
from corrigenda.kernel.work import spend
from corrigenda.numerics.newton import Array
from corrigenda.numerics.orbits.frames import Frame

MAX_ARCS = 600
"""Of one wall."""
ARCS_OF_A_TRACER = 6000
DEFECT = 0.4
"""The share of the angle by which an arc may stray from the turned field."""
SPREAD = 1.5
"""Balls overstate how far the field turns across a range of parameters."""
ANGLES = tuple(0.1 / 3**k for k in range(12))

Cubic = tuple[complex, complex, complex, complex]
Arrival = Callable[[complex, complex], float | None]
"""The share of a step from one point to another at which a wall ends, if it does."""


class Lost(Exception):
    """A wall does not arrive."""


def segment(start: complex, end: complex) -> Cubic:
    return start, (2 * start + end) / 3, (start + 2 * end) / 3, end


def reversed_wall(wall: Sequence[Cubic]) -> list[Cubic]:
    return [(d, c, b, a) for a, b, c, d in reversed(wall)]


def rounding_axes(form: Array) -> tuple[complex, complex]:
    """Axes, positively oriented, in which the ellipse with this covariance is the unit circle."""
    (a, _), (b, c) = np.linalg.cholesky(form).tolist()
    return complex(a, b), complex(0, c)


class Tracer:
    """It measures angles in the coordinates along two axes of the frame, so that a thin oval is round."""

    def __init__(self, frame: Frame, axes: tuple[complex, complex], ranges: Ranges = ()) -> None:
        self.frame, (self.e, self.f) = frame, axes
        self.chart: Chart = (frame.sides[0] or 0, frame.sides[1] or 0)
        self.arcs_left = ARCS_OF_A_TRACER
        self._area = (self.e.conjugate() * self.f).imag
        ends = (
            frame.point.like(frame.point.values | {name: high})
            for name, low, high in ranges
            if name in frame.system.field.free and high - low > abs(high) / 10**12
        )
        self._extremes = [Frame(frame.system, end, frame.sides, frame.tolerance, frame.scale) for end in ends]

    def place(self, point: complex) -> complex:
        """In the frame's coordinates."""
        return point.real * self.e + point.imag * self.f

    def point(self, x: float, y: float) -> complex:
        return complex(x * self.f.imag - y * self.f.real, y * self.e.real - x * self.e.imag) / self._area

    def state(self, point: complex) -> complex:
        place = self.place(point)
        return complex(*self.frame.outward((place.real, place.imag)))

    def of_state(self, state: complex) -> complex:
        return self.point(*self.frame.inward((state.real, state.imag)))

    def direction(self, point: complex, frame: Frame | None = None) -> complex:
        place = self.place(point)
        slope = (frame or self.frame).slope((place.real, place.imag))
        if not slope or not (velocity := self.point(*slope)):
            raise Lost
        return velocity / abs(velocity)

    def turned(self, point: complex, angle: float) -> complex:
        """To the left by the angle, and by more where the field itself turns with the parameters."""
        direction = self.direction(point)
        for frame in self._extremes:
            spread = SPREAD * cmath.phase(self.direction(point, frame) / direction)
            angle = math.copysign(math.hypot(angle, spread), angle)
        return direction * cmath.rect(1, angle)

    def wall(self, start: complex, angle: float, step: float, arrival: Arrival) -> list[Cubic]:
        """Along the turned field. `step` is the first length to try."""
        wall, heading, least = list[Cubic](), self.turned(start, angle), step * 1e-4
        while len(wall) < MAX_ARCS and self.arcs_left > 0 and least < step < 1e9:
            self.arcs_left -= 1
            spend(0.03)
            try:
                arc, onward, defect = self._arc(start, heading, step, angle)
            except Lost:
                defect = math.inf
            excess = defect / (DEFECT * abs(angle))
            if excess < 1:
                if (share := arrival(start, arc[3])) is not None:
                    return [*wall, arc if share == 1 else self._cut(start, share * step, angle, arrival)]
                wall.append(arc)
                start, heading = arc[3], onward
            step *= max(0.3, 0.85 / max(excess, 0.05) ** (1 / 3))
        raise Lost

    def _cut(self, start: complex, step: float, angle: float, arrival: Arrival) -> Cubic:
        """The last arc, whose length the secant method refines."""
        for _ in range(7):
            arc = self._arc(start, self.turned(start, angle), step, angle)[0]
            step *= 2 * (arrival(start, 2 * arc[3] - start) or 0.5)
        return arc

    def _arc(self, a: complex, heading: complex, step: float, angle: float) -> tuple[Cubic, complex, float]:
        """One classical Runge–Kutta step as a Hermite arc; its last heading; its worst angle to the field."""
        second = self.turned(a + step / 2 * heading, angle)
        third = self.turned(a + step / 2 * second, angle)
        d = a + step / 6 * (heading + 2 * (second + third) + self.turned(a + step * third, angle))
        onward = self.turned(d, angle)
        b, c, defect = a + step / 3 * heading, d - step / 3 * onward, 0.0
        for t in (0.2, 0.5, 0.8):
            s = 1 - t
            point = s * s * (s * a + 3 * t * b) + t * t * (3 * s * c + t * d)
            tangent = s * s * (b - a) + 2 * s * t * (c - b) + t * t * (d - c)
            defect = max(defect, abs(cmath.phase(tangent / self.turned(point, angle))))
        return (a, b, c, d), onward, defect

    def fence(self, arcs: Sequence[Cubic], angle: float) -> Fence:
        """The closed chain, rounded far too finely to use up the angle."""
        shortest = min(abs(arc[3] - arc[0]) for arc in arcs) * abs(self._area) / (abs(self.e) + abs(self.f))
        if not shortest * angle > 1e-200:
            raise Lost
        bits = math.ceil(-math.log2(shortest * angle / 300))
        places = (self.place(point) * 2.0**bits for arc in arcs for point in arc[:3])
        return Fence(self.chart, fmpq(2) ** -bits, tuple((round(z.real), round(z.imag)) for z in places))


@dataclass(frozen=True)
class Section:
    """The line through a point at right angles to a direction, as far as `reach` on each side."""

    centre: complex
    direction: complex
    reach: float

    def at(self, offset: float) -> complex:
        return self.centre + 1j * offset * self.direction

    def offset(self, point: complex) -> float:
        """To the left."""
        return ((point - self.centre) / self.direction).imag

    def arrival(self, start: complex, end: complex) -> float | None:
        before, after = (((z - self.centre) / self.direction).real for z in (start, end))
        if not before < -1e-9 * abs(end - start) or after < 0:
            return None
        share = before / (before - after)
        return share if abs(self.offset(start + share * (end - start))) < self.reach else None
