import cmath
import math
import random
from itertools import pairwise

import pytest
from local_models import PLANE, QUADRANT, sectors, sheared, truth, verdict

# Hyperbolic, parabolic and elliptic sectors, from the classification of planar singularities.
PORTRAITS = {
    "saddle": (("x", "-y"), (4, 0, 0)),
    "node": (("-x", "-2*y"), (0, 1, 0)),
    "star": (("x", "y"), (0, 1, 0)),
    "improper node": (("x + y", "y"), (0, 1, 0)),
    "saddle-node": (("x^2", "-y"), (2, 1, 0)),
    "weak saddle": (("x^3", "-y"), (4, 0, 0)),
    "weak node": (("-x^3", "-y"), (0, 1, 0)),
    "cusp": (("y", "x^2"), (2, 0, 0)),
    "higher cusp": (("y", "x^4 + x^2*y"), (2, 0, 0)),
    "nilpotent saddle": (("y", "x^3"), (4, 0, 0)),
    "nilpotent saddle-node": (("y", "x^4 + x*y"), (2, 1, 0)),
    "nilpotent elliptic": (("y", "-x^3 + 4*x*y"), (1, 0, 1)),
    "nilpotent elliptic, double direction": (("y", "-2*x^3 + 4*x*y"), (1, 0, 1)),
    "nilpotent node": (("y", "-x^5 - 4*x^2*y"), (0, 1, 0)),
    "dipole": (("x^2 - y^2", "2*x*y"), (0, 0, 2)),
    "monkey saddle": (("x^2 - y^2", "-2*x*y"), (6, 0, 0)),
    "z^3": (("x^3 - 3*x*y^2", "3*x^2*y - y^3"), (0, 0, 4)),
    "squares": (("x^2", "y^2"), (2, 2, 0)),
    "dicritical, elliptic": (("x*y", "y^2 - x^4"), (0, 0, 2)),
    "dicritical, hyperbolic": (("x*y", "y^2 + x^4"), (2, 2, 0)),
}


@pytest.mark.parametrize("name", PORTRAITS)
def test_normal_forms_in_any_coordinates(name):
    field, expected = PORTRAITS[name]
    assert sectors(field) == expected
    assert sectors(sheared(field, name)) == expected


def test_directions_that_are_roots_of_a_cubic():
    assert truth(("y^2 - x^2", "2*x*y - x^2"), f"hyperbolic_sectors(O, {PLANE}) == 6")


def winding_number(field):
    functions = [eval(f"lambda x, y: {entry.replace('^', '**')}") for entry in field]
    total = 0.0

    def value(angle):
        return complex(*(f(math.cos(angle) / 500, math.sin(angle) / 500) for f in functions))

    arcs = list(pairwise(0.1 + k * math.tau / 2000 for k in range(2001)))
    while arcs:
        start, end = arcs.pop()
        step = cmath.phase(value(end) / value(start))
        if abs(step) > 0.1 and end - start > 1e-14:
            arcs += [(start, (start + end) / 2), ((start + end) / 2, end)]
        else:
            total += step
    return round(total / math.tau)


def random_field(seed):
    draw = random.Random(seed)
    powers = [(i, j) for i in range(4) for j in range(4) if 2 <= i + j <= 3] + [(0, 1), (4, 0), (0, 4)]
    return [
        " + ".join(f"({draw.choice((-2, -1, 1, 2))})*x^{i}*y^{j}" for i, j in draw.sample(powers, 3))
        for _ in range(2)
    ]


def test_counts_agree_with_the_index():
    """Bendixson: the index is 1 + (elliptic - hyperbolic)/2."""
    decided = 0
    for field in map(random_field, range(12)):
        hyperbolic, _, elliptic = sectors(field)
        if hyperbolic is not None:
            decided += 1
            assert 2 * winding_number(field) == 2 + elliptic - hyperbolic, field
    assert decided >= 7


@pytest.mark.parametrize(
    ("field", "region", "expected"),
    [
        (("x", "-y"), QUADRANT, (1, 0, 0)),
        (("x", "-y"), "x > 0", (2, 0, 0)),
        (("x", "-y"), "x*y > 0", (2, 0, 0)),
        (("x^2", "-y"), "x <= 0", (0, 1, 0)),
        (("x^2", "-y"), "y > 0", (1, 1, 0)),
        (("x^2 - y^2", "2*x*y"), "y >= 0", (0, 0, 1)),
        (("x^2", "y^2"), "x > 0 and y < 0", (1, 0, 0)),
        (("-x", "-2*y"), "x + y > 0", (0, 1, 0)),
        (("x*(x - 2*y)", "y*(y - 2*x)"), QUADRANT, (2, 0, 0)),
        (("x*(x - 2*y)", "y*(2*x - y)"), QUADRANT, (0, 0, 1)),
    ],
)
def test_within_a_region_and_its_curved_image(field, region, expected):
    assert sectors(field, region) == expected
    assert sectors(*sheared(field, 1, region)) == expected


def test_a_cone_with_a_redundant_boundary():
    assert sectors(("x*(x - 2*y)", "y*(y - 2*x)"), f"{QUADRANT} and y <= x") == (1, 0, 0)


def test_a_cut_sector_is_neither_counted_nor_denied():
    assert sectors(("y", "x"), "x >= 0") == (None, 0, 0)
    assert truth(("y", "x"), "1 <= hyperbolic_sectors(O, x >= 0) <= 3") is not False
    assert verdict(("y", "x"), "1 <= hyperbolic_sectors(O, x >= 0) <= 3") == "proved"


def test_what_is_left_open():
    assert sectors(("-x - y", "x - y")) == (0, None, 0)
    assert sectors(("x*y", "-y^2")) == (None, None, None)
    assert sectors(("x - y*x^(1/2)", "-y"), QUADRANT) == (None, None, None)


def test_analytic_functions_and_other_points():
    assert sectors(("1 - cos(x)", "-tanh(y)")) == (2, 1, 0)
    assert sectors(("y", "sin(x) - x*cos(x)")) == (4, 0, 0)
    assert sectors(("(x - 1)^2/(x - 3)", "2 - y"), "x >= 1", "(1, 2)") == (0, 1, 0)
    assert sectors(("x*abs(x)", "-y")) == (4, 0, 0)


def test_parameters_split_into_cases():
    field = ("x*(x - 2*y)", "y*(a*x - y)")
    assert (
        verdict(field, f"iff(elliptic_sectors(O, {QUADRANT}) == 1, a > 1/2)", "a", ["a != 1/2"]) == "proved"
    )
    assert verdict(field, f"elliptic_sectors(O, {QUADRANT}) == 1", "a", ["a > 0"]) == "refuted"
    nilpotent = ("y", "-x^3 + b*x*y")
    assert verdict(nilpotent, f"iff(elliptic_sectors(O, {PLANE}) == 1, b^2 >= 8)", "b") == "proved"


def test_symbolic_exponents():
    field, given = ("x*(x^a - 2*y)", "y*(3*x^a - y)"), ["0 < a < 1"]
    assert verdict(field, f"elliptic_sectors(O, {QUADRANT}) == 1", "a", ["0 < a < 1/2"]) == "proved"
    assert verdict(("x^(1 + a)", "-y"), f"hyperbolic_sectors(O, {QUADRANT}) == 1", "a", given) == "proved"
