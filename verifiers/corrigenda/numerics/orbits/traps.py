"""Trapping regions of equilibria. An orbit is said to converge only once it is inside one.

The inequalities that make a region a trap are checked at sample points on shrinking shells, not proved.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from operator import mul
from random import Random

import numpy as np
from flint import ctx

from corrigenda.kernel.exact.algebraic import rational
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import constant, function
from corrigenda.numerics.newton import Array
from corrigenda.numerics.orbits.compiled import State
from corrigenda.numerics.orbits.equilibria import NEUTRAL, Equilibrium, EquilibriumKind, kind_of
from corrigenda.numerics.orbits.flow import NumericalFlow
from corrigenda.numerics.orbits.frames import Frame

BRISK = 0.3
"""In a sink's trap the flow descends at least at this share of the rate of its linear part."""
CONE_WIDTHS = (0.3, 0.1, 0.03, 0.01, 1e-3)
MAX_FUNNEL_DIMENSION = 4
FUNNEL_DEPTHS = (1, 1e-3, 0.7, 0.4, 0.2, 0.1, 0.03, 1e-2, 1e-4, 1e-6, 1e-9, 1e-14, 1e-25, 1e-50)


def _dot(left: Sequence[float], right: Sequence[float]) -> float:
    return sum(map(mul, left, right), 0.0)


@dataclass(frozen=True)
class Ellipsoid:
    """A sublevel set of the quadratic Lyapunov function of a sink's linear part."""

    target: Equilibrium
    form: list[list[float]]
    level: float
    reach: float
    """No point of it is farther than this from the sink, in any coordinate."""

    def holds(self, state: State) -> bool:
        if abs(state[0] - self.target.state[0]) > self.reach:
            return False
        offset = [x - p for x, p in zip(state, self.target.state, strict=True)]
        return _dot(offset, [_dot(row, offset) for row in self.form]) < self.level


def ellipsoid(flow: NumericalFlow, frame: Frame, target: Equilibrium) -> Ellipsoid | None:
    """A trap, if the equilibrium is a sink of the flow on the frame's orthant or face."""
    if (
        target.jacobian is None
        or not frame.free
        or (target.kind is EquilibriumKind.DEGENERATE and 0 not in frame.sides)
    ):
        return None
    free, size = list(frame.free), len(target.state)
    linear = target.jacobian[np.ix_(free, free)]
    if kind_of(list(np.linalg.eigvals(linear))) is not EquilibriumKind.SINK:
        return None
    block = _lyapunov_form(linear / np.abs(linear).max())
    sizes, axes = np.linalg.eigh(block)
    if not sizes.min() > 0:
        return None
    form, rays = np.zeros((size, size)), np.zeros((24 * len(free), size))
    form[np.ix_(free, free)] = block / sizes.min()
    spread = np.array(_directions(len(free), len(rays)))
    rays[:, free] = (spread * np.sqrt(sizes.min() / sizes)) @ axes.T
    gradients = rays @ form
    linear_rates = np.einsum("ij,ij->i", gradients, rays @ target.jacobian.T)
    if not (linear_rates < 0).all():
        return None
    # Each is scaled so that the linear part alone descends at the rate `radius`.
    gradients /= linear_rates[:, None]
    pairs = list(zip(rays.tolist(), gradients.tolist(), strict=True))

    def descends(radius: float, stride: int) -> bool:
        for ray, gradient in pairs[::stride]:
            state = [p + radius * d for p, d in zip(target.state, ray, strict=True)]
            if _is_cut_off(frame, state, target):
                return False
            if frame.touches(state) and not (
                (slope := flow.field(state)) and _dot(gradient, slope) > BRISK * radius
            ):
                return False
        return True

    # Cycles can hide between two shells, or inside the last. So the descent must be brisk on each, far down.
    room, place = flow.room(target.state), max(map(abs, target.state))
    radius, passed, depth = (
        room / 2,
        0,
        1e-7 * (max(room, place) if place else min(room, 1e5 * flow.extent[0])),
    )
    while passed < 4 or radius > depth:
        if radius < 1e-11 * place + 1e-4 * depth:
            return None
        passed, radius = passed + 1 if descends(radius, 1 if passed < 4 else 7) else 0, radius / 2
    # Half the largest of the radii that passed, for a margin.
    reach = radius * 2 ** (passed - 1)
    return Ellipsoid(target, form.tolist(), reach**2, reach)


def _is_cut_off(frame: Frame, state: State, target: Equilibrium) -> bool:
    """Whether an edge of the domain lies between a state and the equilibrium."""
    if not frame.edges:
        return False
    near = [p + 1e-6 * (x - p) for x, p in zip(state, target.state, strict=True)]
    is_inside = all(
        side is None or (x > 0) - (x < 0) == side for x, side in zip(state, frame.sides, strict=True)
    )
    return is_inside and frame.edges.part(frame.inward(state), frame.inward(near))


def may_branch(flow: NumericalFlow, place: Equilibrium) -> bool:
    """Whether the field points away from a state so steeply that several orbits may start there (Peano)."""
    if place.jacobian is not None or (own := flow.field(place.state)) is None:
        return False
    size, room = len(own), flow.room(place.state)
    along = ([float(sign * (i == j)) for j in range(size)] for i in range(size) for sign in (1, -1))

    def growth(ray: State, radius: float) -> float:
        slope = flow.field([p + radius * d for p, d in zip(place.state, ray, strict=True)]) or own
        return (_dot(ray, slope) - _dot(ray, own)) / radius

    rays = (*along, *_directions(size, 12 * size))
    return any(growth(ray, 1e-10 * room) > 1.5 * growth(ray, 1e-5 * room) > 0 for ray in rays)


def _lyapunov_form(linear: Array) -> Array:
    """P with AᵀP + PA = -I. If the equation is nearly singular, P may be poor; the caller tests it."""
    unit = np.eye(len(linear))
    try:
        form = np.linalg.solve(np.kron(linear.T, unit) + np.kron(unit, linear.T), -unit.ravel())
    except np.linalg.LinAlgError:
        return unit
    return (form.reshape(unit.shape) + form.reshape(unit.shape).T) / 2


def _directions(dimension: int, how_many: int) -> list[list[float]]:
    if dimension == 2:
        return [
            [math.cos(math.tau * k / how_many), math.sin(math.tau * k / how_many)] for k in range(how_many)
        ]
    random = Random(0)
    vectors = [[random.gauss(0, 1) for _ in range(dimension)] for _ in range(how_many)]
    return [[x / math.hypot(*vector) for x in vector] for vector in vectors]


@dataclass(frozen=True)
class Funnel:
    """A pyramid with its apex at a degenerate point. The flow enters by its sides and descends to the apex.

    With d the offset from the apex, the height is `gauge`·d, and d[j]/height lies within `bounds[j]`.
    """

    target: Equilibrium
    gauge: tuple[float, ...]
    pivot: int
    bounds: dict[int, tuple[float, float]]
    height: float

    def holds(self, state: State) -> bool:
        offset = [x - p for x, p in zip(state, self.target.state, strict=True)]
        height = _dot(self.gauge, offset)
        return 0 < height <= self.height and all(
            low * height <= offset[j] <= high * height for j, (low, high) in self.bounds.items()
        )

    def is_trap(self, flow: NumericalFlow) -> bool:
        at_origin = not any(self.target.state)
        least = 1e-60 * self.height if at_origin else 1e-6 * max(map(abs, self.target.state))
        heights = [height for share in FUNNEL_DEPTHS if (height := share * self.height) >= least]
        # Most candidates fail at one of their first rays.
        for (ray, ratios), height in ((ray, height) for ray in self._rays() for height in heights):
            slope = flow.field([p + height * d for p, d in zip(self.target.state, ray, strict=True)])
            # On an axis outside the domain there is no orbit to leave by.
            if not (self._enters(ratios, slope) if slope else 0 in ratios.values() and flow.axes[self.pivot]):
                return False
        deep = (self._enters(ratios, _deep_slope(flow, ray)) for ray, ratios in self._rays())
        return len(heights) >= 4 and (flow.is_rational or not at_origin or all(deep))

    def _rays(self) -> Iterator[tuple[list[float], dict[int, float]]]:
        shares = (0, 1, 0.5, 1e-6, 1e-3, 0.03, 0.2, 0.8) if len(self.bounds) < 2 else (0, 1, 0.5, 0.03)
        ranges = [[low * (1 - s) + high * s for s in shares] for low, high in self.bounds.values()]
        for values in product(*ranges):
            ratios = dict(zip(self.bounds, values, strict=True))
            ray = [ratios.get(j, 0.0) for j in range(len(self.gauge))]
            ray[self.pivot] = (1 - _dot(self.gauge, ray)) / self.gauge[self.pivot]
            yield ray, ratios

    def _enters(self, ratios: dict[int, float], slope: State | None) -> bool:
        if slope is None:
            return False
        descent = _dot(self.gauge, slope)
        for j, ratio in ratios.items():
            drift, (low, high) = slope[j] - ratio * descent, self.bounds[j]
            if (ratio == low and drift < 0) or (ratio == high and drift > 0):
                return False
        return descent < 0


def _deep_slope(flow: NumericalFlow, ray: State) -> State | None:
    """The field's direction at exp(-10^9) along a ray: a small power of x differs from 1 only that deep."""
    depth = function("exp", constant(-(10**9)))
    point = flow.point.extended({x: rational(d) * depth for x, d in zip(flow.system.state, ray, strict=True)})
    try:
        with ctx.workprec(128):
            slope = [point.ball(entry).mid() for entry in flow.system.field.vector]
            largest = max(map(abs, slope))
            # A component that is too small for a float keeps its sign.
            return (
                [float(x / largest) or 1e-300 * ((x > 0) - (x < 0)) for x in slope] if largest > 0 else None
            )
    except Undecided:
        return None


def funnel(flow: NumericalFlow, frame: Frame, target: Equilibrium, state: State) -> Funnel | None:
    """A trap at a degenerate point that holds the state, if one of a few shapes will do."""
    if len(frame.free) > MAX_FUNNEL_DIMENSION:
        return None
    offset, slope = [x - p for x, p in zip(state, target.state, strict=True)], flow.field(state)
    for gauge, pivot in flow.remembered((Funnel, frame.sides, target), lambda: list(_gauges(frame, target))):
        height = _dot(gauge, offset)
        # Inside a funnel the flow descends.
        if not height or (slope and (_dot(gauge, slope) > 0) == (height > 0) and _dot(gauge, slope)):
            continue
        gauge, height = tuple(math.copysign(1, height) * g for g in gauge), abs(height)
        for width in (8.0, 0.9, 0.2, 0.02):
            bounds = {}
            for j in (j for j in frame.free if j != pivot):
                ratio, side = offset[j] / height, frame.sides[j] if target.state[j] == 0 else None
                slack = width * (abs(ratio) if side else max(abs(ratio), 0.5))
                low, high = ratio - slack, ratio + slack
                bounds[j] = (max(low, 0.0) if side == 1 else low, min(high, 0.0) if side == -1 else high)
            candidate = Funnel(target, gauge, pivot, bounds, 1.05 * height)
            if all(math.isfinite(high - low) for low, high in bounds.values()) and candidate.is_trap(flow):
                return candidate
    return None


def _gauges(frame: Frame, target: Equilibrium) -> Iterator[tuple[tuple[float, ...], int]]:
    """Heights to try: the coordinate along a one-dimensional centre manifold, then each variable."""
    size = len(target.state)
    if target.jacobian is not None and 0 not in frame.sides:
        left, values, _ = np.linalg.svd(target.jacobian)
        if size > 1 and values[-1] <= 1e3 * NEUTRAL * values[-2] and values[-2]:
            yield tuple(left[:, -1].tolist()), int(np.abs(left[:, -1]).argmax())
    for i in frame.free:
        yield tuple(float(j == i) for j in range(size)), i


@dataclass(frozen=True)
class Cone:
    """A round funnel about the centre manifold of a point with one zero eigenvalue, and the others stable.

    With d the offset from the apex, the height is `gauge`·d, and |`across` d| is at most `width` times that.
    """

    target: Equilibrium
    gauge: Array
    across: Array
    width: float
    height: float

    def holds(self, state: State) -> bool:
        offset = np.subtract(state, self.target.state)
        height = float(self.gauge @ offset)
        return 0 < height <= self.height and math.hypot(*self.across @ offset) <= self.width * height

    def is_trap(self, flow: NumericalFlow) -> bool:
        least = max(1e-6 * max(map(abs, self.target.state)), 1e-9 * self.height)
        heights = [height for share in FUNNEL_DEPTHS if (height := share * self.height) >= least]
        offset_of = np.linalg.inv(np.vstack([self.gauge, self.across]))
        for height, outward in product(heights, _directions(len(self.across), 24 * len(self.across))):
            rays = (offset_of @ [1, *(share * self.width * x for x in outward)] for share in (0, 1))
            middle, side = (flow.field((self.target.state + height * ray).tolist()) for ray in rays)
            if middle is None or side is None:
                return False
            descent = self.gauge @ side
            if not (
                descent < BRISK * (self.gauge @ middle) < 0
                and outward @ self.across @ side < self.width * descent
            ):
                return False
        return len(heights) >= 4


def cone(flow: NumericalFlow, frame: Frame, target: Equilibrium, state: State) -> Cone | None:
    """A trap that holds the state. Unlike a pyramid, it needs no dominant diagonal."""
    size = len(state)
    if target.jacobian is None or size < 3 or len(frame.free) < size or not target.jacobian.any():
        return None
    linear = target.jacobian / np.abs(target.jacobian).max()
    left, values, _ = np.linalg.svd(linear)
    # The other eigenvectors span the range, which is where the gauge vanishes.
    gauge, stable = left[:, -1], left[:, :-1]
    block = stable.T @ linear @ stable
    if (
        values[-1] > NEUTRAL * values[-2]
        or kind_of(list(np.linalg.eigvals(block))) is not EquilibriumKind.SINK
    ):
        return None
    sizes, axes = np.linalg.eigh(_lyapunov_form(block))
    if not sizes.min() > 0:
        return None
    across = (axes * np.sqrt(sizes / sizes.min())).T @ np.linalg.solve(block, stable.T @ linear)
    height = float(gauge @ np.subtract(state, target.state))
    cones = (
        Cone(target, math.copysign(1, height) * gauge, across, w, 1.05 * abs(height)) for w in CONE_WIDTHS
    )
    return next((found for found in cones if found.holds(state) and found.is_trap(flow)), None)


class Traps:
    """The traps of the sinks of one frame, and the degenerate points at which funnels are worth trying."""

    def __init__(self, flow: NumericalFlow, frame: Frame) -> None:
        self.flow, self.frame = flow, frame
        near = [e for e in flow.limits if frame.touches(e.state)]
        self.sinks = [trap for e in near if (trap := ellipsoid(flow, frame, e))]
        trapped = [trap.target for trap in self.sinks]
        self.funnels: list[Funnel | Cone] = []
        """Those that have caught an orbit."""
        self.degenerate = [
            (e, flow.room(e.state))
            for e in near
            if e.kind is EquilibriumKind.DEGENERATE and e not in trapped and not may_branch(flow, e)
        ]

    def funnel_around(self, target: Equilibrium, state: State) -> Funnel | Cone | None:
        if _is_cut_off(self.frame, state, target):
            return None
        found = next((known for known in self.funnels if known.holds(state)), None)
        where = self.flow, self.frame, target, state
        if found is None and (found := cone(*where) or funnel(*where)):
            self.funnels.append(found)
        return found

    @staticmethod
    def of(flow: NumericalFlow, frame: Frame) -> "Traps":
        return flow.remembered((Traps, frame.sides, len(flow.limits)), lambda: Traps(flow, frame))


class Catcher:
    """Watches one orbit for the trap that it falls into."""

    def __init__(self, flow: NumericalFlow, frame: Frame) -> None:
        self._traps = Traps.of(flow, frame)
        self._next_try = [room for _, room in self._traps.degenerate]
        self._steps = 0
        self.trap: Ellipsoid | Funnel | Cone | None = None

    def catches(self, state: State) -> bool:
        traps = self._traps
        for sink in traps.sinks:
            if sink.holds(state):
                self.trap = sink
                return True
        self._steps += 1
        for k, (target, room) in enumerate(traps.degenerate):
            gap = math.dist(state, target.state)
            if gap < self._next_try[k] or (gap < room and self._steps % 64 == 0):
                self._next_try[k] = gap / 4
                self.trap = traps.funnel_around(target, state)
                if self.trap is not None:
                    return True
        return False
