"""Counterexamples that convince. The first one found often sits where the paper does not look.

An author can wave away M = 0, A = C or a triple root as a case that was never meant. So other admissible
points are drawn and ranked. They are only proposed: `verdict` evaluates the one that it takes again.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, combinations, islice
from typing import NamedTuple

from flint import arb, ctx, fmpq

from corrigenda.kernel.binding import occurrences
from corrigenda.kernel.calculus import derivative
from corrigenda.kernel.exact.algebraic import endpoints
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import Op, Term, both, conjuncts, negation, variable
from corrigenda.kernel.work import at_most, spend
from corrigenda.language.scopes import definitions_reached
from corrigenda.language.syntax import Call
from corrigenda.language.walk import walk
from corrigenda.numerics.numerals import complexity
from corrigenda.numerics.observations import Effort
from corrigenda.numerics.point import Point
from corrigenda.search.algebra.choices import PlainChoices
from corrigenda.search.algebra.sampling import Chart, charts
from corrigenda.search.conclusion import Sample
from corrigenda.search.dynamics.methods import ModelPoint
from corrigenda.search.problem import Case, Problem

CASES, DRAWS, ATTEMPTS = 4, 40, 12
ENOUGH_FAILURES = 16
TARGETS = 3
"""How many conditions that no draw has denied get a search of their own."""
WORK = 300
"""For each kind of candidate: drawn for one case, aimed, and nearby."""
DEAR_TRIALS, WORK_OF_A_DEAR_TRIAL = 2, 600
"""Of an assertion that needs theorems or orbits at each point."""
MARGINS = (0.2, 0.05, 0.005)
"""Relative margins of failure. To fall short of one is as bad as this many more bits in the fractions:"""
BITS_OF_A_MARGIN, BITS_OF_A_MINUS = 5, 2
BITS_OF_A_SHORT_FRACTION = 12
WEIGHT_OF_SHAPE = 0.1
"""Of a focus in place of a node, or the reverse, beside 1 for any other failing condition."""
_PRECISION = 128


class _Rank(NamedTuple):
    """Less is better, and earlier fields count first."""

    degeneracies: int
    """Vanishing quantities, multiple roots among them. All points share those that are forced."""
    mildness: float
    is_drawn: bool
    """False at the values of a hint that gives them all, which may be the paper's own."""
    coincidences: int
    """Values of ±1, and pairs of equal values."""
    size: int


def better_witnesses(problem: Problem, known: Sample, holds_nowhere: bool) -> Iterator[Sample]:
    """Failing points that are better than the known one, the best first."""
    judges = {case: _Judge(problem, case) for case in problem.cases}
    failing: list[tuple[_Rank, Sample]] = []

    def unsettled_among(case: Case, points: Iterable[Point]) -> list[tuple[_Rank, Sample]]:
        """Notes those that fail. Exact arithmetic says nothing of the ones that it returns."""
        unsettled: list[tuple[_Rank, Sample]] = []
        with at_most(WORK), suppress(Undecided):
            for point in points:
                spend(judges[case].work)
                if point.truth(case.hypothesis) and not (truth := case.truth(point)):
                    ranked = judges[case].rank(point), Sample(case, point)
                    (failing if truth is False or holds_nowhere else unsettled).append(ranked)
        return unsettled

    drawn = []
    for case in sorted(problem.cases, key=lambda case: case is not known.case)[:CASES]:
        drawn += unsettled_among(case, chain(judges[case].hinted, _plain_points(case.charts)))
    case, seen = known.case, [sample.point for _, sample in failing if sample.case is known.case]
    aimed = (
        charts(both(case.hypothesis, negation(c)), case.names, ModelPoint) for c in judges[case].targets(seen)
    )
    unsettled_among(case, chain.from_iterable(map(_plain_points, aimed)))
    nearby = unsettled_among(case, _nearby_points(known)) if len(failing) < ENOUGH_FAILURES else []
    to_beat = judges[case].rank(ModelPoint(known.point.values))
    yield from _better_than(to_beat, failing)
    is_long = to_beat.size > BITS_OF_A_SHORT_FRACTION * len(problem.variables)
    if to_beat.is_drawn and (to_beat.degeneracies or to_beat.coincidences or is_long):
        for unsettled in (drawn, nearby):
            yield from filter(_seems_to_fail, islice(_better_than(to_beat, unsettled), DEAR_TRIALS))


def _seems_to_fail(sample: Sample) -> bool:
    with at_most(WORK_OF_A_DEAR_TRIAL):
        return sample.case.truth(ModelPoint(sample.point.values, Effort.NUMERICAL)) is False
    return False


def _better_than(rank: _Rank, ranked: list[tuple[_Rank, Sample]]) -> Iterator[Sample]:
    return (sample for own, sample in sorted(ranked, key=lambda pair: pair[0]) if own < rank)


def _plain_points(on: list[Chart]) -> Iterator[Point]:
    """From the charts in turn. One that has missed a few times, and never hit, is left out."""
    misses = dict.fromkeys((chart for chart in on if chart.dimension), 0)
    for seed in range(DRAWS):
        if not (live := [chart for chart, missed in misses.items() if missed < 6]):
            return
        largest = [chart for chart in live if chart.dimension == live[0].dimension]
        chart = largest[seed % len(largest)]
        if (values := chart.draw(PlainChoices(seed), ATTEMPTS)) is None:
            misses[chart] += 1
        else:
            misses[chart] = -DRAWS
            yield chart.point(values)


def _nearby_points(known: Sample) -> Iterator[Point]:
    """With every coordinate moved, by less and less. If the failure is on an open set, some of them fail."""
    for chart in known.case.charts:
        if 0 < chart.dimension == len(chart.coordinates) and known.point.values.keys() >= {
            *chart.coordinates
        }:
            centre = {
                name: endpoints(known.point.tight_ball(variable(name)))[0] for name in chart.coordinates
            }
            for seed in range(DRAWS):
                choices, share = PlainChoices(seed), fmpq(1, 2 ** (1 + seed // 4))
                radii = {name: share * (abs(x) or 1) for name, x in centre.items()}
                yield chart.point(
                    {n: choices.inside((x - radii[n], x + radii[n])) for n, x in centre.items()}
                )
            return


class _Judge:
    """Ranks the points of one case."""

    def __init__(self, problem: Problem, case: Case) -> None:
        self.problem, self.case = problem, case
        whole = (case.hypothesis, case.assertion)
        sums = dict.fromkeys(
            s for term in whole for s in occurrences(term, Op.SUM) if not s.has(Op.ORACLE, Op.COUNT)
        )
        slopes = [
            derivative(equation.args[0], root)
            for equation in conjuncts(case.naming.condition)
            for root in case.naming.names
            if equation.is_equation and root in equation.free and equation.args[0].is_rational_function
        ]
        bends = [
            derivative(slope, root) for slope in slopes for root in case.naming.names if root in slope.free
        ]
        self.watched = [*map(variable, case.names), *sums, *slopes, *bends]
        self.work = 1 + len(self.watched) / 40
        is_whole = dict(case.starts).keys() >= set(problem.variables)
        self.hinted = [ModelPoint(case.hinted_point.values)] if is_whole and case.hinted_point else []
        self.shapes = set(self._shape_conditions())

    def rank(self, point: Point) -> _Rank:
        with ctx.workprec(_PRECISION):
            degeneracies = sum(_ball(point, term).contains(0) for term in self.watched)
            values = [_ball(point, variable(name)) for name in self.case.names]
            coincidences = sum(abs(value).contains(1) for value in values)
            coincidences += sum(a.overlaps(b) for a, b in combinations(values, 2))
            is_drawn = not any(
                all(_ball(point, v).overlaps(_ball(hinted, v)) for v in map(variable, self.problem.variables))
                for hinted in self.hinted
            )
            denied = list(_denied(point, self.case.assertion))
            margin = min((_margin(point, c.args[0]) for c in denied if c.op == Op.SIGN), default=1.0)
        size = complexity(point, self.problem.variables)
        size += BITS_OF_A_MARGIN * sum(margin < clear for clear in MARGINS)
        size += BITS_OF_A_MINUS * sum(bool(value < 0) for value in values)
        gravity = sum(WEIGHT_OF_SHAPE if c in self.shapes else 1 for c in dict.fromkeys(denied)) or 1
        return _Rank(degeneracies, -round(gravity, 3), is_drawn, coincidences, size)

    def targets(self, seen: list[Point]) -> list[Term]:
        """What is worth denying on purpose: the assertion if it seldom fails, and its inequalities."""
        assertion = self.case.assertion
        inequalities = (c for c in conjuncts(assertion) if c.op == Op.SIGN and not c.is_equation)
        unseen = [c for c in inequalities if c not in self.shapes and all(p.truth(c) for p in seen)]
        wanted = [assertion] * (len(seen) < ENOUGH_FAILURES) + unseen[:TARGETS]
        return list(dict.fromkeys(c for c in wanted if c.has(Op.SIGN) and not c.has(Op.EXISTS, Op.COUNT)))

    def _shape_conditions(self) -> Iterator[Term]:
        """What `node` and `focus` ask beyond what `sink` does."""
        part, elaborator = self.problem.part, self.problem.elaborator
        reached = definitions_reached([part.then.expression], part.let)
        formulas = [
            part.then.expression,
            *(d.body for d in part.let if d.name in reached and not d.arguments),
        ]
        for node in (node for formula in formulas for node in walk(formula)):
            if isinstance(node, Call) and node.function in {"node", "focus"}.difference(elaborator.let):
                with suppress(Undecided):
                    shape, stable = self.case.naming(
                        *(
                            elaborator.value(Call(word, node.arguments)).term
                            for word in (node.function, "sink")
                        )
                    )
                    yield from set(conjuncts(shape)).difference(conjuncts(stable))


def _denied(point: Point, condition: Term) -> Iterator[Term]:
    """The smallest conditions through which this one fails."""
    if point.truth(condition) is False:
        if condition.op in (Op.AND, Op.OR) and condition.args:
            for arg in condition.args:
                yield from _denied(point, arg)
        else:
            yield condition


def _ball(point: Point, term: Term) -> arb:
    """NaN, which contains every number, where the term has no value."""
    try:
        return point.ball(term)
    except Undecided:
        return arb.nan()


def _margin(point: Point, term: Term) -> float:
    """How far a term is from zero, as a share of what it would be if none of its summands cancelled."""
    if term.op == Op.PRODUCT:
        return min(_margin(point, factor) for factor in term.args)
    if term.op != Op.SUM:
        return 1.0
    summands = (c * _ball(point, arg) for c, arg in zip(term.data[1], term.args, strict=True))
    return float((abs(_ball(point, term)) / sum(map(abs, summands), abs(arb(term.data[0])))).mid())
