"""Where a function of several names is differentiable in all of them together.

Partial derivatives are not enough: those of sqrt(x)·sqrt(y) vanish at the origin, and yet it has slope 1 on
the diagonal. The conditions here are sufficient, at a point of the function's domain and within that domain.
"""

from collections.abc import Iterator
from functools import lru_cache
from itertools import combinations

from corrigenda.kernel.calculus import continuous, differentiate, is_kink, kinked_summands, rough_points
from corrigenda.kernel.terms import (
    FALSE,
    NOUGHT,
    ONE,
    TRUE,
    Op,
    Term,
    all_of,
    any_of,
    both,
    either,
    is_zero,
    negation,
    nonnegative,
    nonzero,
    positive,
    total,
)

MAX_VANISHING = 3
"""The most factors whose orders of vanishing are added up."""


def jointly_differentiable(term: Term, names: tuple[str, ...], order: int = 1) -> Term:
    """Given the partial derivatives: differentiable in Fréchet's sense, or for a higher order k, C^k."""
    varied = tuple(name for name in names if name in term.free)
    if len(varied) < 2 or term.is_rational_function:
        return TRUE
    if order > 1:
        return _of_class(term, varied, order)
    # u·(1 - u^a·v) is plainly C¹ once it is multiplied out.
    expanded = (
        all_of(_is_plain(part, varied) for pair in kinked_summands(term, name) for part in pair)
        for name in varied
    )
    return either(*expanded, _frechet(term, varied))


def _is_plain(term: Term, names: tuple[str, ...]) -> Term:
    """Every operation in the formula is C¹."""
    return negation(any_of(rough_points(term, name) for name in names))


@lru_cache(maxsize=10_000)
def _frechet(term: Term, names: tuple[str, ...]) -> Term:
    varied = [name for name in names if name in term.free]
    if (plain := _is_plain(term, names)) is TRUE:
        return TRUE
    if len(varied) == 1:
        return either(plain, differentiate(term, varied[0]).exists)
    if term.op > Op.FUNCTION:
        return plain
    by_parts = all_of(_frechet(arg, names) for arg in term.args)
    if term.op == Op.POWER or (term.op == Op.FUNCTION and term.data == "abs"):
        is_fixed = term.op == Op.FUNCTION or term.args[1].free.isdisjoint(names)
        by_parts = both(by_parts, (nonzero if is_fixed else positive)(term.args[0]))
    elif term.op != Op.PRODUCT:
        return either(plain, by_parts)
    return either(plain, by_parts, both(continuous(term, varied[0]), any_of(_damped(term, names))))


def _factors(term: Term) -> list[tuple[Term, int]]:
    return list(zip(term.args, term.data, strict=True)) if term.op == Op.PRODUCT else [(term, 1)]


def _damped(term: Term, names: tuple[str, ...]) -> Iterator[Term]:
    """Where a continuous product is differentiable, because some of its factors vanish fast enough.

    One C¹ factor that vanishes will do. So will powers of such factors, if the exponents add up
    to more than 1: the product is then o(h).
    """
    vanishing = []
    for factor, n in _factors(term):
        if n < 0 or factor.free.isdisjoint(names):
            continue
        base, order = factor, n * ONE
        while _is_kink(base, names):
            base, order = base.args[0], order * base.args[1] if base.op == Op.POWER else order
        if _is_plain(base, names) is not TRUE:
            continue
        if base is factor:
            yield is_zero(base)
        else:
            vanishing.append((is_zero(base), order))
    for size in range(1, MAX_VANISHING + 1):
        for group in combinations(vanishing, size):
            yield both(*(vanishes for vanishes, _ in group), positive(total(n for _, n in group) - 1))


def _is_kink(term: Term, names: tuple[str, ...]) -> bool:
    varied = [name for name in names if name in term.free]
    return bool(varied) and all(is_kink(term, name) for name in varied)


@lru_cache(maxsize=10_000)
def _of_class(term: Term, names: tuple[str, ...], order: int) -> Term:
    """Each base is not zero, or has an exponent of at least the order, counting the base as a cofactor."""
    if term.is_rational_function or term.free.isdisjoint(names):
        return TRUE
    if term.op == Op.ROOT and not term.has(Op.POWER, Op.FUNCTION, Op.CHOICE):
        return _is_plain(term, names)
    if term.op > Op.FUNCTION:
        return FALSE
    factors, conditions = dict(_factors(term)), []
    for factor, n in factors.items():
        if term.op == Op.PRODUCT and factor.op != Op.POWER:
            conditions.append(_of_class(factor, names, order))
            continue
        conditions += [_of_class(arg, names, order) for arg in factor.args]
        if _is_kink(factor, names):
            base = factor.args[0]
            exponent = n * factor.args[1] + factors.get(base, 0) if factor.op == Op.POWER else NOUGHT
            conditions.append(either(nonzero(base), nonnegative(exponent - order)))
        elif factor.op == Op.POWER and not factor.free.isdisjoint(names):
            conditions.append(positive(factor.args[0]))
    return all_of(conditions)
