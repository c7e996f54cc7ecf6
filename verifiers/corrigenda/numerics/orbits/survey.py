"""All limit cycles around a point, from the sign of the return map's displacement along a whole ray.

Every cycle around the point crosses the ray. Between its tangencies with the flow the return map is
increasing, so no cycle crosses between a position and its image. The rest is sampled, forward or else
backward in time. A centre has no limit cycles: its displacement is within the noise everywhere.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise, takewhile

from corrigenda.kernel.oracles import Undecided
from corrigenda.numerics.orbits.compiled import State
from corrigenda.numerics.orbits.confirmation import Confirmation
from corrigenda.numerics.orbits.equilibria import EquilibriumKind, coincide
from corrigenda.numerics.orbits.flow import NumericalFlow
from corrigenda.numerics.orbits.returns import Revolution, SectionRay
from corrigenda.numerics.orbits.separatrices import saddle_branches, shot

MAX_SAMPLES = 400
TURNS_TO_COVER = 6
FINE, COARSE = {True: 0.01, False: 0.1}, 0.07
"""The relative widths that may stay unexamined: where turns are long (if careful or not), and elsewhere."""
DIP = 1.5
"""A local minimum of the displacement is refined until its neighbours are within this factor of it."""


@dataclass(frozen=True)
class ReturnSample:
    position: float
    time: int
    turn: Revolution | None
    sign: int | None
    """Of the displacement in forward time: 0 if it is within the noise, None if there is no return."""
    one_sided: bool = False
    """Whether the orbit could not be followed in the other direction of time."""

    @property
    def image(self) -> float:
        return self.turn.image if self.turn else self.position

    @property
    def size(self) -> float:
        return abs(self.image / self.position - 1) if self.turn and self.turn.crossing else math.inf


@dataclass(frozen=True)
class Cycle:
    ray: SectionRay
    position: float
    time: int
    """The direction of the ray's flow in which it attracts."""
    bracket: tuple[float, float]
    stable: bool

    @cached_property
    def turn(self) -> Revolution:
        turn = self.ray.turn(self.position, self.time)
        assert turn is not None
        return turn

    @property
    def state(self) -> list[float]:
        return self.ray.frame.outward(self.ray.place(self.position))

    def confirm(self, confirmation: Confirmation) -> None:
        """Both ends of the bracket must be mapped towards each other, which makes a trapping annulus."""
        for end in self.bracket:
            _confirm_turn(self.ray, end, self.time, confirmation)


def _confirm_turn(ray: SectionRay, position: float, time: int, confirmation: Confirmation) -> None:
    turn = ray.turn(position, time)
    assert turn is not None
    if turn.crossing is None:
        return confirmation.retrace(turn.orbit)
    image = ray.position([float(z) for z in confirmation.crossing(turn.orbit, ray.plane, turn.crossing)])
    moved, noise = abs(turn.image - position), ray.error(turn)
    if abs(image - turn.image) > moved / 10 if moved > noise else abs(image - position) > noise / 100:
        raise Undecided("the two integrators disagree on the return map")
    return None


class _NoReturn(Exception):
    """The return map has a hole."""


class Survey:
    def __init__(self, flow: NumericalFlow, centre: State) -> None:
        self.ray = SectionRay.around(flow, centre)
        self.samples: dict[float, ReturnSample] = {}
        self.cycles: list[Cycle] = []
        self._doubts: dict[float, Undecided] = {}
        self._settled: list[float] = []
        self._finest = 1e-9 if flow.careful else 3e-4
        self._separatrices = list(self._separatrix_crossings())
        self.doubt: Undecided | None = None
        """Why there may be more cycles than were found."""
        try:
            self._explore()
            self._check_complete()
        except Undecided as reason:
            self.doubt = reason
        self.cycles.sort(key=lambda cycle: cycle.position)

    def _explore(self) -> None:
        for position in self._seeds():
            if not self._excluded(position, position):
                self._sample(position)
        while wanted := self._unsampled(self._refinements()) or self._unsampled(self._gaps()):
            if len(self.samples) > MAX_SAMPLES:
                raise Undecided("the return map is too intricate for the budget")
            for position in wanted:
                self._sample(position)

    def _unsampled(self, positions: Iterator[float]) -> list[float]:
        return [position for position in dict.fromkeys(positions) if position not in self.samples]

    @property
    def ordered(self) -> list[ReturnSample]:
        return [self.samples[position] for position in sorted(self.samples)]

    @property
    def dips(self) -> list[ReturnSample]:
        """Where the displacement comes nearest to zero without changing sign."""
        ordered = self.ordered
        trios = zip(ordered, ordered[1:], ordered[2:], strict=False)
        return [
            b for a, b, c in trios if b.sign and a.sign == b.sign == c.sign and b.size < min(a.size, c.size)
        ]

    def _seeds(self) -> Iterator[float]:
        """A grid, coarse to fine, and both sides of each separatrix and tangency."""
        ray, grid = self.ray, [self.ray.first]
        while grid[-1] < ray.length:
            grid.append(
                grid[-1] * (3 if not 0.03 < grid[-1] / ray.unit < 8 else 1.25 if ray.flow.careful else 1.5)
            )
        grid[-1] = ray.length
        yield from (*grid[:-1:4], *grid[2:-1:4], *grid)
        for position in (*ray.tangencies[:8], *self._separatrices):
            yield from (position * (1 + side * 30 * self._finest) for side in (-1, 1))

    def _separatrix_crossings(self) -> Iterator[float]:
        ray = self.ray
        for flow in (ray.flow, ray.flow.reverse):
            for branch in saddle_branches(flow):
                if flow.frame(branch.start).sides == ray.frame.sides:
                    orbit = shot(flow, branch)
                    met = (c for k in range(1, len(orbit.places)) for c in ray.plane.crossings(orbit, k))
                    positions = (ray.position(crossing.place) for crossing in met)
                    yield from [s for s in positions if 1e-3 * ray.unit < s < ray.length][:2]

    def _sample(self, position: float) -> None:
        self.samples[position] = ReturnSample(position, 1, None, None)
        doubts = []
        for time in (1, -1):
            try:
                turn = self.ray.turn(position, time)
            except Undecided as reason:
                doubts.append(reason)
                continue
            if turn is not None:
                moved = time * (turn.image - position)
                sign = 0 if abs(moved) <= self.ray.error(turn) else 1 if moved > 0 else -1
                self.samples[position] = ReturnSample(position, time, turn, sign, one_sided=bool(doubts))
                return
        if len(doubts) == 2:
            self._doubts[position] = doubts[0]
            if len(self._doubts) > 3:
                raise doubts[0]

    def _excluded(self, low: float, high: float) -> bool:
        """Whether the stretch lies between samples and their images, where no cycle crosses."""
        spans = (self._span(sample) for sample in self.samples.values() if sample.sign)
        for start, end in sorted(spans):
            if start <= low <= end:
                if high <= end:
                    return True
                low = end
        return False

    def _span(self, sample: ReturnSample) -> tuple[float, float]:
        """It stops short of the image, where a cycle lies to within rounding if it attracts strongly."""
        start, end = sample.position, sample.image
        if 0 < end < math.inf:
            end -= math.copysign(
                min(abs(end - start) / 2, 1e-4 * end + 10 * self.ray.noise(end)), end - start
            )
        return min(start, end), max(start, end)

    def _refinements(self) -> Iterator[float]:
        ordered = self.ordered
        dips = set()
        for a, b, c in zip(ordered, ordered[1:], ordered[2:], strict=False):
            if b.sign and a.sign == b.sign == c.sign and b.size <= min(a.size, c.size):
                dips |= {a.position, b.position} if max(a.size, c.size) > DIP * b.size else set()
        for a, b in pairwise(ordered):
            low, high = a.position, b.position
            if self._excluded(low, high) or any(low <= s <= high for s in self._settled):
                continue
            if a.sign and b.sign and a.sign != b.sign and (found := self._cycle_between(a, b)) is not None:
                yield from found
            elif low in dips or (
                a.sign != b.sign and (0 not in (a.sign, b.sign) or None in (a.sign, b.sign))
            ):
                if high - low > self._finest * high or (low in dips and high - low > 1e-9 * high):
                    yield (low + high) / 2
            elif a.sign == 0 and (before := self._before(ordered, a)) and before.sign == -(b.sign or 0) != 0:
                yield from self._cycle_between(before, b) or ()

    def _uncovered(self) -> Iterator[tuple[float, float, float]]:
        """The stretches between turns that no turn covers, each with the lesser displacement beside it."""
        spans = [(*self._span(sample), sample.size) for sample in self.samples.values() if sample.sign]
        low = before = 0.0
        for high, end, after in sorted(spans):
            if 0 < low < high < math.inf:
                cuts = sorted(s for s in self._settled if low < s < high)
                yield from ((a, b, min(before, after)) for a, b in pairwise((low, *cuts, high)))
            if end >= low:
                low, before = end, after

    def _gaps(self) -> Iterator[float]:
        """Where a pair of cycles can hide between equal signs. What a few turns would cover is filled."""
        careful, unit = self.ray.flow.careful, self.ray.unit
        blanks = [sample.position for sample in self.samples.values() if not sample.sign]
        for low, high, size in self._uncovered():
            width, middle = math.log(high / low), math.sqrt(low * high)
            is_central = careful and 0.03 < middle / unit < 8
            allowed = FINE[careful] if width < TURNS_TO_COVER * size else COARSE if is_central else math.inf
            if width > allowed and not any(low < s < high for s in blanks):
                yield middle

    def covers_inside(self, cycle: Cycle) -> bool:
        """Whether turns cover the ray from a hyperbolic centre out to a cycle, but for slivers."""
        inside = [sample for sample in self.ordered if sample.position < 0.99 * cycle.position]
        widths = (math.log(high / low) for low, high, _ in self._uncovered() if low < cycle.position)
        is_signed = bool(inside) and all(sample.sign == self._innermost_sign() != 0 for sample in inside)
        return is_signed and all(width <= FINE[True] for width in widths)

    def _innermost_sign(self) -> int:
        """Of the displacement beside the centre, if its linear part tells."""
        centre = next((e for e in self.ray.flow.equilibria if coincide(e.state, self.ray.centre)), None)
        return {EquilibriumKind.SINK: -1, EquilibriumKind.SOURCE: 1}.get(centre.kind, 0) if centre else 0

    @staticmethod
    def _before(ordered: list[ReturnSample], sample: ReturnSample) -> ReturnSample | None:
        return next((s for s in reversed(ordered) if s.position < sample.position and s.sign != 0), None)

    def _cycle_between(self, inner: ReturnSample, outer: ReturnSample) -> list[float] | None:
        """Locate the cycle in the direction of time in which it attracts. Gives positions to sample next."""
        ray, low, high, time = self.ray, inner.position, outer.position, inner.sign or 1
        if any(low <= position <= high for position in self._settled):
            return []

        def displacement(position: float) -> float:
            with suppress(Undecided):
                if (turn := ray.turn(position, time)) is not None and turn.crossing is not None:
                    return turn.image - position
            raise _NoReturn

        from scipy.optimize import brentq

        try:
            if ray.segment(low) != ray.segment(high) or not displacement(low) > 0 > displacement(high):
                return None
            position = brentq(displacement, low, high, xtol=ray.noise(low) / 300, disp=False)
            if abs(displacement(position)) > 10 * ray.noise(position):
                return None
        except _NoReturn:
            return None
        if any(abs(position - s) < 30 * ray.noise(s) for s in self._separatrices):
            raise Undecided("a cycle cannot be told from a loop of separatrices")
        self._settled.append(position)
        cycle = Cycle(ray, position, time, (low, high), stable=time > 0)
        if cycle.turn.outermost:
            self.cycles.append(cycle)
        return [s for s in ((low + position) / 2, (position + high) / 2) if not self._excluded(s, s)]

    def _check_complete(self) -> None:
        for position, reason in self._doubts.items():
            if not self._excluded(position, position):
                raise reason
        signs = [sample.sign for sample in self.ordered]
        resolved = [k for k, sign in enumerate(signs) if sign]
        for a, b in pairwise(resolved):
            if 0 in signs[a:b] and signs[a] == signs[b]:
                raise Undecided("the return map comes too close to a double cycle to count its cycles")
        expected = self._innermost_sign()
        first = next((sign for sign in signs if sign != 0), 0)
        if expected and first in (0, -expected) and not self._excluded(0, 0):
            raise Undecided("a cycle may be too small or too weak for the return map to resolve")
        for inner, outer in pairwise(sample for sample in self.ordered if sample.sign != 0):
            if self._must_enclose_cycle(inner, outer) and not any(
                inner.position <= position <= outer.position for position in self._settled
            ):
                raise Undecided("the return map changes sign where no cycle could be located")

    def _must_enclose_cycle(self, inner: ReturnSample, outer: ReturnSample) -> bool:
        """Opposite signs can also flank a separatrix, but not if the two are mapped towards each other."""
        if inner.sign != outer.sign and (inner.one_sided or outer.one_sided):
            return True  # it may attract in the direction that could not be followed
        if not inner.sign or inner.sign != -(outer.sign or 0):
            return False
        facing = inner.time == outer.time == inner.sign
        alike = self.ray.segment(inner.position) == self.ray.segment(outer.position)
        margin = 100 * self._finest * outer.position
        # A cycle that attracts very strongly throws its neighbours far off in reversed time.
        parted = any(inner.position - margin <= s <= outer.position + margin for s in self._separatrices)
        thrown_off = inner.time == outer.time != inner.sign and not parted
        return alike and (thrown_off or max(inner.size, outer.size) < (math.inf if facing else 1e-3))

    def confirm(self, confirmation: Confirmation) -> None:
        """Each cycle, and the places where one was most nearly found."""
        for cycle in self.cycles:
            cycle.confirm(confirmation)
        checked = sorted(self.dips, key=lambda sample: sample.size)[:2]
        if not self.cycles:
            telling = [s for s in self.ordered if s.sign] or self.ordered
            lengths = {s.position: len(s.turn.orbit.places) for s in telling if s.turn}
            shortest = sorted(lengths, key=lambda s: (not self.samples[s].size < math.inf, lengths[s]))
            checked += [self.samples[position] for position in shortest[:: len(shortest) // 3 + 1]]
        for sample in checked:
            _confirm_turn(self.ray, sample.position, sample.time, confirmation)

    def confirm_quiet(self, confirmation: Confirmation) -> None:
        """Raises `Undecided` if more digits find a change of sign where floats see no displacement."""
        ray, ordered = self.ray, [sample for sample in self.ordered if sample.turn]
        quiet = list(takewhile(lambda sample: sample.sign == 0, ordered))
        signs = {sample.sign for sample in ordered[len(quiet) :][:1]}
        for sample in (*quiet[:: len(quiet) // 3 + 1], *quiet[-1:]):
            if sample.turn and sample.turn.crossing:
                start = sample.turn.orbit.places[0][ray.axis]
                end = confirmation.crossing(sample.turn.orbit, ray.plane, sample.turn.crossing)[ray.axis]
                moved = sample.time * ray.sense * float(end - start)
                if abs(moved) > 10.0 ** (4 - confirmation.digits) * (abs(start) + sample.position):
                    signs.add(1 if moved > 0 else -1)
        if len(signs) > 1:
            raise Undecided("a cycle is too weak for floats to locate")


def inward_flow(flow: NumericalFlow, centre: State) -> NumericalFlow:
    """Of a flow and its reverse, the one that points inward far out."""
    far = [30 * flow.scale * math.copysign(k, x) for k, x in zip((1.0, 1.3), centre, strict=True)]
    slope = flow.field(far) or [0.0, 0.0]
    return flow.reverse if far[0] * slope[0] + far[1] * slope[1] > 0 else flow


def survey(flow: NumericalFlow, centre: State, whole: bool = True) -> Survey:
    """One survey serves a flow and its reverse. If it need not be `whole`, a single cycle excuses a doubt."""
    chosen = inward_flow(flow, centre)
    key = (Survey, tuple(float(f"{x:.12g}") for x in centre))
    found = chosen.remembered(key, lambda: Survey(chosen, centre))
    if found.doubt and (whole or not found.cycles):
        raise found.doubt
    return found


def cycles_around(flow: NumericalFlow, centre: State, whole: bool = True) -> list[Cycle]:
    """The limit cycles that surround a state, innermost first."""
    if 0 in flow.frame(centre).sides:
        return []
    found = survey(flow, centre, whole)
    return [
        cycle if found.ray.flow is flow else replace(cycle, stable=not cycle.stable) for cycle in found.cycles
    ]
