"""Looks for one edit to a definition that mends several failing checks.

They get it as a repair, and the report can then suggest that they share one mistake.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from corrigenda.kernel.meaning.library import SIGNATURES
from corrigenda.language.checker import check_part
from corrigenda.language.claims import Definition, Part
from corrigenda.language.errors import InputError
from corrigenda.language.scopes import definitions_reached
from corrigenda.results import Repair, Verdict
from corrigenda.run.mutation.deciding import decide_task
from corrigenda.run.mutation.repairs import redefined
from corrigenda.run.turns import Job
from corrigenda.run.workers import map_batches

_MOST_GUESSERS = 2
"""Checks from which a new form of one definition is sought."""
_MOST_TRIED = 3
"""Edits tried in one check."""

Redefinition = tuple[Definition, Definition]
"""Before and after."""


def with_shared_definitions(checked: Sequence[Sequence[Job]], jobs: int) -> list[list[Job]]:
    """`checked` has the finished jobs of each claim. One with a correction or `follows` needs no help."""
    failing = [job for parts in checked for job in parts if job.result.fails]
    unexplained = [job for job in failing if not (job.part.correction or job.part.follows)]
    unexplained = [job for job in unexplained if job.seconds_left > 0]
    limit = min((job.seconds_left for job in unexplained), default=0) / (_MOST_TRIED + 1)
    lenders = sorted(failing, key=lambda job: job.part.correction is None)
    known = [edit for job in lenders for edit in _known_edits(job)]
    guessed = _guessed_edits(unexplained, {old for old, _ in known}, jobs, limit)
    trials = [
        (job, edit, part)
        for job in unexplained
        for edit, part in list(_applied(job, [*known, *guessed]))[:_MOST_TRIED]
    ]
    batches = [[(part, job.settings)] for job, _, part in trials]
    outcomes = map_batches(decide_task, batches, jobs=jobs, timeout=limit) if trials else []
    proved = [
        trial
        for trial, outcome in zip(trials, outcomes, strict=True)
        if outcome.value and outcome.value.verdict is Verdict.PROVED
    ]
    mended = Counter([*known, *(edit for _, edit, _ in proved)])

    def repaired(job: Job) -> Job:
        shared = [
            Repair("definition", f"holds with {edit[1].text}, which mends another check too", part)
            for owner, edit, part in proved
            if owner is job and mended[edit] > 1
        ]
        return replace(job, result=replace(job.result, repairs=(*shared[:1], *job.result.repairs)))

    return [[repaired(job) if job.result.fails else job for job in parts] for parts in checked]


def _known_edits(job: Job) -> Iterator[Redefinition]:
    """Those of the job's correction, if it holds, and of its repairs."""
    corrected = job.result.correction
    if job.part.correction and corrected and corrected.verdict in (Verdict.PROVED, Verdict.SUPPORTED):
        yield from _differences(job.part, job.part.correction)
    for repair in job.result.repairs:
        yield from _differences(job.part, repair.part)


def _guessed_edits(
    failing: Sequence[Job], edited: set[Definition], jobs: int, limit: float
) -> list[Redefinition]:
    """For the definitions that several of the checks use, and that nothing has `edited` yet."""
    users: dict[Definition, list[int]] = {}
    for number, job in enumerate(failing):
        for definition in _used(job.part):
            users.setdefault(definition, []).append(number)
    names: dict[int, set[str]] = {}
    for definition, numbers in users.items():
        for number in numbers[:_MOST_GUESSERS] if len(numbers) > 1 and definition not in edited else ():
            names.setdefault(number, set()).add(definition.name)
    tasks = [(failing[number], wanted) for number, wanted in names.items()]
    outcomes = map_batches(_guess, [[task] for task in tasks], jobs=jobs, timeout=limit) if tasks else []
    return [edit for outcome in outcomes for edit in outcome.value or ()]


def _guess(task: tuple[Job, set[str]], _announce: Callable[[list[Redefinition]], None]) -> list[Redefinition]:
    job, names = task
    edited = redefined(job.part, job.result.witness or {}, job.settings, names)
    return _differences(job.part, edited) if edited else []


def _applied(job: Job, edits: Sequence[Redefinition]) -> Iterator[tuple[Redefinition, Part]]:
    """The part with each edit that is new to it, and that makes sense in it."""
    part, own, used = job.part, set(_known_edits(job)), _used(job.part)
    for old, new in dict.fromkeys(edits):
        if old in used and (old, new) not in own:
            edited = replace(part, let=tuple(new if one == old else one for one in part.let))
            try:
                check_part(edited, SIGNATURES)
            except InputError:  # The new definition uses names that only its own claim has.
                continue
            yield (old, new), edited


def _differences(part: Part, edited: Part) -> list[Redefinition]:
    printed = {one.name: one for one in part.let}
    return [(printed[new.name], new) for new in edited.let if printed.get(new.name, new) != new]


def _used(part: Part) -> list[Definition]:
    names = definitions_reached((formula.expression for formula in (*part.given, part.then)), part.let)
    return [one for one in part.let if one.name in names]
