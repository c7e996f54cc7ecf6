"""A second opinion on a floating-point orbit, from the Taylor integrator."""

import math
from collections.abc import Sequence

from flint import arb, ctx

from corrigenda.kernel.exact.algebraic import rational
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import Term, total, variable
from corrigenda.numerics.orbits.flow import NumericalFlow
from corrigenda.numerics.orbits.frames import Frame
from corrigenda.numerics.orbits.integration import Ending, Orbit
from corrigenda.numerics.orbits.planes import Plane, PlaneCrossing
from corrigenda.numerics.orbits.taylor import Arrival, TaylorFlow
from corrigenda.numerics.point import Point

LONG_ORBIT = 120
"""An orbit of more floating-point steps than this is repeated with at most `CAPPED_DIGITS`."""
CAPPED_DIGITS = 20
MAX_TAYLOR_STEPS = 4000
AGREEMENT = 1e-4
"""The two ends must be this close. They are not if the orbit is too sensitive to its start."""
LARGE, LEAST_LARGE = 1e8, 100.0
"""An escape is followed again up to this multiple of its start and the scale, or at least the second."""


class Confirmation:
    """Repeats orbits, and remembers the fewest digits that it has used."""

    def __init__(self, point: Point) -> None:
        self.asked = self.digits = point.digits
        self.orbits = 0

    def __str__(self) -> str:
        if not self.orbits:
            return ""
        capped = f" (not {self.asked}, as an orbit is long)" if self.digits < self.asked else ""
        return f", confirmed by a Taylor integrator at {self.digits} digits{capped}"

    def _integrator(self, frame: Frame, steps: int) -> TaylorFlow:
        digits = max(CAPPED_DIGITS, self.asked) if steps <= LONG_ORBIT else CAPPED_DIGITS
        self.digits, self.orbits = min(self.digits, digits), self.orbits + 1
        return TaylorFlow(frame.names, frame.field, frame.point, digits)

    def end(self, orbit: Orbit, exact: Point | None = None) -> list[float]:
        """The state after the same time. `exact` gives the start, where floats only come near it."""
        taylor = self._integrator(orbit.frame, len(orbit.places))
        arrival = taylor.run(_start(orbit, exact), orbit.duration, max_steps=MAX_TAYLOR_STEPS)
        return [float(z) for z in arrival.state]

    def retrace(self, orbit: Orbit, exact: Point | None = None) -> None:
        """Raises `Undecided` unless the orbit ends in the same place, or escapes likewise."""
        if orbit.ending is Ending.ESCAPED:
            self.reach(orbit, _far_section(orbit), exact)
        else:
            _agree(orbit.frame, self.end(orbit, exact), orbit.places[-1])

    def reach(self, orbit: Orbit, section: Term, exact: Point | None = None) -> Arrival:
        """Raises `Undecided` unless the orbit meets the section, no later than it ended in floats."""
        taylor = self._integrator(orbit.frame, len(orbit.places))
        arrival = taylor.run(
            _start(orbit, exact), 1.001 * orbit.duration, section, max_steps=MAX_TAYLOR_STEPS
        )
        if not arrival.crossed:
            raise Undecided("the two integrators disagree on where an orbit goes")
        return arrival

    def crossing(
        self, orbit: Orbit, plane: Plane, crossing: PlaneCrossing, start: Sequence[float | arb] | None = None
    ) -> tuple[arb, ...]:
        """Where the orbit makes that same crossing of the plane."""
        frame, lead = orbit.frame, max(crossing.step - 1, 1)
        taylor = self._integrator(frame, crossing.step)
        before = taylor.run(
            start or orbit.places[0], math.fsum(orbit.spans[:lead]), max_steps=MAX_TAYLOR_STEPS
        )
        section = total(rational(n) * variable(x) for n, x in zip(plane.normal, frame.names, strict=False))
        wait = 2 * math.fsum(orbit.spans[lead : crossing.step + 1])
        arrival = taylor.run(before.state, wait, section - rational(plane.level), crossing.direction)
        _agree(frame, [float(z) for z in arrival.state], crossing.place)
        return arrival.state


def _far_section(orbit: Orbit) -> Term:
    """A high level of the largest coordinate, which an escaping orbit passes while time is still resolved."""
    frame, step, left, least = orbit.frame, len(orbit.places) - 1, 0.0, 1e-11 * orbit.duration
    sizes = [max(map(abs, frame.outward(place))) for place in orbit.places]
    usual = max(frame.scale, sizes[0])
    while step > 1 and (left < least or sizes[step - 1] > LARGE * usual):
        step, left = step - 1, left + orbit.spans[step]
    # After a long rest beside an equilibrium, which rounding ends, only a low level is resolved. The true
    # orbit may well pass that.
    if sizes[step] < LEAST_LARGE * usual:
        raise Undecided("an orbit grows only after so long a time that rounding may be the cause")
    state = frame.outward(orbit.places[step])
    i = max(range(len(state)), key=lambda i: abs(state[i]))
    return variable(frame.names[i]) - rational(orbit.places[step][i])


def _start(orbit: Orbit, exact: Point | None) -> Sequence[float | arb]:
    if exact is None:
        return orbit.places[0]
    frame = orbit.frame
    with ctx.workprec(4 * exact.digits + 100):
        pairs = zip((exact.ball(variable(name)) for name in frame.names), frame.sides, strict=True)
        return [x if side is None else abs(x).log() if side else arb(0) for x, side in pairs]


def _agree(frame: Frame, first: Sequence[float], second: Sequence[float]) -> None:
    pairs = zip(first, second, frame.units, strict=False)
    if not all(abs(a - b) <= AGREEMENT * (unit + abs(b)) for a, b, unit in pairs):
        raise Undecided("the two integrators disagree on where an orbit goes")


def precision(flow: NumericalFlow, confirmation: Confirmation) -> str:
    return f"tolerance {flow.tolerance:g}{confirmation}"
