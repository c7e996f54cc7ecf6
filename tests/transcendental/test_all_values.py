"""Statements about powers and transcendental roots that are settled for all parameter values."""

import pytest

from corrigenda.judging.verdict import judge
from corrigenda.results import Settings, Verdict


@pytest.mark.parametrize(
    ("then", "holds"),
    [
        ("count(x, x > 0 and x*exp(x) == a) == 1", True),
        ("count(x, x + a*tanh(x) == b) <= 1", True),
        ("count(x, x + b*sin(x) == a) <= 1", True),
        ("count(x, x + 20*b*sin(x) == a) <= 1", False),
        ("count(x, x*exp(-x) == b/3) <= 1", False),
        ("count(x, exp(x) + 1/x == a) <= 1", False),
        ("count(x, x > 0 and x*(1 - x) == a*x^(1 + b)) == 1", True),
        ("count(x, x >= 0 and x*(1 - x) == a*x^(1 + b)) == 1", False),
        ("every(x, implies(x >= 0, (a*x)^b*x == a^b*x^(b + 1)))", True),
    ],
)
def test_for_all_values(part, then, holds):
    result = judge(part(then, forall=["a", "b"], given=["a > 0", "0 < b < 1"]), Settings(examples=20))
    assert result.verdict is (Verdict.PROVED if holds else Verdict.REFUTED) and result.rigorous, result.reason
