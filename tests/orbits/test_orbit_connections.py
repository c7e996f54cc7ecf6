import pytest
from orbit_models import FOLD, LOOP, NAGUMO, ORIGIN, a, ask, at, node, number, system, x, y

from corrigenda.kernel.meaning.functions.orbits import CONNECTION, SADDLE_CONNECTION, STABLE_CYCLES
from corrigenda.kernel.terms import both, positive
from corrigenda.search.dynamics.existence import decide

FISHER = system(y, -3 * y - x * (1 - x))
FRONT = node(CONNECTION, NAGUMO, [(1, 0), ORIGIN])


def between(low, high):
    return both(positive(a - number(low)), positive(number(high) - a))


def decided(body):
    point = at()
    truth = decide(("a",), body, {}, point)
    return (
        truth,
        "; ".join([*(observation.detail for observation in point.observations), *point.doubts]),
        point.rigorous,
    )


@pytest.mark.parametrize(("level", "expected"), [("0", True), ("0.000001", False), ("-0.000001", False)])
def test_homoclinic_loop(level, expected):
    assert ask(CONNECTION, LOOP, [ORIGIN, ORIGIN], a=level).value is expected


@pytest.mark.parametrize(
    ("model", "ends", "expected"),
    [
        (FISHER, [(1, 0), ORIGIN], True),
        (FISHER, [ORIGIN, (1, 0)], False),
        (FISHER.reversed(), [ORIGIN, (1, 0)], True),
        (system(x * (1 - x), y * (1 - y)), [ORIGIN, (1, 1)], True),
        (system(x * (1 - x), y * (1 - y)), [(1, 0), (0, 1)], False),
        (system(x**2 * (1 - x), x - x**2 - y), [ORIGIN, (1, 0)], True),
        (system(x**2 * (1 - x), y * (x / 2 - y)), [ORIGIN, (1, 0)], True),
    ],
)
def test_heteroclinic_orbits(model, ends, expected):
    assert ask(CONNECTION, model, ends).value is expected


def test_a_saddle_connection_needs_a_separatrix_at_both_ends():
    assert ask(SADDLE_CONNECTION, FISHER, [(1, 0), ORIGIN]).value is False
    assert ask(SADDLE_CONNECTION, system(x * (1 - x), y * (2 * x - 1)), [ORIGIN, (1, 0)]).value is True


@pytest.mark.parametrize("where", [between("0.353", "0.355"), positive(a)])
def test_the_speed_of_a_front_to_ten_digits(where):
    truth, detail, rigorous = decided(both(where, FRONT))
    assert (truth, rigorous) == (True, False)
    assert f"a = {2**0.5 / 4:.10f}" in detail


@pytest.mark.parametrize("where", [between("0.39", "0.41"), between("0.3535535", "0.3535537")])
def test_a_wrong_speed_is_refuted_with_the_true_one(where):
    truth, detail, rigorous = decided(both(where, FRONT))
    assert (truth, rigorous) == (False, False)
    assert f"occurs at a = {2**0.5 / 4:.10f}" in detail


def test_a_failed_search_on_a_wide_range_decides_nothing():
    truth, detail, _ = decided(both(between("0.4", "2"), FRONT))
    assert truth is None
    assert "failed search" in detail


def test_a_range_beyond_a_fold_of_cycles_is_refuted_with_the_fold():
    truth, detail, _ = decided(both(between("0.84", "0.86"), positive(node(STABLE_CYCLES, FOLD, [ORIGIN]))))
    assert truth is False
    assert "merge at a = 0.8333333333" in detail


def test_a_thin_window_of_cycles_is_found():
    assert decided(both(between("0.8333", "0.86"), positive(node(STABLE_CYCLES, FOLD, [ORIGIN]))))[0] is True
