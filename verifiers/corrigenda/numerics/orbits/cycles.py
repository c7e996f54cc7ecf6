"""The numerical answers on limit cycles: how many there are, and the period."""

from flint import arb, ctx, fmpq

from corrigenda.kernel.meaning.questions import Asked
from corrigenda.kernel.oracles import Undecided
from corrigenda.numerics.observations import Effort, Observation
from corrigenda.numerics.orbits.confirmation import Confirmation, precision
from corrigenda.numerics.orbits.equilibria import written
from corrigenda.numerics.orbits.flow import flow_at
from corrigenda.numerics.orbits.integration import Orbit
from corrigenda.numerics.orbits.planes import PlaneCrossing
from corrigenda.numerics.orbits.sizes import in_natural_units
from corrigenda.numerics.orbits.survey import Cycle, cycles_around, survey
from corrigenda.numerics.point import Point

PERIOD_ERROR = 1e-8
"""Relative, without the Taylor integrator."""


def _found(asked: Asked, point: Point, careful: bool = False) -> tuple[list[Cycle], str, bool]:
    """The cycles, what was seen, and whether there is reason to think that there are more."""
    flow, centre = flow_at(asked.system, point, careful), tuple(map(point.approximate, asked.points[0]))
    if 0 in flow.frame(centre).sides:
        return [], f"no cycle surrounds {written(centre)}, which lies on an invariant axis", False
    cycles, examined = cycles_around(flow, centre, whole=False), survey(flow, centre, whole=False)
    if not flow.careful and not any(sample.sign for sample in examined.samples.values()):
        return _found(asked, point, careful=True)

    def confirmed() -> tuple[Confirmation, Undecided | None]:
        examined.confirm(confirmation := Confirmation(point))
        try:
            examined.confirm_quiet(Confirmation(point))
        except Undecided as reason:
            return confirmation, reason
        return confirmation, examined.doubt

    confirmation, doubt = Confirmation(point), examined.doubt
    if point.effort == Effort.CONFIRMED:
        confirmation, doubt = examined.ray.flow.remembered(examined, confirmed)
    if doubt and not cycles:
        raise doubt
    # No word of stability: the unstable cycles are asked for as the stable ones of the reversed system.
    places = " and ".join(written(cycle.state, 8 if flow.careful else 6) for cycle in cycles)
    what = (
        f"{len(cycles)} limit cycle{'s' * (len(cycles) > 1)}, through {places}"
        if cycles
        else "no limit cycle"
    )
    how = f"{len(examined.samples)} orbits, {precision(flow, confirmation)}"
    detail = f"the return map on a ray from {written(centre)} shows {what} ({how})"
    return cycles, f"{detail}; there may be more, since {doubt}" if doubt else detail, bool(doubt)


@in_natural_units
def stable_cycles(asked: Asked, point: Point) -> Observation:
    cycles, detail, is_partial = _found(asked, point)
    return Observation(fmpq(sum(cycle.stable for cycle in cycles)), False, detail, True, is_partial)


@in_natural_units
def has_cycle(asked: Asked, point: Point) -> Observation:
    cycles, detail, _ = _found(asked, point)
    return Observation(bool(cycles), False, detail, exhibited=bool(cycles))


@in_natural_units
def period(asked: Asked, point: Point) -> Observation:
    cycles, detail, is_partial = _found(asked, point, careful=True)
    if is_partial:
        raise Undecided(f"the innermost cycle is not known: {detail}")
    if not cycles:
        raise Undecided("no cycle was found whose period could be measured")
    if point.effort < Effort.CONFIRMED:
        value = period_of(cycles[0])
        detail = f"the innermost cycle has period {value:.8g}, by one turn at tolerance 1e-13"
        return Observation(arb(value, PERIOD_ERROR * value), False, detail)
    ball, confirmation = cycles[0].ray.flow.remembered(
        (period, cycles[0].ray, cycles[0].position), lambda: _refined(cycles[0], point)
    )
    detail = f"the innermost cycle has period {ball.str(14, radius=False)}{confirmation}"
    # That no cycle lies farther in must be shown too.
    return Observation(
        ball, False, detail, survey(cycles[0].ray.flow, cycles[0].ray.centre).covers_inside(cycles[0])
    )


def period_of(cycle: Cycle) -> float:
    return _timed_turn(cycle)[1].place[-1]


def _timed_turn(cycle: Cycle) -> tuple[Orbit, PlaneCrossing]:
    turn = cycle.ray.follow(cycle.position, cycle.time, timed=True)
    if turn is None or turn.crossing is None:
        raise Undecided("a cycle could not be followed a second time")
    return turn.orbit, turn.crossing


def _refined(cycle: Cycle, point: Point) -> tuple[arb, Confirmation]:
    """By Aitken's acceleration of the Taylor return map. The last change gives the error."""
    ray, confirmation = cycle.ray, Confirmation(point)
    orbit, crossing = _timed_turn(cycle)

    def once_round(coordinate: arb) -> tuple[arb, arb]:
        start = [coordinate if i == ray.axis else arb(z) for i, z in enumerate(orbit.places[0])]
        end = confirmation.crossing(orbit, ray.plane, crossing, start)
        return end[ray.axis], end[-1]

    with ctx.workprec(4 * point.digits + 100):
        first = arb(orbit.places[0][ray.axis])
        second, _ = once_round(first)
        third, earlier = once_round(second)
        bend = third - 2 * second + first
        _, value = once_round(third if bend.contains(0) else (third - (third - second) ** 2 / bend).mid())
        if abs(float(value) / crossing.place[-1] - 1) > 100 * PERIOD_ERROR:
            raise Undecided("the two integrators disagree on a period")
        error = 10 * abs(value - earlier) + value * arb(10) ** (4 - max(confirmation.digits, 20))
        return arb(value.mid(), error.upper()), confirmation
