"""Shares a part's time limit among its verifiers, so that none can starve another.

A solver that is stuck in C can be stopped only by ending its process. So a verifier that overruns its share
is killed with its worker, and the part goes on without it in a new one, for the time that is left.
"""

from dataclasses import dataclass, replace

from corrigenda.language.claims import Part
from corrigenda.results import VERIFIERS, Evidence, PartResult, Settings, Verdict, in_turn
from corrigenda.run.workers import Failure, JobOutcome

SHARES = {"precision": 2, "symbolic": 2, "properties": 1}
"""The time that is left is divided in these proportions among the verifiers that have yet to be heard."""
CROSS_CHECK_SHARE = 0.1
"""Of the time that is left, for a verifier that comes after a rigorous verdict."""


@dataclass(frozen=True)
class Job:
    """A part or a correction, and how far its check has come."""

    part: Part
    settings: Settings
    waiting: tuple[str, ...]
    """The verifiers for the next attempt. None are left once the job is done."""
    result: PartResult = PartResult(Verdict.UNDECIDED)  # noqa: RUF009  (it is frozen)
    seconds: float = 0.0

    @property
    def seconds_left(self) -> float:
        return self.settings.timeout - self.seconds

    def limit(self, announced: PartResult | None, used: float) -> float:
        """When this attempt is stopped, unless another verifier has been heard by then."""
        unheard = _unheard(self.waiting, announced)
        share = SHARES[unheard[0]] / sum(SHARES[name] for name in unheard) if unheard else 1.0
        if unheard and announced is not None and announced.rigorous:
            share = CROSS_CHECK_SHARE
        return min(self.seconds_left, used + share * (self.seconds_left - used))

    def after(self, outcome: JobOutcome[PartResult]) -> "Job":
        """The job once an attempt has ended. What was found before it was cut short stands."""
        if outcome.failure is Failure.TIMEOUT:
            limit = f"stopped at its share of the time limit of {self.settings.timeout:g} s"
            outcome = replace(outcome, detail=limit)
        latest = result_of(outcome, self.waiting)
        evidence = {one.verifier: one for one in (*self.result.evidence, *latest.evidence)}
        best = min((latest, self.result), key=_weakness)
        if best is latest and best.verdict is Verdict.UNDECIDED and not best.suspected:
            best = replace(
                best, reason="; ".join(dict.fromkeys(filter(None, (self.result.reason, best.reason))))
            )
        best = replace(best, evidence=tuple(evidence[name] for name in VERIFIERS if name in evidence))
        done = replace(self, waiting=(), result=best, seconds=self.seconds + outcome.seconds)
        unheard = _unheard(self.waiting, outcome.value)
        if outcome.failure is None or best.fault or not unheard or done.seconds_left <= 0:
            return done
        # Those that decided something go again, since the others are there to check them.
        decided = (one.verifier for one in latest.evidence if one.verdict is not Verdict.UNDECIDED)
        return replace(done, waiting=(*decided, *unheard[1:]))


def result_of(outcome: JobOutcome[PartResult], verifiers: tuple[str, ...]) -> PartResult:
    """An attempt's result. If it was cut short, a verdict that it had reached by then stands."""
    best = outcome.value or PartResult(Verdict.UNDECIDED)
    if outcome.failure is None:
        return best
    crashed = outcome.failure is Failure.CRASH
    cause = "the check crashed" if crashed else outcome.detail
    unheard = tuple(
        Evidence(verifier, Verdict.UNDECIDED, f"cut short: {cause}") for verifier in _unheard(verifiers, best)
    )
    has_news = best.verdict is not Verdict.UNDECIDED or best.suspected
    return replace(
        best,
        reason=f"{best.reason} (further checks were cut short: {cause})".strip() if has_news else cause,
        evidence=best.evidence + unheard,
        outside_kernel=("the whole proof, as its check was cut short",) * best.rigorous,
        fault=best.fault or (outcome.detail if crashed else ""),
    )


def _unheard(verifiers: tuple[str, ...], result: PartResult | None) -> list[str]:
    heard = {evidence.verifier for evidence in result.evidence} if result else set()
    return [name for name in in_turn(verifiers) if name not in heard]


def _weakness(result: PartResult) -> tuple[bool, ...]:
    supported = result.verdict is Verdict.SUPPORTED
    return not result.fault, not result.rigorous, not result.fails, not result.suspected, not supported
