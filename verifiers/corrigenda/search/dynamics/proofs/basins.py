"""Theorems on `attracts`, and on the convergence that `globally_stable` asks for."""

from collections.abc import Iterator
from itertools import combinations

from corrigenda.kernel.binding import exists, fresh_names
from corrigenda.kernel.matrices import dot
from corrigenda.kernel.meaning.local import spectrum
from corrigenda.kernel.terms import (
    FALSE,
    TRUE,
    ZERO,
    Op,
    Term,
    Vector,
    all_of,
    both,
    conjuncts,
    implies,
    is_zero,
    negation,
    negative,
    nonnegative,
    nonpositive,
    positive,
    variable,
)
from corrigenda.search.algebra.lemmas import Assumptions, Lemma
from corrigenda.search.dynamics.degenerate.approach import Approach
from corrigenda.search.dynamics.hints import Posed
from corrigenda.search.dynamics.proofs.attempts import Hints, giving_up_quietly
from corrigenda.search.dynamics.proofs.barriers import confined, is_defined
from corrigenda.search.dynamics.proofs.cells import (
    analytic,
    at,
    cells,
    characteristic,
    differs,
    is_wall,
    resting_at,
)
from corrigenda.search.dynamics.proofs.convergence import convergence
from corrigenda.search.dynamics.proofs.flow import Flow, compared, flow_of, shown
from corrigenda.search.dynamics.proofs.lasalle import falling
from corrigenda.search.dynamics.proofs.probes import may_hold
from corrigenda.search.dynamics.proofs.rest_points import Site, approach_of, avoidance, holds_at, rest_points
from corrigenda.search.dynamics.proofs.witnesses import denials


@giving_up_quietly
def attracts(asked: Posed, assumptions: Assumptions, wanted: bool | None) -> Iterator[Lemma]:
    return _lemmas(asked, assumptions, wanted, every=False)


@giving_up_quietly
def attracts_all(asked: Posed, assumptions: Assumptions, wanted: bool | None) -> Iterator[Lemma]:
    return _lemmas(asked, assumptions, wanted, every=True)


def _lemmas(asked: Posed, assumptions: Assumptions, wanted: bool | None, every: bool) -> Iterator[Lemma]:
    """With `every`, no null set of orbits is excepted."""
    flow, (point,), (region,) = flow_of(asked.system, assumptions), asked.points, asked.regions
    premise, hints = resting_at(flow, point), Hints.of(asked)
    if not flow.proves(premise):
        flow = flow_of(asked.system, assumptions.assuming(premise))
    if wanted is not False and (argument := _proof(flow, point, region, hints, every)):
        yield Lemma(implies(premise, asked.node), argument)
    elif wanted is not True:
        for lemma in _refutations(flow, asked.node, point, region, hints, every):
            yield Lemma(implies(premise, lemma.statement), lemma.argument)


def _proof(flow: Flow, point: Vector, region: Term, hints: Hints, every: bool) -> str | None:
    reasons: list[str] = []
    for case in region.args if region.op == Op.OR else (region,):
        if _heads_straight(flow, point, case):
            reasons.append(
                "on the segment from each start the field is Lipschitz and points at the equilibrium"
            )
            continue
        almost = not every and _is_thick(flow, case)
        known = convergence(flow, point, flow.interior(case) if almost else case, hints, almost)
        if known is None:
            return None
        reasons += known.reasons
    return "; ".join(dict.fromkeys(reasons))


def _is_thick(flow: Flow, region: Term) -> bool:
    """Whether the region has an interior, and differs from it by zeros of polynomials only: a null set."""
    parts = [c for c in conjuncts(region) if flow.varies(c)]
    return all(
        c.op == Op.SIGN and c.data != ZERO and flow.is_polynomial(c.args[0]) for c in parts
    ) and flow.proves(exists(flow.state, flow.interior(region)))


def _is_thin(flow: Flow, region: Term) -> bool:
    """Whether the region lies in a hyperplane, and so has no interior."""
    return any(is_wall(flow, f) and flow.proves(is_zero(f), region) for f in compared(region))


def _is_parallel(first: Vector, second: Vector) -> Term:
    pairs = combinations(zip(first, second, strict=True), 2)
    return all_of(is_zero(a * d - b * c) for (a, b), (c, d) in pairs)


def _heads_straight(flow: Flow, point: Vector, region: Term) -> bool:
    """One-dimensional dynamics, on each segment from the point."""
    taken = both(flow.assumed, flow.resting, flow.domain, region).free.union(*(x.free for x in point))
    t = variable(*fresh_names("share", 1, taken))
    between = both(nonnegative(t), nonpositive(t - 1))
    offset = tuple(x - p for x, p in zip(flow.coordinates, point, strict=True))
    place = tuple(p + t * d for p, d in zip(point, offset, strict=True))
    velocity = tuple(at(flow, speed, place) for speed in flow.field)
    inwards = both(
        _is_parallel(velocity, offset), implies(differs(place, point), negative(dot(velocity, offset)))
    )
    if not may_hold(flow, _is_parallel(flow.field, offset), both(flow.domain, region)):
        return False
    return flow.proves(
        both(at(flow, both(flow.domain, flow.unique), place), inwards), both(flow.domain, region, between)
    )


def _refutations(
    flow: Flow, node: Term, point: Vector, region: Term, hints: Hints, every: bool
) -> Iterator[Lemma]:
    """One starting point is enough if the region has no interior. Otherwise it takes an open set of them."""
    is_thin, start = every or _is_thin(flow, region), both(flow.domain, region)

    def denied(condition: Term, why: str) -> Iterator[Lemma]:
        witness = both(start, condition, differs(flow.coordinates, point))
        yield from denials(flow, node, witness if is_thin else flow.interior(witness), why)

    for cell in cells(flow, start if is_thin else flow.interior(start)):
        if flow.proves(negation(at(flow, flow.closure(cell), point))):
            yield from denied(
                cell, f"orbits keep to {shown(cell)}, as from {{at}}, and the point lies apart from that set"
            )
        elif reason := avoidance(flow, Site(point, TRUE), cell, almost=not is_thin):
            yield from denied(cell, f"orbits keep to {shown(cell)}, as from {{at}}, and there {reason}")
    if is_thin:
        yield from denied(flow.resting, "{at} is another equilibrium in the region")
    else:
        sink = both(analytic(flow), flow.resting, spectrum.is_stable(characteristic(flow)))
        rival = both(sink, flow.interior(start), differs(flow.coordinates, point))
        yield from denials(flow, node, rival, "{at} is another sink, inside the region")
    for part in (TRUE, *hints.regions):
        if is_defined(flow, part, start):
            known = confined(flow, both(start, part), hints.regions)
            if flow.proves(negation(at(flow, flow.closure(known.region), point))):
                yield from denied(part, f"orbits as from {{at}} stay apart from the point: {known.argument}")
    known = confined(flow, start)
    for falls in falling(flow, known.region, point, hints.functions):
        if flow.proves(at(flow, flow.smooth(falls), point)):
            why = (
                f"V = {shown(falls)} never rises along orbits, and is lower at {{at}} than at the equilibrium"
            )
            yield from denied(positive(at(flow, falls, point) - falls), why)
    if every or not is_thin:
        yield from _rivals_on_the_edge(flow, node, point, start)


def _rivals_on_the_edge(flow: Flow, node: Term, point: Vector, start: Term) -> Iterator[Lemma]:
    for site in rest_points(flow, both(flow.closure(start), differs(flow.coordinates, point))):
        if (
            site.is_explicit
            and not holds_at(flow, site, FALSE)
            and approach_of(flow, site, start) is Approach.OPEN
        ):
            why = f"by its linear part or its blow-up, an open set of orbits in the region tends to {site}"
            yield Lemma(implies(site.condition, negation(node)), why)
