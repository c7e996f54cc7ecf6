"""The questions that the rest of the package puts to the search."""

from collections.abc import Sequence
from functools import lru_cache

from corrigenda.kernel.binding import opened, substitute, subterms
from corrigenda.kernel.exact.algebraic import Algebraic
from corrigenda.kernel.exact.pinning import pinned
from corrigenda.kernel.exact.valuation import Value
from corrigenda.kernel.terms import NOUGHT, Op, Term, both
from corrigenda.numerics.point import Point
from corrigenda.search.algebra.choices import Choices
from corrigenda.search.algebra.lemmas import ALGEBRA, Theory
from corrigenda.search.algebra.sampling import Chart, charts, first_drawn
from corrigenda.search.algebra.search import MODERATE, THOROUGH, Budget, Outcome, Search
from corrigenda.search.algebra.solver import Nlsat


def search(
    condition: Term, names: Sequence[str] = (), budget: Budget = THOROUGH, theory: Theory = ALGEBRA
) -> Outcome:
    """Find a solution, rational if that is easy, or prove that there is none. It gives `names` values too."""
    names = sorted(condition.free.union(names))
    attempts = [(budget, False)]
    if budget is THOROUGH:
        attempts[:0] = [(MODERATE, False), *[(MODERATE, True)] * condition.has(Op.POWER)]
    for share, radicals_first in attempts:
        attempt = Search(condition, names, share, theory, radicals_first=radicals_first)
        outcome = attempt.run()
        if outcome.impossible or outcome.point or not (attempt.stuck or attempt.visited > share.branches):
            break
    return outcome


def find_point(
    condition: Term,
    names: Sequence[str],
    budget: Budget = THOROUGH,
    on: Sequence[Chart] | None = None,
    theory: Theory = ALGEBRA,
) -> Outcome:
    """Like `search`, but by sampling first, which is quicker where solutions are plentiful."""
    if point := first_drawn(condition, charts(condition, names, theory.point) if on is None else on):
        return Outcome(point=point)
    return search(condition, names, budget, theory)


def inhabited(chart: Chart) -> bool:
    """Whether the chart has a known point. If draws miss a thin region, the solver finds one."""
    if chart.anchor is None and not chart.searched and chart.draw(Choices(), attempts=8) is None:
        answer = Nlsat(chart.branch).ask(MODERATE.solver_steps[-1])
        if answer.model is not None:
            values: dict[str, Value] = {
                name: answer.model.get(name, NOUGHT.data) for name in chart.coordinates
            }
            chart.anchor = values if chart.point(values).truth(chart.elementary) else None
    chart.searched = True
    return chart.anchor is not None


def solvable_by_search(quantifier: Term, point: Point) -> bool | None:
    """With three unknowns or more, eliminating and sampling beats a full decomposition."""
    algebraic = all(
        a.op == Op.POWER and a.args[1].op == Op.CONSTANT
        for a in subterms(quantifier)
        if a.op in (Op.POWER, Op.FUNCTION, Op.ORACLE)
    )
    if len(quantifier.bound) < 3 or not algebraic:
        return None
    values, pins = pinned(quantifier.free, point)
    if not all(isinstance(point.values[name], Algebraic) for name in pins.free):
        return None
    _, (body,) = opened(quantifier, point.values)
    return _is_satisfiable(both(pins, substitute(body, values)))


@lru_cache(maxsize=256)
def _is_satisfiable(condition: Term) -> bool | None:
    outcome = find_point(condition, sorted(condition.free), MODERATE)
    return False if outcome.impossible else True if outcome.point else None
