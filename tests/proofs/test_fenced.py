"""Cycles and connections whose place is known from the literature or in closed form, from the claim alone."""

import pytest

from small_claims import judged

VAN_DER_POL = ["x' = y", "y' = a*(1 - x^2)*y - x"]
BRUSSELATOR = ["x' = 1 - (a + 1)*x + x^2*y", "y' = a*x - x^2*y"]
PENDULUM = ["x' = y", "y' = -sin(x) - a*y"]
DUFFING = ["x' = y", "y' = x - x^3 - a*y"]
# A front of Nagumo's equation joins the saddles just when its speed a is sqrt(2)/4 = 0.353553.
NAGUMO = ["x' = y", "y' = a*y - x*(1 - x)*(x - 1/4)"]
# Sandstede's system has its loop at a = 0; this one is shifted to a = 1.
SANDSTEDE = ["x' = -x + 2*y + x^2", "y' = (3 - a)*x - y - 3*x^2 + 3/2*x*y"]
# Its stable cycles are the circles of radius 1 and 3, and the one of radius 2 is unstable.
GROWTH = "(a - x^2 - y^2)*(4 - x^2 - y^2)*(9 - x^2 - y^2)/200"
CIRCLES = [f"x' = x*{GROWTH} - y", f"y' = y*{GROWTH} + x"]
# Ivlev's response. The equilibrium (log 2, 2 log 2 (1 - log 2/4)) is a source.
IVLEV = ["x' = x*(1 - x/a) - y*(1 - exp(-x))", "y' = y*(1/2 - exp(-x))"]


def result(equations, then, **keys):
    model = {"equations": equations, "parameters": ["a"]}
    return judged(then, model=model, verifiers=("symbolic",), **keys)


@pytest.mark.parametrize(
    ("equations", "given", "then", "verdict"),
    [
        (VAN_DER_POL, "a == 3", "stable_cycles((0, 0)) >= 1", "proved"),
        (VAN_DER_POL, "a == -1", "unstable_cycles((0, 0)) == 0", "refuted"),
        (BRUSSELATOR, "a == 3", "stable_cycles((1, a)) >= 1", "proved"),
        (BRUSSELATOR, "a^2 == 7 and a > 0", "stable_cycles((1, a)) >= 1", "proved"),
        (CIRCLES, "0.95 < a < 1.05", "stable_cycles((0, 0)) >= 2", "proved"),
        (IVLEV, "a == 4", "stable_cycles((log(2), 2*log(2)*(1 - log(2)/4))) >= 1", "proved"),
        (PENDULUM, "a == 1/2", "heteroclinic((pi, 0), (0, 0))", "proved"),
        (PENDULUM, "a == 1/2", "saddle_connection((-pi, 0), (pi, 0))", "refuted"),
        (DUFFING, "0.5 <= a <= 0.6", "not homoclinic((0, 0))", "proved"),
        (DUFFING, "a == 1/2", "attracts((1, 0), x^2 + y^2 < 9)", "refuted"),
    ],
)
def test_fences_certify(equations, given, then, verdict):
    found = result(equations, then, given=[given])
    assert (found.verdict, found.rigorous, bool(found.certificate)) == (verdict, True, True), found.reason


@pytest.mark.parametrize(
    ("equations", "then"),
    [
        (NAGUMO, "approx(a, 0.3536) and heteroclinic((0, 0), (1, 0))"),
        (SANDSTEDE, "0.9 < a < 1.2 and homoclinic((0, 0))"),
    ],
)
def test_a_bracket_holds_the_connection(equations, then):
    found = result(equations, then, exists=["a"])
    assert (found.verdict, bool(found.certificate)) == ("proved", True), found.reason


@pytest.mark.parametrize(
    ("equations", "then", "keys", "wrong"),
    [
        (NAGUMO, "0.35356 < a < 0.36 and heteroclinic((0, 0), (1, 0))", {"exists": ["a"]}, "proved"),
        (NAGUMO, "not heteroclinic((0, 0), (1, 0))", {"given": ["0.35 < a < 0.36"]}, "proved"),
        (SANDSTEDE, "homoclinic((0, 0))", {"given": ["a == 1"]}, "refuted"),
        (CIRCLES, "stable_cycles((0, 0)) >= 3", {"given": ["a == 1"]}, "proved"),
        (BRUSSELATOR, "stable_cycles((1, a)) >= 1", {"given": ["1.95 < a < 2.4"]}, "proved"),
    ],
)
def test_near_misses(equations, then, keys, wrong):
    assert result(equations, then, **keys).verdict != wrong
