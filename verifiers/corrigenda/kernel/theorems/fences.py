"""Closed curves that a planar flow crosses one way, checked in ball arithmetic.

Points and boxes of the plane are complex balls. Every check holds for all parameters in their ranges at once.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce

from flint import acb, arb, arb_series, ctx, fmpq

from corrigenda.kernel.exact.analytic import SPAN, Analytic, Jet, strict_sign
from corrigenda.kernel.exact.valuation import summands
from corrigenda.kernel.meaning.questions import Asked
from corrigenda.kernel.meaning.system import System
from corrigenda.kernel.proof import Record, Rejected, demand
from corrigenda.kernel.terms import (
    Op,
    Term,
    Vector,
    all_of,
    both,
    implies,
    nonnegative,
    total,
    variable,
)
from corrigenda.kernel.theorems.hypotheses import Answer, Hypotheses
from corrigenda.kernel.work import spend

BITS = 64
ORDER = 6
"""Of the remainder in Taylor's formula."""
MAX_SPLITS = 7
MAX_SEPARATING_SPLITS = 24

Ranges = tuple[tuple[str, fmpq, fmpq], ...]
"""Names, each with its least and its greatest value."""
Chart = tuple[int, int]
"""For each state variable x, 0 if it is its own coordinate, or its sign if the coordinate is log |x|."""
PLAIN: Chart = (0, 0)


def within(ranges: Ranges) -> Term:
    return all_of(both(nonnegative(variable(x) - a), nonnegative(b - variable(x))) for x, a, b in ranges)


class Plane:
    """A planar system with its parameters in balls."""

    def __init__(self, system: System, ranges: Ranges) -> None:
        demand(len(system.state) == 2, "a fence is drawn for a system that is not planar")
        self.system, self.ranges = system, ranges
        self.parameters = {name: arb(low).union(arb(high)) for name, low, high in ranges}
        demand(self.parameters.keys().isdisjoint(system.state), "a state variable is given a range")
        self._rates: dict[Chart, Vector] = {PLAIN: system.field.vector}

    def place(self, point: Vector) -> acb:
        x, y = map(Analytic(self.parameters).value, point)
        if x is None or y is None:
            raise Rejected("a point has no enclosure")
        return acb(x, y)

    def values(self, terms: Sequence[Term], state: Sequence[Jet]) -> list[Jet] | None:
        """None unless the states are interior to the field's domain, and the terms are analytic there."""
        at = Analytic(self.parameters | dict(zip(self.system.state, state, strict=True)))
        values = list(map(at.value, terms))
        return values if at.truth(self.system.field.defined) and all(v is not None for v in values) else None

    def velocity(self, chart: Chart, x: Jet, y: Jet) -> list[Jet] | None:
        """The field in the chart's coordinates."""
        if chart not in self._rates:
            entries = zip(self.system.field.vector, self.system.state, chart, strict=True)
            self._rates[chart] = tuple(_per(f, variable(name)) if side else f for f, name, side in entries)
        return self.values(self._rates[chart], outward(chart, x, y))

    def moves(self, chart: Chart, box: acb) -> bool:
        """Whether the field is analytic on the box, and has no zero there."""
        return any(map(strict_sign, self.velocity(chart, box.real, box.imag) or ()))


def _per(term: Term, x: Term) -> Term:
    """Divided summand by summand, so that x cancels."""
    if term.op != Op.SUM:
        return term / x
    return total((term.data[0] / x, *(c * _per(arg, x) for c, arg in summands(term))))


def outward(chart: Chart, x: Jet, y: Jet) -> list[Jet]:
    return [z.exp() * side if side else z for z, side in zip((x, y), chart, strict=True)]


def inward(chart: Chart, box: acb) -> acb:
    """Not finite, unless the box lies in the chart."""
    x, y = box.real, box.imag
    return acb((x * chart[0]).log() if chart[0] else x, (y * chart[1]).log() if chart[1] else y)


def hull(boxes: Sequence[acb]) -> acb:
    return reduce(acb.union, boxes)


class Arc:
    """A cubic Bézier curve. It lies in the hull of its four control points."""

    def __init__(self, *controls: acb) -> None:
        self.controls, self.box = controls, hull(controls)

    @cached_property
    def halves(self) -> tuple["Arc", "Arc"]:
        spend(0.02)
        a, b, c, d = self.controls
        ab, bc, cd = (a + b) / 2, (b + c) / 2, (c + d) / 2
        abc, bcd = (ab + bc) / 2, (bc + cd) / 2
        middle = (abc + bcd) / 2
        return Arc(a, ab, abc, middle), Arc(middle, bcd, cd, d)

    def angle(self, box: acb, splits: int = MAX_SEPARATING_SPLITS) -> arb | None:
        """That it subtends at the middle of a box. None if it may meet the box."""
        start, end = self.controls[::3]
        if not self.box.overlaps(box):
            return ((end - box.mid()) / (start - box.mid())).arg()
        if not splits or box.overlaps(start) or (first := self.halves[0].angle(box, splits - 1)) is None:
            return None
        second = self.halves[1].angle(box, splits - 1)
        return None if second is None else first + second

    def misses(self, other: "Arc", splits: int = MAX_SEPARATING_SPLITS) -> bool:
        if not self.box.overlaps(other.box):
            return True
        return splits > 0 and all(other.misses(half, splits - 1) for half in self.halves)

    def is_crossed(self, plane: Plane, chart: Chart, splits: int = MAX_SPLITS) -> bool:
        """Whether γ′ × F > 0 on all of it, by Taylor's formula on −1 ≤ t ≤ 1 with Lagrange's remainder."""
        spend(0.3)
        middle, anywhere = (self._crossing(plane, chart, t) for t in (arb(0), SPAN))
        if middle is None or not middle[0] > 0:
            return False
        if anywhere is not None and middle[0] > sum(map(abs, (*middle[1:ORDER], anywhere[ORDER]))):
            return True
        return splits > 0 and all(half.is_crossed(plane, chart, splits - 1) for half in self.halves)

    def _crossing(self, plane: Plane, chart: Chart, t: arb) -> list[arb] | None:
        """The Taylor coefficients of γ′ × F at t."""
        c0, c1, c2, c3 = self._powers
        jet = (c0 + t * (c1 + t * (c2 + t * c3)), c1 + t * (2 * c2 + 3 * t * c3), c2 + 3 * t * c3, c3)
        x, y = (arb_series(part, prec=ORDER + 2) for part in ([z.real for z in jet], [z.imag for z in jet]))
        if (field := plane.velocity(chart, x, y)) is None:
            return None
        product = x.derivative() * field[1] - y.derivative() * field[0]
        demand(product.prec > ORDER, "flint cuts its series too short")
        return [product[k] for k in range(ORDER + 1)]

    @cached_property
    def _powers(self) -> tuple[acb, ...]:
        a, b, c, d = self.controls
        return (
            (a + d + 3 * (b + c)) / 8,
            3 * (d + c - b - a) / 8,
            3 * (a + d - b - c) / 8,
            (d - a + 3 * (b - c)) / 8,
        )


@dataclass(frozen=True)
class Fence(Record):
    """A closed chain of cubic arcs γ in a chart, each with γ′ × F > 0. It need not be simple.

    Each passage of γ through a point, at a corner too, is there a graph across the flow. An orbit crosses it
    from right to left, which raises the winding number of γ about the orbit's point by one (Ahlfors, Complex
    Analysis, Section 4.2.1). So that number, the *level*, never falls along an orbit. It is 0 off the chart.
    """

    chart: Chart
    unit: fmpq
    controls: tuple[tuple[int, int], ...]
    """Three to an arc, in multiples of `unit`. An arc ends at the next one's first."""

    @cached_property
    def arcs(self) -> list[Arc]:
        demand(self.controls and len(self.controls) % 3 == 0, "a fence is no chain of cubic arcs")
        demand(set(self.chart) <= {-1, 0, 1}, "a fence has no chart")
        points = [acb(x, y) * arb(self.unit) for x, y in (*self.controls, self.controls[0])]
        return [Arc(*points[k : k + 4]) for k in range(0, len(self.controls), 3)]

    @cached_property
    def box(self) -> acb:
        return hull([arc.box for arc in self.arcs])

    def check(self, plane: Plane, first: int = 0) -> None:
        """The arcs from `first` on."""
        crossed = all(arc.is_crossed(plane, self.chart) for arc in self.arcs[first:])
        demand(crossed, "the flow is not shown to cross a fence one way")

    def winding(self, box: acb) -> int | None:
        """About each point of a box in the chart. None if the fence may meet the box."""
        spend(len(self.arcs) / 300)
        if not box.is_finite() or any(box.overlaps(arc.controls[0]) for arc in self.arcs):
            return None
        turned = arb(0)
        for arc in self.arcs:
            if (angle := arc.angle(box)) is None:
                return None
            turned += angle
        number = (turned / (2 * arb.pi())).unique_fmpz()
        return None if number is None else int(number)

    def level(self, box: acb) -> int:
        """Of the states in a box, and of those near it."""
        if any(side and x * side <= 0 for x, side in zip((box.real, box.imag), self.chart, strict=True)):
            return 0
        if (number := self.winding(inward(self.chart, box))) is None:
            raise Rejected("a fence passes too near a point")
        return number

    def is_below(self, level: int, box: acb) -> bool:
        """Whether a box in the chart is off the fence, on a lower level than this."""
        number = self.winding(box)
        return number is not None and number < level


@dataclass(frozen=True)
class Fenced(Answer, ABC):
    """A theorem that is checked for a box of parameters, and says nothing outside it."""

    ranges: Ranges

    def conclusion(self, given: Hypotheses, asked: Asked) -> Term:
        with ctx.workprec(BITS):
            return implies(within(self.ranges), self.shown(given, asked))

    @abstractmethod
    def shown(self, given: Hypotheses, asked: Asked) -> Term:
        """What holds for the parameters in the ranges."""
