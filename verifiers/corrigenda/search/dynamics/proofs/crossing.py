"""On which side of a boundary the orbits through a point lie, just after or just before they pass it.

These are the sets of Liu, Zhan and Zhao, cut off at a finite order, so they are sufficient conditions.
The first order needs no uniqueness; the others ask for the smoothness that they use.
"""

from functools import lru_cache

from flint import fmpq_mpoly

from corrigenda.kernel.exact.ring import Ring
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import (
    FALSE,
    NONZERO,
    ZERO,
    Op,
    Term,
    all_of,
    any_of,
    both,
    either,
    has_sign,
    is_zero,
)
from corrigenda.search.dynamics.proofs.flow import Flow

AFTER, BEFORE = 1, -1


def briefly(flow: Flow, region: Term, direction: int, order: int) -> Term:
    """Points at which every orbit is in the region for a short open interval of time on that side."""
    if not flow.varies(region):
        return region
    if region.op in (Op.AND, Op.OR):
        parts = (briefly(flow, arg, direction, order) for arg in region.args)
        return all_of(parts) if region.op == Op.AND else any_of(parts)
    if region.op != Op.SIGN or flow.continuous(*region.args) is FALSE:
        return FALSE
    (function,), strict = region.args, region.data & NONZERO
    rates, is_closed = _rates(flow, function, order)
    # The first rate that does not vanish gives the sign.
    later = flow.continuous(rates[-1]) if is_closed and region.data & ZERO else FALSE
    for k in range(len(rates) - 1, 0, -1):
        moving = has_sign(direction**k * rates[k], strict)
        later = both(flow.smooth(rates[k - 1]), either(moving, both(is_zero(rates[k]), later)))
    staying = staying_zero(flow, function) if region.data & ZERO else FALSE
    on_boundary = both(is_zero(function), either(later, staying))
    return both(flow.continuous(function), either(has_sign(function, strict), on_boundary))


@lru_cache(maxsize=1024)
def staying_zero(flow: Flow, function: Term) -> Term:
    """Zeros of the function near which it vanishes along every orbit: equilibria, and invariant factors."""
    places = [both(flow.unique, flow.resting)]
    for factor in flow.factors(function):
        if (cofactor := flow.cofactor(factor)) is not None:
            places.append(both(flow.smooth(factor), flow.continuous(cofactor, *flow.field), is_zero(factor)))
    return any_of(places)


@lru_cache(maxsize=1024)
def _rates(flow: Flow, function: Term, order: int) -> tuple[list[Term], bool]:
    """The function and its rates up to the order, and whether the last is a combination of the others.

    Then they solve a linear equation along orbits, so once they all vanish they do so for good.
    """
    rates = [function]
    while len(rates) <= order and flow.smooth(rates[-1]) is not FALSE:
        rates.append(flow.rate(rates[-1]))
        if len(rates) > 2 and _is_combination(rates):
            return rates, True
    return rates, False


def _is_combination(rates: list[Term]) -> bool:
    ring, remainders = Ring(rates), list[fmpq_mpoly]()
    try:
        for rate in rates:
            remainder = ring.quotient(rate)[0]
            for divisor in (*remainders, *remainders):
                remainder %= divisor
            if not remainder.is_zero():
                remainders.append(remainder)
    except Undecided:
        return False
    return bool(remainder.is_zero())
