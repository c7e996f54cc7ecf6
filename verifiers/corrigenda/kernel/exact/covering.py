"""Whether polynomial inequalities hold on an open set, or on an open piece of one hypersurface.

This is the cylindrical algebraic covering of Ábrahám, Davenport, England and Kremer, on open cells only. So
every sample is rational, and only leading coefficients, discriminants and resultants need be projected.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cmp_to_key
from itertools import pairwise
from math import inf
from random import Random

from flint import arb, ctx, fmpq, fmpq_poly

from corrigenda.kernel.exact.algebraic import (
    Exact,
    endpoints,
    rational_polynomial_roots,
    real_balls,
    simplest_between,
    univariate,
)
from corrigenda.kernel.exact.polynomials import Factor, coefficients, resultant_cost
from corrigenda.kernel.exact.ring import Ring
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.work import spend


@dataclass(frozen=True, eq=False)
class Inequality:
    """The product of the factors is positive, or else negative."""

    factors: tuple[Factor, ...]
    is_positive: bool


class GaveUp(Undecided):
    def __init__(self) -> None:
        super().__init__("a covering used up its budget, or met a sample that is not generic")


@dataclass(eq=False)
class _Root:
    """The `index`-th real root of a factor on the line over the current sample."""

    factor: Factor
    line: fmpq_poly
    index: int
    ball: arb
    bits: int

    def refine(self) -> None:
        self.bits *= 4
        if self.bits > 1 << 14:
            raise GaveUp
        self.ball = _real_balls(self.line, self.bits)[self.index]


@dataclass(frozen=True, eq=False)
class _Interval:
    """An open interval without solutions, which stays so while none of `factors` changes sign."""

    low: _Root | None
    high: _Root | None
    factors: frozenset[Factor]
    reasons: frozenset[Inequality]


def _real_balls(line: fmpq_poly, bits: int) -> list[arb]:
    if line.gcd(line.derivative()).degree() > 0:
        raise GaveUp
    with ctx.workprec(bits):
        return real_balls(line)


def _compare(left: _Root, right: _Root) -> int:
    if left.factor is right.factor:
        return left.index - right.index
    while left.ball.overlaps(right.ball):
        left.refine()
        right.refine()
    return -1 if left.ball < right.ball else 1


class Covering:
    """`order` lists the generators, the first to be chosen first. `surface` must hold the last of them."""

    def __init__(
        self,
        ring: Ring,
        inequalities: Sequence[Inequality],
        surface: Factor | None,
        order: Sequence[int],
        budget: int,
    ) -> None:
        self.ring, self.inequalities, self.surface = ring, inequalities, surface
        self.order, self.budget = order, budget
        self._levels = {generator: level for level, generator in enumerate(order)}
        self._projections: dict[tuple[Factor, Factor], list[Factor]] = {}
        self._of_factors: dict[Factor, int] = {}
        self._random = Random(0)
        self.solution: dict[int, Exact] | None = None

    def search(self) -> frozenset[Inequality] | None:
        """The inequalities that leave no open set, or else None and a `solution`. Raises `GaveUp`."""
        intervals = _Line(self, {}).cover()
        return None if intervals is None else frozenset().union(*(interval.reasons for interval in intervals))

    def level(self, factor: Factor) -> int:
        if factor not in self._of_factors:
            self._of_factors[factor] = max(self._levels[generator] for generator in factor.degrees)
        return self._of_factors[factor]

    def spend(self, work: int) -> None:
        self.budget -= work
        if self.budget < 0:
            raise GaveUp
        spend(work / 1000)

    def between(self, low: _Root | None, high: _Root | None) -> fmpq:
        """A fraction that is unlikely to be special."""
        left, right = (endpoints(r.ball)[side] if r else None for r, side in ((low, 1), (high, 0)))
        if left is None:
            left = fmpq(0) if right is None else right - 1 - abs(right)
        right = left + 1 + abs(left) if right is None else right
        centre = left + (right - left) * fmpq(self._random.randrange(300, 700), 1009)
        return simplest_between(centre, centre + (right - left) / 20_000)

    def projection(self, first: Factor, second: Factor, generator: int) -> list[Factor]:
        """The factors of a resultant; for one factor twice, of its leading coefficient and discriminant."""
        if (first, second) not in self._projections:
            left = first.polynomial
            right = left.derivative(generator) if first is second else second.polynomial
            self.spend(resultant_cost(left, right, generator))
            polynomials = [left.resultant(right, generator)] if right.degrees()[generator] > 0 else []
            polynomials += [coefficients(left, generator)[-1]] if first is second else []
            found = [f for polynomial in polynomials for f, _ in self.ring.factor(polynomial).factors]
            self._projections[first, second] = self._projections[second, first] = found
        return self._projections[first, second]


class _Line:
    """The next coordinate, over a sample of the earlier ones."""

    def __init__(self, covering: Covering, sample: dict[int, fmpq]) -> None:
        self.covering, self.sample = covering, sample
        self.level = len(sample)
        self.generator = covering.order[self.level]
        self.is_last = self.level == len(covering.order) - 1
        self._lines: dict[Factor, fmpq_poly] = {}
        self._roots: dict[Factor, list[_Root]] = {}

    def cover(self) -> list[_Interval] | None:
        """Intervals that leave out only finitely many points, or None if there is a solution."""
        covering = self.covering
        own = (i for i in covering.inequalities if max(map(covering.level, i.factors)) == self.level)
        intervals = [interval for inequality in own for interval in self._violations(inequality)]
        if self.is_last and covering.surface is not None:
            cells = self._cells([covering.surface])
            intervals += [
                _Interval(low, high, frozenset([covering.surface]), frozenset()) for low, high in cells
            ]
        while isinstance(found := self._chain(intervals), tuple):
            low, high = found
            if low is not None and low is high:
                covering.solution = {
                    **self.sample,
                    self.generator: rational_polynomial_roots(low.line)[low.index],
                }
                return None
            value = covering.between(low, high)
            if self.is_last:
                covering.solution = {**self.sample, self.generator: value}
                return None
            above = _Line(covering, {**self.sample, self.generator: value})
            if (chain := above.cover()) is None:
                return None
            intervals.append(self._around(value, above.characterisation(chain), chain))
        return found

    def characterisation(self, chain: Sequence[_Interval]) -> frozenset[Factor]:
        """Factors in the earlier coordinates: while none changes sign, the chain still covers the line."""
        found: set[Factor] = set()
        pairs = [(a.high.factor, b.low.factor) for a, b in pairwise(chain) if a.high and b.low]
        for interval in chain:
            own = self._own(interval.factors)
            found.update(interval.factors.difference(own))
            pairs += [(factor, factor) for factor in own]
            for end, side in ((interval.low, -1), (interval.high, 1)):
                beyond = (
                    f for f in own if end and any(side * _compare(r, end) > 0 for r in self._roots_of(f))
                )
                pairs += [(end.factor, factor) for factor in beyond if end]
        return frozenset(found.union(*(self.covering.projection(*pair, self.generator) for pair in pairs)))

    def _own(self, factors: Iterable[Factor]) -> list[Factor]:
        return sorted((f for f in factors if self.covering.level(f) == self.level), key=lambda f: f.serial)

    def _line(self, factor: Factor) -> fmpq_poly:
        if factor not in self._lines:
            self.covering.spend(20 + len(factor.polynomial))
            values: dict[str | int, fmpq] = {i: self.sample[i] for i in factor.degrees if i != self.generator}
            line = self._lines[factor] = univariate(factor.polynomial.subs(values), self.generator)
            if line.degree() != factor.degrees.get(self.generator, 0):
                raise GaveUp
        return self._lines[factor]

    def _roots_of(self, factor: Factor) -> list[_Root]:
        if factor not in self._roots:
            line = self._line(factor)
            self.covering.spend(50 + line.degree() ** 2 * (10 + line.degree()) // 4)
            self._roots[factor] = [_Root(factor, line, i, b, 64) for i, b in enumerate(_real_balls(line, 64))]
        return self._roots[factor]

    def _cells(self, factors: Iterable[Factor]) -> list[tuple[_Root | None, _Root | None]]:
        roots = sorted((r for f in self._own(factors) for r in self._roots_of(f)), key=cmp_to_key(_compare))
        return list(pairwise([None, *roots, None]))

    def _violations(self, inequality: Inequality) -> list[_Interval]:
        # All roots are simple, so the sign alternates from cell to cell.
        is_positive = sum(self._line(f).leading_coefficient() < 0 for f in inequality.factors) % 2 == 0
        cells = self._cells(inequality.factors)[::-1][is_positive == inequality.is_positive :: 2]
        return [_Interval(*cell, frozenset(inequality.factors), frozenset([inequality])) for cell in cells]

    def _around(self, value: fmpq, factors: frozenset[Factor], chain: Sequence[_Interval]) -> _Interval:
        if any(not self._line(factor)(value) for factor in self._own(factors)):
            raise GaveUp
        reasons = frozenset().union(*(interval.reasons for interval in chain))
        for low, high in self._cells(factors):
            while high is not None and endpoints(high.ball)[0] <= value <= endpoints(high.ball)[1]:
                high.refine()
            if high is None or value < endpoints(high.ball)[0]:
                return _Interval(low, high, factors, reasons)
        raise AssertionError("the last cell is unbounded")

    def _chain(self, intervals: Sequence[_Interval]) -> list[_Interval] | tuple[_Root | None, _Root | None]:
        """The cheapest chain of intervals across the line, or else the ends of a gap."""
        ends = dict.fromkeys(end for interval in intervals for end in (interval.low, interval.high) if end)
        place: dict[_Root | None, float] = {
            r: k for k, r in enumerate(sorted(ends, key=cmp_to_key(_compare)))
        }

        def continues(reached: _Root, interval: _Interval) -> bool:
            if interval.low is reached:
                return not (self.is_last and reached.factor is self.covering.surface)
            return place.get(interval.low, -inf) < place[reached]

        best: dict[_Root | None, tuple[int, list[_Interval]]] = {}
        for interval in sorted(intervals, key=lambda interval: place.get(interval.high, inf)):
            before = [best[r] for r in best if r and r is not interval.high and continues(r, interval)]
            if interval.low is None or before:
                cost, chain = (0, []) if interval.low is None else min(before, key=lambda entry: entry[0])
                cost += sum(factor.size**2 for factor in interval.factors)
                if interval.high not in best or cost < best[interval.high][0]:
                    best[interval.high] = cost, [*chain, interval]
        if None in best:
            return best[None][1]
        reached = max(best, key=place.__getitem__, default=None)
        later = (i.low for i in intervals if i.low and place[i.low] >= place.get(reached, -inf))
        following = min(later, key=place.__getitem__, default=None)
        if reached and following:
            _compare(reached, following)
        return reached, following
