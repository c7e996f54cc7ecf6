"""The numerical answers on orbits from one planar equilibrium to another, by shooting from both."""

import math
from collections.abc import Iterator
from contextlib import suppress
from itertools import product

from corrigenda.kernel.meaning.questions import Asked
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import TRUE
from corrigenda.numerics.observations import Effort, Observation
from corrigenda.numerics.orbits.confirmation import Confirmation, precision
from corrigenda.numerics.orbits.equilibria import Equilibrium, EquilibriumKind, written
from corrigenda.numerics.orbits.fates import Fate, confirm_robust, fate
from corrigenda.numerics.orbits.flow import NumericalFlow, flow_at
from corrigenda.numerics.orbits.integration import Orbit
from corrigenda.numerics.orbits.separatrices import Gap, OutgoingOrbit, departures, gap
from corrigenda.numerics.orbits.sizes import in_natural_units
from corrigenda.numerics.orbits.starts import Region
from corrigenda.numerics.orbits.trials import answered
from corrigenda.numerics.point import Point

CLOSED = 3e-11
"""A gap wider than this is never taken for a connection."""
ROUNDING = 1e-13
CLEAR = 1e4
"""A gap this many times the tolerance is taken for none. In between, nothing is concluded."""
SEARCHED_ORBITS = 10


class NumericalShooting:
    """The branches that leave `start`, those that arrive at `end`, and the gaps between them."""

    def __init__(self, flow: NumericalFlow, asked: Asked, point: Point, separatrices_only: bool) -> None:
        self.flow, self.asked, self.point, self.separatrices_only = flow, asked, point, separatrices_only
        first, second = (tuple(map(point.approximate, end)) for end in asked.points)
        self.start, self.end = flow.equilibrium(first), flow.reverse.equilibrium(second)
        self._goal, self._source = flow.equilibrium(second), flow.reverse.equilibrium(first)
        self._out, self._in = departures(flow, self.start), departures(flow.reverse, self.end)
        self.leaving, self.arriving = (
            [branch for branch in found.branches if branch.separates or not separatrices_only]
            for found in (self._out, self._in)
        )
        self.confirmation = Confirmation(point)

    def gaps(self) -> dict[tuple[int, int], Gap]:
        pairs = product(self.leaving, self.arriving)
        return {(u.index, v.index): found for u, v in pairs if (found := gap(self.flow, u, v))}

    def observation(self) -> Observation:
        gaps = list(self.gaps().values())
        for found in gaps:
            if abs(found.width) < CLEAR * self.flow.tolerance:
                return self._closed(found) if self.flow.careful else self._again()
        return self._open_connection() or self._none(gaps) or self._searched()

    def _again(self) -> Observation:
        """At the finer tolerance."""
        flow = flow_at(self.asked.system, self.point, careful=True)
        return NumericalShooting(flow, self.asked, self.point, self.separatrices_only).observation()

    def _found(self, value: bool, story: str, exhibited: bool = True) -> Observation:
        return Observation(value, False, f"{story} ({precision(self.flow, self.confirmation)})", exhibited)

    def _confirm(self, found: Fate) -> None:
        if self.point.effort == Effort.CONFIRMED:
            found.confirm(self.confirmation)

    def _closed(self, found: Gap) -> Observation:
        confirmed = self.point.effort == Effort.CONFIRMED
        width = abs(found.confirmed(self.confirmation) if confirmed else found.width)
        if width > (self._start_error() if confirmed else CLOSED):
            raise Undecided(
                f"two separatrices miss by {width:.1e}, too little to tell whether they are one orbit"
            )
        story = f"the separatrices of {self.start} and {self.end} meet to within {width + 1e-16:.0e}"
        return self._found(True, story, exhibited=False)

    def _start_error(self) -> float:
        """The error that starts on eigenvectors leave in a gap. A saddle squeezes it on the way out."""
        if not self.start.kind is self.end.kind is EquilibriumKind.SADDLE:
            return CLOSED
        rates = ([value.real for value in end.eigenvalues] for end in (self.start, self.end))
        return ROUNDING + CLOSED * math.pow(1e-6, min(-min(pair) / max(pair) for pair in rates))

    def _sides(self) -> Iterator[tuple[NumericalFlow, list[OutgoingOrbit], Equilibrium, bool]]:
        """Each end's branches, the equilibrium that they should reach, and whether that is all of them."""
        for flow, branches, goal, found in (
            (self.flow, self.leaving, self._goal, self._out),
            (self.flow.reverse, self.arriving, self._source, self._in),
        ):
            yield flow, branches, goal, found.all_separatrices if self.separatrices_only else found.all_orbits

    def _open_connection(self) -> Observation | None:
        """A branch of one end falls into a trap of the other."""
        if any(complete and not branches for _, branches, _, complete in self._sides()):
            return None
        for flow, branches, goal, complete in sorted(self._sides(), key=lambda side: not side[3]):
            for branch in branches:
                found = fate(flow, branch.start)
                if found.limit == goal and (not self.separatrices_only or self._on_shared_axis(branch)):
                    self._confirm(found)
                    way = "" if flow is self.flow else ", followed backward,"
                    return self._found(
                        True, f"a separatrix of {branch.origin}{way} {found}", found.is_exhibited
                    )
            if complete and all(fate(flow, branch.start).known for branch in branches):
                break
        return None

    def _on_shared_axis(self, branch: OutgoingOrbit) -> bool:
        """Whether a separatrix of the other end lies on the same invariant half-axis, and comes this way."""
        is_leaving = any(branch is other for other in self.leaving)
        flow, others = (self.flow.reverse, self.arriving) if is_leaving else (self.flow, self.leaving)
        sides = flow.frame(branch.start).sides
        alike = (other for other in others if flow.frame(other.start).sides == sides)
        return 0 in sides and any(fate(flow, other.start).limit == branch.origin for other in alike)

    def _none(self, gaps: list[Gap]) -> Observation | None:
        """Every orbit that leaves one end, or arrives at the other, is known to go elsewhere."""
        suspicion = None
        for flow, branches, goal, complete in sorted(self._sides(), key=lambda side: len(side[1]) > 0):
            if not complete:
                continue
            fates = [fate(flow, branch.start) for branch in branches]
            if not all(found.known for found in fates):
                continue
            if any(found.limit == goal for found in fates) and not (
                self._in.all_separatrices and self._out.all_separatrices
            ):
                continue
            is_shown = all(found.is_exhibited or _is_cut_off(found.orbit, goal) for found in fates)
            if suspicion and not is_shown:
                continue
            with suppress(Undecided):
                for found in fates:
                    self._confirm(found)
                    if found.is_exhibited and self.point.effort == Effort.CONFIRMED:
                        confirm_robust(found.orbit)
                suspicion = self._found(False, self._story(flow, fates, gaps), is_shown)
                if is_shown or self.point.effort < Effort.CONFIRMED:
                    break
        return suspicion

    def _story(self, flow: NumericalFlow, fates: list[Fate], gaps: list[Gap]) -> str:
        own = f"leaves {self.start}" if flow is self.flow else f"arrives at {self.end}"
        if not fates:
            return f"no {'separatrix' if self.separatrices_only else 'orbit'} {own}"
        way = "" if flow is self.flow else ", followed backward,"
        story = f"each separatrix that {own}{way} goes elsewhere: one " + ", one ".join(map(str, fates))
        if gaps:
            nearest = min(gaps, key=lambda found: abs(found.width))
            if self.point.effort == Effort.CONFIRMED:
                confirm_gap(nearest, self.confirmation)
            story += f"; the splitting distance is {abs(nearest.width):.3g}"
        return story

    def _searched(self) -> Observation:
        """Where whole sectors leave and arrive, some orbit that is trapped at both ends."""
        if not (self.separatrices_only or self._out.all_orbits or self._in.all_orbits):
            region = Region(self.flow, TRUE, self.point)
            ends = zip(self.start.state, self.end.state, strict=True)
            middle = tuple(0.47 * a + 0.53 * b + 1e-3 * self.flow.scale for a, b in ends)
            others = (*region.near_equilibria(), *region.inner(SEARCHED_ORBITS))
            for state in (middle, *(start.state for start in others)):
                if (ahead := fate(self.flow, state, 600)).limit == self._goal and (
                    behind := fate(self.flow.reverse, state, 600)
                ).limit == self._source:
                    self._confirm(ahead)
                    self._confirm(behind)
                    return self._found(
                        True, f"the orbit through {written(state)} runs from {self.start} to {self.end}"
                    )
        raise Undecided(f"no orbit from {self.start} to {self.end} was found, but not all could be followed")


def _is_cut_off(orbit: Orbit, goal: Equilibrium) -> bool:
    """Whether an invariant axis parts an orbit from the goal, or it runs along one and away from the goal."""
    frame = orbit.frame
    if len(frame.free) != 1 or not frame.touches(goal.state):
        return not frame.touches(goal.state)
    (i,) = frame.free
    start = frame.outward(orbit.places[0])[i]
    return min(start, goal.state[i]) > orbit.state[i] or max(start, goal.state[i]) < orbit.state[i]


def confirm_gap(found: Gap, confirmation: Confirmation) -> None:
    if abs(found.confirmed(confirmation) - found.width) > abs(found.width) / 100:
        raise Undecided("the two integrators disagree on a splitting distance")


@in_natural_units
def connection(asked: Asked, point: Point) -> Observation:
    return answered(asked, point, lambda flow: NumericalShooting(flow, asked, point, False).observation())


@in_natural_units
def saddle_connection(asked: Asked, point: Point) -> Observation:
    return answered(asked, point, lambda flow: NumericalShooting(flow, asked, point, True).observation())
