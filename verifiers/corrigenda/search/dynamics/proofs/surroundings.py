"""Polygons that hold every closed orbit around a point, and that orbits do not leave.

Such an orbit has points on the point's side of any line. If it cannot leave that side, it lies within it.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import lru_cache

from corrigenda.kernel.binding import substitute
from corrigenda.kernel.calculus import derivative
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import (
    NOUGHT,
    TRUE,
    Term,
    Vector,
    both,
    conjuncts,
    nonnegative,
    nonzero,
    positive,
    total,
)
from corrigenda.search.dynamics.degenerate.series import normal
from corrigenda.search.dynamics.proofs.barriers import kept
from corrigenda.search.dynamics.proofs.cells import at, flat_candidates
from corrigenda.search.dynamics.proofs.flow import Flow, Known, compared


@lru_cache(maxsize=64)
def surroundings(flow: Flow, point: Vector, hints: Vector = ()) -> Known:
    """Cut out by the axes, straight nullclines and hinted lines. It is open, and may be the whole plane."""
    walls = flat_candidates(flow, hints)
    return _cut(flow, point, Known(TRUE), (*walls, *walls))


def narrowed(flow: Flow, point: Vector, cell: Known) -> Known:
    """With bounds on the coordinates and their sum, each taken where its rate vanishes on some face."""
    for quantity in (*flow.coordinates, *flow.coordinates, total(flow.coordinates)):
        with suppress(Undecided):
            faces = [face for c in conjuncts(cell.region) for face in compared(c)]
            levels = [level for face in faces for level in _turning_levels(flow, quantity, face)]
            cell = _cut(flow, point, cell, (quantity - level for level in dict.fromkeys(levels)))
    return cell


def _cut(flow: Flow, point: Vector, cell: Known, walls: Iterable[Term]) -> Known:
    for side in (sign * wall for wall in walls for sign in (1, -1)):
        faces_point = both(flow.smooth(side), nonnegative(at(flow, side, point)))
        if not flow.proves(faces_point) or flow.proves(positive(side), cell.region):
            continue
        if barrier := kept(flow, positive(side), both(flow.domain, cell.region)):
            cell = cell.keeping(positive(side), barrier)
    return cell


def _turning_levels(flow: Flow, quantity: Term, face: Term) -> Iterator[Term]:
    if (on_face := _solution(flow, face)) is not None:
        for factor in flow.factors(substitute(flow.rate(quantity), on_face)):
            if flow.is_affine(factor) and (turning := _solution(flow, factor)) is not None:
                level = normal(substitute(substitute(quantity, on_face), turning))
                if not flow.varies(level):
                    yield level


def _solution(flow: Flow, affine: Term) -> dict[str, Term] | None:
    name = next((x for x in flow.state if flow.proves(nonzero(derivative(affine, x)))), None)
    return None if name is None else {name: -substitute(affine, {name: NOUGHT}) / derivative(affine, name)}
