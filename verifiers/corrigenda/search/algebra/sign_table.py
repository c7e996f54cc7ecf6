"""The signs of some polynomials in one variable, on each interval between their real roots."""

import math
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise
from operator import itemgetter

from flint import ctx, fmpq, fmpq_poly

from corrigenda.kernel.exact.algebraic import (
    rational,
    rational_polynomial_roots,
    real_balls,
    simplest_between,
)
from corrigenda.kernel.exact.solutions import Interval, intervals_between

ROUGHNESS = 2.0**-46
"""A float that stands for an irrational root is this close to it, relatively."""
MAX_FLOAT_BITS = 450
"""With longer coefficients, a discriminant could overflow a float."""

Signs = tuple[int, ...]
"""-1, 0 or 1 for each polynomial."""
RootBracket = tuple[float, fmpq, fmpq]
"""As a float, with a bound below and one above."""


def sign(value: fmpq) -> int:
    numerator = int(value.p)
    return (numerator > 0) - (numerator < 0)


def sign_table(polynomials: Sequence[fmpq_poly]) -> list[tuple[Interval, Signs]]:
    """From left to right. An interval ends at a rational root, and just short of an irrational one."""
    if (table := _from_floats(polynomials)) is not None:
        return table
    cuts = rational_polynomial_roots(*(p for p in polynomials if p.degree() > 0))
    samples = ((cell, simplest_between(*cell)) for cell in intervals_between(cuts))
    return [(cell, tuple(sign(p(x)) for p in polynomials)) for cell, x in samples]


def _from_floats(polynomials: Sequence[fmpq_poly]) -> list[tuple[Interval, Signs]] | None:
    """None if floats cannot hold the roots, or tell them apart."""
    cuts: list[tuple[float, fmpq, fmpq, int, int]] = []
    signs = []
    for index, polynomial in enumerate(polynomials):
        degree = polynomial.degree()
        signs.append(sign(polynomial.leading_coefficient()) * (-1 if degree % 2 else 1))
        for factor, power in polynomial.factor()[1] if degree > 1 else [(polynomial, 1)] * (degree == 1):
            if factor.numer().height_bits() > MAX_FLOAT_BITS:
                return None
            cuts += [(*root, index, power) for root in _roots(factor)]
    cuts.sort(key=itemgetter(0))
    table: list[tuple[Interval, Signs]] = []
    last, low = -math.inf, None
    for middle, below, above, index, power in cuts:
        if middle - last > 1e4 * ROUGHNESS * abs(middle):
            table.append(((low, below), tuple(signs)))
        elif not low == below == above:
            return None
        last, low = middle, above
        signs[index] *= -1 if power % 2 else 1
    return [*table, ((low, None), tuple(signs))]


def _roots(irreducible: fmpq_poly) -> list[RootBracket]:
    if (degree := irreducible.degree()) == 1:
        root = -irreducible[0] / irreducible[1]
        return [(float(root), root, root)]
    if degree == 2:
        c, b, a = map(int, irreducible.numer().coeffs())
        if (discriminant := b * b - 4 * a * c) < 0:
            return []
        far = -(b + math.copysign(math.sqrt(discriminant), b)) / 2
        return list(map(_enclosed, (far / a, c / far)))
    if degree == 3 and (roots := _cubic_roots(irreducible)):
        return roots
    with ctx.workprec(56):
        return [_enclosed(float(ball)) for ball in real_balls(irreducible)]


def _cubic_roots(cubic: fmpq_poly) -> list[RootBracket] | None:
    """By the formulas of Viète and Cardano, far quicker than Arb. None unless exact signs bear them out."""
    with suppress(ArithmeticError, ValueError):
        d, c, b = (float(cubic[k] / cubic[3]) for k in range(3))
        q, r = (b * b - 3 * c) / 9, (2 * b**3 - 9 * b * c + 27 * d) / 54
        if cubic.discriminant().p > 0:
            angle = math.acos(r / math.sqrt(q**3))
            shifted = sorted(-2 * math.sqrt(q) * math.cos((angle + k * math.tau) / 3) for k in range(3))
        else:
            u = -math.copysign(math.cbrt(abs(r) + math.sqrt(r * r - q**3)), r)
            shifted = [u + q / u]
        roots = []
        for x in (y - b / 3 for y in shifted):
            for _ in range(2):
                x -= (((x + b) * x + c) * x + d) / ((3 * x + 2 * b) * x + c)
            roots.append(_enclosed(x))
        is_apart = all(left[2] < right[1] for left, right in pairwise(roots))
        if is_apart and all(sign(cubic(below)) != sign(cubic(above)) for _, below, above in roots):
            return roots
    return None


def _enclosed(x: float) -> RootBracket:
    return x, rational(x - abs(x) * ROUGHNESS), rational(x + abs(x) * ROUGHNESS)
