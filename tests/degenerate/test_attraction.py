import pytest
from local_models import QUADRANT, elaborated, parts, sheared, truth, verdict

from corrigenda.kernel.binding import occurrences
from corrigenda.kernel.terms import Op
from corrigenda.search.algebra.search import Context
from corrigenda.search.dynamics.degenerate.approach import Approach, approach
from corrigenda.search.dynamics.hints import posed


def spiral(radial):
    return (f"-y + x*({radial})", f"x + y*({radial})")


# Whether it attracts, and whether it repels.
FORMS = {
    "cubic": (("-x^3", "-y"), (True, False)),
    "quintic, repelling": (("x^5", "y"), (False, True)),
    "weak saddle": (("x^3", "-y"), (False, False)),
    "saddle-node": (("x^2", "-y"), (False, False)),
    "curved centre manifold": (("x*y - x^3/2", "-y + x^2"), (False, False)),
    "curved the other way": (("-x*y + x^3/2", "-y + x^2"), (True, False)),
    "focus of order 1": (spiral("-(x^2 + y^2)"), (True, False)),
    "focus of order 2": (spiral("(x^2 + y^2)^2"), (False, True)),
    "centre": (("-y", "x + x^2"), (False, False)),
    "cusp": (("y", "x^2"), (False, False)),
    "nilpotent node": (("y", "-x^5 - 4*x^2*y"), (True, False)),
    "nilpotent focus": (("y", "-x^3 - x^2*y"), (True, False)),
    "nilpotent centre": (("y", "-x^3"), (False, False)),
    "dipole": (("x^2 - y^2", "2*x*y"), (False, False)),
    "zero linear part": (("-x^3", "-y^3"), (True, False)),
    "line of equilibria": (("0", "-y"), (False, False)),
    "three dimensions, zero": (("-x^3", "-y + z", "-y - z"), (True, False)),
    "three dimensions, fold": (("x^2", "-y", "-2*z"), (False, False)),
    "three dimensions, pair": (("-y + x*z", "x + y*z", "-z - x^2 - y^2"), (True, False)),
    "three dimensions, unstable pair": (("-y + x*z", "x + y*z", "-z + x^2 + y^2"), (False, False)),
}


@pytest.mark.parametrize("name", FORMS)
def test_normal_forms_in_any_coordinates(name):
    field, expected = FORMS[name]
    for version in (field, sheared(field, name)):
        assert (truth(version, "attractor(O)"), truth(version, "repeller(O)")) == expected


@pytest.mark.parametrize(
    ("field", "assertion", "expected"),
    [
        (spiral("(x^2 + y^2)^3"), "repeller(O)", True),
        (spiral("-(x^2 + y^2)^4"), "attractor(O)", True),
        (spiral("(x^2 + y^2)^5"), "attractor(O)", False),
        (("-y + x*z", "x + y*z", "-z - x^2 - y^2", "x^2 - 2*w"), "attractor(O)", True),
        (("-x^3 + y", "-x - y^3", "-z^3"), "attractor(O)", True),
        (("y", "-x - y^3", "-z^3"), "attractor(O)", True),
        (("y", "-x", "z^3"), "attractor(O)", False),
        (("-x*y", "x*y - y", "y - z"), "attractor(O)", False),
        (("-x^2",), "attractor(0, x >= 0)", True),
        (("-x^2",), "attractor(0)", False),
        (("sin(x) - x",), "attractor(0)", True),
        (("-x*abs(x)",), "attractor(0)", True),
        (("-x^2", "-y"), "attractor(O, x >= 0)", True),
        (("-x^2", "-y"), "attractor(O, y >= 0)", False),
        (("-x^2 - y^2", "-y"), "attractor(O, x >= 0)", False),
        (("-x^2 - y^2", "-y"), "attractor(O, x >= y and x >= -y)", True),
        (("-x^2 + x*y", "-y", "x - z"), f"attractor(O, {QUADRANT} and z >= 0)", True),
        (("x^2", "-y", "x - z"), f"attractor(O, {QUADRANT} and z >= 0)", False),
        (("x", "-y"), f"attractor(O, {QUADRANT})", False),
        (("x", "-y"), "attractor(O, x == 0)", True),
        (("x", "-y"), "repeller(O, x == 0)", False),
        (("y", "x"), "attractor(O, x + y == 0)", True),
        (("x", "-y", "-z^3"), "attractor(O, x == 0)", True),
        (("x", "y"), f"attractor(O, {QUADRANT})", False),
        (("-x^(3/2)", "-y"), f"attractor(O, {QUADRANT})", True),
        (("x*(x - 2*y)", "y*(2*x - y)"), f"attractor(O, {QUADRANT})", False),
    ],
)
def test_regions_and_dimensions(field, assertion, expected):
    assert truth(field, assertion) is expected


def test_near_misses_are_not_proved():
    assert truth(("-x^2 - y^2", "-y", "-z"), "attractor(O, x >= 0)") is not True
    assert truth(("-x^3 + 3*y^3", "3*x^3 - y^3", "-z^3"), "attractor(O)") is not True
    assert truth(("x + y^2", "-y", "-z"), "attractor(O, x == 0)") is not True


def test_a_hint_is_checked():
    field = ("-x^3 + 7*y", "-x - y^3", "-z^3")
    assert truth(field, "attractor(O)") is None
    assert truth(field, "attractor(O)", ["x^2 + 7*y^2 + z^2"]) is True
    assert truth(("x^3", "y^3", "-z^3"), "attractor(O)", ["z^2 - x^2 - y^2"]) is not True


def test_parameters():
    assert verdict(("a*x^2 + b*x^3 - x^5", "-y"), "iff(attractor(O), a == 0 and b <= 0)", "a b") == "proved"
    assert verdict(spiral("a*(x^2 + y^2)"), "iff(attractor(O), a < 0)", "a") == "proved"
    assert verdict(spiral("a*(x^2 + y^2)"), "attractor(O) or repeller(O)", "a", ["a != 0"]) == "proved"
    assert verdict(("-a*x^3", "-y"), "attractor(O)", "a", ["a >= 0"]) == "refuted"
    assert verdict(("-(3*a - 7)^2*x^3", "-y"), "attractor(O)", "a") == "refuted"


@pytest.mark.parametrize(
    ("field", "region", "expected"),
    [
        (("x", "-y"), "x > 0 and y > 0", Approach.NONE),
        (("x", "-y"), QUADRANT, Approach.THIN),
        (("y", "x"), "x > 0 and y > 0", Approach.NONE),
        (("y", "x"), "x > 0 and y < 0", Approach.THIN),
        (("x^2", "-y"), "x < 0 and y > 0", Approach.OPEN),
        (("x^2", "y"), "x < 0", Approach.THIN),
        (("x - y", "x + y"), "x < 1", Approach.NONE),
        (("-x - y", "x - y"), "x < 1", Approach.OPEN),
        (("x*(x - 2*y)", "y*(2*x - y)"), "x > 0 and y > 0", Approach.OPEN),
        (("x*(x - 2*y)", "y*(y - 2*x)"), "x > 0 and y > 0", Approach.THIN),
        (("x*(x + y)", "-y^2"), "x > 0 and y > 0", Approach.NONE),
        (("y", "-x^3"), "x < 1", None),
    ],
)
def test_approach(field, region, expected):
    (part,) = parts(field, [f"hyperbolic_sectors(O, {region}) == 0"])
    (node,) = occurrences(elaborated(part), Op.ORACLE)
    asked = posed(node, Context())
    assert approach(asked.system, asked.points[0], asked.regions[0], Context()) is expected


def test_a_cusp_with_many_parameters():
    field = ("y", "a*x^2 + b*x*y + c*y^2")
    assert verdict(field, "not attractor(O)", "a b c", ["a != 0"]) == "proved"
