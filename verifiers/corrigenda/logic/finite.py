"""Names that equations leave finitely many values: comparisons among them are simply evaluated."""

from corrigenda.arithmetic.binding import occurrences, replace
from corrigenda.arithmetic.oracles import Undecided
from corrigenda.arithmetic.point import Point
from corrigenda.arithmetic.solutions import solutions
from corrigenda.arithmetic.terms import FALSE, TRUE, ZERO, Op, Term, all_of
from corrigenda.logic.branch import Branch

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


def settle_finite(branch: Branch) -> list[Branch] | None:
    """Drop what holds at every solution in those names; a branch with no such solution is impossible."""
    names = _determined_names(branch)
    if not names:
        return None
    defining = [c for c in branch.literals if c.free <= names and not c.has(Op.ORACLE, Op.COUNT, Op.CHOICE)]
    try:
        found = list(solutions(sorted(names), all_of(defining), Point({}), hurried=True))
    except Undecided:
        return None
    if not found or not all(solution.isolated for solution in found):
        return None if found else []
    others = [c for c in branch.conjuncts if c not in defining]
    settled: dict[Term, Term] = {}
    for condition in occurrences(all_of(others), Op.SIGN, Op.EXISTS):
        if condition.free <= names and not condition.has(Op.ORACLE):
            truths = {solution.point.truth(condition) for solution in found}
            if truths in ({True}, {False}):
                settled[condition] = TRUE if True in truths else FALSE
    return [branch.becoming(all_of((*defining, replace(all_of(others), settled))))] if settled else None
