import math

import pytest
from orbit_models import LOTKA_VOLTERRA, VAN_DER_POL, a, at, number, radial, system, x, y, z

from corrigenda.kernel.terms import choice, function, nonnegative, positive, power, sqrt, variable
from corrigenda.numerics.orbits.compiled import compiled
from corrigenda.numerics.orbits.flow import NumericalFlow
from corrigenda.numerics.orbits.integration import Ending
from corrigenda.numerics.orbits.planes import Plane
from corrigenda.numerics.orbits.portrait import Portrait


def test_compiled_terms_agree_with_ball_arithmetic():
    terms = [
        (x - a) ** 5 / (y + 2) ** 2 - 3 * x,
        power(x, a) * function("exp", -y),
        function("abs", y - x) / 7,
    ]
    values = compiled(terms, "xy", at(a="1/3"))([1.25, -0.5])
    assert values == pytest.approx([at(a="1/3", x="1.25", y="-0.5").approximate(t) for t in terms], rel=1e-14)


@pytest.mark.parametrize("term", [1 / (x + 1), sqrt(x), function("log", x), function("exp", -1000 * x)])
def test_what_has_no_value_is_none(term):
    assert compiled([term], "x", at())([-1.0]) is None


def test_a_branch_that_is_not_taken_need_not_be_defined():
    assert compiled([choice(positive(x), function("log", x), -x)], "x", at())([-2.0]) == [2.0]


def test_names_are_not_code():
    assert compiled([variable("1/0 #") + 1], ["1/0 #"], at())([2.0]) == [3.0]


def test_a_first_integral_is_kept_far_below_the_absolute_tolerance():
    orbit = NumericalFlow(LOTKA_VOLTERRA, at()).orbit((60.0, 1.0))
    orbit.run(5000, duration=150.0)
    states = orbit.curve(1)
    assert min(u for u, _ in states) < 1e-23
    energies = [u - math.log(u) + v - math.log(v) for u, v in states]
    assert max(energies) - min(energies) < 1e-7


def test_a_stiff_orbit_arrives():
    orbit = NumericalFlow(system(-1, -(10**7) * (y - function("cos", x))), at(), 1e-9).orbit((0.0, 1.0))
    assert orbit.run(2000, duration=3.0) is Ending.ARRIVED
    assert orbit.state == pytest.approx([-3, math.cos(3)], abs=1e-6)


def test_a_relaxation_cycle_has_its_asymptotic_period():
    """Dorodnitsyn's formula for van der Pol's oscillator. The method must change at each jump, and back."""
    orbit = NumericalFlow(VAN_DER_POL, at(a=1000), 1e-9).orbit((2.0, 0.0))
    assert orbit.run(4000, duration=3000.0) is Ending.ARRIVED
    jumps = [k for k in range(1, len(orbit.places)) if orbit.places[k - 1][0] * orbit.places[k][0] < 0]
    period = math.fsum(orbit.spans[jumps[0] : jumps[2]])
    assert period == pytest.approx((3 - 2 * math.log(2)) * 1000 + 7.01432 / 10, abs=0.02)


@pytest.mark.parametrize(
    ("model", "ending", "time"),
    [
        (system(1 + x**2), Ending.ESCAPED, math.pi / 4),
        (system(-sqrt(x) - 1, domain=nonnegative(x)), Ending.EDGE, 2 - math.log(4)),
    ],
)
def test_an_orbit_that_ceases_to_exist(model, ending, time):
    orbit = NumericalFlow(model, at()).orbit((1.0,))
    assert orbit.run(3000) is ending
    assert orbit.duration == pytest.approx(time, rel=1e-7)


@pytest.mark.parametrize("start", [0.5, 0.999999, 1.0])
def test_an_orbit_ends_at_an_edge_however_soon_it_gets_there(start):
    model = system(1 + sqrt(1 - x), 1 + x, domain=nonnegative(1 - x))
    orbit = NumericalFlow(model, at()).orbit((start, 0.0))
    assert orbit.run(300) is Ending.EDGE
    assert orbit.state[0] == pytest.approx(1, abs=1e-12)
    assert NumericalFlow(model.reversed(), at()).orbit((start, 0.0)).run(300, duration=1.0) is Ending.ARRIVED


def test_two_crossings_within_one_step_are_found():
    orbit = NumericalFlow(system(y, -x), at(), 1e-9).orbit((0.0, 1.0))
    orbit.run(100, duration=3.0)
    plane = Plane((1.0, 0.0), math.cos(1e-2))
    found = [c for step in range(1, len(orbit.places)) for c in plane.crossings(orbit, step)]
    assert found[0].step == found[1].step
    assert [c.place[1] for c in found] == pytest.approx([math.sin(1e-2), -math.sin(1e-2)], abs=1e-6)


def test_equilibria_of_the_lorenz_system():
    lorenz = system(10 * (y - x), x * (a - z) - y, x * y - number("8/3") * z)
    found = Portrait(lorenz, at(a=10)).equilibria
    assert [e.kind for e in found] == ["sink", "saddle", "sink"]
    assert found[2].state == pytest.approx((24**0.5, 24**0.5, 9))


def test_equilibria_of_a_transcendental_field():
    found = Portrait(system(x * (2 - function("exp", x) - y), y * (2 * x - 1)), at()).equilibria
    expected = [0, 0, 0.5, 2 - math.exp(0.5), math.log(2), 0]
    assert [value for e in found for value in e.state] == pytest.approx(expected)
    assert [e.kind for e in found] == ["saddle", "sink", "saddle"]


def test_return_map_against_the_solution_in_polar_coordinates():
    step = Portrait(radial(lambda s: (1 - s) / 10), at(), 1e-12).return_map((0.0, 0.0))
    assert step(0.5) == pytest.approx((1 + 3 * math.exp(-0.4 * math.pi)) ** -0.5, abs=1e-11)


def test_portrait_of_a_cycle_and_of_separatrices():
    (cycle,) = Portrait(VAN_DER_POL, at(a=1)).cycles()
    assert cycle.stable
    assert cycle.period == pytest.approx(6.6632868593, abs=1e-6)
    curves = Portrait(system(y, x - x**3 - y / 2), at()).separatrices()
    assert sorted(round(s.curve[-1][0], 2) for s in curves if not s.stable) == [-1, 1]
    assert sum(s.stable for s in curves) == 2
