"""Proofs that orbits cannot leave a set."""

from collections.abc import Iterable, Sequence
from functools import lru_cache

from corrigenda.kernel.binding import fresh_names
from corrigenda.kernel.matrices import dot, transpose
from corrigenda.kernel.terms import (
    NONZERO,
    TRUE,
    ZERO,
    Op,
    Term,
    all_of,
    any_of,
    both,
    conjuncts,
    either,
    is_zero,
    negation,
    negative,
    nonnegative,
    variable,
)
from corrigenda.search.dynamics.proofs.crossing import AFTER, BEFORE, briefly
from corrigenda.search.dynamics.proofs.flow import Flow, Known, compared, shown, sides

MAX_ORDER = 4


def confined(flow: Flow, region: Term, hinted: Sequence[Term] = ()) -> Known:
    """A set that holds every orbit from the region for good.

    It is made of the region's own conditions, the signs of the coordinates, and the hints that contain it.
    """
    start = both(flow.domain, region)
    wider = [c for hint in hinted for c in conjuncts(hint) if is_defined(flow, c, start)]
    wider = [c for c in wider if flow.proves(c, start)]
    signs = flow.signs_of_coordinates(start)
    candidates = list(dict.fromkeys((*signs, *conjuncts(region), *wider)))
    known = _one_by_one(flow, Known(flow.domain), candidates)
    for group in (region, all_of(signs), all_of((*signs, *wider))):
        if (group is region or is_defined(flow, group, known.region)) and not flow.proves(
            group, known.region
        ):
            reason = kept(flow, group, known.region)
            known = _one_by_one(flow, known.adding(group, reason), candidates) if reason else known
    return known


def invariance(flow: Flow, region: Term) -> Known | None:
    """The proof that the region is invariant, if one is found."""
    known = _one_by_one(flow, Known(flow.domain), conjuncts(region), cheaply=True)
    if not flow.proves(region, known.region) and (reason := kept(flow, region, known.region)):
        return known.adding(region, reason)
    known = _one_by_one(flow, known, conjuncts(region))
    return known if flow.proves(region, known.region) else None


def is_defined(flow: Flow, region: Term, on: Term) -> bool:
    """A comparison may be used apart from the guards that came with it only where it is defined."""
    return flow.proves(flow.continuous(*compared(region)), on)


def _one_by_one(flow: Flow, known: Known, conditions: Iterable[Term], cheaply: bool = False) -> Known:
    """Each condition that is kept may be assumed in the proofs for the others."""
    waiting = list(conditions)
    for rule in (_by_cofactor,) if cheaply else (_by_cofactor, kept):
        before = None
        while before is not known:
            before = known
            for condition in [c for c in waiting if is_defined(flow, c, known.region)]:
                if flow.proves(condition, known.region):
                    waiting.remove(condition)
                elif reason := rule(flow, condition, known.region):
                    known = known.adding(condition, reason)
                    waiting.remove(condition)
    return known


@lru_cache(maxsize=1024)
def kept(flow: Flow, region: Term, within: Term) -> str | None:
    """Why an orbit that starts in the region stays in it, given that it stays `within`."""
    if not flow.varies(region):
        return "the condition does not depend on the state"
    if reason := _by_cofactor(flow, region, within):
        return reason
    leaving = briefly(flow, negation(region), AFTER, 1)
    if not flow.proves(negation(leaving), both(within, region)):
        return None
    return (
        _by_union(flow, region, within)
        or _by_rates(flow, region, within, 1)
        or _by_nagumo(flow, region, within)
        or _by_monotony(flow, region, within)
        or next(filter(None, (_by_rates(flow, region, within, k) for k in range(2, MAX_ORDER + 1))), None)
    )


def _by_union(flow: Flow, region: Term, within: Term) -> str | None:
    if region.op != Op.OR or not is_defined(flow, region, within):
        return None
    reasons = []
    for part in region.args:
        if (reason := kept(flow, part, within)) is None:
            return None
        reasons.append(reason)
    return "; ".join(reasons)


def _by_cofactor(flow: Flow, comparison: Term, within: Term) -> str | None:
    if comparison.op != Op.SIGN or not is_defined(flow, comparison, within):
        return None
    (function,) = comparison.args
    if (cofactor := flow.cofactor(function)) is None:
        return None
    regular = both(flow.smooth(function), flow.continuous(cofactor, *flow.field))
    if not flow.proves(regular, both(within, is_zero(function))):
        return None
    return f"{shown(function)} keeps its sign, as its rate is a continuous multiple of it (Darboux)"


def _by_rates(flow: Flow, region: Term, within: Term, order: int) -> str | None:
    """At the first time of leaving, an orbit is either still in the region or already outside it."""
    was_outside = briefly(flow, negation(region), BEFORE, order)
    for part in conjuncts(region):
        if not flow.proves(briefly(flow, part, AFTER, order), both(within, region)):
            return None
    if not flow.proves(was_outside, both(within, negation(region))):
        return None
    if order == 1:
        return (
            f"no orbit leaves {shown(region)}: on its boundary the flow points strictly inwards, "
            "or rests, or follows an invariant factor"
        )
    return (
        f"no orbit leaves {shown(region)}: the rates up to order {order} settle the side at every "
        "point of its boundary, corners and tangencies included (Liu–Zhan–Zhao)"
    )


def _by_monotony(flow: Flow, comparison: Term, within: Term) -> str | None:
    """This needs no uniqueness."""
    if comparison.op != Op.SIGN or not comparison.data & ZERO or not is_defined(flow, comparison, within):
        return None
    for function in sides(comparison):
        outside = both(within, negative(function))
        if not flow.proves(flow.smooth(function), outside):
            return None
        if not flow.proves(nonnegative(flow.rate(function)), outside):
            return None
    return f"no orbit leaves {shown(comparison)}, since outside it no orbit moves away from it"


def _by_nagumo(flow: Flow, region: Term, within: Term) -> str | None:
    """For faces that are flat, or meet with independent gradients.

    Nagumo's theorem keeps orbits in the closure. There the distance to a face p = 0 is O(p), by Hoffman's
    bound or the gradients, so p' ≥ -Lp, and a strict inequality stays strict.
    """
    parts = [c for c in conjuncts(region) if flow.varies(c)]
    if any(c.op != Op.SIGN or c.data == NONZERO for c in parts):
        return None
    faces = [face for c in parts for face in sides(c)]
    if not flow.proves(flow.smooth(*faces)):
        return None
    closed = all_of((*(c for c in conjuncts(region) if c not in parts), *map(nonnegative, faces)))
    if not flow.proves(flow.unique, both(within, closed, any_of(map(is_zero, faces)))):
        return None
    for face in faces:
        if not flow.proves(nonnegative(flow.rate(face)), both(closed, flow.unique, is_zero(face))):
            return None
    is_flat = all(map(flow.is_affine, faces))
    if not is_flat and not _independent(flow, [c.args[0] for c in parts], closed):
        return None
    return (
        f"no orbit leaves {shown(region)}, by Nagumo's theorem: on every face the field is Lipschitz and "
        f"does not point outwards, and the faces {'are flat' if is_flat else 'have independent gradients'}"
    )


def _independent(flow: Flow, faces: Sequence[Term], on: Term = TRUE) -> bool:
    """Whether the gradients of the faces that meet at a point are always linearly independent."""
    taken = both(flow.assumed, on).free.union(flow.state)
    weights = tuple(map(variable, fresh_names("weight", len(faces), taken)))
    active = all_of(either(is_zero(w), is_zero(face)) for w, face in zip(weights, faces, strict=True))
    columns = transpose([flow.gradient(face) for face in faces])
    cancelling = all_of(is_zero(dot(weights, column)) for column in columns)
    return flow.proves(all_of(map(is_zero, weights)), both(on, active, cancelling))
