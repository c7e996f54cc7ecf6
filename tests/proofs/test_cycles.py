"""Counts of limit cycles, against classical results and systems that are solved in polar coordinates."""

import pytest
from basin_models import (
    BRUSSELATOR,
    COEXISTENCE,
    MACARTHUR,
    OUTWARD_GAME,
    TWO_WELLS,
    VAN_DER_POL,
    follows,
    given,
    radial,
)
from region_models import COMPETITION, ROTATION, VOLTERRA, Model


def cycles(point):
    return f"stable_cycles({point}) + unstable_cycles({point})"


ORIGIN = "(0, 0)"
ENRICHED = given(MACARTHUR, "K > 1 + 2*L")
FITZHUGH = Model("x' = x - x^3/3 - y; y' = e*(x - y/2)", "e", "0 < e < 2")

TRUE = [
    (VAN_DER_POL, f"stable_cycles({ORIGIN}) == 1 and unstable_cycles({ORIGIN}) == 0"),
    (Model("x' = -y; y' = x - (1 - x^2)*y"), f"unstable_cycles({ORIGIN}) == 1"),
    (FITZHUGH, f"stable_cycles({ORIGIN}) >= 1"),
    (ENRICHED, f"stable_cycles({COEXISTENCE}) == 1"),
    (ENRICHED, f"unstable_cycles({COEXISTENCE}) == 0"),
    (radial("1 - s"), f"stable_cycles({ORIGIN}) >= 1"),
    (given(MACARTHUR, "L < K <= 1 + 2*L"), f"{cycles(COEXISTENCE)} == 0"),
    (COMPETITION, f"{cycles('(1, 1)')} == 0"),
    (COMPETITION, f"{cycles('(1, 0)')} == 0"),
    (VOLTERRA, f"{cycles('(d/c, a/b)')} == 0"),
    (ROTATION, f"{cycles(ORIGIN)} == 0"),
    (TWO_WELLS, f"{cycles('(1, 0)')} == 0"),
    (TWO_WELLS, "not period((1, 0)) > 0"),
    (Model("x' = 1 + y^2; y' = x*y + x^2"), f"{cycles(ORIGIN)} == 0"),
    (given(BRUSSELATOR, "(b + 1)^3 < 27*a^2"), f"{cycles('(a, b/a)')} == 0"),
]

NOT_TRUE = [
    (VAN_DER_POL, f"stable_cycles({ORIGIN}) == 0"),
    (VAN_DER_POL, "stable_cycles((1/2, 0)) == 0"),  # the cycle surrounds other points too
    (VAN_DER_POL, "stable_cycles((100, 100)) >= 1"),
    (radial("(1 - s)^2"), f"stable_cycles({ORIGIN}) >= 1"),  # semistable
    (radial("1 + s"), f"stable_cycles({ORIGIN}) >= 1"),
    (radial("(1 - s)*(4 - s)*(9 - s)"), f"stable_cycles({ORIGIN}) <= 1"),
    (Model("x' = y; y' = -x - (5*x^4 - 15*x^2 + 4)*y/10"), f"{cycles(ORIGIN)} <= 1"),  # two, by averaging
    (OUTWARD_GAME, "stable_cycles((1/3, 1/3)) >= 1"),  # the boundary attracts instead
    (ROTATION, f"not period({ORIGIN}) > 0"),
    # The Dulac function is singular inside the cycle, so the region is not simply connected.
    (radial("1 - s"), f"stable_cycles({ORIGIN}) == 0", "dulac = 1/(x^2 + y^2)"),
    # A repeller in a bounded region, but its orbits tend to the figure of eight of a contracting saddle.
    (
        Model("x' = y; y' = x - x^3 - y*(2*y^2 - 2*x^2 + x^4)"),
        "stable_cycles((1, 0)) + stable_cycles((-1, 0)) >= 1",
    ),
]


@pytest.mark.parametrize(("model", "then"), TRUE, ids=str)
def test_proved(tmp_path, model, then):
    assert follows(model, tmp_path, then)


@pytest.mark.parametrize("case", NOT_TRUE, ids=lambda case: f"{case[0]}: {case[1]}")
def test_near_misses_are_not_proved(tmp_path, case):
    assert not follows(case[0], tmp_path, *case[1:])


def test_the_brusselator_oscillates_beyond_its_hopf_bifurcation(tmp_path):
    assert follows(given(BRUSSELATOR, "b > 1 + a^2"), tmp_path, "stable_cycles((a, b/a)) >= 1")
    assert not follows(given(BRUSSELATOR, "b > 1"), tmp_path, "stable_cycles((a, b/a)) >= 1")


def test_a_hinted_polygon_must_be_invariant(tmp_path):
    hint = "region = -1/2 < x < 1/2 and -1/2 < y < 1/2"
    assert not follows(radial("1 + s"), tmp_path, f"stable_cycles({ORIGIN}) >= 1", hint)


def test_two_repellers_around_an_expanding_saddle(tmp_path):
    model = Model("x' = 2*x - x^3 - y; y' = (x - b*y)/10", "b", "3/5 < b < 1 and b == 3/5 + 1/20")
    then = "stable_cycles((w, w/b)) >= 1 or stable_cycles((-w, -w/b)) >= 1".replace("w", "sqrt(2 - 1/b)")
    assert follows(model, tmp_path, then)
