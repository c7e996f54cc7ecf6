import pytest
from orbit_models import (
    LOTKA_VOLTERRA,
    ORIGIN,
    QUADRANT,
    VAN_DER_POL,
    a,
    ask,
    number,
    radial,
    system,
    x,
    y,
    z,
)

from corrigenda.kernel.meaning.functions.orbits import ATTRACTS, BOUNDED, ENTERS, INVARIANT
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import (
    TRUE,
    both,
    is_zero,
    negative,
    nonnegative,
    nonpositive,
    nonzero,
    positive,
    power,
    sqrt,
)
from corrigenda.numerics.observations import Effort

REPELLING_CIRCLE = radial(lambda s: s - 1)
LORENZ = system(10 * (y - x), x * (a - z) - y, x * y - number("8/3") * z)
COMPETITION = system(x * (1 - x - a * y), y * (1 - y - a * x))


def disc(radius):
    return nonpositive(x**2 + y**2 - number(radius) ** 2)


@pytest.mark.parametrize(
    ("model", "region", "expected"),
    [
        (REPELLING_CIRCLE, disc("1"), True),
        (REPELLING_CIRCLE, disc("1.001"), False),
        (REPELLING_CIRCLE, is_zero(x**2 + y**2 - 1), True),
        (REPELLING_CIRCLE, is_zero(x**2 + y**2 - number("0.99")), False),
        (LOTKA_VOLTERRA, QUADRANT, True),
        (LOTKA_VOLTERRA, both(is_zero(x), nonnegative(y)), True),
        (system(1, -y), nonzero(x), False),
        (system(-x, -y), positive(x), True),
        (system(-sqrt(x), -y, domain=nonnegative(x)), positive(x), False),
        (system(-sqrt(x), -y, domain=nonnegative(x)), nonnegative(x), True),
    ],
)
def test_invariant(model, region, expected):
    assert ask(INVARIANT, model, (), [region]).value is expected


@pytest.mark.parametrize(
    ("model", "region", "expected"),
    [
        (REPELLING_CIRCLE, disc("0.999"), True),
        (REPELLING_CIRCLE, disc("1.05"), False),
        (system(1, -y), TRUE, False),
        (VAN_DER_POL, TRUE, True),
    ],
)
def test_bounded(model, region, expected):
    assert ask(BOUNDED, model, (), [region], a=1).value is expected


@pytest.mark.parametrize(("model", "region"), [(LORENZ, TRUE), (LOTKA_VOLTERRA, QUADRANT)])
def test_orbits_that_never_settle_can_be_bounded(model, region):
    assert ask(BOUNDED, model, (), [region], a=28, effort=Effort.NUMERICAL).value is True


@pytest.mark.parametrize(("bound", "expected"), [("2.01", True), ("2.008", False)])
def test_enters_depends_on_the_amplitude_of_the_cycle(bound, expected):
    strip = negative(x**2 - number(bound) ** 2)
    assert ask(ENTERS, VAN_DER_POL, (), [positive(x), strip], a=1).value is expected


def test_enters_counts_the_orbits_on_an_axis():
    goal = positive(y - number("0.1"))
    assert ask(ENTERS, COMPETITION, (), [QUADRANT, goal], a="1/2").value is True
    assert ask(ENTERS, COMPETITION, (), [both(positive(x), nonnegative(y)), goal], a="1/2").value is False


@pytest.mark.parametrize(
    ("model", "target", "region", "expected"),
    [
        (COMPETITION, (1, 0), both(positive(y), positive(x - y)), True),
        (COMPETITION, (1, 0), QUADRANT, False),
        (COMPETITION, (1, 0), both(is_zero(y), positive(x)), True),
        (COMPETITION, (1, 0), both(is_zero(y), nonnegative(x)), False),
        (REPELLING_CIRCLE, ORIGIN, disc("1"), True),
        (REPELLING_CIRCLE, ORIGIN, disc("1.05"), False),
        (radial(lambda s: -s), ORIGIN, disc("2"), True),
        (radial(lambda s: number("0.0001") - s), ORIGIN, disc("2"), False),
        (system(-(x**2), -y), ORIGIN, positive(x), True),
        (system(-(x**2), -y), ORIGIN, positive(x + number("0.01")), False),
        (system(-(x**2), y * (x - 2 * y)), ORIGIN, QUADRANT, True),
        (system(x * (1 - x)), (1,), positive(x), True),
    ],
)
def test_attracts(model, target, region, expected):
    assert ask(ATTRACTS, model, [target], [region], a=2).value is expected


@pytest.mark.parametrize(("rho", "expected"), [("1/2", True), ("2", False)])
def test_attracts_in_three_dimensions(rho, expected):
    assert ask(ATTRACTS, LORENZ, [(0, 0, 0)], [TRUE], a=rho).value is expected


def test_getting_small_is_not_converging():
    """x falls to 1e-100 and no further, since x^0.01 is 0.1 there."""
    model = system(x * (number("0.1") - power(x, number("0.01"))) * x, domain=nonnegative(x))
    assert ask(ATTRACTS, model, [(0,)], [is_zero(x - 1)]).value is False


def test_an_orbit_on_a_stable_manifold_is_not_said_to_miss_the_saddle():
    saddle = system(3 * y - x, (7 * x + 9 * y) / 10 - 2 * y + x)
    line = both(is_zero(x - 1), is_zero(y - (-number("0.1") - sqrt(number("20.41") + 0 * x)) / 6))
    with pytest.raises(Undecided):
        ask(ATTRACTS, saddle, [ORIGIN], [line])
