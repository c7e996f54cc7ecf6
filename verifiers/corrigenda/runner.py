"""Checks claims: every part and every correction is a job with a time limit of its own."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from corrigenda.language.claims import Claim, Part
from corrigenda.results import ClaimResult, Evidence, PartResult, Settings, Verdict
from corrigenda.workers import Failure, Outcome, available_cores, map_batches

Judge = Callable[[Part, Settings, Callable[[PartResult], None]], PartResult]

_BATCH = 8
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
        batches += [tasks[start : start + _BATCH] for start in range(0, len(tasks), _BATCH)]
    outcomes = map_batches(
        _call, batches, jobs=jobs or available_cores(), timeout=settings.timeout, progress=progress
    )
    results = (result_of(outcome, settings) for outcome in outcomes)
    return tuple(ClaimResult(claim, tuple(_take(part, results) for part in claim.parts)) for claim in claims)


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


def _call(task: tuple[Judge, Part, Settings], announce: Callable[[PartResult], None]) -> PartResult:
    judge, part, settings = task
    return judge(part, settings, announce)


def _take(part: Part, results: Iterator[PartResult]) -> PartResult:
    result = next(results)
    return replace(result, correction=next(results) if part.correction else None)
