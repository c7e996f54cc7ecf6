"""Exit statuses, and the one that a run has earned."""

from collections.abc import Sequence
from enum import IntEnum
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from corrigenda.results import ClaimResult


class Status(IntEnum):
    OK = 0
    ERRATUM = 1
    BAD_INPUT = 2
    UNDECIDED = 3
    FAULT = 4
    INTERRUPTED = 130
    BROKEN_PIPE = 141


def faults(results: Sequence["ClaimResult"]) -> list[str]:
    """Our own crashes and contradictions, those met in corrections too, each with its place."""
    return [
        f"{checked.claim.id} [{part.name}]{suffix}: {outcome.fault}"
        for checked in results
        for part, result in checked.parts
        for suffix, outcome in (("", result), (", correction", result.correction))
        if outcome and outcome.fault
    ]


def status_of(results: Sequence["ClaimResult"]) -> Status:
    from corrigenda.results import Verdict, counted_verdict

    if faults(results):
        return Status.FAULT
    if any(checked.errata for checked in results):
        return Status.ERRATUM
    verdicts = {counted_verdict(part, result) for checked in results for part, result in checked.as_read}
    # Only pinned values outside all hypotheses leave nothing but vacuous parts here.
    is_open = Verdict.UNDECIDED in verdicts or verdicts == {Verdict.VACUOUS}
    return Status.UNDECIDED if is_open else Status.OK
