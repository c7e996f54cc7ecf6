"""What a check is asked to do, and what it found. Plain data, shared by verifiers, runner and reports."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import StrEnum

from corrigenda.language.claims import Claim, Part
from corrigenda.language.syntax import Expression

VERIFIERS = ("symbolic", "precision", "properties")


def in_turn(verifiers: Iterable[str]) -> list[str]:
    """In the order in which they run. `precision` is cheap, and a proof spares most of the sampling."""
    return sorted(verifiers, key=("precision", "symbolic", "properties").index)


class Verdict(StrEnum):
    PROVED = "proved"
    SUPPORTED = "supported"
    REFUTED = "refuted"
    VACUOUS = "vacuous"
    UNDECIDED = "undecided"


class Extent(StrEnum):
    EVERYWHERE = "everywhere"
    PARTLY = "partly"
    EXCEPTIONAL = "exceptional"


@dataclass(frozen=True)
class Settings:
    verifiers: tuple[str, ...] = VERIFIERS
    digits: int = 50
    examples: int = 50
    seed: int = 0
    timeout: float = 300.0
    """Seconds for one part and its repairs. Budgets count work; this stops a solver that ignores them."""
    at: tuple[tuple[str, Expression], ...] = ()
    """Values to which variables are pinned. A part ignores those that it does not declare."""


@dataclass(frozen=True)
class Evidence:
    """What one verifier concluded."""

    verifier: str
    verdict: Verdict
    detail: str


@dataclass(frozen=True)
class Repair:
    """A small edit with which a refuted part is proved. It is a suggestion, and affects no verdict."""

    kind: str
    says: str
    """Such as "holds with > in place of <"."""
    part: Part
    """The edited part."""


@dataclass(frozen=True)
class PartResult:
    verdict: Verdict
    rigorous: bool = False
    reason: str = ""
    """One sentence on why this is the verdict."""
    extent: Extent | None = None
    witness: dict[str, str] | None = None
    """The counterexample, in expressions of the claim language. None where the part has no free variable."""
    values: dict[str, str] = field(default_factory=dict)
    """Definitions and other quantities at the witness, or at `Settings.at`, for people to read."""
    side_conditions: tuple[str, ...] = ()
    evidence: tuple[Evidence, ...] = ()
    fault: str = ""
    """A crash or a contradiction between verifiers: our fault, and exit status 4."""
    correction: "PartResult | None" = None
    repairs: tuple[Repair, ...] = ()
    """The best first. They are sought for a refuted part that has no correction."""
    repairs_cut_short: str = ""
    """Why the search for repairs did not finish, if it did not."""
    outside_hypotheses: bool = False
    """Vacuous at `Settings.at`: the part says nothing of those values, which is no erratum."""
    suspected: bool = False
    """Undecided, but numerics speak against it. The reason gives the numbers. It is no erratum."""
    certificate: str = field(default="", repr=False)
    """What the kernel checked, as JSON. It is empty unless that was the whole verdict."""
    outside_kernel: tuple[str, ...] = ()
    """The steps of a rigorous verdict that the kernel did not check."""
    argument: tuple[str, ...] = field(default=(), repr=False)
    """The certificate as lines for a person to read."""

    @property
    def certified(self) -> bool:
        return bool(self.certificate)

    @property
    def fails(self) -> bool:
        return self.verdict in (Verdict.REFUTED, Verdict.VACUOUS) and not self.outside_hypotheses


@dataclass(frozen=True)
class ClaimResult:
    claim: Claim
    results: tuple[PartResult, ...]
    """One for each of `claim.parts`."""

    @property
    def parts(self) -> tuple[tuple[Part, PartResult], ...]:
        return tuple(zip(self.claim.parts, self.results, strict=True))

    @property
    def errata(self) -> tuple[tuple[Part, PartResult], ...]:
        return tuple((part, result) for part, result in self.as_read if result.fails and not part.damaged)

    @property
    def as_read(self) -> tuple[tuple[Part, PartResult], ...]:
        """The parts and steps without the harsher readings, which count for no verdict and no exit status."""
        return tuple((part, result) for part, result in self.parts if not part.harsher)

    @property
    def verdict(self) -> Verdict:
        """The worst among its parts. Steps do not count, nor do parts that `Settings.at` excludes."""
        verdicts = {
            counted_verdict(part, result)
            for part, result in self.as_read
            if part.role == "part" and not result.outside_hypotheses
        }
        order = (Verdict.REFUTED, Verdict.VACUOUS, Verdict.UNDECIDED, Verdict.SUPPORTED, Verdict.PROVED)
        return next((verdict for verdict in order if verdict in verdicts), Verdict.VACUOUS)


def counted_verdict(part: Part, result: PartResult) -> Verdict:
    """The verdict as it is counted: damaged text and a harsher reading accuse nobody."""
    return Verdict.UNDECIDED if (part.damaged or part.harsher) and result.fails else result.verdict
