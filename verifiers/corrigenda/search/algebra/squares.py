"""Certificates by sums of squares that polynomial comparisons have no common solution (Putinar, Parrilo)."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, combinations_with_replacement

from flint import fmpq, fmpq_mpoly

from corrigenda.kernel.branch import Branch
from corrigenda.kernel.exact.polynomials import generators_of
from corrigenda.kernel.proof import Proof
from corrigenda.kernel.rules.sums import Sum
from corrigenda.kernel.terms import NEGATIVE, NONZERO, POSITIVE, ZERO, Term, constant
from corrigenda.search.algebra.semidefinite import Gram, Programme, column

MAX_BASIS = 36
SMALL_BASIS = 21
MAX_LINEAR_PAIRS = 15
FloatBox = dict[int, tuple[float, float]]


@dataclass(frozen=True)
class Fact:
    """A polynomial that is positive, not negative, or zero. It is the product of the `factors`."""

    polynomial: fmpq_mpoly
    signs: int
    factors: tuple[Term, ...] = ()

    @property
    def degree(self) -> int:
        return int(self.polynomial.total_degree())

    def times(self, other: "Fact") -> "Fact":
        return Fact(
            self.polynomial * other.polynomial, self.signs | other.signs, self.factors + other.factors
        )


def facts_of(branch: Branch) -> list[Fact]:
    """The rational literals, cleared of their denominators."""
    facts = []
    for literal in branch.literals:
        (term,) = literal.args
        if term.is_rational_function and branch.factored(term) is not None:
            above, below = branch.ring.quotient(term)
            if (side := branch.signs_of(divisor := branch.ring.term(below))) in (POSITIVE, NEGATIVE):
                sign = -1 if (side == NEGATIVE) != bool(literal.data & NEGATIVE) else 1
                signs = literal.data if literal.data == ZERO else POSITIVE | literal.data & ZERO
                fact = Fact(sign * above, signs, (constant(sign), term, divisor))
                facts.append(
                    Fact(above**2, POSITIVE, (term**2, divisor**2)) if literal.data == NONZERO else fact
                )
    return facts


def box(facts: Iterable[Fact]) -> FloatBox:
    """Bounds on single variables, as far as intervals and ellipsoids along the axes show them."""
    bounds: FloatBox = {}
    for fact in (fact for fact in facts if fact.degree <= 2):
        terms = [
            ([i for i, n in enumerate(m) for _ in range(n)], float(c)) for m, c in fact.polynomial.terms()
        ]
        c, used = {tuple(m): value for m, value in terms}, generators_of(fact.polynomial)
        found: FloatBox = {}
        if fact.degree == 1 and len(used) == 1:
            (i,) = used
            edge = -c.get((), 0) / c[(i,)]
            found[i] = (
                (edge, edge) if fact.signs == ZERO else (edge, math.inf) if c[(i,)] > 0 else (-math.inf, edge)
            )
        elif all(len(set(m)) < 2 for m in c) and all(c.get((i, i), 0) < 0 for i in used):
            centre = {i: -c.get((i,), 0) / c[i, i] / 2 for i in used}
            height = max(0, c.get((), 0) - sum(c[i, i] * centre[i] ** 2 for i in used))
            radii = {i: math.sqrt(-height / c[i, i]) for i in used}
            found = {i: (centre[i] - radii[i], centre[i] + radii[i]) for i in used}
        for i, (low, high) in found.items():
            before = bounds.get(i, (low, high))
            bounds[i] = max(low, before[0]), min(high, before[1])
    return bounds


class Units:
    """Coordinates in which a box is about the unit cube, since the solver works in floats."""

    def __init__(self, one: fmpq_mpoly, bounds: FloatBox) -> None:
        self._old, self._new = list(one.context().gens()), list(one.context().gens())
        self.scales = [fmpq(1)] * len(self._old)
        for i, (low, high) in bounds.items():
            if 1e-12 < high - low < 1e12:
                is_far = min(abs(low), abs(high)) > high - low
                reach = (high - low) / 2 if is_far else max(-low, high)
                self.scales[i] = scale = fmpq(2) ** round(math.log2(reach))
                centre = round((low + high) / 2 / float(scale)) * scale if is_far else 0
                self._old[i], self._new[i] = centre + scale * self._old[i], (self._new[i] - centre) / scale

    def into(self, polynomial: fmpq_mpoly) -> fmpq_mpoly:
        return polynomial.compose(*self._old)

    def back(self, polynomial: fmpq_mpoly) -> fmpq_mpoly:
        return polynomial.compose(*self._new)

    def normalised(self, fact: Fact) -> Fact:
        moved = self.into(fact.polynomial)
        size = magnitude(moved)
        return replace(fact, polynomial=moved / size, factors=(*fact.factors, constant(1 / size)))


def magnitude(*polynomials: fmpq_mpoly) -> fmpq:
    """A power of 2 near the largest coefficient."""
    largest = max((abs(c) for p in polynomials for c in p.coeffs()), default=fmpq(1))
    return fmpq(2) ** (largest.p.bit_length() - largest.q.bit_length())


def monomials(one: fmpq_mpoly, variables: Sequence[int], degree: int) -> list[fmpq_mpoly]:
    generators = [one.context().gen(i) for i in variables]
    choices = (c for k in range(degree + 1) for c in combinations_with_replacement(generators, k))
    return [math.prod(chosen, start=one) for chosen in choices]


def with_products(facts: Sequence[Fact]) -> list[Fact]:
    """Products of linear facts give the terms of even degree that an interval alone lacks."""
    pairs = list(combinations((f for f in facts if f.degree == 1 and f.signs != ZERO), 2))
    if len(pairs) > MAX_LINEAR_PAIRS:
        pairs = [(f, g) for f, g in pairs if f.polynomial.degrees() == g.polynomial.degrees()]
    return [*facts, *(f.times(g) for f, g in pairs)]


def add_cone(
    programme: Programme, identity: int, facts: Sequence[Fact], variables: Sequence[int], degree: int
) -> Iterator[tuple[Fact, Gram | dict[int, fmpq_mpoly]]]:
    """Add any multiple of each equation to the identity, and a sum of squares times each other fact."""
    for fact in (fact for fact in facts if fact.degree <= degree):
        one, room = fact.polynomial**0, degree - fact.degree
        if fact.signs == ZERO:
            basis = dict(enumerate(monomials(one, variables, room), len(programme.numbers)))
            programme.numbers += [column(identity, m * fact.polynomial) for m in basis.values()]
            yield fact, basis
        else:
            programme.grams.append(Gram(identity, fact.polynomial, monomials(one, variables, room // 2)))
            yield fact, programme.grams[-1]


def sum_of_squares(branch: Branch, largest: int = SMALL_BASIS) -> Proof | None:
    """`largest` bounds the number of monomials in a square."""
    for facts in _connected(facts_of(branch)):
        variables = sorted({i for fact in facts for i in generators_of(fact.polynomial)})
        half = (max(fact.degree for fact in facts) + 1) // 2
        for k, limit in ((half, largest), (half + 1, min(largest, SMALL_BASIS))):
            is_small = math.comb(len(variables) + k, k) <= limit
            if is_small and (rule := _certificate(branch, facts, variables, 2 * k)):
                return Proof(rule)
    return None


def _connected(facts: Sequence[Fact]) -> list[list[Fact]]:
    """Groups that share no variable, of which one alone must be contradictory. The latest comes first."""
    groups: list[tuple[set[int], list[Fact]]] = []
    for fact in facts:
        used = set(generators_of(fact.polynomial))
        joined = [group for group in groups if group[0] & used]
        groups = [group for group in groups if not group[0] & used]
        groups.append((used.union(*(g[0] for g in joined)), [*(f for g in joined for f in g[1]), fact]))
    return [group for used, group in reversed(groups) if len(used) > 1]


def _certificate(branch: Branch, facts: Sequence[Fact], variables: Sequence[int], degree: int) -> Sum | None:
    one, term = branch.ring.one, branch.ring.term
    if any(abs(c.p.bit_length() - c.q.bit_length()) > 200 for f in facts for c in f.polynomial.coeffs()):
        return None
    units = Units(one, box(facts))
    facts = [Fact(one, POSITIVE), *with_products([units.normalised(fact) for fact in facts])]
    # The second identity makes the weights of the positive facts add up to 1.
    programme = Programme(column(1, -one))
    parts = list(add_cone(programme, 0, facts, variables, degree))
    for fact in (fact for fact in facts if fact.signs == POSITIVE):
        programme.grams.append(Gram(0, fact.polynomial, [one], column(1, one)))
        parts.append((fact, programme.grams[-1]))
    if (solution := programme.exactly()) is None:
        return None
    products = []
    for fact, part in parts:
        if isinstance(part, Gram):
            products += [(*fact.factors, c * term(units.back(q)) ** 2) for c, q in solution.squares[part]]
        else:
            multiple = sum((solution.numbers[k] * m for k, m in part.items()), 0 * one)
            products.append((*fact.factors, term(units.back(multiple))))
    return Sum(tuple(products))
