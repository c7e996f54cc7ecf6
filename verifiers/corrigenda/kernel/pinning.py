"""A point as a substitution and a condition, so that the prover can argue at it."""

from flint import fmpq

from corrigenda.arithmetic.algebraic import Algebraic, Inexact, endpoints, simplest_between
from corrigenda.arithmetic.binding import substitute
from corrigenda.arithmetic.numerals import defining_condition
from corrigenda.arithmetic.point import Point
from corrigenda.arithmetic.terms import Term, all_of, both, constant, is_zero, positive, variable


def pinned(names: frozenset[str], point: Point) -> tuple[dict[str, Term], Term]:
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


def _rational_value(term: Term, point: Point) -> Term | None:
    try:
        value = point.exact(term)
    except Inexact:
        return None
    return constant(value) if isinstance(value, fmpq) else None
