"""The search for steps that narrow the ω-limit set of a bounded orbit, and so the orbit's tail."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice, product

from corrigenda.kernel.binding import substitute
from corrigenda.kernel.calculus import derivative
from corrigenda.kernel.regularity import sides
from corrigenda.kernel.terms import (
    FALSE,
    NOUGHT,
    ONE,
    Op,
    Term,
    both,
    conjuncts,
    is_zero,
    negation,
    nonnegative,
    nonzero,
    positive,
)
from corrigenda.kernel.theorems.absorption import Absorption, Neighbourhood, Receding, within
from corrigenda.kernel.theorems.lasalle import Extremes, LaSalle
from corrigenda.kernel.theorems.limit_sets import Narrowing, Tail
from corrigenda.search.dynamics.proofs.barriers import is_defined, kept
from corrigenda.search.dynamics.proofs.flow import Flow, compared, shown

MAX_CORNERS = 8


@dataclass(frozen=True)
class Narrowed:
    """A tail, with the kernel's steps that led to it and a reason for each."""

    flow: Flow
    tail: Tail
    steps: tuple[Narrowing, ...] = ()
    reasons: tuple[str, ...] = ()

    def by(self, step: Narrowing, *reasons: str) -> "Narrowed | None":
        """One step further, if its obligations are proved."""
        tail = self.flow.meets(step.after, self.tail)
        return (
            None
            if tail is None
            else Narrowed(self.flow, tail, (*self.steps, step), (*self.reasons, *reasons))
        )


def eventually(
    flow: Flow, region: Term, target: Term, functions: Sequence[Term] = (), regions: Sequence[Term] = ()
) -> Narrowed | None:
    """The proof that bounded orbits in the region end up in the target. The other arguments are hints."""
    goals = [c for hinted in (target, *regions) for c in conjuncts(hinted)]
    walls = [s for goal in goals for c in (goal.args if goal.op == Op.OR else (goal,)) for s in sides(c)]
    found = Narrowed(flow, Tail(region, flow.closure(region)))
    for thorough in (False, True):
        if thorough:
            found = by_nullclines(_level(found, (*functions, *walls, *flow.coordinates)), walls)
        before = None
        while before is not found.tail.region:
            before, found = found.tail.region, _walled(found, walls)
            for goal in goals:
                if is_defined(flow, goal, found.tail.region) and not flow.proves(goal, found.tail.region):
                    found = _reached(found, goal, functions) or found
            if flow.proves(target, found.tail.region):
                return found
            if inside := found.by(Neighbourhood(target), "so the limit set is interior to the target"):
                return inside
    return None


def _reached(found: Narrowed, goal: Term, functions: Sequence[Term]) -> Narrowed | None:
    """That the orbit meets the goal from some finite time on."""
    flow, why = found.flow, f"so {shown(goal)} holds around the limit set, and from some time on"
    if around := found.by(Neighbourhood(goal), why):
        return around
    barrier = kept(flow, goal, found.tail.region)
    if barrier is None or (outside := flow.meets(within, found.tail, negation(goal))) is None:
        return None
    never = Narrowed(flow, outside)
    for candidates in (compared(goal), (*functions, *flow.coordinates)):
        never = _level(never, candidates)
        if absurd := _absurdity(never):
            stays = f"no orbit leaves {shown(goal)}, by {barrier.title}"
            why = f"an orbit that never meets {shown(goal)} is impossible: {', '.join(absurd.reasons)}"
            return found.by(Absorption(barrier, absurd.steps), stays, why)
    return None


def _absurdity(found: Narrowed) -> Narrowed | None:
    """That no orbit has this tail."""
    flow = found.flow
    if flow.proves(FALSE, found.tail.limit):
        return replace(found, reasons=(*found.reasons, "no point is left for its limit set"))
    for q in filter(flow.varies, compared(found.tail.region)):
        if flow.proves(both(flow.smooth(q), is_zero(q)), found.tail.limit):
            why = f"{shown(q)} would tend to 0, but its size does not fall near the limit set"
            for near in filter(None, (flow.cofactor(q), ONE)):
                if absurd := found.by(Receding(q, near), why):
                    return absurd
    return None


def _walled(found: Narrowed, walls: Sequence[Term]) -> Narrowed:
    """With each wall that is proved not to be negative on the limit set."""
    flow, before = found.flow, None
    while before is not found:
        before = found
        for wall in walls:
            limit = found.tail.limit
            if not flow.proves(flow.smooth(wall), limit) or flow.proves(positive(wall), limit):
                continue
            still = both(limit, is_zero(flow.rate(wall)))
            if not flow.proves(nonnegative(wall), still):
                continue
            bound = positive(wall) if flow.proves(nonzero(wall), still) else nonnegative(wall)
            if not flow.proves(bound, limit):
                why = f"{shown(bound)} on the limit set, as the rate of the left side is not zero elsewhere"
                found = found.by(Extremes(bound), why) or found
    return found


def _level(found: Narrowed, functions: Sequence[Term]) -> Narrowed:
    """With each function that is proved to be constant on the limit set."""
    flow = found.flow
    for f in dict.fromkeys(functions):
        if (rate := flow.rate(f)) is not NOUGHT:
            region, why = found.tail.region, f"{shown(f)} is constant on the limit set (LaSalle)"
            side = flow.proves(flow.smooth(f), region) and flow.sign(rate, region)
            found = found.by(LaSalle(-side * f, 2) if side else Extremes(is_zero(f), 2), why) or found
    return found


def by_nullclines(found: Narrowed, walls: Sequence[Term]) -> Narrowed:
    """Bounds such as carrying capacities, found with the other coordinates at 0 or at their bounds."""
    flow = found.flow
    levels = {name: [NOUGHT] for name in flow.state}
    for _ in flow.state:
        for name, wall in list(_nullcline_walls(flow, levels)):
            if (narrower := _walled(found, (wall,))) is not found:
                found = narrower
                levels[name].insert(0, -substitute(wall, {name: NOUGHT}) / derivative(wall, name))
    balances = [side * f for wall in walls for f in flow.factors(flow.rate(wall)) for side in (1, -1)]
    return _walled(found, [balance for balance in balances if flow.is_affine(balance)])


def _nullcline_walls(flow: Flow, levels: dict[str, list[Term]]) -> Iterator[tuple[str, Term]]:
    for name, speed in zip(flow.state, flow.field, strict=True):
        others = [other for other in flow.state if other != name and other in speed.free]
        for corner in islice(product(*(levels[other] for other in others)), MAX_CORNERS):
            for factor in flow.factors(substitute(speed, dict(zip(others, corner, strict=True)))):
                if flow.is_affine(factor):
                    yield from ((name, factor), (name, -factor))
