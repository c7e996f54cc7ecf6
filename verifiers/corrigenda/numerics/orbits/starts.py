"""Regions of the state space: whether a state is in one, and starting points spread over it."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import islice, product
from random import Random

from corrigenda.kernel.binding import subterms
from corrigenda.kernel.calculus import derivative
from corrigenda.kernel.exact.algebraic import rational
from corrigenda.kernel.exact.solutions import solutions
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import (
    NEGATIVE,
    NONZERO,
    POSITIVE,
    TRUE,
    ZERO,
    Op,
    Term,
    all_of,
    any_of,
    both,
    function,
    has_sign,
    is_zero,
    negation,
    nonnegative,
    nonpositive,
    total,
    variable,
)
from corrigenda.numerics.orbits.compiled import State, compiled
from corrigenda.numerics.orbits.equilibria import written
from corrigenda.numerics.orbits.flow import NumericalFlow
from corrigenda.numerics.point import Point

CLOUD = 160
SLICES = 6
MARGIN = 10**7
"""A state is clearly outside if it stays so when moved by one part in this many."""
_FLOOR = "floor#"


@dataclass(frozen=True)
class Start:
    state: tuple[float, ...]
    solved: Point | None = None
    """The exact values, where they are not the floats."""
    isolated: bool = False

    def __str__(self) -> str:
        return written(self.state, 10)


def atoms(condition: Term, state: tuple[str, ...]) -> list[Term]:
    """The comparisons in the state that a condition is made of."""
    parts = subterms(condition, lambda term: term.op in (Op.AND, Op.OR))
    return [part for part in parts if part.op == Op.SIGN and not part.free.isdisjoint(state)]


@lru_cache(maxsize=256)
def _widened(condition: Term, state: tuple[str, ...], axes: tuple[bool, ...]) -> Term:
    if condition.free.isdisjoint(state):
        return condition
    if condition.op in (Op.AND, Op.OR):
        return (all_of if condition.op == Op.AND else any_of)(
            _widened(a, state, axes) for a in condition.args
        )
    (value,) = condition.args
    sizes = (
        function("abs", variable(x)) + (0 if axis else variable(_FLOOR))
        for x, axis in zip(state, axes, strict=True)
    )
    slack = (
        total(function("abs", derivative(value, x)) * size for x, size in zip(state, sizes, strict=True))
        / MARGIN
    )
    below = TRUE if condition.data & POSITIVE else nonpositive(value - slack)
    return both(below, TRUE if condition.data & NEGATIVE else nonnegative(value + slack))


def _interior(condition: Term, state: tuple[str, ...]) -> Term:
    if condition.free.isdisjoint(state):
        return condition
    if condition.op in (Op.AND, Op.OR):
        return (all_of if condition.op == Op.AND else any_of)(_interior(a, state) for a in condition.args)
    return has_sign(condition.args[0], condition.data & ~ZERO)


class Region:
    def __init__(self, flow: NumericalFlow, condition: Term, point: Point) -> None:
        self.flow, self.condition, self.names = flow, condition, flow.system.state
        self.sample_size = 24 if flow.careful else 6
        self.point = Point(point.values | {_FLOOR: rational(flow.scale)}, digits=point.digits)
        opaque = (Op.EXISTS, Op.COUNT, Op.ROOT, Op.ORACLE)
        if any(sub.op in opaque and not sub.free.isdisjoint(self.names) for sub in subterms(condition)):
            raise Undecided(
                "orbits are not followed through a region that is defined by a quantifier or root"
            )
        self.interior = _interior(condition, self.names)
        self._holds, self._inside, self._near, self._near_outside = (
            compiled([term], self.names, self.point)
            for term in (
                condition,
                self.interior,
                _widened(condition, self.names, flow.axes),
                _widened(negation(condition), self.names, flow.axes),
            )
        )

    def holds(self, state: State) -> bool:
        return self._holds(state) == [True]

    def clearly_lacks(self, state: State) -> bool:
        return self._near(state) == [False]

    def clearly_holds(self, state: State) -> bool:
        return self._near_outside(state) == [False]

    def exactly(self, start: Start) -> Point:
        """The start as a point, checked in exact arithmetic to lie in the region."""
        values = zip(self.names, map(rational, start.state), strict=True)
        point = start.solved or self.point.extended(dict(values))
        if not point.holds(both(self.flow.system.field.defined, self.condition)):
            raise Undecided("a start lies too close to the boundary of the region")
        return point

    def is_rest(self, start: Start) -> bool:
        """Whether the start is exactly an equilibrium."""
        slope = self.flow.field(start.state)
        small = slope is not None and (start.solved is not None or max(map(abs, slope)) < 1e-6)
        return small and bool(self.exactly(start).truth(all_of(map(is_zero, self.flow.system.field.vector))))

    def _admits(self, state: State) -> bool:
        return self._inside(state) == [True] and self.flow.field(state) is not None

    def _cloud(self, anchors: list[State], decades: tuple[float, float]) -> Iterator[tuple[float, ...]]:
        random = Random(len(anchors))
        for k in range(CLOUD):
            size = self.flow.scale * 10 ** random.uniform(*decades)
            offsets = (size * 10 ** -random.expovariate(1.5) * random.choice((-1, 1)) for _ in self.names)
            state = [x + d for x, d in zip(anchors[k % len(anchors)], offsets, strict=True)]
            # Most regions lie in the positive orthant. Short decimals make a counterexample readable.
            digits = max(3, 3 + round(math.log10(self.flow.scale / size)))
            yield tuple(float(f"{abs(x) if k % 3 == 0 else x:.{digits}g}") for x in state)

    @cached_property
    def _scattered(self) -> tuple[list[tuple[float, ...]], list[tuple[float, ...]]]:
        """States in the interior, and others, around the origin and the equilibria at several scales."""
        anchors: list[State] = [[0.0] * len(self.names), *(e.state for e in self.flow.equilibria)]
        states = list(self._cloud(anchors, (-2.5, 1.2)))
        if sum(map(self._admits, states)) < 8:
            cells = list(islice(self._solved(self.interior, self.point), 12))
            if cells:
                states += [start.state for start in cells]
                states += self._cloud([start.state for start in cells], (-7, 2))
        return [x for x in states if self._admits(x)], [x for x in states if not self._admits(x)]

    @property
    def has_interior(self) -> bool:
        if self._scattered[0]:
            return True
        # An equation such as abs(x) == x holds on an open set.
        for state in filter(self.holds, self._scattered[1]):
            if self.holds([x * (1 + 1e-3 * math.sqrt(i + 2)) for i, x in enumerate(state)]) and all(state):
                raise Undecided("an equation in a region holds on an open set")
        condition = both(self.flow.system.field.defined, self.interior)
        if next(solutions(self.names, condition, self.point), None) is not None:
            raise Undecided("a region is too thin to be sampled in floats")
        return False

    @property
    def may_have_holes(self) -> bool:
        """Whether what it leaves out may be too thin for any sample to fall there."""
        cuts = any(atom.data == NONZERO for atom in atoms(self.condition, self.names))
        return (
            cuts
            or not self._scattered[1]
            or any(op == Op.OR for op in (self.condition.op, *(a.op for a in self.condition.args)))
        )

    def far_out(self, how_many: int) -> list[Start]:
        """Starts beyond the cloud, where terms of the field that are small within it take the lead."""
        decades = math.log10(self.flow.extent[1] / self.flow.scale)
        if decades < 0.7:
            return []
        states = filter(self._admits, self._cloud([[0.0] * len(self.names)], (decades + 0.5, decades + 1)))
        return [Start(state) for state in sorted(states, key=lambda x: -min(map(abs, x)))[:how_many]]

    def inner(self, how_many: int) -> list[Start]:
        """Starts in the interior: the nearest and farthest of the cloud, and a spread of the others."""
        states = self._scattered[0]
        extremes = [pick(states, key=lambda x: math.hypot(*x)) for pick in (min, max) if states]
        return [Start(state) for state in islice(dict.fromkeys((*extremes, *states)), how_many)]

    def near_boundary(self, how_many: int, depth: float) -> list[Start]:
        """Starts in the interior, at about this relative distance from the boundary."""
        (inside, outside), found = self._scattered, []
        for k in range(how_many if inside and outside else 0):
            a, b = inside[k % len(inside)], outside[7 * k % len(outside)]
            low, high = 0.0, 1.0
            while high - low > depth * low / 4 and high > 1e-12:
                middle = (low + high) / 2
                low, high = (middle, high) if self._admits(_mixed(a, b, middle)) else (low, middle)
            if self._admits(state := _mixed(a, b, low * (1 - depth))):
                found.append(Start(state))
        return found

    def near_equilibria(self) -> list[Start]:
        """A start in the interior beside each equilibrium, to find every sink and the cycles of a source."""
        found = []
        for equilibrium in self.flow.limits:
            room = self.flow.room(equilibrium.state) / 100
            for signs in islice(product((1, -1), repeat=len(self.names)), 16):
                offsets = (room * sign * (0.9 - 0.17 * (i % 5)) for i, sign in enumerate(signs))
                state = tuple(x + d for x, d in zip(equilibrium.state, offsets, strict=True))
                if self._admits(state):
                    found.append(Start(state))
                    break
        return found

    def at_equilibria(self) -> list[Start]:
        """Exact starts at the equilibria of the region, as far as they can be solved for."""
        resting = both(self.condition, *map(is_zero, self.flow.system.field.vector))
        return list(islice(self._solved(resting, self.point), 12))

    def on_axes(self, how_many: int) -> list[Start]:
        """Starts of the region on the invariant axes, whose orbits no start in the interior imitates."""
        found = []
        for i in (i for i, axis in enumerate(self.flow.axes) if axis):
            moved = (tuple(x * (j != i) for j, x in enumerate(state)) for state in self._scattered[0])
            admitted = (x for x in dict.fromkeys(moved) if self.holds(x) and self.flow.field(x) is not None)
            found += [Start(state) for state in islice(admitted, how_many)]
        return found

    def on_thin_parts(self) -> list[Start]:
        """Exact starts outside the interior: from each piece, and on slices at several scales."""
        if self._scattered[0] and all(atom.data != ZERO for atom in atoms(self.condition, self.names)):
            return []
        thin = both(self.condition, negation(self.interior))
        found = list(islice(self._solved(thin, self.point), 12))
        if found and all(start.isolated for start in found):
            return found
        random = Random(1)
        for k, name in product(range(SLICES), self.names):
            value = float(
                f"{self.flow.scale * 10 ** random.uniform(-1.5, 1) * (-1 if k % 3 == 2 else 1):.3g}"
            )
            found += islice(self._solved(thin, self.point.extended({name: rational(value)})), 2)
        return list({start.state: start for start in found}.values())

    def _solved(self, condition: Term, point: Point) -> Iterator[Start]:
        unknowns = [name for name in self.names if name not in point.values]
        with suppress(Undecided):
            for solution in solutions(unknowns, both(self.flow.system.field.defined, condition), point):
                state = tuple(solution.point.approximate(variable(x)) for x in self.names)
                yield Start(state, solution.point, solution.isolated)

    def throughout_interior(self) -> list[Start]:
        size = self.sample_size
        return [
            *self.near_equilibria(),
            *self.inner(size),
            *self.near_boundary(size // 2, 1e-3),
            *self.far_out(size // 6),
        ]

    def everywhere(self) -> list[Start]:
        """Starts for a statement about every orbit."""
        starts = [*self.throughout_interior(), *self.on_axes(self.sample_size // 3), *self.on_thin_parts()]
        return self.nonempty(starts)

    def nonempty(self, starts: list[Start]) -> list[Start]:
        """The starts. There may be none only if the region is empty."""
        condition = both(self.flow.system.field.defined, self.condition)
        if not starts and next(solutions(self.names, condition, self.point), None) is not None:
            raise Undecided("no start was found in a region")
        return starts


def _mixed(a: State, b: State, share: float) -> tuple[float, ...]:
    return tuple(x + share * (y - x) for x, y in zip(a, b, strict=True))
