"""Sets that orbits keep to, found one after another: each may be assumed in the proof of the next."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

from corrigenda.kernel.meaning.functions.orbits import INVARIANT
from corrigenda.kernel.meaning.questions import Asked
from corrigenda.kernel.terms import TRUE, Term, any_of, both
from corrigenda.kernel.theorems.hypotheses import Answer, Hypotheses, Theorem


class Barrier(Theorem, ABC):
    @abstractmethod
    def kept(self, given: Hypotheses, within: Term) -> Term:
        """A set that an orbit which starts in it cannot leave, for as long as the orbit stays `within`."""


@dataclass(frozen=True)
class Union(Barrier):
    """An orbit that cannot leave any of some sets cannot leave their union."""

    title = "a union of invariant sets"
    parts: tuple[Barrier, ...]

    def kept(self, given: Hypotheses, within: Term) -> Term:
        return any_of(part.kept(given, within) for part in self.parts)


def confinement(given: Hypotheses, start: Term, barriers: Sequence[Barrier], within: Term = TRUE) -> Term:
    """A set that holds every orbit from `start`, for as long as the orbit stays `within`."""
    known = both(given.domain, within)
    start = both(known, start)
    for barrier in barriers:
        region = barrier.kept(given, known)
        given.require(region, start, "the orbits start in the set that is kept")
        known = both(known, region)
    return known


@dataclass(frozen=True)
class Invariance(Answer):
    """A region is invariant if the orbits from it keep to a set that lies in it."""

    title = "the definition of an invariant set"
    questions = (INVARIANT,)
    barriers: tuple[Barrier, ...]

    def conclusion(self, given: Hypotheses, asked: Asked) -> Term:
        (region,) = asked.regions
        given.require(
            region, confinement(given, region, self.barriers), "the sets that are kept lie in the region"
        )
        return asked.node
