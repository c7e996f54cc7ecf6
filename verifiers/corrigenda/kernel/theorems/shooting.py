"""A connection between two saddles, for some value of a parameter in a bracket."""

from dataclasses import dataclass

from flint import acb, arb, ctx, fmpq

from corrigenda.kernel.exact.analytic import strict_sign, throughout
from corrigenda.kernel.meaning.functions.orbits import CONNECTION, SADDLE_CONNECTION
from corrigenda.kernel.meaning.questions import Asked
from corrigenda.kernel.proof import Record, demand
from corrigenda.kernel.theorems.fences import BITS, Chart, Fence, Plane, Ranges, inward
from corrigenda.kernel.theorems.hypotheses import Hypotheses, Theorem
from corrigenda.kernel.theorems.saddle_cones import LocalAxes
from corrigenda.kernel.theorems.small_basins import resting


@dataclass(frozen=True)
class CrossSection(Record):
    """A segment in a chart. One coordinate is `position`; the other, the *height*, runs between `ends`."""

    chart: Chart
    axis: int
    position: fmpq
    ends: tuple[fmpq, fmpq]

    def part(self, low: fmpq, high: fmpq) -> acb:
        return acb(*(arb(self.position), arb(low).union(arb(high)))[:: -1 if self.axis else 1])

    def check(self, plane: Plane) -> None:
        def is_crossed(box: acb) -> bool:
            field = plane.velocity(self.chart, box.real, box.imag)
            return field is not None and bool(strict_sign(field[self.axis]))

        demand(
            self.axis in (0, 1) and throughout(self.part(*self.ends), is_crossed),
            "a segment is no transversal",
        )

    def exit_of(self, channel: Fence) -> list[fmpq]:
        """The heights of the control points of its first arc, which must lie on the segment."""
        demand(channel.chart == self.chart and len(channel.arcs) > 1, "a channel is in another chart")
        points = [
            (z[self.axis] * channel.unit, z[1 - self.axis] * channel.unit) for z in channel.controls[:4]
        ]
        lies = all(
            across == self.position and self.ends[0] < height < self.ends[1] for across, height in points
        )
        demand(lies, "a channel does not end on the transversal")
        return [height for _, height in points]


@dataclass(frozen=True)
class Shot(Record):
    """A separatrix, with channels for the whole bracket, for its lower end and for its upper end."""

    cone: LocalAxes
    side: int
    whole: Fence
    at_ends: tuple[Fence, Fence]


@dataclass(frozen=True)
class Shooting(Theorem):
    """Let an unstable separatrix of p, and a stable one of q followed backward, meet a transversal for each
    value in a bracket, first at heights u and v that are not its ends. Then u and v are continuous (Perko,
    Differential Equations and Dynamical Systems, Sections 2.3 and 2.7; Kuznetsov, Elements of Applied
    Bifurcation Theory, Section 6.1, on the split function). If u − v has opposite signs at the ends of the
    bracket, it has a zero, at which the two separatrices are one orbit.

    A separatrix stays on the positive levels of its channel until it meets the exit, which is on the
    transversal. It does meet the transversal, as in `SeparatrixToSink`, if the field has no zero there.
    """

    title = "the intermediate value theorem, for the split between two separatrices"
    questions = (CONNECTION, SADDLE_CONNECTION)
    ranges: Ranges
    """Of the other names."""
    bracket: tuple[fmpq, fmpq]
    transversal: CrossSection
    between: tuple[fmpq, fmpq]
    """For each end of the bracket, a height between u and v."""
    leaving: Shot
    arriving: Shot

    def check(self, given: Hypotheses, asked: Asked, name: str) -> None:
        """The node holds for some value of the name in the bracket, whatever the others' in their ranges."""
        demand(self.bracket[0] < self.bracket[1], "a bracket is empty")
        with ctx.workprec(BITS):
            u = self._above(given, asked, name, self.leaving, 0)
            v = self._above(given.about(asked.system.reversed()), asked, name, self.arriving, 1)
        demand(u[0] != v[0] and u[1] != v[1] and u[0] != u[1], "the separatrices do not change sides")

    def _above(self, given: Hypotheses, asked: Asked, name: str, shot: Shot, which: int) -> list[bool]:
        """For each end of the bracket, whether the separatrix first meets the transversal above `between`."""
        line, plane = self.transversal, Plane(given.system, (*self.ranges, (name, *self.bracket)))
        line.check(plane)
        gate = shot.cone.gate(plane, resting(given, plane, asked.points[which]), shot.side)
        demand(not inward(line.chart, gate).overlaps(line.part(*line.ends)), "a gate meets the transversal")
        self._enters(plane, gate, shot.whole)
        is_longer = all(shot.whole.is_below(1, line.part(end, end)) for end in line.ends)
        demand(is_longer, "a separatrix may pass an end of the transversal")
        is_clear = throughout(
            shot.whole.box, lambda b: plane.moves(line.chart, b) or shot.whole.is_below(1, b)
        )
        demand(is_clear, "an equilibrium or a singularity may lie in a channel")
        sides = []
        for value, height, channel in zip(self.bracket, self.between, shot.at_ends, strict=True):
            plane = Plane(given.system, (*self.ranges, (name, value, value)))
            gate = shot.cone.gate(plane, plane.place(asked.points[which]), shot.side)
            sides.append(self._enters(plane, gate, channel)[0] > height)
            rest = line.part(line.ends[0 if sides[-1] else 1], height)
            is_off = throughout(rest, lambda box, fence=channel: fence.is_below(1, box))  # type: ignore[misc]
            demand(is_off, "a separatrix may meet the transversal on the other side")
        return sides

    def _enters(self, plane: Plane, gate: acb, channel: Fence) -> list[fmpq]:
        heights = self.transversal.exit_of(channel)
        demand(channel.level(gate) > 0, "a separatrix misses its channel")
        channel.check(plane, first=1)
        return heights
