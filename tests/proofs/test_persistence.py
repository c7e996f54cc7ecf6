"""Persistence and global stability of textbook models are certified on each side of their thresholds."""

import pytest
from region_models import COMPETITION, EPIDEMIC, PREDATION, QUADRANT, VOLTERRA, Model

import corrigenda
from corrigenda.judging.verdict import judge
from corrigenda.results import Settings

POSITIVE = "x > 0 and y > 0 and z > 0"
SEIR = Model("x' = m - b*x*z - m*x; y' = b*x*z - (w + m)*y; z' = w*y - (g + m)*z", "b m w g")


def given(model, condition):
    signs = [f"{name} > 0" for name in model.parameters.split()]
    return Model(model.equations, model.parameters, " and ".join((*signs, condition)))


@pytest.mark.parametrize(
    ("model", "then", "verdict"),
    [
        (given(PREDATION, "e*m*K > d*(a + K)"), f"persistent({QUADRANT}, x, y)", "proved"),
        (given(COMPETITION, "a < 1 and b < 1"), f"persistent({QUADRANT}, x, y)", "proved"),
        (given(COMPETITION, "a < 1 and b > 1"), f"persistent({QUADRANT}, y)", "refuted"),
        (given(SEIR, "b*w > (w + m)*(g + m)"), f"persistent({POSITIVE}, z)", "proved"),
        (given(SEIR, "b*w <= (w + m)*(g + m)"), f"attracts((1, 0, 0), {POSITIVE})", "proved"),
        (Model("x' = x*(1 - x)*(x - 1/2)"), "persistent(x > 0, x)", "refuted"),
    ],
    ids=str,
)
def test_the_verdict_is_certified(tmp_path, model, then, verdict):
    model.case(tmp_path, then)
    (claim,) = corrigenda.load(tmp_path / "claim.toml")
    result = judge(claim.parts[0], Settings(verifiers=("symbolic",)))
    assert (result.verdict, result.certified) == (verdict, True)


@pytest.mark.parametrize(
    ("model", "then"),
    [
        # Each orbit is closed, but some pass as near the axes as one likes.
        (VOLTERRA, f"persistent({QUADRANT}, x)"),
        (given(EPIDEMIC, "b*L >= m*(m + g)"), f"persistent({POSITIVE}, y)"),
    ],
    ids=str,
)
def test_near_misses_are_not_proved(tmp_path, model, then):
    assert not model.shows(tmp_path, then, True)
