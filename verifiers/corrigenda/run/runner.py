"""Checks claims: every part and every correction is a job with a time limit of its own."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from importlib import import_module

from corrigenda.dynamics.library import expected_cost
from corrigenda.language.claims import Claim, Part
from corrigenda.results import ClaimResult, Evidence, PartResult, Settings, Verdict
from corrigenda.run.workers import Failure, Outcome, available_cores, in_batches, map_batches

Judge = Callable[[Part, Settings, Callable[[PartResult], None]], PartResult]

_BATCH = 12
"""Jobs of one claim that share a process: enough to pay for it, and few enough to spread a long claim."""


def run(
    claims: Sequence[Claim],
    settings: Settings,
    *,
    jobs: int | None = None,
    progress: Callable[[int, int], None] | None = None,
    judge: Judge | None = None,
) -> tuple[ClaimResult, ...]:
    """Judge claims that have been type-checked. The results do not depend on `jobs`."""
    # A repair needs a proof for all values, which neither sampling nor pinned values can give.
    can_repair = judge is None and not settings.at and settings.verifiers != ("properties",)
    if judge is None:
        # Here, and not in each worker, so that forked workers start with it loaded.
        from corrigenda.verdict import judge as verifiers

        judge = verifiers
    batches = []
    for claim in claims:
        tasks = [
            (judge, version, settings)
            for part in claim.parts
            for version in (part, part.correction)
            if version
        ]
        batches += in_batches(tasks, _BATCH)
    jobs = jobs or available_cores()
    if len(batches) > jobs and "properties" in settings.verifiers:
        # Later batches will need it too. If the first workers imported it, it would be paid for three times.
        import_module("corrigenda.properties.engine")
    outcomes = map_batches(
        _call,
        batches,
        jobs=jobs,
        timeout=settings.timeout,
        progress=progress,
        cost=lambda task: expected_cost(task[1]),
    )
    results = (result_of(outcome, settings) for outcome in outcomes)
    checked = tuple(ClaimResult(one, tuple(_take(part, results) for part in one.parts)) for one in claims)
    return _with_repairs(checked, settings, jobs, progress) if can_repair else checked


def result_of(outcome: Outcome[PartResult], settings: Settings) -> PartResult:
    """A job's result. If it was cut short, a verdict that it had reached by then stands."""
    best = outcome.value or PartResult(Verdict.UNDECIDED)
    if outcome.failure is None:
        return best
    crashed = outcome.failure is Failure.CRASH
    cause = "the check crashed" if crashed else outcome.detail
    heard = {evidence.verifier for evidence in best.evidence}
    unheard = tuple(
        Evidence(verifier, Verdict.UNDECIDED, f"cut short: {cause}")
        for verifier in settings.verifiers
        if verifier not in heard
    )
    decided = best.verdict is not Verdict.UNDECIDED
    return replace(
        best,
        reason=f"{best.reason} (further checks were cut short: {cause})".strip() if decided else cause,
        evidence=best.evidence + unheard,
        fault=best.fault or (outcome.detail if crashed else ""),
    )


def _with_repairs(
    checked: tuple[ClaimResult, ...],
    settings: Settings,
    jobs: int,
    progress: Callable[[int, int], None] | None,
) -> tuple[ClaimResult, ...]:
    """Each search is a job of its own, so that nothing that befalls it can touch a verdict."""

    def wanted(part: Part, result: PartResult) -> bool:
        return result.verdict is Verdict.REFUTED and not part.correction

    batches = [
        [(part, result.witness or {}, settings) for part, result in one.parts if wanted(part, result)]
        for one in checked
    ]
    if not any(batches):
        return checked
    from corrigenda.run.mutation.repairs import repairs

    outcomes = iter(map_batches(repairs, batches, jobs=jobs, timeout=settings.timeout, progress=progress))

    def repaired(part: Part, result: PartResult) -> PartResult:
        if not wanted(part, result):
            return result
        outcome = next(outcomes)
        return replace(result, repairs=outcome.value or (), repairs_cut_short=outcome.detail)

    return tuple(replace(one, results=tuple(repaired(*pair) for pair in one.parts)) for one in checked)


def _call(task: tuple[Judge, Part, Settings], announce: Callable[[PartResult], None]) -> PartResult:
    judge, part, settings = task
    return judge(part, settings, announce)


def _take(part: Part, results: Iterator[PartResult]) -> PartResult:
    result = next(results)
    return replace(result, correction=next(results) if part.correction else None)
