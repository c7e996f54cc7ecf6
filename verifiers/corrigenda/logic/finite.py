"""Equations that cannot be solved linearly: names that they leave finitely many values, and remainders."""

from contextlib import suppress

from corrigenda.arithmetic.binding import replace
from corrigenda.arithmetic.oracles import Undecided
from corrigenda.arithmetic.point import Point
from corrigenda.arithmetic.solutions import solutions
from corrigenda.arithmetic.terms import ZERO
from corrigenda.kernel.branch import Branch
from corrigenda.kernel.rules.remainders import Evaluate, Reduce, evaluated, settled_by_division
from corrigenda.logic.steps import Step

MAX_NAMES = 4


def _determined_names(branch: Branch) -> frozenset[str]:
    """As many names as there are equations in them alone, if there are such."""
    equations = sorted((c for c in branch.literals if c.data == ZERO and c.free), key=lambda c: len(c.free))
    found = [frozenset[str]()]
    for equation in equations:
        for names in (equation.free, equation.free | found[-1]):
            if len(names) <= min(MAX_NAMES, sum(other.free <= names for other in equations)):
                found.append(names | found[-1])
    return found[-1]


def settle_finite(branch: Branch) -> Step | None:
    """Drop what holds at every solution in those names; a branch with no such solution is impossible."""
    if names := tuple(sorted(_determined_names(branch))):
        with suppress(Undecided):
            condition = evaluated(branch, names, lambda c: solutions(names, c, Point({}), True))
            if condition is not branch.condition:
                return Step(Evaluate(names), [branch.becoming(condition)])
    return None


def reduce_modulo_equations(branch: Branch) -> Step | None:
    settled = settled_by_division(branch)
    return Step(Reduce(), [branch.becoming(replace(branch.condition, settled))]) if settled else None
