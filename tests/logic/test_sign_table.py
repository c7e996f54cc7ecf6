"""The quick table of signs against exact roots, where floats are enough and where they are not."""

from random import Random

import pytest
import sympy
from flint import fmpq, fmpq_poly

from corrigenda.search.algebra.choices import Choices
from corrigenda.search.algebra.sign_table import sign_table

X = fmpq_poly([0, 1])
TINY = fmpq(1, 10**30)


def in_sympy(polynomial):
    return sympy.Poly([sympy.Rational(str(c)) for c in reversed(polynomial.coeffs())], sympy.Symbol("x"))


def assert_is_the_table_of(polynomials):
    table = sign_table(polynomials)
    whole = sympy.prod(in_sympy(p) for p in (X**0, *polynomials) if p != 0).sqf_part()
    assert len(table) == whole.count_roots() + 1
    for (low, high), signs in table:
        ends = [None if end is None else sympy.Rational(str(end)) for end in (low, high)]
        assert whole.count_roots(*ends) == sum(end is not None and whole(end) == 0 for end in ends)
        for seed in range(4):
            x = Choices(seed=seed).inside((low, high))
            assert (low is None or low < x) and (high is None or x < high)
            assert signs == tuple((p(x) > 0) - (p(x) < 0) for p in polynomials)


@pytest.mark.parametrize("seed", range(40))
def test_random_polynomials(seed):
    random = Random(seed)

    def coefficient():
        return fmpq(random.randint(-9, 9), random.randint(1, 4)) * fmpq(10) ** random.randint(-4, 4)

    assert_is_the_table_of([fmpq_poly([coefficient() for _ in range(size)]) for size in (2, 3, 4, 4, 6)])


@pytest.mark.parametrize(
    "polynomials",
    [
        [],
        [0 * X, X**0, -(X**0)],
        [X, X**2, X**3 * (X - 1) ** 2, 1 - X],
        [X**2 - 2, (X**2 - 2) ** 2 * (X - 3)],
        [X**2 - 2, X**2 - 2 - TINY],
        [X - 1, X - 1 - TINY],
        [(X - 1) ** 2 - 2 * TINY**2],
        [(X - 1) ** 2 * (X + 2) - 2 * TINY, (X - 5) ** 2 * (X + 7) + 2 * TINY],
        [(X - 1) ** 3 - 2 * TINY],
        [X**3 - 10**12 * X**2 + X + TINY],
        [X - 10**400, X**2 - 3 * TINY**20],
    ],
    ids=str,
)
def test_shared_multiple_close_and_huge_roots(polynomials):
    assert_is_the_table_of(polynomials)
