"""Conditions on eigenvalues that use a matrix's structure, against mpmath's eigenvalues."""

from random import Random

import mpmath
import pytest
from flint import fmpq

from corrigenda.kernel.exact.point import ExactPoint
from corrigenda.kernel.matrices import determinant
from corrigenda.kernel.meaning.local import structure
from corrigenda.kernel.terms import constant, variable
from small_claims import check


def random_matrix(random, size, kind):
    def entry(i, j):
        if i == j:
            return random.randint(-9, 1)
        value = random.randint(-4, 4) * (random.random() < 0.6)
        return abs(value) if kind == "metzler" else value

    rows = [[entry(i, j) for j in range(size)] for i in range(size)]
    if kind == "total":
        rate = random.randint(-3, 1)
        rows[-1] = [rate - sum(column[:-1]) for column in zip(*rows, strict=True)]
    return rows


@pytest.mark.parametrize("kind", ["metzler", "total", "any"])
def test_against_eigenvalues(kind):
    random, point, seen = Random(kind), ExactPoint({"t": fmpq(1)}), set()
    for size in [3, 4] * 10 + [5, 6, 7]:
        rows = random_matrix(random, size, kind)
        matrix = tuple(tuple(x * variable("t") for x in row) for row in rows)
        with mpmath.workdps(40):
            parts = [z.real for z in mpmath.eig(mpmath.matrix(rows), right=False)]
        on_axis = sum(abs(x) < 1e-9 for x in parts)
        assert point.holds(structure.is_stable(matrix)) == (max(parts) < -1e-9), rows
        assert point.holds(structure.grows(matrix)) == (max(parts) > 1e-9), rows
        assert point.holds(structure.is_hyperbolic(matrix)) == (not on_axis), rows
        singular = round(mpmath.det(rows)) == 0
        assert point.holds(structure.has_one_zero(matrix)) == (singular and on_axis == 1), rows
        seen.add(max(parts) < 0)
    assert seen == {True, False}


def test_a_sparse_determinant():
    random = Random(2)
    rows = [[random.randint(1, 5) * ((j - i) % 9 in (0, 2, 5)) for j in range(9)] for i in range(9)]
    assert determinant(tuple(tuple(map(constant, row)) for row in rows)).data == round(mpmath.det(rows))


def chain(stages, sign=""):
    equations = [f"S' = mu - beta*S*I{stages} - mu*S", f"I1' = {sign}beta*S*I{stages} - (k + mu)*I1"]
    equations += [f"I{i + 1}' = k*I{i} - (k + mu)*I{i + 1}" for i in range(1, stages)]
    let = [f"Free = (1{', 0' * stages})", f"R0 = beta*k^{stages - 1}/(k + mu)^{stages}"]
    given = ["beta > 0", "k > 0", "mu > 0"]
    return {"equations": equations, "parameters": ["beta", "k", "mu"], "given": given, "let": let}


def test_the_threshold_of_a_long_chain():
    assert check("proved", "iff(sink(Free), R0 < 1)", model=chain(30)).certified


def test_negative_feedback_is_no_metzler_matrix():
    """Its leading minors are all positive. By the secant condition, six stages bear a gain of 64/27."""
    check("refuted", "sink(Free)", model=chain(6, "-"))
    given = ["k == 1", "mu == 1"]
    assert check("proved", "iff(sink(Free), R0 < 64/27)", model=chain(6, "-"), given=given).certified


def test_an_endemic_sink_by_margins():
    """Ross and Macdonald's model with recovery: a Hurwitz minor of order three in five parameters."""
    hosts = ["S' = m - b*S*V - m*S", "I' = b*S*V - (g + m)*I", "R' = g*I - m*R"]
    let = ["Is = m*(b*c - d*(g + m))/(c*(m + b)*(g + m))", "Vs = c*Is/(d + c*Is)"]
    model = {
        "equations": [*hosts, "U' = d - c*U*I - d*U", "V' = c*U*I - d*V"],
        "parameters": list("mbgcd"),
        "given": [f"{name} > 0" for name in "mbgcd"],
        "let": [*let, "Endemic = (m/(m + b*Vs), Is, g*Is/m, 1 - Vs, Vs)"],
    }
    assert check("proved", "sink(Endemic)", model=model, given="b*c > d*(g + m)").certified
    check("refuted", "sink(Endemic)", model=model, given="b*c > d*g")


def test_hopf_and_bautin_points_in_space():
    """On the centre manifold z = r² - r⁴ + ..., so b = -a leaves r' = -a·r⁵."""
    radial = "(m + a*z + b*(x^2 + y^2))"
    equations = [f"x' = {radial}*x - y", f"y' = x + {radial}*y", "z' = x^2 + y^2 - z - z^2"]
    model = {"equations": equations, "parameters": ["m", "a", "b"]}
    check("proved", "lyapunov((0, 0, 0), 2) == -4*a", model=model, given=["m == 0", "b == -a"])
    check("refuted", "lyapunov((0, 0, 0), 2) < 0", model=model, given=["m == 0", "b < -a"])
    roessler = {
        "equations": ["x' = -y - z", "y' = x + a*y", "z' = 0.2 + z*(x - c)"],
        "parameters": ["a", "c"],
    }
    bautin = "hopf((x, y, z), c) and approx(a, 0.2004) and approx(c, 0.4008) and lyapunov((x, y, z), 2) != 0"
    check("proved", bautin, model=roessler, exists=list("xyzac"))


@pytest.mark.parametrize(
    ("verdict", "then"),
    [
        ("proved", "has_eigenvalues([[a, b], [b, a]], (a - b, a + b))"),
        ("refuted", "has_eigenvalues([[a, 1], [0, a]], a)"),
        ("proved", "has_eigenvalues([[a, 0, 0], [0, 0, -1], [0, 1, 0]], a)"),
        ("proved", "spectral_radius([[a, -b], [b, a]])^2 == a^2 + b^2"),
        ("proved", "spectral_abscissa([[a, -b], [b, a]]) == a"),
        ("proved", "spectral_radius([[0, a, 0], [0, 0, a], [a, 0, 0]]) == abs(a)"),
        ("refuted", "spectral_abscissa([[0, a, 0], [0, 0, a], [a, 0, 0]]) == a"),
        ("proved", "approx(spectral_abscissa([[0, 1, 0], [0, 0, 1], [-1, -1, 0]]), 0.341163)"),
        ("proved", "approx(spectral_radius([[0, 1, 0], [0, 0, 1], [-1, -1, 0]]), 1.210607)"),
        ("refuted", "a != 0 and spectral_radius([[0, 1/a, 0], [0, 0, 1], [1, 0, 0]]) > 0"),
    ],
)
def test_spectra(verdict, then):
    check(verdict, then, forall=["a", "b"])
