"""The numerical answers on whether orbits stay in a region, stay bounded, or end up in a region."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np

from corrigenda.kernel.exact.algebraic import rational
from corrigenda.kernel.meaning.questions import Asked
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import NONZERO, TRUE, conjuncts, negation, variable
from corrigenda.numerics.observations import Effort, Observation
from corrigenda.numerics.orbits.compiled import State, compiled
from corrigenda.numerics.orbits.confirmation import Confirmation, precision
from corrigenda.numerics.orbits.equilibria import Equilibrium, EquilibriumKind, written
from corrigenda.numerics.orbits.fates import Fate, fate
from corrigenda.numerics.orbits.flow import NumericalFlow
from corrigenda.numerics.orbits.integration import Ending, Orbit
from corrigenda.numerics.orbits.sizes import in_natural_units
from corrigenda.numerics.orbits.starts import Region, Start, atoms
from corrigenda.numerics.orbits.trials import OrbitTrial, answered, by_fate, judged
from corrigenda.numerics.point import Point

STEPS_FROM_BOUNDARY = 12
STEPS_TO_SETTLE = 1200
STEPS_IN_TRAP = 600
HOLES = 6
SEGMENTS = 12


@in_natural_units
def invariant(asked: Asked, point: Point) -> Observation:
    def compute(flow: NumericalFlow) -> Observation:
        region = Region(flow, asked.regions[0], point)
        size = region.sample_size
        # Those whose first small step already leads out come first.
        edge = sorted(
            region.near_boundary(10 * size, 1e-6), key=lambda start: not _heads_out(region, start.state)
        )
        starts = [*edge[: 2 * size], *region.inner(size // 2), *region.on_axes(2), *region.on_thin_parts()]
        if found := _into_a_hole(region, point):
            return found
        return judged(
            region, region.nonempty(starts), lambda s: _stays(region, s), "stays in the region", point
        )

    return answered(asked, point, compute)


def _into_a_hole(region: Region, point: Point) -> Observation | None:
    """An orbit that meets a point or curve which the region leaves out, found by going back from there."""
    if region.condition is TRUE or not region.may_have_holes:
        return None
    flow, holes = region.flow.reverse, Region(region.flow.reverse, negation(region.condition), point)
    for hole in holes.on_thin_parts()[:HOLES]:
        with suppress(Undecided):
            orbit, confirmation = flow.orbit(hole.state), Confirmation(point)
            if holes.is_rest(hole):
                continue
            if orbit.run(STEPS_FROM_BOUNDARY, lambda o: region.clearly_holds(o.state)) is Ending.STOPPED:
                if point.effort == Effort.CONFIRMED:
                    again = orbit.frame.outward(confirmation.end(orbit, holes.exactly(hole)))
                    if not region.clearly_holds(again):
                        continue
                story = f"the orbit from {written(orbit.state, 10)} comes to {hole}, outside the region"
                return Observation(False, False, f"{story} ({precision(flow, confirmation)})", exhibited=True)
    return None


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


def _stays(region: Region, start: Start) -> OrbitTrial:
    orbit, is_out = region.flow.orbit(start.state), exit_test(region, start.state)
    frame = orbit.frame
    orbit.run(STEPS_FROM_BOUNDARY * (3 if region.flow.careful else 1), lambda o: is_out(o.state))
    for step in range(1, len(orbit.places)):
        for share in (0.03, 0.25, 0.5, 0.75, 1.0):
            if is_out(frame.outward(orbit.between(step, share))) and is_out(orbit.within(step, share).state):
                return _leaving(
                    region, start, math.fsum(orbit.spans[:step]) + share * orbit.spans[step], is_out
                )
    # Shrinking steps suggest that it nears an edge of the domain.
    if not frame.edges.are_none and orbit.spans[-1] < max(orbit.spans) / 2:
        orbit.run(STEPS_TO_SETTLE // 4)
    if orbit.ending is Ending.EDGE and (arrival := _at_edge(region, orbit)):
        return arrival
    return OrbitTrial(
        True, "", lambda confirmation, exact: _confirm_inside(confirmation, orbit, exact, is_out), orbit.work
    )


def _confirm_inside(
    confirmation: Confirmation, orbit: Orbit, exact: Point, is_out: Callable[[State], bool]
) -> None:
    if orbit.ending is Ending.SPENT and is_out(orbit.frame.outward(confirmation.end(orbit, exact))):
        raise Undecided("the two integrators disagree on whether an orbit leaves the region")


def exit_test(region: Region, start: State) -> Callable[[State], bool]:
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


def _leaving(region: Region, start: Start, duration: float, is_out: Callable[[State], bool]) -> OrbitTrial:
    orbit = region.flow.orbit(start.state)
    orbit.run(STEPS_TO_SETTLE, duration=duration)

    def confirm(confirmation: Confirmation, exact: Point) -> None:
        if not is_out(orbit.frame.outward(confirmation.end(orbit, exact))):
            raise Undecided("the two integrators disagree on whether an orbit leaves the region")

    return OrbitTrial(
        False, f"leaves the region and comes to {written(orbit.state, 10)}", confirm, orbit.work
    )


def _at_edge(region: Region, orbit: Orbit) -> OrbitTrial | None:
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
    i = vanishing[0]
    # The time is finite if the speed falls like a power of the variable, with an exponent below 1.
    deep = (region.flow.field([*end[:i], share * first[i], *end[i + 1 :]]) for share in (1e-60, 1e-120))
    near, nearer = (abs(slope[i]) if slope else 0.0 for slope in deep)
    if not nearer > 1e-59 * near:
        return None

    def confirm(confirmation: Confirmation, exact: Point) -> None:
        # Thirty decades take no longer than nine.
        confirmation.reach(orbit, variable(frame.names[i]) - rational(1e-30 * first[i]), exact)

    return OrbitTrial(
        False, f"reaches {written(end)}, outside the region, in finite time", confirm, orbit.work
    )


def _wanders(found: Fate) -> bool:
    """Whether an orbit that has not settled at least grows no more, as on a closed orbit or in chaos."""
    orbit = found.orbit
    if orbit.ending is Ending.UNDERFLOW or orbit.ends_at_edge:
        return True
    if orbit.ending is not Ending.SPENT or found.widens:
        return orbit.ending is Ending.ARRIVED and orbit.comes_to_rest
    sizes = [math.hypot(*orbit.frame.outward(place)) for place in orbit.places]
    half, eighth = len(sizes) // 2, len(sizes) // 8
    peaks = [max(sizes[k * eighth : (k + 1) * eighth]) for k in range(8)]
    creeps = all(b > a * (1 + 1e-6) for a, b in pairwise(peaks))
    return max(sizes[half:]) <= 1.2 * max(sizes[:half]) and sizes[-1] < max(sizes) and not creeps


def _followed(flow: NumericalFlow, start: Start) -> Fate:
    found = fate(flow, start.state, STEPS_TO_SETTLE)
    return found if found.known or _wanders(found) else fate(flow, start.state, 5 * STEPS_TO_SETTLE)


@in_natural_units
def bounded(asked: Asked, point: Point) -> Observation:
    def judge(found: Fate) -> tuple[bool, str]:
        if not (found.known or _wanders(found)):
            raise Undecided(f"an orbit {found}")
        return not found.escapes, str(found)

    def compute(flow: NumericalFlow) -> Observation:
        region = Region(flow, asked.regions[0], point)

        def trial(start: Start) -> OrbitTrial:
            return by_fate(flow, _followed(flow, start), judge)

        return judged(region, region.everywhere(), trial, "is trapped or stops growing", point)

    return answered(asked, point, compute)


@in_natural_units
def enters(asked: Asked, point: Point) -> Observation:
    def compute(flow: NumericalFlow) -> Observation:
        region, goal = (Region(flow, condition, point) for condition in asked.regions)
        for rest in flow.equilibria:
            if region.clearly_holds(rest.state) and goal.clearly_lacks(rest.state):
                story = f"the equilibrium {rest} is in the first region and not in the second"
                # A multiple zero that a search has found may be a near miss.
                is_sure = (
                    rest.kind is not EquilibriumKind.DEGENERATE
                    or flow.is_rational
                    or region.is_rest(Start(rest.state))
                )
                return Observation(False, False, story, is_sure)

        def judge(found: Fate) -> tuple[bool, str]:
            return _ends_in(goal, found), f"{found}, and so does not stay in the second region"

        def trial(start: Start) -> OrbitTrial:
            if region.is_rest(start):
                return OrbitTrial(
                    region.exactly(start).holds(goal.condition), "is an equilibrium", lambda *_: None, 0
                )
            found = _followed(flow, start)
            outcome = by_fate(flow, found, judge)
            is_open = found.spiral and not outcome.passes and not _is_crossed_outside(goal, found)
            return replace(outcome, exhibits=False) if is_open else outcome

        return judged(region, region.everywhere(), trial, "ends up in the second region", point)

    return answered(asked, point, compute)


def _is_crossed_outside(goal: Region, found: Fate) -> bool:
    """Whether some segment from a spiral's last turns to its limit lies outside the goal.

    A cycle between the two that the survey has missed must cross it, and so leaves the goal too.
    """
    frame = found.orbit.frame
    if found.cycle is not None:
        ends = found.cycle.turn.orbit.places
    else:
        ends = [frame.inward(found.limit.state)] if found.limit else []
    late = found.orbit.places[len(found.orbit.places) // 2 :]
    for end in [end for end in ends if goal.clearly_lacks(frame.outward(end))][:SEGMENTS]:
        for place in sorted(late, key=partial(math.dist, end))[:SEGMENTS]:
            between = ([a + (b - a) * k / 256 for a, b in zip(end, place, strict=True)] for k in range(257))
            if all(goal.clearly_lacks(frame.outward(z)) for z in between):
                return True
    return False


def _ends_in(goal: Region, found: Fate) -> bool:
    if found.limit is not None:
        if goal.clearly_holds(found.limit.state) or goal.clearly_lacks(found.limit.state):
            return goal.holds(found.limit.state)
        # The limit is on the boundary, so the side from which the orbit comes decides.
        tail, limit = Orbit(found.orbit.frame, found.orbit.places[-1]), found.limit.state
        near = 1e-5 * goal.flow.room(limit)
        tail.run(STEPS_IN_TRAP, lambda o: math.dist(o.state, limit) < near)
        states = tail.curve(1)
        later = _last_approach(found.limit, tail, 10 * near)
        if all(map(goal.holds, states[-max(2, len(states) // 4) :])) and not any(
            map(goal.clearly_lacks, later)
        ):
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


def _last_approach(sink: Equilibrium, orbit: Orbit, distance: float) -> Iterator[list[float]]:
    """States in the directions from which an orbit nears a sink in the end, by the linear part.

    A slow turn, or a slow mode that starts small, shows only long after floats have lost the orbit.
    """
    if sink.jacobian is None or sink.kind is not EquilibriumKind.SINK:
        return
    from scipy.linalg import expm

    free = list(orbit.frame.free)
    linear, offset = sink.jacobian[np.ix_(free, free)], np.subtract(orbit.state, sink.state)
    values = np.linalg.eigvals(linear) if free else np.zeros(1)
    shifted = (linear - values.real.max() * np.eye(len(free))) / np.abs(values).max(initial=1e-300)
    for time in (1.7**k for k in range(4, 40) if free):
        direction = expm(time * shifted) @ offset[free]
        if 0 < (length := np.abs(direction).max()) < math.inf:
            state = np.array(sink.state)
            state[free] += distance * direction / length
            yield state.tolist()
