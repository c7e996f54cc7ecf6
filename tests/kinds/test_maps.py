"""Maps, against numpy's multipliers, published coefficients and iteration."""

import math
from fractions import Fraction

import numpy as np
import pytest
from kind_models import linear, model, value

from small_claims import check

LOGISTIC = model("next(x) = r*x*(1 - x)", "r")
LAGGED = model("next(x) = r*x*(1 - y); next(y) = x", "r")
FOUR = model("next(x) = -r*x + x^3; next(y) = y/2; next(z) = y; next(w) = z", "r")
HENON = model("next(x) = 1 - r*x^2 + y; next(y) = x/5", "r")


@pytest.mark.parametrize("size", [1, 2, 3, 4])
def test_the_type_of_a_fixed_point_is_that_of_its_multipliers(size):
    random, seen = np.random.default_rng(size), set()
    for scale in (1, 3, 7, 13) * 5:
        whole = random.integers(-5, 6, (size, size))
        moduli = abs(np.linalg.eigvals(whole / scale))
        system, origin = linear("next({})", [[Fraction(int(x), scale) for x in row] for row in whole])
        inside, outside = (moduli < 1 - 1e-6).sum(), (moduli > 1 + 1e-6).sum()
        truths = {"sink": inside == size, "source": outside == size}
        truths["saddle"] = inside + outside == size and 0 < inside < size
        assert {name: value(system, f"{name}({origin})") for name in truths} == truths
        seen |= {name for name, truth in truths.items() if truth}
    assert {"sink", "source"} <= seen


@pytest.mark.parametrize(
    ("system", "point", "r", "published"),
    [
        (LOGISTIC, "2/3", "3", -9),  # f″²/4 + f‴/6 = 9
        (model("next(x) = r*x*exp(-x)", "r"), "2", "exp(2)", -1 / 6),  # Kuznetsov, Example 4.1
        (LAGGED, "(1/2, 1/2)", "2", -2 / 2),  # Kuznetsov, Example 4.2, whose eigenvector has |q|² = 2
    ],
)
def test_a_coefficient_is_the_published_one(system, point, r, published):
    assert value(system, f"lyapunov({point})", r=r) == pytest.approx(published)


@pytest.mark.parametrize(
    ("system", "point", "critical", "step", "share"),
    [
        (HENON, "(5/6, 1/6)", "12/25", lambda r, x, y: (1 - r * x * x + y, x / 5), 1),
        (LAGGED, "(1/2, 1/2)", "2", lambda r, x, y: (r * x * (1 - y), x), 2),
        (
            model("next(x) = r*x*(1 - z); next(y) = x; next(z) = y", "r"),
            "(1 - 1/r, 1 - 1/r, 1 - 1/r)",
            "(1 + sqrt(5))/2",
            lambda r, x, y, z: (r * x * (1 - z), x, y),
            2,
        ),
    ],
)
def test_a_coefficient_gives_the_size_of_what_iteration_finds(system, point, critical, step, share):
    """Past the bifurcation |z|² = (1 - |λ|)/lyapunov. On a circle the state varies by twice that."""
    size = len(system["equations"])
    r0, start = value(system, "r", r=critical), [value(system, f"{point}[1]", r=critical)] * size

    def settled(r):
        orbit = [[x + 0.02 for x in start]]
        for _ in range(25_000):
            orbit.append(step(r, *orbit[-1]))
        return np.array(orbit[-4000:])

    assert settled(r0 - 1e-3).var(axis=0).sum() < 1e-9
    orbit = settled(r := r0 + 1e-3)
    fixed = orbit.mean(axis=0)
    for _ in range(5):
        jacobian = np.array([np.imag(step(r, *(fixed + 1e-20j * e))) * 1e20 for e in np.eye(size)]).T
        fixed = fixed - np.linalg.solve(jacobian - np.eye(size), step(r, *fixed) - fixed)
    expected = (
        share * (1 - abs(np.linalg.eigvals(jacobian)).max()) / value(system, f"lyapunov({point})", r=critical)
    )
    assert orbit.var(axis=0).sum() == pytest.approx(expected, rel=0.02)


def test_a_positive_coefficient_gives_the_cycle_that_bounds_the_basin():
    system = model("next(x) = -r*x + x^2 - 3*x^3", "r")
    radius = math.sqrt(1e-4 / value(system, "lyapunov(0)", r="1"))
    for share, returns in ((0.95, True), (1.05, False)):
        x = share * radius
        for _ in range(10_000):
            x = -(1 - 1e-4) * x + x**2 - 3 * x**3
        assert (abs(x) < share * radius) == returns


TURN = "next(x) = (1 + {0})*({1}*x - y); next(y) = x + x^3"


@pytest.mark.parametrize(
    ("equations", "formula", "truth"),
    [
        ("next(x) = x + r - x^2", "fold(0, r)", True),
        ("next(x) = x + r - x^3", "fold(0, r)", False),
        ("next(x) = x + r^2 - x^2", "fold(0, r)", False),
        ("next(x) = r - x^2", "fold(0, r)", False),  # as a flow it would be one
        ("next(x) = x + r - x^2; next(y) = -y", "fold((0, 0), r)", False),
        ("next(x) = x + r - x^2; next(y) = y - z; next(z) = y + z", "fold((0, 0, 0), r)", True),
        ("next(x) = -(1 + r)*x + x^3", "flip(0, r)", True),
        ("next(x) = -(1 + r^2)*x + x^3", "flip(0, r)", False),
        ("next(x) = -x + x^2 + r", "flip(0, r)", True),  # only because the fixed point moves
        ("next(x) = -(1 + r)*x + x^2 + r", "flip(0, r)", False),  # and here that cancels
        ("next(x) = -(1 + r)*x; next(y) = -y", "flip((0, 0), r)", False),
        ("next(x) = -(1 + r)*x; next(y) = y", "flip((0, 0), r)", False),
        ("next(x) = x/2; next(y) = -(1 + r)*y + y^3", "lyapunov((0, 0)) == -1", True),
        (TURN.format("r", "1/2"), "neimark_sacker((0, 0), r)", True),
        (TURN.format("r^2", "1/2"), "neimark_sacker((0, 0), r)", False),
        (TURN.format("r", "0"), "neimark_sacker((0, 0), r)", False),  # 1:4
        (TURN.format("r", "-1"), "neimark_sacker((0, 0), r)", False),  # 1:3
        (TURN.format("r", "-2"), "neimark_sacker((0, 0), r)", False),  # 1:2
        (TURN.format("r", "2"), "neimark_sacker((0, 0), r)", False),  # 1:1
        (TURN.format("r", "3"), "neimark_sacker((0, 0), r)", False),  # a saddle with determinant 1
        (TURN.format("r", "0"), "attractor((0, 0))", None),
        ("next(x) = x - x^3", "attractor(0)", None),
        ("next(x) = -x", "stable(0)", None),
        ("next(x) = x - x^2", "unstable(0)", True),
        ("next(x) = x - x^2", "attractor(0, x >= 0)", None),
        ("next(x) = -x + x^3; next(y) = 2*y", "attractor((0, 0))", False),
        ("next(x) = x/2; next(y) = 2*y", "attractor((0, 0), y == 0)", None),
        ("next(x) = x/2; next(y) = 2*y + (-y^2)^(3/2)", "unstable((0, 0))", None),
        ("next(x) = 2*abs(x)", "attractor(0)", None),
        ("next(x) = -x", "equilibrium(0) and not equilibrium(1) and field(1) == (-1,)", True),
    ],
)
def test_each_hypothesis_counts(equations, formula, truth):
    assert value(model(equations, "r"), formula, r="0") is truth


@pytest.mark.parametrize(
    ("verdict", "system", "given", "then"),
    [
        ("proved", LOGISTIC, "r > 0", "iff(attractor(1 - 1/r), 1 < r <= 3)"),
        ("proved", model("next(x) = r*x/(1 + x)", "r"), "r > 0", "iff(invariant(x >= 1), r >= 2)"),
        ("proved", FOUR, "r == 1", "lyapunov((0, 0, 0, 0)) == -1"),
        ("refuted", FOUR, "1 <= r <= 2", "not lyapunov((0, 0, 0, 0)) < 0"),
        ("refuted", model("next(x) = x + 1"), "", "invariant(x^2 <= 0 or x > 5)"),
        ("refuted", model("next(x) = x - 1"), "", "invariant(sqrt(x) >= 0)"),
        ("refuted", LAGGED, "r == 2", "invariant(x >= 0 and y >= 0)"),  # as a flow it would be
    ],
)
def test_a_claim_for_all_values(verdict, system, given, then):
    check(verdict, then, model=system, given=given)
