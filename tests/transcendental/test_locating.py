"""Printed bifurcation values of textbook models, against values worked out another way."""

import mpmath
import pytest

from corrigenda.judging.verdict import judge
from corrigenda.language.parser import parse
from corrigenda.results import Settings, Verdict


def model(parameters, *equations):
    return {"parameters": list(parameters), "equations": list(equations)}


BRATU = model("a", "x' = y - 2*x + a*exp(x)", "y' = x - 2*y + a*exp(y)")
WILSON_COWAN = model("w", "x' = -x + tanh(w*x - 2*y)", "y' = -y + tanh(2*x - 0.3*y)")
SWITCH = model("b", "x' = -x + tanh(2*x + b)", "y' = x - y")
REACTOR = model("D", "x' = -x + D*(1 - x)*exp(y)", "y' = -3*y + 14*D*(1 - x)*exp(y)")
RICKER = model("p", "x' = p*z*exp(-z) - x", "y' = x - y", "z' = y - z")
PENDULUM = model("T", "x' = y", "y' = T - sin(x) - x/10 - y/2")
LORENZ = model("r", "x' = 10*(y - x)", "y' = r*x - y - x*z", "z' = x*y - 8*z/3")
TAKENS = model("ab", "x' = y", "y' = a + exp(x) - 3*x + (b + x)*y")
POWER = model("K", "x' = x*(1 - x/K) - y*x^0.37", "y' = y*(x^0.37 - 0.8)")


def reactor_hopf():
    # The trace is -1/(1 - x) - 3 + 14·x at y = 14·x/3.
    x = max(mpmath.polyroots([14, -17, 4]))
    return x / (1 - x) * mpmath.exp(-14 * x / 3)


CASES = {
    "bratu": (BRATU, "a", "fold((x, y), a)", "0.3679", "0.3677", lambda: mpmath.exp(-1)),
    "wilson-cowan": (WILSON_COWAN, "w", "hopf((x, y), w)", "2.30", "2.32", lambda: mpmath.mpf("2.3")),
    "switch": (SWITCH, "b", "fold((x, y), b)", "0.5328", "0.5330", lambda: 2**0.5 - mpmath.atanh(0.5**0.5)),
    "reactor": (REACTOR, "D", "hopf((x, y), D)", "0.1309", "0.1320", reactor_hopf),
    "ricker": (RICKER, "p", "hopf((x, y, z), p)", "8103", "8100", lambda: mpmath.exp(9)),
    "pendulum": (
        PENDULUM,
        "T",
        "fold((x, y), T)",
        "1.162",
        "1.164",
        lambda: mpmath.sqrt(0.99) + mpmath.acos(-0.1) / 10,
    ),
    "lorenz": (LORENZ, "r", "hopf((x, y, z), r)", "24.74", "24.75", lambda: mpmath.mpf(470) / 19),
    "power": (
        POWER,
        "K",
        "x > 0 and hopf((x, y), K)",
        "1.415",
        "1.418",
        lambda: 0.8 ** (1 / 0.37) * 1.63 / 0.63,
    ),
}


def printed(part, name, literal):
    system, parameter, predicate, *_ = CASES[name]
    state = [equation[0] for equation in system["equations"]]
    return part(f"approx({parameter}, {literal}) and {predicate}", system, exists=[parameter, *state])


@pytest.mark.parametrize("name", CASES)
def test_a_right_value_is_proved_without_a_hint(part, name):
    result = judge(printed(part, name, CASES[name][3]), Settings(verifiers=("precision",)))
    assert result.verdict is Verdict.PROVED and "interval Newton" in result.reason


@pytest.mark.parametrize("name", CASES)
def test_a_near_miss_is_refuted_with_the_true_value(part, name):
    _, parameter, _, _, wrong, true = CASES[name]
    result = judge(printed(part, name, wrong), Settings())
    assert result.verdict is Verdict.REFUTED and result.rigorous, result.reason
    assert f"{parameter} = {mpmath.nstr(mpmath.mpf(true()), 10, strip_zeros=False)}" in result.reason


@pytest.mark.parametrize(("b", "verdict"), [("-1.099", Verdict.PROVED), ("-1.097", Verdict.REFUTED)])
def test_two_parameters(part, b, verdict):
    then = f"approx(a, 0.2958) and approx(b, {b}) and bogdanov_takens((x, y), a, b)"
    result = judge(part(then, TAKENS, exists=list("abxy")), Settings(verifiers=("precision",)))
    assert result.verdict is verdict
    assert "a = 0.2958368660, b = -1.098612289" in result.reason  # 3·log 3 - 3 and -log 3


def test_a_neutral_saddle_is_not_offered_as_a_hopf_point(part):
    result = judge(part("approx(a, 0.2707) and hopf((x, y), a)", BRATU, exists=list("axy")), Settings())
    assert result.verdict is Verdict.REFUTED and "holds at" not in result.reason


@pytest.mark.parametrize("then", ["exp(-x) == 0", "x^2*exp(x) + 1e-40 == 0", "1/cosh(x) == 0"])
def test_a_small_residual_is_no_root(part, then):
    assert judge(part(then, exists=["x"], hint="x = 1"), Settings()).verdict is Verdict.REFUTED


def test_a_hint_reaches_a_remote_root(part):
    then = "sin(x) == 0.5 and cos(x/100000) < -0.999999999"
    settings = Settings(verifiers=("precision",))
    assert judge(part(then, exists=["x"], hint="x = 314159.8"), settings).verdict is Verdict.PROVED
    assert judge(part(then, exists=["x"], hint="x = 3"), settings).verdict is not Verdict.REFUTED


@pytest.mark.parametrize(
    ("names", "given"),
    [
        ("x", ["cos(x) == x"]),
        ("xa", ["a > 0", "x*exp(x) + x == a*exp(a)"]),
        ("xy", ["x^2 + y^2 == 4", "exp(x) + exp(y) == 4"]),
    ],
)
def test_a_witness_goes_back_in(part, names, given):
    false = part("x < 0.1", forall=list(names), given=given)
    first = judge(false, Settings())
    assert first.verdict is Verdict.REFUTED and first.rigorous
    again = judge(false, Settings(at=tuple((name, parse(text)) for name, text in first.witness.items())))
    assert again.verdict is Verdict.REFUTED and again.rigorous, first.witness


def test_a_linear_equation_has_a_constant_jacobian(part):
    result = judge(part("3*x == pi and approx(x, 1.049)", exists=["x"]), Settings(verifiers=("precision",)))
    assert result.verdict is Verdict.REFUTED and "x = 1.047197551" in result.reason
