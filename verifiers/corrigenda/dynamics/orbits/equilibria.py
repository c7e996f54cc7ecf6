"""The equilibria of a system at one point of its parameters, in floats, with their types."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from enum import StrEnum
from itertools import product
from random import Random

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import root

from corrigenda.arithmetic.oracles import Undecided
from corrigenda.arithmetic.point import Point
from corrigenda.arithmetic.solutions import solutions
from corrigenda.arithmetic.terms import both, is_zero, variable
from corrigenda.dynamics.orbits.compiled import WALL, State, compiled
from corrigenda.dynamics.orbits.frames import Frame, Sides
from corrigenda.dynamics.system import System

Array = NDArray[np.float64]

NEUTRAL = 1e-11
"""A real part below this share of the largest eigenvalue counts as zero."""
NEWTON_STARTS = 12
MAX_FACES = 81


class Kind(StrEnum):
    SINK = "sink"
    SOURCE = "source"
    SADDLE = "saddle"
    NEUTRAL = "centre or weak focus"
    DEGENERATE = "degenerate"


@dataclass(frozen=True)
class Equilibrium:
    state: tuple[float, ...]
    kind: Kind = field(compare=False)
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


def kind_of(eigenvalues: Sequence[complex]) -> Kind:
    least = NEUTRAL * max(map(abs, eigenvalues), default=0)
    if not eigenvalues or any(abs(value) <= least for value in eigenvalues):
        return Kind.DEGENERATE
    if any(abs(value.real) <= least for value in eigenvalues):
        return Kind.NEUTRAL
    signs = {value.real > 0 for value in eigenvalues}
    return Kind.SADDLE if len(signs) == 2 else Kind.SOURCE if True in signs else Kind.SINK


def classified(system: System, point: Point, state: State) -> Equilibrium:
    columns = [system.partial(name) for name in system.state]
    terms = [entry for column in columns for entry in column.vector]
    entries = compiled(terms, system.state, point, both(*(column.defined for column in columns)))(state)
    if entries is None:
        return Equilibrium(tuple(state), Kind.DEGENERATE, None, ())
    jacobian = np.array(entries, dtype=float).reshape(len(state), -1).T
    eigenvalues = tuple(map(complex, np.linalg.eigvals(jacobian)))
    # Rounding splits a double zero eigenvalue into two of size 1e-8 times the matrix.
    nilpotent = max(map(abs, eigenvalues)) < 1e-7 * np.abs(jacobian).max()
    return Equilibrium(
        tuple(state), Kind.DEGENERATE if nilpotent else kind_of(eigenvalues), jacobian, eigenvalues
    )


def coincide(first: State, second: State) -> bool:
    size = max(map(abs, (*first, *second)))
    return all(abs(a - b) <= 1e-7 * abs(a) + 1e-13 * size for a, b in zip(first, second, strict=True))


def equilibrium_states(system: System, point: Point, axes: Sequence[bool]) -> list[tuple[float, ...]]:
    """All isolated equilibria if the field is rational, else those that Newton's method finds."""
    if all(entry.is_rational_function for entry in system.field.vector):
        with suppress(Undecided):
            condition = both(system.field.defined, *map(is_zero, system.field.vector))
            return sorted(
                tuple(solution.point.approximate(variable(name)) for name in system.state)
                for solution in solutions(system.state, condition, point)
                if solution.isolated
            )
    found: list[tuple[float, ...]] = []
    faces = product(*((0, 1, -1) if invariant else (None,) for invariant in axes))
    for sides, _ in zip(faces, range(MAX_FACES), strict=False):
        for state in _by_newton(system, point, sides):
            if not any(coincide(state, other) for other in found):
                found.append(state)
    return sorted(found)


def _by_newton(system: System, point: Point, sides: Sides) -> Iterator[tuple[float, ...]]:
    frame, random = Frame(system, point, sides, 1e-12, 1.0), Random(0)

    def placed(values: Sequence[float]) -> list[float]:
        stream = iter(values)
        return [0.0 if side == 0 else float(next(stream)) for side in sides]

    def residual(values: Sequence[float]) -> list[float]:
        slope = frame.slope(placed(values))
        return [slope[i] if slope else WALL for i in frame.free]

    origin = [0.0] * len(sides)
    if (
        not any(sides)
        and compiled(system.field.vector, system.state, point, system.field.defined)(origin) == origin
    ):
        yield tuple(origin)
    for attempt in range(NEWTON_STARTS * len(frame.free)):
        size = random.uniform(-5, 3)
        logs = (size + random.uniform(-1, 1) * (attempt % 3) for _ in frame.free)
        start = [
            z if sides[i] else random.choice((-1, 1)) * math.exp(z)
            for i, z in zip(frame.free, logs, strict=True)
        ]
        if WALL in residual(start):
            continue
        values = root(residual, start, method="hybr", options={"xtol": 1e-14, "maxfev": 80}).x
        # At a true zero the residual is far smaller than a little way off, in every direction.
        error, nudges = max(map(abs, residual(values))), np.diag(1e-5 * (1 + np.abs(values)))
        if all(1e7 * error < max(map(abs, residual(values + nudge))) < WALL for nudge in nudges):
            state = frame.outward(placed(values))
            if all(1e-100 < abs(x) < 1e100 for x, side in zip(state, sides, strict=True) if side):
                yield tuple(
                    0.0 if side is None and abs(x) < 1e-14 else x
                    for x, side in zip(state, sides, strict=True)
                )
