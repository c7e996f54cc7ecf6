"""`bounded` and `enters`: true statements are proved and never denied, and near misses the reverse."""

import numpy as np
import pytest
from region_models import (
    CHEMOSTAT,
    COMPETITION,
    EPIDEMIC,
    FOOD_CHAIN,
    LESLIE_GOWER,
    LOGISTIC,
    LORENZ,
    ORTHANT,
    PREDATION,
    QUADRANT,
    ROTATION,
    VOLTERRA,
    Model,
)

ALL = "0 == 0"
MUTUALISM = "x' = x*(1 - x + a*y); y' = y*(1 - y + b*x)"
TANNER = Model("x' = x^2*(1 - x - q*y); y' = s*y*(x - y)", "q s")

HOLDS = [
    (LOGISTIC, "bounded(x >= 0)"),
    (PREDATION, f"bounded({QUADRANT})"),
    (LESLIE_GOWER, f"bounded({QUADRANT})"),
    (VOLTERRA, f"bounded({QUADRANT})"),
    (COMPETITION, "bounded(x >= 0 and y >= 0)"),
    (Model(MUTUALISM, "a b", "a > 0 and b > 0 and a*b < 1"), f"bounded({QUADRANT})"),
    (EPIDEMIC, f"bounded({ORTHANT})"),
    (CHEMOSTAT, "bounded(x >= 0 and y >= 0)"),
    (FOOD_CHAIN, f"bounded({ORTHANT})"),
    (LORENZ, f"bounded({ALL})"),
    (Model("x' = y; y' = x - x^3 - c*y", "c", "c >= 0"), f"bounded({ALL})"),
    (Model("x' = x - x^3/3 - y + I; y' = e*(x + a - b*y)", "I e a b"), f"bounded({ALL})"),
    (Model("x' = x + 2*y; y' = -x - y"), f"bounded({ALL})"),
    (Model("x' = -3*x + 5*y + 1; y' = -x + y"), f"bounded({ALL})"),
    (Model("x' = -x + a*tanh(y); y' = -y + sin(x)", "a"), f"bounded({ALL})"),
    (Model("x' = a/(1 + y^2) - x; y' = a/(1 + x^2) - y", "a"), "bounded(x >= 0 and y >= 0)"),
    (Model("x' = x*(1 - x) - q*x*y/(x + y); y' = y*(p*x/(x + y) - d)", "q p d"), f"bounded({QUADRANT})"),
    (Model("x' = x^3 - x"), "bounded(x^2 <= 1)"),
    (LOGISTIC, "enters(x > 0, K/2 < x < 2*K)"),
    (PREDATION, f"enters({QUADRANT}, x < 1.001*K)"),
    (PREDATION, f"enters({QUADRANT}, e*x + y <= 1 + e*K*(r + d)^2/(4*r*d))"),
    (LESLIE_GOWER, f"enters({QUADRANT}, y < 1.001*n*K)"),
    (LESLIE_GOWER, f"enters({QUADRANT}, x <= K and y <= n*K)"),
    (TANNER, f"enters({QUADRANT}, x < 1 and y < 1)"),
    (EPIDEMIC, f"enters({ORTHANT}, x + y + z <= 1.001*L/m)"),
    (CHEMOSTAT, "enters(x >= 0 and y >= 0, 0.999*F < x + y/Y < 1.001*F)"),
    (
        Model("x' = 10*(y - x); y' = x*(28 - z) - y; z' = x*y - 8*z/3"),
        f"enters({ALL}, x^2 + y^2 + (z - 38)^2 <= 1541)",
    ),
    (Model("x' = x*(1 - x - y/2); y' = y*(1 - y - x/2)"), f"enters({QUADRANT}, x <= 1 and y <= 1)"),
    (
        Model("x' = -y + x*(1 - x^2 - y^2); y' = x + y*(1 - x^2 - y^2)"),
        "enters(x^2 + y^2 > 0, 0.9 < x^2 + y^2 < 1.1)",
    ),
    (Model("x' = y; y' = -x - y"), f"enters({ALL}, x^2 + y^2 < 0.01)"),
    (Model("x' = x - x^3"), "enters(x < 0 or x > 0, x^2 > 1/2)"),
]

FAILS = [
    (LOGISTIC, "bounded(x >= -0.001)"),
    (VOLTERRA, "bounded(x >= 0 and y >= 0)"),
    (Model(MUTUALISM, "a b", "a > 1 and b > 1"), f"bounded({QUADRANT})"),
    (Model("x' = x^3 - x"), "bounded(x^2 <= 1.001)"),
    (Model("x' = x; y' = -y"), "bounded(x^2 + y^2 < 0.01)"),
    (Model("x' = 1/(1 + x^2)"), f"bounded({ALL})"),
    # The coefficient of -y^2 is positive, but dies out.
    (Model("x' = -x; y' = 1 - x*y^2"), "bounded(x >= 0 and y >= 0)"),
    (LOGISTIC, "enters(x > 0, x <= K)"),
    (LOGISTIC, "enters(x > 0, x >= K)"),
    (LOGISTIC, "enters(x >= 0, x > K/2)"),
    (LOGISTIC, "enters(x > 2*K, x < K/2)"),
    (EPIDEMIC, f"enters({ORTHANT}, x + y + z <= L/m)"),
    (TANNER, "enters(x > 0 and y >= 0, x <= 1)"),
    (ROTATION, "enters(x^2 + y^2 <= 2, x^2 + y^2 <= 1)"),
    (Model("x' = 1; y' = -y"), "enters(x^2 + y^2 < 1, x^2 + y^2 < 9)"),
    # The predator dies out faster than the prey relaxes, so the prey can stay above its capacity.
    (Model("x' = x*(1 - x) - x*y; y' = y*(x - 3)"), f"enters({QUADRANT}, x <= 1)"),
]

NEVER_PROVED = [
    (Model("x' = -x; y' = 1 - x*y"), f"bounded({QUADRANT})", ""),
    (Model("x' = -x; y' = y*(1 - x*y)"), f"bounded({QUADRANT})", "lyapunov = x + y"),
    (Model(MUTUALISM, "a b", "a > 0 and b > 0 and a*b <= 1"), f"bounded({QUADRANT})", ""),
    (Model("x' = y; y' = x^3 - x"), f"bounded({ALL})", "lyapunov = y^2/2 + x^2/2 - x^4/4"),
    (Model("x' = 1; y' = -y"), f"bounded({ALL})", "lyapunov = y^2 + exp(-x)"),
    (Model("x' = 1; y' = 0"), f"bounded({QUADRANT})", "lyapunov = y - log(x)"),
    (Model("x' = x; y' = -y"), f"bounded({QUADRANT})", "region = x + y <= 10"),
    (Model("x' = 1 - c*x", "c", "c >= 0"), "bounded(x > 0)", ""),
    (Model("x' = x*sin(y) - x/2; y' = 0"), "bounded(x > 0 and 0 < y < 2)", ""),
    (Model("x' = a", "a", "a >= 0"), "bounded(x > 0)", "lyapunov = x/a - x/a + x^2/(a - a^2)"),
    (ROTATION, "enters(x^2 + y^2 == 1, x < 0.999)", "lyapunov = x"),
    (Model("x' = -x - y; y' = x - y"), "enters(x^2 + y^2 > 0, x <= 0)", ""),
    (Model("x' = -x^3"), "enters(x > 0, x <= 0)", ""),
    (Model("x' = x*(x - 1)^2*(2 - x)"), "enters(x > 0, x >= 1)", ""),
    (PREDATION, f"enters({QUADRANT}, x <= K)", "region = x <= K"),
    (COMPETITION, f"enters({QUADRANT}, x > 0.001)", ""),
    # The orbit ends at the edge of the domain.
    (Model("x' = -1 - sqrt(x)"), "enters(x > 0, x < -1)", ""),
    (Model("x' = -1/x"), "enters(x > 0, x < 0)", ""),
    (Model("x' = -1 + 0*log(x)"), "enters(x > 0, x < 0)", ""),
]

NEVER_DENIED = [
    (Model("x' = 1 + 0*log(1 - x)"), "bounded(x > 0)"),
    (Model("x' = sqrt(1 - x)"), "bounded(x > 0)"),
    (Model("x' = 1/(1 - x)"), "bounded(0 < x < 1)"),
    (Model("x' = -sqrt(x)"), "enters(x > 0, x <= 0)"),
    (Model("x' = x*(2000 - x)"), "bounded(x > 0)"),
]


@pytest.mark.parametrize(("model", "then"), HOLDS, ids=str)
def test_true_statements_are_proved(tmp_path, model, then):
    assert model.shows(tmp_path, then, True)


@pytest.mark.parametrize(("model", "then"), [*HOLDS, *NEVER_DENIED], ids=str)
def test_true_statements_are_not_denied(tmp_path, model, then):
    assert not model.shows(tmp_path, then, False)


@pytest.mark.parametrize(("model", "then"), FAILS, ids=str)
def test_near_misses_are_denied_and_not_proved(tmp_path, model, then):
    assert not model.shows(tmp_path, then, True)
    assert model.shows(tmp_path, then, False)


@pytest.mark.parametrize(("model", "then", "hint"), NEVER_PROVED, ids=str)
def test_false_statements_are_not_proved_whatever_the_hint(tmp_path, model, then, hint):
    assert not model.shows(tmp_path, then, True, hint)


def test_a_hinted_function_gives_a_proof_that_the_search_misses(tmp_path):
    model = Model("x' = y - x^2; y' = 2*x*(y - x^2) - x")
    assert not model.shows(tmp_path, f"bounded({ALL})", True)
    assert model.shows(tmp_path, f"bounded({ALL})", True, "lyapunov = x^2 + (y - x^2)^2")


def test_scipy_agrees_on_late_times():
    x, y, z = LORENZ.orbit([90, -70, 5], 10, s=10, r=28, b=8 / 3)[:, 100:]
    assert np.all(x**2 + y**2 + (z - 38) ** 2 <= 1541)
    assert np.all(TANNER.orbit([9, 1e-6], 60, q=0.1, s=0.5)[:, -50:] < 1)
    prey = Model("x' = x*(1 - x) - x*y; y' = y*(x - 3)").orbit([2, 0.01], 12)[0]
    assert np.all(prey > 1)
