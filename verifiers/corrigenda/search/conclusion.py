"""What a verifier hands in. Only `verdict` decides what it is worth."""

from dataclasses import dataclass

from corrigenda.kernel.proof import Proof
from corrigenda.numerics.point import Point
from corrigenda.results import Verdict
from corrigenda.search.problem import Case


@dataclass(frozen=True)
class Sample:
    """Values for all the names of a case."""

    case: Case
    point: Point


@dataclass(frozen=True)
class Conclusion:
    verdict: Verdict
    detail: str
    failing: Sample | None = None
    """The counterexample that a refutation offers."""
    holding: Sample | None = None
    """An admissible point at which the assertion holds."""
    holds_nowhere: bool = False
    """Whether it is proved that the assertion fails at every admissible point."""
    remark: str = ""
    """What a reader of a refutation should also know, such as the true value of a misprinted one."""
    applies: bool = True
    """False if the part is not of a kind that this verifier decides."""
    suspected: bool = False
    """Undecided, but numerics speak against the assertion."""
    proofs: tuple[Proof, ...] = ()
    """Of a verdict on all values: one for each case."""
    hinted: tuple[int, ...] = ()
    """The cases whose proofs use the hint's values for the `exists` names."""


class Contradiction(Exception):
    """Two methods that must agree do not. That is a fault of ours."""
