"""The verdict takes no verifier's word for it."""

import pytest
from flint import fmpq

from corrigenda.judging import verdict
from corrigenda.language.loader import parse_claim
from corrigenda.properties.critical import charts_near_bifurcations
from corrigenda.results import ClaimResult, PartResult, Settings, Verdict
from corrigenda.search.algebra.sampling import draws
from corrigenda.search.conclusion import Conclusion, Sample
from corrigenda.search.dynamics.methods import ModelPoint
from corrigenda.search.problem import Problem


def part(then, given="x > 0", forall="x"):
    keys = f'name = "p", given = "{given}", then = "{then}", forall = "{forall}"'
    return parse_claim(f'format = 1\nlabel = "c"\npart = [{{ {keys} }}]', "c.toml").parts[0]


def replace_verifier(monkeypatch, replaced, conclude):
    real = verdict.verifier
    fake = lambda problem, _: conclude(problem.cases[0])  # noqa: E731
    monkeypatch.setattr(verdict, "verifier", lambda name: fake if name == replaced else real(name))


@pytest.mark.parametrize("x", [2, -1], ids=["the assertion holds", "the hypothesis fails"])
def test_a_false_counterexample_accuses_nobody(monkeypatch, x):
    offered = ModelPoint({"x": fmpq(x)})
    replace_verifier(
        monkeypatch, "symbolic", lambda case: Conclusion(Verdict.REFUTED, "", Sample(case, offered))
    )
    result = verdict.judge(part("x^3 > 0"), Settings())
    assert (result.verdict, result.witness) == ("undecided", None)
    assert "second evaluation" in result.fault


@pytest.mark.parametrize("claimed", [Verdict.PROVED, Verdict.VACUOUS])
def test_a_false_proof_is_a_fault(monkeypatch, claimed):
    replace_verifier(monkeypatch, "symbolic", lambda _: Conclusion(claimed, "trust me"))
    result = verdict.judge(part("x > 1"), Settings())
    assert result.verdict == "undecided"
    assert "symbolic proves" in result.fault


def test_samples_support_and_never_prove():
    result = verdict.judge(part("x^2 + 1 > x"), Settings(verifiers=("properties",), examples=30))
    assert (result.verdict, result.rigorous) == ("supported", False)
    assert "30 random admissible points" in result.reason


def test_too_few_admissible_points_support_nothing():
    result = verdict.judge(part("x > 1", given="x^2 < 0"), Settings(verifiers=("properties",)))
    assert result.verdict == "undecided"


def test_the_seed_alone_fixes_the_samples():
    def reason(seed):
        return verdict.judge(part("x^2 + 1 > x"), Settings(verifiers=("properties",), seed=seed)).reason

    assert reason(1) == reason(1) != reason(2)


@pytest.mark.parametrize(
    ("then", "given", "extent"),
    [
        ("x + y < 0", "x > 0 and y > 0", "everywhere"),
        ("x < y", "x > 0 and y > 0", "partly"),
        ("x == y", "x > 0 and y > 0", "partly"),
        ("(x - y)^2 > 0", "x > 0 and y > 0", "exceptional"),
        ("(x - 1/3)^2 > 10^(-20)", "x > 0 and y > 0", "partly"),
        ("x < 1", "x*y == 1 and y > 0", "partly"),
        ("x != 1", "x*y == 1 and y > 0", "exceptional"),
        ("x > 0", "x >= 0 and y > 0", "exceptional"),
    ],
)
def test_extent_is_measured_within_the_hypotheses(then, given, extent):
    result = verdict.judge(part(then, given, "x, y"), Settings())
    assert (result.verdict, result.extent) == ("refuted", extent)


def test_samples_crowd_near_a_hopf_bifurcation():
    text = """
        format = 1
        label = "c"
        given = ["-2 < a < 0"]
        part = [{ name = "p", then = "unstable_cycles((0, 0)) == 0" }]
        [model]
        equations = ["x' = k*x - y", "y' = x + k*y"]
        parameters = ["a"]
        let = ["k = a + (x^2 + y^2)/10 - (x^2 + y^2)^2"]
    """
    (case,) = Problem(parse_claim(text, "c.toml").parts[0]).cases
    drawn = [point.values["a"] for _, point in draws(charts_near_bifurcations(case), 10)]
    assert len(drawn) == 10
    assert all(fmpq(-1, 19) < a < 0 for a in drawn)


EXCLUDED = PartResult(Verdict.VACUOUS, outside_hypotheses=True)


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        (PartResult(Verdict.VACUOUS), Verdict.PROVED, "vacuous"),
        (PartResult(Verdict.VACUOUS), Verdict.UNDECIDED, "vacuous"),
        (PartResult(Verdict.VACUOUS), Verdict.REFUTED, "refuted"),
        (EXCLUDED, Verdict.PROVED, "proved"),
        (EXCLUDED, Verdict.VACUOUS, "vacuous"),
    ],
)
def test_a_claim_has_the_worst_verdict_of_the_parts_that_apply(first, second, expected):
    parts = '{ name = "a", then = "1 > 0" }, { name = "b", then = "1 > 0" }'
    claim = parse_claim(f'format = 1\nlabel = "c"\npart = [{parts}]', "c.toml")
    assert ClaimResult(claim, (first, PartResult(second))).verdict == expected
    assert ClaimResult(claim, (EXCLUDED, EXCLUDED)).verdict == "vacuous"
