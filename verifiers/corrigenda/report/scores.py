"""The counts behind scoreboards and badges."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from corrigenda.language.claims import Claim
from corrigenda.language.targets import not_encoded
from corrigenda.results import ClaimResult, Verdict, counted_verdict


@dataclass(frozen=True)
class Score:
    claims: Counter[Verdict]
    statements: Counter[Verdict]
    """The claims that are numbered statements of their paper."""
    parts: Counter[Verdict]
    """Parts and steps. One that fails on damaged text, or in a harsher reading, counts as undecided."""
    corrections: Counter[Verdict]
    """The corrections of errata."""
    damaged: int
    """Parts and steps that fail on damaged text."""
    errata: int


def score(results: Sequence[ClaimResult]) -> Score:
    parts = [pair for checked in results for pair in checked.parts]
    errata = [result for checked in results for _, result in checked.errata]
    return Score(
        claims=Counter(checked.verdict for checked in results),
        statements=Counter(checked.verdict for checked in results if is_numbered(checked.claim)),
        parts=Counter(counted_verdict(part, result) for part, result in parts),
        corrections=Counter(result.correction.verdict for result in errata if result.correction),
        errata=len(errata),
        damaged=sum(part.damaged and result.fails for part, result in parts),
    )


def is_numbered(claim: Claim) -> bool:
    """Whether the paper lists the claim under `statements`."""
    return claim.paper is not None and len(not_encoded(claim.paper, [claim])) < len(claim.paper.statements)


def breakdown(counts: Counter[Verdict]) -> str:
    """Such as "7 proved, 2 refuted"."""
    return ", ".join(f"{counts[verdict]} {verdict}" for verdict in Verdict if counts[verdict])


def counted(number: int, singular: str, plural: str = "") -> str:
    return f"{number} {singular if number == 1 else plural or singular + 's'}"
