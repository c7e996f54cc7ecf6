"""Derivatives are the function's, one-sided at the edge of its domain, and not its formula's."""

import pytest

from small_claims import check, judged


@pytest.mark.parametrize(
    ("verdict", "function", "slope", "given"),
    [
        ("proved", "u^a*u", 0, "0 < a < 1"),
        ("refuted", "u^a*u", 0, "0 <= a < 1"),
        ("vacuous", "u^a", 0, "0 < a < 1"),
        ("proved", "u^a", 0, "a > 1"),
        ("refuted", "u^a", 0, "a >= 1"),
        ("proved", "u^a*u^(1 - a)", 1, "0 < a < 1"),
        ("proved", "u^a/(1 + u^a)", 0, "a > 1"),
        ("refuted", "u^a/(1 + u^a)", 0, "a >= 1"),
        ("proved", "u*u^a/(1 + u^a)", 0, "0 < a < 1"),
        ("proved", "exp(u + u^(3/2))", 1, ""),
        ("proved", "sqrt(u)*sqrt(u)", 1, ""),
        ("proved", "sin(u)*sqrt(u)", 0, ""),
        ("vacuous", "abs(u)", 0, ""),
        ("vacuous", "max(u, 0)", 0, ""),
        ("proved", "u*abs(u)", 0, ""),
        ("proved", "max(u, 0)^2", 0, ""),
        ("proved", "min(u, 0) + max(u, 0)", 1, ""),
        ("vacuous", "u^2/u", 1, ""),
    ],
)
def test_at_zero(verdict, function, slope, given):
    check(verdict, f"at(diff({function}, u), u = 0) == {slope}", forall="a, u", given=given)


@pytest.mark.parametrize(
    "truth",
    [
        "at(diff(abs(u) + u^(3/2), u), u = 0) == 1",
        "at(diff((u^3)^(1/3), u), u = 0) == 1",
        "at(diff(sqrt(u)*sqrt(4*u), u), u = 0) == 2",
        "at(diff(root(x, x^3 == u^3), u), u = 0) == 1",
        "diff(root(x, x == abs(u)), u)^2 == 1",
        "diff(root(x, x == sqrt(u)), u) > 0",
    ],
)
def test_where_the_rules_cannot_tell_nobody_is_accused(truth):
    assert not judged(truth, forall="u").fails
    assert judged(f"not {truth}", forall="u").verdict != "proved"


@pytest.mark.parametrize(
    ("verdict", "then"),
    [
        ("proved", "diff(root(x, x^2 == u and x > 0), u) == 1/(2*sqrt(u))"),
        ("refuted", "diff(root(x, x^2 == u and x < 0), u) == 1/(2*sqrt(u))"),
        ("proved", "diff(u^u, u) == u^u*(log(u) + 1)"),
        ("proved", "diff(tanh(u), u) == 1/cosh(u)^2"),
        ("proved", "taylor(1/(1 - u), u, 0, 4) == 1"),
        ("proved", "count(x, diff((x + x^2)*sqrt(x), x) == 0) == 1"),
    ],
)
def test_formulas(verdict, then):
    check(verdict, then, forall="u", given="u > 0")
