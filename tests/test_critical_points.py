"""Samples support a part only after the ends of its ranges and its thresholds have been tried."""

import pytest

from small_claims import judged

SAMPLES = ("properties",)


@pytest.mark.parametrize(
    ("false", "true", "given"),
    [
        ("x + y + z > 0", "x + y + z >= 0", "x >= 0 and y >= 0 and z >= 0"),
        ("x*y < 7", "x*y <= 7", "x > 0 and 0 < y <= 7/x and z > 0"),
        ("(x - 1.03*y)^2 > y^2/10^12", "(x - 1.03*y)^2 > -y^2/10^12", "x > 0 and y > 0 and z > 0"),
        ("x*y < 1", "x*y < 1.000001", "x > 0 and 0 < y < 1.000001/x and z > 0"),
        ("x*log(x) > -1/exp(1)", "x*log(x) > -0.368", "x > 0"),
        ("x^(1/100) < log(x)", "x^(1/100) < x", "x > 3"),
        ("x^x > 0.6922007", "x^x > 0.6922006", "x > 0"),
        ("count(u, u^3 - 3*u == x - 0.13) != 2", "count(u, u^3 - 3*u == x - 0.13) != 0", "x > 0"),
        ("count(u, (7*x - 3)*u == 1) == 1", "count(u, (7*x + 3)*u == 1) == 1", "x > 0"),
    ],
)
def test_a_failure_on_a_thin_or_distant_set_is_found(false, true, given):
    keys = {"forall": ["x", "y", "z"], "given": [given], "verifiers": SAMPLES}
    assert judged(false, **keys).verdict == "refuted"
    near_miss = judged(true, **keys)
    assert near_miss.verdict == "supported"
    assert "the ends of the ranges and the thresholds" in near_miss.reason


def test_a_count_is_not_supported_past_a_double_root():
    """At a = 1/e there is exactly one solution."""
    result = judged("count(x, x > 0 and log(x) == a*x) != 1", forall="a", given="a > 0", verifiers=SAMPLES)
    assert result.verdict in ("refuted", "undecided")
    assert "0.3678794412" in result.reason + str(result.values)


def test_a_theorem_is_asked_at_an_end_where_orbits_show_nothing():
    model = {"equations": ["x' = y", "y' = -x - (d - 2/7)*y"], "parameters": ["d"]}
    result = judged("attracts((0, 0), x^2 >= 0)", model=model, given=["2/7 <= d < 3"], verifiers=SAMPLES)
    assert (result.verdict, result.rigorous, result.witness) == ("refuted", True, {"d": "2/7"})


def test_the_far_side_of_a_loss_of_stability_is_tried():
    model = {"equations": ["x' = x*(a - b - x)", "y' = x - y"], "parameters": ["a", "b"]}
    given = ["0 < a < 1.0001*b"]
    result = judged("attracts((0, 0), x > 0 and y > 0)", model=model, given=given, verifiers=SAMPLES)
    assert (result.verdict, result.rigorous) == ("refuted", True)
