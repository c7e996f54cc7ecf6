"""Proofs that all orbits of a region, or almost all, tend to one equilibrium."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations

from corrigenda.kernel.binding import exists
from corrigenda.kernel.meaning.local import spectrum
from corrigenda.kernel.terms import FALSE, ZERO, Term, Vector, all_of, both, conjuncts, negation, negative
from corrigenda.search.dynamics.proofs.attempts import Hints
from corrigenda.search.dynamics.proofs.barriers import confined
from corrigenda.search.dynamics.proofs.bounds import boundedness
from corrigenda.search.dynamics.proofs.cells import analytic, characteristic, differs, flat_part
from corrigenda.search.dynamics.proofs.dulac import dulac
from corrigenda.search.dynamics.proofs.flow import Flow, Known, compared, shown
from corrigenda.search.dynamics.proofs.lasalle import falling, level_set
from corrigenda.search.dynamics.proofs.rescaling import lasting
from corrigenda.search.dynamics.proofs.rest_points import (
    Site,
    avoidance,
    holds_at,
    is_isolated,
    repulsion,
    rest_points,
)


@dataclass(frozen=True)
class Course:
    """The orbits of `original` from some region stay in `known`.

    They are also orbits of `flow`, which is continuous on the closure. Bounded ones last for all time.
    """

    original: Flow
    flow: Flow
    known: Known

    def bounded(self, functions: Sequence[Term]) -> Known | None:
        flows = dict.fromkeys((self.original, self.flow))
        return next(filter(None, (boundedness(flow, self.known, functions) for flow in flows)), None)

    def avoids(self, site: Site, almost: bool) -> str | None:
        """Why these orbits, or almost all of them, do not tend to the equilibria, which are isolated."""
        if not is_isolated(self.flow, site):
            return None
        region = self.known.region
        return repulsion(self.original, site, region) or avoidance(self.flow, site, region, almost)


@lru_cache(maxsize=128)
def course(flow: Flow, region: Term, hinted: Vector = ()) -> Course | None:
    timed = lasting(flow, region, hinted, confined(flow, region, hinted))
    return None if timed is None else Course(flow, *timed)


def has_only_saddles(flow: Flow, region: Term) -> bool:
    """Then no closed curve in it has index 1, if it is convex."""
    saddle = negative(characteristic(flow)[-1])
    return all(holds_at(flow, site, saddle) for site in rest_points(flow, region))


def convergence(flow: Flow, point: Vector, region: Term, hints: Hints, almost: bool) -> Known | None:
    """The proof that every orbit from the region tends to the equilibrium, or all but a null set of them."""
    if _has_rival(flow, point, region, almost) or (orbits := course(flow, region, hints.regions)) is None:
        return None
    for limit in _resting_limits(orbits, point, hints):
        if (reasons := _others_avoided(orbits, point, region, limit.region, almost)) is not None:
            return Known(orbits.known.region, (*limit.reasons, *reasons))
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
    orbits: Course, point: Vector, start: Term, limit: Term, almost: bool
) -> list[str] | None:
    """A connected limit set among countably many equilibria is one point."""
    flow, reasons = orbits.flow, []
    for site in rest_points(flow, both(limit, differs(flow.coordinates, point))):
        if holds_at(flow, site, FALSE):
            continue
        if not (almost or holds_at(flow, site, negation(start))):
            return None
        if reason := orbits.avoids(site, almost):
            reasons.append(reason)
        elif not holds_at(flow, site, FALSE, hard=True):
            return None
    return reasons or ["no other equilibrium lies there"]


def _resting_limits(orbits: Course, point: Vector, hints: Hints) -> Iterator[Known]:
    """Sets whose equilibria make up the limit set of each orbit, which is bounded."""
    flow, region = orbits.flow, orbits.known.region
    closed = flow.closure(region)
    walls = [f for hinted in hints.regions for f in compared(hinted)]
    bounded = orbits.bounded((*hints.functions, *walls))
    if bounded and len(flow.state) == 2 and (reason := _no_winding(orbits, point, hints)):
        conclusion = "so limit sets hold equilibria only, and no cycle or polycycle (Poincaré–Bendixson)"
        yield Known(closed, (*bounded.reasons, reason, conclusion))
        return
    for falls in falling(flow, region, point, hints.functions):
        limit = level_set(flow, falls, closed, point)
        if flow.proves(flow.resting, limit) and (known := bounded or orbits.bounded((falls,))):
            reason = f"V = {shown(falls)} has V' <= 0, and only equilibria stay in V' = 0 (LaSalle)"
            yield Known(limit, (*known.reasons, reason))


def _no_winding(orbits: Course, point: Vector, hints: Hints) -> str | None:
    """Why no limit set has a point at which the field is not zero.

    The orbit would cross a transversal there again and again. Its arcs, closed by ever shorter pieces of the
    transversal, are nested Jordan curves of index 1 in the convex hull of the orbit.
    """
    flow = orbits.flow
    hull = flat_part(flow, orbits.known.region)
    if not flow.proves(analytic(flow), hull):
        return None
    if has_only_saddles(flow, flow.interior(hull)):
        return "a convex set that holds the orbits has no equilibrium inside but saddles (index theory)"
    for timed in dict.fromkeys((orbits.original, flow)):
        found = dulac(timed, hull, point, hints.functions)
        if found and found.is_strict and _is_open_ended(flow, hull, both(found.regular, analytic(timed))):
            return f"{found}, and the faces on which B or the field is singular enclose nothing"
    return None


def _is_open_ended(flow: Flow, hull: Term, regular: Term) -> bool:
    """The flux argument needs a limit point where all is regular, and two lines cannot hold a loop."""
    faces = [c for c in conjuncts(hull) if flow.varies(c) and not c.data & ZERO]
    pairs = combinations(faces, min(2, len(faces)))
    return any(flow.proves(regular, both(flow.closure(hull), all_of(pair))) for pair in pairs)
