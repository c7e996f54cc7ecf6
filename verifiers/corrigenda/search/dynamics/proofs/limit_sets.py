"""Where the ω-limit set of a bounded orbit can lie, and what follows for the orbit's late course.

Throughout, the orbit lasts for all time and the field is continuous on its closure. So the limit set is
compact and not empty, and through each of its points runs a whole orbit within it.
"""

from collections.abc import Iterator, Sequence
from itertools import islice, product

from corrigenda.kernel.binding import substitute
from corrigenda.kernel.calculus import derivative
from corrigenda.kernel.regularity import sides
from corrigenda.kernel.terms import (
    FALSE,
    NOUGHT,
    TRUE,
    Op,
    Term,
    both,
    conjuncts,
    implies,
    is_zero,
    negation,
    negative,
    nonnegative,
    nonzero,
    positive,
)
from corrigenda.search.dynamics.proofs.barriers import is_defined, kept
from corrigenda.search.dynamics.proofs.flow import Flow, Known, compared, shown

MAX_CORNERS = 8


def eventually(
    flow: Flow, known: Known, target: Term, functions: Sequence[Term] = (), regions: Sequence[Term] = ()
) -> Known | None:
    """The proof that orbits which stay in `known` end up in the target. The other arguments are hints."""
    goals = [c for region in (target, *regions) for c in conjuncts(region)]
    walls = [s for goal in goals for c in (goal.args if goal.op == Op.OR else (goal,)) for s in sides(c)]
    limit = Known(flow.closure(known.region))
    for thorough in (False, True):
        if thorough:
            limit = _level(flow, known.region, limit, (*functions, *walls, *flow.coordinates))
            limit = _by_nullclines(flow, limit, walls)
        before = None
        while before is not known:
            before, limit = known, _walled(flow, limit, walls)
            for goal in goals:
                if not is_defined(flow, goal, known.region) or flow.proves(goal, known.region):
                    continue
                if (reasons := _reached(flow, known.region, limit, goal, functions)) is not None:
                    known = known.adding(goal, *reasons)
                    limit = limit.adding(flow.closure(goal))
            if flow.proves(target, known.region):
                return known
            if flow.proves(flow.interior(target), limit.region):
                return known.adding(target, *limit.reasons, "so the limit set is interior to the target")
    return None


def _reached(
    flow: Flow, region: Term, limit: Known, goal: Term, functions: Sequence[Term]
) -> tuple[str, ...] | None:
    """Why the orbit meets the goal from some finite time on."""
    if flow.proves(flow.interior(goal), limit.region):
        return (*limit.reasons, f"so {shown(goal)} holds around the limit set, and from some time on")
    if (stays := kept(flow, goal, region)) is None:
        return None
    # Suppose that it never does.
    outside = both(region, negation(goal))
    limit = limit.adding(flow.closure(negation(goal)))
    cornered = Known(limit.region)
    for candidates in (compared(goal), (*functions, *flow.coordinates)):
        cornered = _level(flow, outside, cornered, candidates)
        if absurdity := _absurdity(flow, outside, cornered.region):
            never = f"an orbit that never meets {shown(goal)} is impossible"
            return (
                *limit.reasons,
                *Known(TRUE).keeping(goal, stays).reasons,
                f"{never}: {', '.join((*cornered.reasons, absurdity))}",
            )
    return None


def _absurdity(flow: Flow, region: Term, limit: Term) -> str | None:
    """Why no orbit that stays in the region has its limit set in `limit`."""
    if flow.proves(FALSE, limit):
        return "no point is left for its limit set"
    for q in filter(flow.varies, compared(region)):
        if not (flow.proves(both(flow.smooth(q), is_zero(q)), limit) and flow.proves(nonzero(q), region)):
            continue
        growth = flow.cofactor(q)
        repels = growth is not None and flow.proves(both(flow.continuous(growth), positive(growth)), limit)
        if repels or flow.proves(both(flow.smooth(q), nonnegative(q * flow.rate(q))), region):
            return f"{shown(q)} would tend to 0, but its size does not fall near the limit set"
    return None


def _walled(flow: Flow, limit: Known, walls: Sequence[Term]) -> Known:
    """A function's rate vanishes where it is least on the limit set, which may rule out a negative least."""
    before = None
    while before is not limit:
        before = limit
        for wall in walls:
            if not flow.proves(flow.smooth(wall), limit.region) or flow.proves(positive(wall), limit.region):
                continue
            still = both(limit.region, is_zero(flow.rate(wall)))
            if not flow.proves(negation(negative(wall)), still):
                continue
            bound = positive(wall) if flow.proves(nonzero(wall), still) else nonnegative(wall)
            if not flow.proves(bound, limit.region):
                reason = (
                    f"{shown(bound)} on the limit set, as the rate of the left side is not zero elsewhere"
                )
                limit = limit.adding(bound, reason)
    return limit


def _level(flow: Flow, region: Term, limit: Known, functions: Sequence[Term]) -> Known:
    """LaSalle's principle: a function that is monotone along the orbit is constant on the limit set."""
    for function in dict.fromkeys(functions):
        rate, is_smooth = flow.rate(function), flow.smooth(function)
        if (flow.proves(is_smooth, region) and flow.sign(rate, region)) or flow.proves(
            both(is_smooth, is_zero(function)), _walled(flow, limit, (function, -function)).region
        ):
            still = both(is_zero(rate), implies(flow.smooth(rate), is_zero(flow.rate(rate))))
            if still is not TRUE:
                reason = f"{shown(function)} is constant on the limit set (LaSalle)"
                limit = limit.adding(implies(is_smooth, still), reason)
    return limit


def _by_nullclines(flow: Flow, limit: Known, walls: Sequence[Term]) -> Known:
    """Bounds such as carrying capacities, found with the other coordinates at 0 or at their bounds."""
    levels = {name: [NOUGHT] for name in flow.state}
    for _ in flow.state:
        for name, wall in list(_nullcline_walls(flow, levels)):
            if (narrower := _walled(flow, limit, (wall,))) is not limit:
                limit = narrower
                levels[name].insert(0, -substitute(wall, {name: NOUGHT}) / derivative(wall, name))
    balances = [side * f for wall in walls for f in flow.factors(flow.rate(wall)) for side in (1, -1)]
    return _walled(flow, limit, [balance for balance in balances if flow.is_affine(balance)])


def _nullcline_walls(flow: Flow, levels: dict[str, list[Term]]) -> Iterator[tuple[str, Term]]:
    for name, speed in zip(flow.state, flow.field, strict=True):
        others = [other for other in flow.state if other != name and other in speed.free]
        for corner in islice(product(*(levels[other] for other in others)), MAX_CORNERS):
            for factor in flow.factors(substitute(speed, dict(zip(others, corner, strict=True)))):
                if flow.is_affine(factor):
                    yield from ((name, factor), (name, -factor))
