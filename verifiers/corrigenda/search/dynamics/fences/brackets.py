"""A bracket of one parameter across which two separatrices change sides, with the channels that show it."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise, product

import numpy as np
from flint import ctx, fmpq

from corrigenda.kernel.binding import occurrences, opened
from corrigenda.kernel.branch import Branch
from corrigenda.kernel.exact.algebraic import simplest_between
from corrigenda.kernel.meaning.questions import Asked
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.proof import Rejected
from corrigenda.kernel.rules.bracket import Shoot
from corrigenda.kernel.rules.elimination import denied
from corrigenda.kernel.terms import Op, Term, all_of, conjuncts
from corrigenda.kernel.theorems.fences import BITS, Fence, Plane, Ranges
from corrigenda.kernel.theorems.saddle_cones import LocalAxes
from corrigenda.kernel.theorems.shooting import CrossSection, Shooting, Shot
from corrigenda.numerics.orbits import separatrices
from corrigenda.numerics.orbits.equilibria import EquilibriumKind
from corrigenda.numerics.orbits.flow import NumericalFlow, flow_at
from corrigenda.numerics.point import Point
from corrigenda.search.algebra.steps import Step
from corrigenda.search.dynamics.fences.channels import channel
from corrigenda.search.dynamics.fences.neighbourhoods import Saddle, passes, rational
from corrigenda.search.dynamics.fences.ranges import bounds, fixed
from corrigenda.search.dynamics.fences.tracing import ANGLES, Lost, Section, Tracer, rounding_axes

SECANT_STEPS = 8
WIDTHS = (1e-3, 1e-5)
"""Of half a bracket, over its middle. A wide one takes fewer arcs; a narrow one suits a moving saddle."""
REACH = 0.15
"""Half the length of the transversal, in units of the connection's size."""


def shots(branch: Branch, starts: Sequence[fmpq]) -> Iterator[tuple[Step, str]]:
    """For each denial that some value gives a connection. `starts` are values from which to look."""
    for position, quantifier in enumerate(denied(branch)):
        names, (body,) = opened(quantifier, branch.names)
        nodes = occurrences(body, Op.ORACLE)
        wanted = [n for n in nodes if n.data in Shooting.questions and n in conjuncts(body)]
        if len(names) > 1 or len(wanted) != 1 or not (seen := fixed(body.free - {*names}, branch.condition)):
            continue
        asked = wanted[0].data.read(wanted[0], sorted(branch.names.union(names)))
        plain = all_of(c for c in conjuncts(body) if not c.has(Op.ORACLE))
        theorems = _Family(asked, names[0], plain, *seen).theorems(starts)
        if found := _accepted(branch, (Shoot(position, nodes.index(wanted[0]), one) for one in theorems)):
            yield found


def _accepted(branch: Branch, rules: Iterator[Shoot]) -> tuple[Step, str] | None:
    with suppress(Undecided, Lost, Rejected), ctx.workprec(BITS):
        for rule in rules:
            low, high = (f"{float(end):.10g}" for end in rule.theorem.bracket)
            story = f"two separatrices, held between fences, change sides from the value {low} to {high}"
            with suppress(Rejected):
                return Step(rule, list(rule.cases(branch))), f"{story}, so they meet in between"
    return None


@dataclass(frozen=True)
class _Meeting:
    value: float
    gap: separatrices.Gap
    headings: tuple[complex, complex]
    """Of the two separatrices, from their saddles."""


@dataclass
class _Family:
    """The systems along one parameter."""

    asked: Asked
    name: str
    plain: Term
    """What else the value must meet."""
    base: Point
    ranges: Ranges

    def _point(self, value: fmpq) -> Point:
        return Point(self.base.values | {self.name: value})

    def _saddles(self, low: fmpq, high: fmpq) -> Iterator[tuple[NumericalFlow, Saddle]]:
        """The end that is left, and the other in reversed time."""
        flow = flow_at(self.asked.system, point := self._point((low + high) / 2))
        for way, end in zip((flow, flow.reverse), self.asked.points, strict=True):
            equilibrium = way.equilibrium(tuple(map(point.approximate, end)))
            if equilibrium.kind is not EquilibriumKind.SADDLE:
                raise Lost
            plane = Plane(way.system, (*self.ranges, (self.name, low, high)))
            yield way, Saddle(plane, plane.place(end), equilibrium, way.room(equilibrium.state))

    def _meeting(self, value: float) -> _Meeting | None:
        """The two separatrices that come nearest to each other."""
        if not self._point(exact := rational(value, 50)[0]).truth(self.plain):
            return None
        ends, found = list(self._saddles(exact, exact)), []
        for pair in product(*(separatrices.departures(way, end.equilibrium).branches for way, end in ends)):
            if gap := separatrices.gap(ends[0][0], *pair):
                first, second = (complex(*b.start) - complex(*b.origin.state) for b in pair)
                found.append(_Meeting(value, gap, (first, second)))
        return min(found, key=lambda meeting: abs(meeting.gap.width), default=None)

    def _root(self, starts: Sequence[fmpq]) -> tuple[_Meeting, float] | None:
        """By the secant method, from a start or across the bounds; and the slope of the gap there."""
        low, high = bounds(self.name, conjuncts(self.plain))
        pairs = [(float(x), float(x) * (1 + 1e-7) + 1e-12) for x in starts]
        if low is not None and high is not None:
            pairs += pairwise(float(low + (high - low) * k / 100) for k in (1, 25, 50, 75, 99))
        for number, pair in enumerate(pairs):
            old, new = map(self._meeting, pair)
            if old and new and number >= len(starts) and old.gap.width * new.gap.width > 0:
                continue
            for _ in range(SECANT_STEPS):
                if (
                    not old
                    or not new
                    or not (slope := (new.gap.width - old.gap.width) / (new.value - old.value))
                ):
                    break
                if abs(step := new.gap.width / slope) < 1e-7 * abs(new.value):
                    return replace(new, value=new.value - step), slope
                old, new = new, self._meeting(new.value - step)
        return None

    def theorems(self, starts: Sequence[fmpq]) -> Iterator[Shooting]:
        if (root := self._root(starts)) is None:
            return
        (meeting, slope), tried = root, set()
        middle = rational(meeting.value, 50)[0]
        for width in WIDTHS:
            ends = [self._end(middle, rational(side * width * abs(meeting.value))[0]) for side in (-1, 1)]
            if (bracket := (ends[0], ends[1])) not in tried:
                tried.add(bracket)
                with suppress(Lost, Rejected):
                    yield self._theorem(
                        meeting, bracket, abs(slope * float(min(middle - ends[0], ends[1] - middle)))
                    )

    def _end(self, middle: fmpq, offset: fmpq) -> fmpq:
        for k in range(16):
            end = simplest_between(*sorted((middle + offset / 2**k, middle + offset / 2**k * 7 / 8)))
            if self._point(end).truth(self.plain):
                return end
        raise Lost

    def _theorem(self, meeting: _Meeting, bracket: tuple[fmpq, fmpq], gap: float) -> Shooting:
        """`gap` is about the split at the ends."""
        course = _Course(meeting)
        whole, lower, upper = (list(self._saddles(*b)) for b in (bracket, bracket[:1] * 2, bracket[1:] * 2))
        spread = float((bracket[1] - bracket[0]) / abs(bracket[0] + bracket[1]))
        moves = (any(self.name in x.free for x in end) for end in self.asked.points)
        widths = (min(0.003, 10 * spread if moving else gap / 100) for moving in moves)
        cones = [saddle.cone(width) for (_, saddle), width in zip(whole, widths, strict=True)]
        wide = [course.widest(*end, cones[k], k) for k, end in enumerate(whole)]
        narrow, between = [], []
        for ends in (lower, upper):
            for angle in [angle for angle in ANGLES if angle < gap][:5]:
                pair = [course.channel(*end, cones[k], k, angle) for k, end in enumerate(ends)]
                below, above = sorted(sorted(course.line.exit_of(fence)) for fence in pair)
                if below[-1] < above[0]:
                    narrow.append(pair)
                    between.append((below[-1] + above[0]) / 2)
                    break
            else:
                raise Lost
        leaving, arriving = (
            Shot(cones[k], course.side(whole[k][1], k), wide[k], (narrow[0][k], narrow[1][k])) for k in (0, 1)
        )
        return Shooting(self.ranges, bracket, course.line, (between[0], between[1]), leaving, arriving)


class _Course:
    """The connection in floats, with a transversal across it far from both saddles."""

    def __init__(self, meeting: _Meeting) -> None:
        (orbit, crossing), (backward, _) = meeting.gap.leaving, meeting.gap.arriving
        self.start, self.headings = orbit.frame.outward(crossing.place), meeting.headings
        places = np.array(orbit.places[: crossing.step + 1])[:, :2]
        sizes = np.ptp(places, axis=0)
        sizes = np.maximum(sizes, 0.1 * np.array(orbit.frame.units) * np.max(sizes / orbit.frame.units))
        # Logarithms stretch the neighbourhood of an axis, so distances are taken between states.
        states = np.array([orbit.frame.outward(place) for place in places])
        ends = (states[0], np.array(backward.frame.outward(backward.places[0])))
        away = np.minimum(*(np.linalg.norm(states - end, axis=1) for end in ends))
        far = places[away > away.max() / 10]
        self.axes = rounding_axes(
            np.cov(far.T, ddof=0) + np.diag((np.ptp(far, axis=0).max() * sizes / sizes.max() / 20) ** 2)
        )
        tracer, place = Tracer(orbit.frame, self.axes), places[away.argmax()].tolist()
        heading = tracer.direction(tracer.point(*place))
        lines = [tracer.point(0, 1), tracer.point(1, 0)]
        axis = max((0, 1), key=lambda k: abs((heading / lines[k] * abs(lines[k])).imag))
        reach = REACH / abs(lines[axis])
        position = rational(place[axis], 24)[0]
        place[axis], normal = float(position), 1j * lines[axis] / abs(lines[axis])
        self.section = Section(
            tracer.point(*place), normal if (heading / normal).real > 0 else -normal, REACH
        )
        low, high = (rational(place[1 - axis] + side * reach, 24)[0] for side in (-1, 1))
        self.line = CrossSection(tracer.chart, axis, position, (low, high))

    def side(self, saddle: Saddle, which: int) -> int:
        return 1 if (self.headings[which] / saddle.outward).real > 0 else -1

    def channel(
        self, flow: NumericalFlow, saddle: Saddle, cone: LocalAxes, which: int, angle: float
    ) -> Fence:
        """`which` is 0 for the separatrix that leaves, and 1 for the one that arrives."""
        tracer = Tracer(flow.frame(self.start), self.axes, saddle.plane.ranges)
        section = replace(self.section, direction=self.section.direction * (-1) ** which)
        fence = channel(tracer, saddle, cone, self.side(saddle, which), angle, section.arrival)
        across = int((self.line.position / fence.unit).floor())
        exit_ = tuple((x, across) if self.line.axis else (across, y) for x, y in fence.controls[:4])
        return replace(fence, controls=exit_ + fence.controls[4:])

    def widest(self, flow: NumericalFlow, saddle: Saddle, cone: LocalAxes, which: int) -> Fence:
        for angle in ANGLES[1:7]:
            with suppress(Lost):
                if passes(self.line.exit_of, fence := self.channel(flow, saddle, cone, which, angle)):
                    return fence
        raise Lost
