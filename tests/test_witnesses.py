"""A counterexample lies where the paper looks, and shows the gravest failure."""

import math
from fractions import Fraction

import pytest

from small_claims import check


def witness(then, **keys):
    return {name: Fraction(value) for name, value in check("refuted", then, **keys).witness.items()}


@pytest.mark.parametrize(
    ("then", "given"),
    [
        ("a*b < c", "a >= 0 and b >= 0 and c >= 0"),
        ("(a + b)^2 == a^2 + b^2 + c", "c > -5"),
        ("a + b > 2*c", "0 < a <= b and b <= c"),
        ("a < b", "a*b*c == 1 and a > 0 and b > 0"),
        ("a < 1000*b + c", "a > 0 and b > 0 and c > 0"),
    ],
)
def test_no_value_is_zero_or_one_or_equal_to_another(then, given):
    values = witness(then, forall=["a", "b", "c"], given=[given]).values()
    assert len({0, 1, -1, *values}) == 6
    assert all(value.denominator < 1000 for value in values)


def test_a_failure_by_equality_gives_way_to_a_clear_one():
    a, b = witness("a^2 < b", forall=["a", "b"], given=["a >= 0 and 0 <= b <= a"]).values()
    assert a**2 > b * Fraction(11, 10)


@pytest.mark.parametrize("then", ["sink((0, 0)) and node((0, 0))", "node((0, 0)) and sink((0, 0))"])
def test_an_unstable_point_is_preferred_to_a_stable_focus(then):
    """It is a focus for |t| < 20, and unstable only for t > 0."""
    model = {"equations": ["x' = y", "y' = -100*x + (s - 30)*y"], "parameters": ["s"]}
    assert witness(then, model=model, given=["0 < s < 30.1"])["s"] > 30


def test_a_hint_that_fails_is_kept_unless_it_is_degenerate():
    keys = {"forall": ["a", "b"], "given": ["a >= 0"]}
    assert witness("a > b", hint="a = 0.31, b = 17", **keys) == {"a": Fraction("0.31"), "b": 17}
    assert witness("a > b", hint="a = 0, b = 17", **keys)["a"] > 0


def test_a_tie_at_an_irrational_point_gives_way_to_a_fraction_beside_it():
    assert witness("log(log(a)) < 4", forall=["a"], given=["a > 20"])["a"] > math.exp(math.exp(4))


def test_a_multiple_root_is_avoided():
    keys = {"forall": ["a", "b"], "let": ["r = root(u, (u - a)^2*(u - b) == 0)"], "given": ["a >= b"]}
    a, b = witness("r < b", **keys).values()
    assert a != b


def test_an_exceptional_failure_keeps_only_the_coincidence_that_it_needs():
    a, b, c = witness("(a - b)^2*c > 0", forall=["a", "b", "c"], given=["c > 0"]).values()
    assert a == b
    assert len({0, 1, a, c}) == 4


def test_a_witness_that_is_no_fraction_has_its_decimals():
    result = check("refuted", "a^2 != 2*b", forall=["a", "b"], given=["a > 0 and b == 1"])
    assert result.values == {"a": "1.414213562..."}
