"""Polynomials over the rationals, with limits on their size."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import comb, isqrt, prod

from flint import fmpq, fmpq_mpoly, fmpq_poly

from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import NEGATIVE, POSITIVE

MAX_MONOMIALS = 60_000
MAX_MULTIPLICATION = 30_000_000
MAX_REMEMBERED = 20_000
LONGEST_REMEMBERED = 400

Quotient = tuple[fmpq_mpoly, fmpq_mpoly]


class TooLarge(Undecided):
    def __init__(self) -> None:
        super().__init__("the formula is too large to expand")


class Factor:
    """An irreducible polynomial. Rings that share their work hold each once, and number them in turn."""

    def __init__(self, polynomial: fmpq_mpoly, serial: int) -> None:
        self.polynomial, self.serial = polynomial, serial
        self.degrees = {i: int(degree) for i, degree in enumerate(polynomial.degrees()) if degree > 0}
        self.size = len(polynomial) * int(polynomial.total_degree())
        self._coefficients: dict[int, list[fmpq | fmpq_mpoly]] = {}

    @cached_property
    def coefficient_signs(self) -> list[int]:
        return [POSITIVE if coefficient.p > 0 else NEGATIVE for coefficient in self.polynomial.coeffs()]

    def along(self, index: int, values: Sequence[fmpq]) -> fmpq_poly:
        """As a polynomial in one generator, with these values for all others."""
        if index not in self._coefficients:
            parts = coefficients(self.polynomial, index)
            self._coefficients[index] = [c(*values) if c.is_constant() else c for c in parts]
        return fmpq_poly([c if isinstance(c, fmpq) else c(*values) for c in self._coefficients[index]])


@dataclass(frozen=True)
class Factored:
    """`scale` times the factors to their exponents, which are negative in the denominator."""

    scale: fmpq
    factors: tuple[tuple[Factor, int], ...]


_factorisations: dict[tuple[int, str], tuple[fmpq, list[tuple[fmpq_mpoly, int]]]] = {}


def factorisation(polynomial: fmpq_mpoly) -> tuple[fmpq, list[tuple[fmpq_mpoly, int]]]:
    """flint's, remembered: the branches of a search meet the same polynomials again and again."""
    if not 1 < len(polynomial) <= LONGEST_REMEMBERED:
        return polynomial.factor()
    key = polynomial.context().nvars(), str(polynomial)
    if key not in _factorisations:
        if len(_factorisations) > MAX_REMEMBERED:
            _factorisations.clear()
        _factorisations[key] = polynomial.factor()
    return _factorisations[key]


def times(left: fmpq_mpoly, right: fmpq_mpoly) -> fmpq_mpoly:
    if len(left) * len(right) > MAX_MULTIPLICATION or len(result := left * right) > MAX_MONOMIALS:
        raise TooLarge
    return result


def raised(base: fmpq_mpoly, exponent: int) -> fmpq_mpoly:
    if len(base) < 2 or exponent < 2:
        return base**exponent
    half = raised(base, exponent // 2)
    return times(times(half, half), base ** (exponent % 2))


def coefficients(polynomial: fmpq_mpoly, index: int) -> list[fmpq_mpoly]:
    """The coefficients of the powers of one generator, lowest first."""
    generator, result = polynomial.context().gen(index), []
    while not polynomial.is_zero():
        polynomial, remainder = divmod(polynomial, generator)
        result.append(remainder)
    return result


def pseudo_remainder(polynomial: fmpq_mpoly, divisor: fmpq_mpoly, index: int) -> fmpq_mpoly:
    """The remainder in one generator, after multiplying by a power of the divisor's leading coefficient."""
    generator, degree = divisor.context().gen(index), divisor.degrees()[index]
    leading = divisor // generator**degree
    while (top := polynomial.degrees()[index]) >= degree:
        excess = times(polynomial // generator**top, divisor) * generator ** (top - degree)
        polynomial = times(leading, polynomial) - excess
    return polynomial


def resultant_cost(left: fmpq_mpoly, right: fmpq_mpoly, index: int) -> int:
    """A rough count of the operations in a resultant, from a bound on its number of terms."""
    m, n = int(left.degrees()[index]), int(right.degrees()[index])
    pairs = enumerate(zip(left.degrees(), right.degrees(), strict=True))
    degrees = [int(max(a, 0) * n + max(b, 0) * m) for i, (a, b) in pairs if i != index and max(a, b) > 0]
    total = int(left.total_degree() * n + right.total_degree() * m) - m * n
    terms = min(
        prod(d + 1 for d in degrees),
        comb(max(total, 0) + len(degrees), len(degrees)),
        len(left) ** n * len(right) ** m,
    )
    cost = int(terms) * (min(m, n) * (m + n) if min(m, n) > 1 else 1)
    # Coefficients grow with the number of terms, so the time is more than linear in it.
    return cost + cost * isqrt(cost) // 50


def generators_of(polynomial: fmpq_mpoly) -> list[int]:
    return [i for i, degree in enumerate(polynomial.degrees()) if degree > 0]


def multiplied(parts: Iterable[tuple[Factored, int]]) -> Factored:
    scale = fmpq(1)
    exponents: dict[Factor, int] = {}
    for part, outer in parts:
        if not part.scale:
            return Factored(part.scale, ())
        scale *= part.scale**outer
        for factor, inner in part.factors:
            exponents[factor] = exponents.get(factor, 0) + inner * outer
    return Factored(scale, tuple((factor, n) for factor, n in exponents.items() if n))
