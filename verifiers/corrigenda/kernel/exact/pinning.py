"""A point as a substitution and a condition, so that the prover can argue at it."""

from flint import fmpq

from corrigenda.kernel.binding import substitute
from corrigenda.kernel.exact.algebraic import (
    Algebraic,
    Inexact,
    endpoints,
    gap,
    rational_polynomial_roots,
    simplest_between,
)
from corrigenda.kernel.exact.valuation import Valuation
from corrigenda.kernel.terms import Term, all_of, both, constant, is_zero, polynomial_at, positive, variable


def isolated(value: Algebraic) -> tuple[list[fmpq], fmpq, fmpq]:
    """The minimal polynomial in whole numbers, lowest power first, and an interval with no other root."""
    value = value.simplest()
    roots, index = rational_polynomial_roots(value.field.modulus), value.field.index
    below = roots[index - 1] if index else value + fmpq(-2)
    above = roots[index + 1] if index + 1 < len(roots) else value + fmpq(2)
    coefficients = [fmpq(c) for c in value.field.modulus.numer().coeffs()]
    return coefficients, simplest_between(*gap(below, value)), simplest_between(*gap(value, above))


def defining_condition(value: Algebraic, x: Term) -> Term:
    """A condition that only this value of `x` meets."""
    coefficients, low, high = isolated(value)
    return both(is_zero(polynomial_at(coefficients, x)), positive(x - low), positive(high - x))


def pinned(names: frozenset[str], point: Valuation) -> tuple[dict[str, Term], Term]:
    """Terms for the names, and a condition on the names that are left in those, which the point meets."""
    values: dict[str, Term] = {}
    conditions: list[Term] = []

    def pin(name: str) -> Term:
        if name not in values:
            value, values[name] = point.values[name], variable(name)
            if isinstance(value, fmpq):
                values[name] = constant(value)
            elif isinstance(value, Algebraic):
                conditions.append(defining_condition(value, variable(name)))
            elif isinstance(value, Term):
                values[name] = _rational_value(value, point) or resolved(value)
            else:
                low, high = endpoints(point.tight_ball(variable(name), 64))
                width = high - low or fmpq(1, 2**64)
                above, below = simplest_between(low - width, low), simplest_between(high, high + width)
                conditions.append(both(positive(values[name] - above), positive(below - values[name])))
                conditions.extend([is_zero(resolved(relation)) for relation in value.relations])
        return values[name]

    def resolved(term: Term) -> Term:
        return substitute(term, {name: pin(name) for name in sorted(term.free)})

    return {name: pin(name) for name in sorted(names)}, all_of(conditions)


def _rational_value(term: Term, point: Valuation) -> Term | None:
    try:
        value = point.exact(term)
    except Inexact:
        return None
    return constant(value) if isinstance(value, fmpq) else None
