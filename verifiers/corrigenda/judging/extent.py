"""How much of the admissible set a refuted part fails on."""

from collections.abc import Sequence

from corrigenda.kernel.binding import exists
from corrigenda.kernel.terms import Op, Term, any_of, both, negation
from corrigenda.numerics.observations import Effort
from corrigenda.numerics.point import Point
from corrigenda.results import Extent
from corrigenda.search.algebra.prover import inhabited
from corrigenda.search.algebra.sampling import MAX_CHARTS, Chart, draws, free_names
from corrigenda.search.algebra.search import MODERATE, Outcome
from corrigenda.search.conclusion import Conclusion
from corrigenda.search.dynamics.methods import ModelPoint
from corrigenda.search.problem import Case, Problem
from corrigenda.search.prover import search, search_open_set

GENERIC_POINTS = 12
NUMERICAL_POINTS = 6


def extent(problem: Problem, conclusions: Sequence[Conclusion]) -> Extent | None:
    if any(conclusion.holds_nowhere for conclusion in conclusions):
        return Extent.EVERYWHERE
    places = [(case, chart) for case in problem.cases for chart in case.charts if inhabited(chart)]
    dimension = max((chart.dimension for _, chart in places), default=0)
    largest = [(case, chart) for case, chart in places if chart.dimension == dimension]
    other_root = _failure_at_some_root(problem)
    holds_somewhere = any(c.holding and not _meets(c.holding.point, other_root) for c in conclusions)
    if not holds_somewhere and len(places) == 1 and _is_one_instance(problem, *places[0]):
        return Extent.EVERYWHERE
    truths = {truth for case, chart in largest for truth in _generic_truths(case, chart, other_root)}
    if not holds_somewhere and True not in truths:
        outcomes = [_search_holding(case, other_root) for case in problem.cases]
        if all(outcome.impossible for outcome in outcomes):
            return Extent.EVERYWHERE
        if not any(outcome.point for outcome in outcomes):
            return None
    if False in truths or dimension == 0:
        return Extent.PARTLY
    outcomes = [
        search_open_set(both(c.hypothesis, negation(c.assertion)), c.names, dimension) for c in problem.cases
    ]
    if all(outcome.impossible for outcome in outcomes):
        return Extent.EXCEPTIONAL
    return Extent.PARTLY if any(outcome.point for outcome in outcomes) else None


def _is_one_instance(problem: Problem, case: Case, chart: Chart) -> bool:
    """Whether the assertion is the same all over the chart, and no admissible value lies off it."""
    others = [other for one in problem.cases for other in one.charts if other is not chart]
    return (
        not free_names(chart, case.assertion)
        and len(others) < MAX_CHARTS - 1
        and all(search(other.branch.condition, (), MODERATE).impossible for other in others)
    )


def _failure_at_some_root(problem: Problem) -> Term:
    """The part must hold for each of several roots, so a point that has chosen one does not tell."""
    rooted = (case for case in problem.cases if case.naming.names and not case.assertion.has(Op.ORACLE))
    return any_of(exists(c.naming.names, both(c.hypothesis, negation(c.assertion))) for c in rooted)


def _meets(point: Point, condition: Term) -> bool:
    return bool(ModelPoint(point.values).truth(condition))


def _search_holding(case: Case, other_root: Term) -> Outcome:
    holding = both(case.hypothesis, case.assertion)
    outcome = search(holding, case.names, MODERATE)
    if outcome.point is not None and _meets(outcome.point, other_root):
        return search(both(holding, negation(other_root)), case.names, MODERATE)
    return outcome


def _generic_truths(case: Case, chart: Chart, other_root: Term) -> set[bool | None]:
    """The assertion at points with no special coordinate. What fails at one of those fails around it."""
    truths: set[bool | None] = set()
    how_many = NUMERICAL_POINTS if case.assertion.has(Op.ORACLE) else GENERIC_POINTS
    for _, drawn in draws([chart], how_many, generic=True):
        point = ModelPoint(drawn.values, Effort.NUMERICAL)
        if point.truth(case.hypothesis):
            truths.add(case.truth(point) and not _meets(point, other_root))
        if truths >= {True, False}:
            break
    return truths
