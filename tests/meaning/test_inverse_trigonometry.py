import mpmath
import pytest
from flint import arb

from corrigenda.numerics.orbits.taylor import TaylorFlow
from corrigenda.numerics.point import Point
from small_claims import check, term


@pytest.mark.parametrize(
    ("verdict", "then"),
    [
        ("proved", "asin(1) == pi/2 and acos(-1) == pi and asin(-1/2) == -pi/6 and atan(sqrt(3)) == pi/3"),
        ("proved", "approx(asin(0.3), 0.3046926540) and approx(acos(-0.9), 2.6905658418)"),
        ("refuted", "atan(1.7320508075688772935) == pi/3"),
        ("proved", "diff(atan(u), u) == 1/(1 + u^2)"),
        ("proved", "implies(u^2 < 1, diff(asin(u), u) == 1/sqrt(1 - u^2))"),
        ("refuted", "implies(u^2 < 1, diff(acos(u), u) == 1/sqrt(1 - u^2))"),
        ("proved", "sin(asin(u)) == u and cos(acos(u)) == u and tan(atan(u)) == u"),
        ("refuted", "asin(sin(2)) == 2"),
        ("proved", "-pi/2 < atan(u) < pi/2 and atan(-u) == -atan(u)"),
        ("refuted", "atan(u) < 1.5"),
        ("proved", "implies(u > 0, atan(u) < u and atan(u) + atan(1/u) == pi/2)"),
        ("refuted", "atan(u) + atan(1/u) == pi/2"),
        ("proved", "count(x, atan(2*x) == x) == 3"),
        ("vacuous", "asin(2 + u^2) > 0"),
    ],
)
def test_verdicts(verdict, then):
    check(verdict, then, forall=["u"])


def test_taylor_series_of_an_orbit():
    (end,) = TaylorFlow(("x",), (term("(1 + x^2)*atan(x)"),), Point({}), 20).run([1], 0.5).state
    assert abs(end - (arb.pi() / 4 * arb(0.5).exp()).tan()) < 1e-12


def test_in_a_model():
    model = {"equations": ["x' = -x + atan(a*y)", "y' = x - y"], "parameters": ["a"]}
    check("proved", "iff(sink((0, 0)), a < 1)", model=model)
    rest = mpmath.findroot(lambda x: mpmath.atan(2 * x) - x, 1)
    check("refuted", "attracts((0, 0), x > 0)", model=model, given=["a == 2"])
    check(
        "proved",
        f"a == 2 and sink((x, y)) and approx(x, {float(rest):.8f})",
        model=model,
        exists=["a", "x", "y"],
    )
