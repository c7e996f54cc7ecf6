"""That the orbits from one set keep to another, and that one does not."""

from dataclasses import dataclass

from corrigenda.kernel.meaning.functions.orbits import STAYS
from corrigenda.kernel.meaning.questions import Asked
from corrigenda.kernel.regularity import interior
from corrigenda.kernel.terms import Term, Vector, both, either, implies, negation
from corrigenda.kernel.theorems.confinement import Barrier, confinement
from corrigenda.kernel.theorems.crossing import AFTER, Rates
from corrigenda.kernel.theorems.hypotheses import Answer, Hypotheses


@dataclass(frozen=True)
class Staying(Answer):
    """The orbits from R are in T for as long as they keep to D, if for so long they keep to a subset of T."""

    title = "a chain of invariant sets"
    questions = (STAYS,)
    barriers: tuple[Barrier, ...]

    def conclusion(self, given: Hypotheses, asked: Asked) -> Term:
        start, target, within = asked.regions
        kept = confinement(given, start, self.barriers, within)
        given.require(target, kept, "the sets that are kept lie in the target")
        return asked.node


@dataclass(frozen=True)
class Straying(Answer):
    """An orbit from a point of R and D does not stay in T if the point is outside T, or if it is interior
    to D and the orbit is outside T for a short time afterwards.
    """

    title = "an orbit that leaves the target"
    questions = (STAYS,)
    rates: Rates
    point: Vector = ()

    def place(self, given: Hypotheses, asked: Asked) -> Term:
        start, target, within = asked.regions
        leaves = self.rates.briefly(given, negation(target), AFTER)
        soon = both(given.passable, interior(within, given.state), leaves)
        return both(given.domain, start, within, either(negation(target), soon))

    def conclusion(self, given: Hypotheses, asked: Asked) -> Term:
        return implies(given.somewhere(self.place(given, asked), self.point), negation(asked.node))
