"""Nagumo's front exists just at the speed sqrt(2)/4. Its bracket is accepted, and no damaged copy is."""

from dataclasses import replace

import pytest
from flint import fmpq

from corrigenda.kernel.binding import exists
from corrigenda.kernel.branch import Branch
from corrigenda.kernel.meaning.functions.orbits import CONNECTION
from corrigenda.kernel.meaning.system import System
from corrigenda.kernel.meaning.values import Value
from corrigenda.kernel.proof import Rejected
from corrigenda.kernel.terms import NOUGHT, ONE, TRUE, both, function, negation, nonzero, positive, variable
from corrigenda.search.dynamics.fences.brackets import shots

x, y, a = map(variable, "xya")


def denial(factor=ONE, domain=TRUE):
    field = (y * factor, (a * y - x * (1 - x) * (x - fmpq(1, 4))) * factor)
    node = CONNECTION.of(System(("x", "y"), Value(field, domain)), [(NOUGHT, NOUGHT), (ONE, NOUGHT)])
    return Branch(negation(exists(["a"], both(positive(a), node))))


@pytest.fixture(scope="module")
def rule():
    ((step, _),) = shots(denial(), [fmpq(35, 100)])
    return step.rule


def test_the_bracket_holds_the_speed(rule):
    low, high = rule.theorem.bracket
    assert low**2 < fmpq(1, 8) < high**2
    assert list(rule.cases(denial()))[-1].impossible


def lower_end_twice(theorem):
    low = theorem.bracket[0]
    leaving, arriving = (replace(s, at_ends=s.at_ends[:1] * 2) for s in (theorem.leaving, theorem.arriving))
    bracket, between = (low, low + fmpq(1, 10**12)), theorem.between[:1] * 2
    return {"bracket": bracket, "between": between, "leaving": leaving, "arriving": arriving}


def line(theorem, **changes):
    return {"transversal": replace(theorem.transversal, **changes)}


@pytest.mark.parametrize(
    ("damage", "complaint"),
    [
        (lower_end_twice, "do not change sides"),
        (lambda t: {"bracket": t.bracket[::-1]}, "empty"),
        (lambda t: {"bracket": (t.bracket[1], t.bracket[1] + fmpq(1, 1000))}, "cross a fence|cone"),
        (lambda t: {"between": (t.transversal.exit_of(t.leaving.at_ends[0])[1], t.between[1])}, "other side"),
        (lambda t: {"leaving": replace(t.leaving, side=-t.leaving.side)}, "misses its channel"),
        (lambda t: {"leaving": replace(t.leaving, whole=t.leaving.at_ends[0])}, "cross a fence"),
        (lambda t: line(t, position=t.transversal.position + fmpq(1, 10**9)), "does not end on"),
        (lambda t: line(t, ends=(fmpq(-1), fmpq(1))), "no transversal"),
        (lambda t: {"ranges": (("b", fmpq(0), fmpq(1)),)}, "unknown name"),
    ],
)
def test_a_damaged_bracket_is_rejected(rule, damage, complaint):
    with pytest.raises(Rejected, match=complaint):
        list(replace(rule, theorem=replace(rule.theorem, **damage(rule.theorem))).cases(denial()))


def test_nothing_may_stop_the_separatrix_in_its_channel(rule):
    """The front is y = x(1 - x)/sqrt(2). Off one point beside it, each field has the orbits of the first."""
    distance = (x - fmpq(1, 4)) ** 2 + (y - fmpq(13258, 10**5)) ** 2
    for branch in (denial(domain=nonzero(distance)), denial(function("atan", 10**12 * distance))):
        with pytest.raises(Rejected):
            list(rule.cases(branch))
