"""The equilibria of fields that are not rational, against closed forms."""

import math

import pytest
from orbit_models import a, ask, at, b, number, system, x, y

from corrigenda.kernel.meaning.functions.orbits import ENTERS
from corrigenda.kernel.terms import ONE, PI, function, positive, power
from corrigenda.numerics.orbits.flow import NumericalFlow

PENDULUM = system(y, -function("sin", x) - y / 2)


def found(model, **values):
    return [(e.state, e.kind) for e in NumericalFlow(model, at(**values)).equilibria]


def bratu(shift, cells):
    """At shift 0 two equilibria merge at 1."""
    heat = function("exp", -ONE) + number(shift)
    if cells == 1:
        return system(heat * function("exp", x) - x)
    return system(y - 2 * x + heat * function("exp", x), x - 2 * y + heat * function("exp", y))


def test_the_pendulum_has_no_gaps_near_the_origin():
    equilibria = found(PENDULUM)
    kinds = {round(state[0] / math.pi, 12): kind for state, kind in equilibria}
    assert [kinds.get(k) for k in range(-3, 4)] == ["saddle", "sink"] * 3 + ["saddle"]
    assert all(state[1] == 0 and abs(state[0]) < 25 for state, _ in equilibria)


def test_the_pendulums_saddle_denies_that_all_orbits_leave_it():
    near = positive(number("0.01") - (x - PI) ** 2 - y**2)
    observation = ask(ENTERS, PENDULUM, regions=[near, positive((x - PI) ** 2 - 1)])
    assert observation.value is False and "equilibrium (3.14159, 0)" in observation.detail


@pytest.mark.parametrize(("cells", "unstable"), [(1, "source"), (2, "saddle")])
def test_a_double_zero_and_its_near_misses(cells, unstable):
    assert found(bratu("0", cells)) == [(pytest.approx((1,) * cells, abs=1e-15), "degenerate")]
    assert found(bratu("1e-18", cells)) == []
    gap = math.sqrt(2 * math.e * 1e-12)
    assert found(bratu("-1e-12", cells)) == [
        (pytest.approx((1 - gap,) * cells, abs=1e-10), "sink"),
        (pytest.approx((1 + gap,) * cells, abs=1e-10), unstable),
    ]


def test_a_triple_zero_is_one_equilibrium():
    assert found(system(function("sin", x - 1) - x + 1, -y)) == [(pytest.approx((1, 0)), "degenerate")]


def test_an_irrational_double_zero_of_a_polynomial():
    assert [kind for _, kind in found(system((x**2 - 2) ** 2))] == ["degenerate"] * 2
    assert [kind for _, kind in found(system((x**2 - 2) ** 2 - number("1e-20")))] == ["sink", "source"] * 2


@pytest.mark.parametrize(("exponent", "rate"), [("0.3", "1.7"), ("0.58", "33.878"), ("0.79", "15.431")])
def test_a_zero_close_to_the_edge_of_the_domain(exponent, rate):
    model = system((1 - x) * x - b * power(x, a) * y, 12 * (1 - y / x) * y, domain=positive(x))
    ((u, v), _), (edge, _) = found(model, a=exponent, b=rate)
    assert edge == (1, 0) and u == pytest.approx(v)
    assert 1 - u == pytest.approx(float(rate) * u ** float(exponent), rel=1e-13)


def test_zeros_without_a_regular_jacobian_are_kept():
    assert found(system(function("abs", x - 1) - y, x - 1 + 2 * y)) == [(pytest.approx((1, 0)), "degenerate")]
    curve = found(system(function("exp", x) - y, 2 * (function("exp", x) - y)))
    assert curve and all(v == pytest.approx(math.exp(u)) and kind == "degenerate" for (u, v), kind in curve)
