"""One orbit in floats, step by step, by whichever of two methods takes the longer steps. Work is bounded."""

import math
from collections.abc import Callable
from enum import Enum
from random import Random

from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.work import spend
from corrigenda.numerics.orbits.compiled import State
from corrigenda.numerics.orbits.frames import Frame
from corrigenda.numerics.orbits.steppers import StepEstimate, dormand_prince, rosenbrock

FOREVER = 1e250
FAR = 1e15
"""An orbit is given up once it is this many times larger than both its start and the system's scale."""
STEPS_BETWEEN_CONTESTS = 16
STIFF_TOLERANCE = 1e-11
"""The stiff method is of lower order, and is asked for no more than this."""
STIFF_STEP = 0.4
"""Its share of a step in a budget. Such steps are shorter, so more of them are allowed."""
MAX_REFUSALS = 80
WORK_PER_STEP = 0.08
LEAST_LOGARITHM = -600.0
JOLT = 10
"""As a multiple of the tolerance."""


class Ending(Enum):
    STOPPED = "was stopped"
    ARRIVED = "ran for the time asked"
    ESCAPED = "runs off to infinity"
    EDGE = "reaches the edge of the field's domain"
    UNDERFLOW = "comes closer to the origin than floats can follow"
    SPENT = "does not settle within the budget of steps"


Watch = Callable[["Orbit"], bool]
"""Called after each step; True stops the orbit. It must not integrate."""


class Orbit:
    """`places` and `slopes` are in the frame's coordinates. Step k leads to place k and takes `spans[k]`."""

    def __init__(self, frame: Frame, start: State, far: float = 0.0) -> None:
        slope = frame.slope(start)
        self.frame, self.places, self.spans = frame, [list(start)], [0.0]
        self.slopes = [slope or [0.0] * len(start)]
        self.ending = Ending.STOPPED if slope else Ending.EDGE
        self.work = 0.0
        self.far = far or FAR * max(frame.scale, *map(abs, frame.outward(start)))
        self._highest = min(self.far if side is None else math.log(self.far) for side in frame.sides)
        self._explicit, self._absolute = dormand_prince(len(start)), frame.tolerance * min(frame.units)
        self._stiff = [False]
        """For each step, whether the stiff method took it."""
        self._span = 0.0
        """The length to try next."""

    @property
    def state(self) -> list[float]:
        return self.frame.outward(self.places[-1])

    @property
    def duration(self) -> float:
        return math.fsum(self.spans)

    @property
    def comes_to_rest(self) -> bool:
        """Whether it has all but stood still for the last quarter of its steps."""
        earlier = self.frame.outward(self.places[3 * len(self.places) // 4])
        return math.dist(earlier, self.state) <= 1e-4 * (self.frame.scale + math.hypot(*earlier))

    @property
    def ends_at_edge(self) -> bool:
        """Whether it ends at a point on an edge of the domain, and not by an overflow."""
        is_near = self.ending is Ending.EDGE and self.frame.edges.is_reached(self.places[0], self.places[-1])
        return is_near and self.comes_to_rest

    def run(self, steps: float, watch: Watch | None = None, duration: float = FOREVER) -> Ending:
        """Go on for at most this many further steps, and at most this much of the frame's time."""
        if self.ending not in (Ending.STOPPED, Ending.ARRIVED, Ending.SPENT):
            return self.ending
        before, length = self.work, len(self.places)
        self.ending = self._advance(before + steps, watch, duration)
        self.frame.steps += len(self.places) - length
        spend((self.work - before) * WORK_PER_STEP)
        return self.ending

    def _advance(self, budget: float, watch: Watch | None, left: float) -> Ending:
        self._span = self._span or (left if left < FOREVER else self._first_span())
        while left > 0:
            if (span := self._step(left)) is None:
                return Ending.EDGE
            left, place = left - span, self.places[-1]
            if watch is not None and watch(self):
                return Ending.STOPPED
            if max(map(abs, place)) > self._highest and max(map(abs, self.state)) > self.far:
                return Ending.ESCAPED
            if self.frame.rescaled and place[self.frame.free[0]] < LEAST_LOGARITHM and self._underflows():
                return Ending.UNDERFLOW
            if self.work >= budget and left > 0:
                return Ending.SPENT
        return Ending.ARRIVED

    def _step(self, longest: float) -> float | None:
        """Take one step and give its length. None if no step can be taken any more."""
        stiff, span = self._stiff[-1], self._span
        # The other method takes over if it manages a step twice as long.
        if len(self.spans) % STEPS_BETWEEN_CONTESTS == 0 and 2 * span < longest:
            rival = self._attempt(not stiff, 2 * span)
            if rival and rival[1] < 1:
                stiff, span = not stiff, 2 * span
        for refusals in range(MAX_REFUSALS):
            taken = min(span, longest)
            place, error = self._attempt(stiff, taken) or ([], math.inf)
            factor = 0.9 * (error + 1e-30) ** (-0.2 if stiff else -0.125)
            slope = self.frame.slope(place) if error <= 1 else None
            if slope is not None and self.frame.edges:
                stride = taken * self._speed()
                if self.frame.edges.bar(self.places[-1], place, taken, stride < 1e-9):
                    if stride < 1e-13:
                        break
                    slope = None
            if slope is not None:
                self._span = span if taken < span else span * min(factor, 1.0 if refusals else 6.0)
                self.places.append(place)
                self.slopes.append(slope)
                self.spans.append(taken)
                self._stiff.append(stiff)
                self.work += STIFF_STEP if stiff else 1
                return taken
            span = taken * (factor if 0.25 < factor < 0.9 else 0.25)
            if self._is_stuck(span):
                break
            stiff = stiff and self.frame.jacobian(self.places[-1]) is not None
        return None

    def _attempt(self, stiff: bool, span: float) -> StepEstimate | None:
        frame, place, slope = self.frame, self.places[-1], self.slopes[-1]
        if not stiff:
            return self._explicit(frame.slope, place, slope, span, frame.tolerance, self._absolute)
        if (jacobian := frame.jacobian(place)) is None:
            return None
        ease = max(1.0, STIFF_TOLERANCE / frame.tolerance)
        return rosenbrock(len(place))(
            frame.slope, place, slope, span, ease * frame.tolerance, ease * self._absolute, jacobian
        )

    def _speed(self) -> float:
        """Relative to the size of the coordinates."""
        moves = zip(self.slopes[-1], self.places[-1], self.frame.units, strict=False)
        return max(abs(slope) / (abs(z) + unit) for slope, z, unit in moves)

    def _first_span(self) -> float:
        """A small share of the time in which the place or the slope would change by its own size."""
        place, slope, speed = self.places[-1], self.slopes[-1], self._speed()
        if speed < 1e-200:
            return 1.0
        nudge = 1e-7 / speed
        later = self.frame.slope([z + nudge * dz for z, dz in zip(place, slope, strict=True)]) or slope
        bending = math.dist(slope, later) / (nudge * math.hypot(*slope))
        return float(self.frame.tolerance**0.125 / max(speed, bending))

    def _is_stuck(self, span: float) -> bool:
        """Whether a step this short changes neither place nor time, or no float of the domain lies ahead."""
        if span * self._speed() >= 1e-13:
            return False
        moves = zip(self.places[-1], self.slopes[-1], strict=True)
        ahead = [math.nextafter(z, math.copysign(math.inf, dz)) if dz else z for z, dz in moves]
        return span < 1e-13 * self.duration or self.frame.slope(ahead) is None

    def _underflows(self) -> bool:
        return all(self.places[-1][i] < LEAST_LOGARITHM for i in self.frame.free)

    def between(self, step: int, share: float) -> list[float]:
        """A rough place within a step, by cubic Hermite interpolation."""
        rest, span = 1 - share, self.spans[step]
        blend, early, late = (
            share * share * (3 - 2 * share),
            span * share * rest * rest,
            span * share * share * rest,
        )
        ends = self.places[step - 1], self.places[step], self.slopes[step - 1], self.slopes[step]
        return list(map(lambda a, b, da, db: a + blend * (b - a) + early * da - late * db, *ends))

    def within(self, step: int, share: float) -> "Orbit":
        """The orbit from the start of a step to a share of it, at full accuracy."""
        part = Orbit(self.frame, self.places[step - 1], self.far)
        part._stiff[0] = self._stiff[step]
        if share > 0 and part.run(2000, duration=share * self.spans[step]) is not Ending.ARRIVED:
            raise Undecided("a step of an orbit could not be repeated")
        return part

    def is_sensitive(self) -> bool:
        """Whether a twin that is jolted at each step, by more than a step's error, goes another way.

        Two integrators can agree by chance on the side to which rounding throws an orbit off a separatrix.
        """
        frame, random, place = self.frame, Random(0), self.places[0]
        for step in range(1, len(self.places)):
            sizes = [unit + abs(z) for unit, z in zip(frame.units, self.places[step], strict=True)]
            jolted = [
                z + JOLT * frame.tolerance * (unit + abs(z)) * random.uniform(-1, 1) * (side != 0)
                for z, unit, side in zip(place, frame.units, frame.sides, strict=True)
            ]
            twin = Orbit(frame, place if frame.slope(jolted) is None else jolted, self.far)
            twin._stiff[0] = self._stiff[step]
            twin.run(100, duration=self.spans[step])
            place = twin.places[-1]
            if any(
                abs(a - b) > 0.03 * size for a, b, size in zip(place, self.places[step], sizes, strict=True)
            ):
                return True
        return False

    def curve(self, per_step: int = 4) -> list[list[float]]:
        """States along the orbit, close enough together to draw."""
        shares = [k / per_step for k in range(1, per_step + 1)]
        inner = (self.between(step, share) for step in range(1, len(self.places)) for share in shares)
        return [self.frame.outward(place) for place in (self.places[0], *inner)]


class Turning:
    """Counts the net quarter turns of a planar orbit's direction, which tell when it is going round."""

    def __init__(self) -> None:
        self.quarters = 0
        self._quadrant: int | None = None

    def turns(self, orbit: Orbit) -> float:
        dx, dy = orbit.slopes[-1][:2]
        quadrant = (0 if dy >= 0 else 3) if dx >= 0 else (1 if dy >= 0 else 2)
        if self._quadrant is not None:
            self.quarters += (0, 1, 0, -1)[(quadrant - self._quadrant) % 4]
        self._quadrant = quadrant
        return abs(self.quarters) / 4
