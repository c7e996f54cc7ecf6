"""Orbits to any number of digits by Taylor's method. It shares no code with the floating-point integrator.

Each step restarts from midpoints, so the result is an estimate and no enclosure.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil, inf, log, log2

from flint import arb, arb_poly, ctx

from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import Term, Vector
from corrigenda.numerics.orbits.series.crossings import side_of, sign_changes
from corrigenda.numerics.orbits.series.pieces import SmoothPiece
from corrigenda.numerics.orbits.series.tape import Coefficients, Tape
from corrigenda.numerics.point import Point

MAX_STEPS = 20_000
GUARD_DIGITS = 2
GUARD_BITS = 20
MAX_HALVINGS = 200
DEFECT_ALLOWANCE = 1000
"""The defect is the truncation error times about the order, and more where the field is stiff."""
HUGE = 1e300


@dataclass(frozen=True)
class Arrival:
    state: tuple[arb, ...]
    time: arb
    """Negative on a backward run."""
    crossed: bool
    """Whether it stopped on the section, and not because the time was up."""
    error: float
    """The sum of the steps' estimated errors. It leaves out how the flow magnifies them."""


@dataclass(frozen=True)
class _Step:
    length: arb
    state: list[arb_poly]
    watched: list[arb_poly]
    end: tuple[arb, ...]
    error: float

    def at(self, time: arb) -> tuple[arb, ...]:
        if time == self.length:
            return tuple(x.mid() for x in self.end)
        return tuple(polynomial(time).mid() for polynomial in self.state)


class TaylorFlow:
    """The flow of `field`, whose other names take their values from `point`."""

    def __init__(self, state: tuple[str, ...], field: Vector, point: Point, digits: int) -> None:
        self.state, self.field, self.point, self.digits = state, field, point, digits
        self._accuracy = ceil((digits + GUARD_DIGITS) * log2(10))
        self._tolerance = arb(2) ** -self._accuracy
        # Jorba and Zou's order is half of -log(tolerance). A higher one pays here, as the sums run in C.
        self._order = max(12, ceil(0.6 * self._accuracy * log(2)))
        self._tapes: dict[tuple[Vector, Vector], Tape] = {}

    def run(
        self,
        start: Sequence[float | arb],
        duration: float,
        section: Term | None = None,
        direction: int = 0,
        crossings: int = 1,
        max_steps: int = MAX_STEPS,
    ) -> Arrival:
        """Follow an orbit for `duration` (backward if negative), or to the `crossings`-th zero of `section`.

        Only zeros at which the section's slope in forward time has the sign `direction` count, on backward
        runs too; 0 takes both. A start on the section, to within its rounding, is no crossing.
        """
        with ctx.workprec(self._accuracy + GUARD_BITS):
            sense = -1 if duration < 0 else 1
            field = tuple(sense * rate for rate in self.field)
            sections = () if section is None else (section,)
            state, time, error = tuple(arb(x).mid() for x in start), arb(0), 0.0
            limit = arb(min(abs(duration), HUGE))
            tape, switches = self._piece(field, sections, state, {})
            side = stalled = 0
            for taken in range(max_steps):
                remaining = (limit - time).mid()
                if not remaining > 0:
                    return Arrival(state, sense * limit, False, error)
                step = self._step(tape, state, remaining)
                error += step.error
                length, switched = _first_switch(step, switches)
                if sections:
                    if not taken:
                        side = self._first_side(tape, step if limit >= 1 else self._step(tape, state, arb(1)))
                    height = step.watched[-1] if side else step.watched[-1].right_shift(1).left_shift(1)
                    for moment, new in sign_changes(height, length, side):
                        crossings -= bool(side) and direction * sense * new >= 0
                        side = new
                        if not crossings:
                            return Arrival(step.at(moment), (sense * (time + moment)).mid(), True, error)
                state = step.at(length)
                if length == remaining:
                    return Arrival(state, sense * limit, False, error)
                stalled = 0 if length > time * self._tolerance else stalled + 1
                if stalled > 2 * len(switches) + 2:
                    raise Undecided(
                        "an orbit slides along a jump of the field"
                        if switched
                        else "an orbit blows up or leaves the domain of the field"
                    )
                time = (time + length).mid()
                if switched:
                    tape, switches = self._piece(field, sections, state, switches | switched)
        raise Undecided(f"an orbit takes more than {max_steps} Taylor steps")

    def _first_side(self, tape: Tape, step: _Step) -> int:
        """The section's sign at the start, or 0 if rounding of the place or of the time could hide it."""
        from_floats = all(polynomial[0].bits() <= 53 for polynomial in step.state)
        noise = arb(0, 2.0**-48 if from_floats else arb(10) ** -self.digits)
        blurred = [(1 + noise) * polynomial(noise * step.length.min(1)) for polynomial in step.state]
        return side_of(tape.values(blurred)[1][-1])

    def _tape(self, field: Vector, watched: Vector) -> Tape:
        if (field, watched) not in self._tapes:
            self._tapes[field, watched] = Tape(self.state, field, watched, self.point, self._order)
        return self._tapes[field, watched]

    def _piece(
        self, field: Vector, sections: Vector, state: Sequence[arb], known: dict[Term, int]
    ) -> tuple[Tape, dict[Term, int]]:
        """The tape in force. It watches the switches, and then the section."""

        def side(switch: Term) -> int:
            return (
                known[switch] if switch in known else side_of(self._tape((), (switch,)).values(state)[1][0])
            )

        piece = SmoothPiece(frozenset(self.state), self.point, side)
        field, sections = tuple(map(piece.smooth, field)), tuple(map(piece.smooth, sections))
        return self._tape(field, (*piece.switches, *sections)), piece.switches

    def _step(self, tape: Tape, state: Sequence[arb], at_most: arb) -> _Step:
        solution, watched = tape.expansion(state)
        if not all(series[-1].is_finite() and abs(series[0]) < HUGE for series in (*solution, *watched)):
            raise Undecided("an orbit blows up or leaves the domain of the field")
        reach = min(map(self._reach, (*solution, *watched)))
        length = at_most if reach == inf else at_most.min((arb(2) ** reach).mid()).mid()
        polynomials = [arb_poly(series) for series in solution]
        for _ in range(MAX_HALVINGS):
            end = tuple(polynomial(length) for polynomial in polynomials)
            error = self._defect(tape, polynomials, length, end)
            if error is not None:
                return _Step(length, polynomials, [arb_poly(series) for series in watched], end, error)
            length /= 2
        raise Undecided("an orbit leaves the domain of the field")

    def _reach(self, series: Coefficients) -> float:
        """log2 of the step at which the last terms are negligible beside one of the first.

        Each series is its own scale, so a coordinate keeps its digits however near it comes to an axis.
        """
        head = [(k, _log2(c)) for k, c in enumerate(series[:3]) if not c.contains(0)]
        if not head:
            head = [(k, _log2(c)) for k, c in enumerate(series[:-3]) if not c.contains(0)][:1]
        tail = [(k, _log2(c)) for k, c in enumerate(series[-3:], len(series) - 3) if not c.contains(0)]
        if not head or not tail:
            return inf
        return min(max((first - last - self._accuracy) / (n - k) for k, first in head) for n, last in tail)

    def _defect(
        self, tape: Tape, polynomials: list[arb_poly], length: arb, ends: Sequence[arb]
    ) -> float | None:
        """The error that the equation's residual at the end implies, or None if it is too large.

        This catches series with gaps, and series that run on beyond the domain.
        """
        allowed, worst = DEFECT_ALLOWANCE * self._tolerance, 0.0
        for polynomial, end, rate in zip(polynomials, ends, tape.values(ends)[0], strict=True):
            defect = abs(polynomial.derivative()(length) - rate) * length
            scale = abs(polynomial[0]) + abs(end) + abs(rate) * length
            if not defect <= allowed * scale:  # an undecided comparison is False
                return None
            worst = max(worst, float(defect.upper()))
        return worst


def _log2(value: arb) -> float:
    if 1 / HUGE < (size := abs(float(value))) < HUGE:
        return log2(size)
    mantissa, exponent = value.mid().man_exp()
    return log2(abs(int(mantissa))) + int(exponent)


def _first_switch(step: _Step, switches: dict[Term, int]) -> tuple[arb, dict[Term, int]]:
    """How long the piece lasts within the step, and the switch that ends it with its new sign."""
    length, switched = step.length, {}
    for (switch, side), polynomial in zip(switches.items(), step.watched, strict=False):
        for moment, new in sign_changes(polynomial, length, side):
            length, switched = moment, {switch: new}
            break
    return length, switched
