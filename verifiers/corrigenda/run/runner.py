"""Checks claims: every part and every correction is a job with a time limit of its own."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from corrigenda.kernel.meaning.library import expected_cost
from corrigenda.language.claims import Claim, Part
from corrigenda.results import ClaimResult, PartResult, Repair, Settings, Verdict
from corrigenda.run.isolation import forget
from corrigenda.run.store import Store, opened_store, recalled, remember
from corrigenda.run.turns import Job
from corrigenda.run.workers import Failure, available_cores, in_batches, map_batches

Progress = Callable[[int, int], None] | None
Judge = Callable[[Part, Settings, Callable[[PartResult], None]], PartResult]

_BATCH = 12
"""Jobs of one claim that share a process: enough to pay for it, and few enough to spread a long claim."""


def run(
    claims: Sequence[Claim],
    settings: Settings,
    *,
    jobs: int | None = None,
    progress: Progress = None,
    judge: Judge | None = None,
    cache: bool = True,
) -> tuple[ClaimResult, ...]:
    """Judge claims that have been type-checked. The results do not depend on `jobs`."""
    # A repair needs a proof for all values, which neither sampling nor pinned values can give.
    can_repair = judge is None and not settings.at and settings.verifiers != ("properties",)
    if judge is None:
        # Here, and not in each worker, so that forked workers start with it loaded.
        from corrigenda.judging.verdict import judge as verifiers

        # A certificate speaks of the part as it is written, so one for pinned values could not be checked.
        store = opened_store(cache and not settings.at)
        forget()  # or each forked worker would have to
        judge = partial(_recalled_or_judged, store, verifiers)
    by_claim = [
        [
            Job(one, settings, settings.verifiers)
            for part in claim.parts
            for one in (part, part.correction)
            if one
        ]
        for claim in claims
    ]
    jobs = jobs or available_cores()
    done = iter(
        _finished(judge, [b for tasks in by_claim for b in in_batches(tasks, _BATCH)], jobs, progress)
    )
    checked = [[_take(part, done) for part in claim.parts] for claim in claims]
    if can_repair:
        checked = _with_repairs(checked, jobs, progress)
        if sum(job.result.fails for parts in checked for job in parts) > 1:
            from corrigenda.run.mutation.shared_definitions import with_shared_definitions

            checked = with_shared_definitions(checked, jobs)
    return tuple(
        ClaimResult(claim, tuple(job.result for job in parts))
        for claim, parts in zip(claims, checked, strict=True)
    )


def _finished(judge: Judge, batches: Sequence[Sequence[Job]], jobs: int, progress: Progress) -> list[Job]:
    """The jobs, in order, once each of their verifiers has had its turn."""
    outcomes = map_batches(
        partial(_attempt, judge),
        batches,
        jobs=jobs,
        timeout=Job.limit,
        progress=progress,
        cost=lambda job: expected_cost(job.part),
    )
    tried = list(map(Job.after, (job for batch in batches for job in batch), outcomes))
    again = [[job] for job in tried if job.waiting]
    resumed = iter(_finished(judge, again, jobs, progress) if again else ())
    return [next(resumed) if job.waiting else job for job in tried]


def _recalled_or_judged(
    store: Store | None, judge: Judge, part: Part, settings: Settings, announce: Callable[[PartResult], None]
) -> PartResult:
    """An attempt that is cut short never returns, so nothing that depends on the clock is stored."""
    if store is not None and (stored := recalled(store, part, settings)) is not None:
        return stored
    forget()
    result = judge(part, settings, announce)
    if store is not None:
        remember(store, part, settings, result)
    return result


def _attempt(judge: Judge, job: Job, announce: Callable[[PartResult], None]) -> PartResult:
    return judge(job.part, replace(job.settings, verifiers=job.waiting), announce)


def _take(part: Part, done: Iterator[Job]) -> Job:
    job = next(done)
    return replace(job, result=replace(job.result, correction=next(done).result if part.correction else None))


def _with_repairs(checked: list[list[Job]], jobs: int, progress: Progress) -> list[list[Job]]:
    """A search gets the time that its part has left, in a process where nothing can touch a verdict."""

    def wanted(job: Job) -> bool:
        return job.result.verdict is Verdict.REFUTED and not job.part.correction

    batches = [list(filter(wanted, parts)) for parts in checked]
    if not any(batches):
        return checked
    import corrigenda.run.mutation.repairs  # noqa: F401 (before the workers are forked)

    outcomes = iter(
        map_batches(_repairs, batches, jobs=jobs, timeout=lambda job, *_: job.seconds_left, progress=progress)
    )

    def repaired(job: Job) -> Job:
        outcome = next(outcomes)
        cause = outcome.detail
        if outcome.failure is Failure.TIMEOUT or job.seconds_left <= 0:
            cause = f"stopped at the time limit of {job.settings.timeout:g} s"
        return replace(job, result=replace(job.result, repairs=outcome.value or (), repairs_cut_short=cause))

    return [[repaired(job) if wanted(job) else job for job in parts] for parts in checked]


def _repairs(job: Job, announce: Callable[[tuple[Repair, ...]], None]) -> tuple[Repair, ...]:
    from corrigenda.run.mutation.repairs import repairs

    if job.seconds_left <= 0:
        return ()
    return repairs((job.part, job.result.witness or {}, job.settings), announce)
