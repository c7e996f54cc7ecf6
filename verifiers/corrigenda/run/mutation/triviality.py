"""Ways in which an edit makes a part true by making it say nothing. Such an edit is no repair."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from corrigenda.arithmetic.terms import TRUE, Op, conjuncts, negation
from corrigenda.dynamics.library import SIGNATURES
from corrigenda.dynamics.problem import Problem
from corrigenda.language.names import free_names
from corrigenda.language.signatures import Gives, Takes
from corrigenda.language.syntax import Binary, Call, Comparison, Expression, Unary
from corrigenda.logic.prover import find_point, inhabited
from corrigenda.logic.search import QUICK
from corrigenda.run.mutation.edits import Site, conjunct_sites, formula, sites


def is_trivial(original: Problem, edited: Problem) -> bool:
    printed = {site.node for site in conjunct_sites(original.part)}
    conditions = [site.node for site in conjunct_sites(edited.part)]
    changed = [node for node in conditions if node not in printed]
    return (
        any(_is_empty(edited, node) for node in changed)
        or all(_is_empty(edited, node) for node in conditions)
        or (not same_hypotheses(original, edited) and _dimension(edited) < _dimension(original))
        or not all(_can_hold(edited, premise) for premise in _premises(edited))
    )


def same_hypotheses(one: Problem, other: Problem) -> bool:
    return [case.hypothesis for case in one.cases] == [case.hypothesis for case in other.cases]


def _is_empty(problem: Problem, node: Expression) -> bool:
    """It repeats a hypothesis, is `p or not p`, or compares a formula with itself."""
    term = problem.elaborator.value(node).term
    if term is not TRUE and set(conjuncts(term)) <= set(conjuncts(problem.stated)):
        return True
    if term.op == Op.OR and any(negation(one) in term.args for one in term.args):
        return True
    return isinstance(node, Comparison) and any(_repeats(problem, *pair) for pair in pairwise(node.operands))


def _repeats(problem: Problem, left: Expression, right: Expression) -> bool:
    """That a definition or a derivative comes to some formula is news; that x + 1 is 1 + x is not."""
    is_plain = (free_names(left) | free_names(right)) <= set(problem.part.variables)
    value = problem.elaborator.value
    is_rearranged = is_plain and bool(free_names(left)) and value(left).entries == value(right).entries
    return left == right or is_rearranged


def _dimension(problem: Problem) -> int:
    charts = sorted((chart for case in problem.cases for chart in case.charts), key=lambda c: -c.dimension)
    named = {name for case in problem.cases for name in case.names}
    unused = len(set(problem.part.variables) - named)
    return unused + next((chart.dimension for chart in charts if inhabited(chart)), 0)


def _premises(problem: Problem) -> Iterator[Expression]:
    """What must be possible for the assertion to bite: premises, and that denied points are equilibria."""
    for site in sites(problem.part):
        node = site.node
        if site.key != "then" or not isinstance(node, Call) or not _is_outermost(site):
            continue
        if site.calls("implies"):
            yield node.arguments[0]
        elif site.calls(node.function) and site.polarity <= 0 and node.function != "equilibrium":
            signature = SIGNATURES[node.function]
            if signature.gives is Gives.CONDITION:
                places = zip(node.arguments, signature.takes, strict=False)
                yield from (Call("equilibrium", (point,)) for point, takes in places if takes is Takes.POINT)


def _is_outermost(site: Site) -> bool:
    return all(
        isinstance(node, Binary | Unary) or (isinstance(node, Call) and node.function in ("implies", "iff"))
        for node in site.trail[:-1]
    )


def _can_hold(problem: Problem, condition: Expression) -> bool:
    part = problem.part
    forall = (*part.forall, *part.exists)
    assumed = Problem(replace(part, given=(*part.given, formula(condition)), forall=forall, exists=()))
    return any(find_point(c.hypothesis, c.names, QUICK, c.charts).point is not None for c in assumed.cases)
