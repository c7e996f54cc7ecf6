"""Tries a definition that mends one check in the other failing checks that use it.

Where it mends them too, they get it as a repair, and the report can suggest that they share one mistake.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from corrigenda.dynamics.library import SIGNATURES
from corrigenda.language.checker import check_part
from corrigenda.language.claims import Definition, Part
from corrigenda.language.errors import InputError
from corrigenda.language.scopes import definitions_reached
from corrigenda.results import Repair, Verdict
from corrigenda.run.turns import Job
from corrigenda.run.workers import map_batches

_MOST_TRIED = 2
"""Edits for one part."""

Edit = tuple[Definition, Definition]


def with_borrowed_definitions(checked: Sequence[Sequence[Job]], jobs: int) -> list[list[Job]]:
    """`checked` has the finished jobs of each claim. Corrections are tried before suggested edits."""
    failing = [job for parts in checked for job in parts if job.result.fails]
    lenders = sorted(failing, key=lambda job: job.part.correction is None)
    edits = list(dict.fromkeys(edit for job in lenders for edit in _edits(job)))
    trials = [
        (job, repair)
        for job in failing
        if not (job.part.correction or job.part.follows) and job.seconds_left > 0
        for repair in list(_untried(job, edits))[:_MOST_TRIED]
    ]
    found: dict[int, Repair] = {}
    if trials:
        from corrigenda.run.mutation.deciding import decide_task

        limit = min(job.seconds_left for job, _ in trials) / _MOST_TRIED
        batches = [[(repair.part, job.settings)] for job, repair in trials]
        outcomes = map_batches(decide_task, batches, jobs=jobs, timeout=limit)
        for (job, repair), outcome in zip(trials, outcomes, strict=True):
            if outcome.value and outcome.value.verdict is Verdict.PROVED:
                found.setdefault(id(job), repair)

    def repaired(job: Job) -> Job:
        return replace(job, result=replace(job.result, repairs=(found[id(job)], *job.result.repairs)))

    return [[repaired(job) if id(job) in found else job for job in parts] for parts in checked]


def _edits(job: Job) -> Iterator[Edit]:
    """The definitions that the versions which hold have changed, before and after."""
    part, corrected = job.part, job.result.correction
    holds = corrected is not None and corrected.verdict in (Verdict.PROVED, Verdict.SUPPORTED)
    printed = {one.name: one for one in part.let}
    for version in filter(
        None, (part.correction if holds else None, *(one.part for one in job.result.repairs))
    ):
        yield from ((printed[new.name], new) for new in version.let if printed.get(new.name, new) != new)


def _untried(job: Job, edits: Sequence[Edit]) -> Iterator[Repair]:
    part, own = job.part, set(_edits(job))
    used = definitions_reached((formula.expression for formula in (*part.given, part.then)), part.let)
    for old, new in edits:
        if old.name in used and old in part.let and (old, new) not in own:
            edited = replace(part, let=tuple(new if one == old else one for one in part.let))
            if _is_well_formed(edited):
                yield Repair("definition", f"holds with {new.text}, which mends another check too", edited)


def _is_well_formed(part: Part) -> bool:
    """The new definition may use names that only its own claim has."""
    try:
        check_part(part, SIGNATURES)
    except InputError:
        return False
    return True
