"""Floats refute only by what they exhibit, and true statements on awkward models are not accused."""

import json

import pytest

from corrigenda.judging.verdict import judge
from corrigenda.language.loader import parse_claim
from corrigenda.results import Settings

S = "(x^2 + y^2)"


def radial(growth):
    """r' = r·growth, and one turn in the time 2π."""
    return f"x' = x*({growth}) - y", f"y' = y*({growth}) + x"


def outcome(equations, then, keys="", parameters=()):
    text = f"""
        format = 1
        label = "c"
        model = {{ equations = {json.dumps(equations)}, parameters = {json.dumps(parameters)} }}
        [[part]]
        name = "p"
        then = "{then}"
        {keys}
    """
    result = judge(parse_claim(text, "c.toml").parts[0], Settings(verifiers=("precision",), digits=20))
    assert not result.fault
    return "suspected" if result.suspected else result.verdict.value, result.reason


ONE_CYCLE = radial(f"1 - {S}")


@pytest.mark.parametrize(
    ("then", "expected"),
    [
        ("N == 1", "supported"),
        ("N == 0", "refuted"),
        ("N < 1", "refuted"),
        ("not (N >= 1)", "refuted"),
        ("1 - 2*N > 0", "refuted"),
        ("N + U == 0", "refuted"),
        ("iff(N > 0, 1 > 2)", "refuted"),
        ("N == 2 and N == 0", "refuted"),
        ("N == 2", "suspected"),
        ("N != 1", "suspected"),
        ("N > 1", "suspected"),
        ("U >= 1", "suspected"),
        ("N == U", "suspected"),
        ("N*(N - 2) == 0", "suspected"),
        ("N == 0 or N == 2", "suspected"),
        ("iff(U > 0, N > 0)", "suspected"),
    ],
)
def test_the_cycles_found_are_only_a_lower_bound(then, expected):
    then = then.replace("N", "stable_cycles((0, 0))").replace("U", "unstable_cycles((0, 0))")
    assert outcome(ONE_CYCLE, then)[0] == expected


@pytest.mark.parametrize(
    ("equations", "then", "expected"),
    [
        (["x' = x*(1 - x^2)"], "attracts((1), x != 0)", "refuted"),
        (["x' = x*(1 - x^2)"], "not attracts((1), x > 0)", "suspected"),
        (["x' = 1"], "invariant(x < 0)", "refuted"),
        (["x' = 1"], "not invariant(x > 0)", "suspected"),
        (["x' = x"], "bounded(x > 0)", "suspected"),
        (["x' = x", "y' = -y"], "attracts((0, 0), x > 0)", "suspected"),
        (["x' = x*(x - 1)*(x + 1)*(x + 2)"], "attracts((0), x > -1.5)", "refuted"),
        (["x' = y", "y' = x - x^2"], "not homoclinic((0, 0))", "suspected"),
    ],
)
def test_size_and_absence_refute_nothing(equations, then, expected):
    assert outcome(equations, then)[0] == expected


@pytest.mark.parametrize(
    ("then", "expected"), [("N == 0", "refuted"), ("N >= 1", "proved"), ("N == 1", "undecided")]
)
def test_a_survey_with_a_doubt_still_shows_its_cycles(then, expected):
    """The unstable cycle r = 0.000001 is too weak for floats."""
    equations = radial(f"({S} - 1/10^12)*(1 - {S})")
    assert outcome(equations, then.replace("N", "stable_cycles((0, 0))"))[0] == expected


@pytest.mark.parametrize(("strength", "expected"), [("1", "refuted"), ("1/10^4", "suspected")])
def test_a_period_refutes_only_if_turns_cover_the_inside_of_its_cycle(strength, expected):
    assert outcome(radial(f"(1 - {S})*{strength}"), "period((0, 0)) < 6")[0] == expected


def test_a_hypothesis_that_rests_on_samples_admits_no_counterexample():
    assert outcome(["x' = -a*x"], "a > 2", 'given = "a == 1 and bounded(x > 0)"', ["a"])[0] != "refuted"


def test_a_range_without_a_connection_is_suspected_and_the_numbers_stay():
    equations = ["x' = y", "y' = -a*y - x*(1 - x)*(x - b)"]
    keys = 'exists = "a"\ngiven = "b == 1/4"'
    verdict, reason = outcome(equations, "0.39 < a < 0.41 and heteroclinic((1, 0), (0, 0))", keys, ["a", "b"])
    assert verdict == "suspected"
    assert "b = 1/4" in reason
    assert f"occurs at a = {2**0.5 / 4:.10f}" in reason


def test_a_range_that_starts_at_zero():
    equations = ["x' = y", "y' = -(a + 0.35)*y - x*(1 - x)*(x - 1/4)"]
    verdict, reason = outcome(
        equations, "0 < a < 0.1 and heteroclinic((1, 0), (0, 0))", 'exists = "a"', ["a"]
    )
    assert verdict == "supported"
    assert f"{2**0.5 / 4 - 0.35:.8f}"[:-1] in reason


SEIR_AT_THRESHOLD = ["S' = 7/8 - 40/7*S*I - S", "E' = 40/7*S*I - 5/3*E", "I' = 2/3*E - 2*I", "R' = I - R"]
TRUTHS = {
    "a degenerate point": (
        SEIR_AT_THRESHOLD,
        "attracts((7/8, 0, 0, 0), S > 0 and E > 0 and I > 0 and R > 0)",
    ),
    "a huge transient": (["x' = x*(y - 1)", "y' = -y/100"], "attracts((0, 0), x > 0 and 0 < y < 5)"),
    "a far target": (["x' = x"], "enters(x > 0, x > 10^20)"),
    "a removable pole": (["x' = (x^2 - 1)/(x - 1)"], "bounded(0 < x < 1)"),
    "a double pole": (["x' = (x^2 - 2)^2/(x^4 - 4*x^2 + 4)"], "bounded(0 < x < 1)"),
    "a jump": (["x' = 2 + abs(x)/x"], "enters(x < 0, x < 1)"),
    "a thin gap": (["x' = 1 + sqrt(x^2 - 10^(-8))/10^9"], "invariant(x < 0)"),
    "close cycles": (radial(f"-({S} - 5)*({S} - 6)*({S} - 7)/100"), "stable_cycles((0, 0)) == 2"),
    "a large cycle": (radial(f"1 - {S}/10^8"), "stable_cycles((0, 0)) == 1"),
    "unlike units": (["x' = y*10^12", "y' = (1 - x^2/10^12)*y - x/10^12"], "stable_cycles((0, 0)) == 1"),
}


@pytest.mark.parametrize(("equations", "then"), TRUTHS.values(), ids=TRUTHS)
def test_awkward_truths_are_supported(equations, then):
    assert outcome(equations, then)[0] == "supported"


HIDDEN_RING = radial(f"-(10^4*{S} - 1)*(10^4*{S} - 2)/(2 + 10^8*{S}^2)")
"""A sink, inside an unstable cycle, inside a stable one with r² = 0.0002 that attracts all else."""
FIGURE_OF_EIGHT = ["x' = y", "y' = x - x^3 - y*(y^2/2 - x^2/2 + x^4/4)"]
HARD_TRUTHS = {
    "cycles inside a trap": (HIDDEN_RING, f"enters(x == 1 and y == 0, {S} > 10^(-4))"),
    "a hole inside a trap": (["x' = -x*(8*x - 1)/(8*x - 1)"], "enters(x == 1, x > 1/10)"),
    "an open set by an equation": (["x' = x*(1 - x)"], "attracts((1), abs(x) == x)"),
    "a weak cycle": (radial(f"(1 - {S})/10^13"), "stable_cycles((0, 0)) == 1"),
    "a loop is no cycle": (FIGURE_OF_EIGHT, "stable_cycles((1, 0)) == 0"),
    "a stiff separatrix": (
        ["x' = -x", "y' = 1000*(y - x/3)*(1 - (y - x/3)^2) - x/3"],
        "attracts((0, 0), x == 1 and y == 1/3)",
    ),
}


@pytest.mark.parametrize(("equations", "then"), HARD_TRUTHS.values(), ids=HARD_TRUTHS)
def test_hard_truths_are_not_even_suspected(equations, then):
    assert outcome(equations, then)[0] in ("supported", "undecided")


FALSEHOODS = {
    "a slow turn": (
        ["x' = -x - y/100", "y' = x/100 - y"],
        "enters(x > 0 and -x < y < x, x > 0)",
        "undecided",
    ),
    "a far blow-up": (["x' = -x + x^2*y/5000", "y' = -y"], "attracts((0, 0), x > 0 and y > 0)", "suspected"),
    "a tiny splitting": (["x' = y", "y' = x - x^2 + (x - 1/2)*y/10^12"], "homoclinic((0, 0))", "undecided"),
    "a missing point": (["x' = 1", "y' = 0*y"], "invariant(x^6 + y^6 > 0)", "refuted"),
    "slow growth": (["x' = exp(-x)"], "bounded(x == 0)", "undecided"),
    "passing through": (["x' = sqrt(abs(x))"], "attracts((0), x == -1)", "undecided"),
    "leaving a rest": (["x' = sqrt(abs(x))"], "invariant(x == 0)", "undecided"),
    "a slow spiral": (radial("10^(-6)"), "bounded(x == 1 and y == 0)", "undecided"),
    "cycles inside a trap": (HIDDEN_RING, "attracts((0, 0), x == 1 and y == 0)", "refuted"),
}


@pytest.mark.parametrize(("equations", "then", "expected"), FALSEHOODS.values(), ids=FALSEHOODS)
def test_falsehoods_that_samples_easily_miss(equations, then, expected):
    assert outcome(equations, then)[0] == expected
