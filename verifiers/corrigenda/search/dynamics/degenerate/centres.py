"""Centre or focus, at a planar equilibrium with imaginary eigenvalues."""

from collections.abc import Iterator
from contextlib import suppress

from corrigenda.kernel.binding import subterms
from corrigenda.kernel.calculus import derivative
from corrigenda.kernel.exact.ring import Ring
from corrigenda.kernel.meaning.local.normal_forms import focal_value
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import (
    NOUGHT,
    TRUE,
    Op,
    Term,
    Vector,
    both,
    implies,
    is_zero,
    negation,
    nonzero,
    sqrt,
)
from corrigenda.kernel.theorems.focal_values import FocalValues, critical_pair
from corrigenda.search.algebra.lemmas import Assumptions, Lemma
from corrigenda.search.dynamics.degenerate.at_point import AtPoint
from corrigenda.search.dynamics.degenerate.cases import is_possible
from corrigenda.search.dynamics.degenerate.germs import Germ
from corrigenda.search.dynamics.degenerate.integrability import centre_lemmas
from corrigenda.search.dynamics.degenerate.series import normal
from corrigenda.search.dynamics.hints import Posed

MAX_EXPANSION = 3000
MAX_MONOMIALS = {1: 40, 2: 25, 3: 12, 4: 0}
"""For each symbolic focal value, the size up to which its zeros are looked into."""


def theorems(asked: Posed, assumptions: Assumptions, wanted: bool | None) -> Iterator[Lemma]:
    germ = Germ(asked.system, asked.points[0], TRUE)
    values: Vector = ()
    for order, (premise, value) in enumerate(focal_values(germ, assumptions), 1):
        values += (value,)
        argument = f"Focal value {order} is the first that is not zero, so nearby orbits spiral."
        if value is not NOUGHT:
            yield Lemma(
                implies(both(premise, nonzero(value)), negation(asked.node)), argument, FocalValues(values)
            )
        if seeks_centre(order, value, assumptions, premise):
            yield from centre_lemmas(germ, asked, assumptions, premise, asked.node)
        if order == 3 and _is_quadratic(germ):
            argument = "The field is quadratic and three focal values vanish, so it is a centre (Bautin)."
            yield Lemma(implies(both(premise, is_zero(value)), asked.node), argument)
    if wanted is False:
        from corrigenda.search.dynamics.proofs.annulus import no_centre

        yield from no_centre(asked, assumptions, negation(asked.node))


def focal_values(germ: Germ, assumptions: Assumptions) -> Iterator[tuple[Term, Term]]:
    """Each focal value, after the condition that it is the first that may not vanish."""
    pair, square = critical_pair(germ.linear.polynomial)
    premise = both(germ.regular, pair)
    for order, limit in MAX_MONOMIALS.items():
        if not is_possible(assumptions, premise):
            return
        value = focal_value(germ.linear.jet, square, order) * sqrt(square)
        if isinstance(assumptions, AtPoint):
            yield premise, value
        else:
            found = _factored(value)
            if found is None:
                return
            value, size = found
            yield premise, value
            if size > limit:
                return
        premise = both(premise, is_zero(value))


def seeks_centre(order: int, value: Term, assumptions: Assumptions, premise: Term) -> bool:
    """Whether to look for a proof of a centre after this focal value. At a point the second costs less."""
    if isinstance(assumptions, AtPoint):
        worthwhile = order == 2
    else:
        worthwhile = order == 1 and (found := _factored(value)) is not None and found[1] <= MAX_MONOMIALS[1]
    return worthwhile and is_possible(assumptions, both(premise, is_zero(value)))


def _factored(term: Term) -> tuple[Term, int] | None:
    """The term in factors, and the size of the largest. None if expanding it would take long."""
    ring = Ring([term])
    with suppress(Undecided):
        steps = subterms(term, lambda t: t.op in (Op.SUM, Op.PRODUCT))
        if all(sum(map(len, ring.quotient(step))) <= MAX_EXPANSION for step in steps):
            factored = ring.factored(term)
            return ring.factored_term(factored), max(
                (len(f.polynomial) for f, _ in factored.factors), default=0
            )
    return None


def _is_quadratic(germ: Germ) -> bool:
    terms = list(germ.field)
    if not all(f.is_rational_function for f in terms):
        return False
    for _ in range(3):
        terms = [derivative(term, name) for term in terms for name in germ.state]
    return all(normal(term) is NOUGHT for term in terms)
