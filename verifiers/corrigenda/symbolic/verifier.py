"""Proofs for all values at once, exact counterexamples, and vacuity."""

from collections.abc import Iterator
from itertools import chain

from corrigenda.kernel.binding import replace, subterms
from corrigenda.kernel.proof import Proof
from corrigenda.kernel.terms import TRUE, Op, both, conjuncts, is_zero, negation, variable
from corrigenda.kernel.theorems.shooting import Shooting
from corrigenda.kernel.work import at_most
from corrigenda.numerics.observations import Effort
from corrigenda.numerics.point import Point
from corrigenda.results import Settings, Verdict
from corrigenda.search.algebra.search import MODERATE, QUICK, Context, Outcome
from corrigenda.search.algebra.simplest import simpler_point
from corrigenda.search.conclusion import Conclusion, Sample
from corrigenda.search.dynamics.methods import ModelPoint, lemmas
from corrigenda.search.problem import Case, Problem
from corrigenda.search.prover import find_point, search, search_by_shooting

PROBES = 2
ARGUED_POINTS = 3
SEARCH_WORK = 12_000
SHORT_WORK = 3_000


def verify(problem: Problem, settings: Settings) -> Conclusion:
    admissible = None
    for case in problem.cases:
        for point in case.probes(PROBES):
            if point.truth(case.hypothesis):
                admissible = admissible or Sample(case, point)
                if not case.assertion.has(Op.EXISTS) and case.truth(point) is False:
                    return Conclusion(Verdict.REFUTED, "it fails at an exact point", Sample(case, point))
    conclusion = Conclusion(
        Verdict.UNDECIDED, "the search for a proof or a counterexample used up its budget"
    )
    # A proof that some values have a certain orbit comes soon, or never.
    seeks_an_orbit = any(case.unknowns and case.asks_about_orbits for case in problem.cases)
    with at_most(SHORT_WORK if seeks_an_orbit else SEARCH_WORK):
        if admissible is None:
            admissible, outcomes = _admissible(problem)
            if all(outcome.impossible for outcome in outcomes):
                detail = "no values meet the hypotheses and the side conditions together"
                return Conclusion(Verdict.VACUOUS, detail, proofs=_proofs(outcomes))
        conclusion = _searched(problem, admissible)
    with at_most(SEARCH_WORK):
        if seeks_an_orbit and conclusion.verdict is Verdict.UNDECIDED and admissible is not None:
            conclusion = _shot(problem, admissible) or conclusion
    for refutation in (_refuted_at_hint, _refuted_everywhere, _refuted_at_a_point):
        with at_most(SHORT_WORK):
            if conclusion.verdict is Verdict.UNDECIDED and admissible is not None:
                conclusion = refutation(problem, admissible) or conclusion
    return conclusion


def _searched(problem: Problem, admissible: Sample | None) -> Conclusion:
    outcomes, hinted = [], []
    for position, case in enumerate(problem.cases):
        if case.hinted_instance and (outcome := search(case.denial(hinted=True), case.names)).impossible:
            hinted.append(position)
        else:
            outcome = search(case.denial(), case.names)
        outcomes.append(outcome)
        if (found := outcomes[-1].point) is not None:
            if (chart := outcomes[-1].chart) is not None:
                with at_most(SHORT_WORK):
                    found = simpler_point(found, chart, problem.variables, case.fails_at)
            return Conclusion(Verdict.REFUTED, "the search found a counterexample", Sample(case, found))
    obstacle = next((outcome.obstacle for outcome in outcomes if not outcome.impossible), None)
    if obstacle is None and admissible is not None:
        detail = _reason("no admissible value denies the assertion", outcomes)
        return Conclusion(
            Verdict.PROVED, detail, holding=admissible, proofs=_proofs(outcomes), hinted=tuple(hinted)
        )
    return Conclusion(
        Verdict.UNDECIDED,
        obstacle or "it follows from the hypotheses, but no values that meet them were found",
    )


def _shot(problem: Problem, admissible: Sample) -> Conclusion | None:
    """A connection exists at isolated values only, so a hint can give no more than a start."""
    parts = (part for case in problem.cases for part in conjuncts(case.assertion) if len(part.bound) == 1)
    if not any(t.data in Shooting.questions for part in parts for t in subterms(part) if t.op == Op.ORACLE):
        return None
    outcomes = []
    for case in problem.cases:
        starts = [
            value.data for name, value in case.starts if name in case.unknowns and value.op == Op.CONSTANT
        ]
        outcomes.append(search_by_shooting(case.denial(), case.names, starts))
        if not outcomes[-1].impossible:
            return None
    detail = _reason("no admissible value denies the assertion", outcomes)
    return Conclusion(Verdict.PROVED, detail, holding=admissible, proofs=_proofs(outcomes))


def _reason(summary: str, outcomes: list[Outcome]) -> str:
    arguments = dict.fromkeys(argument for outcome in outcomes for argument in outcome.arguments)
    return "; ".join(arguments) or f"{summary}, by exact algebra"


def _proofs(outcomes: list[Outcome]) -> tuple[Proof, ...]:
    return tuple(outcome.proof for outcome in outcomes if outcome.proof)


def _admissible(problem: Problem) -> tuple[Sample | None, list[Outcome]]:
    """A point that meets the hypotheses, and how the search for one ended in each case that was tried."""
    outcomes = []
    for case in problem.cases:
        outcomes.append(find_point(case.hypothesis, case.names, on=case.charts))
        if (point := outcomes[-1].point) is not None:
            return Sample(case, point), outcomes
    return None, outcomes


def _refuted_at_hint(problem: Problem, _: Sample) -> Conclusion | None:
    """The hint's values may leave so few variables that exceptional points can be solved for."""
    for case in problem.cases:
        pins = [is_zero(variable(name) - value) for name, value in case.starts if not value.free]
        if pins and not case.unknowns:
            point = search(both(*pins, case.hypothesis, negation(case.assertion)), case.names, MODERATE).point
            if point is not None:
                return Conclusion(Verdict.REFUTED, "the search found a counterexample", Sample(case, point))
    return None


def _refuted_everywhere(problem: Problem, admissible: Sample) -> Conclusion | None:
    """An argument against an assertion that exact arithmetic cannot evaluate."""
    if not any(case.assertion.has(Op.ORACLE, Op.EXISTS) for case in problem.cases):
        return None
    # On a budget of its own: a sweep that finds nothing must leave the argument its turn.
    with at_most(SHORT_WORK):
        if _seems_to_hold(admissible.case, admissible.point):
            return None
    outcomes = []
    for case in problem.cases:
        outcomes.append(search(both(case.hypothesis, case.assertion), case.names, MODERATE))
        if not outcomes[-1].impossible:
            return None
    detail = _reason("no value meets the assertion", outcomes)
    return Conclusion(Verdict.REFUTED, detail, admissible, holds_nowhere=True, proofs=_proofs(outcomes))


def _refuted_at_a_point(problem: Problem, _: Sample) -> Conclusion | None:
    for case in (case for case in problem.cases if case.assertion.has(Op.ORACLE) and not case.unknowns):
        doubtful = (point for point in case.probes(ARGUED_POINTS) if not _seems_to_hold(case, point))
        for drawn in chain(doubtful, _suspects(case)):
            point = ModelPoint(drawn.values, Effort.ARGUED)
            if case.fails_at(point):
                return Conclusion(Verdict.REFUTED, "a theorem denies it at one point", Sample(case, point))
    return None


def _seems_to_hold(case: Case, point: Point) -> bool:
    """Quick numerics, used only to spare the search for an argument that cannot exist."""
    return bool(case.truth(ModelPoint(point.values, Effort.NUMERICAL)))


def _suspects(case: Case) -> Iterator[Point]:
    """Values, however exceptional, at which a lemma denies something that the assertion needs."""
    for oracle in (c for c in conjuncts(case.assertion) if c.op == Op.ORACLE):
        for lemma in lemmas(oracle, Context(case.hypothesis), False):
            premise = negation(replace(lemma.statement, {oracle: TRUE}))
            if (point := find_point(both(case.hypothesis, premise), case.names, QUICK).point) is not None:
                yield point
