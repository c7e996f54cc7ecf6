"""A stable limit cycle around a repeller, in an open polygon that orbits do not leave."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import combinations

from corrigenda.kernel.calculus import derivative
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.regularity import sides
from corrigenda.kernel.terms import (
    FALSE,
    Term,
    Vector,
    all_of,
    any_of,
    both,
    conjuncts,
    is_zero,
    negation,
    negative,
    nonzero,
    positive,
    total,
)
from corrigenda.search.dynamics.degenerate.series import normal
from corrigenda.search.dynamics.proofs.cells import analytic, at, characteristic, differs, essential
from corrigenda.search.dynamics.proofs.convergence import avoids
from corrigenda.search.dynamics.proofs.flow import Flow, shown
from corrigenda.search.dynamics.proofs.rescaling import semiflow
from corrigenda.search.dynamics.proofs.rest_points import Equilibria, holds_at, rest_points

MAX_WEIGHT = 4


def trapped_cycle(flow: Flow, region: Term, points: Sequence[Vector], functions: Vector) -> list[str] | None:
    """Why a stable limit cycle surrounds one of the points, given that they all repel.

    Almost every orbit tends to a cycle. One that no cycle encloses does so from outside; if that cycle
    repels on its inside, orbits from there reach a smaller one from outside, and this ends at a stable one.
    """
    if not flow.proves(analytic(flow), region) or not flow.proves(
        all_of(at(flow, region, p) for p in points)
    ):
        return None
    others = rest_points(flow, both(region, *(differs(flow.coordinates, p) for p in points)))
    saddles = [site for site in others if not holds_at(flow, site, FALSE)]
    if not all(_is_expanding_saddle(flow, site, region, points) for site in saddles):
        return None
    orbits = semiflow(flow, region)
    if orbits is None or not flow.proves(region, orbits.known.region) or not _has_a_gap(flow, region):
        return None
    if (bounded := orbits.bounded(functions)) is None:
        return None
    reasons = list(bounded.reasons)
    on_edge = rest_points(orbits.flow, both(flow.closure(region), negation(region)))
    edge = [site for site in on_edge if not holds_at(flow, site, FALSE)]
    for site in edge:
        if (reason := avoids(orbits, site, almost=False)) is None:
            return None
        reasons.append(reason)
    if saddles:
        reasons.append(
            "any other equilibrium inside is a saddle with positive trace, so polycycles repel (Dulac)"
        )
    line = one_way_line(flow, region, points[0], edge) if len(points) == 1 and not saddles else None
    if not (line or all(speed.is_rational_function for speed in flow.field)):
        return None
    return [
        *reasons,
        line or "a rational field has finitely many limit cycles (Écalle, Ilyashenko)",
        "so around a repeller the analytic field has a stable limit cycle (Poincaré–Bendixson)",
    ]


def _is_expanding_saddle(flow: Flow, site: Equilibria, region: Term, repellers: Sequence[Vector]) -> bool:
    _, damping, determinant = characteristic(flow)
    return holds_at(flow, site, negative(determinant), hard=True) and (
        any(_has_concave_trace(flow, site, region, *pair) for pair in combinations(repellers, 2))
        or holds_at(flow, site, negative(damping), hard=True)
    )


def _has_concave_trace(flow: Flow, site: Equilibria, region: Term, first: Vector, second: Vector) -> bool:
    """The trace is not negative at repellers, so it is positive between two if trace/x^k is concave."""
    x, y = flow.coordinates
    with suppress(Undecided):
        height = normal(first[1] + (second[1] - first[1]) / (second[0] - first[0]) * (x - first[0]))
        if not holds_at(flow, site, both(is_zero(y - height), negative((x - first[0]) * (x - second[0])))):
            return False
        # At an equilibrium the essential factors vanish, so the others need no differentiating.
        cores = [essential(flow, speed, region) for speed in flow.field]
        parts = zip(flow.field, cores, flow.state, strict=True)
        trace = total(normal(speed / core) * derivative(core, name) for speed, core, name in parts)
        along, inside = at(flow, trace, (x, height)), at(flow, region, (x, height))
        for k in range(MAX_WEIGHT if flow.proves(positive(x), inside) else 1):
            weighted = along / x**k
            bend = derivative(derivative(weighted, x.data), x.data)
            if flow.proves(both(flow.smooth(weighted), negative(bend)), inside):
                return True
    return False


def _has_a_gap(flow: Flow, region: Term) -> bool:
    """Whether the polygon's boundary is no closed chain of orbits: at most two faces may hold orbits."""
    faces = [c for c in conjuncts(region) if flow.varies(c)]

    def is_crossed(face: Term) -> bool:
        (wall,) = sides(face)
        others = all_of(c for c in faces if c is not face)
        regular = both(analytic(flow), any_of(map(nonzero, flow.gradient(wall))))
        return flow.proves(both(regular, nonzero(flow.rate(wall))), both(others, is_zero(wall)))

    return len(faces) <= 2 or sum(not is_crossed(face) for face in faces) <= 2


def one_way_line(flow: Flow, region: Term, point: Vector, edge: Sequence[Equilibria]) -> str | None:
    """Nested cycles could fill the region only by crossing every line through it, both ways."""
    for site in edge:
        for i, level in enumerate(site.point):
            wall, beside = flow.coordinates[i] - level, (*point[:i], level, *point[i + 1 :])
            crossed = nonzero(flow.rate(wall))
            if flow.proves(at(flow, region, beside)) and flow.proves(crossed, both(region, is_zero(wall))):
                return f"no cycle crosses {shown(is_zero(wall))}, so some orbit lies outside all cycles"
    return None
