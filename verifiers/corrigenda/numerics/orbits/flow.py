"""A system at one point of its parameters, with what has been computed about it so far."""

from collections.abc import Callable, Hashable
from functools import cached_property
from typing import Any, TypeVar, cast

from flint import ctx

from corrigenda.kernel.meaning.system import System
from corrigenda.kernel.terms import variable
from corrigenda.numerics.observations import Effort
from corrigenda.numerics.orbits.compiled import State, compiled
from corrigenda.numerics.orbits.equilibria import Equilibrium, classified, coincide, equilibrium_states
from corrigenda.numerics.orbits.frames import Frame, Sides, invariant_axes
from corrigenda.numerics.orbits.integration import Orbit
from corrigenda.numerics.orbits.sizes import extent
from corrigenda.numerics.point import Point

QUICK, CAREFUL = 1e-9, 1e-13
"""Tolerances per step: while sampling, and for an answer that may accuse."""
REMEMBERED_FLOWS, REMEMBERED_STEPS = 200, 800_000
"""The parts of a claim are often sampled at the same parameters. A step takes about 300 bytes."""

T = TypeVar("T")


class NumericalFlow:
    def __init__(self, system: System, point: Point, tolerance: float = CAREFUL) -> None:
        self.system, self.tolerance = system, tolerance
        self.point = point.like(point.values, Effort.EXACT)
        self.careful = tolerance < QUICK
        self.field = compiled(system.field.vector, system.state, self.point, system.field.defined)
        self.is_rational = all(rate.is_rational_function for rate in system.field.vector)
        self.axes = invariant_axes(system, self.point)
        self._frames: dict[Sides, Frame] = {}
        self._memory: dict[Hashable, Any] = {}

    def remembered(self, key: Hashable, compute: Callable[[], T]) -> T:
        if key not in self._memory:
            self._memory[key] = compute()
        return cast(T, self._memory[key])

    @cached_property
    def reverse(self) -> "NumericalFlow":
        other = NumericalFlow(self.system.reversed(), self.point, self.tolerance)
        other.reverse, other._states = self, self._states
        return other

    @cached_property
    def _states(self) -> list[tuple[float, ...]]:
        return equilibrium_states(self.system, self.point, self.axes)

    @cached_property
    def equilibria(self) -> list[Equilibrium]:
        return [classified(self.system, self.point, state) for state in self._states]

    @cached_property
    def limits(self) -> list[Equilibrium]:
        """Where an orbit may end: the equilibria, and a corner at which the field is undefined."""
        origin = [0.0] * len(self.axes)
        singular = all(self.axes) and self.field(origin) is None
        return self.equilibria + ([classified(self.system, self.point, origin)] if singular else [])

    @cached_property
    def scale(self) -> float:
        """The size of the largest equilibrium, or 1."""
        return max((abs(x) for state in self._states for x in state), default=0.0) or 1.0

    @cached_property
    def extent(self) -> tuple[float, float]:
        """The least and the greatest size of the state at which the field changes its character."""
        least, greatest = extent(self.system, self.point) or (self.scale, self.scale)
        return min(least, self.scale), max(greatest, self.scale)

    def equilibrium(self, state: State) -> Equilibrium:
        """The equilibrium that is known to lie here. It joins the list if the search has missed it."""
        known = [e for e in self.limits if coincide(e.state, state)]
        if known:
            return min(known, key=lambda e: distance(e.state, state))
        self.limits.append(classified(self.system, self.point, state))
        return self.limits[-1]

    def room(self, state: State) -> float:
        """The distance to the nearest other equilibrium, or else the scale."""
        others = (distance(e.state, state) for e in self.limits if not coincide(e.state, state))
        return min(others, default=self.scale)

    def frame(self, state: State) -> Frame:
        sides = tuple((x > 0) - (x < 0) if axis else None for x, axis in zip(state, self.axes, strict=True))
        if sides not in self._frames:
            self._frames[sides] = Frame(self.system, self.point, sides, self.tolerance, self.scale)
        return self._frames[sides]

    @property
    def steps(self) -> int:
        """How many its orbits have taken, in both directions of time."""
        both_ways = (self, self.reverse) if "reverse" in vars(self) else (self,)
        return sum(frame.steps for flow in both_ways for frame in flow._frames.values())

    def orbit(self, start: State) -> Orbit:
        """The orbit from a state, not yet run."""
        frame = self.frame(start)
        return Orbit(frame, frame.inward(start))


def distance(first: State, second: State) -> float:
    return max(abs(a - b) for a, b in zip(first, second, strict=True))


def fingerprint(names: frozenset[str], point: Point) -> Hashable:
    """The names with their values, as a key."""
    with ctx.workprec(4 * point.digits + 100):
        return tuple((x, point.ball(variable(x)).mid().str(point.digits + 20)) for x in sorted(names))


_flows: dict[Hashable, NumericalFlow] = {}


def flow_at(system: System, point: Point, careful: bool = False) -> NumericalFlow:
    """The flow at the point's effort. A system and its reverse share their work, as do equal points."""
    tolerance = CAREFUL if careful or point.effort == Effort.CONFIRMED else QUICK
    values = fingerprint(system.field.free.difference(system.state), point)
    key, opposite = ((s, values, tolerance, point.digits) for s in (system, system.reversed()))
    if opposite in _flows:
        return _flows[opposite].reverse
    if key not in _flows:
        while len(_flows) >= REMEMBERED_FLOWS or sum(f.steps for f in _flows.values()) > REMEMBERED_STEPS:
            del _flows[next(iter(_flows))]
        _flows[key] = NumericalFlow(system, point, tolerance)
    return _flows[key]
