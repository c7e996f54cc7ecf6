"""One orbit in floats, step by step: DOP853, then LSODA or BDF if it turns stiff. The work is bounded."""

import math
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import Enum
from itertools import count
from operator import mul
from typing import Any

import numpy as np
from scipy.integrate import BDF, LSODA, ode

from corrigenda.arithmetic.oracles import Undecided
from corrigenda.arithmetic.work import spend
from corrigenda.dynamics.orbits.compiled import State
from corrigenda.dynamics.orbits.frames import Frame

FOREVER = 1e250
FAR = 1e15
"""An orbit has escaped once it is this many times larger than both its start and the system's scale."""
STEPS_BETWEEN_STIFFNESS_TESTS = 80
STIFF_TOLERANCE = 1e-11
"""The stiff methods are of low order, and are asked for no more than this."""
MAX_REFUSALS = 60
WORK_PER_STEP = 0.08
LEAST_LOGARITHM = -600.0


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

    def __init__(self, frame: Frame, start: State) -> None:
        slope = frame.slope(start)
        self.frame, self.places, self.spans = frame, [list(start)], [0.0]
        self.slopes = [slope or [0.0] * len(start)]
        self.ending = Ending.STOPPED if slope else Ending.EDGE
        self.work, self.stiff, self._crawled = 0.0, False, False
        self.far = FAR * max(frame.scale, *map(abs, frame.outward(start)))
        self._limits = [self.far if side is None else math.log(self.far) for side in frame.sides]
        self._highest = min(self._limits)
        self._absolute = frame.tolerance * min(frame.units)
        self._watch: Watch | None = None
        self._budget, self._time = 0.0, 0.0
        self._retry, self._refusals = 0.0, 0
        self._outcome: Ending | None = None

    @property
    def state(self) -> list[float]:
        return self.frame.outward(self.places[-1])

    @property
    def duration(self) -> float:
        return math.fsum(self.spans)

    def run(self, steps: float, watch: Watch | None = None, duration: float = FOREVER) -> Ending:
        """Go on for at most this many further steps, and at most this much of the frame's time."""
        if self.ending not in (Ending.STOPPED, Ending.ARRIVED, Ending.SPENT):
            return self.ending
        before = self.work
        self._watch, self._budget, self._outcome = watch, before + steps, None
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            while self._outcome is None:
                # Each leg starts at time 0, so that short steps after a long wait keep their digits.
                self._time = 0.0
                self.work += 1
                (self._stiff_leg if self.stiff else self._leg)(duration)
                duration -= self._time
                if self._outcome is None and (duration <= 0 or self.work >= self._budget):
                    self._outcome = Ending.ARRIVED if duration <= 0 else Ending.SPENT
        self.ending, self._watch = self._outcome, None
        spend((self.work - before) * WORK_PER_STEP)
        return self.ending

    def _leg(self, duration: float) -> None:
        first = len(self.places)
        last = first + STEPS_BETWEEN_STIFFNESS_TESTS

        raised: list[BaseException] = []

        def on_step(time: float, place: Any) -> int:
            try:
                ends = time and (self._record(time, place.tolist(), 1) or len(self.places) >= last)
            except BaseException as error:  # scipy's compiled loop would run on past it
                raised.append(error)
                return -1
            return -1 if ends else 0

        solver = ode(self.frame.for_scipy).set_integrator(
            "dop853",
            rtol=self.frame.tolerance,
            atol=self._absolute,
            nsteps=8 * STEPS_BETWEEN_STIFFNESS_TESTS,
            first_step=self._retry or (duration if first == 1 and duration < FOREVER else 0.0),
            beta=0.02,
        )
        self._retry = 0.0
        solver.set_solout(on_step)
        solver.set_initial_value(self.places[-1], 0.0).integrate(duration)
        if raised:
            raise raised[0]
        code = solver.get_return_code()
        if self._outcome is not None:
            return
        if code == 1:
            self._outcome = Ending.ARRIVED
        elif (code < 0 or 0 < self._time < 1e-13 * self.duration) and self._is_stuck(first - 1):
            self._outcome = Ending.EDGE
        elif not self._retry:
            self.stiff = self._is_stiff()

    def _stiff_leg(self, duration: float) -> None:
        method, cost = (BDF, 2.0) if self._crawled else (LSODA, 0.25)
        ease = max(1.0, STIFF_TOLERANCE / self.frame.tolerance)
        tolerances = {"rtol": ease * self.frame.tolerance, "atol": ease * self._absolute}
        solver = method(self.frame.for_scipy, 0.0, np.array(self.places[-1]), duration, **tolerances)
        for step in count(1):
            try:
                solver.step()
            except ValueError:  # BDF refuses a Jacobian that has overflowed
                self.stiff = False
                return
            place = solver.y.tolist()
            if solver.status == "failed" or solver.t <= self._time or self.frame.slope(place) is None:
                self.stiff = False
                return
            if self._record(float(solver.t), place, cost) or self.spans[-1] < 1e-11 * solver.t:
                return
            if solver.status == "finished":
                self._outcome = Ending.ARRIVED
                return
            # LSODA is far quicker than BDF, but on some slow manifolds its steps stop growing.
            if method is LSODA and step % 200 == 0 and self._change(100) < 1e-3:
                self._crawled = True
                return

    def _change(self, steps: int) -> float:
        """The relative change of the slope per step, of late."""
        now, before = self.slopes[-1], self.slopes[max(-1 - steps, -len(self.slopes))]
        return math.dist(now, before) / (steps * math.hypot(*now) or 1)

    def _record(self, time: float, place: list[float], cost: float) -> bool:
        """Whether the leg ends with this step."""
        slope = self.frame.slope(place)
        if slope is None:
            # DOP853 does not look at the field where a step lands, so the step is taken again, shorter.
            self._retry, self._refusals = (time - self._time) / 4, self._refusals + 1
            self._outcome = Ending.EDGE if self._refusals > MAX_REFUSALS else None
            return True
        self.places.append(place)
        self.slopes.append(slope)
        self.spans.append(time - self._time)
        self._time = time
        self.work += cost
        if self._watch is not None and self._watch(self):
            self._outcome = Ending.STOPPED
        elif max(map(abs, place)) > self._highest and max(map(abs, self.state)) > self.far:
            self._outcome = Ending.ESCAPED
        elif self.frame.rescaled and place[self.frame.free[0]] < LEAST_LOGARITHM and self._underflows():
            self._outcome = Ending.UNDERFLOW
        elif self.work >= self._budget:
            self._outcome = Ending.SPENT
        return self._outcome is not None

    def _underflows(self) -> bool:
        return all(self.places[-1][i] < LEAST_LOGARITHM for i in self.frame.free)

    def _is_stuck(self, since: int) -> bool:
        moves = zip(self.places[since], self.places[-1], self.frame.units, strict=False)
        return all(abs(a - b) <= 1e-11 * (abs(a) + unit) for a, b, unit in moves)

    def _is_stiff(self) -> bool:
        """Whether the fastest decay, rather than accuracy, is what limits the step."""
        place, slope, rows = self.places[-1], self.slopes[-1], []
        for i, unit in enumerate(self.frame.units):
            nudge = 1e-7 * (unit + abs(place[i]))
            moved = self.frame.slope([z + nudge * (j == i) for j, z in enumerate(place)])
            if moved is None:
                return False
            rows.append([(a - b) / nudge for a, b, _ in zip(moved, slope, self.frame.units, strict=False)])
        decay = -float(np.linalg.eigvals(rows).real.min()) * min(self.spans[-6:])
        return decay > 1 or decay > max(0.05, 100 * self._change(5))

    def between(self, step: int, share: float) -> list[float]:
        """A rough place within a step, by cubic Hermite interpolation."""
        span = self.spans[step]
        ends = zip(
            self.places[step - 1], self.places[step], self.slopes[step - 1], self.slopes[step], strict=True
        )
        return [_hermite(a, b, span * da, span * db, share) for a, b, da, db in ends]

    def within(self, step: int, share: float) -> "Orbit":
        """The orbit from the start of a step to a share of it, at full accuracy."""
        part = Orbit(self.frame, self.places[step - 1])
        if share > 0 and part.run(2000, duration=share * self.spans[step]) is not Ending.ARRIVED:
            raise Undecided("a step of an orbit could not be repeated")
        return part

    def curve(self, per_step: int = 4) -> list[list[float]]:
        """States along the orbit, close enough together to draw."""
        shares = [k / per_step for k in range(1, per_step + 1)]
        inner = (self.between(step, share) for step in range(1, len(self.places)) for share in shares)
        return [self.frame.outward(place) for place in (self.places[0], *inner)]


def _hermite(a: float, b: float, da: float, db: float, s: float) -> float:
    return a + s * (da + s * (3 * (b - a) - 2 * da - db + s * (2 * (a - b) + da + db)))


@dataclass(frozen=True)
class Crossing:
    step: int
    share: float
    place: list[float]
    direction: int


@dataclass(frozen=True)
class Plane:
    """The places z with normal·z = level."""

    normal: tuple[float, ...]
    level: float

    def height(self, place: State) -> float:
        return self.climb(place) - self.level

    def climb(self, slope: State) -> float:
        return float(sum(map(mul, self.normal, slope)))

    def may_cross(self, orbit: Orbit, step: int = -1) -> bool:
        """Whether the step ends on the other side, or turns back close enough to have crossed twice."""
        a, b = self.height(orbit.places[step - 1]), self.height(orbit.places[step])
        if a * b < 0 or (b == 0 and a != 0):
            return True
        da, db = self.climb(orbit.slopes[step - 1]), self.climb(orbit.slopes[step])
        return a * da < 0 < b * db and abs(a) + abs(b) < 2 * orbit.spans[step] * max(abs(da), abs(db))

    def crossings(self, orbit: Orbit, step: int) -> Iterator[Crossing]:
        if not self.may_cross(orbit, step):
            return
        a, b = self.height(orbit.places[step - 1]), self.height(orbit.places[step])
        da, db = (orbit.spans[step] * self.climb(orbit.slopes[k]) for k in (step - 1, step))
        if a * b <= 0:
            yield self._located(orbit, step, 0.0, 1.0, 1 if a < 0 else -1, _hermite_zero(a, b, da, db))
            return
        turn = min((k / 32 for k in range(1, 32)), key=lambda s: a * _hermite(a, b, da, db, s))
        if a * self.height(orbit.within(step, turn).places[-1]) < 0:
            yield self._located(orbit, step, 0.0, turn, 1 if a < 0 else -1, turn / 2)
            yield self._located(orbit, step, turn, 1.0, -1 if a < 0 else 1, (1 + turn) / 2)

    def _located(
        self, orbit: Orbit, step: int, low: float, high: float, direction: int, share: float
    ) -> Crossing:
        """Newton's method in time, kept inside a bracket."""
        for _ in range(60):
            part = orbit.within(step, share)
            place, slope = part.places[-1], part.slopes[-1]
            height, climb = self.height(place), self.climb(slope)
            wait = -height / climb if climb * direction > 0 else math.inf
            if abs(wait) < 1e-6 * orbit.spans[step]:
                return Crossing(
                    step, share, [z + wait * dz for z, dz in zip(place, slope, strict=True)], direction
                )
            low, high = (share, high) if height * direction < 0 else (low, share)
            if high - low < 1e-12:
                break
            share += wait / orbit.spans[step]
            share = share if low < share < high else (low + high) / 2
        return Crossing(step, share, place, direction)


def _hermite_zero(a: float, b: float, da: float, db: float) -> float:
    low, high = 0.0, 1.0
    for _ in range(16):
        middle = (low + high) / 2
        low, high = (middle, high) if a * _hermite(a, b, da, db, middle) > 0 else (low, middle)
    return (low + high) / 2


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
