"""Interval operations and growth rates against values at points."""

from random import Random

import pytest
from flint import arb, ctx, fmpq

from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import ANY, NEGATIVE, POSITIVE, constant, function, has_sign, power, variable
from corrigenda.numerics.intervals.growth import Growth
from corrigenda.numerics.intervals.intervals import INFINITY, Empty, Interval
from corrigenda.numerics.intervals.ranges import Constants, Ranges, narrowed
from corrigenda.search.dynamics.methods import ModelPoint

x, y = variable("x"), variable("y")


def random_term(random, depth):
    if not depth:
        return random.choice([x, x, y, constant(fmpq(random.randint(-9, 9), 3))])
    a, b = random_term(random, depth - 1), random_term(random, random.randrange(depth))
    name = random.choice(["exp", "exp", "log", "sin", "cos", "abs"])
    whole, fraction = random.choice([-2, -1, 2, 3]), fmpq(random.choice([-4, -1, 2, 7]), 3)
    return random.choice([a + b, a - b, a * b, a**whole, function(name, a), power(a, fraction), a - 2 * b])


def around(random, value):
    low, high = (random.choice([0, 0.25, 1, abs(value), 50, None]) for _ in range(2))
    return Interval(
        -INFINITY if low is None else arb(value - low), INFINITY if high is None else arb(value + high)
    )


@pytest.mark.parametrize("seed", range(3))
def test_no_value_and_no_solution_is_lost(seed):
    random, checked = Random(seed), 0
    with ctx.workprec(128):
        for _ in range(700):
            term = random_term(random, 3)
            values = {name: random.choice([0, 1, -1, 0.5, -2.25, 3, 17, -20, 70]) for name in "xy"}
            box = {name: around(random, value) for name, value in values.items()}
            point = ModelPoint({name: fmpq(int(4 * value), 4) for name, value in values.items()})
            try:
                value = point.ball(term)
            except Undecided:
                continue
            if not value.is_finite() or (value.contains(0) and not value.is_zero()):
                continue
            checked += 1
            sign, ranges = point.sign(term), Ranges(box, Constants(ModelPoint({})))
            assert ranges.of(term).meets(Interval.of(value)), term
            assert ranges.signs(term) & sign, term
            if abs(box["x"]).low >= 16:
                assert Growth(ranges, "x").signs(term) & sign, term
            smaller = narrowed(box, has_sign(term, sign), ranges.constants)
            assert all(smaller[name].low <= values[name] <= smaller[name].high for name in box), term
    assert checked > 400


@pytest.mark.parametrize(
    ("term", "signs"),
    [
        (function("exp", x) - x**3, POSITIVE),
        (function("log", x) - power(x, fmpq(1, 2)), NEGATIVE),
        (x * function("exp", -x) - fmpq(1, 1000), NEGATIVE),
        (x**2 - x * function("sin", x), POSITIVE),
        (function("exp", x / 100) - x**3, None),
        (x * function("sin", x), ANY),
    ],
)
def test_signs_beyond_twenty(term, signs):
    found = Growth(Ranges({"x": Interval(arb(20), INFINITY)}, Constants(ModelPoint({}))), "x").signs(term)
    assert found == (signs or ANY)


def test_nowhere_defined():
    with pytest.raises(Empty):
        Interval(arb(-2), arb(-1)).log()
