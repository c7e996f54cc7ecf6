"""Theorems on `stable_cycles` and `has_cycle`."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

from corrigenda.arithmetic.binding import occurrences
from corrigenda.arithmetic.oracles import Assumptions, Lemma
from corrigenda.arithmetic.terms import (
    FALSE,
    TRUE,
    Op,
    Term,
    Vector,
    all_of,
    any_of,
    both,
    conjuncts,
    either,
    implies,
    is_zero,
    negation,
    negative,
    nonnegative,
    nonpositive,
    nonzero,
    positive,
)
from corrigenda.dynamics.functions.orbits import STABLE_CYCLES
from corrigenda.dynamics.functions.stability import ATTRACTOR
from corrigenda.dynamics.proofs.barriers import kept
from corrigenda.dynamics.proofs.cells import analytic, at, characteristic, differs, flat_candidates, flat_part
from corrigenda.dynamics.proofs.convergence import Course, Hints, course, has_only_saddles, resting_at
from corrigenda.dynamics.proofs.dulac import dulac
from corrigenda.dynamics.proofs.flow import Flow, Known, compared, flow_of, shown, sides
from corrigenda.dynamics.proofs.lasalle import falling, level_set
from corrigenda.dynamics.proofs.lienard import lienard_cycle, uniqueness
from corrigenda.dynamics.proofs.rest_points import holds_at, rest_points
from corrigenda.dynamics.questions import Asked

_NO_CYCLE = "so no closed orbit surrounds the point"


def stable_cycles(asked: Asked, assumptions: Assumptions, _wanted: bool | None) -> Iterator[Lemma]:
    flow, (point,), count = flow_of(asked.system, assumptions), asked.points, asked.node
    hints = Hints(asked.hinted_functions, asked.hinted_regions)
    backward = flow_of(asked.system.reversed(), assumptions)
    # "Stable plus unstable" needs both directions of time in one proof.
    twin = STABLE_CYCLES.of(backward.system, [point], (), (*hints.functions, *hints.regions))
    cell = _surroundings(flow, point, hints)
    if absent := _absence(flow, cell, point, hints):
        yield Lemma(both(is_zero(count), is_zero(twin)), absent[0])
        return
    if reason := uniqueness(backward, point, cell.region):
        yield Lemma(is_zero(count), f"in reversed time {reason}")
        return
    if reason := uniqueness(flow, point, cell.region):
        yield Lemma(both(nonpositive(count - 1), is_zero(twin)), reason)
    centres = _counted_points(asked, assumptions)
    for group in dict.fromkeys(((point,), tuple(centres))):
        for premise, argument in _existence(asked, flow, cell, group):
            yield Lemma(implies(premise, any_of(nonnegative(centres[p] - 1) for p in group)), argument)


def has_cycle(asked: Asked, assumptions: Assumptions, wanted: bool | None) -> Iterator[Lemma]:
    flow, (point,) = flow_of(asked.system, assumptions), asked.points
    hints = Hints(asked.hinted_functions, asked.hinted_regions)
    if wanted is not True:
        absent = _absence(flow, _surroundings(flow, point, hints), point, hints)
        if absent and absent[1]:
            yield Lemma(negation(asked.node), absent[0])
            return
    if wanted is not False:
        for timed, when in ((flow, ""), (flow_of(asked.system.reversed(), assumptions), "in reversed time ")):
            for premise, argument in _existence(asked, timed, _surroundings(timed, point, hints), (point,)):
                yield Lemma(implies(premise, asked.node), when + argument)


def _counted_points(asked: Asked, assumptions: Assumptions) -> dict[Vector, Term]:
    """The points whose cycles the statement counts, with their counts."""
    found = {asked.points[0]: asked.node}
    hints = (*asked.hinted_functions, *asked.hinted_regions)
    for node in occurrences(assumptions.condition, Op.ORACLE):
        if node.data is STABLE_CYCLES:
            (point,) = STABLE_CYCLES.read(node, sorted(assumptions.condition.free)).points
            if node is STABLE_CYCLES.of(asked.system, [point], (), hints):
                found[point] = node
    return found


@lru_cache(maxsize=64)
def _surroundings(flow: Flow, point: Vector, hints: Hints) -> Known:
    """An open convex set that holds every closed orbit around the point, and that orbits do not leave.

    Such an orbit has points on the point's side of any line; if it cannot leave that side, it lies within it.
    """
    cell = Known(TRUE)
    waiting = flat_candidates(flow, (*hints.functions, *(f for r in hints.regions for f in compared(r))))
    for wall in waiting * 2:
        for side in (wall, -wall):
            if positive(side) in conjuncts(cell.region) or not flow.proves(nonnegative(at(flow, side, point))):
                continue
            if reason := kept(flow, positive(side), both(flow.domain, cell.region)):
                cell = cell.adding(positive(side), reason)
    return cell


def _absence(flow: Flow, cell: Known, point: Vector, hints: Hints) -> tuple[str, bool] | None:
    """Why no limit cycle surrounds the point, and whether no closed orbit does."""
    region = cell.region

    def because(*reasons: str) -> str:
        return "; ".join((*cell.reasons, *reasons))

    # What lies in an open convex set surrounds only points of that set.
    if flow.proves(negation(at(flow, region, point))):
        return because(f"the point lies on the edge of that set, {_NO_CYCLE}"), True
    if not flow.proves(analytic(flow), region):
        return None
    if has_only_saddles(flow, region):
        return because(f"there is no equilibrium there, or only saddles, {_NO_CYCLE} (index theory)"), True
    if found := dulac(flow, region, point, hints.functions):
        return because(f"{found}, {_NO_CYCLE if found.is_strict else 'so no cycle is isolated'}"), found.is_strict
    for falls in falling(flow, region, point, hints.functions):
        if flow.proves(flow.resting, level_set(flow, falls, region, point)):
            return because(f"V = {shown(falls)} has V' <= 0 and only equilibria stay in V' = 0, {_NO_CYCLE}"), True
        if flow.proves(is_zero(flow.rate(falls)), region) and flow.proves(
            flow.resting, both(region, *map(is_zero, flow.gradient(falls)))
        ):
            return because(f"{shown(falls)} is a first integral, regular off equilibria, so no cycle is isolated"), False
    return None


def _existence(asked: Asked, flow: Flow, cell: Known, points: Sequence[Vector]) -> Iterator[tuple[Term, str]]:
    """Conditions under which a stable limit cycle surrounds one of the points."""
    if len(points) == 1 and (reason := lienard_cycle(flow, points[0])):
        yield TRUE, reason
        return
    _, damping, determinant = characteristic(flow)
    source = both(negative(damping), positive(determinant))
    hints, repelling = (*asked.hinted_functions, *asked.hinted_regions), []
    for point in points:
        if flow.proves(at(flow, either(positive(damping), negative(determinant)), point)):
            return
        repeller = ATTRACTOR.of(flow.system.reversed(), [point], [TRUE], hints)
        repelling.append(both(resting_at(flow, point), either(at(flow, source, point), repeller)))
    for trap in dict.fromkeys((TRUE, *(flow.interior(flat_part(flow, r)) for r in asked.hinted_regions))):
        region = both(cell.region, trap)
        if reasons := _trapped_cycle(flow, region, points, asked.hinted_functions):
            yield all_of(repelling), "; ".join(dict.fromkeys(reasons))
            return


def _trapped_cycle(flow: Flow, region: Term, points: Sequence[Vector], functions: Vector) -> list[str] | None:
    """Poincaré–Bendixson in an open polygon, given that the points repel.

    Almost every orbit then tends to a cycle. One that no cycle encloses does so from outside; if that cycle
    repels on its inside, orbits from there reach a smaller one from outside, and this ends at a stable one.
    """
    orbits = course(flow, region) if flow.proves(analytic(flow), region) else None
    if orbits is None or not flow.proves(region, orbits.known.region) or not _has_a_gap(flow, region):
        return None
    if (bounded := orbits.bounded(functions)) is None:
        return None
    reasons, regular = list(bounded.reasons), orbits.flow
    for site in rest_points(regular, both(flow.closure(region), negation(region))):
        if (reason := orbits.avoids(site, almost=False)) is None:
            return None
        reasons.append(reason)
    _, damping, determinant = characteristic(flow)
    is_alone = len(points) == 1
    for site in rest_points(flow, both(region, *(differs(flow.coordinates, p) for p in points))):
        if holds_at(flow, site, FALSE):
            continue
        if not holds_at(flow, site, both(negative(determinant), negative(damping)), hard=True):
            return None
        reasons.append("any other equilibrium inside is a saddle with positive trace, so polycycles repel (Dulac)")
        is_alone = False
    finite = (is_alone and _one_way_line(orbits, region, points[0])) or _finitely_many(flow)
    if not finite or not flow.proves(any_of(at(flow, region, p) for p in points)):
        return None
    conclusion = "so around a repeller the analytic field has a stable limit cycle (Poincaré–Bendixson)"
    return [*reasons, finite, conclusion]


def _has_a_gap(flow: Flow, region: Term) -> bool:
    """Whether the polygon's boundary is no closed chain of orbits: at most two faces may hold orbits."""
    faces = [c for c in conjuncts(region) if flow.varies(c)]

    def is_crossed(face: Term) -> bool:
        (wall,) = sides(face)
        others = all_of(c for c in faces if c is not face)
        return flow.proves(both(analytic(flow), nonzero(flow.rate(wall))), both(others, is_zero(wall)))

    return len(faces) <= 2 or sum(not is_crossed(face) for face in faces) <= 2


def _one_way_line(orbits: Course, region: Term, point: Vector) -> str | None:
    """Nested cycles could fill the region only by crossing every line through it, both ways."""
    flow = orbits.flow
    for site in rest_points(flow, both(flow.closure(region), negation(region))):
        for i, level in enumerate(site.point):
            wall, beside = flow.coordinates[i] - level, (*point[:i], level, *point[i + 1 :])
            if flow.proves(at(flow, region, beside)) and flow.proves(nonzero(flow.rate(wall)), both(region, is_zero(wall))):
                return f"no cycle crosses {shown(is_zero(wall))}, so some orbit lies outside all cycles"
    return None


def _finitely_many(flow: Flow) -> str | None:
    if all(speed.is_rational_function for speed in flow.field):
        return "a rational field has finitely many limit cycles (Écalle, Ilyashenko)"
    return None
