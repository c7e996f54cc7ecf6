"""What became of planted faults and of suggested repairs. Plain data, for the reports."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum

from corrigenda.language.claims import Claim, Part
from corrigenda.results import PartResult, Verdict


class MutantFate(StrEnum):
    CAUGHT = "caught"
    STILL_TRUE = "still_true"
    SLIPPED = "slipped"


@dataclass(frozen=True)
class Trial:
    """One mutant, checked."""

    kind: str
    key: str
    says: str
    text: str
    result: PartResult

    @property
    def fate(self) -> MutantFate:
        if self.result.fails:
            return MutantFate.CAUGHT
        return MutantFate.STILL_TRUE if self.result.verdict is Verdict.PROVED else MutantFate.SLIPPED


@dataclass
class Subject:
    """A part, step or correction, with what was done to it."""

    claim: Claim
    part: Part
    is_correction: bool
    possible: int
    """How many mutants it has."""
    original: PartResult | None = None
    trials: tuple[Trial, ...] = ()
    further: tuple[Trial, ...] = ()
    """Tried only because none of `trials` was caught. They would bias a rate, so they count in none."""

    @property
    def name(self) -> str:
        return f"{self.claim.id} [{self.part.name}]{', correction' * self.is_correction}"

    @property
    def holds(self) -> bool:
        return self.original is not None and self.original.verdict in (Verdict.PROVED, Verdict.SUPPORTED)

    @property
    def none_caught(self) -> bool:
        return self.holds and all(one.fate is not MutantFate.CAUGHT for one in (*self.trials, *self.further))


@dataclass(frozen=True)
class Tally:
    caught: int
    still_true: int
    slipped: int

    @classmethod
    def of(cls, trials: Iterable[Trial]) -> "Tally":
        counts = Counter(trial.fate for trial in trials)
        return cls(counts[MutantFate.CAUGHT], counts[MutantFate.STILL_TRUE], counts[MutantFate.SLIPPED])

    @property
    def not_proved_true(self) -> int:
        return self.caught + self.slipped

    @property
    def mutants(self) -> int:
        return self.not_proved_true + self.still_true

    @property
    def rate(self) -> float | None:
        return self.caught / self.not_proved_true if self.not_proved_true else None


@dataclass(frozen=True)
class Rediscovery:
    """A part that was checked without its correction."""

    claim: Claim
    part: Part
    result: PartResult
    matches: tuple[bool, ...]
    """For each of `result.repairs`, whether it was shown to say what the correction says."""
