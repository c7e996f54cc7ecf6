"""The equilibria of a system at one point of its parameters, in floats, with their types."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from enum import StrEnum
from itertools import islice, product

import numpy as np

from corrigenda.kernel.exact.solutions import solutions
from corrigenda.kernel.meaning.system import System
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import both, is_zero, variable
from corrigenda.numerics.newton import Array
from corrigenda.numerics.orbits.compiled import Function, State, compiled
from corrigenda.numerics.orbits.frames import Frame
from corrigenda.numerics.orbits.zeros import Zeros
from corrigenda.numerics.point import Point

NEUTRAL = 1e-11
"""A real part below this share of the largest eigenvalue counts as zero."""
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
    slopes = compiled(terms, system.state, point, both(*(column.defined for column in columns)))
    if (entries := slopes(state)) is None:
        return Equilibrium(tuple(state), Kind.DEGENERATE, None, ())
    jacobian = np.array(entries, dtype=float).reshape(len(state), -1).T
    eigenvalues = tuple(map(complex, np.linalg.eigvals(jacobian)))
    singular = is_nilpotent(jacobian, eigenvalues) or _may_be_singular(slopes, state)
    kind = Kind.DEGENERATE if singular else kind_of(eigenvalues)
    return Equilibrium(tuple(state), kind, jacobian, eigenvalues)


def is_nilpotent(jacobian: Array, eigenvalues: Sequence[complex]) -> bool:
    """And not zero. Rounding splits a double zero eigenvalue into two of size 1e-8 times the matrix."""
    return bool(max(map(abs, eigenvalues)) < 1e-7 * np.abs(jacobian).max())


def _may_be_singular(slopes: Function, state: State) -> bool:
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
            zeros = Zeros(Frame(system, point, sides, 1e-12, 1.0))
            zeros.search_everywhere()
            found += new_states(zeros.states, found)
    return sorted(found)


def new_states(states: Iterable[tuple[float, ...]], known: Sequence[State]) -> list[tuple[float, ...]]:
    new: list[tuple[float, ...]] = []
    for state in states:
        if not any(coincide(state, other) for other in (*known, *new)):
            new.append(state)
    return new
