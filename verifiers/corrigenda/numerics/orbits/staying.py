"""The numerical answer on whether the orbits from one region stay in another, while they keep to a third."""

import math
from collections.abc import Iterator
from itertools import pairwise, takewhile

from corrigenda.kernel.meaning.questions import Asked
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import both
from corrigenda.numerics.observations import Observation
from corrigenda.numerics.orbits.compiled import State, compiled
from corrigenda.numerics.orbits.confirmation import Confirmation
from corrigenda.numerics.orbits.equilibria import written
from corrigenda.numerics.orbits.flow import NumericalFlow
from corrigenda.numerics.orbits.integration import Orbit
from corrigenda.numerics.orbits.regions import exit_test
from corrigenda.numerics.orbits.sizes import in_natural_units
from corrigenda.numerics.orbits.starts import Region, Start, atoms
from corrigenda.numerics.orbits.trials import OrbitTrial, answered, judged
from corrigenda.numerics.point import Point

STEPS = 150
SHARES = (0.03, 0.25, 0.5, 0.75, 1.0)
FINE_SHARES = (1e-4, 1e-3, 1e-2, *(k / 16 for k in range(1, 17)))


@in_natural_units
def stays(asked: Asked, point: Point) -> Observation:
    def compute(flow: NumericalFlow) -> Observation:
        start, target, within = asked.regions
        region, goal, bounds = (Region(flow, c, point) for c in (both(start, within), target, within))
        size = region.sample_size
        starts = [
            *region.near_boundary(size, 1e-4),
            *region.inner(size),
            *region.on_axes(2),
            *region.on_thin_parts(),
        ]
        return judged(
            region, region.nonempty(starts), lambda s: _trial(s, goal, bounds), "stays in the target", point
        )

    return answered(asked, point, compute)


def _trial(start: Start, goal: Region, bounds: Region) -> OrbitTrial:
    if goal.clearly_lacks(start.state):
        return OrbitTrial(False, "starts outside the target", lambda *_: None, 0)
    is_out, has_ended = exit_test(goal, start.state), exit_test(bounds, start.state)
    orbit = goal.flow.orbit(start.state)
    orbit.run(STEPS * (3 if goal.flow.careful else 1), lambda o: is_out(o.state) or has_ended(o.state))
    events = (step for step, _, state in _along(orbit, SHARES) if is_out(state) or has_ended(state))
    if (step := next(events, None)) is not None:
        # One step may pass both boundaries, so it is looked at closely.
        closely = ((k / 100, orbit.frame.outward(orbit.between(step, k / 100))) for k in range(1, 101))
        outside = [share for share, x in takewhile(lambda pair: not has_ended(pair[1]), closely) if is_out(x)]
        for share in (share for share in outside[:2][::-1] if is_out(orbit.within(step, share).state)):
            return _leaving(start, math.fsum(orbit.spans[:step]) + share * orbit.spans[step], goal, bounds)
    # A long orbit may be chaotic, and then no second integrator can retrace it.
    return OrbitTrial(True, "", lambda *_: None, orbit.work)


def _along(orbit: Orbit, shares: tuple[float, ...]) -> Iterator[tuple[int, float, State]]:
    for step in range(1, len(orbit.places)):
        yield from ((step, share, orbit.frame.outward(orbit.between(step, share))) for share in shares)


def _leaving(start: Start, duration: float, goal: Region, bounds: Region) -> OrbitTrial:
    orbit = goal.flow.orbit(start.state)
    orbit.run(8 * STEPS, duration=duration)
    if not _keeps_clear(orbit, bounds):
        raise Undecided("an orbit leaves the target, but may have left the third region before")

    def confirm(confirmation: Confirmation, exact: Point) -> None:
        end = orbit.frame.outward(confirmation.end(orbit, exact))
        if not (exit_test(goal, start.state)(end) and bounds.clearly_holds(end)):
            raise Undecided("the two integrators disagree on whether an orbit leaves the target")

    return OrbitTrial(
        False, f"leaves the target and comes to {written(orbit.state, 10)}", confirm, orbit.work
    )


def _keeps_clear(orbit: Orbit, bounds: Region) -> bool:
    """Whether the orbit is in the region, and nowhere dips so near a boundary that it may have met it."""
    functions = [atom.args[0] for atom in atoms(bounds.condition, bounds.names)]
    states = [state for _, share, state in _along(orbit, FINE_SHARES) if share > 0.05]
    early = [state for step, _, state in _along(orbit, FINE_SHARES[:3]) if step == 1]
    if not all(map(bounds.clearly_holds, states)) or not all(map(bounds.holds, early)):
        return False
    if not functions:
        return True
    evaluate = compiled(functions, bounds.names, bounds.point)
    rows = [evaluate(state) for state in states]
    if None in rows:
        return False
    for values in zip(*filter(None, rows), strict=True):
        if any(a * b <= 0 for a, b in pairwise(values)):
            return False
        sizes = [abs(value) for value in values]
        if any(
            2 * b < max(a, c) and b <= min(a, c) for a, b, c in zip(sizes, sizes[1:], sizes[2:], strict=False)
        ):
            return False
    return True
