"""Near misses: in each, one hypothesis of a theorem fails, and so does its conclusion."""

import pytest
from basin_models import follows
from region_models import Model

ORIGIN = "(0, 0)"
GEOMETRIC = Model("x' = -x + 3*sqrt(x)*sqrt(y); y' = -y + 3*sqrt(x)*sqrt(y)")
THROUGH = Model("x' = -sqrt(abs(x))")
CUBIC = "x' = -x^3; y' = {}; z' = -z^3"
OVERDAMPED = Model("x' = y; y' = x*(1 - x)*(x - 2)*(x - 3) - d*y", "d", "d > 10^4")
SLOW_FOCUS = Model("x' = -y + a*x*(x^2 + y^2)^5; y' = x + a*y*(x^2 + y^2)^5", "a", "a < 0")

FALSE = {
    "partial derivatives, sink": (GEOMETRIC, f"sink({ORIGIN})"),
    "partial derivatives, attractor": (GEOMETRIC, f"attractor({ORIGIN})"),
    "partial derivatives, rate": (Model("x' = 1; y' = 1"), "at(rate(sqrt(x)*sqrt(y)), x = 0, y = 0) == 0"),
    "partial derivatives, series": (GEOMETRIC, f"taylor(sqrt(x)*sqrt(y), (x, y), {ORIGIN}, (1, 0)) == 0"),
    "partial derivatives, saddle": (
        Model("x' = x - 9*sqrt(x)*sqrt(y); y' = -y + 9*sqrt(x)*sqrt(y)"),
        f"saddle({ORIGIN})",
    ),
    "powers that add up to 1": (
        Model("x' = -x + 3*x^a*y^(1 - a); y' = -y + 3*x^a*y^(1 - a)", "a", "0 < a < 1"),
        f"attractor({ORIGIN})",
    ),
    "a domain with no room to be unstable": (
        Model("x' = -x; y' = y + (-y^2)^(3/2)"),
        f"not attractor({ORIGIN})",
    ),
    "through the point": (THROUGH, "attractor(0, x > 0)"),
    "from the point": (
        Model("x' = -x^2 - (abs(x) - x)/2*abs(x)^a - abs(x)^a", "a", "0 < a < 1"),
        "attractor(0, x >= 0)",
    ),
    "through the point, along an axis": (
        Model("x' = -sqrt(abs(x)); y' = -y"),
        f"attractor({ORIGIN}, x > 0 and y == 0)",
    ),
    "through the point, from a cone": (
        Model("x' = -sqrt(abs(x)) - sqrt(abs(y)); y' = -y"),
        f"attractor({ORIGIN}, x > 0 and y == 0)",
    ),
    "through the point, basin": (THROUGH, "attracts(0, x > 0)"),
    "through the point, bounded": (THROUGH, "bounded(x > 0)"),
    "through a wall": (Model("x' = -sqrt(abs(x)); y' = -y"), "invariant(x >= 0)"),
    "off an equilibrium": (Model("x' = sqrt(x)"), "invariant(x == 0)"),
    "off an equilibrium, target": (Model("x' = sqrt(x)"), "enters(x == 0, x < 1)"),
    "hint, root": (
        Model(CUBIC.format("-a*y^3"), "a", "a < 0"),
        "attractor((0, 0, 0))",
        "x^2 + sqrt(a)*y^2 + z^2",
    ),
    "hint, quotient": (
        Model(CUBIC.format("-a^2*y^3 + y^5"), "a", "a^2 <= 0"),
        "attractor((0, 0, 0))",
        "x^2 + y^2/a^2 + z^2",
    ),
    "hint, constant": (
        Model(CUBIC.format("y^3")),
        "attractor((0, 0, 0))",
        "x^2 + sqrt(1 - sqrt(2))*y^2 + z^2",
    ),
    "hint, first integral": (SLOW_FOCUS, f"centre({ORIGIN})", "(x^2 + y^2)*sqrt(a)"),
    "hint, logarithm": (
        Model(CUBIC.format("y^3"), "a", "a < 0"),
        "attractor((0, 0, 0))",
        "x^2 + log(a)*y^2 + z^2",
    ),
    "hint, funnel": (
        OVERDAMPED,
        "heteroclinic((0, 0), (3, 0))",
        "region = x > 0 and y > 0 and sqrt(1 - d) > 1",
    ),
    "hint, funnel with no states": (
        OVERDAMPED,
        "heteroclinic((0, 0), (3, 0))",
        "region = x > 0 and y > 0 and sqrt(-1 - x^2) > 1",
    ),
    "hint, trap": (
        Model("x' = x - y; y' = x + y"),
        f"stable_cycles({ORIGIN}) >= 1",
        "region = sqrt(1 - sqrt(2)) > 1",
    ),
    "hint, barrier": (
        Model("x' = 1 - x^2; y' = x*y", "a", "a < 0"),
        "not heteroclinic((-1, 0), (1, 0))",
        "region = x < 0 and sqrt(a) > 1",
    ),
    "hint, bound": (Model("x' = x", "a", "a < 0"), "bounded(x > 0)", "x^2*sqrt(a)"),
    "hint, Dulac": (
        Model("x' = y; y' = (1 - x^2)*y - x", "a", "a < 0"),
        f"stable_cycles({ORIGIN}) == 0",
        "dulac = sqrt(a) + x^2",
    ),
    "hint, with a quantifier": (Model("x' = x"), "bounded(x > 0)", "region = some(s, sqrt(-1 - s^2) > x)"),
    "a region that is a hyperplane only where that is defined": (
        Model("x' = x*(1 - x)", "a", "a < 0"),
        "not attracts(1, x >= 0 and (a < 0 or x == sqrt(a)))",
    ),
    "a hole between start and point": (Model("x' = -x*(x - 1)/(x - 1)"), "attracts(0, x > 0)"),
    "a hole in the segment": (Model("x' = (1 - x^2)*x/x; y' = x*y"), "heteroclinic((-1, 0), (1, 0))"),
    "a hole inside the cycle": (
        Model("x' = x*(1/(x^2 + y^2) - 1) - y; y' = y*(1/(x^2 + y^2) - 1) + x"),
        f"stable_cycles({ORIGIN}) == 0",
    ),
    "a hole on the loop": (Model("x' = y; y' = x - x^2 + 0/(x - 1/2)"), f"homoclinic({ORIGIN})"),
    "half a centre": (Model("x' = -y + 0*sqrt(x); y' = x"), f"centre({ORIGIN})"),
    "off an invariant axis": (Model("x' = -x; y' = sqrt(abs(y))"), f"attractor({ORIGIN}, x > 0 and y == 0)"),
    "a connection through an equilibrium": (
        Model("x' = sqrt(abs(x))*(1 - x^2); y' = -y"),
        "not heteroclinic((-1, 0), (1, 0))",
    ),
    "a hole on the cycle": (
        Model("x' = y*(x - 1)/(x - 1); y' = (1 - x^2)*y - x"),
        f"stable_cycles({ORIGIN}) >= 1",
    ),
    "a pole ends the orbit": (Model("x' = -1/x"), "enters(x > 0, x < 0)"),
    "the domain ends the orbit": (Model("x' = -1 - x + 0*sqrt(x)"), "enters(x > 0, x < -1/2)"),
    "blow-up in finite time": (Model("x' = -x; y' = 1 + y^2"), "enters(x > 2, x < 1)"),
    "a piece of the region is left out": (Model("x' = x*(x^2 - 4)"), "attracts(0, x^2 < 1 or x > 3)"),
    "equilibria on the region's edge": (Model("x' = x*(1 - x); y' = -y"), "attracts((1, 0), x*y == 0)"),
    "a rate that vanishes at the range's end": (Model("x' = -a*x", "a", "a >= 0"), "attracts(0, x > 0)"),
    "an exponent at the range's end": (Model("x' = -x^a", "a", "0 < a <= 1"), "not invariant(x > 0)"),
    "a kink in the friction": (
        Model("x' = y; y' = -x - y*(abs(x) - 1)"),
        f"stable_cycles({ORIGIN}) == 0",
    ),
    "a kink at the equilibrium": (Model("x' = -x + 2*max(x, 0); y' = -y"), f"attractor({ORIGIN})"),
    "a kink in the region": (Model("x' = -x; y' = y"), "invariant(abs(x) >= abs(y))"),
    "a singular face": (Model("x' = 1; y' = 0"), "invariant(x^2 + y^2 <= 0)"),
    "a face with no gradient": (Model("x' = 1"), "invariant(x^3 <= 0)"),
    "a cusp of the region": (Model("x' = -1; y' = 0"), "invariant(y <= x^3 and y >= 0)"),
    "a region that is not closed": (Model("x' = 1; y' = 0"), "invariant(x^2 + y^2 != 0)"),
    "a limit that is not reached": (Model("x' = 1 - x"), "enters(x > 1, x <= 1)"),
}

TRUE = {
    "a differentiable product": (Model("x' = -x + 3*x*sqrt(y); y' = -y + 3*y*sqrt(x)"), f"sink({ORIGIN})"),
    "powers that add up to more than 1": (Model("x' = -x + x^(2/3)*y^(2/3); y' = -y"), f"sink({ORIGIN})"),
    "a kink elsewhere": (Model("x' = 1 - sqrt(x*y); y' = 1 - y"), "sink((1, 1))"),
    "a fold with a C² term": (
        Model("x' = a + x^2 + x*y^(5/2); y' = -y", "a", "a == 0"),
        f"fold({ORIGIN}, a)",
    ),
    "a ray leaves": (GEOMETRIC, f"not attractor({ORIGIN})"),
    "an axis leaves": (Model(CUBIC.format("y^5")), "not attractor((0, 0, 0))"),
    "through the point": (THROUGH, "not attractor(0, x > 0)"),
    "the domain ends at the point": (Model("x' = -sqrt(x)"), "attractor(0)"),
    "Lipschitz": (Model("x' = -abs(x)"), "attractor(0, x >= 0)"),
    "Lipschitz in the plane": (Model("x' = -abs(x); y' = -y"), f"attractor({ORIGIN}, x >= 0)"),
    "any power from 1 on": (Model("x' = -x^a", "a", "a >= 1"), "attractor(0, x >= 0)"),
    "off an equilibrium": (Model("x' = sqrt(x)"), "not invariant(x == 0)"),
    "a hint that is defined": (
        Model("x' = -x^3 + a*y; y' = -x - y^3; z' = -z^3", "a"),
        "attractor((0, 0, 0))",
        "x^2/sqrt(a) + sqrt(a)*y^2 + z^2",
    ),
}


@pytest.mark.parametrize("name", FALSE)
def test_not_proved(tmp_path, name):
    model, *statement = FALSE[name]
    assert not follows(model, tmp_path, *statement)


@pytest.mark.parametrize("name", TRUE)
def test_proved(tmp_path, name):
    model, *statement = TRUE[name]
    assert follows(model, tmp_path, *statement)
