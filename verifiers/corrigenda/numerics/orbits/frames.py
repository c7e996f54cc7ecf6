"""Coordinates in which orbits are integrated: logarithmic beside an invariant axis, and in rescaled time."""

import math
from collections.abc import Sequence
from functools import cached_property, lru_cache

from corrigenda.kernel.binding import replace_all, subterms
from corrigenda.kernel.calculus import derivative
from corrigenda.kernel.meaning.system import System
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import NOUGHT, ONE, Op, Term, Vector, combination, function, total, variable
from corrigenda.numerics.orbits.compiled import FloatFunction, State, compiled
from corrigenda.numerics.orbits.edges import Edges
from corrigenda.numerics.point import Point

Sides = tuple[int | None, ...]
"""For each variable with an invariant axis its sign, which no orbit changes. None for the others."""

CLOCK = "clock#"


def quotient(term: Term, name: str) -> Term | None:
    """The term divided by a variable, if that is plainly a factor of it."""
    if term is NOUGHT or term is variable(name):
        return term / variable(name)
    if term.op == Op.SUM and not term.data[0]:
        parts = [part for arg in term.args if (part := quotient(arg, name)) is not None]
        if len(parts) == len(term.args):
            return combination(zip(term.data[1], parts, strict=True))
    if term.op == Op.PRODUCT:
        for arg, exponent in zip(term.args, term.data, strict=True):
            if exponent > 0 and (part := quotient(arg, name)) is not None:
                return term / arg * part
    return None


def invariant_axes(system: System, point: Point) -> tuple[bool, ...]:
    """Which variables x have x' = x·g with g bounded as x tends to 0, so that no orbit reaches x = 0."""

    def is_invariant(index: int) -> bool:
        growth = quotient(system.field.vector[index], system.state[index])
        if growth is None:
            return False
        rate = compiled([growth], system.state, point)
        near, nearer = (
            rate([small if i == index else 0.37 + 0.11 * i for i in range(len(system.state))])
            for small in (1e-40, 1e-80)
        )
        return near is not None and nearer is not None and abs(nearer[0]) <= 1.5 * abs(near[0]) + 1e-9

    return tuple(map(is_invariant, range(len(system.state))))


@lru_cache(maxsize=256)
def _transformed(system: System, sides: Sides, rescaled: bool) -> tuple[Vector, Term, Term]:
    """The field in the new coordinates, which keep the old names; its domain; and d(time)/d(new time)."""
    old = {variable(name): side for name, side in zip(system.state, sides, strict=True) if side is not None}
    new = {x: side * function("exp", x) for x, side in old.items()}
    pace = 1 / total(abs(old[x]) * function("exp", x) for x in old) if rescaled else ONE
    rates = [
        entry if side is None else (quotient(entry, name) or NOUGHT) * abs(side)
        for entry, name, side in zip(system.field.vector, system.state, sides, strict=True)
    ]
    # A power of x stays accurate long after x itself has underflowed.
    for sub in (sub for rate in rates for sub in subterms(rate) if sub.op == Op.POWER):
        if old.get(sub.args[0]) == 1 and sub.args[1].free.isdisjoint(system.state):
            new[sub] = function("exp", sub.args[0] * sub.args[1])
    domain, *rates = replace_all((system.field.defined, *rates), new)
    return tuple(rate * pace for rate in rates), domain, pace


def _coordinate(side: int | None, z: float) -> float:
    return z if side is None else side * math.exp(z if -690.0 < z < 690.0 else math.copysign(690.0, z))


class Frame:
    """The system on one orthant, or one face of it. With `timed`, the true time is a last coordinate."""

    def __init__(
        self, system: System, point: Point, sides: Sides, tolerance: float, scale: float, timed: bool = False
    ) -> None:
        self.system, self.point, self.sides = system, point, sides
        self.tolerance, self.scale = tolerance, scale
        self.rescaled = self._stalls_at_origin()
        field, domain, pace = _transformed(system, sides, self.rescaled)
        self.names, self.field = ((*system.state, CLOCK), (*field, pace)) if timed else (system.state, field)
        self.slope = compiled(self.field, self.names, point, domain)
        self.edges = Edges(domain, self.names, self.field, point)
        self.free = tuple(i for i, side in enumerate(sides) if side != 0)
        self.units = tuple(scale if side is None else 1.0 for side in sides)
        """A typical length along each coordinate."""
        self.steps = 0
        """How many have been taken in it."""

    def _stalls_at_origin(self) -> bool:
        """Whether all growth rates vanish there. Time is then divided by the distance from the origin."""
        if None in self.sides or not any(self.sides):
            return False
        rates = compiled(_transformed(self.system, self.sides, False)[0], self.system.state, self.point)
        near = rates([-100.0 - i for i in range(len(self.sides))])
        return near is not None and max(map(abs, near)) < 1e-30

    @cached_property
    def jacobian(self) -> FloatFunction:
        """Row by row."""
        try:
            entries = [derivative(rate, name) for rate in self.field for name in self.names]
            return compiled(entries, self.names, self.point)
        except Undecided:
            return lambda _: None

    @cached_property
    def timed(self) -> "Frame":
        return Frame(self.system, self.point, self.sides, self.tolerance, self.scale, timed=True)

    def inward(self, state: State) -> list[float]:
        """The frame's coordinates of a state."""
        pairs = zip(state, self.sides, strict=True)
        return [x if side is None else math.log(abs(x)) if side else 0.0 for x, side in pairs]

    def outward(self, place: State) -> list[float]:
        """The state with these coordinates."""
        return list(map(_coordinate, self.sides, place))

    def touches(self, state: Sequence[float]) -> bool:
        """Whether a state lies in the closure of the frame's orthant or face."""
        pairs = zip(state, self.sides, strict=True)
        return all(side is None or x == 0 or x * side > 0 for x, side in pairs)
