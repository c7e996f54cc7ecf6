"""Dulac functions: B such that the divergence of B times the field has one sign."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from math import isfinite

from corrigenda.kernel.binding import fresh_names, substitute
from corrigenda.kernel.calculus import derivative
from corrigenda.kernel.exact.ring import Ring
from corrigenda.kernel.matrices import dot
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import (
    NOUGHT,
    ONE,
    Term,
    Vector,
    all_of,
    any_of,
    both,
    constant,
    is_zero,
    nonnegative,
    nonzero,
    power,
    total,
    variable,
)
from corrigenda.kernel.terms import product as times
from corrigenda.numerics.point import Point
from corrigenda.search.algebra.search import MODERATE, Context
from corrigenda.search.dynamics.degenerate.series import factors, identity_conditions, normal
from corrigenda.search.dynamics.proofs.cells import analytic, at, characteristic, coefficients
from corrigenda.search.dynamics.proofs.flow import Flow, shown
from corrigenda.search.dynamics.proofs.probes import may_hold, probes

EXPONENTS = (0, -1, 1, -2)
MAX_FACTORS = 5
MAX_ATTEMPTS = 3
MANY_PROBES = 150
TOLERANCE = 1e-9


@dataclass(frozen=True)
class Dulac:
    function: Term
    regular: Term
    """Where it is analytic and not zero."""
    is_strict: bool
    """Whether the divergence is known not to vanish identically. If it may, closed orbits can fill a band."""

    def __str__(self) -> str:
        kind = "has one sign and is not identically zero" if self.is_strict else "never changes sign"
        return f"with B = {shown(self.function)}, div(B*F) {kind} on a convex set (Dulac)"


@lru_cache(maxsize=128)
def dulac(flow: Flow, cell: Term, point: Vector, hints: Vector = ()) -> Dulac | None:
    """A Dulac function on a convex set on which the field is analytic. `point` only guides the search."""
    if not flow.proves(analytic(flow), cell):
        return None
    weak = None
    with suppress(Undecided):
        for function, regular, halves in _candidates(flow, cell, point, hints):
            divergence = normal(total(halves))
            if not (flow.proves(regular, cell) and _has_one_sign(flow, halves, cell, function in hints)):
                continue
            if _is_not_zero(flow, divergence, cell):
                return Dulac(function, regular, is_strict=True)
            weak = weak or Dulac(function, regular, is_strict=False)
            if divergence is NOUGHT:
                break
    return weak


def _has_one_sign(flow: Flow, halves: Vector, cell: Term, hard: bool) -> bool:
    for side in (-1, 1):
        statement = nonnegative(side * normal(total(halves)))
        if may_hold(flow, statement, cell) and (
            all(_has_nonnegative_coefficients(flow, side * half, cell) for half in halves)
            or flow.proves(statement, cell)
            or (hard and Context(both(flow.assumed, cell), MODERATE).proves(statement))
        ):
            return True
    return False


def _has_nonnegative_coefficients(flow: Flow, term: Term, cell: Term) -> bool:
    """For positive coordinates. With many parameters this is much easier than the sign of the whole."""
    if not may_hold(flow, nonnegative(term), cell) or not flow.proves(
        all_of(map(nonnegative, flow.coordinates)), cell
    ):
        return False
    ring = Ring([term])
    above, below = map(ring.term, ring.quotient(term))
    if not (term.is_rational_function and (side := flow.sign(below, cell))):
        return False
    return all(flow.proves(nonnegative(side * c)) for c in coefficients(above, flow.state))


def _is_not_zero(flow: Flow, term: Term, cell: Term) -> bool:
    if term.is_rational_function:
        return flow.proves(any_of(map(nonzero, identity_conditions(term, flow.state))))
    return flow.proves(nonzero(term), flow.interior(cell))


def _candidates(flow: Flow, cell: Term, point: Vector, hints: Vector) -> Iterator[tuple[Term, Term, Vector]]:
    """Each B, with where it is regular and with the two summands of div(B·F)/B."""
    divergence = -characteristic(flow)[1]
    for hint in hints:
        yield hint, both(flow.smooth(hint), nonzero(hint)), _halves(flow, [(hint, ONE)])
    found = dict.fromkeys((*flow.coordinates, *(f for speed in flow.field for f, _ in factors(speed))))
    usable = [
        f for f in found if flow.varies(f) and f.is_rational_function and may_hold(flow, nonzero(f), cell)
    ]
    bases = [side * f for f in usable if (side := _side(flow, f, cell))][:MAX_FACTORS]
    rates = [normal(flow.rate(base) / base) for base in bases]
    whole = list(_whole_exponents(probes(flow, cell), divergence, rates))
    if len(whole) > MAX_ATTEMPTS:
        whole = list(_whole_exponents(probes(flow, cell, how_many=MANY_PROBES), divergence, rates))
    for exponents in whole[:MAX_ATTEMPTS] or _fitted_exponents(flow, point, divergence, bases, rates):
        used = [(base, n) for base, n in zip(bases, exponents, strict=True) if n is not NOUGHT]
        regular = both(*(nonzero(base) for base, _ in used), flow.smooth(*exponents))
        yield times(power(*pair) for pair in used), regular, _halves(flow, used)


def _halves(flow: Flow, powers: Sequence[tuple[Term, Term]]) -> Vector:
    return tuple(
        normal(derivative(speed, x) + speed * total(n * derivative(base, x) / base for base, n in powers))
        for x, speed in zip(flow.state, flow.field, strict=True)
    )


def _side(flow: Flow, factor: Term, cell: Term) -> int:
    is_plausible = any(may_hold(flow, nonnegative(side * factor), cell) for side in (1, -1))
    return flow.sign(factor, cell) if is_plausible and flow.proves(nonzero(factor), cell) else 0


def _whole_exponents(points: Sequence[Point], divergence: Term, rates: Sequence[Term]) -> Iterator[Vector]:
    """Small exponents, simplest first, for which the divergence has one sign at all the points."""
    rows = [[p.approximate(term) for term in (divergence, *rates)] for p in points]
    rows = [row for row in rows if all(map(isfinite, row))]
    for exponents in sorted(product(EXPONENTS, repeat=len(rates)), key=lambda e: sum(map(abs, e))):
        signs = set()
        for row in rows:
            summands = [n * value for n, value in zip((1, *exponents), row, strict=True)]
            if abs(sum(summands)) > TOLERANCE * sum(map(abs, summands)):
                signs.add(sum(summands) > 0)
            if len(signs) > 1:
                break
        else:
            yield tuple(map(constant, exponents))


def _fitted_exponents(
    flow: Flow, point: Vector, divergence: Term, bases: Sequence[Term], rates: Sequence[Term]
) -> Iterator[Vector]:
    """Hsu's choice for prey x and predator y: B = y^b/p(x), where p is the predation rate.

    The divergence is then a function of x, and b makes its numerator stationary at the equilibrium.
    """
    (name,) = fresh_names("exponent", 1, both(flow.assumed, flow.resting).free)
    for (prey, predator), speed in zip((flow.state, flow.state[::-1]), flow.field, strict=True):
        predation = normal(derivative(speed, predator))
        if variable(predator) not in bases or predator in predation.free or predation is NOUGHT:
            continue
        powers = dict(factors(predation))
        exponents = [
            variable(name)
            if base is variable(predator)
            else constant(-powers.get(base, powers.get(-base, 0)))
            for base in bases
        ]
        ring = Ring([whole := divergence + dot(exponents, rates)])
        slope = at(flow, derivative(ring.term(ring.quotient(whole)[0]), prey), point)
        weight = derivative(slope, name)
        if name not in weight.free and not flow.proves(is_zero(weight)):
            value = normal(-substitute(slope, {name: NOUGHT}) / weight)
            yield tuple(substitute(n, {name: value}) for n in exponents)
