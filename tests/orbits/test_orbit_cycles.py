import math

import pytest
from flint import arb
from orbit_models import FOLD, LOOP, LOTKA_VOLTERRA, ORIGIN, VAN_DER_POL, a, ask, at, b, node, radial

from corrigenda.kernel.meaning.functions.orbits import HAS_CYCLE, PERIOD, STABLE_CYCLES
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import both, negative
from corrigenda.numerics.observations import Effort
from corrigenda.search.dynamics.existence import decide


def counts(model, centre=ORIGIN, **values):
    return tuple(ask(STABLE_CYCLES, m, [centre], **values).value for m in (model, model.reversed()))


@pytest.mark.parametrize("effort", [Effort.NUMERICAL, Effort.CONFIRMED])
@pytest.mark.parametrize(
    ("a", "expected"), [("-0.1", (0, 1)), ("0.5", (1, 1)), ("0.83333", (1, 1)), ("0.83334", (0, 0))]
)
def test_counts_on_both_sides_of_a_fold(a, expected, effort):
    assert counts(FOLD, a=a, effort=effort) == expected


def test_a_double_cycle_is_not_counted_by_guessing():
    with pytest.raises(Undecided, match="double cycle"):
        counts(FOLD, a="5/6")


def test_three_nested_cycles():
    assert counts(radial(lambda s: -(s - 1) * (s - 2) * (s - 3) / 20)) == (2, 1)


def test_a_cycle_that_attracts_to_within_rounding_in_one_turn():
    assert counts(radial(lambda s: 30 * (1 - s)), effort=Effort.NUMERICAL) == (1, 0)


def test_a_relaxation_oscillation():
    assert counts(VAN_DER_POL, a=200, effort=Effort.NUMERICAL) == (1, 0)


def test_a_centre_has_no_limit_cycle():
    assert ask(HAS_CYCLE, LOTKA_VOLTERRA, [(1, 1)]).value is False


@pytest.mark.parametrize(("a", "around"), [("0.00001", [1, 1]), ("-0.00001", [0, 1])])
def test_which_equilibria_a_cycle_beside_a_separatrix_surrounds(a, around):
    assert [counts(LOOP, (k, 0), a=a) for k in (0, 1)] == [(n, 0) for n in around]


def test_period_to_the_digits_asked():
    observation = ask(PERIOD, VAN_DER_POL, [ORIGIN], a=1)
    assert observation.value.overlaps(arb("6.6632868593231301897 +/- 1e-15"))
    assert observation.value.rad() < 1e-12
    assert not observation.rigorous


def test_period_of_an_unstable_cycle():
    assert float(ask(PERIOD, FOLD, [ORIGIN], a="-0.1").value) == pytest.approx(2 * math.pi, rel=1e-12)


def test_a_search_for_one_unknown_does_not_answer_for_another():
    """The cycle needs a > 0, so choosing a gives one, and choosing b does not."""
    body = both(node(HAS_CYCLE, radial(lambda s: a - s), [ORIGIN]), negative(b))
    assert decide(("a",), body, {}, at(Effort.NUMERICAL, b=-1)) is True
    assert decide(("b",), body, {}, at(Effort.NUMERICAL, a=-1)) is not True
