"""Roots that are missing or many, counts that are infinite, and existential names."""

import pytest

from small_claims import check, judged

ORDERED = {"equations": ["x' = a - b*x"], "parameters": ["a", "b"], "given": ["0 < a < b"]}


@pytest.mark.parametrize(
    ("verdict", "then"),
    [
        ("refuted", "H == H"),
        ("refuted", "H != 0"),
        ("refuted", "0*H == 0"),
        ("refuted", "1/H > 0"),
        ("refuted", "(H, 1)[2] == 1"),
        ("refuted", "approx(H, 0.0)"),
        ("proved", "not H > 0 and not H <= 0"),
        ("proved", "implies(H > 0, 1 == 2)"),
        ("proved", "count(x, x == H) == 0"),
    ],
)
def test_a_missing_root_makes_a_comparison_false(verdict, then):
    check(verdict, then, let="H = root(x, x^2 == -1)")


@pytest.mark.parametrize(
    ("verdict", "then", "given", "extent"),
    [
        ("proved", "H^2 == a", "a >= 0", None),
        ("proved", "H == H", "a >= 0", None),
        ("proved", "a > 1", "H > 1", None),
        ("vacuous", "a < 0", "a < 0 and H > 1", None),
        ("vacuous", "1/H > 0", "a == 0", None),
        ("refuted", "H^2 == a", "", "partly"),
        ("refuted", "H > 0", "a > 0", "everywhere"),
        ("refuted", "H > 0", "a == 2", "everywhere"),
        ("refuted", "H > -1", "a > 0", "partly"),
        ("refuted", "H != 1", "a > 0", "exceptional"),
    ],
)
def test_the_part_must_hold_for_each_root(verdict, then, given, extent):
    assert check(verdict, then, forall="a", given=given, let="H = root(x, x^2 == a)").extent == extent


@pytest.mark.parametrize(
    ("verdict", "then"),
    [
        ("proved", "root(x, x^2 == a) > 1"),
        ("proved", "a == 4 and root(x, x^2 == a) == -2"),
        ("refuted", "a < 0 and root(x, x^2 == a)^2 >= 0"),
        ("refuted", "a == 1 and root(x, x^2 == 4) == 2*a"),
    ],
)
def test_a_root_is_existential_if_it_depends_on_an_exists_name(verdict, then):
    check(verdict, then, exists="a")


@pytest.mark.parametrize(
    ("verdict", "then"),
    [
        ("proved", "count(x, x > 0) > 10^9"),
        ("proved", "count(x, x > a) > 5"),
        ("refuted", "count(x, x > a) < 5"),
        ("refuted", "count(x, a*x == 0) == 1"),
        ("proved", "count(x, a*x == 0) >= 1"),
        ("proved", "count(x, (x - a)^2 == 0) == 1"),
        ("refuted", "count(x, x*(x - a) == 0) == 2"),
        ("proved", "count((x, y), x^2 + y^2 <= 0) == 1"),
        ("proved", "count((x, y), x == 0) != 1"),
        ("refuted", "some(n, n == count(x, x > 0))"),
    ],
)
def test_counts_are_of_distinct_solutions_and_may_be_infinite(verdict, then):
    check(verdict, then, forall="a")


@pytest.mark.parametrize(
    ("verdict", "then", "exists"),
    [
        ("refuted", "a > b", "a"),
        ("refuted", "a < 0", "a"),
        ("proved", "2*a > b", "a"),
        ("proved", "b > 0", "a"),
        ("proved", "equilibrium(1/2)", "a"),
        ("refuted", "equilibrium(2)", "a, b"),
        ("proved", "equilibrium(x) and x < 1", "x"),
        ("refuted", "equilibrium(x) and x < 1/2", "x"),
    ],
)
def test_an_existential_parameter_takes_the_models_conditions_along(verdict, then, exists):
    check(verdict, then, model=ORDERED, exists=exists)


def test_numerics_alone_make_nothing_vacuous():
    """The cycle is r = 1, with period 2π. The hypothesis is false, but only orbits show that."""
    circle = {"equations": ["x' = x*(1 - x^2 - y^2) - y", "y' = y*(1 - x^2 - y^2) + x"]}
    result = judged("1 == 2", model=circle, given="period((0, 0)) > 7", verifiers=("precision",))
    assert (result.verdict, result.rigorous) == ("undecided", False)
