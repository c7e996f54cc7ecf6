"""Proofs that all orbits of a region, or almost all, tend to one equilibrium."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations

from corrigenda.kernel.binding import exists
from corrigenda.kernel.meaning.local import spectrum
from corrigenda.kernel.terms import (
    FALSE,
    ONE,
    ZERO,
    Term,
    Vector,
    both,
    conjuncts,
    negation,
    negative,
    nonpositive,
    nonzero,
    total,
)
from corrigenda.kernel.theorems.limit_sets import LimitPoint, Narrowing, Tail
from corrigenda.kernel.theorems.repulsion import Avoidance
from corrigenda.kernel.theorems.winding import OneSignedDivergence, OnlySaddles
from corrigenda.search.dynamics.proofs.attempts import Hints
from corrigenda.search.dynamics.proofs.cells import analytic, at, characteristic, differs, flat_part
from corrigenda.search.dynamics.proofs.dulac import dulac
from corrigenda.search.dynamics.proofs.flow import Flow, Known, compared
from corrigenda.search.dynamics.proofs.lasalle import by_lasalle, falling
from corrigenda.search.dynamics.proofs.leading_forms import avoidance_of, why_avoided
from corrigenda.search.dynamics.proofs.limit_sets import Narrowed
from corrigenda.search.dynamics.proofs.probes import may_hold
from corrigenda.search.dynamics.proofs.rescaling import Semiflow, semiflow
from corrigenda.search.dynamics.proofs.rest_points import (
    Equilibria,
    avoidance,
    holds_at,
    is_isolated,
    repulsion,
    rest_points,
)

MAX_NAMES = 8
"""In a divergence that the solver is given whole. Beyond that it fails slowly, and z3 may crash."""


@dataclass(frozen=True)
class Converging:
    reasons: tuple[str, ...]
    theorem: LimitPoint | None
    """None if a step is outside the kernel."""

    @property
    def argument(self) -> str:
        return "; ".join(dict.fromkeys(self.reasons))


def avoids(orbits: Semiflow, equilibria: Equilibria, almost: bool) -> str | None:
    """Why these orbits, or almost all of them, do not tend to the equilibria, which are isolated."""
    if not is_isolated(orbits.flow, equilibria):
        return None
    region = orbits.known.region
    return repulsion(orbits.original, equilibria, region) or avoidance(
        orbits.flow, equilibria, region, almost
    )


def has_only_saddles(flow: Flow, region: Term) -> bool:
    """Then no closed curve in it has index 1, if it is convex."""
    saddle = negative(characteristic(flow)[-1])
    return all(holds_at(flow, site, saddle) for site in rest_points(flow, region))


def convergence(flow: Flow, point: Vector, region: Term, hints: Hints, almost: bool) -> Converging | None:
    """The proof that every orbit from the region tends to the equilibrium, or all but a null set of them."""
    if _has_rival(flow, point, region, almost) or (orbits := semiflow(flow, region, hints.regions)) is None:
        return None
    for bounded, found in _resting_limits(orbits, point, hints):
        if (avoided := _others_avoided(orbits, point, found.tail.limit, almost)) is not None:
            reasons, others = avoided
            witness = orbits.witness(bounded, found.steps)
            theorem = LimitPoint(witness, others) if found.steps and others is not None else None
            return Converging((*bounded.reasons, *found.reasons, *reasons), theorem)
    return None


def _has_rival(flow: Flow, point: Vector, region: Term, almost: bool) -> bool:
    """Whether a proof is hopeless: at one sample of the parameters, the region has another equilibrium.

    If a null set of orbits may be excepted, it takes another sink.
    """
    rival = both(flow.domain, region, flow.resting, differs(flow.coordinates, point))
    if almost:
        rival = both(rival, flow.interior(region), analytic(flow), spectrum.is_stable(characteristic(flow)))
    example = flow.example
    return bool(
        example and rival.free <= {*flow.state, *example.values} and example.truth(exists(flow.state, rival))
    )


def _others_avoided(
    orbits: Semiflow, point: Vector, limit: Term, almost: bool
) -> tuple[list[str], tuple[tuple[Vector, Avoidance], ...] | None] | None:
    """A connected limit set among countably many equilibria is one point. Reasons, and a witness."""
    flow, reasons, others = orbits.flow, [], {}
    for site in rest_points(flow, both(limit, differs(flow.coordinates, point))):
        if holds_at(flow, site, FALSE):
            continue
        if not (almost or holds_at(flow, site, negation(orbits.start))):
            return None
        if site.is_explicit and (found := avoidance_of(flow, site.point, orbits.known.region)):
            others[site.point] = found
            reasons.append(f"no orbit tends to {site}: {why_avoided(found)}")
        elif reason := avoids(orbits, site, almost):
            reasons.append(reason)
        elif not holds_at(flow, site, FALSE, hard=True):
            return None
    witness = tuple(others.items()) if len(others) == len(set(reasons)) else None
    return reasons or ["no other equilibrium lies there"], witness


def _resting_limits(orbits: Semiflow, point: Vector, hints: Hints) -> Iterator[tuple[Known, Narrowed]]:
    """That the orbits are bounded, and sets whose equilibria make up their limit sets."""
    flow, region = orbits.flow, orbits.known.region
    start = Narrowed(flow, Tail(region, flow.closure(region)))
    walls = [f for hinted in hints.regions for f in compared(hinted)]
    bounded = orbits.bounded((*hints.functions, *walls))
    if bounded and len(flow.state) == 2 and (found := _no_winding(orbits, start, point, hints)):
        yield bounded, found
        return
    for falls in falling(flow, region, point, hints.functions):
        found = by_lasalle(start, falls, point)
        if (
            found
            and flow.proves(flow.resting, found.tail.limit)
            and (known := bounded or orbits.bounded((falls,)))
        ):
            yield known, found


def _no_winding(orbits: Semiflow, start: Narrowed, point: Vector, hints: Hints) -> Narrowed | None:
    """That no limit set has a point at which the field is not zero.

    The orbit would cross a transversal there again and again. Its arcs, closed by ever shorter pieces of the
    transversal, are nested Jordan curves of index 1 in the convex hull of the orbit.
    """
    flow, hull = orbits.flow, flat_part(orbits.flow, orbits.known.region)
    conclusion = "so limit sets hold equilibria only, and no cycle or polycycle (Poincaré–Bendixson)"
    if not flow.proves(analytic(flow), hull):
        return None
    if has_only_saddles(flow, flow.interior(hull)):
        reason = "a convex set that holds the orbits has no equilibrium inside but saddles (index theory)"
        return replace(start, steps=(OnlySaddles(hull),), reasons=(reason, conclusion))
    for timed in dict.fromkeys((orbits.original, flow)):
        found = dulac(timed, hull, point, hints.functions)
        if not (found and found.is_strict):
            continue
        if (faces := _singular_faces(flow, hull, both(found.regular, analytic(timed)))) is not None:
            reason = f"{found}, and the faces on which B or the field is singular enclose nothing"
            function = found.function if timed is flow else found.function / orbits.speed
            return replace(
                start, steps=_by_dulac(start, hull, faces, function, point), reasons=(reason, conclusion)
            )
    return None


def _singular_faces(flow: Flow, hull: Term, regular: Term) -> Vector | None:
    """The flux argument needs a limit point where all is regular, and two lines cannot hold a loop."""
    faces = [c for c in conjuncts(hull) if flow.varies(c) and not c.data & ZERO]
    pairs = combinations(faces, min(2, len(faces)))
    return next((pair for pair in pairs if flow.proves(regular, both(flow.closure(hull), *pair))), None)


def _by_dulac(
    start: Narrowed, hull: Term, faces: Vector, function: Term, point: Vector
) -> tuple[Narrowing, ...]:
    """The kernel's witness: B with the sign that makes the divergence negative, and a point where it is."""
    flow = start.flow
    divergence = total(flow.gradient(function * speed)[k] for k, speed in enumerate(flow.field))
    if len(divergence.free) > MAX_NAMES:
        return ()
    side = 1 if may_hold(flow, nonpositive(divergence), hull) else -1
    inside = both(flow.interior(hull), nonzero(divergence))
    sample = next((p for p in (point, (ONE, ONE)) if flow.proves(at(flow, inside, p))), ())
    step = OneSignedDivergence(hull, faces, side * function, sample, point)
    return (step,) if start.by(step) else ()
