"""The Taylor integrator against closed forms and published constants."""

import pytest
from flint import arb, arb_series, ctx, fmpq

from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import ONE, choice, function, positive, power, sqrt, variable
from corrigenda.numerics.orbits.series.tape import Tape
from corrigenda.numerics.orbits.taylor import TaylorFlow
from corrigenda.search.dynamics.methods import ModelPoint

x, y, a = map(variable, "xya")


@pytest.fixture(autouse=True)
def _many_digits():
    with ctx.workprec(400):
        yield


def flow(*field, digits=30):
    return TaylorFlow(("x", "y")[: len(field)], field, ModelPoint({"a": fmpq(1, 3)}), digits)


def close(value, expected, digits=30):
    return abs(value - expected) < abs(arb(expected)) * arb(10) ** -digits


@pytest.mark.parametrize(
    ("rate", "start", "time", "exact"),
    [
        (x * (1 - x), 0.5, 3, lambda: 1 / (1 + arb(-3).exp())),
        (x * (1 - x), 0.5, -40, lambda: 1 / (1 + arb(40).exp())),
        (function("exp", -x), 0, 5, lambda: arb(6).log()),
        (-x * function("log", x), 2, 1, lambda: arb(2) ** arb(-1).exp()),
        (function("sin", x), 1, 2, lambda: 2 * (arb(0.5).tan() * arb(2).exp()).atan()),
        (function("cos", x) ** 2, 0, 7, lambda: arb(7).atan()),
        (power(x, a), 1, 3, lambda: arb(3) ** arb(1.5)),
        (power(2 * ONE, -x), 0, 1, lambda: (1 + arb(2).log()).log() / arb(2).log()),
        (a / x**2, 1, 7, lambda: 2),
        (1 + function("abs", x), -1, 2, lambda: arb(2).exp() / 2 - 1),
        (choice(positive(x - 1), 3 * ONE, ONE), 0, 2, lambda: 4),
    ],
)
@pytest.mark.parametrize("digits", [15, 60])
def test_closed_forms(rate, start, time, exact, digits):
    arrival = flow(rate, digits=digits).run([start], time)
    assert close(arrival.state[0], exact(), digits)
    assert arrival.time == time and not arrival.crossed and arrival.error < 10.0 ** (2 - digits)


def test_period_of_van_der_pol():
    oscillator, state = flow(y, (1 - x**2) * y - x), (2, 0)
    for _ in range(11):
        arrival = oscillator.run(state, 100, y, -1)
        state = arrival.state
    assert close(arrival.time, arb("6.6632868593231301896996820305"), 27)


@pytest.mark.parametrize(
    ("duration", "direction", "crossings", "half_turns"),
    [(50, 0, 1, 1), (50, 1, 1, 2), (50, -1, 2, 3), (-50, 1, 1, -2), (-50, -1, 1, -1)],
)
def test_crossings_are_counted_by_their_slope(duration, direction, crossings, half_turns):
    arrival = flow(-y, x).run([1, 0], duration, y, direction, crossings)
    assert arrival.crossed and close(arrival.time, half_turns * arb.pi())


def test_two_crossings_in_one_step_and_a_near_miss():
    gap = fmpq(1, 10**20)
    arrival = flow(-y, x).run([1, 0], 3, y - 1 + gap, crossings=2)
    assert close(arrival.time, arb.pi() - arb(1 - gap).asin(), 20)
    assert not flow(-y, x).run([1, 0], 3, y - 1 - gap).crossed


def test_a_rounded_start_on_the_section_is_no_crossing():
    assert close(flow(-y, x).run([1, 1 / 3], 9, y - a, 1).time, 2 * arb.pi(), 14)


def test_a_series_with_a_long_gap():
    assert close(flow(ONE, x**70).run([0, 1], 1).state[1], 1 + arb(1) / 71)


def test_an_invariant_axis_under_a_fractional_power():
    arrival = flow(power(x, a) * y, -y + function("abs", x)).run([0, 1], 1)
    assert arrival.state[0] == 0 and close(arrival.state[1], arb(-1).exp())


@pytest.mark.parametrize(
    ("rate", "reason"),
    [
        (x**2, "blows up"),
        (-sqrt(x), "domain"),
        (-1 / x, "domain"),
        (choice(positive(x), -ONE, ONE), "slides"),
    ],
)
def test_orbits_that_end(rate, reason):
    with pytest.raises(Undecided, match=reason):
        flow(rate, digits=15).run([1], 3)


def test_the_step_budget():
    with pytest.raises(Undecided, match="more than 5"):
        flow(-y, x).run([1, 0], 1000, max_steps=5)


def test_coefficients_of_a_ball_enclose_those_of_its_points():
    tape = Tape(("x",), (x**2,), (), ModelPoint({}), 10)
    (series,), _ = tape.expansion([arb(1, 0.125)])
    for start in (0.875, 1, 1.125):
        assert all(c.contains(arb(start) ** (k + 1)) for k, c in enumerate(series))
    assert series[10] < 10


def test_a_tape_forgets_an_expansion_that_failed():
    tape = Tape(("x",), (function("log", x) / x,), (), ModelPoint({}), 12)
    first = tape.expansion([arb(2)])[0][0]
    assert not tape.expansion([arb(0)])[0][0][-1].is_finite()
    assert all(new.mid() == old.mid() for new, old in zip(tape.expansion([arb(2)])[0][0], first, strict=True))


@pytest.mark.parametrize("order", [3, 19, 20, 21])
def test_shared_factors_against_flints_own_series(order, monkeypatch):
    monkeypatch.setattr(ctx, "cap", order + 1)
    t, wave = arb_series([fmpq(1, 2), 1]), function("sin", x)
    expected = {
        x**7 * wave: t**7 * t.sin(),
        wave**2 * function("cos", x) / (1 + x) ** 3: t.sin() ** 2 * t.cos() / (1 + t) ** 3,
        a / (x * wave): 1 / (3 * t * t.sin()),
        function("exp", x * wave) * power(x, a) - x: (t * t.sin() + t.log() / 3).exp() - t,
    }
    tape = Tape(("x",), (ONE,), tuple(expected), ModelPoint({"a": fmpq(1, 3)}), order)
    for ours, theirs in zip(tape.expansion([arb(0.5)])[1], expected.values(), strict=True):
        assert all(abs(c - theirs[k]) < 1e-80 for k, c in enumerate(ours))
