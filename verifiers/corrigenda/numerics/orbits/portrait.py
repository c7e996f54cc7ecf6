"""What a phase portrait shows, as plain floats: equilibria, orbits, separatrices and limit cycles."""

import math
from contextlib import suppress
from dataclasses import dataclass

from corrigenda.kernel.meaning.system import System
from corrigenda.kernel.oracles import Undecided
from corrigenda.numerics.orbits.compiled import State
from corrigenda.numerics.orbits.cycles import period_of
from corrigenda.numerics.orbits.equilibria import Equilibrium, EquilibriumKind
from corrigenda.numerics.orbits.flow import QUICK, NumericalFlow, distance
from corrigenda.numerics.orbits.integration import Orbit, Turning
from corrigenda.numerics.orbits.returns import SectionRay
from corrigenda.numerics.orbits.separatrices import departures
from corrigenda.numerics.orbits.survey import cycles_around
from corrigenda.numerics.orbits.traps import Catcher
from corrigenda.numerics.point import Point

Track = list[list[float]]
"""States, close enough together to be joined by straight lines."""

POINTS_PER_STEP = 6


@dataclass(frozen=True)
class Separatrix:
    equilibrium: Equilibrium
    stable: bool
    """Whether it arrives at the equilibrium. The curve starts there either way."""
    curve: Track


@dataclass(frozen=True)
class LimitCycle:
    stable: bool
    period: float
    curve: Track


class Portrait:
    """A system at the parameter values of `point`. Nothing here is confirmed by the second integrator."""

    def __init__(self, system: System, point: Point, tolerance: float = QUICK) -> None:
        self.flow = NumericalFlow(system, point, tolerance)

    @property
    def equilibria(self) -> list[Equilibrium]:
        return self.flow.equilibria

    def field(self, state: State) -> list[float] | None:
        """None where it is undefined."""
        return self.flow.field(state)

    def orbit(
        self,
        start: State,
        backward: bool = False,
        turns: float = 12,
        steps: int = 1500,
        reach: float = math.inf,
    ) -> Track:
        """Until it nears its limit, passes `reach`, leaves the domain, or has gone round `turns` times."""
        flow = self.flow.reverse if backward else self.flow
        orbit, turning = flow.orbit(start), Turning()
        catcher = Catcher(flow, orbit.frame)

        def watch(orbit: Orbit) -> bool:
            if (len(start) == 2 and turning.turns(orbit) >= turns) or max(map(abs, orbit.state)) > reach:
                return True
            if catcher.trap is None and not catcher.catches(orbit.state):
                return False
            assert catcher.trap is not None
            target = catcher.trap.target.state
            return distance(orbit.state, target) < 1e-3 * flow.room(target)

        orbit.run(steps, watch)
        return orbit.curve(POINTS_PER_STEP)

    def separatrices(self, reach: float = math.inf) -> list[Separatrix]:
        """Of a planar system's saddles and degenerate points."""
        found = []
        for flow in (self.flow, self.flow.reverse):
            stable = flow is not self.flow
            for own, equilibrium in zip(flow.equilibria, self.equilibria, strict=True):
                with suppress(Undecided):
                    starts = [branch.start for branch in departures(flow, own).branches if branch.separates]
                    found += [
                        Separatrix(equilibrium, stable, self.orbit(x, stable, 6, reach=reach)) for x in starts
                    ]
        return found

    def cycles(self) -> list[LimitCycle]:
        """A planar system's limit cycles, each once. Those around a point whose survey fails are left out."""
        found: list[LimitCycle] = []
        for equilibrium in (e for e in self.equilibria if e.kind is not EquilibriumKind.SADDLE):
            with suppress(Undecided):
                for cycle in cycles_around(self.flow, equilibrium.state):
                    new = LimitCycle(cycle.stable, period_of(cycle), cycle.turn.orbit.curve(POINTS_PER_STEP))
                    if not any(_same(new, old) for old in found):
                        found.append(new)
        return found

    def return_map(self, centre: State) -> "ReturnMap":
        return ReturnMap(SectionRay(self.flow, centre, axis=0, sense=1))


def _same(first: LimitCycle, second: LimitCycle) -> bool:
    size = max(distance(state, first.curve[0]) for state in first.curve)
    touches = min(distance(state, first.curve[0]) for state in second.curve) < 0.1 * size
    return first.stable == second.stable and abs(first.period / second.period - 1) < 1e-4 and touches


@dataclass(frozen=True)
class ReturnMap:
    """On the half-line from a centre along which the first variable grows in size."""

    ray: SectionRay

    def __call__(self, x: float) -> float | None:
        """The first variable at the next return, computed afresh. None if the orbit does not come back."""
        frame = self.ray.frame
        turn = self.ray.follow(self.ray.position(frame.inward((x, self.ray.centre[1]))))
        return frame.outward(turn.crossing.place)[0] if turn and turn.crossing else None
