"""Where the condition on a bound name has no value there is no solution, and those parameters still count."""

import pytest
from flint import fmpq

from corrigenda.kernel.branch import Branch
from corrigenda.kernel.exact.point import ExactPoint
from corrigenda.kernel.meaning.goals import Goals
from corrigenda.kernel.rules.elimination import Body, Eliminate, denied

FLOW = ["x' = y", "y' = z", "z' = u", "u' = x - y/a + c*y + x^3"]


@pytest.mark.parametrize(
    "assertion",
    [
        "root(s, s^3 == 1/a) != 0",
        "not lyapunov((0, 0, 0, 0)) > 0",
        "not hopf((0, 0, 0, 0), c)",
    ],
)
@pytest.mark.parametrize(("given", "verdict"), [("a > 0", "proved"), ("a >= 0", "refuted")])
def test_a_guard_before_a_root_is_still_asserted(modelled, proved, assertion, given, verdict):
    assert proved(modelled(FLOW, f"a != 0 and {assertion}", f"c == 0 and {given}")).verdict == verdict


@pytest.mark.parametrize("comparison", ["1/(1 + 1/x) > 0", "x*exp(1/x) > 0", "x*(1 + sqrt(x)) > 0"])
def test_a_comparison_under_a_quantifier_does_not_cancel_its_own_guard(stated, proved, comparison):
    assertion = f"some(x, x > -2 and x == a and {comparison})"
    assert proved(stated(assertion, "a > 0")).verdict == "proved"
    (goal,) = Goals(stated(assertion, "a > -2")).goals
    (case,) = Eliminate(0, 2).cases(Branch(goal.denial()))
    assert [ExactPoint({"a": fmpq(a, 2)}).truth(case.condition) for a in (-1, 0, 1)] == [True, True, False]


@pytest.mark.parametrize(
    "assertion",
    [
        "iff(at(diff(F, a), a = 0) == 0, at(diff(sqrt(a)*sqrt(a^3 + a^4), a), a = 0) == 0)",
        "implies(at(diff(F, a), a = 0) > 0, at(diff(F, a), a = 0) < 0)",
    ],
)
def test_two_open_questions_about_a_kink_are_not_taken_for_one(stated, proved, assertion):
    # F has slope 1 at 0, where the derivative of its formula says nothing.
    false = assertion.replace("F", "sqrt(a)*sqrt(a + a^2)")
    assert proved(stated(f"b == 0 or {false}")).verdict != "proved"


def test_a_number_of_cycles_may_stand_under_a_quantifier(modelled):
    part = modelled(["x' = a*x - y", "y' = x"], "some(a, a > c and stable_cycles((0, 0)) > 0)")
    branch = Branch(Goals(part).goals[0].denial())
    assert len(Body(denied(branch)[0], branch).parts) == 2
