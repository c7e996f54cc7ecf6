"""Stability at a pair of imaginary eigenvalues."""

from dataclasses import dataclass

from corrigenda.kernel.gate import defined
from corrigenda.kernel.meaning.functions.stability import ATTRACTOR, CENTRE
from corrigenda.kernel.meaning.local import spectrum
from corrigenda.kernel.meaning.local.linearisation import Linearisation
from corrigenda.kernel.meaning.local.normal_forms import focal_value
from corrigenda.kernel.meaning.questions import Asked
from corrigenda.kernel.proof import demand
from corrigenda.kernel.terms import (
    ONE,
    Term,
    Vector,
    any_of,
    both,
    implies,
    is_zero,
    negation,
    negative,
    nonzero,
    positive,
    sqrt,
)
from corrigenda.kernel.theorems.hypotheses import Answer, Hypotheses

MAX_ORDER = 4


@dataclass(frozen=True)
class FocalValues(Answer):
    """At an equilibrium of an analytic field, let ±iω be simple eigenvalues and the others have negative real
    part. On the centre manifold r′ = c·r^(2k+1) + ..., where c has the sign of the first focal value that is
    not zero (Kuznetsov, Elements of Applied Bifurcation Theory, Sections 3.5, 5.4 and 8.3).

    So it is no centre. It is asymptotically stable if c < 0, and if c > 0 almost all nearby orbits leave.
    """

    title = "the first focal value that is not zero"
    questions = (ATTRACTOR, CENTRE)
    values: tuple[Term, ...]
    """The first few, each times ω, in any form."""
    directions: tuple[Vector, ...] = ()
    """Around which the region may hold a cone."""

    def conclusion(self, given: Hypotheses, asked: Asked) -> Term:
        demand(0 < len(self.values) <= MAX_ORDER and len(given.state) > 1, "no such focal value is known")
        (point,), node = asked.points, asked.node
        linear = Linearisation(given.system, point)
        pair, square = critical_pair(linear.polynomial)
        premise = both(given.is_regular_equilibrium(point), pair)
        for order, value in enumerate(self.values, 1):
            demand(not given.varies(value), "a focal value depends on the state")
            computed = focal_value(linear.jet, square, order) * sqrt(square)
            given.require(
                both(defined(value), is_zero(computed - value)), premise, f"this is focal value {order}"
            )
        *earlier, last = self.values
        premise = both(premise, *map(is_zero, earlier))
        if node.data is CENTRE:
            return implies(both(premise, nonzero(last)), negation(node))
        thick = any_of(given.holds_cone(asked.regions[0], point, d) for d in self.directions)
        repelling = both(positive(last), thick)
        return implies(premise, both(implies(negative(last), node), implies(repelling, negation(node))))


def critical_pair(polynomial: Vector) -> tuple[Term, Term]:
    """That ±iω are simple roots and all others have negative real part (Liu's criterion); and ω²."""
    degree = len(polynomial) - 1
    minors = [ONE, *(spectrum.hurwitz_minor(polynomial, k) for k in range(degree))]
    condition = both(positive(polynomial[-1]), *map(positive, minors[:-1]), is_zero(minors[-1]))
    return condition, polynomial[-1] * minors[-3] / minors[-2]
