"""Chooses mutants of the parts that hold, and checks them in worker processes."""

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from hashlib import sha256

from corrigenda.kernel.meaning.library import expected_cost
from corrigenda.language.claims import Claim, Part
from corrigenda.results import PartResult, Settings, Verdict
from corrigenda.run.mutation.deciding import decide_task
from corrigenda.run.mutation.edits import Edit
from corrigenda.run.mutation.faults import model_mutants, mutants
from corrigenda.run.mutation.trials import Subject, Tally, Trial
from corrigenda.run.workers import Failure, JobOutcome, in_batches, map_batches

_BATCH = 60
"""Jobs of one claim that share a process, and with it the model's derivatives and factorisations."""
_MOST_SLIPS = 4
"""Of a part's further mutants. One that slips through has used up every budget, so it is dear."""


@dataclass(frozen=True)
class Planting:
    settings: Settings
    jobs: int
    sample: int | None = None
    per_part: int | None = None
    progress: Callable[[int, int], None] | None = None

    def run(self, claims: Sequence[Claim]) -> list[Subject]:
        """The parts that were looked at: all of them, unless there is a `sample`."""
        subjects, untried = [], []
        for claim in claims:
            for part in claim.parts:
                for version in filter(None, (part, part.correction)):
                    untried.append(mutants(version))
                    subjects.append(Subject(claim, version, version is not part, len(untried[-1])))
        for index, trial in self._tried(subjects, untried, self._chosen(subjects, untried)):
            subjects[index].trials += (trial,)
        # A sample cannot show that a part asserts nothing, so go on until one of its mutants is caught.
        self._go_on(subjects, untried)
        self._go_on(subjects, [model_mutants(s.part) if s.none_caught else [] for s in subjects])
        return [subject for subject in subjects if subject.original]

    def _go_on(self, subjects: list[Subject], untried: list[list[Edit]]) -> None:
        step, earlier = 1, [len(subject.further) for subject in subjects]
        while more := [
            (index, edit)
            for index, subject in enumerate(subjects)
            if subject.none_caught and Tally.of(subject.further[earlier[index] :]).slipped < _MOST_SLIPS
            for edit in untried[index][:step]
        ]:
            for index, trial in self._tried(subjects, untried, more):
                subjects[index].further += (trial,)
            step = min(2 * step, _MOST_SLIPS)

    def _chosen(self, subjects: list[Subject], untried: list[list[Edit]]) -> list[tuple[int, Edit]]:
        """Each mutant draws its own lot, so a part's choice does not depend on the other targets."""

        def lot(entry: tuple[int, Edit]) -> bytes:
            name, edit = subjects[entry[0]].name, entry[1]
            return sha256(
                repr((self.settings.seed, name, edit.key, edit.text or edit.says)).encode()
            ).digest()

        entries = []
        for index, edits in enumerate(untried):
            own = [(index, edit) for edit in edits]
            entries += sorted(own, key=lot)[: self.per_part] if self.per_part else own
        if self.sample is None:
            self._check_originals(subjects)
            return [entry for entry in entries if subjects[entry[0]].holds]
        waiting = deque(sorted(entries, key=lot))
        chosen: list[tuple[int, Edit]] = []
        while waiting and len(chosen) < self.sample:
            drawn = [waiting.popleft() for _ in range(min(len(waiting), self.sample - len(chosen)))]
            self._check_originals([subjects[index] for index in sorted({index for index, _ in drawn})])
            chosen += [entry for entry in drawn if subjects[entry[0]].holds]
        return sorted(chosen, key=lambda entry: entry[0])

    def _check_originals(self, subjects: list[Subject]) -> None:
        unknown = [subject for subject in subjects if subject.original is None]
        for subject, result in zip(unknown, self._decided([(s.claim, s.part) for s in unknown]), strict=True):
            subject.original = result

    def _tried(
        self, subjects: list[Subject], untried: list[list[Edit]], entries: list[tuple[int, Edit]]
    ) -> list[tuple[int, Trial]]:
        for index, edit in entries:
            untried[index] = [other for other in untried[index] if other is not edit]
        results = self._decided([(subjects[index].claim, edit.part) for index, edit in entries])
        return [
            (index, Trial(edit.kind, edit.key, edit.says, edit.text, result))
            for (index, edit), result in zip(entries, results, strict=True)
        ]

    def _decided(self, parts: list[tuple[Claim, Part]]) -> list[PartResult]:
        """The parts of one claim stand together."""
        by_claim: dict[int, list[tuple[Part, Settings]]] = {}
        for claim, part in parts:
            by_claim.setdefault(id(claim), []).append((replace(part, correction=None), self.settings))
        batches = [batch for tasks in by_claim.values() for batch in in_batches(tasks, _BATCH)]
        outcomes = map_batches(
            decide_task,
            batches,
            jobs=self.jobs,
            timeout=self.settings.timeout,
            progress=self.progress,
            cost=lambda task: expected_cost(task[0]),
        )
        return [outcome.value or _cut_short(outcome) for outcome in outcomes]


def _cut_short(outcome: JobOutcome[PartResult]) -> PartResult:
    if outcome.failure is Failure.CRASH:
        return PartResult(Verdict.UNDECIDED, reason="the check crashed", fault=outcome.detail)
    return PartResult(Verdict.UNDECIDED, reason=outcome.detail)
