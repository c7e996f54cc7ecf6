"""The sizes at which a field's terms balance. They say where to look, and in which units to compute.

Tolerances, samples and traps all take the variables to be of like size, and a paper may count cells beside
moles. Nothing here needs to be right for an answer to be right.
"""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import wraps

import numpy as np
from flint import fmpq

from corrigenda.kernel.binding import substitute_all, subterms
from corrigenda.kernel.meaning.questions import Asked
from corrigenda.kernel.meaning.system import System
from corrigenda.kernel.meaning.values import Value
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import Op, Term, constant, variable
from corrigenda.numerics.newton import Array
from corrigenda.numerics.observations import Observation
from corrigenda.numerics.point import Point

ORDINARY = 3
"""Units within this many decades of 1 are left as they are."""
MAX_DECADES = 40
REGION_WEIGHT = 0.01
"""A region sets only those units that the field leaves free."""

Numerics = Callable[[Asked, Point], Observation]


class _Monomials:
    """Stands a monomial in for each term: its degree in each variable, then the log10 of its coefficient.

    `merge` picks one for a sum, and so hears of all that are set against each other.
    """

    def __init__(self, state: Sequence[str], point: Point, merge: Callable[[list[Array]], Array]) -> None:
        self._state, self._point, self._merge = state, point, merge
        self._one: Array = np.zeros(len(state) + 1)
        self._known: dict[Term, Array | None] = {}

    def of(self, term: Term) -> Array | None:
        """None for zero."""
        if term not in self._known:
            self._known[term] = self._found(term)
        return self._known[term]

    def of_sum(self, summands: Sequence[Array | None]) -> Array | None:
        present = [summand for summand in summands if summand is not None]
        return self._merge(present) if present else None

    def _times(self, monomial: Array | None, factor: float) -> Array | None:
        if monomial is None or not 0 < abs(factor) < math.inf:
            return None
        return np.append(monomial[:-1], monomial[-1] + math.log10(abs(factor)))

    def _found(self, term: Term) -> Array | None:
        if term.free.isdisjoint(self._state):
            return self._times(self._one, self._point.approximate(term))
        match term.op:
            case Op.VARIABLE:
                return np.array([*(float(name == term.data) for name in self._state), 0.0])
            case Op.SUM:
                pairs = list(zip(term.data[1], term.args, strict=True))
                fixed = sum(
                    (c * a for c, a in pairs if a.free.isdisjoint(self._state)), constant(term.data[0])
                )
                varying = (
                    self._times(self.of(a), float(c)) for c, a in pairs if not a.free.isdisjoint(self._state)
                )
                return self.of_sum([self.of(fixed), *varying])
            case Op.PRODUCT:
                factors = [
                    int(n) * m
                    for a, n in zip(term.args, term.data, strict=True)
                    if (m := self.of(a)) is not None
                ]
                return sum(factors, self._one) if len(factors) == len(term.args) else None
            case Op.POWER if term.args[1].free.isdisjoint(self._state):
                base = self.of(term.args[0])
                return None if base is None else self._point.approximate(term.args[1]) * base
            case Op.CHOICE:
                return self.of_sum([self.of(arg) for arg in term.args[1:]])
            case Op.FUNCTION if term.data == "abs":
                return self.of(term.args[0])
            case Op.FUNCTION:
                self.of_sum([self._one, self.of(term.args[0])])
        return self._one


def extent(system: System, point: Point) -> tuple[float, float] | None:
    """The least and the greatest size of the state at which another term of a sum takes the lead."""
    decades: list[float] = []
    for way in (-1, 1):

        def leading(summands: list[Array], way: int = way) -> Array:
            first = max(summands, key=lambda m: (way * round(m[:-1].sum(), 9), m[-1]))
            slopes = ((m[-1] - first[-1], (first - m)[:-1].sum()) for m in summands)
            overtakings = [way * rise / run for rise, run in slopes if abs(run) > 0.2]
            decades.extend([way * max(overtakings)] if overtakings else [])
            return first

        monomials = _Monomials(system.state, point, leading)
        with suppress(Undecided):
            for rate in system.field.vector:
                monomials.of(rate)
    kept = [float(decade) for decade in decades if abs(decade) < MAX_DECADES]
    return (10 ** min(kept), 10 ** max(kept)) if kept else None


def natural_units(asked: Asked, point: Point) -> list[int]:
    """For each variable the power of ten at which the terms of each sum are most nearly of one size.

    The fit has least absolute deviations, so that one small parameter does not move it.
    """
    state, differences = asked.system.state, list[Array]()

    def mean(summands: list[Array]) -> Array:
        middle: Array = np.mean(summands, axis=0)
        differences.extend(summand - middle for summand in summands)
        return middle

    monomials = _Monomials(state, point, mean)
    monomials.of_sum(
        [monomials.of(rate / variable(x)) for rate, x in zip(asked.system.field.vector, state, strict=True)]
    )
    of_field = len(differences)
    for region in asked.regions:
        for part in subterms(region, lambda term: term.op in (Op.AND, Op.OR)):
            if part.op == Op.SIGN:
                monomials.of(part.args[0])
    if not differences:
        return [0] * len(state)
    rows = np.array(differences)
    rows[of_field:] *= REGION_WEIGHT
    weights = np.ones(len(rows))
    for _ in range(8):
        decades = np.linalg.lstsq(rows[:, :-1] * weights[:, None], -rows[:, -1] * weights, rcond=1e-9)[0]
        weights = 1 / np.sqrt(0.3 + np.abs(rows[:, :-1] @ decades + rows[:, -1]))
    return [round(d) if ORDINARY < np.abs(decades).max() < MAX_DECADES else 0 for d in decades.tolist()]


def in_natural_units(numerics: Numerics) -> Numerics:
    """The same numerics, after a change of units where the model's own are extreme. The detail names them."""

    @wraps(numerics)
    def answer(asked: Asked, point: Point) -> Observation:
        try:
            decades = natural_units(asked, point)
        except Undecided:
            decades = []
        if not any(decades):
            return numerics(asked, point)
        pairs = zip(asked.system.state, decades, strict=True)
        note = "with " + " and ".join(f"{x} in units of 1e{decade}" for x, decade in pairs if decade)
        try:
            found = numerics(_rescaled(asked, [fmpq(10) ** decade for decade in decades]), point)
        except Undecided as reason:
            raise Undecided(f"{note}, {reason}") from None
        return replace(found, detail=f"{note}, {found.detail}")

    return answer


def _rescaled(asked: Asked, units: Sequence[fmpq]) -> Asked:
    def divided(vector: Sequence[Term]) -> tuple[Term, ...]:
        return tuple(entry / unit for entry, unit in zip(vector, units, strict=True))

    system = asked.system
    old = {x: unit * variable(x) for x, unit in zip(system.state, units, strict=True)}
    domain, *rates = substitute_all((system.field.defined, *system.field.vector), old)
    return replace(
        asked,
        system=replace(system, field=Value(divided(rates), domain)),
        points=tuple(map(divided, asked.points)),
        regions=tuple(substitute_all(asked.regions, old)),
    )
