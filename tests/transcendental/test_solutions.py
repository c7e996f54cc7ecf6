"""Counts of solutions that calculus gives, with near misses."""

import mpmath
import pytest
from flint import fmpq

from corrigenda.kernel.exact.solutions import solutions
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import variable
from corrigenda.search.dynamics.methods import ModelPoint
from corrigenda.search.problem import Problem
from small_claims import check


@pytest.fixture
def solve(part):
    def run(condition, names="x", **values):
        (case,) = Problem(part(condition, exists=list(names), forall=list(values))).cases
        return solutions(tuple(names), case.body, ModelPoint(values))

    return run


@pytest.mark.parametrize(
    ("condition", "number"),
    [
        ("exp(x) == 3*x", 2),
        ("exp(x) == 2.718281828*x", 0),
        ("exp(x) == 2.718281829*x", 2),
        ("exp(x) == exp(1)*x", 1),
        ("exp(x) == 1 + x", 1),
        ("exp(x) <= 1 + x", 1),
        ("exp(x) < 1 + x", 0),
        ("exp(x) == 1 + x - 1e-20", 0),
        ("exp(x) == 1 + x + 1e-20", 2),
        ("exp(x) == 0", 0),
        ("exp(-x^2) == 0", 0),
        ("exp(x) + exp(2*x) == 0", 0),
        ("exp(x) == x^10", 3),
        ("x*exp(-x) == 1e-30", 2),
        ("exp(x) == 2 and x > log(2)", 0),
        ("exp(x) + x == 2 + log(2) and x >= log(2)", 1),
        ("cos(x) == x", 1),
        ("sin(x) == x", 1),
        ("sin(x) == x/10", 7),
        ("sin(x) == 0 and 0 <= x <= 2*pi", 3),
        ("sin(x) == 0 and 0 < x < 2*pi", 1),
        ("cos(x) == 1 and abs(x) < 7", 3),
        ("sin(x) == 1 and 0 < x < 7", 1),
        ("tan(x) == x and 0 < x < 10", 2),
        ("tanh(2*x) == x", 3),
        ("tanh(x) == x", 1),
        ("tanh(x) == 1", 0),
        ("log(x) == x - 1", 1),
        ("x*log(x) == -0.1", 2),
        ("log(x) == x^0.1", 2),
        ("x > 0 and x^x == 2", 1),
        ("2^x == x^2", 3),
        ("x^pi == x", 2),
        ("x^(1/pi) == 3*x - x^2", 3),
        ("(exp(x) - 3*x)^2 == 0", 2),
        ("(x^2 - 2)*(exp(x) - 3*x) == 0 and x^2 != 2", 2),
        ("abs(x - 1) == exp(-x) - 1", 1),
        ("exp(1/x) == x", 1),
        ("exp(x) == 3*x or cos(x) == x", 3),
        ("exp(x) == 3*x and cos(x) == x", 0),
        ("x*exp(3*(1 - x)) == x", 2),
        ("x^2 == pi", 2),
    ],
)
def test_one_unknown(solve, condition, number):
    found = list(solve(condition))
    assert len(found) == number and all(solution.isolated for solution in found)


@pytest.mark.parametrize(
    ("condition", "names", "number"),
    [
        ("y - 2*x + 0.1*exp(x) == 0 and x - 2*y + 0.1*exp(y) == 0", "xy", 4),
        ("y - 2*x + 0.3*exp(x) == 0 and x - 2*y + 0.3*exp(y) == 0", "xy", 2),
        ("y - 2*x + 0.37*exp(x) == 0 and x - 2*y + 0.37*exp(y) == 0", "xy", 0),
        ("x == tanh(3*x + y/10) and y == tanh(3*y - x/10)", "xy", 9),
        ("x^2 + y^2 == 4 and exp(x) + exp(y) == 4", "xy", 2),
        ("x^2 + y^2 == 4 and exp(x) + exp(y) == 9", "xy", 0),
        ("y == 0 and sin(x) + y/5 == 0.5 and abs(x) < pi", "xy", 2),
        ("x*(1 - x - y*x^(1/pi)) == 0 and y*(x - y) == 0", "xy", 3),
        ("x == tanh(2*y) and y == tanh(2*z) and z == tanh(2*x)", "xyz", 3),
        ("x^2 + y^2 < 1 and exp(x) + exp(y) > 5", "xy", 0),
    ],
)
def test_several_unknowns(solve, condition, names, number):
    found = list(solve(condition, names))
    assert len(found) == number and all(solution.isolated for solution in found)


@pytest.mark.parametrize(
    ("condition", "names"),
    [
        ("exp(x) < 1 + x + 1e-9", "x"),
        ("exp(x) + exp(y) + x*y^2 == 5 and y > 1", "xy"),
        ("sin(x) + cos(y) == 1.9", "xy"),
        ("log(x) > 100", "x"),
    ],
)
def test_continua(solve, condition, names):
    assert any(not solution.isolated for solution in solve(condition, names))


@pytest.mark.parametrize("condition", ["sin(x) == 0.5", "x > 0 and x < 1 and sin(1/x) == 0"])
def test_endless_roots_are_never_all(solve, condition):
    found = []
    with pytest.raises(Undecided):
        found.extend(solve(condition))
    assert len(found) > 3


def test_a_root_to_many_digits_and_its_equation(part, solve):
    (found,) = solve("x*exp(x) == a", a=fmpq(5, 3))
    with mpmath.workdps(220):
        digits = found.point.tight_ball(variable("x"), 700).str(205, radius=False)
        assert abs(mpmath.mpf(digits) - mpmath.lambertw(mpmath.mpf(5) / 3)) < mpmath.mpf(10) ** -200
    for text, truth in [("exp(-x) == x/a", True), ("x^2*exp(2*x) == a^2", True), ("exp(x) == a", False)]:
        assert found.point.truth(Problem(part(text, forall=["x", "a"])).cases[0].body) is truth


def test_a_stirred_reactor_needs_no_bounding_box():
    """Eliminating x leaves a quotient that is ∞ - ∞ far out."""
    rate = "0.1315*(1 - x)*exp(y)"
    check("proved", f"count((x, y), x == {rate} and 1.74*y == 7.06*{rate}) == 3")
