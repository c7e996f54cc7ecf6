"""A refutation says which numbers fail, and its witness goes back in."""

import pytest

from small_claims import check


@pytest.mark.parametrize(
    ("then", "given", "reason"),
    [
        ("x > -1", "x == -1", "x is -1, not > -1"),
        ("1/2 > x", "x == 1", "x is 1, not < 1/2"),
        ("x < 2*x", "x == -1", "x is -1, but 2*x is -2, so < fails"),
        ("x < x^2", "x == 1", "x and x^2 are both 1, so < fails"),
        ("x != 2", "", "x equals 2"),
        ("x != pi", "", "x equals pi: both are 3.141592654..."),
        ("(x, x) == (0, 0)", "x == 1", "(x, x) is (1, 1), not (0, 0)"),
        ("root(y, y^2 == x) > 0", "x == -1", "root(y, y^2 == x) does not exist"),
        ("-sin(x)^2 - cos(x)^2 > 0", "x == 1", "-sin(x)^2 - cos(x)^2 is -1, not > 0"),
        ("x == 1", "x == 1 + 10^-30", "x is 1.000000000..., not 1 (the difference is 1.000000000e-30...)"),
        (
            "exp(x) <= 1 + x",
            "x == 2^-40",
            "exp(x) is 1.000000000..., but 1 + x is 1.000000000..., so <= fails"
            " (the difference is 4.135903063e-25...)",
        ),
    ],
)
def test_the_reason(then, given, reason):
    assert check("refuted", then, forall="x", given=given).reason == reason


@pytest.mark.parametrize(
    ("given", "witness"),
    [
        ("6*x == 1", "1/6"),
        ("x^2 == 2 and x > 0", "root(x, x^2 - 2 == 0 and 0 < x < 2)"),
        ("x*exp(1)^2 == 2", "2/exp(1)^2"),
        ("x*pi == -1", "-1/pi"),
    ],
)
def test_the_witness(given, witness):
    assert check("refuted", "x > 7", forall="x", given=given).witness == {"x": witness}


@pytest.mark.parametrize("given", ["x == cos(x)", "x^3 == pi", "2^x == 3", "x^5 - x == 1", "x == 2^sqrt(2)"])
def test_an_irrational_witness_goes_back_in(given):
    assert check("refuted", "x > 7", forall="x", given=given).witness
