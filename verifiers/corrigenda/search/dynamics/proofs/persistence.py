"""The search for average Lyapunov functions, and for orbits on which a quantity dies out."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from corrigenda.kernel.binding import substitute
from corrigenda.kernel.matrices import adjugate, dot, transpose
from corrigenda.kernel.terms import (
    FALSE,
    NOUGHT,
    ONE,
    TRUE,
    Term,
    Vector,
    all_of,
    both,
    is_zero,
    nonnegative,
    nonpositive,
    positive,
    total,
)
from corrigenda.kernel.theorems.comparison import Trap
from corrigenda.kernel.theorems.lasalle import Extremes
from corrigenda.kernel.theorems.limit_sets import Tail
from corrigenda.kernel.theorems.persistence import Extinction, Persistence, Repeller
from corrigenda.search.algebra.lemmas import Assumptions, Lemma
from corrigenda.search.dynamics.degenerate.series import normal
from corrigenda.search.dynamics.hints import Posed
from corrigenda.search.dynamics.proofs.attempts import Hints, giving_up_quietly
from corrigenda.search.dynamics.proofs.barriers import confined
from corrigenda.search.dynamics.proofs.bounds import boundedness
from corrigenda.search.dynamics.proofs.cells import at, cells
from corrigenda.search.dynamics.proofs.convergence import convergence
from corrigenda.search.dynamics.proofs.flow import Flow, flow_of, listed, shown
from corrigenda.search.dynamics.proofs.limit_sets import Narrowed, by_nullclines
from corrigenda.search.dynamics.proofs.rest_points import holds_at, rest_points
from corrigenda.search.dynamics.proofs.witnesses import denials


@giving_up_quietly
def persistent(asked: Posed, assumptions: Assumptions, wanted: bool | None) -> Iterator[Lemma]:
    flow = flow_of(asked.system, assumptions)
    if wanted is not False and (lemma := _proof(flow, asked)):
        yield lemma
    elif wanted is not True:
        yield from _extinctions(flow, asked)


def _proof(flow: Flow, asked: Posed) -> Lemma | None:
    """In the closed orthant that holds the region, the faces are shown to repel one after another."""
    region = both(flow.domain, asked.regions[0])
    start = all_of(nonnegative(flow.sign(x, region) * x) for x in flow.coordinates)
    known = boundedness(flow, confined(flow, start), asked.hinted_functions)
    if known is None:
        return None
    theorem, reasons = Persistence(Trap(start, known.barriers, known.comparisons), (), ()), [*known.reasons]
    tail = flow.meets(theorem.absorbing)
    faces = [face for face in _faces(flow) if flow.proves(positive(total(face)), region)]
    while tail is not None:
        found = _bounds(flow, tail, [asked.hints[0], *flow.coordinates])
        if flow.proves(flow.interior(asked.regions[1]), found.tail.limit):
            theorem = replace(theorem, steps=_extremes(found))
            argument = "; ".join(dict.fromkeys((*reasons, *found.reasons)))
            return Lemma(asked.node, argument, theorem) if flow.meets(theorem.conclusion, asked) else None
        before, tail = tail, None
        for face in faces:
            if (repeller := _repeller(flow, before, face)) and (tail := flow.meets(repeller.beyond, before)):
                theorem = replace(theorem, repellers=(*theorem.repellers, repeller))
                reasons.append(
                    f"P = {shown(total(m for m, _ in repeller.summands))} has P'/P > 0 where the orbits with "
                    "P = 0 end up, so it is an average Lyapunov function (Hutson)"
                )
                faces.remove(face)
                break
    return None


def _bounds(flow: Flow, tail: Tail, walls: Sequence[Term]) -> Narrowed:
    """Carrying capacities, and then the walls that are positive."""
    found, before = by_nullclines(Narrowed(flow, tail), [total(flow.coordinates)]), None
    while before is not found:
        before = found
        for wall in walls:
            if not flow.proves(positive(wall), found.tail.limit):
                why = f"{shown(wall)} > 0 on the limit sets, as its rate is not zero where it vanishes"
                found = found.by(Extremes(positive(wall)), why) or found
    return found


def _extremes(found: Narrowed) -> tuple[Extremes, ...]:
    return tuple(step for step in found.steps if isinstance(step, Extremes))


def _faces(flow: Flow) -> list[Vector]:
    """Smallest sets of coordinates that stay zero together, such as a species or the infected classes."""

    def stay_zero(xs: Sequence[Term]) -> list[Term]:
        while True:
            zero = {x.data: NOUGHT for x in xs}
            left = [x for x in xs if normal(substitute(flow.rate(x), zero)) is NOUGHT]
            if len(left) == len(xs):
                return left
            xs = left

    faces = []
    for x in (largest := stay_zero(flow.coordinates)):
        face = largest
        for other in largest:
            if other is not x and x in (smaller := stay_zero([y for y in face if y is not other])):
                face = smaller
        faces.append(tuple(face))
    return sorted(dict.fromkeys(faces), key=len)


def _repeller(flow: Flow, tail: Tail, face: Vector) -> Repeller | None:
    """On the face's coordinates the field is M(x)·x. Weights c with c·M > 0 make each summand grow."""
    boundary = _bounds(flow, tail.limited(all_of(map(is_zero, face))), ())
    matrix = tuple(_linear_in(flow.rate(x), face) for x in face)
    weights: Vector = (ONE,)
    if len(face) > 1:
        found = rest_points(flow, boundary.tail.limit)
        if (point := next((one.point for one in found if one.is_explicit), None)) is None:
            return None
        there = tuple(tuple(normal(at(flow, entry, point)) for entry in row) for row in matrix)
        sums = [normal(total(column)) for column in transpose(adjugate(there))]
        weights = tuple(flow.sign(c, TRUE) * c for c in sums)
    rates = (normal(dot(weights, column) / c) for c, column in zip(weights, transpose(matrix), strict=True))
    summands = tuple((c * x, g) for c, x, g in zip(weights, face, rates, strict=True))
    return Repeller(summands, _extremes(boundary))


def _linear_in(speed: Term, xs: Vector) -> Vector:
    """Coefficients for a function that vanishes with the coordinates, by setting them to zero in turn."""
    row = []
    for x in xs:
        rest = substitute(speed, {x.data: NOUGHT})
        row.append(normal((speed - rest) / x))
        speed = rest
    return tuple(row)


def _extinctions(flow: Flow, asked: Posed) -> Iterator[Lemma]:
    region, dead = both(flow.domain, asked.regions[0]), nonpositive(asked.hints[0])

    def denied(theorem: "partial[Extinction]", why: str) -> Iterator[Lemma]:
        if starts := flow.meets(theorem().starts, asked):
            yield from denials(flow, asked.node, starts, why, theorem=theorem)

    yield from denied(partial(Extinction, (), None), "the quantity is not positive at the equilibrium {at}")
    for cell in cells(flow, region):
        for one in rest_points(flow, both(flow.closure(both(region, cell)), dead)):
            if one.is_explicit and not holds_at(flow, one, FALSE):
                found = convergence(flow, one.point, both(region, cell), Hints.of(asked), almost=False)
                if found and found.theorem:
                    why = f"the orbit from {{at}} tends to ({listed(one.point)}): {found.argument}"
                    yield from denied(partial(Extinction, one.point, found.theorem), why)
