"""Random points that lie on the hypotheses by construction, and then the points that chance would miss."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import islice

from flint import ctx, fmpq

from corrigenda.kernel.binding import occurrences
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import ZERO, Op, variable
from corrigenda.kernel.work import OutOfWork, at_most
from corrigenda.numerics.numerals import brief_text, complexity
from corrigenda.numerics.observations import Effort
from corrigenda.numerics.point import Point
from corrigenda.properties.critical import charts_near_bifurcations, critical_points
from corrigenda.results import Settings, Verdict
from corrigenda.search.algebra.choices import Choices, Recipe
from corrigenda.search.algebra.prover import inhabited
from corrigenda.search.algebra.sampling import Chart, free_names
from corrigenda.search.conclusion import Conclusion, Sample
from corrigenda.search.dynamics.methods import ModelPoint
from corrigenda.search.problem import Case, Problem

LONGEST_RECIPE = 12
"""Later decisions are pseudo-random, seeded by the recipe."""
DRAWS_PER_EXAMPLE = 4
WORK_PER_EXAMPLE = 600
SHRINKS = 10
PATIENCE = 5
"""The run ends once the points that cannot be evaluated outnumber the others by this many."""
SUSPECTS = 3
"""It also ends after this many numerical failures at which nothing is exhibited."""
LEAST_SHARE = 0.5
"""Of the examples asked for, and of the admissible points drawn, this share must be evaluated."""
CROSS_CHECK_SHARE, CROSS_CHECK_SHARE_OF_ORBITS = 0.2, 0.06
"""Of the examples asked for, where the part is settled already."""
CRITICAL_POINTS, CRITICAL_POINTS_OF_ORBITS = 400, 30
WORK_OF_THEOREMS, WORK_OF_THEOREMS_IN_DOUBT = 150, 1_500
"""At a critical point where the numerics agree with the assertion, and at one where they do not."""

CaseChart = tuple[Case, Chart]
_NOTHING_TO_DRAW = Conclusion(Verdict.UNDECIDED, "no parameter is left to draw", applies=False)


def verify(problem: Problem, settings: Settings) -> Conclusion:
    if (places := _places(problem)) is None:
        return _NOTHING_TO_DRAW
    run = _Run(problem, places, settings, settings.examples)
    if places and not run.failing:
        from corrigenda.properties.engine import explore

        run.places += [(case, chart) for case in problem.cases for chart in charts_near_bifurcations(case)]
        length = min(LONGEST_RECIPE, 1 + 4 * max(len(chart.coordinates) for _, chart in run.places))
        with suppress(_Finished), at_most(WORK_PER_EXAMPLE * run.examples):
            explore(run.holds, length, run.examples, settings.seed)
    for case in problem.cases:
        points = critical_points(case, [chart for owner, chart in places if owner is case])
        limit = CRITICAL_POINTS_OF_ORBITS if case.assertion.has(Op.ORACLE) else CRITICAL_POINTS
        for point, is_on_threshold in islice(points, 0 if run.failing else limit):
            run.try_critical(case, point, is_on_threshold)
            if run.failing:
                break
    return run.conclusion()


def cross_check(problem: Problem, settings: Settings) -> Conclusion:
    """A few seeded draws, to catch a fault in another verifier's rigorous verdict."""
    if (places := _places(problem)) is None:
        return _NOTHING_TO_DRAW
    has_orbits = any(case.asks_about_orbits for case in problem.cases)
    share = CROSS_CHECK_SHARE_OF_ORBITS if has_orbits else CROSS_CHECK_SHARE
    run = _Run(problem, places, settings, max(2, round(share * settings.examples)))
    with suppress(_Finished), at_most(WORK_PER_EXAMPLE * run.examples):
        for attempt in range(DRAWS_PER_EXAMPLE * run.examples if places else 0):
            if run.failing or run.suspects or len(run.holding) >= run.examples:
                break
            run.holds((attempt,))
    return run.conclusion()


def _places(problem: Problem) -> list[CaseChart] | None:
    """The charts that have points, a largest one first. None if the assertion does not vary on any."""
    places = [(case, chart) for case in problem.cases for chart in case.charts if chart.dimension > 0]
    if not any(free_names(chart, case.assertion) or not case.assertion.args for case, chart in places):
        return None
    return sorted((place for place in places if inhabited(place[1])), key=lambda place: -place[1].dimension)


class _Finished(BaseException):
    """Ends a run early. Hypothesis would take an `Exception` for a failure, and shrink it."""


class _Run:
    """The points that have been tried, starting with the hinted ones."""

    def __init__(
        self, problem: Problem, places: Sequence[CaseChart], settings: Settings, examples: int
    ) -> None:
        self.problem, self.places, self.settings, self.examples = problem, list(places), settings, examples
        self.holding: list[Sample] = []
        self.failing: list[Sample] = []
        self.suspects: list[Sample] = []
        self.doubts: list[str] = []
        self.critical: list[bool | None] = []
        self.unsettled: list[Sample] = []
        """Points exactly on an end or a threshold, at which the assertion could not be evaluated."""
        self._recipes: dict[Recipe, bool | None] = {}
        self._points: dict[str, bool | None] = {}
        self._shrinks = 0
        for case in problem.cases:
            if case.hinted_point is not None and case.assertion.has(Op.ORACLE):
                self._holds_at(case, ModelPoint(case.hinted_point.values, Effort.NUMERICAL))

    def holds(self, recipe: Recipe) -> bool | None:
        """None if the recipe gives no new admissible point, or one that settles nothing."""
        if recipe not in self._recipes:
            self._shrinks += bool(self.failing)
            if self._is_spent():
                raise _Finished
            try:
                self._recipes[recipe] = self._tried(recipe)
            except OutOfWork:
                raise _Finished from None
        return self._recipes[recipe]

    def try_critical(self, case: Case, point: Point, is_on_threshold: bool) -> None:
        """Near a threshold orbits are slow and floats mislead, so the theorems are asked too."""
        if (key := _fingerprint(case, point)) and self._points.get(key, False) is True:
            return
        self._points[key], truth = True, None
        with at_most(WORK_PER_EXAMPLE):
            truth = case.truth(ModelPoint(point.values, Effort.NUMERICAL))
        if case.asks_about_orbits:
            with at_most(WORK_OF_THEOREMS if truth else WORK_OF_THEOREMS_IN_DOUBT):
                argued = case.truth(point := ModelPoint(point.values, Effort.ARGUED))
                if argued is False:
                    self.failing.append(Sample(case, point))
                    return
                truth = argued or truth
        if truth is False and len(self.suspects) < SUSPECTS:
            with at_most(WORK_OF_THEOREMS_IN_DOUBT):
                truth = self._confirmed(
                    case, ModelPoint(point.values, Effort.CONFIRMED, self.settings.digits)
                )
        self.critical.append(truth)
        if truth is None and is_on_threshold:
            self.unsettled.append(Sample(case, point))

    def conclusion(self) -> Conclusion:
        holding, number = next(iter(self.holding), None), len(self.holding)
        if failing := self.failing or self.suspects:
            simplest = min(
                failing, key=lambda s: (not s.point.rigorous, complexity(s.point, self.problem.variables))
            )
            return Conclusion(Verdict.REFUTED, "an admissible point fails", simplest, holding)
        if number < LEAST_SHARE * max(self.examples, number + len(self.doubts)):
            detail = f"only {number} of {self.examples} admissible points could be tried"
            detail += f": {self.doubts[-1]}" if self.doubts else ""
            return Conclusion(Verdict.UNDECIDED, detail, holding=holding)
        if tie := next((sample for sample in self.unsettled if _may_fail_by_a_tie(sample.case)), None):
            detail = f"it holds at {number} random points, but could not be evaluated on a threshold"
            return Conclusion(Verdict.UNDECIDED, f"{detail}, at {self._values(tie)}", holding=holding)
        return Conclusion(Verdict.SUPPORTED, self._support(), holding=holding)

    def _is_spent(self) -> bool:
        if self.failing:
            # Each simpler numerical failure would have to be confirmed again.
            return self._shrinks > SHRINKS or bool(self.failing[0].point.observations)
        too_many = len(self._recipes) > (DRAWS_PER_EXAMPLE if self.holding else 1) * max(self.examples, 10)
        return too_many or len(self.doubts) > PATIENCE + len(self.holding) or len(self.suspects) >= SUSPECTS

    def _tried(self, recipe: Recipe) -> bool | None:
        choices = Choices(recipe, self.settings.seed)
        # Half of the draws go to the first chart, which is a largest one.
        index = choices.below(2 * len(self.places))
        case, chart = self.places[index if index < len(self.places) else 0]
        values = chart.draw(choices)
        return (
            None
            if values is None
            else self._holds_at(case, ModelPoint(chart.point(values).values, Effort.NUMERICAL))
        )

    def _holds_at(self, case: Case, point: Point) -> bool | None:
        key = _fingerprint(case, point)
        if key in self._points:
            return False if self._points[key] is False else None
        self._points[key] = self._evaluated(case, point)
        return self._points[key]

    def _evaluated(self, case: Case, point: Point) -> bool | None:
        if not point.truth(case.hypothesis):
            return None
        truth = case.truth(point)
        if truth is False:
            if not point.rigorous:
                point = ModelPoint(point.values, Effort.CONFIRMED, self.settings.digits)
            truth = self._confirmed(case, point)
        if truth:
            self.holding.append(Sample(case, point))
        elif truth is None and point.doubts:
            self.doubts.append(point.doubts[-1])
        return truth

    def _confirmed(self, case: Case, point: Point) -> bool | None:
        """The truth, with a failure noted. Floats that exhibit nothing leave it open: a later point may."""
        if (truth := case.truth(point)) is not False:
            return truth
        is_shown = case.failure_is_shown_at(point)
        (self.failing if is_shown else self.suspects).append(Sample(case, point))
        return False if is_shown else None

    def _support(self) -> str:
        ranges = []
        for name in self.problem.variables:
            values = [sample.point.approximate(variable(name)) for sample in self.holding]
            if min(values) < max(values):
                ranges.append(f"{name} in [{min(values):.2g}, {max(values):.2g}]")
        numerical = [f.detail for sample in self.holding for f in sample.point.observations if not f.rigorous]
        how = f"numerically (at one of them: {numerical[0]})" if numerical else "with every sign certified"
        text = f"it holds at {len(self.holding)} random admissible points, {how}"
        text += f", for {', '.join(ranges)}" if ranges else ""
        if tried := self.critical.count(True):
            text += f"; also at {tried} at or near the ends of the ranges and the thresholds"
        skipped = len(self.doubts) + len(self.critical) - tried
        text += f"; {skipped} more could not be evaluated" if skipped else ""
        return text + (f", as at {self._values(self.unsettled[0])}" if self.unsettled else "")

    def _values(self, sample: Sample) -> str:
        return ", ".join(f"{n} = {brief_text(sample.point, variable(n))}" for n in self.problem.variables)


def _may_fail_by_a_tie(case: Case) -> bool:
    """A tie that balls cannot settle does no harm to `<=`. Orbits on a threshold seldom settle at all."""
    is_strict = any(not comparison.data & ZERO for comparison in occurrences(case.assertion, Op.SIGN))
    return (is_strict or case.assertion.has(Op.COUNT, Op.EXISTS)) and not case.assertion.has(Op.ORACLE)


def _fingerprint(case: Case, point: Point) -> str:
    """The same for equal points. Fractions are written whole, since critical points lie close together."""
    with suppress(Undecided), ctx.workprec(64):
        values = (point.values[name] for name in case.names)
        return " ".join(
            str(value if isinstance(value, fmpq) else point.ball(variable(name)))
            for name, value in zip(case.names, values, strict=True)
        )
    return ""
