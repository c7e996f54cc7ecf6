"""A part speaks only of values at which it is defined, and logic reads left to right."""

import pytest

from small_claims import check, judged


@pytest.mark.parametrize(
    ("verdict", "then", "given"),
    [
        ("proved", "a/a == 1", ""),
        ("vacuous", "a/a == 1", "a == 0"),
        ("vacuous", "0*(1/a) == 0", "a == 0"),
        ("proved", "a > 0", "log(a) < 7"),
        ("proved", "a >= 0", "sqrt(a) < 7"),
        ("refuted", "a > 0", "sqrt(a) < 7"),
        ("proved", "sqrt(a)^2 == abs(a)", ""),
        ("refuted", "(a^2)^(1/2) == a", ""),
        ("vacuous", "sqrt(a) + log(-a) > 0", ""),
        ("vacuous", "tan(a) == 0", "a == pi/2"),
        ("vacuous", "inverse([[a, 1], [1, a]])[1, 1] > 0", "a^2 == 1"),
        ("proved", "a == 0 or 1/a^2 > 0", "a == 0"),
        ("vacuous", "1/a^2 > 0 or a == 0", "a == 0"),
        ("refuted", "a != 0 and 1/a^2 > 0", ""),
        ("proved", "1/a^2 > 0 and a != 0", ""),
        ("refuted", "0 < a^2 < 1/a^2 + a^2", ""),
        ("proved", "implies(a > 0, log(a) < a)", "a <= 0"),
        ("vacuous", "iff(a > 0, log(a) < a)", "a <= 0"),
        ("proved", "not 1/a == 0", ""),
    ],
)
def test_side_conditions(verdict, then, given):
    check(verdict, then, forall="a", given=given)


@pytest.mark.parametrize(
    ("verdict", "then", "given"),
    [
        ("proved", "0^a == 0", "a > 0"),
        ("refuted", "0^a == 0", "a >= 0"),
        ("vacuous", "0^a == 0", "a < 0"),
        ("vacuous", "(-8)^(1/3) == -2", ""),
        ("proved", "(-2)^3 == -8 and -2^2 == -4 and 2^3^2 == 512 and 2^-1 == 0.5", ""),
        ("refuted", "(-2)^a > 0", ""),
        ("vacuous", "(-2)^a > 0", "0 < a < 1"),
        ("proved", "(-pi)^a < 0", "a^2 == 9"),
        ("refuted", "(-pi)^a < 0", "a^2 == 4"),
        ("proved", "a^(-1/2) > 0", ""),
        ("refuted", "a^(1/2) > 0", ""),
    ],
)
def test_powers(verdict, then, given):
    check(verdict, then, forall="a", given=given)


@pytest.mark.parametrize(
    ("verdict", "then"),
    [
        ("proved", "count(x, x/x == 1 and x^2 == x) == 1"),
        ("proved", "count(x, sqrt(x)^2 == x^3) == 2"),
        ("refuted", "some(x, (x^2 - 1)/(x - 1) == 2)"),
        ("proved", "every(x, 1/x^2 > 0)"),
        ("refuted", "every(x, sqrt(x) > 0)"),
        ("proved", "some(x, x == 1/a^2 and x > 0)"),
        ("refuted", "some(x, x > 0 and x == 1/a^2)"),
        # Each fails at a = 17/3 or beside it, where only a guard inside the quantifier says so.
        ("refuted", "some(x, x > 0 and 1/(x - 1) >= 0 and x == 1 + (a - 17/3)^2)"),
        ("refuted", "count(x, x > 0 and 1/(x - 1) >= 0 and x == 1 + (a - 17/3)^2) == 1"),
        ("refuted", "some(x, x > 0 and x^3 + x == 1 + sqrt((a - 17/3)^2 - 1/10^9))"),
        ("refuted", "some(x, x*abs(x) > 0 and x == (a - 17/3)^2 - sqrt(2)/10^9)"),
        ("proved", "count(x, x*abs(x) > 0 and x^2 == 1 + a^2) == 1"),
    ],
)
def test_an_undefined_value_is_no_solution(verdict, then):
    check(verdict, then, forall="a")


@pytest.mark.parametrize(
    ("verdict", "then", "hint"),
    [
        ("refuted", "a*x == 1", "x = 1/a"),
        ("refuted", "x^2 == a", "x = sqrt(a)"),
        ("refuted", "x^2 == -1", "x = sqrt(-1)"),
        ("refuted", "exp(x) == a", "x = log(a)"),
        ("refuted", "x > a and x^2 < 1", "a = log(-1)"),
        ("proved", "x > a", "x = a - 1"),
        ("proved", "x > a", "x = 1/a"),
    ],
)
def test_a_wrong_hint_gives_no_wrong_verdict(verdict, then, hint):
    check(verdict, then, forall="a", exists="x", hint=hint)


def test_only_the_definitions_in_use_count():
    keys = {"forall": "a", "let": ["used = 1/(a - 1)", "unused = 1/a"]}
    assert check("refuted", "used != -1", **keys).witness == {"a": "0"}
    assert judged("used != 0", **keys).side_conditions == ("a - 1 != 0",)
