"""Connecting orbits: those that are known to exist, those that cannot, and near misses of both."""

import pytest
from basin_models import SIR, TWO_WELLS, follows, given
from region_models import COMPETITION, VOLTERRA, Model

SHARED = "((1 - a)/(1 - a*b), (1 - b)/(1 - a*b))"
WEAK = given(COMPETITION, "a < 1", "b < 1")
FISH = Model("x' = y; y' = x - x^2")
SANDSTEDE = Model("x' = x/4 + y - x^2/4; y' = x + y/4 - 3*x^2/2 - 3*x*y/8")
FISHER = Model("x' = y; y' = -c*y - x*(1 - x)", "c", "c > 2")
TWO_SADDLES = Model("x' = 1 - x^2; y' = x*y")
FRACTIONAL = Model("x' = x*(x*(1 - x) - x^a*y); y' = y*(x - y)", "a", "0 < a < 1")

TRUE = [
    (COMPETITION, "heteroclinic((0, 0), (1, 0))"),
    (COMPETITION, "not heteroclinic((1, 0), (0, 0))"),
    (COMPETITION, "not saddle_connection((0, 0), (1, 0))"),
    (WEAK, f"heteroclinic((1, 0), {SHARED})"),
    (WEAK, "not heteroclinic((1, 0), (0, 1))"),
    (given(SIR, "b > m + g"), "heteroclinic((1, 0), ((m + g)/b, m/(m + g) - m/b))"),
    (VOLTERRA, "not homoclinic((0, 0))"),
    (TWO_WELLS, "not homoclinic((0, 0))"),
    (TWO_WELLS, "not heteroclinic((1, 0), (0, 0))"),
    (Model("x' = y; y' = a*x - x^3", "a"), "homoclinic((0, 0))"),
    (FISH, "homoclinic((0, 0))"),
    (SANDSTEDE, "homoclinic((0, 0))", "x^2*(1 - x) - y^2"),
    (TWO_SADDLES, "saddle_connection((-1, 0), (1, 0)) and not heteroclinic((1, 0), (-1, 0))"),
    (FISHER, "heteroclinic((1, 0), (0, 0))", "region = 0 < x < 1 and -x < y < 0"),
    (FRACTIONAL, "not homoclinic((0, 0)) and not heteroclinic((1, 0), (0, 0))"),
]

NOT_TRUE = [
    (Model("x' = x*(1 - x)*(x - 1/2)^2; y' = -y"), "heteroclinic((0, 0), (1, 0))"),  # a stop on the way
    (Model("x' = 1 - x^2; y' = x*y + (1 - x^2)/100"), "heteroclinic((-1, 0), (1, 0))"),
    (Model("x' = y; y' = x + x^3"), "homoclinic((0, 0))"),  # the level set is unbounded
    (Model("x' = y; y' = x*(1 - x^2)*(1 - 3*x^2)"), "homoclinic((0, 0))"),  # it runs into other saddles
    (Model("x' = y; y' = x - x^2 - y/100"), "homoclinic((0, 0))", "y^2/2 - x^2/2 + x^3/3"),
    (FISH, "not homoclinic((0, 0))"),
    (SANDSTEDE, "not homoclinic((0, 0))"),
    (Model("x' = x^2 - y^2; y' = 2*x*y"), "not homoclinic((0, 0))"),  # elliptic sectors
    (TWO_WELLS, "not heteroclinic((0, 0), (1, 0))"),
    (given(COMPETITION, "a > 1", "b > 1"), f"heteroclinic((1, 0), {SHARED})"),
]


def name(case):
    return f"{case[0]}: {case[1]}"


@pytest.mark.parametrize("case", TRUE, ids=name)
def test_proved(tmp_path, case):
    assert follows(case[0], tmp_path, *case[1:])


@pytest.mark.parametrize("case", NOT_TRUE, ids=name)
def test_near_misses_are_not_proved(tmp_path, case):
    assert not follows(case[0], tmp_path, *case[1:])
