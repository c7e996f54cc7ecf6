"""Random points that lie on the hypotheses by construction, with failures shrunk to small fractions."""

from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache

from flint import ctx

from corrigenda.arithmetic.numerals import complexity
from corrigenda.arithmetic.oracles import Effort, Undecided
from corrigenda.arithmetic.point import Point, Value
from corrigenda.arithmetic.terms import Op, variable
from corrigenda.arithmetic.work import OutOfWork, at_most
from corrigenda.dynamics.conclusion import Conclusion, Sample
from corrigenda.dynamics.problem import Case, Problem
from corrigenda.logic.choices import Choices, Recipe
from corrigenda.logic.prover import inhabited
from corrigenda.logic.sampling import Chart, free_names
from corrigenda.logic.simplest import simpler_point
from corrigenda.properties.bifurcating import charts_near_bifurcations
from corrigenda.results import Settings, Verdict

LONGEST_RECIPE = 12
"""Later decisions are pseudo-random, seeded by the recipe."""
DRAWS_PER_EXAMPLE = 4
WORK_PER_EXAMPLE = 600
SHRINKS = 10
PATIENCE = 5
"""The run ends once the points that cannot be evaluated outnumber the others by this many."""
LEAST_SHARE = 0.5
"""Of the examples asked for, and of the admissible points drawn, this share must be evaluated."""


class _Finished(BaseException):
    """Ends a run early. Hypothesis would take an `Exception` for a failure, and shrink it."""


class _Run:
    def __init__(self, places: Sequence[tuple[Case, Chart]], settings: Settings) -> None:
        self.places, self.settings = places, settings
        self.holding: list[Sample] = []
        self.failing: list[Sample] = []
        self.doubts: list[str] = []
        self._recipes: dict[Recipe, bool | None] = {}
        self._points: dict[str, bool | None] = {}
        self._shrinks = 0

    def holds(self, recipe: Recipe) -> bool | None:
        if recipe not in self._recipes:
            self._shrinks += bool(self.failing)
            if self._is_spent():
                raise _Finished
            try:
                self._recipes[recipe] = self._tried(recipe)
            except OutOfWork:
                raise _Finished from None
        return self._recipes[recipe]

    def _is_spent(self) -> bool:
        if self.failing:
            # Each simpler numerical failure would have to be confirmed again.
            return self._shrinks > SHRINKS or bool(self.failing[0].point.findings)
        too_many = len(self._recipes) > (DRAWS_PER_EXAMPLE if self.holding else 1) * self.settings.examples
        return too_many or len(self.doubts) > PATIENCE + len(self.holding)

    def _tried(self, recipe: Recipe) -> bool | None:
        choices = Choices(recipe, self.settings.seed)
        # Half of the draws go to the first chart, which is a largest one.
        index = choices.below(2 * len(self.places))
        case, chart = self.places[index if index < len(self.places) else 0]
        drawn = _draws_on(chart.branch, tuple(chart.coordinates), self.settings.seed)
        if recipe not in drawn:
            drawn[recipe] = chart.draw(choices)
        values = drawn[recipe]
        return None if values is None else self.holds_at(case, chart.point(values, Effort.NUMERICAL))

    def holds_at(self, case: Case, point: Point) -> bool | None:
        key = _fingerprint(case, point)
        if key in self._points:
            return False if self._points[key] is False else None
        self._points[key] = self._evaluated(case, point)
        return self._points[key]

    def _evaluated(self, case: Case, point: Point) -> bool | None:
        if not point.truth(case.hypothesis):
            return None
        truth = case.truth(point)
        if truth is False and not point.rigorous:
            point = Point(point.values, Effort.CONFIRMED, self.settings.digits)
            truth = case.truth(point)
        if truth is None:
            self.doubts.append(point.doubts[-1])
        else:
            (self.holding if truth else self.failing).append(Sample(case, point))
        return truth


@lru_cache(maxsize=64)
def _draws_on(*_: object) -> dict[Recipe, dict[str, Value] | None]:
    """What the recipes have given, for the next part with the same hypotheses."""
    return {}


def _fingerprint(case: Case, point: Point) -> str:
    with suppress(Undecided), ctx.workprec(64):
        return " ".join(str(point.ball(variable(name))) for name in case.names)
    return ""


def verify(problem: Problem, settings: Settings) -> Conclusion:
    places = [(case, chart) for case in problem.cases for chart in case.charts if chart.dimension > 0]
    if not any(free_names(chart, case.assertion) or not case.assertion.args for case, chart in places):
        return Conclusion(Verdict.UNDECIDED, "no parameter is left to draw", applies=False)
    places = sorted((place for place in places if inhabited(place[1])), key=lambda place: -place[1].dimension)
    run = _Run(places, settings)
    for case in problem.cases:
        if case.hinted_point is not None and case.assertion.has(Op.ORACLE):
            run.holds_at(case, Point(case.hinted_point.values, Effort.NUMERICAL))
    if places and not run.failing:
        from corrigenda.properties.engine import explore

        places += [(case, chart) for case in problem.cases for chart in charts_near_bifurcations(case)]
        length = min(LONGEST_RECIPE, 1 + 4 * max(len(chart.coordinates) for _, chart in places))
        with suppress(_Finished), at_most(WORK_PER_EXAMPLE * settings.examples):
            explore(run.holds, length, settings.examples, settings.seed)
    holding, number = next(iter(run.holding), None), len(run.holding)
    if run.failing:
        simplest = min(
            run.failing, key=lambda s: (not s.point.rigorous, complexity(s.point, problem.variables))
        )
        case = simplest.case
        chart = next((chart for owner, chart in places if owner is case), None)
        if chart is not None and not simplest.point.findings:
            simplest = Sample(case, simpler_point(simplest.point, chart, problem.variables, case.fails_at))
        return Conclusion(Verdict.REFUTED, "a random admissible point fails", simplest, holding)
    if number < LEAST_SHARE * max(settings.examples, number + len(run.doubts)):
        detail = f"only {number} of {settings.examples} admissible points could be tried"
        return Conclusion(
            Verdict.UNDECIDED, f"{detail}: {run.doubts[-1]}" if run.doubts else detail, holding=holding
        )
    return Conclusion(Verdict.SUPPORTED, _support(problem, run), holding=holding)


def _support(problem: Problem, run: _Run) -> str:
    ranges = []
    for name in problem.variables:
        values = [sample.point.approximate(variable(name)) for sample in run.holding]
        if min(values) < max(values):
            ranges.append(f"{name} in [{min(values):.2g}, {max(values):.2g}]")
    numerical = [f.detail for sample in run.holding for f in sample.point.findings if not f.rigorous]
    how = f"numerically (at one of them: {numerical[0]})" if numerical else "with every sign certified"
    skipped = f"; {len(run.doubts)} more could not be evaluated" if run.doubts else ""
    return f"it holds at {len(run.holding)} random admissible points, {how}, for {', '.join(ranges)}{skipped}"
