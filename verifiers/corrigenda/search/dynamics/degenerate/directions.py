"""The positive roots of a polynomial whose coefficients hold parameters, in increasing order."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise
from math import gcd
from typing import Any

from flint import fmpq, fmpq_poly

from corrigenda.kernel.exact.algebraic import endpoints
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import (
    NOUGHT,
    ONE,
    Op,
    Term,
    both,
    constant,
    is_zero,
    nonnegative,
    polynomial_at,
    positive,
    power,
    sqrt,
    total,
    variable,
)
from corrigenda.search.dynamics.degenerate.cases import Case
from corrigenda.search.dynamics.degenerate.series import factors, normal, polynomials

_UNKNOWN = variable("slope#")


def positive_roots(coefficients: Sequence[Term], case: Case) -> list[tuple[Term, int]]:
    """Roots and multiplicities. The coefficients come lowest first, and do not all vanish."""
    signs = [case.sign(c) for c in coefficients]
    if len(set(signs) - {0}) == 1:
        return []
    polynomial = total(c * _UNKNOWN**k for k, c in enumerate(coefficients) if signs[k])
    roots: list[tuple[Term, int]] = []
    for factor, multiplicity in factors(polynomial):
        if _UNKNOWN.data in factor.free:
            for root in _roots_of_factor(factor, case):
                _insert(roots, root, multiplicity, case)
    return roots


def _insert(roots: list[tuple[Term, int]], root: Term, multiplicity: int, case: Case) -> None:
    for position, (other, count) in enumerate(roots):
        side = case.sign(root - other)
        if side <= 0:
            roots[position : position + (side == 0)] = [(root, multiplicity + (count if side == 0 else 0))]
            return
    roots.append((root, multiplicity))


def _roots_of_factor(factor: Term, case: Case) -> Iterator[Term]:
    """A double root comes twice. The leading coefficient divides one that does not vanish."""
    series = {int(key[0].data): c for key, c in polynomials(factor, {_UNKNOWN: (ONE,)})[0].items()}
    step = gcd(*series) if max(series) > 2 else 1
    c = [series.get(k, NOUGHT) for k in range(0, max(series) + 1, step)]
    if len(c) == 2:
        candidates = [normal(-c[0] / c[1])]
    elif len(c) == 3:
        discriminant = normal(c[1] ** 2 - 4 * c[0] * c[2])
        side = case.sign(discriminant)
        spread = sqrt(discriminant) if side > 0 else NOUGHT
        candidates = [(k * spread - c[1]) / (2 * c[2]) for k in (-1, 1) if side >= 0]
    elif all(entry.op == Op.CONSTANT for entry in c):
        roots: Sequence[Any] = fmpq_poly([entry.data for entry in c]).complex_roots()
        balls = [z.real for z, _ in roots if z.imag.is_zero()]
        candidates = [case.named(partial(_is_root_between, c, *endpoints(ball))) for ball in balls]
    else:
        changes = sum(a != b for a, b in pairwise(filter(None, map(case.sign, c))))
        if changes > 1:
            raise Undecided("the characteristic directions are roots of a polynomial of high degree")
        # Descartes: one change of sign means one positive root, and it is simple.
        candidates = [case.named(lambda t: both(positive(t), _is_root(c, t))) for _ in range(changes)]
    return (power(root, fmpq(1, step)) for root in candidates if case.sign(root) > 0)


def _is_root(coefficients: Sequence[Term], root: Term) -> Term:
    return is_zero(polynomial_at(coefficients, root))


def _is_root_between(coefficients: Sequence[Term], low: fmpq, high: fmpq, root: Term) -> Term:
    return both(_is_root(coefficients, root), nonnegative(root - low), nonnegative(constant(high) - root))
