"""Where terms are continuous, Lipschitz or smooth in the state; interiors and closures of regions.

Every condition here is sufficient, not necessary, and implies that the terms are defined.
"""

from collections.abc import Iterable, Sequence
from enum import IntEnum
from functools import lru_cache

from corrigenda.kernel.binding import subterms
from corrigenda.kernel.calculus import derivative
from corrigenda.kernel.matrices import dot
from corrigenda.kernel.terms import (
    FALSE,
    NEGATIVE,
    NONZERO,
    POSITIVE,
    TRUE,
    ZERO,
    Op,
    Term,
    Vector,
    all_of,
    any_of,
    both,
    either,
    has_sign,
    is_zero,
    nonnegative,
    nonzero,
    positive,
)


class _Grade(IntEnum):
    CONTINUOUS = 0
    LIPSCHITZ = 1
    SMOOTH = 2


def continuous(terms: Iterable[Term], state: Sequence[str]) -> Term:
    """Continuous within their domain, which may end at the point, as that of a square root does."""
    return all_of(_regular(term, tuple(state), _Grade.CONTINUOUS) for term in terms)


def lipschitz(terms: Iterable[Term], state: Sequence[str]) -> Term:
    """Lipschitz in a whole neighbourhood."""
    return all_of(_regular(term, tuple(state), _Grade.LIPSCHITZ) for term in terms)


def smooth(terms: Iterable[Term], state: Sequence[str]) -> Term:
    """Analytic in a whole neighbourhood."""
    return all_of(_regular(term, tuple(state), _Grade.SMOOTH) for term in terms)


@lru_cache(maxsize=8192)
def _regular(term: Term, state: tuple[str, ...], grade: _Grade) -> Term:
    return all_of(_needs(sub, state, grade) for sub in subterms(term, lambda t: not t.bound))


def _needs(term: Term, state: tuple[str, ...], grade: _Grade) -> Term:
    """What the outermost operation asks of its arguments."""
    varies = not term.free.isdisjoint(state)
    match term.op:
        case Op.PRODUCT:
            return all_of(nonzero(arg) for arg, n in zip(term.args, term.data, strict=True) if n < 0)
        case Op.POWER:
            base, exponent = term.args
            if varies and (grade > _Grade.CONTINUOUS or not exponent.free.isdisjoint(state)):
                return positive(base)
            return both(nonnegative(base), either(positive(base), nonnegative(exponent)))
        case Op.FUNCTION if term.data == "log":
            return positive(term.args[0])
        case Op.FUNCTION if term.data == "abs" and varies and grade == _Grade.SMOOTH:
            return nonzero(term.args[0])
        case Op.FUNCTION if term.data == "floor" and varies:
            return FALSE
        case Op.CHOICE if not term.args[0].free.isdisjoint(state):
            return nonzero(term.args[0].args[0]) if term.args[0].op == Op.SIGN else FALSE
        case Op.ROOT | Op.COUNT | Op.EXISTS | Op.ORACLE if varies or term.op == Op.ROOT:
            return FALSE
    return TRUE


def is_polynomial(term: Term, state: Sequence[str]) -> bool:
    """In the state, with any coefficients."""
    return all(
        sub.free.isdisjoint(state)
        or sub.op in (Op.VARIABLE, Op.SUM)
        or (
            sub.op == Op.PRODUCT
            and all(n > 0 or arg.free.isdisjoint(state) for arg, n in zip(sub.args, sub.data, strict=True))
        )
        for sub in subterms(term, lambda t: not t.free.isdisjoint(state))
    )


def interior(region: Term, state: Sequence[str]) -> Term:
    """Points that have a neighbourhood in the region."""
    if region.free.isdisjoint(state):
        return region
    if region.op in (Op.AND, Op.OR):
        return (all_of if region.op == Op.AND else any_of)(interior(arg, state) for arg in region.args)
    if region.op != Op.SIGN:
        return FALSE
    return both(lipschitz(region.args, state), has_sign(region.args[0], region.data & NONZERO))


def closure(region: Term, state: Sequence[str]) -> Term:
    """A closed set that contains the region."""
    if region.op in (Op.AND, Op.OR):
        return (all_of if region.op == Op.AND else any_of)(closure(arg, state) for arg in region.args)
    if region.free.isdisjoint(state):
        return region
    if region.op == Op.SIGN and is_polynomial(region.args[0], state):
        return has_sign(region.args[0], region.data | ZERO)
    return TRUE


def sides(comparison: Term) -> list[Term]:
    """Functions that are zero or more wherever the comparison holds."""
    if comparison.op != Op.SIGN:
        return []
    (function,) = comparison.args
    return [side * function for side, wrong in ((1, NEGATIVE), (-1, POSITIVE)) if not comparison.data & wrong]


def setting_off_into(region: Term, direction: Vector, state: Sequence[str]) -> Term:
    """Points from which every curve that sets off in the direction is in the region at first."""
    if region.free.isdisjoint(state):
        return region
    if region.op in (Op.AND, Op.OR):
        return (all_of if region.op == Op.AND else any_of)(
            setting_off_into(arg, direction, state) for arg in region.args
        )
    if region.op != Op.SIGN or smooth(region.args, state) is FALSE:
        return FALSE
    (function,), strict = region.args, region.data & NONZERO
    setting_off = both(
        is_zero(function), has_sign(dot([derivative(function, x) for x in state], direction), strict)
    )
    return both(smooth([function], state), either(has_sign(function, strict), setting_off))
