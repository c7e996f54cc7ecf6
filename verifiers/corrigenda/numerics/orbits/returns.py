"""The return map of a planar flow on a ray, which every cycle around the ray's centre must cross."""

import math
from bisect import bisect
from dataclasses import dataclass
from itertools import pairwise

from corrigenda.kernel.oracles import Undecided
from corrigenda.numerics.orbits.compiled import State
from corrigenda.numerics.orbits.equilibria import coincide
from corrigenda.numerics.orbits.flow import NumericalFlow
from corrigenda.numerics.orbits.integration import Ending, Orbit, Turning
from corrigenda.numerics.orbits.planes import Plane, PlaneCrossing
from corrigenda.numerics.orbits.traps import Catcher

STEPS_PER_TURN = 2500
MAX_TURNS = 3
"""An orbit that goes round this often without coming back to the ray is circling something else."""
REACH, QUICK_REACH = 1e3, 50.0
"""The ray ends at this multiple of the system's scale. Far orbits are stiff, so sampling stops sooner."""
BEYOND = 5.0
"""It also reaches this factor beyond the sizes at which the field's terms balance, at both ends."""


@dataclass(frozen=True)
class Revolution:
    """An orbit from the ray. `image` is where it returns: 0 if it falls to the centre, inf on escape."""

    image: float
    orbit: Orbit
    crossing: PlaneCrossing | None = None
    outermost: bool = True
    """Whether it has not crossed the ray farther out on the way."""


class SectionRay:
    """Positions on it are distances from the centre, in the frame's coordinates.

    Its tangencies with the flow cut it into transversal segments. On each, the return map is increasing
    (Jordan's curve theorem), so no cycle crosses between a position and its image.
    """

    def __init__(self, flow: NumericalFlow, centre: State, axis: int, sense: int) -> None:
        self.flow, self.centre, self.axis, self.sense = flow, tuple(centre), axis, sense
        self.frame = flow.frame(centre)
        self.origin = self.frame.inward(centre)
        self.plane = Plane((0.0, 1.0) if axis == 0 else (1.0, 0.0), self.origin[1 - axis])
        size = max(flow.scale, *map(abs, centre))
        far = max(size * (REACH if flow.careful else QUICK_REACH), BEYOND * flow.extent[1])
        if self.frame.sides[axis] is None:
            self.unit, self.length = min(size, flow.room(centre)), far
        else:
            self.unit = min(1.0, flow.room(centre) / abs(centre[axis]))
            self.length = math.log(far / abs(centre[axis]))
        self.first = (1e-4 if flow.careful else 2e-3) * self.unit
        if not any(centre):
            self.first = min(self.first, flow.extent[0] / BEYOND)
        self.tangencies = self._find_tangencies()
        self._turns: dict[tuple[float, int], Revolution | Undecided | None] = {}

    @staticmethod
    def around(flow: NumericalFlow, centre: State) -> "SectionRay":
        """Of the rays along the coordinates that lead away from the axes, one with fewest tangencies."""
        ways = [(axis, sense) for sense in (1, -1) for axis in (0, 1) if sense > 0 or not flow.axes[axis]]
        return min((SectionRay(flow, centre, *way) for way in ways), key=lambda ray: len(ray.tangencies))

    def place(self, position: float) -> list[float]:
        return [z + self.sense * position * (i == self.axis) for i, z in enumerate(self.origin)]

    def position(self, place: State) -> float:
        return self.sense * (place[self.axis] - self.origin[self.axis])

    def noise(self, position: float) -> float:
        """A displacement smaller than this has no reliable sign."""
        return 300 * self.flow.tolerance * (self.frame.units[self.axis] + max(map(abs, self.place(position))))

    def error(self, turn: Revolution) -> float:
        """Likewise for one whole turn, whose error grows with its length and its reach."""
        places = turn.orbit.places if turn.crossing else turn.orbit.places[:1]
        reach = max(abs(z) for place in places for z in place)
        return 300 * self.flow.tolerance * (self.frame.units[self.axis] + reach) * max(1, len(places) / 40)

    def segment(self, position: float) -> int:
        return bisect(self.tangencies, position)

    def _side(self, position: float) -> int:
        slope = self.frame.slope(self.place(position))
        return 0 if slope is None else (slope[1 - self.axis] > 0) - (slope[1 - self.axis] < 0)

    def _find_tangencies(self) -> list[float]:
        first = 1e-4 * self.unit
        grid = [first * (self.length / first) ** (k / 120) for k in range(121)]
        found = []
        for (low, side), (high, other) in pairwise((s, self._side(s)) for s in grid):
            if side != other or not side:
                for _ in range(40 if side != other else 0):
                    middle = (low + high) / 2
                    low, high = (middle, high) if self._side(middle) == side else (low, middle)
                found.append(high)
        return found

    def turn(self, position: float, time: int = 1) -> Revolution | None:
        """Forward or backward in `time`. None if the orbit is on no cycle around the centre."""
        if (position, time) not in self._turns:
            try:
                self._turns[position, time] = self.follow(position, time)
            except Undecided as reason:
                self._turns[position, time] = reason
        turn = self._turns[position, time]
        if isinstance(turn, Undecided):
            raise turn
        return turn

    def follow(self, position: float, time: int = 1, timed: bool = False) -> Revolution | None:
        """`turn`, computed afresh. With `timed`, the crossing's last coordinate is the true time taken."""
        flow = self.flow if time > 0 else self.flow.reverse
        frame = flow.frame(self.centre)
        orbit = (
            Orbit(frame.timed, [*self.place(position), 0.0]) if timed else Orbit(frame, self.place(position))
        )
        catcher, turning = Catcher(flow, frame), Turning()
        winding, outermost = 0, True

        def watch(orbit: Orbit) -> bool:
            if turning.turns(orbit) >= MAX_TURNS or self.plane.may_cross(orbit, len(orbit.places) - 1):
                return turning.turns(orbit) >= MAX_TURNS or max(map(self.position, orbit.places[-2:])) > 0
            return len(orbit.places) % 4 == 0 and catcher.catches(orbit.state)

        while orbit.run(STEPS_PER_TURN - orbit.work, watch) is Ending.STOPPED:
            if catcher.trap is not None:
                return Revolution(0.0, orbit) if coincide(catcher.trap.target.state, self.centre) else None
            if turning.turns(orbit) >= MAX_TURNS:
                return None
            for crossing in self.plane.crossings(orbit, len(orbit.places) - 1):
                if (image := self.position(crossing.place)) > 0:
                    winding += crossing.direction
                    if self.segment(image) == self.segment(position):
                        return Revolution(image, orbit, crossing, outermost) if winding else None
                    outermost &= image < position
        if orbit.ending is Ending.ESCAPED and not self.tangencies:
            return Revolution(math.inf, orbit)
        if orbit.ending in (Ending.SPENT, Ending.UNDERFLOW):
            raise Undecided(f"an orbit from the section {orbit.ending.value}")
        return None
