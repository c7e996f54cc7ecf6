"""Terms, their expansions, derivatives and spellings, against a naive evaluator and sympy."""

from fractions import Fraction
from random import Random

import pytest
import sympy
from flint import arb, ctx, fmpq

from corrigenda.kernel.binding import substitute
from corrigenda.kernel.calculus import derivative
from corrigenda.kernel.exact.ring import Ring
from corrigenda.kernel.spelling import spell
from corrigenda.kernel.terms import constant, variable
from corrigenda.numerics.point import Point
from random_claims import TooClose, Undefined, random_number, real, seeds, text, value
from small_claims import term

FUNCTIONS = ("sqrt", "exp", "log", "sin", "abs", "max")


def defined_formula(seed, functions, depth):
    """A formula, a point with no special coordinate, and its value there."""
    random = Random(seed)
    while True:
        formula = random_number(random, ["a", "b"], depth, functions)
        at = {name: Fraction(random.randrange(-3000, 3000), 1009) for name in "ab"}
        try:
            return formula, at, real(value(formula, at))
        except (Undefined, TooClose):
            continue


def point_at(at):
    return Point({name: fmpq(str(number)) for name, number in at.items()})


def is_close(point, number, reference):
    with ctx.workprec(400):
        return abs(point.ball(number) - arb(str(reference))) < 1e-20 * (1 + abs(float(reference)))


@pytest.mark.parametrize("seed", seeds(40))
def test_a_term_keeps_its_value_when_split_or_spelt(seed):
    formula, at, expected = defined_formula(seed, FUNCTIONS, 4)
    number, point = term(text(formula, {})), point_at(at)
    ring = Ring([number], lambda factor: point.sign(ring.term(factor.polynomial)))
    for form in (number, term(spell(number)), ring.factored_term(ring.factored(number))):
        assert is_close(point, form, expected)


@pytest.mark.parametrize("seed", seeds(20))
def test_derivatives_against_difference_quotients(seed):
    formula, at, _ = defined_formula(seed, FUNCTIONS, 3)
    step = Fraction(1, 10**20)
    above, below = (real(value(formula, at | {"a": at["a"] + side * step})) for side in (1, -1))
    assert is_close(point_at(at), derivative(term(text(formula, {})), "a"), (above - below) / real(2 * step))


@pytest.mark.parametrize("seed", seeds(15))
def test_expansion_is_in_lowest_terms_in_any_ring(seed):
    written = text(defined_formula(seed, (), 5)[0], {})
    expected = [
        sympy.Poly(p, *sympy.symbols("a b")) for p in sympy.fraction(sympy.cancel(sympy.sympify(written)))
    ]
    number = term(written)
    # Rings share what they have expanded, although they number their names differently.
    for others in ([], [variable("A")], [variable("z")]):
        ring = Ring([number, *others])
        found = [
            sympy.Poly(sympy.sympify(spell(ring.term(p))), *sympy.symbols("a b"))
            for p in ring.quotient(number)
        ]
        assert (found[0] * expected[1] - found[1] * expected[0]).is_zero
        assert found[1].total_degree() == expected[1].total_degree()


def test_substitution_captures_no_name():
    nested = term("count(x, some(y, x*y == c and y^2 == 1))")
    assert nested is term("count(p, some(q, p*q == c and q^2 == 1))")
    for name in ("x", "y", *nested.bound):
        moved = substitute(nested, {"c": variable(name)})
        assert [Point({name: fmpq(c)}).exact(moved) for c in (0, 3)] == [1, 2]


def test_shared_rings_do_not_keep_factors_without_end(monkeypatch):
    monkeypatch.setattr("corrigenda.kernel.exact.ring.MAX_REMEMBERED", 10)

    def factor(constant):
        ring = Ring([variable("kept")], shared=True)
        return ring.factor(ring.context.gen(0) + constant).factors[0][0]

    first = factor(0)
    assert factor(0) is first
    for offset in range(1, 20):
        factor(offset)
    assert factor(0) is not first


@pytest.mark.parametrize("number", [fmpq(1), fmpq(1, 10**400), fmpq(10**400)], ids=["one", "tiny", "huge"])
def test_numbers_that_floats_cannot_tell_apart_are_different_terms(number):
    x, near = variable("x"), number * (1 + fmpq(1, 10**30))
    for build in (constant, lambda c: x + c, lambda c: x * c):
        first, second = build(number), build(near)
        assert first is not second
        assert build(number) is first
        assert Point({"x": fmpq(1)}).exact(second - first) == near - number
