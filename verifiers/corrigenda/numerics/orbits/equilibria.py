"""The equilibria of a system at one point of its parameters, in floats, with their types.

Those of a rational field are found exactly. For others, a solver runs in floats from scattered starts and
from grid cells that every nullcline crosses; none is certified, and some may be missed. Floats place a double
zero to half their digits only, so each result is polished at high precision.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from itertools import islice, product
from random import Random

import numpy as np

from corrigenda.kernel.exact.solutions import solutions
from corrigenda.kernel.meaning.system import System
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import both, is_zero, variable
from corrigenda.numerics.newton import Array, Newton, is_near
from corrigenda.numerics.orbits.compiled import WALL, FloatFunction, State, compiled
from corrigenda.numerics.orbits.frames import Frame
from corrigenda.numerics.point import Point

NEUTRAL = 1e-11
"""A real part below this share of the largest eigenvalue counts as zero."""
MAX_FACES = 81
STARTS, STARTS_BESIDE_GRID = 12, 5
"""For each unknown. They find what the grid cannot: double zeros, close pairs, and those beyond it."""
TICKS = {1: 121, 2: 44, 3: 16}
"""Along each axis of the grid, by the number of unknowns. A logarithmic axis has a quarter as many."""
MAX_ZEROS = 9
"""The grid is searched outwards until this many are known, since a periodic field has no last one."""
MAX_CELLS, REFINEMENTS = 300, 2
QUADRATIC_STEPS = 8
"""A zero that takes more polishing steps than this is multiple."""

Coordinates = list[float]
"""The frame's free ones."""
Cell = list[tuple[float, float]]


class EquilibriumKind(StrEnum):
    SINK = "sink"
    SOURCE = "source"
    SADDLE = "saddle"
    NEUTRAL = "centre or weak focus"
    DEGENERATE = "degenerate"


@dataclass(frozen=True)
class Equilibrium:
    state: tuple[float, ...]
    kind: EquilibriumKind = field(compare=False)
    jacobian: Array | None = field(compare=False)
    """None where the field has no derivative."""
    eigenvalues: tuple[complex, ...] = field(compare=False)

    @property
    def spirals(self) -> bool:
        return any(value.imag for value in self.eigenvalues)

    def __str__(self) -> str:
        return written(self.state)


def written(state: State, digits: int = 6) -> str:
    return "(" + ", ".join(f"{x + 0.0:.{digits}g}" for x in state) + ")"


def kind_of(eigenvalues: Sequence[complex]) -> EquilibriumKind:
    least = NEUTRAL * max(map(abs, eigenvalues), default=0)
    if not eigenvalues or any(abs(value) <= least for value in eigenvalues):
        return EquilibriumKind.DEGENERATE
    if any(abs(value.real) <= least for value in eigenvalues):
        return EquilibriumKind.NEUTRAL
    signs = {value.real > 0 for value in eigenvalues}
    return (
        EquilibriumKind.SADDLE
        if len(signs) == 2
        else EquilibriumKind.SOURCE
        if True in signs
        else EquilibriumKind.SINK
    )


def classified(system: System, point: Point, state: State) -> Equilibrium:
    columns = [system.partial(name) for name in system.state]
    terms = [entry for column in columns for entry in column.vector]
    slopes = compiled(terms, system.state, point, both(*(column.defined for column in columns)))
    if (entries := slopes(state)) is None:
        return Equilibrium(tuple(state), EquilibriumKind.DEGENERATE, None, ())
    jacobian = np.array(entries, dtype=float).reshape(len(state), -1).T
    eigenvalues = tuple(map(complex, np.linalg.eigvals(jacobian)))
    singular = is_nilpotent(jacobian, eigenvalues) or _may_be_singular(slopes, state)
    kind = EquilibriumKind.DEGENERATE if singular else kind_of(eigenvalues)
    return Equilibrium(tuple(state), kind, jacobian, eigenvalues)


def is_nilpotent(jacobian: Array, eigenvalues: Sequence[complex]) -> bool:
    """And not zero. Rounding splits a double zero eigenvalue into two of size 1e-8 times the matrix."""
    return bool(max(map(abs, eigenvalues)) < 1e-7 * np.abs(jacobian).max())


def _may_be_singular(slopes: FloatFunction, state: State) -> bool:
    """Whether rounding of the state hides the determinant's sign, as at a double zero on a line."""
    size = len(state)
    nudged = (
        [*state[:i], x * factor, *state[i + 1 :]]
        for i, x in enumerate(state)
        for factor in (1 - 1e-14, 1 + 1e-14)
    )
    jacobians = np.array(list(filter(None, map(slopes, nudged))), dtype=float).reshape(-1, size, size)
    return len(set(np.linalg.slogdet(jacobians)[0].tolist())) > 1


def coincide(first: State, second: State) -> bool:
    size = max(map(abs, (*first, *second)))
    return all(abs(a - b) <= 1e-7 * abs(a) + 1e-13 * size for a, b in zip(first, second, strict=True))


def equilibrium_states(system: System, point: Point, axes: Sequence[bool]) -> list[tuple[float, ...]]:
    """All isolated equilibria if the field is rational, else those that a search finds."""
    if all(entry.is_rational_function for entry in system.field.vector):
        with suppress(Undecided):
            condition = both(system.field.defined, *map(is_zero, system.field.vector))
            return sorted(
                tuple(solution.point.approximate(variable(name)) for name in system.state)
                for solution in solutions(system.state, condition, point)
                if solution.isolated
            )
    origin = (0.0,) * len(axes)
    rates = compiled(system.field.vector, system.state, point, system.field.defined)(origin)
    found = [origin] if rates is not None and not any(rates) else []
    faces = product(*((0, 1, -1) if invariant else (None,) for invariant in axes))
    for sides in islice(faces, MAX_FACES):
        if any(side != 0 for side in sides):
            zeros = _Zeros(Frame(system, point, sides, 1e-12, 1.0))
            zeros.search_everywhere()
            found += _new_states(zeros.states, found)
    return sorted(found)


def states_on_grid(
    frame: Frame, ticks: Sequence[Sequence[float]], known: Sequence[State]
) -> list[tuple[float, ...]]:
    """Further equilibria. A periodic field has infinitely many, of which only the innermost are known."""
    zeros = _Zeros(frame)
    zeros.search_grid(ticks)
    return _new_states(zeros.states, known)


def _new_states(states: Iterable[tuple[float, ...]], known: Sequence[State]) -> list[tuple[float, ...]]:
    new: list[tuple[float, ...]] = []
    for state in states:
        if not any(coincide(state, other) for other in (*known, *new)):
            new.append(state)
    return new


class _Zeros:
    """Those found so far on one orthant or face."""

    def __init__(self, frame: Frame) -> None:
        self._frame = frame
        self._sides = [frame.sides[i] for i in frame.free]
        self._places: list[Coordinates] = []
        self._flat: list[Coordinates] = []
        """Multiple zeros and near misses, around which floats take many points for zeros."""

    @cached_property
    def _newton(self) -> Newton:
        frame = self._frame
        return Newton([frame.names[i] for i in frame.free], [frame.field[i] for i in frame.free], frame.point)

    @property
    def states(self) -> Iterator[tuple[float, ...]]:
        for place in self._places:
            pairs = list(zip(self._frame.outward(self._whole(place)), self._frame.sides, strict=True))
            if all(1e-150 < abs(x) < 1e100 for x, side in pairs if side):
                yield tuple(0.0 if side is None and abs(x) < 1e-14 else x for x, side in pairs)

    def search_everywhere(self) -> None:
        size, reach = len(self._sides), math.inf
        if count := TICKS.get(size):
            ticks = [_ticks(count, bool(side), index) for index, side in enumerate(self._sides)]
            reach = self.search_grid(ticks, MAX_ZEROS)
        random = Random(0)
        for attempt in range(size * (STARTS_BESIDE_GRID if count else STARTS)):
            common = random.uniform(-5, 3)
            logs = (common + random.uniform(-1, 1) * (attempt % 3) for _ in self._sides)
            pairs = zip(logs, self._sides, strict=True)
            start = [z if side else random.choice((-1, 1)) * math.exp(z) for z, side in pairs]
            self._search_from(start, reach)

    def search_grid(self, ticks: Sequence[Sequence[float]], enough: float = math.inf) -> float:
        """From the cells in which every rate changes sign, the innermost first.

        Returns how far out it had come when it knew `enough` zeros, or infinity.
        """
        for cell in sorted(self._crossed(ticks), key=_radius)[:MAX_CELLS]:
            if len(self._places) >= enough:
                return _radius(cell)
            # Only on a linear axis can a cell be coarse beside the zero in it.
            self._search_cell(cell, 0 if all(self._sides) else REFINEMENTS)
        return math.inf

    def _search_cell(self, cell: Cell, refinements: int) -> None:
        if not self._has_zero(cell) and (start := self._secant_zero(cell)):
            self._search_from(start, _radius(cell))
        if refinements and not self._has_zero(cell):
            for piece in self._crossed([(a, (a + b) / 2, b) for a, b in cell]):
                self._search_cell(piece, refinements - 1)

    def _secant_zero(self, cell: Cell) -> Coordinates | None:
        """The zero of the rates' linear part, unless it is far from the cell.

        In most cells the nullclines only pass each other, and this shows it at little cost.
        """
        middle, widths = [(a + b) / 2 for a, b in cell], [b - a for a, b in cell]
        beside = ([*middle[:i], middle[i] + width / 8, *middle[i + 1 :]] for i, width in enumerate(widths))
        rates = np.array([self._rates(place) for place in (middle, *beside)])
        try:
            shares = np.linalg.solve(8 * (rates[1:] - rates[0]).T, rates[0]).tolist()
        except np.linalg.LinAlgError:
            return None
        if not max(map(abs, shares)) < 1:
            return None
        # It is kept inside the cell, where the field is likelier to be defined.
        moves = (width * max(-0.45, min(share, 0.45)) for width, share in zip(widths, shares, strict=True))
        return [z - move for z, move in zip(middle, moves, strict=True)]

    def _has_zero(self, cell: Cell) -> bool:
        return any(all(a <= z <= b for z, (a, b) in zip(place, cell, strict=True)) for place in self._places)

    def _crossed(self, ticks: Sequence[Sequence[float]]) -> list[Cell]:
        rates = np.array(list(map(self._rates, product(*ticks)))).reshape(*map(len, ticks), -1)
        least = most = np.where(rates == WALL, np.nan, rates)
        for axis in range(len(ticks)):
            before, after = ((slice(None),) * axis + (part,) for part in (slice(-1), slice(1, None)))
            least, most = np.fmin(least[before], least[after]), np.fmax(most[before], most[after])
        indices = np.argwhere(((least < 0) & (most > 0)).all(axis=-1)).tolist()
        return [[(axis[i], axis[i + 1]) for axis, i in zip(ticks, index, strict=True)] for index in indices]

    def _whole(self, place: Sequence[float]) -> Sequence[float]:
        stream = iter(place)
        return [0.0 if side == 0 else next(stream) for side in self._frame.sides]

    def _rates(self, place: Sequence[float]) -> list[float]:
        frame = self._frame
        if len(place) == len(frame.sides):
            return frame.slope(place) or [WALL] * len(place)
        slope = frame.slope(self._whole(place))
        return [slope[i] if slope else WALL for i in frame.free]

    def _search_from(self, start: Coordinates, reach: float) -> None:
        """A zero beyond `reach` is passed over, so that those of a periodic field have no gaps."""
        if WALL in self._rates(start):
            return
        from scipy.optimize import root

        options = {"xtol": 1e-14, "maxfev": 80}
        place = root(lambda z: self._rates(z.tolist()), start, method="hybr", options=options).x.tolist()
        is_known = _is_near(place, self._places, 1e-11) or _is_near(place, self._flat, 1e-3)
        if is_known or any(abs(z) > reach for z, side in zip(place, self._sides, strict=True) if not side):
            return
        is_sharp = self._stands_out(place, 1e-5, 1e7)
        if not (is_sharp or self._stands_out(place, 1e-3, 1e3)):
            return
        try:
            polished, steps = self._newton.polished(place)
            zero = list(map(float, polished)) if polished else None
        except Undecided:
            zero, steps = place if is_sharp else None, 0
        if steps > QUADRATIC_STEPS:
            self._flat.append(zero or place)
        if zero and not _is_near(zero, self._places, 1e-11):
            self._places.append(zero)

    def _stands_out(self, place: Coordinates, nudge: float, factor: float) -> bool:
        """At a zero the residual is far smaller than a little way off, along every axis."""
        error = max(map(abs, self._rates(place)))
        nudged = ([*place[:i], z + nudge * (1 + abs(z)), *place[i + 1 :]] for i, z in enumerate(place))
        return all(factor * error < max(map(abs, self._rates(other))) < WALL for other in nudged)


def _ticks(count: int, logarithmic: bool, index: int) -> list[float]:
    """The ends are uneven, to keep off the axes and diagonals, where a rate may vanish identically."""
    shares = np.linspace(-1, 1.02 + 0.003 * index, count // 4 if logarithmic else count).tolist()
    if logarithmic:
        return [3 * math.sinh(2.4 * share) for share in shares]
    small = (side * 10.0**-k for side in (-1, 1 + index / 7) for k in (2, 3, 5))
    return sorted((*(math.sinh(6 * share) / 2 for share in shares), *small))


def _radius(cell: Cell) -> float:
    return max(abs(end) for ends in cell for end in ends)


def _is_near(place: Coordinates, others: Sequence[Coordinates], share: float) -> bool:
    return any(is_near(place, other, share) for other in others)
