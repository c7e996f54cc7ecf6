"""Where one orbit ends up: at an equilibrium, on a cycle, at infinity, or nowhere that could be told."""

import math
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

from corrigenda.kernel.oracles import Undecided
from corrigenda.numerics.orbits.compiled import State
from corrigenda.numerics.orbits.confirmation import Confirmation
from corrigenda.numerics.orbits.equilibria import Equilibrium, EquilibriumKind, written
from corrigenda.numerics.orbits.flow import NumericalFlow
from corrigenda.numerics.orbits.integration import Ending, Orbit, Turning
from corrigenda.numerics.orbits.survey import Cycle, Survey, cycles_around, survey
from corrigenda.numerics.orbits.traps import Catcher
from corrigenda.numerics.point import Point

STEPS = 3000
FARTHEST, STEPS_IN_PURSUIT = 1e280, 1800
TURNS = 2
BRISK = 1.5
"""A spiral whose size changes by this factor in `TURNS` turns is followed without the return map."""


@dataclass(frozen=True)
class Fate:
    orbit: Orbit
    limit: Equilibrium | None = None
    cycle: Cycle | None = None
    spiral: Survey | None = None
    """The survey that the conclusion rests on, if it does not rest on a trap."""
    is_trapped: bool = True
    """False if the orbit's own approach to its limit is lost in the noise."""
    widens: bool = False
    """Whether it spirals outward with no cycle ahead."""

    @property
    def escapes(self) -> bool:
        return self.orbit.ending is Ending.ESCAPED

    @property
    def known(self) -> bool:
        return self.limit is not None or self.cycle is not None or self.escapes

    @property
    def is_exhibited(self) -> bool:
        """Whether the orbit is seen to enter a trap or a spiral that it cannot leave."""
        return self.known and self.is_trapped and not self.escapes

    def __str__(self) -> str:
        if self.limit is not None:
            return f"tends to {self.limit}"
        if self.cycle is not None:
            return f"tends to the limit cycle through {written(self.cycle.state)}"
        return f"grows past {self.orbit.far:.0e}" if self.escapes else self.orbit.ending.value

    def confirm(self, confirmation: Confirmation, exact: Point | None = None) -> None:
        confirmation.retrace(self.orbit, exact)
        if self.cycle is not None:
            self.cycle.confirm(confirmation)
        elif self.spiral is not None:
            self.spiral.confirm(confirmation)


def confirm_robust(orbit: Orbit) -> None:
    if orbit.is_sensitive():
        raise Undecided("an orbit is so sensitive that rounding may decide where it goes")


def fate(flow: NumericalFlow, start: State, steps: int = STEPS) -> Fate:
    key = (Fate, tuple(start), steps, len(flow.limits))
    return flow.remembered(key, lambda: _fate(flow, flow.orbit(start), steps))


def pursued(flow: NumericalFlow, escape: Fate) -> Fate:
    """The fate of an escaping orbit when it is followed as far as floats go. Large is not infinite."""

    def compute() -> Fate:
        found = _fate(flow, Orbit(escape.orbit.frame, escape.orbit.places[0], FARTHEST), STEPS_IN_PURSUIT)
        orbit = found.orbit
        sizes = [max(map(abs, orbit.frame.outward(place))) for place in orbit.places]
        has_stopped = orbit.ending is not Ending.EDGE and orbit.comes_to_rest
        return found if found.known or has_stopped or sizes[-1] < max(sizes) / 2 else escape

    return flow.remembered((pursued, escape), compute)


def _fate(flow: NumericalFlow, orbit: Orbit, steps: int) -> Fate:
    catcher, turning = Catcher(flow, orbit.frame), Turning()
    planar, turns = len(orbit.state) == len(orbit.frame.free) == 2, TURNS

    sizes, since, widens = list[float](), 0, False

    def watch(orbit: Orbit) -> bool:
        return catcher.catches(orbit.state) or (planar and turning.turns(orbit) >= turns)

    while not catcher.catches(orbit.state) and orbit.run(steps - orbit.work, watch) is Ending.STOPPED:
        if catcher.trap is not None:
            break
        sizes.append(max(math.dist(place, orbit.places[-1]) for place in orbit.places[since:]))
        turns, since = turns + TURNS, len(orbit.places) - 1
        steady = len(sizes) > 1 and max(sizes[-2:]) < BRISK * min(sizes[-2:])
        with suppress(Undecided):
            if (steady or orbit.work > steps / 2) and (found := _end_of_spiral(flow, orbit)):
                if found.known:
                    return found
                widens = found.widens
    return Fate(orbit, catcher.trap.target if catcher.trap else None, widens=widens)


def _enclosed(
    flow: NumericalFlow, orbit: Orbit, first: int = 0, last: int | None = None
) -> list[Equilibrium]:
    """The equilibria inside a stretch of an orbit that is closed up by a straight line."""
    frame = orbit.frame
    steps = range(first + 1, len(orbit.places) if last is None else last + 1)

    def winds(centre: State) -> bool:
        loop = [orbit.places[first]]
        for step in steps:
            # A step that is short beside its distance from the centre is as good as straight.
            if 2 * math.dist(loop[-1], orbit.places[step]) > math.dist(loop[-1], centre):
                loop += [orbit.between(step, share) for share in (0.25, 0.5, 0.75)]
            loop.append(orbit.places[step])
        angles = [math.atan2(z[1] - centre[1], z[0] - centre[0]) for z in (*loop, loop[0])]
        return abs(sum(math.remainder(b - a, math.tau) for a, b in pairwise(angles))) > math.pi

    return [
        e for e in flow.limits if flow.frame(e.state).sides == frame.sides and winds(frame.inward(e.state))
    ]


def _end_of_spiral(flow: NumericalFlow, orbit: Orbit) -> Fate | None:
    """By Poincaré–Bendixson: the next cycle in the spiral's direction, if no equilibrium lies in between."""
    for centre in _enclosed(flow, orbit, len(orbit.places) // 2):
        if centre.kind is EquilibriumKind.SADDLE:
            continue
        examined = survey(flow, centre.state)
        ray, met = examined.ray, []
        for step in range(len(orbit.places) - 1, 0, -1):
            met += [c for c in ray.plane.crossings(orbit, step) if ray.position(c.place) > 0]
            if len(met) >= 2:
                break
        if len(met) != 2 or met[0].direction != met[1].direction:
            continue
        now, before = (ray.position(crossing.place) for crossing in met)
        inside, noise = _enclosed(flow, orbit, met[1].step, met[0].step), 100 * ray.noise(now)
        cycles = cycles_around(flow, centre.state)
        if abs(now - before) <= noise:
            ahead = [c for c in cycles if abs(c.position - now) <= 100 * noise]
        else:
            ahead = [c for c in cycles if (c.position - now) * math.copysign(1, now - before) > -noise]
        if ahead:
            cycle = min(ahead, key=lambda c: abs(c.position - now))
            if cycle.stable and _enclosed(flow, cycle.turn.orbit) == inside:
                return Fate(orbit, cycle=cycle, spiral=examined)
        elif inside == [centre] and centre.kind is EquilibriumKind.SINK and now < before - noise:
            return Fate(orbit, centre, spiral=examined)
        elif now > before + noise and not ray.tangencies:
            return Fate(orbit, widens=True)
        if (
            inside == [centre]
            and centre.kind is EquilibriumKind.NEUTRAL
            and all(c.position > now for c in cycles)
        ):
            # Close to a weak focus the displacement is lost in the noise, so its sign farther out decides.
            signs = [s.sign for s in examined.ordered if s.sign != 0]
            if signs[:1] == [-1 if ray.flow is flow else 1] and now < before + noise:
                return Fate(orbit, centre, spiral=examined, is_trapped=now < before - noise)
    return None
