"""Darboux polynomials and first integrals, by linear algebra."""

import math
from collections.abc import Iterator, Sequence

from flint import fmpq, fmpq_mat, fmpq_mpoly

from corrigenda.kernel.exact.polynomials import generators_of
from corrigenda.kernel.work import spend
from corrigenda.search.algebra.squares import monomials
from corrigenda.search.dynamics.safety.field import PolynomialField

MAX_DEGREE = 4
MAX_MONOMIALS = 220
MAX_EXTACTIC_TERMS = 1500


def with_constant_cofactor(
    field: PolynomialField, variables: Sequence[int]
) -> Iterator[tuple[fmpq_mpoly, fmpq]]:
    """Polynomials p with p′ = λ·p and their λ, lowest degrees first, but not their products."""
    leading = [field.one.context().gen(i) for i in variables if i not in field.speeds]
    count = len(leading)
    for degree in range(1, MAX_DEGREE + 1):
        if math.comb(len(variables) + degree, degree) > MAX_MONOMIALS:
            return
        basis = monomials(field.one, variables, degree)
        rates = [field.rate(m) for m in basis]
        for value in _eigenvalues(basis, rates):
            for row in _kernel([rate - value * m for m, rate in zip(basis, rates, strict=True)]):
                top = next(m for c, m in zip(row[::-1], basis[::-1], strict=True) if c)
                is_new = not any((top % m).is_zero() for m in leading[count:])
                if is_new and field.speeds.keys() & set(generators_of(top)):
                    leading.append(top)
                    yield sum((c * m for c, m in zip(row, basis, strict=True) if c), 0 * top), value


def _eigenvalues(basis: Sequence[fmpq_mpoly], rates: Sequence[fmpq_mpoly]) -> list[fmpq]:
    """Those that are rational, of the rate with its terms of too high a degree left out."""
    if len(basis) > MAX_MONOMIALS // 3:
        return [fmpq(0)]
    matrix = fmpq_mat([[rate[m.monomial(0)] for m in basis] for rate in rates])
    return sorted((root for root, _ in matrix.charpoly().roots()), key=abs)


def _kernel(images: Sequence[fmpq_mpoly]) -> list[list[fmpq]]:
    """The linear relations among the polynomials. Each ends in a different one."""
    rows = {m: k for k, m in enumerate(dict.fromkeys(m for image in images for m in image.monoms()))}
    spend(len(rows) * len(images) / 5000)
    matrix = fmpq_mat(len(rows), len(images))
    for k, image in enumerate(images):
        for m, c in image.terms():
            matrix[rows[m], k] = c
    echelon, rank = matrix.rref()
    pivots = {next(k for k in range(i, len(images)) if echelon[i, k]): i for i in range(rank)}
    return [
        [-echelon[pivots[k], free] if k in pivots else fmpq(k == free) for k in range(len(images))]
        for free in range(len(images))
        if free not in pivots
    ]


def extactic_factors(field: PolynomialField, variables: Sequence[int], degree: int) -> Iterator[fmpq_mpoly]:
    """Darboux polynomials with any cofactor. Up to this degree they divide the monomials' Wronskian."""
    rows = [monomials(field.one, [i for i in variables if i in field.speeds], degree)[1:]]
    if len(rows[0]) > 5:
        return
    for _ in rows[0]:
        rows.append([field.rate(entry) for entry in rows[-1]])
        if max(map(len, rows[-1])) > MAX_EXTACTIC_TERMS // 10:
            return
    matrix, pivot = rows[1:], field.one
    # Bareiss's elimination, in which every division is exact.
    while matrix:
        matrix.sort(key=lambda row: row[0].is_zero())
        top, *others = matrix
        if top[0].is_zero() or len(top[0]) > MAX_EXTACTIC_TERMS:
            return
        spend(len(top[0]) * len(others) / 30)
        matrix = [
            [(top[0] * b - row[0] * a) / pivot for a, b in zip(top[1:], row[1:], strict=True)]
            for row in others
        ]
        pivot = top[0]
    spend(len(pivot) / 10)
    yield from (factor for factor, _ in pivot.factor()[1] if (field.rate(factor) % factor).is_zero())
