"""A cone at a saddle, ellipses around a sink, and a corner at a degenerate attractor."""

import cmath
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np
from flint import acb, fmpq

from corrigenda.kernel.proof import Rejected
from corrigenda.kernel.theorems.fences import PLAIN, Fence, Plane
from corrigenda.kernel.theorems.saddle_cones import LocalAxes
from corrigenda.kernel.theorems.small_basins import CornerBasin, EllipticBasin
from corrigenda.numerics.newton import Array
from corrigenda.numerics.orbits.compiled import State
from corrigenda.numerics.orbits.equilibria import Equilibrium
from corrigenda.numerics.orbits.flow import NumericalFlow
from corrigenda.numerics.orbits.frames import Frame
from corrigenda.search.dynamics.fences.tracing import Lost, Tracer, rounding_axes

ARCS_OF_AN_ELLIPSE = 12
DEEP = 0.55
"""A wall ends within this share of an ellipse's radius."""


def passes(check: Callable[..., object], *arguments: object) -> bool:
    try:
        check(*arguments)
    except Rejected:
        return False
    return True


def rational(vector: complex, bits: int = 40) -> tuple[fmpq, fmpq]:
    shift = bits - math.frexp(abs(vector))[1]
    x, y = (round(math.ldexp(part, shift)) / fmpq(2) ** shift for part in (vector.real, vector.imag))
    return x, y


def plain_frame(flow: NumericalFlow) -> Frame:
    return flow.remembered(PLAIN, lambda: Frame(flow.system, flow.point, (None, None), 1e-9, flow.scale))


@dataclass(frozen=True)
class Saddle:
    plane: Plane
    place: acb
    equilibrium: Equilibrium
    room: float

    @property
    def outward(self) -> complex:
        """A unit vector along the unstable separatrix of side 1."""
        values, vectors = np.linalg.eig(_jacobian(self.equilibrium))
        return complex(*vectors[:, values.real.argmax()].real)

    def start(self, side: int) -> tuple[float, float]:
        state = complex(*self.equilibrium.state) + side * 1e-6 * self.room * self.outward
        return state.real, state.imag

    def cone(self, width: float) -> LocalAxes:
        """With gates no wider than this share of the room. Raises `Lost` if there is none."""
        rate = max(value.real for value in self.equilibrium.eigenvalues)
        # Beside the gate the flow must still run outward, however strongly the saddle squeezes it.
        slope, e = 0.15 / (1 + float(np.abs(_jacobian(self.equilibrium)).max()) / rate), self.outward
        for k in range(14):
            length = self.room * min(0.05, width / slope) / 3**k
            cone = LocalAxes(rational(length * e), rational(1j * slope * length * e))
            if all(passes(cone.gate, self.plane, self.place, side) for side in (1, -1)):
                return cone
        raise Lost


def _jacobian(equilibrium: Equilibrium) -> Array:
    assert equilibrium.jacobian is not None
    return equilibrium.jacobian


def lyapunov_form(sink: Equilibrium) -> Array:
    """The covariance X, of trace 1, of ellipses that the linearised flow enters: J·X + X·Jᵀ < 0."""
    jacobian, one = _jacobian(sink), np.eye(2)
    form = np.linalg.solve(np.kron(jacobian, one) + np.kron(one, jacobian), -one.ravel()).reshape(2, 2)
    return np.array(form / np.trace(form), dtype=float)


@dataclass(frozen=True)
class Ellipse:
    centre: complex
    tracer: Tracer
    """In whose coordinates it has radius 1."""

    def holds_deeply(self, state: complex) -> bool:
        return abs(self.tracer.of_state(state - self.centre)) < DEEP

    @property
    def basin(self) -> EllipticBasin:
        return EllipticBasin(LocalAxes(rational(self.tracer.e), rational(self.tracer.f)))

    @property
    def fence(self) -> Fence:
        middle, step = self.tracer.of_state(self.centre), 2 * math.pi / ARCS_OF_AN_ELLIPSE
        turn, handle = cmath.rect(1, step), 4j / 3 * math.tan(step / 4)
        arc = (1, 1 + handle, turn * (1 - handle), turn)
        shapes = ([middle + turn**k * z for z in arc] for k in range(ARCS_OF_AN_ELLIPSE))
        return self.tracer.fence([(a, b, c, d) for a, b, c, d in shapes], 1e-4)


def entered_ellipses(flow: NumericalFlow, sink: Equilibrium) -> Iterator[Ellipse]:
    """Ever smaller ones that floats see the flow enter."""
    (e, f), centre = rounding_axes(lyapunov_form(sink)), complex(*sink.state)
    rim = [cmath.rect(1, k * math.pi / 12) for k in range(24)]
    for k in range(1, 24):
        radius = flow.room(sink.state) / 2**k
        tracer = Tracer(plain_frame(flow), (radius * e, radius * f))
        try:
            if all((tracer.direction(tracer.of_state(centre) + z) / z).real < 0 for z in rim):
                yield Ellipse(centre, tracer)
        except Lost:
            continue


@dataclass(frozen=True)
class Corner:
    """A rectangle with one corner at the origin."""

    sides: tuple[float, float]

    def holds_deeply(self, state: complex) -> bool:
        return all(0 < x / side < DEEP for x, side in zip((state.real, state.imag), self.sides, strict=True))

    @property
    def basin(self) -> CornerBasin:
        width, height = (rational(side, 4)[0] for side in self.sides)
        return CornerBasin((width, height))


def entered_corner(flow: NumericalFlow, start: State) -> Corner | None:
    """Between two invariant axes, in the quadrant of the start: one in which floats see the orbits shrink."""
    if not all(flow.axes) or not all(start):
        return None
    size = 2.0 ** round(math.log2(flow.room((0.0, 0.0))))
    shares = [(2.0**-j, 2.0**-j * k / 4) for j in (0, 1, 2, 4, 8, 16) for k in range(5)]
    for halvings, shape in product((1, 2, 4, 7), (1, 2, 1 / 2, 8, 1 / 8, 64, 1 / 64)):
        x, y = (
            math.copysign(size / 2**halvings * min(1, r), z)
            for r, z in zip((shape, 1 / shape), start, strict=True)
        )
        rates = ((flow.field((a * x, b * y)), flow.field((b * x, a * y))) for a, b in shares)
        if all(wide and tall and wide[0] / x < 0 and tall[1] / y < 0 for wide, tall in rates):
            return Corner((x, y))
    return None
