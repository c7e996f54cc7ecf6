"""Each step of the prover, against brute force on a grid that holds the special points."""

from fractions import Fraction
from itertools import combinations, product
from random import Random

import pytest
from flint import fmpq

from corrigenda.kernel.branch import Branch
from corrigenda.kernel.laws import facts_about, facts_relating
from corrigenda.numerics.point import Point
from corrigenda.search.algebra.sampling import charts, draws
from random_claims import TooClose, holds, random_condition, seeds, text
from small_claims import term

GRID = ["-2", "-1", "-1/2", "0", "1/4", "1", "3"]


def points():
    return [(a, b, Point({"a": fmpq(a), "b": fmpq(b)})) for a, b in product(GRID, GRID)]


@pytest.mark.parametrize("seed", seeds(30))
def test_a_branch_has_the_solutions_of_its_condition(seed):
    random = Random(seed)
    conditions = [random_condition(random, ["a", "b"], 1, ("abs", "sqrt", "max")) for _ in range(2)]
    formula = ("and", *conditions)
    simplified = Branch(term(text(formula, {}))).condition
    for a, b, point in points():
        try:
            expected = holds(formula, {"a": Fraction(a), "b": Fraction(b)})
        except TooClose:
            continue
        assert point.truth(simplified) is bool(expected), (a, b)


@pytest.mark.parametrize(
    "condition", ["a*abs(a) > 0", "a*abs(b) > 0 and b*abs(a) > 0", "a > 0 and 1/(a - 1) >= 0"]
)
def test_what_a_literal_taught_is_not_lost(condition):
    simplified = Branch(term(condition)).condition
    assert all(point.truth(simplified) is point.holds(term(condition)) for _, _, point in points())


def test_the_axioms_are_true():
    written = "exp(a) exp(2*a) exp(b) log(a) log(b) a^b a^(2*b) 2^b a^(2/3) a^(5/2) sin(a) abs(a) exp(1)"
    atoms = [(term(atom), term(f"{atom} == {atom}")) for atom in written.split()]
    facts = [(fact, [defined]) for atom, defined in atoms for fact in facts_about(atom)]
    for (first, one), (second, other) in combinations(atoms, 2):
        facts += [(fact, [one, other]) for fact in facts_relating(first, second)]
    assert len(facts) > 40
    for a, b, point in points():
        for fact, guards in facts:
            assert not all(map(point.holds, guards)) or point.holds(fact), (fact, a, b)


@pytest.mark.parametrize(
    "condition",
    [
        "a*b == 1 and a + b > 3",
        "a^2 + b^2 == 3 and a > b",
        "(a + b - 1)^2 == 4*a*c and 0 < a < 1",
        "sqrt(a + b) == c*a and c > 2",
        "a*(b - c) == 0 and 1 < b < 1 + 10^-9",
    ],
)
def test_draws_lie_on_the_hypotheses(condition):
    drawn = [point for _, point in draws(charts(term(condition), ["a", "b", "c"]), 10)]
    assert len({point.approximate(term("a + 2*b + 3*c")) for point in drawn}) > 5
    assert all(point.holds(term(condition)) for point in drawn)
