"""Which orbits of a region tend to an equilibrium."""

from enum import Enum

from corrigenda.arithmetic.oracles import Assumptions
from corrigenda.arithmetic.terms import Term, Vector
from corrigenda.dynamics.system import System


class Approach(Enum):
    NONE = "no orbit"
    THIN = "a set of orbits of measure zero"
    OPEN = "an open set of orbits"


def approach(system: System, point: Vector, region: Term, assumptions: Assumptions) -> Approach | None:
    """The orbits that tend to the equilibrium within the region, in forward time; None if unknown."""
    return None
