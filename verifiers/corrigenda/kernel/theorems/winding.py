"""Convex polygons in which a planar orbit cannot wind, so that its limit set holds equilibria only."""

from dataclasses import dataclass

from corrigenda.kernel import regularity
from corrigenda.kernel.matrices import determinant
from corrigenda.kernel.proof import demand
from corrigenda.kernel.terms import (
    NONZERO,
    TRUE,
    Op,
    Term,
    Vector,
    any_of,
    both,
    conjuncts,
    negative,
    nonpositive,
    nonzero,
)
from corrigenda.kernel.theorems.hypotheses import Hypotheses
from corrigenda.kernel.theorems.limit_sets import Narrowing, Tail


def _require_polygon(given: Hypotheses, polygon: Term, tail: Tail) -> None:
    """It is convex, holds the orbit, and lies inside the field's domain."""
    demand(len(given.state) == 2, "the model is not planar")
    for face in filter(given.varies, conjuncts(polygon)):
        demand(face.op == Op.SIGN and face.data != NONZERO, "a set is no polygon")
        slopes = given.gradient(face.args[0], TRUE)
        flat = regularity.is_polynomial(face.args[0], given.state) and not any(map(given.varies, slopes))
        demand(flat, "a set is no polygon")
        given.require(any_of(map(nonzero, slopes)))
    given.require(polygon, tail.region)
    given.require(regularity.interior(given.domain, given.state), polygon)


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
        _require_polygon(given, self.polygon, tail)
        jacobian = tuple(given.gradient(speed, self.polygon) for speed in given.field)
        inside = both(regularity.interior(self.polygon, given.state), given.resting)
        given.require(negative(determinant(jacobian)), inside, "each equilibrium inside is a saddle")
        return tail.limited(given.resting)


@dataclass(frozen=True)
class OneSignedDivergence(Narrowing):
    """Let a bounded planar orbit stay in a convex polygon. On its closure, less at most two faces, let B and
    the field F be analytic and the equilibria isolated. In the polygon let div(B·F) ≤ 0, and not be zero
    throughout. Then the limit set holds equilibria only (after Dulac; Perko, Section 3.9, Theorem 2).

    Otherwise the orbit's arcs, closed by ever shorter transversals, are nested Jordan curves. They tend to a
    set that two lines cannot hold, so some such transversal is where all is regular. The flux through it
    tends to zero, but the integral of the divergence inside does not.
    """

    title = "the Poincaré–Bendixson theorem, with Dulac's criterion"
    polygon: Term
    faces: tuple[Term, ...]
    function: Term
    sample: Vector
    """A point inside at which the divergence is not zero, or none if any will do."""
    equilibrium: Vector
    """One that may be degenerate."""

    def after(self, given: Hypotheses, tail: Tail) -> Tail:
        _require_polygon(given, self.polygon, tail)
        demand(len(self.faces) <= 2 and {*self.faces} <= {*conjuncts(self.polygon)}, "these are no two faces")
        regular = both(regularity.closure(self.polygon, given.state), *self.faces)
        given.smooth(self.function, *given.field, on=regular)
        jacobian = tuple(given.gradient(speed, regular) for speed in given.field)
        others = both(regular, given.resting, given.apart_from(self.equilibrium))
        given.require(nonzero(determinant(jacobian)), others, "the equilibria are isolated")
        divergence = given.rate(self.function, regular) + self.function * (jacobian[0][0] + jacobian[1][1])
        given.require(nonpositive(divergence), self.polygon, "the divergence has one sign")
        inside = both(regularity.interior(self.polygon, given.state), nonzero(divergence))
        given.require(given.somewhere(inside, self.sample), why="it is not zero throughout")
        return tail.limited(given.resting)
