"""`invariant`: each true statement is proved and never denied, and each near miss the other way round."""

import numpy as np
import pytest
from region_models import EPIDEMIC, LESLIE_GOWER, LOGISTIC, ORTHANT, PREDATION, QUADRANT, ROTATION, Model

import corrigenda
from corrigenda.judging.verdict import judge
from corrigenda.results import Settings

DRIFT = Model("x' = 1; y' = 0")
TANK = Model("x' = -sqrt(x); y' = -y")
FRACTIONAL = Model("x' = x*(1 - x) - x^a*y; y' = y*(x - y)", "a", "0 < a < 1")

HOLDS = [
    (LOGISTIC, "0 < x < K"),
    (LOGISTIC, "x != K"),
    (LOGISTIC, "x < 0 or x >= K"),
    (PREDATION, "0 < x <= K and y > 0"),
    (LESLIE_GOWER, "0 < x <= K and 0 < y <= n*K"),
    (EPIDEMIC, f"{ORTHANT} and x + y + z <= L/m"),
    (EPIDEMIC, "x > 0 and y >= 0 and z > 0"),
    (Model("x' = -b*x*y; y' = b*x*y - g*y; z' = g*y", "b g"), f"{ORTHANT} and x + y + z == 1"),
    (Model("x' = y; y' = z; z' = x"), ORTHANT),
    (Model("x' = 1 - 3*x + x^2*y; y' = 2*x - x^2*y"), QUADRANT),
    (ROTATION, "1 < x^2 + y^2 <= 4"),
    (Model("x' = y; y' = -x - c*y", "c"), "x^2 + y^2 < 1"),
    (Model("x' = y; y' = -x - y^3"), "x^2 + y^2 <= 1 or x^2 + y^2 <= 4"),
    (Model("x' = -x; y' = -y"), "abs(x) + abs(y) <= 1"),
    (Model("x' = -x; y' = -2*y"), "max(abs(x), abs(y)) < 1"),
    (Model("x' = 1; y' = x^2"), "y >= 0 or x > 1"),
    (Model("x' = x; y' = -y"), "x*y > 1"),
    (Model("x' = x; y' = -y"), "x*(y - 1)*(y + 1) == 0 and y^2 < 1"),
    (Model("x' = -x + tanh(y); y' = -y + sin(x)"), "-2 <= x <= 2 and -2 <= y <= 2"),
    (Model("x' = x*(exp(-y) - x); y' = y*(x - 1)"), "0 < x <= 1 and y >= 0"),
    (Model("x' = -x^(3/2)"), "x > 0"),
    (Model("x' = -x^a", "a", "a >= 1"), "x > 0"),
    (Model("x' = sqrt(abs(x))"), "x >= 0"),
    (TANK, "x >= 0 and y > 0"),
    (FRACTIONAL, "0 <= x <= 1 and y >= 0"),
]

FAILS = [
    (LOGISTIC, "0 < x < K/2"),
    (LOGISTIC, "x != 2*K"),
    (EPIDEMIC, f"{ORTHANT} and x + y + z <= L/(2*m)"),
    (Model("x' = y; y' = z; z' = -x"), ORTHANT),
    (ROTATION, "x^2 + 1.001*y^2 <= 1"),
    (ROTATION, "x^2 <= 1 and y^2 <= 1"),
    # The rate vanishes on the whole boundary, but so does the gradient.
    (DRIFT, "x^2 <= 0"),
    (DRIFT, "x^3 <= 0"),
    (DRIFT, "x^2 + y^2 > 0"),
    # Two faces touch, and the flow is tangent to both.
    (DRIFT, "y >= x^2 and y <= -x^2"),
    (DRIFT, "y == 0 and y + x^2 <= 0"),
    (DRIFT, "x != 0 or y != 0"),
    (DRIFT, "1/x < 0"),
    (Model("x' = 1; y' = -x^3"), "x == 0 and y >= 0"),
    (Model("x' = 1; y' = -x^3"), "x <= 0 and y >= 0 or x > 0 and y >= 0"),
    (TANK, "x > 0"),
    (Model("x' = -x^(2/3)"), "x > 0"),
    (Model("x' = -x^a", "a", "0 < a < 1"), "x > 0"),
    (FRACTIONAL, QUADRANT),
]

# False, since orbits are not unique or the field jumps, where no theorem here denies it.
NEVER_PROVED = [
    (Model("x' = sqrt(x)"), "x == 0"),
    (Model("x' = -sqrt(abs(x))"), "x >= 0"),
    (Model("x' = -sqrt(abs(x))"), "x > 0"),
    (Model("x' = 1; y' = -sqrt(abs(y))"), "y >= 0"),
    (Model("x' = -x/sqrt(x^2 + y^2) - 1; y' = 0"), "x > 0"),
    (Model("x' = -x^a", "a"), "x > 0"),
    (Model("x' = a", "a", "a != 0"), "x >= 0"),
    (Model("x' = (a - 1)^2*(1 - x) + x*(1 - x)^2 + 0.0001", "a"), "x <= 1.1"),
    (Model("x' = 1; y' = -x^7"), "x >= 0 and y >= -x^9"),
]


@pytest.mark.parametrize(("model", "region"), HOLDS, ids=str)
def test_invariant_regions_are_proved_and_not_denied(tmp_path, model, region):
    assert model.shows(tmp_path, f"invariant({region})", True)
    assert not model.shows(tmp_path, f"invariant({region})", False)


@pytest.mark.parametrize(("model", "region"), FAILS, ids=str)
def test_near_misses_are_denied_and_not_proved(tmp_path, model, region):
    assert not model.shows(tmp_path, f"invariant({region})", True)
    assert model.shows(tmp_path, f"invariant({region})", False)


@pytest.mark.parametrize(("model", "region"), NEVER_PROVED, ids=str)
def test_false_statements_are_not_proved(tmp_path, model, region):
    assert not model.shows(tmp_path, f"invariant({region})", True)


def test_the_verifier_finds_the_one_parameter_at_which_an_orbit_leaves(tmp_path):
    Model("x' = 1; y' = 0", "a").case(tmp_path, "invariant(x^2 + y^2 + (7*a - 3)^2 > 0)")
    (claim,) = corrigenda.load(tmp_path / "claim.toml")
    result = judge(claim.parts[0], Settings(verifiers=("symbolic",)))
    assert (result.verdict, result.rigorous, result.witness) == ("refuted", True, {"a": "3/7"})


def test_scipy_agrees_on_the_epidemic_and_the_fractional_response():
    orbit = EPIDEMIC.orbit([0, 1.5, 0.5], 30, L=2, b=3, m=1, g=0.5)
    assert orbit.min() >= 0
    assert orbit.sum(axis=0).max() <= 2 + 1e-7
    # The square root of the prey falls at a steady rate, from 0.1.
    prey = FRACTIONAL.orbit([0.01, 1], 0.2, a=0.5)[0]
    assert max(np.diff(np.sqrt(prey))) < -0.4 * 0.2 / 199
