"""Counts of real solutions, for systems that are built from their solutions."""

from random import Random

import pytest
from flint import fmpq

from corrigenda.numerics.point import Point
from random_claims import seeds
from small_claims import judged, term


@pytest.mark.parametrize("seed", seeds(15))
def test_a_grid_of_solutions_seen_through_other_coordinates(seed):
    random = Random(seed)
    squares = [random.sample([-1, 0, 1, 2, 3], 2) for _ in "uv"]
    u, v = f"(x + {random.randint(1, 3)}*y)", f"(x - y + {random.choice(['0', '1/3', 'sqrt(2)'])})"
    f, g = (f"({w}^2 - {p})*({w}^2 - {q})" for w, (p, q) in zip((u, v), squares, strict=True))
    us, vs = ({side * c**0.5 for c in pair if c >= 0 for side in (1, -1)} for pair in squares)
    counted = term(f"count((x, y), {f} + 2*{g} == 0 and {f} - {g} == 0 and {u} >= {v})")
    assert Point({}).exact(counted) == sum(a >= b for a in us for b in vs)


@pytest.mark.parametrize(
    ("condition", "expected"),
    [
        ("x^2 + y^2 == 1 and y == 1", 1),
        ("x^2 + y^2 == 1 and y == 1 + 10^-40", 0),
        ("x^2 + y^2 == 1 and y == 1 - 10^-40", 2),
        ("x^2 + y^2 <= 1 and x + y >= sqrt(2)", 1),
        ("x^2*(x - 1) == y^2 and x < 1", 1),
        ("x*y == 0 and x*(y - 1) == 0 and x^2 + y^2 == 4", 2),
        ("y == sqrt(x) and y == x - 2", 1),
        ("y == abs(x) and y == x^2", 3),
        ("x/y == 1 and x == y^2", 1),
    ],
)
def test_tangencies_and_isolated_points(condition, expected):
    assert Point({}).exact(term(f"count((x, y), {condition})")) == expected


@pytest.mark.parametrize(
    ("condition", "counts"),
    [
        ("a*x^2 + x == 1", {"1": 2, "0": 1, "-1/4": 1, "-1": 0}),
        ("(x^2 - 1)/(x - a) == 0", {"0": 2, "1": 1, "-1": 1}),
        ("(x - a)/(x - 1) == x", {"1": 0, "0": 2, "2": 0}),
        ("x^2/(a*x + a) == 1", {"1": 2, "0": 0, "-4": 1}),
    ],
)
def test_values_at_which_an_equation_degenerates(condition, counts):
    counted = term(f"count(x, {condition})")
    assert {a: Point({"a": fmpq(a)}).exact(counted) for a in counts} == counts


@pytest.mark.parametrize(
    ("then", "verdicts"),
    [
        ("count(a, centre((0, 0))) == 1", {"undecided", "proved"}),
        ("count(a, centre((0, 0))) > 1", {"undecided", "refuted"}),
        ("count(b, b > 0 and at(centre((0, 0)), a = 0)) > 1", {"proved"}),
    ],
)
def test_a_predicate_that_holds_at_one_sample_does_not_make_a_count_infinite(then, verdicts):
    # The origin is a centre at a = 0 alone, which is the very value that stands for the whole line.
    model = {"equations": ["x' = -y + a*x^3", "y' = x"], "parameters": ["a"]}
    assert judged(then, model=model).verdict in verdicts
