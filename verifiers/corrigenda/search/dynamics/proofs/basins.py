"""Theorems on `attracts`, and on the convergence that `globally_stable` asks for."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import islice, product

from corrigenda.kernel.binding import exists
from corrigenda.kernel.meaning.local import spectrum
from corrigenda.kernel.terms import (
    FALSE,
    NOUGHT,
    TRUE,
    ZERO,
    Op,
    Term,
    Vector,
    both,
    conjuncts,
    constant,
    implies,
    is_zero,
    negation,
    positive,
)
from corrigenda.kernel.theorems.attraction import Attraction, Convergence
from corrigenda.kernel.theorems.linearisation import RivalSink
from corrigenda.kernel.theorems.repulsion import Apart, Avoiding, NoAttraction
from corrigenda.kernel.theorems.segments import Radial, is_parallel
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
from corrigenda.search.dynamics.proofs.leading_forms import MAX_DIRECTIONS, avoiding, described
from corrigenda.search.dynamics.proofs.probes import may_hold
from corrigenda.search.dynamics.proofs.rest_points import (
    Equilibria,
    approach_of,
    avoidance,
    holds_at,
    rest_points,
)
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
    if wanted is not False and (proof := _proof(flow, point, region, hints, every)):
        yield Lemma(implies(premise, asked.node), *proof, premise)
    elif wanted is not True:
        for lemma in _refutations(flow, asked.node, point, region, hints, every):
            yield replace(lemma, statement=implies(premise, lemma.statement), premise=premise)


def _proof(
    flow: Flow, point: Vector, region: Term, hints: Hints, every: bool
) -> tuple[str, Attraction | None] | None:
    reasons: list[str] = []
    basins: list[Convergence | None] = []
    excepted: list[Term] = []
    for case in region.args if region.op == Op.OR else (region,):
        if _heads_straight(flow, point, case):
            reasons.append(
                "on the segment from each start the field is Lipschitz and points at the equilibrium"
            )
            basins.append(Radial(case))
            continue
        almost = not every and _is_thick(flow, case)
        known = convergence(flow, point, flow.interior(case) if almost else case, hints, almost)
        if known is None:
            return None
        reasons += known.reasons
        basins.append(known.theorem)
        excepted += [c.args[0] for c in conjuncts(case) if almost and flow.varies(c) and c.data & ZERO]
    theorem = Attraction(tuple(filter(None, basins)), tuple(excepted)) if all(basins) else None
    return "; ".join(dict.fromkeys(reasons)), theorem


def _is_thick(flow: Flow, region: Term) -> bool:
    """Whether the region has an interior, and differs from it by zeros of polynomials only: a null set."""
    parts = [c for c in conjuncts(region) if flow.varies(c)]
    return all(
        c.op == Op.SIGN and c.data != ZERO and flow.is_polynomial(c.args[0]) for c in parts
    ) and flow.proves(exists(flow.state, flow.interior(region)))


def _hyperplane(flow: Flow, region: Term) -> Term | None:
    """One that holds the region, which then has no interior."""
    return next((f for f in compared(region) if is_wall(flow, f) and flow.proves(is_zero(f), region)), None)


def _heads_straight(flow: Flow, point: Vector, region: Term) -> bool:
    offset = tuple(x - p for x, p in zip(flow.coordinates, point, strict=True))
    may = may_hold(flow, is_parallel(flow.field, offset), both(flow.domain, region))
    return may and bool(flow.meets(Radial(region).basin, point))


def _refutations(
    flow: Flow, node: Term, point: Vector, region: Term, hints: Hints, every: bool
) -> Iterator[Lemma]:
    """One starting point is enough if the region has no interior. Otherwise it takes an open set of them."""
    plane = None if every else _hyperplane(flow, region)
    is_thin, start = every or plane is not None, both(flow.domain, region)

    def denied(condition: Term, why: str, orbits: Avoiding | None = None) -> Iterator[Lemma]:
        witness = both(start, condition, differs(flow.coordinates, point))
        yield from denials(
            flow,
            node,
            witness if is_thin else flow.interior(witness),
            why,
            theorem=lambda place: NoAttraction(orbits, plane, place) if orbits else None,
        )

    for cell in cells(flow, start if is_thin else flow.interior(start)):
        if orbits := avoiding(flow, point, cell):
            yield from denied(cell, f"as from {{at}}, {described(orbits)}", orbits)
        elif reason := avoidance(flow, Equilibria(point, TRUE), cell, almost=not is_thin):
            yield from denied(cell, f"orbits keep to {shown(cell)}, as from {{at}}, and there {reason}")
    if is_thin:
        yield from denied(flow.resting, "{at} is another equilibrium in the region")
    else:
        sink = both(analytic(flow), flow.resting, spectrum.is_stable(characteristic(flow)))
        rival = both(sink, flow.interior(start), differs(flow.coordinates, point))
        yield from denials(
            flow,
            node,
            rival,
            "{at} is another sink, inside the region",
            theorem=partial(RivalSink, (NOUGHT,) * len(point)),
        )
    for part in (TRUE, *hints.regions):
        if is_defined(flow, part, start):
            known = confined(flow, both(start, part), hints.regions)
            if flow.proves(negation(at(flow, flow.closure(known.region), point))):
                yield from denied(
                    part,
                    f"orbits as from {{at}} stay apart from the point: {known.argument}",
                    Avoiding(both(start, part), known.barriers, Apart()),
                )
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
            theorem = _rival_sink(flow, point, start, site)
            yield Lemma(implies(site.condition, negation(node)), why, theorem, site.condition)


def _rival_sink(flow: Flow, point: Vector, start: Term, rival: Equilibria) -> RivalSink | None:
    for direction in islice(product(map(constant, (1, -1, 3, -3)), repeat=len(point)), MAX_DIRECTIONS):
        theorem = RivalSink(direction, rival.point)
        if (place := flow.meets(theorem.place, point, start)) and holds_at(flow, rival, place):
            return theorem
    return None
