"""Where an orbit crosses a plane, even twice within one step."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from operator import mul

from corrigenda.numerics.orbits.compiled import State
from corrigenda.numerics.orbits.integration import Orbit


@dataclass(frozen=True)
class PlaneCrossing:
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
        return sum(map(mul, self.normal, place), -self.level)

    def climb(self, slope: State) -> float:
        return sum(map(mul, self.normal, slope), 0.0)

    def may_cross(self, orbit: Orbit, step: int = -1) -> bool:
        """Whether the step ends on the other side, or turns back close enough to have crossed twice."""
        a, b = self.height(orbit.places[step - 1]), self.height(orbit.places[step])
        if a * b < 0 or (b == 0 and a != 0):
            return True
        if a * (da := self.climb(orbit.slopes[step - 1])) >= 0:
            return False
        db = self.climb(orbit.slopes[step])
        return b * db > 0 and abs(a) + abs(b) < 2 * orbit.spans[step] * max(abs(da), abs(db))

    def crossings(self, orbit: Orbit, step: int) -> Iterator[PlaneCrossing]:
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
    ) -> PlaneCrossing:
        """Newton's method in time, kept inside a bracket."""
        for _ in range(60):
            part = orbit.within(step, share)
            place, slope = part.places[-1], part.slopes[-1]
            height, climb = self.height(place), self.climb(slope)
            wait = -height / climb if climb * direction > 0 else math.inf
            if abs(wait) < 1e-6 * orbit.spans[step]:
                return PlaneCrossing(
                    step, share, [z + wait * dz for z, dz in zip(place, slope, strict=True)], direction
                )
            low, high = (share, high) if height * direction < 0 else (low, share)
            if high - low < 1e-12:
                break
            share += wait / orbit.spans[step]
            share = share if low < share < high else (low + high) / 2
        return PlaneCrossing(step, share, place, direction)


def _hermite(a: float, b: float, da: float, db: float, s: float) -> float:
    return a + s * (da + s * (3 * (b - a) - 2 * da - db + s * (2 * (a - b) + da + db)))


def _hermite_zero(a: float, b: float, da: float, db: float) -> float:
    low, high = 0.0, 1.0
    for _ in range(16):
        middle = (low + high) / 2
        low, high = (middle, high) if a * _hermite(a, b, da, db, middle) > 0 else (low, middle)
    return (low + high) / 2
