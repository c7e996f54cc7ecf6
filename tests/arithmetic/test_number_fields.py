"""Exact algebraic numbers against mpmath and sympy."""

from fractions import Fraction
from itertools import count, pairwise
from math import floor
from random import Random

import pytest
import sympy
from flint import fmpq, fmpq_poly

from corrigenda.kernel.exact.algebraic import (
    Algebraic,
    radical,
    rational_polynomial_roots,
    real_balls,
    simplest_between,
    tight_ball,
)
from corrigenda.kernel.terms import NEGATIVE, POSITIVE, ZERO
from corrigenda.numerics.point import Point
from random_claims import MP, seeds
from small_claims import term

X = sympy.Symbol("x")


def is_close(exact, reference):
    return MP.almosteq(MP.mpf(tight_ball(exact, 200).mid().str(58, radius=False)), reference, 1e-45, 1e-45)


@pytest.mark.parametrize("seed", seeds(10))
def test_arithmetic_across_fields(seed):
    random = Random(seed)
    exact, reference = fmpq(1), MP.mpf(1)
    for degree in random.sample([2, 2, 2, 3], 3):
        radicand, scale, power = random.randint(2, 18), random.choice([-3, -1, 2]), random.choice([-1, 1, 2])
        exact = (exact * radical(fmpq(radicand), degree) + fmpq(scale, 7)) ** power
        reference = (reference * MP.root(radicand, degree) + MP.mpf(scale) / 7) ** power
        assert is_close(exact, reference)
    assert is_close(radical(exact * exact, 2), abs(reference))
    assert exact * exact**-1 == 1


@pytest.mark.parametrize(
    "number", ["sqrt(2) + sqrt(3)", "2^(1/3) - sqrt(2)", "sqrt(3 + sqrt(8))", "cos(pi/12)"]
)
def test_minimal_polynomials(number):
    value = Point({}).exact(term(number))
    assert isinstance(value, Algebraic)
    expected = sympy.minimal_polynomial(sympy.sympify(number), X, polys=True).all_coeffs()[::-1]
    assert [int(c) for c in value.simplest().field.modulus.numer().coeffs()] == expected


@pytest.mark.parametrize("seed", seeds(10))
def test_real_roots_are_distinct_and_in_order(seed):
    random = Random(seed)
    factors = [[*(random.randint(-4, 4) for _ in range(random.randint(1, 4))), 1] for _ in range(3)]
    found = rational_polynomial_roots(fmpq_poly(factors[0]) ** 2, *map(fmpq_poly, factors))
    expected = sympy.prod(sympy.Poly(factor[::-1], X) for factor in factors).sqf_part().intervals(eps=1e-9)
    assert len(found) == len(expected)
    for root, ((low, high), _) in zip(found, expected, strict=True):
        assert low - 1e-12 <= float(tight_ball(root).mid()) <= high + 1e-12


def test_the_simplest_fraction_in_an_interval():
    random = Random(0)
    for _ in range(200):
        low = Fraction(random.randint(-60, 60), random.randint(1, 30))
        high = low + Fraction(1, random.randint(1, 200))
        expected = next(f for q in count(1) if (f := Fraction(floor(low * q) + 1, q)) < high)
        assert str(simplest_between(fmpq(str(low)), fmpq(str(high)))) == str(expected)


@pytest.mark.parametrize(
    "zero",
    [
        "sqrt(5 + 2*sqrt(6)) - sqrt(2) - sqrt(3)",
        "(2 + sqrt(5))^(1/3) - (sqrt(5) - 2)^(1/3) - 1",
        "log(6) - log(2) - log(3)",
        "exp(1/2)^2 - exp(1)",
        "2^pi*3^pi - 6^pi",
        "sin(2) - 2*sin(1)*cos(1)",
        "2^0.37*2^0.63 - 2",
    ],
)
def test_zero_is_told_from_its_near_misses(zero):
    signs = [Point({}).sign(term(f"{zero} + {side}/10^80")) for side in (-1, 0, 1)]
    assert signs == [NEGATIVE, ZERO, POSITIVE]


@pytest.mark.parametrize("side", [1, -1])
def test_both_roots_of_a_lopsided_quadratic_keep_their_digits(side):
    roots = rational_polynomial_roots(
        fmpq_poly([side * 3, side * -(10**60), side]), fmpq_poly([3, 10**60, 1])
    )
    assert [float(root.field.ball().mid()) for root in roots] == pytest.approx(
        [-1e60, -3e-60, 3e-60, 1e60], rel=1e-15, abs=0
    )


@pytest.mark.parametrize("digits", [10, 30, 200])
def test_irrational_roots_are_sorted_however_close(digits):
    x, tiny = fmpq_poly([0, 1]), fmpq(1, 10**digits)
    roots = rational_polynomial_roots((x - 1) ** 2 - 3 * tiny**2, (x - 1) ** 2 - 2 * tiny**2)
    offsets = [(root + fmpq(-1)) * (1 / tiny) for root in roots]
    expected = [-MP.sqrt(3), -MP.sqrt(2), MP.sqrt(2), MP.sqrt(3)]
    assert all(is_close(*pair) for pair in zip(offsets, expected, strict=True))


@pytest.mark.parametrize("powers", [(2, 1, 0), (1, 2, 1), (3, 1, 2), (1, 1, 1), (0, 2, 1)])
def test_real_roots_come_in_order_whatever_their_multiplicities(powers):
    roots = [fmpq(1), 1 + fmpq(1, 10**40), fmpq(3)]
    polynomial = fmpq_poly([1, 0, 1])
    for root, power in zip(roots, powers, strict=True):
        polynomial *= fmpq_poly([-root, 1]) ** power
    present = [root for root, power in zip(roots, powers, strict=True) if power]
    balls = real_balls(polynomial)
    assert all(low < high for low, high in pairwise(balls))
    assert all(ball.overlaps(root) for ball, root in zip(balls, present, strict=True))
