"""`attracts`: known results are proved and never denied, and their near misses are not proved."""

import numpy as np
import pytest
from basin_models import COEXISTENCE, MACARTHUR, OUTWARD_GAME, SIMPLEX, SIR, TWO_WELLS, follows, given, radial
from region_models import COMPETITION, EPIDEMIC, LESLIE_GOWER, LOGISTIC, LORENZ, QUADRANT, VOLTERRA, Model

PLANE = "x^2 >= 0"
OCTANT = "x > 0 and y > 0 and z > 0"
SHARED = "((1 - a)/(1 - a*b), (1 - b)/(1 - a*b))"
ALLEE = Model("x' = x*(1 - x)*(x - 1/4)")
CHAIN = Model("x' = x*(2 - x - y); y' = y*(a*x - a*z); z' = z*(b*y - b*z)", "a b")

TRUE = [
    (LOGISTIC, "K, x > 0"),
    (ALLEE, "1, x > 1/4"),
    (ALLEE, "1, x >= 1/4"),
    (COMPETITION, "(1, 0), x > 0 and y == 0"),
    (given(COMPETITION, "a < 1", "b < 1"), f"{SHARED}, {QUADRANT}"),
    (given(COMPETITION, "a < 1", "b > 1"), "(1, 0), x >= 0 and y >= 0"),
    (given(MACARTHUR, "L < K <= 1 + 2*L"), f"{COEXISTENCE}, {QUADRANT}"),
    (given(MACARTHUR, "K < L"), f"(K, 0), {QUADRANT}"),
    (LESLIE_GOWER, f"(r*K/(r + q*n*K), n*r*K/(r + q*n*K)), {QUADRANT}"),
    (given(SIR, "b > m + g"), f"((m + g)/b, m/(m + g) - m/b), {QUADRANT}"),
    (given(SIR, "b < m + g"), f"(1, 0), {QUADRANT}"),
    (Model("x' = y; y' = -x - x^3 - c*y", "c"), f"(0, 0), {PLANE}"),
    (given(LORENZ, "r < 1"), f"(0, 0, 0), {PLANE}"),
    (
        given(EPIDEMIC, "b*L > m*(m + g)"),
        f"((m + g)/b, L/(m + g) - m/b, g*(L/(m + g) - m/b)/m), {OCTANT}",
    ),
    (CHAIN, f"(1, 1, 1), {OCTANT}"),
]

FALSE = [
    (ALLEE, "1, x > 1/5"),
    (ALLEE, "1, x == 1/4"),
    (COMPETITION, "(1, 0), x >= 0 and y == 0"),
    (given(COMPETITION, "a > 1", "b > 1"), f"(1, 0), {QUADRANT}"),
    (given(COMPETITION, "a > 1", "b > 1"), f"{SHARED}, {QUADRANT}"),
    (given(COMPETITION, "a < 1", "b < 1"), f"{SHARED}, x > 0"),
    (given(COMPETITION, "a < 1", "b < 1"), "(1, 0), x == 1 and y == 1"),
    (given(MACARTHUR, "K > 1 + 2*L"), f"{COEXISTENCE}, {QUADRANT}"),
    (VOLTERRA, f"(d/c, a/b), {QUADRANT}"),
    (TWO_WELLS, f"(1, 0), {PLANE}"),
    (given(EPIDEMIC, "b*L > m*(m + g)"), f"(L/m, 0, 0), {OCTANT}"),
]

NOT_TRUE = [
    (radial("s - 1"), f"(0, 0), {PLANE}"),  # a sink inside an unstable cycle
    (radial("(s - 1)*(4 - s)"), f"(0, 0), {PLANE}"),  # bounded, with one equilibrium, a sink
    (Model("x' = -x + x^2*y; y' = -y"), f"(0, 0), {PLANE}"),  # orbits with x*y > 2 escape
    (Model("x' = -x; y' = y*(y - 1)^2*(2 - y)"), "(0, 2), y > 0"),  # a saddle-node catches an open set
    (Model("x' = -x*y; y' = x*y - y"), f"(0, 0), {QUADRANT}"),  # a line of equilibria
    # At k = 0 the region is the whole plane, although it is written as a line.
    (Model(radial("(s - 1)*(4 - s)").equations, "k", "k^2 <= 0"), "(0, 0), k*x == 0"),
    (OUTWARD_GAME, f"(1/3, 1/3), {SIMPLEX}"),
    (Model("x' = -x; y' = sqrt(abs(y))"), "(0, 0), y == 0"),  # orbits may leave the axis
]


@pytest.mark.parametrize(("model", "arguments"), TRUE, ids=str)
def test_proved(tmp_path, model, arguments):
    assert follows(model, tmp_path, f"attracts({arguments})")


@pytest.mark.parametrize(("model", "arguments"), [TRUE[k] for k in (0, 2, 3, 5, 10, 11)], ids=str)
def test_never_denied(tmp_path, model, arguments):
    assert not follows(model, tmp_path, f"not attracts({arguments})")


@pytest.mark.parametrize(("model", "arguments"), FALSE, ids=str)
def test_refuted(tmp_path, model, arguments):
    assert follows(model, tmp_path, f"not attracts({arguments})")


@pytest.mark.parametrize(("model", "arguments"), FALSE + NOT_TRUE, ids=str)
def test_near_misses_are_not_proved(tmp_path, model, arguments):
    assert not follows(model, tmp_path, f"attracts({arguments})")


def test_a_stable_manifold_is_not_denied(tmp_path):
    symmetric = Model("x' = x*(1 - x - 2*y); y' = y*(1 - y - 2*x)")
    assert follows(symmetric, tmp_path, "attracts((1/3, 1/3), x == y and x > 0)")
    assert not follows(symmetric, tmp_path, "not attracts((1/3, 1/3), x == y and x > 0)")


def test_a_hinted_lyapunov_function_is_checked(tmp_path):
    model, then = Model("x' = -x + y^3; y' = -x - y + z; z' = -y^3 - z"), f"attracts((0, 0, 0), {PLANE})"
    assert follows(model, tmp_path, then, "lyapunov = 2*x^2 + y^4 + 2*z^2")
    unstable = Model("x' = -x + y^3; y' = -x + y + z; z' = -y^3 - z")
    assert not follows(unstable, tmp_path, then, "lyapunov = 2*x^2 + y^4 + 2*z^2")


def test_the_near_misses_really_miss():
    assert OUTWARD_GAME.orbit([0.3, 0.3], 150)[:, -40:].min() < 1e-3
    assert np.hypot(*radial("(s - 1)*(4 - s)").orbit([1.5, 0], 10)[:, -1]) == pytest.approx(2)
