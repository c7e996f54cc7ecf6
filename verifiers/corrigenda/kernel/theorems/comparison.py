"""Orbits are bounded, some coordinates after others, by functions that do not rise far out."""

from dataclasses import dataclass

from flint import fmpq

from corrigenda.kernel import regularity
from corrigenda.kernel.meaning.functions.orbits import (
    BOUNDED,
)
from corrigenda.kernel.meaning.questions import Asked
from corrigenda.kernel.proof import Record, demand
from corrigenda.kernel.terms import (
    ANY,
    NONPOSITIVE,
    NOUGHT,
    TRUE,
    ZERO,
    Term,
    all_of,
    any_of,
    both,
    conjuncts,
    function,
    has_sign,
    monomial,
    nonnegative,
    nonzero,
    positive,
    total,
)
from corrigenda.kernel.theorems.confinement import Barrier, confinement
from corrigenda.kernel.theorems.hypotheses import Answer, Hypotheses, Theorem
from corrigenda.kernel.theorems.leading_form import MAX_DEGREE

Names = frozenset[str]


def closure_in(given: Hypotheses, region: Term, names: Names) -> Term:
    """A closed set that holds the region, and speaks of no other coordinates than these."""
    others = set(given.state) - names
    return all_of(c for c in conjuncts(regularity.closure(region, given.state)) if c.free.isdisjoint(others))


@dataclass(frozen=True)
class Coercive(Record):
    """A polynomial in some coordinates, whose coefficients are continuous in others that stay bounded.

    Give the coordinate x the weight 1/degree, and let no term weigh more than 1. If those of weight 1 are
    positive in every direction, then by compactness the polynomial exceeds c·Σ|x|^degree - C.
    """

    degrees: tuple[int, ...]
    """For each coordinate, and 0 if the polynomial is not in it."""
    signs: tuple[int, ...]
    summands: tuple[tuple[tuple[int, ...], Term], ...]

    def names(self, given: Hypotheses) -> Names:
        return frozenset(x for x, n in zip(given.state, self.degrees, strict=False) if n)

    def polynomial(self, given: Hypotheses, region: Term, bounded: Names) -> Term:
        xs, rows = given.coordinates, (self.degrees, self.signs, *(powers for powers, _ in self.summands))
        demand(all(len(row) == len(xs) for row in rows), "a polynomial has the wrong dimension")
        demand(all(0 <= n <= MAX_DEGREE for row in rows for n in row), "an exponent is out of range")
        demand(self.names(given).isdisjoint(bounded), "a bounded coordinate is said to grow")
        large = [(x, signs) for x, signs, n in zip(xs, self.signs, self.degrees, strict=True) if n]
        cone = all_of(has_sign(x, signs & ANY | ZERO) for x, signs in large)
        given.require(cone, region)
        closed, terms, leading = closure_in(given, region, bounded), [], []
        for powers, coefficient in self.summands:
            weight = sum(fmpq(k, n) if n else 2 * k for k, n in zip(powers, self.degrees, strict=True))
            demand(weight <= 1 and coefficient.free & set(given.state) <= bounded, "a term weighs too much")
            given.continuous(coefficient, on=closed)
            terms.append(coefficient * monomial(zip(xs, powers, strict=True)))
            leading += terms[-1:] * (weight == 1)
        directions = both(closed, cone, any_of(nonzero(x) for x, _ in large))
        given.require(
            positive(total(leading)), directions, "the terms of highest degree have one sign far out"
        )
        return total(terms)


@dataclass(frozen=True)
class Comparison(Theorem):
    """Let V tend to +∞ with some coordinates, while others are known to be bounded. Let V′ ≤ 0 wherever V >
    0, except within a bounded set on which V is bounded. Then V stays bounded above, and so do those
    coordinates (Khalil, Nonlinear Systems, Theorem 4.18, in its simplest case).

    V is `function` less Σ k·log(x) with k ≥ 0, which no power of x notices.
    """

    title = "comparison with a function that does not rise far out"
    function: Term
    logarithms: tuple[Term, ...]
    """k for each coordinate, or none."""
    minorant: Coercive
    far: tuple[Coercive, ...] = ()
    """V′ ≤ 0 is needed only where these are positive."""

    def bounded(self, given: Hypotheses, region: Term, bounded: Names, falls: int = NONPOSITIVE) -> Names:
        large, whole = self.minorant.names(given), self.function
        below = self.minorant.polynomial(given, region, bounded)
        given.require(nonnegative(self.function - below), region, "the function tends to infinity")
        for x, k in zip(given.coordinates, self.logarithms, strict=False):
            demand(k is NOUGHT or (x.data in large | bounded and not self.far), "a logarithm is not bounded")
            given.require(nonnegative(given.constant(k)))
            whole -= k * function("log", x)
        if self.far:
            demand(all(p.names(given) == large for p in self.far), "a set is not bounded")
            demand(whole.free & set(given.state) <= large | bounded, "a function is not bounded")
            given.continuous(whole, on=closure_in(given, region, large | bounded))
        far = [positive(p.polynomial(given, region, bounded)) for p in self.far]
        on = both(region, TRUE if self.logarithms else positive(whole), *far)
        given.require(
            has_sign(given.rate(whole, region), falls), on, "where the function is large it does not rise"
        )
        return bounded | large


@dataclass(frozen=True)
class Trap(Record):
    """The orbits from a set keep to the barriers, and there the comparisons bound every coordinate."""

    start: Term
    barriers: tuple[Barrier, ...]
    comparisons: tuple[Comparison, ...]

    def region(self, given: Hypotheses, within: Term = TRUE, falls: int = NONPOSITIVE) -> Term:
        """`falls` is the sign that is asked of each V′ far out."""
        region = confinement(given, both(within, given.region(self.start)), self.barriers)
        bounded = Names()
        for comparison in self.comparisons:
            bounded = comparison.bounded(given, region, bounded, falls)
        demand(len(bounded) == len(given.state), "a coordinate is not bounded")
        return region


@dataclass(frozen=True)
class Boundedness(Answer):
    """The orbits from a region are bounded if traps cover it."""

    title = "the definition of bounded orbits"
    questions = (BOUNDED,)
    traps: tuple[Trap, ...]

    def conclusion(self, given: Hypotheses, asked: Asked) -> Term:
        for trap in self.traps:
            trap.region(given)
        covered = any_of(given.region(trap.start) for trap in self.traps)
        given.require(covered, both(given.domain, asked.regions[0]))
        return asked.node
