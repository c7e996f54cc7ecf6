"""Barrier certificates by semidefinite programming: B > 0 at the start, B < 0 where unsafe, B′ ≥ g·B.

The last condition is bilinear. From a constant cofactor g, each round linearises it and lowers the amount
by which it fails. What comes out is a guess, like a hint, and is proved afterwards.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from flint import fmpq, fmpq_mpoly

from corrigenda.kernel.exact.polynomials import generators_of
from corrigenda.kernel.terms import POSITIVE, Term
from corrigenda.search.algebra.semidefinite import Programme, column
from corrigenda.search.algebra.squares import (
    MAX_BASIS,
    Fact,
    Units,
    add_cone,
    box,
    magnitude,
    monomials,
    with_products,
)
from corrigenda.search.dynamics.safety.field import PolynomialField

ROUNDS = 7
STEP = 0.3
SLOW = 0.92
LARGEST = 1e4
SOLVED = 1e-7


def _add_sign(
    programme: Programme,
    identity: int,
    one: fmpq_mpoly,
    facts: Sequence[Fact],
    variables: Sequence[int],
    degree: int,
) -> None:
    """Make what the identity holds so far not positive wherever the facts hold."""
    list(
        add_cone(
            programme, identity, [Fact(one, POSITIVE), *with_products(facts)], variables, degree + degree % 2
        )
    )


def _fits(variables: Sequence[int], degree: int) -> bool:
    return math.comb(len(variables) + (degree + 1) // 2, len(variables)) <= MAX_BASIS


def _combined(values: Sequence[fmpq], basis: Sequence[fmpq_mpoly]) -> fmpq_mpoly:
    return sum((c * m for c, m in zip(values, basis, strict=False)), 0 * basis[0])


def _linked(facts: Sequence[Fact], variables: Sequence[int]) -> list[Fact]:
    return [fact for fact in facts if set(generators_of(fact.polynomial)).issubset(variables)]


def upper_bound(field: PolynomialField, polynomial: fmpq_mpoly, region: Term) -> fmpq | None:
    """A short number that is probably just above the polynomial on the region."""
    variables, bounds = field.feeding(generators_of(polynomial)), []
    degree = max(2, int(polynomial.total_degree()))
    for facts in field.pieces(region, variables) if _fits(variables, degree) else ():
        units = Units(field.one, box(facts))
        size = magnitude(moved := units.into(polynomial))
        programme = Programme(column(0, moved / size), [column(0, -field.one)])
        _add_sign(programme, 0, field.one, list(map(units.normalised, facts)), variables, degree)
        if (values := programme.approximately(least=0)) is None or abs(values[0]) > LARGEST:
            return None
        bounds.append(size * fmpq(math.ceil(values[0] * 4096 + 0.1), 4096))
    return max(bounds, default=None)


def cofactor_for(field: PolynomialField, function: fmpq_mpoly, within: Term) -> fmpq_mpoly | None:
    """A polynomial g for which the function's rate is at least g times it."""
    rate = field.rate(function)
    variables = sorted({*generators_of(function), *generators_of(rate)})
    degree = max(int(rate.total_degree()), int(function.total_degree()))
    if not _fits(variables, degree):
        return None
    facts = field.facts(within, variables)
    units = Units(field.one, box(facts))
    function, rate = units.into(function), units.into(rate)
    basis = monomials(field.one, variables, degree + degree % 2 - int(function.total_degree()))
    columns = [column(0, m * function / magnitude(function)) for m in basis]
    programme = Programme(column(0, -rate / magnitude(rate)), columns)
    _add_sign(programme, 0, field.one, list(map(units.normalised, facts)), variables, degree)
    if (solution := programme.exactly()) is None:
        return None
    return units.back(_combined(solution.numbers, basis)) * magnitude(rate) / magnitude(function)


@dataclass(frozen=True)
class Attempt:
    failure: float
    """How far the best barrier is from meeting B′ ≥ g·B."""
    barrier: fmpq_mpoly
    cofactor: fmpq_mpoly

    @property
    def is_close(self) -> bool:
        return self.failure < SOLVED * float(magnitude(self.barrier))


class Separation:
    """The search for a barrier between the start and one unsafe set, in the variables that bear on it."""

    def __init__(self, field: PolynomialField, start: Term, unsafe: Term, within: Term) -> None:
        names = [i for i, name in enumerate(field.ring.names) if name in unsafe.free]
        self.field, self.one, self.variables = field, field.one, field.feeding(names)
        self.state = [i for i in self.variables if i in field.speeds]
        known, starts = field.facts(within, self.variables), field.pieces(start, self.variables)
        ends = [*field.facts(unsafe, self.variables), *known]
        boxes = [box(facts) for facts in (*starts, ends)]
        edges = {i: [x for one in boxes for x in one.get(i, ()) if math.isfinite(x)] for i in self.variables}
        self.units = Units(self.one, {i: (min(found), max(found)) for i, found in edges.items() if found})
        self.known, self.unsafe, *self.starts = (
            list({str(fact.polynomial): self.units.normalised(fact) for fact in facts}.values())
            for facts in (known, ends, *starts)
        )
        speeds = {i: self.units.into(field.speeds[i]) / self.units.scales[i] for i in self.state}
        self.pace = magnitude(*speeds.values())
        self.speeds = {i: speed / self.pace for i, speed in speeds.items()}
        self._best: fmpq_mpoly | None = None
        self.excess = max([0, *(int(speed.total_degree()) - 1 for speed in speeds.values())])

    @cached_property
    def _slowest(self) -> fmpq:
        """The size of the linear terms, which set the pace near the origin."""
        linear = [
            c * self.one
            for f in self.speeds.values()
            for m, c in f.terms()
            if sum(m[i] for i in self.state) == 1
        ]
        return magnitude(*linear)

    def size(self, degree: int) -> int:
        """The number of monomials in its largest square."""
        return math.comb(len(self.variables) + (degree + self.excess + 1) // 2, len(self.variables))

    def barriers(self, degree: int, rates: Sequence[fmpq] = ()) -> Iterator[tuple[fmpq_mpoly, fmpq_mpoly]]:
        """Pairs of B and g. `rates` are further constants to try for g."""
        attempts = []
        for cofactor in self._first_cofactors(degree, rates):
            if (attempt := self._attempt(degree, cofactor)) is None:
                return
            yield from self._exact(degree, attempt)
            attempts.append(attempt)
        attempt, step = min(attempts, key=lambda one: (one.is_close, one.failure)), STEP
        for _ in range(ROUNDS):
            self._best = attempt.cofactor
            moved = self._attempt(degree, attempt.cofactor, attempt.barrier, step)
            if moved is None or moved.failure > SLOW * attempt.failure > 0:
                return
            better = self._attempt(degree, moved.cofactor)
            if better is None or better.failure >= attempt.failure:
                step /= 3
            else:
                attempt, step = better, 1.5 * step
                yield from self._exact(degree, attempt)
            if attempt.is_close:
                return

    def _first_cofactors(self, degree: int, rates: Sequence[fmpq]) -> Iterator[fmpq_mpoly]:
        unit = self._slowest * self.one
        yield from (-unit, 0 * unit, unit)
        yield from (
            rate / self.pace * self.one
            for rate in dict.fromkeys(rates)
            if abs(rate) != self._slowest * self.pace
        )
        room = self.excess + (degree + self.excess) % 2
        if self._best is not None and self._best.total_degree() <= room:
            yield self._best
        if room and degree % 2 == 0:
            # Far out, a cofactor of full degree outweighs the rate, if B has one sign there.
            far = sum((self.one.context().gen(i) ** 2 for i in self.state), 0 * unit) ** (room // 2)
            yield from (far - unit, unit - far)

    def _programme(self, degree: int, cofactor: fmpq_mpoly, further: Sequence[fmpq_mpoly] = ()) -> Programme:
        """Its numbers are the coefficients of B, and then those of the `further` terms of g·B − B′."""
        sides = [(1, self.unsafe), *((-1, facts) for facts in self.starts)]
        programme = Programme()
        for m in monomials(self.one, self.state, degree):
            rate = sum((m.derivative(i) * speed for i, speed in self.speeds.items()), 0 * m)
            programme.numbers.append(column(0, cofactor * m - rate))
            for identity, (side, _) in enumerate(sides, 1):
                programme.numbers[-1] |= column(identity, side * m)
        programme.numbers += [column(0, term) for term in further]
        _add_sign(programme, 0, self.one, self.known, self.variables, degree + self.excess)
        for identity, (_, facts) in enumerate(sides, 1):
            programme.constant |= column(identity, self.one)
            _add_sign(programme, identity, self.one, _linked(facts, self.state), self.state, degree)
        return programme

    def _attempt(
        self, degree: int, cofactor: fmpq_mpoly, barrier: fmpq_mpoly | None = None, step: float = 0
    ) -> Attempt | None:
        """With a `barrier` to linearise at, each coefficient of the cofactor may move by `step`."""
        half = (degree + self.excess + 1) // 2
        basis = monomials(self.one, self.state, degree)
        moves = [] if barrier is None else monomials(self.one, self.state, 2 * half - degree)
        slack = -sum((m * m for m in monomials(self.one, self.variables, half)), 0 * self.one)
        programme = self._programme(degree, cofactor, [slack, *(m * barrier for m in moves if barrier)])
        ranges = [(-LARGEST, LARGEST)] * len(basis)
        if barrier is not None:
            reach = float(magnitude(barrier))
            ranges = [(float(c) - reach, float(c) + reach) for c in (barrier[m.monomial(0)] for m in basis)]
        ranges += [(-1, 100 * LARGEST)] + [(-step, step)] * len(moves)
        if (values := programme.approximately(len(basis), dict(enumerate(ranges)))) is None:
            return None
        rounded = [fmpq(round(x * 2**14), 2**14) for x in values[: len(ranges)]]
        change = _combined(rounded[len(basis) + 1 :], moves) if moves else 0
        return Attempt(values[len(basis)], _combined(rounded, basis), cofactor + change)

    def _exact(self, degree: int, attempt: Attempt) -> Iterator[tuple[fmpq_mpoly, fmpq_mpoly]]:
        if attempt.is_close and (solution := self._programme(degree, attempt.cofactor).exactly()):
            barrier = _combined(solution.numbers, monomials(self.one, self.state, degree))
            yield self.units.back(barrier), self.units.back(attempt.cofactor) * self.pace
