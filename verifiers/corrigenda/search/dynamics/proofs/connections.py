"""Theorems on `connection` and `saddle_connection`. An orbit that connects is not an equilibrium."""

from collections.abc import Iterator
from contextlib import suppress

from corrigenda.kernel.binding import fresh_names, substitute
from corrigenda.kernel.calculus import derivative
from corrigenda.kernel.matrices import determinant
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.regularity import setting_off_into
from corrigenda.kernel.terms import (
    FALSE,
    NOUGHT,
    ONE,
    TRUE,
    Term,
    Vector,
    any_of,
    both,
    implies,
    is_zero,
    negation,
    negative,
    nonzero,
    positive,
    total,
    variable,
)
from corrigenda.kernel.theorems.repulsion import NoConnection
from corrigenda.kernel.theorems.segments import Segment
from corrigenda.search.algebra.lemmas import Assumptions, Lemma
from corrigenda.search.dynamics.degenerate.series import normal
from corrigenda.search.dynamics.hints import Posed
from corrigenda.search.dynamics.proofs.attempts import Hints, giving_up_quietly
from corrigenda.search.dynamics.proofs.barriers import is_defined, kept
from corrigenda.search.dynamics.proofs.cells import (
    analytic,
    at,
    cells,
    characteristic,
    differs,
    essential,
    flat_part,
    resting_at,
)
from corrigenda.search.dynamics.proofs.convergence import convergence
from corrigenda.search.dynamics.proofs.dulac import dulac
from corrigenda.search.dynamics.proofs.flow import Flow, flow_of, shown
from corrigenda.search.dynamics.proofs.growth import FarOut
from corrigenda.search.dynamics.proofs.lasalle import falling, level_set
from corrigenda.search.dynamics.proofs.leading_forms import avoiding, described
from corrigenda.search.dynamics.proofs.rest_points import Equilibria, avoidance

MAX_DEGREE = 12
RADIUS = 1000


class _Ends:
    """The two equilibria, and the flow in both directions of time."""

    def __init__(self, asked: Posed, assumptions: Assumptions) -> None:
        flow = flow_of(asked.system, assumptions)
        self.start, self.end = asked.points
        self.premise = both(resting_at(flow, self.start), resting_at(flow, self.end))
        assumptions = assumptions if flow.proves(self.premise) else assumptions.assuming(self.premise)
        self.flow = flow_of(asked.system, assumptions)
        self.backward = flow_of(asked.system.reversed(), assumptions)
        self.hints = Hints.of(asked)
        self.is_loop = self.flow.proves(negation(differs(self.start, self.end)))

    def at_both(self, condition: Term) -> Term:
        return both(at(self.flow, condition, self.start), at(self.flow, condition, self.end))


@giving_up_quietly
def connection(asked: Posed, assumptions: Assumptions, wanted: bool | None) -> Iterator[Lemma]:
    return _lemmas(asked, _Ends(asked, assumptions), TRUE, wanted)


@giving_up_quietly
def saddle_connection(asked: Posed, assumptions: Assumptions, wanted: bool | None) -> Iterator[Lemma]:
    ends = _Ends(asked, assumptions)
    flow, product = ends.flow, characteristic(ends.flow)[-1]
    if wanted is not True:
        sectorless = any_of(at(flow, both(analytic(flow), positive(product)), p) for p in asked.points)
        if not flow.proves(negation(sectorless)):
            argument = "an equilibrium with a positive determinant has no hyperbolic sector"
            yield Lemma(implies(sectorless, negation(asked.node)), argument)
    yield from _lemmas(asked, ends, ends.at_both(_saddle(flow)), wanted)


def _saddle(flow: Flow) -> Term:
    return both(analytic(flow), negative(characteristic(flow)[-1]))


def _lemmas(asked: Posed, ends: _Ends, kind: Term, wanted: bool | None) -> Iterator[Lemma]:
    """`kind` is the condition under which any connecting orbit makes the node true."""
    node, flow = asked.node, ends.flow
    if wanted is not False and flow.meets(Segment().conclusion, asked) is not None:
        why = "on the open segment between the two points the field is not zero and points along it"
        theorem = Segment() if node.data in Segment.questions else None
        yield Lemma(implies(both(ends.premise, kind), node), why, theorem, ends.premise)
    elif wanted is not True and (absence := _by_avoidance(ends)):
        reasons = [described(orbits) for orbits in absence.forward]
        reasons += [f"in reversed time {described(orbits)}" for orbits in absence.backward]
        yield Lemma(implies(ends.premise, negation(node)), "; ".join(reasons), absence, ends.premise)
    elif wanted is not True and (argument := _absence(ends)):
        yield Lemma(implies(ends.premise, negation(node)), argument)
    elif wanted is not False and (argument := _along_a_level(ends) or _along_a_separatrix(ends)):
        yield Lemma(implies(both(ends.premise, kind), node), argument)


def _new_names(ends: _Ends, stem: str, how_many: int) -> tuple[str, ...]:
    used = (
        ends.flow.assumed,
        ends.flow.resting,
        ends.flow.domain,
        *ends.start,
        *ends.end,
        *ends.hints.regions,
    )
    return fresh_names(stem, how_many, frozenset().union(*(term.free for term in used)))


def _by_avoidance(ends: _Ends) -> NoConnection | None:
    flow, forward, backward = ends.flow, [], []
    between = both(flow.domain, differs(flow.coordinates, ends.start), differs(flow.coordinates, ends.end))
    for cell in cells(flow, between):
        if flow.proves(negation(at(flow, flow.closure(cell), ends.start))) or not (
            orbits := avoiding(flow, ends.end, cell)
        ):
            if (orbits := avoiding(ends.backward, ends.start, cell)) is None:
                return None
            backward.append(orbits)
        else:
            forward.append(orbits)
    return NoConnection(tuple(forward), tuple(backward))


def _absence(ends: _Ends) -> str | None:
    """An orbit keeps to one cell of the invariant lines, which has both ends in its closure."""
    flow, reasons = ends.flow, []
    for cell in cells(flow, flow.domain):
        if flow.proves(negation(ends.at_both(flow.closure(cell)))):
            continue
        if (reason := _absence_in(ends, cell)) is None:
            return None
        reasons.append(reason if cell is TRUE else f"within {shown(cell)}, {reason}")
    return "; ".join(reasons) or "an invariant line separates the two points"


def _absence_in(ends: _Ends, cell: Term) -> str | None:
    flow, within = ends.flow, both(ends.flow.domain, cell)
    if reason := avoidance(flow, Equilibria(ends.end, TRUE), cell, almost=False):
        return reason
    if reason := avoidance(ends.backward, Equilibria(ends.start, TRUE), cell, almost=False):
        return f"in reversed time {reason}"
    found = dulac(flow, flat_part(flow, cell), ends.start, ends.hints.functions) if ends.is_loop else None
    if found and found.is_strict and flow.proves(at(flow, both(found.regular, analytic(flow)), ends.start)):
        return f"{found}, so there is no loop"
    for falls in falling(flow, within, ends.end, ends.hints.functions):
        if flow.proves(ends.at_both(flow.smooth(falls))):
            drop = at(flow, falls, ends.start) - at(flow, falls, ends.end)
            if flow.proves(negative(drop)):
                return (
                    f"V = {shown(falls)} never rises along orbits, and is higher at the end than at the start"
                )
            if flow.proves(is_zero(drop)) and flow.proves(
                flow.resting, level_set(flow, falls, within, ends.end, compact=False)
            ):
                return f"V = {shown(falls)} falls along every orbit that moves, and is the same at both ends"
    return _by_barrier(ends, within)


def _by_barrier(ends: _Ends, within: Term) -> str | None:
    flow = ends.flow
    zero_sets = [positive(side * f) for f in ends.hints.functions for side in (1, -1)]
    for barrier in (*ends.hints.regions, *zero_sets):
        inside, outside = flow.interior(barrier), flow.interior(negation(barrier))
        separates = flow.proves(both(at(flow, inside, ends.start), at(flow, outside, ends.end)))
        if separates and is_defined(flow, barrier, within) and (found := kept(flow, barrier, within)):
            return f"the start lies inside a barrier and the end outside it, by {found.title}"
    return None


def _along_a_level(ends: _Ends) -> str | None:
    """A loop within the zero set of h, where h' is a multiple of h and the curve has a node at the saddle.

    Both branches of the curve are invariant, so they are the separatrices. One that is bounded, and meets no
    other equilibrium or singular point of the curve, cannot spiral and must return.
    """
    flow, point = ends.flow, ends.start
    if not (ends.is_loop and flow.proves(analytic(flow)) and flow.proves(at(flow, _saddle(flow), point))):
        return None
    for function in (*ends.hints.functions, *_hamiltonian(flow)):
        curve = function - at(flow, function, point)
        if not (flow.is_polynomial(curve) and flow.proves(flow.smooth(curve))):
            continue
        growth = NOUGHT if flow.proves(is_zero(flow.rate(curve))) else flow.cofactor(curve)
        if growth is None or not flow.proves(flow.smooth(growth)):
            continue
        slopes = flow.gradient(curve)
        crossing = both(*map(is_zero, slopes), negative(determinant(tuple(map(flow.gradient, slopes)))))
        if not flow.proves(at(flow, crossing, point)):
            continue
        for side in (
            TRUE,
            *(positive(s * (x - p)) for x, p in zip(flow.coordinates, point, strict=True) for s in (1, -1)),
        ):
            if _is_closed_arc(ends, curve, side):
                return (
                    f"the invariant curve {shown(is_zero(curve))} has a node at the saddle, and a "
                    "bounded part with no other equilibrium or singular point, which is therefore a loop"
                )
    return None


def _is_closed_arc(ends: _Ends, curve: Term, side: Term) -> bool:
    """Whether the curve on this side of the saddle is bounded and regular, and has arcs that end there."""
    flow, point = ends.flow, ends.start
    part = both(is_zero(curve), flow.closure(side), differs(flow.coordinates, point))
    if not flow.proves(both(side, negation(flow.resting), any_of(map(nonzero, flow.gradient(curve)))), part):
        return False
    # Neither branch is tangent to the edge of the side, so each enters the side.
    for i, x in enumerate(flow.coordinates):
        other = flow.state[1 - i]
        bend = at(flow, derivative(derivative(curve, other), other), point)
        if x.data in side.free and not flow.proves(nonzero(bend)):
            return False
    size = total(x**2 for x in flow.coordinates)
    return flow.proves(negative(size - RADIUS**2), part) or any(
        _is_capped(flow, sign * curve, flow.closure(side)) for sign in (1, -1)
    )


def _is_capped(flow: Flow, function: Term, region: Term) -> bool:
    """Whether the function tends to infinity within the region, so that its zeros there are bounded."""
    return FarOut(flow, region, frozenset(), frozenset(flow.state)).minorant(function) is not None


def _hamiltonian(flow: Flow) -> Iterator[Term]:
    """H with x' = ∂H/∂y and y' = -∂H/∂x, if a polynomial field has one. It is checked like a hint."""
    (x, y), (p, q) = flow.state, flow.field
    if all(map(flow.is_polynomial, flow.field)) and flow.proves(is_zero(characteristic(flow)[1])):
        with suppress(Undecided):
            yield _antiderivative(p, y) - _antiderivative(substitute(q, {y: NOUGHT}), x)


def _antiderivative(polynomial: Term, name: str) -> Term:
    summands, monomial = [], ONE
    for k in range(1, MAX_DEGREE + 2):
        monomial = monomial * variable(name) / k
        summands.append(substitute(polynomial, {name: NOUGHT}) * monomial)
        polynomial = derivative(polynomial, name)
    return normal(total(summands))


def _along_a_separatrix(ends: _Ends) -> str | None:
    """A separatrix of one end sets off into a region from which every orbit tends to the other end."""
    if ends.is_loop:
        return None
    for flow, saddle, goal, when in (
        (ends.flow, ends.start, ends.end, ""),
        (ends.backward, ends.end, ends.start, "in reversed time "),
    ):
        # No open set tends to a saddle.
        if not flow.proves(at(flow, _saddle(flow), saddle)) or flow.proves(at(flow, _saddle(flow), goal)):
            continue
        for region in _funnels(ends, flow, saddle, goal):
            if _sets_off(ends, flow, saddle, region) and (
                known := convergence(flow, goal, region, ends.hints, False)
            ):
                entry = f"the saddle's unstable manifold sets off into {shown(region)}"
                return f"{when}{entry}; {known.argument}"
    return None


def _funnels(ends: _Ends, flow: Flow, saddle: Vector, goal: Vector) -> Iterator[Term]:
    """The hinted regions, the open cells, and their parts in which both coordinates move towards the goal."""
    yield from ends.hints.regions
    ways = [flow.sign(b - a, TRUE) for a, b in zip(saddle, goal, strict=True)]
    for cell in cells(flow, flow.domain):
        if flow.interior(cell) is FALSE or not flow.proves(ends.at_both(flow.closure(cell))):
            continue
        if all(ways):
            onwards = [
                positive(way * (x - a)) for way, x, a in zip(ways, flow.coordinates, saddle, strict=True)
            ]
            yield both(
                cell,
                *onwards,
                *(positive(essential(flow, way * f, cell)) for way, f in zip(ways, flow.field, strict=True)),
            )
        yield cell


def _sets_off(ends: _Ends, flow: Flow, saddle: Vector, region: Term) -> bool:
    """Whether an eigenvector of the positive eigenvalue points into the region."""
    value = variable(*_new_names(ends, "eigenvalue", 1))
    _, damping, product = (at(flow, c, saddle) for c in characteristic(flow))
    (a, b), (c, d) = ([at(flow, slope, saddle) for slope in flow.gradient(speed)] for speed in flow.field)
    is_unstable = both(positive(value), is_zero(value**2 + damping * value + product))
    for vector in ((b, value - a), (value - d, c)):
        for direction in (vector, tuple(-w for w in vector)):
            inwards = both(
                any_of(map(nonzero, direction)),
                at(flow, setting_off_into(region, direction, flow.state), saddle),
            )
            if flow.proves(inwards, is_unstable):
                return True
    return False
