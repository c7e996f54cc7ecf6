"""What did the authors mean? Tries single edits of a refuted part, and keeps those that are proved."""

from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain

from corrigenda.kernel.meaning.library import SIGNATURES
from corrigenda.kernel.oracles import Undecided
from corrigenda.language.checker import check_part
from corrigenda.language.claims import Part
from corrigenda.language.errors import InputError
from corrigenda.language.parser import parse
from corrigenda.numerics.observations import Effort
from corrigenda.numerics.point import Point
from corrigenda.results import Repair, Settings, Verdict
from corrigenda.run.mutation import guesses
from corrigenda.run.mutation.deciding import decide
from corrigenda.run.mutation.derivations import Derivations
from corrigenda.run.mutation.edits import Edit
from corrigenda.run.mutation.faults import distinct
from corrigenda.run.mutation.triviality import is_trivial, same_hypotheses
from corrigenda.search.algebra.sampling import draws
from corrigenda.search.algebra.search import QUICK
from corrigenda.search.conclusion import Sample
from corrigenda.search.dynamics.methods import ModelPoint
from corrigenda.search.problem import Case, Problem
from corrigenda.search.prover import find_point

MOST_REPAIRS = 3
PROBES = 4
BUDGET = 600
"""For each search, in units of work. The prices follow."""
SCREENING, DRAWING, INTEGRATING, PROVING = 2, 25, 75, 150

WitnessText = dict[str, str]


def repairs(
    task: tuple[Part, WitnessText, Settings], announce: Callable[[tuple[Repair, ...]], None]
) -> tuple[Repair, ...]:
    """The best first. Each is announced, so that it survives the time limit."""
    found: tuple[Repair, ...] = ()
    with suppress(Undecided):
        for edit in _RepairSearch(*task).proved():
            found += (Repair(edit.kind, f"holds {edit.says}", edit.part),)
            announce(found)
    return found


def redefined(part: Part, witness: WitnessText, settings: Settings, names: Collection[str]) -> Part | None:
    """The part with one edit to one of these definitions, if it is then proved."""
    with suppress(Undecided):
        for edit in _RepairSearch(part, witness, settings).first(guesses.redefinitions(part, names), 1):
            return edit.part
    return None


class _RepairSearch:
    def __init__(self, part: Part, witness: WitnessText, settings: Settings) -> None:
        self.part, self.problem = part, Problem(part)
        provers = tuple(name for name in settings.verifiers if name != "properties")
        self.settings = replace(settings, verifiers=provers)
        samples = [
            Sample(case, point)
            for case in self.problem.cases
            for point in case.probes(PROBES, generic=True)
            if point.truth(case.hypothesis)
        ]
        failing = [one for one in samples if one.case.truth(one.point) is False]
        self.holds_generically = not failing
        self.failing = _at_witness(self.problem, witness) or next(iter(failing), None)
        self.points = [one.point for one in (self.failing, *samples) if one]
        self.spent = 0
        self.offered: list[Part] = []

    def proved(self) -> Iterator[Edit]:
        """Plain slips come first. Freer edits are offered only if there is none: they explain less."""
        derived = self.failing and Derivations(self.problem, self.failing)
        part = self.part
        yield from self.first(guesses.rewordings(part), 2)
        if derived:
            yield from self.first(chain(derived.factors(), derived.digits()), 1)
        if derived and self.holds_generically and not self.offered:
            yield from self.first(derived.hypotheses(), 1)
        if not self.offered:
            yield from self.first(guesses.recalculations(part), 1)
        if derived:
            yield from self.first(derived.right_hand_sides(), 1)
        if not self.offered:
            yield from self.first(guesses.omissions(part), 1)

    def first(self, edits: Iterable[Edit], how_many: int) -> Iterator[Edit]:
        """Each kind of edit may use what is left of the budget, and always enough for one proof."""
        limit = max(BUDGET, self.spent + PROVING)
        for edit in distinct(edits):
            if self.spent >= limit or len(self.offered) == MOST_REPAIRS:
                return
            with suppress(Undecided, InputError):
                if edit.part not in self.offered and self._mends(edit.part):
                    self.offered.append(edit.part)
                    yield edit
                    if not (how_many := how_many - 1):
                        return

    def _mends(self, part: Part) -> bool:
        self.spent += SCREENING
        problem = Problem(part)
        if not self._survives(problem):
            return False
        check_part(part, SIGNATURES)
        if is_trivial(self.problem, problem):
            return False
        is_proved = decide(part, self.settings).verdict is Verdict.PROVED
        self.spent += 0 if is_proved else PROVING
        return is_proved

    def _survives(self, problem: Problem) -> bool:
        """Whether it fails neither at the points known so far nor, if those are too few, at new ones."""
        tried: list[tuple[Sample, bool | None]] = []

        def fails(case: Case, point: Point) -> bool:
            if not point.values.keys() >= set(case.names) or not point.truth(case.hypothesis):
                return False
            tried.append((Sample(case, point), case.truth(point)))
            return tried[-1][1] is False

        if any(fails(case, point) for point in self.points for case in problem.cases):
            return False
        if len(tried) < PROBES and not same_hypotheses(self.problem, problem):
            self.spent += DRAWING
            for case in problem.cases:
                for _, point in draws(case.charts, PROBES, generic=True):
                    if fails(case, point):
                        self.points.append(point)
                        return False
        unknown = next((sample for sample, truth in tried if truth is None), None)
        if unknown is None:
            # Hypotheses that no draw meets are vacuous, or too narrow to be what was meant.
            return bool(tried) or same_hypotheses(self.problem, problem)
        self.spent += INTEGRATING
        return unknown.case.truth(ModelPoint(unknown.point.values, Effort.NUMERICAL)) is not False


def _at_witness(problem: Problem, witness: WitnessText) -> Sample | None:
    """The counterexample as a point again, with values for the roots that the part names."""
    pinned = Problem(problem.part, [(name, parse(text)) for name, text in witness.items()])
    for case in pinned.cases:
        drawn = (point for point in case.probes(PROBES) if point.truth(case.hypothesis))
        point = next((point for point in drawn if not case.truth(point)), None)
        point = point or find_point(case.hypothesis, case.names, QUICK, case.charts).point
        if point is None:
            continue
        for own in problem.cases:
            if point.values.keys() >= set(own.names) and point.truth(own.hypothesis) and not own.truth(point):
                return Sample(own, point)
    return None
