"""A planar orbit cannot wind in a convex set that holds only saddles."""

from dataclasses import dataclass

from corrigenda.kernel import regularity
from corrigenda.kernel.matrices import determinant
from corrigenda.kernel.proof import demand
from corrigenda.kernel.terms import NONZERO, TRUE, Op, Term, any_of, both, conjuncts, negative, nonzero
from corrigenda.kernel.theorems.hypotheses import Hypotheses
from corrigenda.kernel.theorems.limit_sets import Narrowing, Tail


@dataclass(frozen=True)
class OnlySaddles(Narrowing):
    """Let a bounded planar orbit stay in a convex polygon on which the field is analytic, and let each
    equilibrium inside the polygon be a saddle. Then its limit set holds equilibria only.

    Otherwise it would cross a transversal twice, as in the proof of the Poincaré–Bendixson theorem. That arc
    and the transversal make a Jordan curve of index 1, but a saddle has index -1 (Perko, Differential
    Equations and Dynamical Systems, Sections 3.7 and 3.12).
    """

    title = "the Poincaré–Bendixson theorem, with index theory"
    polygon: Term

    def after(self, given: Hypotheses, tail: Tail) -> Tail:
        demand(len(given.state) == 2, "the model is not planar")
        for face in filter(given.varies, conjuncts(self.polygon)):
            demand(face.op == Op.SIGN and face.data != NONZERO, "a set is no polygon")
            slopes = given.gradient(face.args[0], TRUE)
            flat = regularity.is_polynomial(face.args[0], given.state) and not any(map(given.varies, slopes))
            demand(flat, "a set is no polygon")
            given.require(any_of(map(nonzero, slopes)))
        given.require(self.polygon, tail.region)
        given.require(regularity.interior(given.domain, given.state), self.polygon)
        jacobian = tuple(given.gradient(speed, self.polygon) for speed in given.field)
        inside = both(regularity.interior(self.polygon, given.state), given.resting)
        given.require(negative(determinant(jacobian)), inside, "each equilibrium inside is a saddle")
        return tail.limited(given.resting)
