"""Counted crossings, against computed roots, Lambert's function and simulation."""

import math

import numpy as np
import pytest
from kind_models import linear, model, value
from scipy.special import lambertw

from corrigenda.numerics.spectra import characteristic_roots
from corrigenda.report.pictures.time_series import solution
from small_claims import check

SWITCHING = model("x' = y; y' = -13/2*x - 5/2*delayed(x, tau)", "tau", "tau >= 0")
STUCK = model("x' = y; y' = -k*x; z' = -2*delayed(z, tau)", "k tau")
LOOP = model("x' = -x - 8/sqrt(27)*delayed(z, tau); y' = x - y; z' = y - z", "tau", "tau >= 0")


@pytest.mark.parametrize("delay", [0.3, 2, 20])
def test_the_rightmost_root_is_given_by_lamberts_function(delay):
    roots = characteristic_roots(np.array([[-0.5]]), np.array([[-2.0]]), delay)
    exact = lambertw(-2 * delay * math.exp(0.5 * delay)) / delay - 0.5
    assert roots.real.max() == pytest.approx(exact.real)


@pytest.mark.parametrize(("size", "rank"), [(1, 1), (2, 1), (2, 2), (3, 1), (4, 1)])
def test_the_count_of_crossings_agrees_with_the_roots(size, rank):
    random, seen = np.random.default_rng(size), set()
    for _ in range(12 if size == 1 or (size, rank) == (2, 1) else 3):
        turn = random.integers(-2, 3, (size, size))
        now = turn - turn.T - np.diag(random.integers(0, 3, size))
        then = random.integers(-1, 3, (size, rank)) @ random.integers(-1, 2, (rank, size))
        system, origin = linear("{}'", now, then)
        for delay in ("0", "0.3", "1.1", "2.7"):
            largest = max(characteristic_roots(1.0 * now, 1.0 * then, float(delay)).real, default=-1)
            if abs(largest) > 1e-6 and (truth := value(system, f"sink({origin})", tau=delay)) is not None:
                assert truth == (largest < 0), (now, then, delay)
                assert value(system, f"unstable({origin})", tau=delay) in (largest > 0, None)
                seen.add(truth)
    assert seen == {True, False}


@pytest.mark.parametrize(("share", "decays"), [(0.9, True), (1.1, False)])
def test_a_solution_decays_below_the_critical_delay_and_grows_above(share, decays):
    system = model("x' = x*(1 - delayed(x, tau) - y); y' = y*(x - 1/2)", "tau")
    delay = share * value(system, "critical_delay((1/2, 1/2), tau)")
    states = solution(
        lambda s: [s[0] * (1 - s[2] - s[1]), s[1] * (s[0] - 0.5)], [0.501, 0.5], delay, np.arange(100.0)
    )
    assert (np.ptp(states[75:, 0]) < np.ptp(states[25:50, 0])) == decays


@pytest.mark.parametrize(
    ("equations", "formula", "tau", "truth"),
    [
        ("x' = -delayed(x, tau)", "hopf(0, tau)", "5*pi/2", True),
        ("x' = -delayed(x, tau)", "hopf(0, tau)", "3*pi/2", False),
        ("x' = -delayed(x, tau)", "hopf(0, r)", "pi/2", False),
        ("x' = -r*delayed(x, tau)", "hopf(0, r)", "pi/2", True),
        ("x' = -r*delayed(x, tau/r)", "hopf(0, r)", "pi/2", False),  # only the unit of time changes
        ("x' = r - delayed(x, tau)^2/2 - 1/2", "hopf(1, r)", "pi/2", True),  # as the equilibrium moves
        ("x' = (r - delayed(x, tau)^2)/(2*sqrt(r))", "hopf(1, r)", "pi/2", False),
        ("x' = -delayed(x, tau); y' = y^2", "hopf((0, 0), tau)", "pi/2", False),  # a root at zero
        ("x' = -delayed(x, tau); y' = -5*delayed(y, tau)", "hopf((0, 0), tau)", "pi/2", False),  # two pairs
        ("x' = -delayed(x, tau); y' = -delayed(y, tau)", "hopf((0, 0), tau)", "pi/2", False),  # a double pair
        ("x' = -delayed(x, tau); y' = -delayed(y, tau)", "sink((0, 0))", "1", True),
        ("x' = -delayed(x, tau); y' = -delayed(y, tau)", "sink((0, 0))", "2", None),
        ("x' = -x + delayed(x, tau)", "sink(0)", "1", False),
        ("x' = y; y' = -x; z' = -delayed(z, tau)", "sink((0, 0, 0))", "1", False),  # ±i stay
        ("x' = y; y' = -x; z' = -delayed(z, tau)", "unstable((0, 0, 0))", "1", None),
        ("x' = -delayed(x, tau)", "unstable(0)", "pi/2", None),
        ("x' = -2*abs(delayed(x, tau)) - x", "attractor(0)", "0", None),
        ("x' = 1 - delayed(x, tau)", "sink(0)", "1", False),  # no equilibrium
        ("x' = -2*x - delayed(x, tau)", "critical_delay(0, tau) > 0", "1", False),
        ("x' = -delayed(x, tau)/tau", "critical_delay(0, tau) > 0", "1", None),
        ("x' = y; y' = -x/2 - delayed(x, tau)/2", "critical_delay((0, 0), tau) == 2*pi", "1", True),
        ("x' = -delayed(y, tau); y' = delayed(x, tau) - y", "sink((0, 0))", "0.4", True),
        ("x' = -delayed(y, tau); y' = delayed(x, tau) - y", "sink((0, 0))", "0.6", False),
    ],
)
def test_each_hypothesis_counts(equations, formula, tau, truth):
    assert value(model(equations, "tau r"), formula, tau=tau, r="1") is truth


@pytest.mark.parametrize(
    ("verdict", "system", "given", "then"),
    [
        ("proved", SWITCHING, "1.58 < tau < 2.09", "sink((0, 0))"),
        ("proved", SWITCHING, "tau > 2.1", "unstable((0, 0))"),
        ("refuted", SWITCHING, "1 < tau < 3", "not sink((0, 0))"),
        ("proved", SWITCHING, "", "critical_delay((0, 0), tau) == pi/2"),
        ("refuted", STUCK, "k == 1", "critical_delay((0, 0, 0), tau) > 0"),
        ("proved", LOOP, "tau < 2.72", "sink((0, 0, 0))"),
        ("proved", LOOP, "tau > 2.73", "not sink((0, 0, 0))"),
        ("proved", LOOP, "tau == sqrt(3)*pi/2", "hopf((0, 0, 0), tau)"),
        (
            "proved",
            model("x' = -a*x - b*delayed(x, tau)", "a b tau", "tau >= 0"),
            "b > a > 0",
            "iff(sink(0), tau < acos(-a/b)/sqrt(b^2 - a^2))",
        ),
    ],
)
def test_a_claim_on_a_range(verdict, system, given, then):
    assert check(verdict, then, model=system, given=given).certified
