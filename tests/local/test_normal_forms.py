"""Each normal-form formula by a second route: a known normal form, in random curved coordinates.

The coordinates are a rotation after shears that are tangent to the identity. So lengths at the origin are
kept, and the coefficients must come back exactly.
"""

from random import Random

import pytest
import sympy
from sympy import Rational

from corrigenda.judging.verdict import judge
from corrigenda.language.loader import parse_claim
from corrigenda.results import Settings

x, y, z, w, a, b = sympy.symbols("x y z w a b")
SEEDS = range(3)


def disguised(rates, seed, rigid=True):
    """The equations in new coordinates, the old origin in them, and the old first axis."""
    random, size = Random(seed), len(rates)
    state = [x, y, z, w][:size]
    field = sympy.Matrix(rates)

    def fraction():
        return Rational(random.choice([-3, -2, -1, 1, 2, 3]), random.randint(1, 3))

    def change(field, old):
        moved = field.subs(dict(zip(state, old, strict=True)), simultaneous=True)
        return old.jacobian(state).inv(method="LU") * moved

    for index in (1, 0):
        shear = sympy.Matrix(state)
        shear[index] += fraction() * state[1 - index] ** 2 + fraction() * state[index - 1] ** 2
        field = change(field, shear)
    upper = sympy.Matrix(size, size, lambda i, j: fraction() if i < j else 0)
    skew, unit = upper - upper.T, sympy.eye(size)
    linear = (unit - skew).inv() * (unit + skew) * (unit if rigid else unit + upper)
    origin = sympy.Matrix([fraction() for _ in state])
    field = change(field, linear * (sympy.Matrix(state) - origin))
    equations = [f"{name}' = {rate}" for name, rate in zip(state, field, strict=True)]
    return equations, tuple(origin), tuple(linear.inv()[:, 0])


def verdict(rates, then, seed, rigid=True):
    equations, origin, axis = disguised(rates, seed, rigid)
    text = f"""
        format = 1
        label = "c"
        given = ["a == 0", "b == 0"]
        let = ["P = {origin}", "V = {axis}"]
        model = {{ equations = [{", ".join(f'"{e}"' for e in equations)}], parameters = ["a", "b"] }}
        part = [{{ name = "p", then = "{then}" }}]
    """
    return judge(parse_claim(text, "c.toml").parts[0], Settings(verifiers=("precision",))).verdict


def rotation(growth, omega=2):
    twist = omega + x**2 + y**2
    return [growth * x - twist * y, twist * x + growth * y]


@pytest.mark.parametrize(
    ("seed", "others"), [(0, []), (1, []), (2, [-z + x * y]), (3, [z + x**2, -w + y**2])]
)
def test_first_lyapunov_coefficient(seed, others):
    # With a unit eigenvector, r' = c·r³ has l1 = 2c/ω.
    rates = [*rotation(a - 3 * (x**2 + y**2)), *others]
    assert verdict(rates, "lyapunov(P) == -3 and hopf(P, a) and not hopf(P, b)", seed) == "proved"


@pytest.mark.parametrize("order", [2, 3])
def test_higher_focal_values(order):
    rates = rotation(5 * (x**2 + y**2) ** order)
    then = f"lyapunov(P, {order - 1}) == 0 and lyapunov(P, {order}) == 5*2^{order}/2"
    assert verdict(rates, then, seed=order) == "proved"


def test_a_focal_value_is_missing_unless_the_earlier_ones_vanish():
    assert verdict(rotation(x**2 + y**2), "lyapunov(P, 2) == 0 or lyapunov(P, 2) != 0", seed=0) == "refuted"


def test_a_pair_that_touches_the_axis_does_not_cross_it():
    assert verdict(rotation(a**2 - x**2 - y**2), "hopf(P, a)", seed=0) == "refuted"


@pytest.mark.parametrize("others", [[], [2 * z + x**2]], ids=["2", "3"])
@pytest.mark.parametrize("order", [2, 3, 5])
def test_centre_manifold(order, others):
    lower = "".join(f"centre_manifold(P, V, {k}) == 0 and " for k in range(2, order))
    rates = [7 * x**order, -y + x**2, *others]
    assert verdict(rates, f"{lower}centre_manifold(P, V, {order}) == 7", order, rigid=False) == "proved"


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(
    ("first", "then"),
    [
        (a + b * x + x**2, "saddle_node(P) and fold(P, a) and not fold(P, b)"),
        (a + x**3, "not saddle_node(P) and not fold(P, a)"),
        (a + x * y, "not saddle_node(P)"),
    ],
)
def test_fold(first, then, seed):
    assert verdict([first, -y + x**2 + b], then, seed, rigid=False) == "proved"


@pytest.mark.parametrize("others", [[], [-z + x**2]], ids=["2", "3"])
@pytest.mark.parametrize(
    ("second", "expected"),
    [
        (a + b * x + x**2 - x * y, "proved"),
        (a + b * y + x**2 + x * y, "proved"),
        (a + b * y + x**2 + y**2, "refuted"),
        (a + b * y + x**3 + x * y, "refuted"),
        (a + b + x**2 + x * y, "refuted"),
    ],
)
def test_bogdanov_takens(second, expected, others):
    assert verdict([y, second, *others], "bogdanov_takens(P, a, b)", seed=1, rigid=False) == expected


@pytest.mark.parametrize(("second", "expected"), [(x**2, "proved"), (x**3 + x * y + y**2, "refuted")])
def test_cusp(second, expected):
    assert verdict([y, second], "cusp(P)", seed=2, rigid=False) == expected


@pytest.mark.parametrize(
    ("rates", "kind"),
    [
        ([-x + y, -x - y, -z, -2 * w], "sink"),
        ([x + y, -x + y, z, 2 * w], "source"),
        ([x, -y, 2 * z, -2 * w], "saddle"),
        ([y, -x, z, -w], None),
        ([y, -x, -z], None),
        ([x, -y, -z], "saddle"),
    ],
)
def test_hyperbolic_types_in_higher_dimensions(rates, kind):
    then = " and ".join(f"{'' if name == kind else 'not '}{name}(P)" for name in ("sink", "source", "saddle"))
    assert verdict(rates, then, seed=0, rigid=False) == "proved"
