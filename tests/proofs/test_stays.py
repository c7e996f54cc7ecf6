"""`stays`: each way to a proof is certified, and its near miss is refuted."""

import pytest

from small_claims import judged

SPIN = ["x' = -y", "y' = x"]
DISC = "(x - 1)^2 + y^2 <= 1/4"


def stays(equations, *regions, given=(), **keys):
    model = {"equations": equations, "parameters": ["k"] * bool(given)}
    return judged(f"stays({', '.join(regions)})", model=model, given=list(given), **keys)


@pytest.mark.parametrize(
    ("equations", "start", "target", "within", "right", "wrong"),
    [
        (SPIN, DISC, "y < {}", (), "1.51", "1.3"),
        (SPIN, "x == 1 and y == 0", "y <= {}", ("x >= 4/5",), "0.6", "0.59"),
        (["x' = x*(1 - x - y)", "y' = y*(x - 1/2)"], "x == 1 and y == 1", "x > {}", (), "0", "0.45"),
        (["x' = y", "y' = -x - y"], DISC, "x > {}", (), "-0.6", "-0.2"),
        (["x' = exp(-x) - x", "y' = x - y"], "0 <= x <= 1 and y == 0", "y <= {}", (), "1", "0.5"),
    ],
)
def test_a_true_bound_is_certified_and_a_false_one_refuted(equations, start, target, within, right, wrong):
    result = stays(equations, start, target.format(right), *within, verifiers=("symbolic",))
    assert (result.verdict, result.certified) == ("proved", True)
    sampling = {"given": ["k > 0"], "verifiers": ("properties",)}
    equations = [equation.replace("= ", "= k*(") + ")" for equation in equations]
    result = stays(equations, start, target.format(wrong), *within, **sampling)
    assert (result.verdict, result.rigorous) == ("refuted", False)


def test_sampled_orbits_count_only_until_they_leave_the_third_region():
    regions = "x == 1 and y == 0", "y <= 0.6", "x >= 4/5"
    result = stays(["x' = -k*y", "y' = k*x"], *regions, given=["k > 0"], verifiers=("properties",))
    assert result.verdict == "supported"


def test_a_hint_is_used_for_all_parameter_values():
    field, hint = ["x' = y", "y' = -k*x - y^3"], "region = k*x^2 + y^2 <= k"
    result = stays(
        field, "x == 1 and y == 0", "y^2 <= k", given=["k > 0"], hint=hint, verifiers=("symbolic",)
    )
    assert (result.verdict, result.certified) == ("proved", True)


@pytest.mark.parametrize("hint", ["x^3 >= 0", "1/x > 0", "sqrt(x) >= 0", "x > 0 and 1 < 0"])
def test_no_hint_proves_that_a_drift_stops(hint):
    assert stays(["x' = -1"], "x == 1", "x >= 0", hint=f"region = {hint}").verdict == "refuted"


@pytest.mark.parametrize("target", ["x < 1", "x <= 1"])
def test_an_orbit_that_is_outside_at_once_refutes_exactly(target):
    result = stays(["x' = k"], "0 <= x <= 1", target, given=["k > 0"], verifiers=("symbolic",))
    assert (result.verdict, result.certified) == ("refuted", True)


@pytest.mark.parametrize(
    "within", ["x != 1", "(x - 1)^2 > 0", "x < 1 or x > 1.000001", "(x - 1)^2 >= 1/10^12"]
)
def test_an_orbit_that_steps_over_a_gap_in_the_third_region_refutes_nothing(within):
    sampling = {"given": ["k == 1"], "verifiers": ("properties", "precision")}
    assert stays(["x' = k"], "x == 0", "x < 2", within, **sampling).verdict != "refuted"
    assert stays(["x' = k"], "x == 0", "x < 0.9", within, **sampling).verdict == "refuted"
