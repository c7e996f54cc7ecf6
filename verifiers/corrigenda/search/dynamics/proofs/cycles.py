"""Theorems on `stable_cycles` and `has_cycle`."""

from collections.abc import Iterator, Sequence

from corrigenda.kernel.binding import fresh_names, occurrences
from corrigenda.kernel.meaning.functions.orbits import STABLE_CYCLES
from corrigenda.kernel.meaning.functions.stability import ATTRACTOR
from corrigenda.kernel.meaning.system import System
from corrigenda.kernel.meaning.values import Value
from corrigenda.kernel.terms import (
    TRUE,
    ZERO,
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
    monomial,
    negation,
    negative,
    nonnegative,
    nonpositive,
    positive,
    variable,
    without_coefficient,
)
from corrigenda.search.algebra.lemmas import Assumptions, Lemma
from corrigenda.search.algebra.search import Context
from corrigenda.search.dynamics.hints import Posed
from corrigenda.search.dynamics.proofs.attempts import Hints, giving_up_quietly
from corrigenda.search.dynamics.proofs.bounds import boundedness
from corrigenda.search.dynamics.proofs.cells import analytic, at, characteristic, flat_part, resting_at
from corrigenda.search.dynamics.proofs.convergence import has_only_saddles
from corrigenda.search.dynamics.proofs.dulac import dulac
from corrigenda.search.dynamics.proofs.flow import Flow, Known, compared, flow_of, shown
from corrigenda.search.dynamics.proofs.lasalle import falling, level_set
from corrigenda.search.dynamics.proofs.lienard import lienard_cycle, uniqueness
from corrigenda.search.dynamics.proofs.poincare_bendixson import trapped_cycle
from corrigenda.search.dynamics.proofs.probes import may_hold
from corrigenda.search.dynamics.proofs.surroundings import narrowed, surroundings

_NO_CYCLE = "so no closed orbit surrounds the point"


@giving_up_quietly
def stable_cycles(asked: Posed, assumptions: Assumptions, wanted: bool | None) -> Iterator[Lemma]:
    """`wanted` says whether the count is expected to be positive."""
    flow, (point,), count = flow_of(asked.system, assumptions), asked.points, asked.node
    hints = Hints.of(asked)
    backward = flow_of(asked.system.reversed(), assumptions)
    # "Stable plus unstable" needs both directions of time in one proof.
    twin = STABLE_CYCLES.of(backward.system, [point], (), asked.hints)
    if not wanted and (absent := _absence(flow, _surroundings(flow, point, hints), point, hints)):
        yield Lemma(both(is_zero(count), is_zero(twin)), absent[0])
        return
    centres = _counted_points(asked, assumptions)
    for group in dict.fromkeys((tuple(centres), (point,))) if wanted is not False else ():
        for premise, argument in _existence(asked, flow, group):
            yield Lemma(implies(premise, any_of(nonnegative(centres[p] - 1) for p in group)), argument)
    cell = _surroundings(flow, point, hints)
    if not wanted and (reason := uniqueness(backward, point, cell.region)):
        yield Lemma(is_zero(count), f"in reversed time {reason}")
    elif reason := uniqueness(flow, point, cell.region):
        yield Lemma(both(nonpositive(count - 1), is_zero(twin)), reason)


@giving_up_quietly
def has_cycle(asked: Posed, assumptions: Assumptions, wanted: bool | None) -> Iterator[Lemma]:
    flow, (point,) = flow_of(asked.system, assumptions), asked.points
    hints = Hints.of(asked)
    if wanted is not True:
        absent = _absence(flow, _surroundings(flow, point, hints), point, hints)
        if absent and absent[1]:
            yield Lemma(negation(asked.node), absent[0])
            return
    if wanted is not False:
        for timed, when in ((flow, ""), (flow_of(asked.system.reversed(), assumptions), "in reversed time ")):
            for premise, argument in _existence(asked, timed, (point,)):
                yield Lemma(implies(premise, asked.node), when + argument)


def _counted_points(asked: Posed, assumptions: Assumptions) -> dict[Vector, Term]:
    """The points whose cycles the statement counts, with their counts."""
    found = {asked.points[0]: asked.node}
    for node in occurrences(assumptions.condition, Op.ORACLE):
        if node.data is STABLE_CYCLES:
            (point,) = STABLE_CYCLES.read(node, sorted(assumptions.condition.free)).points
            if node is STABLE_CYCLES.of(asked.system, [point], (), asked.hints):
                found[point] = node
    return found


def _surroundings(flow: Flow, point: Vector, hints: Hints) -> Known:
    return surroundings(flow, point, (*hints.functions, *(f for r in hints.regions for f in compared(r))))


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
        return because(
            f"{found}, {_NO_CYCLE if found.is_strict else 'so no cycle is isolated'}"
        ), found.is_strict
    for falls in falling(flow, region, point, hints.functions):
        if flow.proves(flow.resting, level_set(flow, falls, region, point)):
            return because(
                f"V = {shown(falls)} has V' <= 0 and only equilibria stay in V' = 0, {_NO_CYCLE}"
            ), True
        if flow.proves(is_zero(flow.rate(falls)), region) and flow.proves(
            flow.resting, both(region, *map(is_zero, flow.gradient(falls)))
        ):
            return because(
                f"{shown(falls)} is a first integral, regular off equilibria, so no cycle is isolated"
            ), False
    return None


def _existence(asked: Posed, flow: Flow, points: Sequence[Vector]) -> Iterator[tuple[Term, str]]:
    """Conditions under which a stable limit cycle surrounds one of the points."""
    if len(points) == 1 and (reason := lienard_cycle(flow, points[0])):
        yield TRUE, reason
        return
    loosely = flow_of(flow.system, Context(_without_equations(flow)))
    _, damping, determinant = characteristic(flow)
    source = both(negative(damping), positive(determinant))
    repelling = []
    for point in points:
        if loosely.proves(at(flow, either(positive(damping), negative(determinant)), point)):
            return
        repeller = ATTRACTOR.of(flow.system.reversed(), [point], [TRUE], asked.hints)
        repelling.append(both(resting_at(flow, point), either(at(flow, source, point), repeller)))
    for general in dict.fromkeys((_generalised(flow, points), flow)):
        for trap in _traps(asked, general, points[0]):
            if reasons := trapped_cycle(general, trap, points, asked.hinted_functions):
                yield all_of(repelling), "; ".join(dict.fromkeys(reasons))
                return


def _traps(asked: Posed, flow: Flow, point: Vector) -> Iterator[Term]:
    cell = _surroundings(flow, point, Hints.of(asked))
    hinted = (both(cell.region, flow.interior(flat_part(flow, region))) for region in asked.hinted_regions)
    yield from dict.fromkeys((cell.region, *hinted))
    if boundedness(flow, cell) is None and (smaller := narrowed(flow, point, cell)) is not cell:
        yield smaller.region


def _without_equations(flow: Flow) -> Term:
    """The assumptions, less those equations that tie several parameters together."""
    return all_of(c for c in conjuncts(flow.assumed) if c.op != Op.SIGN or c.data != ZERO or len(c.free) < 2)


def _generalised(flow: Flow, points: Sequence[Vector]) -> Flow:
    """A larger family: each equation at any positive speed, and only the simpler assumptions.

    What makes the points repel, such as a vanishing trace, slows every proof, and a trap rarely needs it.
    """
    names = fresh_names("speed", len(flow.state), both(flow.assumed, flow.resting, flow.domain).free)
    field, bounds, known = list(flow.field), [], Context(_without_equations(flow))
    for i, speed in enumerate(map(variable, names)):
        _, bare = without_coefficient(field[i])
        powers = zip(bare.args, bare.data, strict=True) if bare.op == Op.PRODUCT else ()
        scale = monomial((factor, n) for factor, n in powers if not flow.varies(factor))
        if scale.free and (
            side := next((s for s in (1, -1) if known.simplified(positive(s * scale)) is TRUE), 0)
        ):
            field[i] = field[i] / scale * side * speed
            bounds.append(positive(speed))
    used = frozenset().union(*(term.free for term in (*field, flow.domain, *(x for p in points for x in p))))
    size = sum(speed.weight for speed in field)
    bounds += [c for c in conjuncts(known.condition) if c.free <= used and c.weight <= size]
    general = flow_of(System(flow.state, Value(tuple(field), flow.domain)), Context(all_of(bounds)))
    resting = all_of(resting_at(general, point) for point in points)
    return general if may_hold(general, resting, TRUE) and general.proves(resting) else flow
