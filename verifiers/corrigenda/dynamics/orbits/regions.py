"""The numerical answers on whether orbits stay in a region, stay bounded, or end up in a region."""

import math
from collections.abc import Callable

from corrigenda.arithmetic.algebraic import rational
from corrigenda.arithmetic.oracles import Finding, Undecided
from corrigenda.arithmetic.point import Point
from corrigenda.arithmetic.terms import NONZERO, TRUE, conjuncts, variable
from corrigenda.dynamics.orbits.compiled import State, compiled
from corrigenda.dynamics.orbits.confirmation import Confirmation
from corrigenda.dynamics.orbits.equilibria import written
from corrigenda.dynamics.orbits.fates import Fate, fate
from corrigenda.dynamics.orbits.flow import Flow
from corrigenda.dynamics.orbits.integration import Ending, Orbit
from corrigenda.dynamics.orbits.starts import Region, Start, atoms
from corrigenda.dynamics.orbits.trials import Trial, answered, judged
from corrigenda.dynamics.questions import Asked

STEPS_FROM_BOUNDARY = 12
STEPS_TO_SETTLE = 1200
STEPS_IN_TRAP = 600


def invariant(asked: Asked, point: Point) -> Finding:
    def compute(flow: Flow) -> Finding:
        region = Region(flow, asked.regions[0], point)
        size = region.sample_size
        # Those whose first small step already leads out come first.
        edge = sorted(
            region.near_boundary(10 * size, 1e-6), key=lambda start: not _heads_out(region, start.state)
        )
        starts = [*edge[: 2 * size], *region.inner(size // 2), *region.on_axes(2), *region.on_thin_parts()]
        return judged(
            region, region.nonempty(starts), lambda s: _stays(region, s), "stays in the region", point
        )

    return answered(asked, point, compute)


def _heads_out(region: Region, state: State) -> bool:
    frame = region.flow.frame(state)
    place = frame.inward(state)
    slope = frame.slope(place) or []
    speed = max(
        (abs(d) / (unit + abs(z)) for d, z, unit in zip(slope, place, frame.units, strict=False)), default=0
    )
    steps = (share / speed for share in (1e-5, 1e-4, 1e-3) if speed)
    return any(
        region.clearly_lacks(frame.outward([z + h * d for z, d in zip(place, slope, strict=True)]))
        for h in steps
    )


def _stays(region: Region, start: Start) -> Trial:
    orbit, is_out = region.flow.orbit(start.state), _exit_test(region, start.state)
    frame = orbit.frame
    orbit.run(STEPS_FROM_BOUNDARY * (3 if region.flow.careful else 1), lambda o: is_out(o.state))
    for step in range(1, len(orbit.places)):
        for share in (0.03, 0.25, 0.5, 0.75, 1.0):
            if is_out(frame.outward(orbit.between(step, share))) and is_out(orbit.within(step, share).state):
                return _leaving(
                    region, start, math.fsum(orbit.spans[:step]) + share * orbit.spans[step], is_out
                )
    # Shrinking steps suggest that it nears an edge of the domain.
    if region.flow.system.field.defined is not TRUE and orbit.spans[-1] < max(orbit.spans) / 2:
        orbit.run(STEPS_TO_SETTLE // 4)
    if orbit.ending is Ending.EDGE and (arrival := _at_edge(region, orbit)):
        return arrival
    return Trial(
        True, "", lambda confirmation, exact: _confirm_inside(confirmation, orbit, exact, is_out), orbit.work
    )


def _confirm_inside(
    confirmation: Confirmation, orbit: Orbit, exact: Point, is_out: Callable[[State], bool]
) -> None:
    if orbit.ending is Ending.SPENT and is_out(orbit.frame.outward(confirmation.end(orbit, exact))):
        raise Undecided("the two integrators disagree on whether an orbit leaves the region")


def _exit_test(region: Region, start: State) -> Callable[[State], bool]:
    """Whether a state is clearly outside, or beyond a surface g = 0 that the region leaves out."""
    cuts = [
        a.args[0]
        for a in atoms(region.condition, region.names)
        if a.data == NONZERO and a in conjuncts(region.condition)
    ]
    if not cuts:
        return region.clearly_lacks
    values = compiled(cuts, region.names, region.point)
    first = values(start) or []

    def is_out(state: State) -> bool:
        crossed = any(a * b < -a * a for a, b in zip(first, values(state) or [], strict=False))
        return region.clearly_lacks(state) or (crossed and region.clearly_holds(state))

    return is_out


def _leaving(region: Region, start: Start, duration: float, is_out: Callable[[State], bool]) -> Trial:
    orbit = region.flow.orbit(start.state)
    orbit.run(STEPS_TO_SETTLE, duration=duration)

    def confirm(confirmation: Confirmation, exact: Point) -> None:
        if not is_out(orbit.frame.outward(confirmation.end(orbit, exact))):
            raise Undecided("the two integrators disagree on whether an orbit leaves the region")

    return Trial(False, f"leaves the region and comes to {written(orbit.state, 10)}", confirm, orbit.work)


def _at_edge(region: Region, orbit: Orbit) -> Trial | None:
    """A failure if a variable reaches 0 in finite time, inside the domain and outside the region."""
    first, last, frame = orbit.places[0], orbit.places[-1], orbit.frame
    vanishing = [
        i for i, side in enumerate(frame.sides) if side is None and abs(last[i]) < 1e-9 * abs(first[i])
    ]
    end = [0.0 if i in vanishing else x for i, x in enumerate(orbit.state)]
    if (
        not vanishing
        or region.flow.field(end) is None
        or region.holds(end)
        or not region.holds(orbit.frame.outward(first))
    ):
        return None

    def confirm(confirmation: Confirmation, exact: Point) -> None:
        # Thirty decades take no longer than nine, so the time is finite.
        i = vanishing[0]
        confirmation.reach(orbit, variable(frame.names[i]) - rational(1e-30 * first[i]), exact)

    return Trial(False, f"reaches {written(end)}, outside the region, in finite time", confirm, orbit.work)


def _wanders(found: Fate) -> bool:
    """Whether an orbit that has not settled at least grows no more, as on a closed orbit or in chaos."""
    orbit = found.orbit
    if orbit.ending in (Ending.ARRIVED, Ending.UNDERFLOW):
        return True
    sizes = [math.hypot(*orbit.frame.outward(place)) for place in orbit.places]
    half = len(sizes) // 2
    return (
        orbit.ending is Ending.SPENT
        and max(sizes[half:]) <= 1.2 * max(sizes[:half])
        and sizes[-1] < max(sizes)
    )


def _followed(flow: Flow, start: Start) -> Fate:
    found = fate(flow, start.state, STEPS_TO_SETTLE)
    return found if found.known or _wanders(found) else fate(flow, start.state, 5 * STEPS_TO_SETTLE)


def _confirmed(found: Fate) -> Callable[[Confirmation, Point], None]:
    """An unsettled orbit may be chaotic, and then no second integrator can retrace it."""
    return found.confirm if found.known else lambda *_: None


def bounded(asked: Asked, point: Point) -> Finding:
    def compute(flow: Flow) -> Finding:
        region = Region(flow, asked.regions[0], point)

        def trial(start: Start) -> Trial:
            found = _followed(flow, start)
            if not (found.known or _wanders(found)):
                raise Undecided(f"an orbit {found}")
            return Trial(not found.escapes, str(found), _confirmed(found), found.orbit.work, False)

        return judged(region, region.everywhere(), trial, "is trapped or stops growing", point)

    return answered(asked, point, compute)


def enters(asked: Asked, point: Point) -> Finding:
    def compute(flow: Flow) -> Finding:
        region, goal = (Region(flow, condition, point) for condition in asked.regions)
        for rest in flow.equilibria:
            if region.clearly_holds(rest.state) and goal.clearly_lacks(rest.state):
                story = f"the equilibrium {rest} is in the first region and not in the second"
                return Finding(False, False, story, exhibited=True)

        def trial(start: Start) -> Trial:
            if region.is_rest(start):
                return Trial(
                    region.exactly(start).holds(goal.condition), "is an equilibrium", lambda *_: None, 0
                )
            found = _followed(flow, start)
            story = f"{found}, and so does not stay in the second region"
            return Trial(_ends_in(goal, found), story, _confirmed(found), found.orbit.work, not found.escapes)

        return judged(region, region.everywhere(), trial, "ends up in the second region", point)

    return answered(asked, point, compute)


def _ends_in(goal: Region, found: Fate) -> bool:
    if found.limit is not None:
        if goal.clearly_holds(found.limit.state) or goal.clearly_lacks(found.limit.state):
            return goal.holds(found.limit.state)
        # The limit is on the boundary, so the side from which the orbit comes decides.
        tail, limit = Orbit(found.orbit.frame, found.orbit.places[-1]), found.limit.state
        near = 1e-5 * goal.flow.room(limit)
        tail.run(STEPS_IN_TRAP, lambda o: math.dist(o.state, limit) < near)
        states = tail.curve(1)
        if all(map(goal.holds, states[-max(2, len(states) // 4) :])):
            return True
    elif found.cycle is not None:
        orbit = found.cycle.turn.orbit
        if any(goal.clearly_lacks(orbit.frame.outward(place)) for place in orbit.places):
            return False
        if all(map(goal.holds, orbit.curve())):
            return True
    elif found.escapes or _wanders(found):
        states = found.orbit.curve(1)
        late = states[-max(2, len(states) // 3) :]
        if all(map(goal.holds, late)):
            return True
        if found.escapes and all(map(goal.clearly_lacks, late)):
            return False
    raise Undecided(f"an orbit {found}, which does not tell whether it stays in the second region")
