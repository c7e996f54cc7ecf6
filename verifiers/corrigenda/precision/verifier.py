"""Parts whose hypotheses fix the parameters: every admissible point is evaluated, in mpmath and in balls."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from corrigenda.kernel.binding import connected, occurrences
from corrigenda.kernel.exact.solutions import solutions
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import ZERO, Op, all_of, both, conjuncts
from corrigenda.numerics.observations import Effort
from corrigenda.numerics.point import Point
from corrigenda.precision.comparison import cross_check
from corrigenda.precision.locating import located, true_values, values_text
from corrigenda.precision.spectra import check_spectra
from corrigenda.results import Settings, Verdict
from corrigenda.search.algebra.sampling import charts, draws
from corrigenda.search.conclusion import Conclusion, Sample
from corrigenda.search.dynamics.methods import ModelPoint
from corrigenda.search.problem import Case, Problem
from corrigenda.search.prover import find_point

SPOT_CHECKS = 2


class _NotFixed(Exception):
    """The assertion depends on a name that the hypotheses leave free."""


@dataclass
class _Tally:
    problem: Problem
    digits: int
    holding: list[Sample] = field(default_factory=list)
    failing: Sample | None = None
    doubt: str = ""
    located: str = ""
    """The first values that Newton's method found for the `exists` names."""
    spectra: int = 0
    """How many times a computed spectrum bore a formula out."""
    is_complete: bool = True
    """False if numerics alone may have ruled out an admissible point."""

    def add(self, case: Case, point: Point) -> None:
        admissible = point.truth(case.hypothesis)
        found = located(case, point) if admissible and case.unknowns else None
        truth = True if found else case.truth(point) if admissible else None
        if found:
            point.observations += found.observations
            self.located = self.located or values_text(found, [n for n in case.unknowns if n in found.values])
        if truth is not None:
            checked = both(case.hypothesis, case.assertion)
            self.digits = max(self.digits, cross_check(checked, point, point.digits))
            self.spectra += check_spectra(self.problem, Sample(case, point))
        if truth:
            self.holding.append(Sample(case, point))
        elif truth is False:
            self.failing = Sample(case, point)
        elif admissible is not False:
            self.doubt = point.doubts[-1]
        else:
            self.is_complete &= point.rigorous

    @property
    def arithmetic(self) -> str:
        return f"{self.digits}-digit arithmetic" + " (the computed spectra agree)" * bool(self.spectra)

    def refutation(self) -> Conclusion | None:
        if self.failing is None:
            return None
        detail = f"it fails in {self.arithmetic}"
        return Conclusion(Verdict.REFUTED, detail, self.failing, next(iter(self.holding), None))


def verify(problem: Problem, settings: Settings) -> Conclusion:
    tally, remark = _Tally(problem, settings.digits), ""
    try:
        for case in problem.cases:
            for point in _all_points(case, settings, tally):
                tally.add(case, point)
                if refutation := tally.refutation():
                    return replace(refutation, remark=true_values(problem, case, point))
                if tally.doubt and not remark:
                    remark = true_values(problem, case, point)
    except _NotFixed:
        return _spot_check(problem, settings)
    if tally.doubt:
        detail = "; ".join(filter(None, (tally.doubt, remark)))
        return Conclusion(Verdict.UNDECIDED, detail, remark=remark)
    if not tally.holding and not tally.is_complete:
        return Conclusion(Verdict.UNDECIDED, "numerically the hypotheses fail, but that is not proved")
    if not tally.holding:
        return Conclusion(Verdict.VACUOUS, "no solution of the hypotheses' equations meets all of them")
    number, first = len(tally.holding), tally.holding[0]
    where = "" if number == 1 else f" at each of the {number} admissible points"
    observations = dict.fromkeys(f.detail for sample in tally.holding for f in sample.point.observations)
    if tally.is_complete and all(sample.point.rigorous for sample in tally.holding):
        detail = f"it holds{where} in {tally.arithmetic}, with every sign certified"
        if tally.located:
            detail += f"; interval Newton encloses a solution at {tally.located}"
        return Conclusion(Verdict.PROVED, "; ".join((detail, *observations)), holding=first)
    return Conclusion(Verdict.SUPPORTED, f"numerically{where}: {'; '.join(observations)}", holding=first)


def _all_points(case: Case, settings: Settings, tally: _Tally) -> Iterator[Point]:
    """All admissible values of the names that matter, with some admissible value for each of the others."""
    (_, *tied), *others = connected((case.assertion, *conjuncts(case.hypothesis)), frozenset(case.names))
    relevant = all_of(tied)
    names = sorted(relevant.free | case.assertion.free)
    equations = [c for c in occurrences(relevant, Op.SIGN) if c.data & ZERO]
    if len(equations) < len(names) or any(chart.dimension > 0 for chart in charts(relevant, names)):
        raise _NotFixed
    rest = find_point(all_of(c for group in others for c in group), [n for n in case.names if n not in names])
    if rest.point is None:
        if not rest.impossible:
            raise Undecided(rest.obstacle)
        return
    others_fixed = ModelPoint(rest.point.values, Effort.CONFIRMED, settings.digits)
    for solution in solutions(names, relevant, others_fixed):
        if not solution.isolated:
            raise _NotFixed
        yield ModelPoint(solution.point.values, Effort.CONFIRMED, settings.digits)
    tally.is_complete &= others_fixed.rigorous


def _spot_check(problem: Problem, settings: Settings) -> Conclusion:
    tally = _Tally(problem, settings.digits)
    for case in problem.cases:
        for _, point in draws(case.charts, SPOT_CHECKS, settings.seed, generic=True):
            tally.add(case, ModelPoint(point.values, Effort.EXACT, settings.digits))
            if refutation := tally.refutation():
                return refutation
    detail = "the hypotheses do not fix the parameters"
    if tally.holding:
        detail += f"; at {len(tally.holding)} of their points it holds in {tally.arithmetic}"
    return Conclusion(Verdict.UNDECIDED, detail, holding=next(iter(tally.holding), None), applies=False)
