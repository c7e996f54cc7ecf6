"""Ways in which an edit makes a part true by making it say nothing. Such an edit is no repair."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count, pairwise

from corrigenda.kernel.binding import occurrences
from corrigenda.kernel.binding import replace as replace_terms
from corrigenda.kernel.meaning.library import SIGNATURES
from corrigenda.kernel.terms import (
    TRUE,
    Op,
    Term,
    all_of,
    both,
    conjuncts,
    either,
    has_sign,
    is_zero,
    negation,
    nonnegative,
    positive,
    variable,
)
from corrigenda.language.names import free_names
from corrigenda.language.signatures import Gives, Takes
from corrigenda.language.syntax import Binary, Call, Comparison, Expression, Unary
from corrigenda.run.mutation.edits import EditSite, conjunct_sites, formula, sites
from corrigenda.search.algebra.prover import inhabited
from corrigenda.search.algebra.search import QUICK
from corrigenda.search.problem import Problem
from corrigenda.search.prover import find_point, search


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
    """It repeats a hypothesis, is a tautology, or compares a formula with itself."""
    term = problem.elaborator.value(node).term
    if term is not TRUE and set(conjuncts(term)) <= set(conjuncts(problem.stated)):
        return True
    if term is not TRUE and _is_tautology(term):
        return True
    return isinstance(node, Comparison) and any(_repeats(problem, *pair) for pair in pairwise(node.operands))


def _is_tautology(condition: Term) -> bool:
    """Whether it holds whatever its quantities are, as `p or not p` and `stable_cycles(P) >= -1` do."""
    unknown = (variable(f"quantity#{k}") for k in count())
    opaque: dict[Term, Term] = {}
    counts = []
    for piece in occurrences(condition, Op.ORACLE, Op.COUNT, Op.EXISTS, Op.SIGN):
        if piece.op == Op.COUNT or (piece.op == Op.ORACLE and piece.data.counts):
            counts.append(opaque.setdefault(piece, next(unknown)))
        elif piece.op != Op.SIGN:
            is_number = piece.op == Op.ORACLE and getattr(piece.data, "is_number", False)
            opaque[piece] = next(unknown) if is_number else positive(next(unknown))
        elif not piece.has(Op.ORACLE, Op.COUNT):
            opaque[piece] = has_sign(variable(f"quantity#{piece.args[0].key}"), piece.data)
    whole = all_of(either(is_zero(number), nonnegative(number - 1)) for number in counts)
    return search(both(whole, negation(replace_terms(condition, opaque))), (), QUICK).impossible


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


def _is_outermost(site: EditSite) -> bool:
    return all(
        isinstance(node, Binary | Unary) or (isinstance(node, Call) and node.function in ("implies", "iff"))
        for node in site.trail[:-1]
    )


def _can_hold(problem: Problem, condition: Expression) -> bool:
    part = problem.part
    forall = (*part.forall, *part.exists)
    assumed = Problem(replace(part, given=(*part.given, formula(condition)), forall=forall, exists=()))
    return any(find_point(c.hypothesis, c.names, QUICK, c.charts).point is not None for c in assumed.cases)
