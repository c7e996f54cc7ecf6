"""A point attracts a region if sets whose orbits tend to it cover the region."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from corrigenda.kernel import regularity
from corrigenda.kernel.meaning.functions.orbits import (
    ATTRACTS,
    ATTRACTS_ALL,
)
from corrigenda.kernel.meaning.questions import Asked
from corrigenda.kernel.proof import demand
from corrigenda.kernel.terms import TRUE, Term, Vector, any_of, both, implies, is_zero, nonzero
from corrigenda.kernel.theorems.hypotheses import Answer, Hypotheses, Theorem


class Convergence(Theorem, ABC):
    @abstractmethod
    def basin(self, given: Hypotheses, point: Vector) -> Term:
        """A set from which every orbit tends to the point."""


@dataclass(frozen=True)
class Attraction(Answer):
    """Let the basins cover a region. If it has an interior and almost every orbit is meant, they may leave
    out smooth hypersurfaces, which are null sets.
    """

    title = "the definition of attraction"
    questions = (ATTRACTS, ATTRACTS_ALL)
    basins: tuple[Convergence, ...]
    hypersurfaces: tuple[Term, ...] = ()

    def conclusion(self, given: Hypotheses, asked: Asked) -> Term:
        (point,), (region,) = asked.points, asked.regions
        demand(not self.hypersurfaces or asked.node.data is ATTRACTS, "no orbit may be excepted")
        covered = [convergence.basin(given, point) for convergence in self.basins]
        for function in self.hypersurfaces:
            covered.append(both(is_zero(function), any_of(map(nonzero, given.gradient(function, TRUE)))))
        given.require(any_of(covered), both(given.domain, region), "these cases cover the region")
        thick = given.somewhere(regularity.interior(region, given.state)) if self.hypersurfaces else TRUE
        return implies(thick, asked.node)
