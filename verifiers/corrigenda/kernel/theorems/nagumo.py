"""A set on whose faces the field does not point outwards."""

from dataclasses import dataclass

from corrigenda.kernel import regularity
from corrigenda.kernel.binding import exists, fresh_names
from corrigenda.kernel.matrices import dot, transpose
from corrigenda.kernel.proof import demand
from corrigenda.kernel.terms import (
    NONZERO,
    TRUE,
    Op,
    Term,
    any_of,
    both,
    conjuncts,
    either,
    is_zero,
    negation,
    nonnegative,
    nonzero,
    variable,
)
from corrigenda.kernel.theorems.confinement import Barrier
from corrigenda.kernel.theorems.hypotheses import Hypotheses


@dataclass(frozen=True)
class Nagumo(Barrier):
    """Let a set be given by smooth faces p ≥ 0 or p > 0, which are flat or meet with independent gradients.
    On each face of its closure let the field be Lipschitz, with p′ ≥ 0. Then no orbit leaves the closure
    (Nagumo; Blanchini, Set invariance in control, Automatica 35, Theorem 3.1).

    There the distance to a face is O(p), by Hoffman's bound or the gradients. So p′ ≥ -Lp, and a strict
    inequality stays strict.
    """

    title = "Nagumo's theorem"
    region: Term

    def kept(self, given: Hypotheses, within: Term) -> Term:
        parts = [c for c in conjuncts(self.region) if given.varies(c)]
        demand(all(c.op == Op.SIGN and c.data != NONZERO for c in parts), "a set is not given by faces")
        faces = [face for c in parts for face in regularity.sides(c)]
        gradients = [given.gradient(c.args[0], TRUE) for c in parts]
        closed = both(*(c for c in conjuncts(self.region) if c not in parts), *map(nonnegative, faces))
        given.unique(both(within, closed, any_of(map(is_zero, faces))))
        for face in faces:
            on = both(closed, regularity.lipschitz(given.field, given.state), is_zero(face))
            given.require(
                nonnegative(given.rate(face, on)), on, "on this face the field does not point outwards"
            )
        if any(given.varies(slope) for gradient in gradients for slope in gradient) or not all(
            regularity.is_polynomial(face, given.state) for face in faces
        ):
            names = fresh_names("weight", len(parts), self.region.free.union(given.state))
            weights = tuple(map(variable, names))
            active = (either(is_zero(w), is_zero(c.args[0])) for w, c in zip(weights, parts, strict=True))
            cancelling = (is_zero(dot(weights, column)) for column in transpose(gradients))
            dependent = exists(names, both(any_of(map(nonzero, weights)), *active, *cancelling))
            given.require(negation(dependent), closed, "the faces that meet have independent gradients")
        return self.region
