"""A region written so that its boundary is smooth: with no absolute values, and no state in a denominator."""

from corrigenda.kernel.binding import occurrences, replace
from corrigenda.kernel.exact.ring import Ring
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.regularity import sides
from corrigenda.kernel.terms import (
    NOUGHT,
    Op,
    Term,
    all_of,
    any_of,
    both,
    either,
    has_sign,
    negative,
    nonnegative,
    positive,
    without_coefficient,
)
from corrigenda.search.dynamics.proofs.flow import Flow

MAX_KINKS = 5


def smoothed(flow: Flow, region: Term) -> Term:
    """The same set, given that the region is guarded by its side conditions."""
    if region.op in (Op.AND, Op.OR):
        return (all_of if region.op == Op.AND else any_of)(smoothed(flow, arg) for arg in region.args)
    if region.op != Op.SIGN:
        return region
    kinks = [a for a in occurrences(region, Op.FUNCTION) if a.data == "abs" and flow.varies(a)]
    if 0 < len(kinks) <= MAX_KINKS:
        return smoothed(flow, _unfolded(region, kinks[-1]))
    return region if flow.is_polynomial(region.args[0]) else _cleared(flow, region)


def _unfolded(comparison: Term, kink: Term) -> Term:
    """|a| is the greater of a and -a, so a bound from above holds for both, and one from below for either."""
    (inner,) = kink.args
    plus, minus = (replace(comparison, {kink: value}) for value in (inner, -inner))
    faces = sides(comparison)
    if len(faces) == 1:
        slope, rest = without_coefficient(faces[0] - replace(faces[0], {kink: NOUGHT}))
        if rest is kink:
            return both(plus, minus) if slope < 0 else either(plus, minus)
    return either(both(nonnegative(inner), plus), both(negative(inner), minus))


def _cleared(flow: Flow, comparison: Term) -> Term:
    if not comparison.args[0].is_rational_function:
        return comparison
    ring = Ring(comparison.args)
    try:
        above, below = map(ring.term, ring.quotient(comparison.args[0]))
    except Undecided:
        return comparison
    return has_sign(above if flow.proves(positive(below)) else above * below, comparison.data)
