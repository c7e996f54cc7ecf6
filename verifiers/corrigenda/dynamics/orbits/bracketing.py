"""The value of one parameter at which two separatrices meet: a sign change of their splitting distance."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice, pairwise

from scipy.optimize import brentq

from corrigenda.arithmetic.calculus import derivative
from corrigenda.arithmetic.oracles import Effort, Finding, Undecided
from corrigenda.arithmetic.point import Point
from corrigenda.arithmetic.solutions import solutions
from corrigenda.arithmetic.terms import NEGATIVE, POSITIVE, Op, Term, all_of
from corrigenda.dynamics.functions.orbits import CONNECTION, SADDLE_CONNECTION
from corrigenda.dynamics.orbits.confirmation import Confirmation
from corrigenda.dynamics.orbits.connections import CLOSED, Shooting, confirm_gap
from corrigenda.dynamics.orbits.flow import flow_at
from corrigenda.dynamics.orbits.separatrices import Gap
from corrigenda.dynamics.orbits.traps import rational

GRID = 8
"""A bounded range is cut into this many pieces."""
NARROW = 0.25
"""A range is refuted only if it is no wider than this share of its largest value."""
OUTWARD_STEPS = 14
HALVINGS = 6

Pair = tuple[int, int, int, int]
"""Which conjunct, which choice of the roots, and which two branches."""


def is_connection(part: Term) -> bool:
    return part.op == Op.ORACLE and part.data in (CONNECTION, SADDLE_CONNECTION)


class Line:
    """A conjunction as one name varies. `point` gives the other names, apart from the `roots`."""

    def __init__(self, name: str, roots: Sequence[str], parts: Sequence[Term], point: Point) -> None:
        self.name, self.roots, self.parts, self.point = name, roots, parts, point
        self.connections = [part for part in parts if is_connection(part)]
        plain = [part for part in parts if not part.has(Op.ORACLE)]
        bounds = {part: bound for part in plain if (bound := self._bound(part))}
        self.low = max((value for value, side in bounds.values() if side > 0), default=-math.inf)
        self.high = min((value for value, side in bounds.values() if side < 0), default=math.inf)
        self._relaxed = all_of(
            p for p in plain if p not in bounds or bounds[p][0] not in (self.low, self.high)
        )
        self._points: dict[float, list[Point]] = {}
        self._gaps: dict[float, dict[Pair, Gap]] = {}

    def _bound(self, part: Term) -> tuple[float, int] | None:
        """The value, with 1 for a lower bound and -1 for an upper one, if the conjunct is a linear bound."""
        if part.op != Op.SIGN or self.name not in part.free or not part.free.isdisjoint(self.roots):
            return None
        slope = derivative(part.args[0], self.name)
        side = bool(part.data & POSITIVE) - bool(part.data & NEGATIVE)
        if self.name in slope.free or not part.args[0].is_rational_function or not side:
            return None
        rate = self.point.approximate(slope)
        offset = self.point.extended({self.name: rational(0.0)}).approximate(part.args[0])
        return (-offset / rate, side if rate > 0 else -side) if rate else None

    def points(self, value: float) -> list[Point]:
        """One for each choice of the roots. The range itself is not imposed."""
        if value not in self._points:
            found = solutions(
                self.roots, self._relaxed, Point(self.point.values | {self.name: rational(value)})
            )
            self._points[value] = [
                Point(s.point.values, self.point.effort, self.point.digits) for s in islice(found, 4)
            ]
        return self._points[value]

    def _shootings(self, value: float) -> Iterator[tuple[int, int, Shooting]]:
        for choice, point in enumerate(self.points(value)):
            for index, node in enumerate(self.connections):
                asked = node.data.read(node, sorted(point.values))
                flow = flow_at(asked.system, point, careful=True)
                yield index, choice, Shooting(flow, asked, point, node.data is SADDLE_CONNECTION)

    def gaps(self, value: float) -> dict[Pair, Gap]:
        if value not in self._gaps:
            self._gaps[value] = {}
            with suppress(Undecided):
                for index, choice, shooting in self._shootings(value):
                    self._gaps[value] |= {
                        (index, choice, *pair): gap for pair, gap in shooting.gaps().items()
                    }
        return self._gaps[value]

    def _grid(self) -> list[float]:
        return [self.low + (self.high - self.low) * k / GRID for k in range(GRID + 1)]

    def _outward(self, start: float, step: float, low: float, high: float) -> Iterator[tuple[float, float]]:
        """Neighbouring values, ever farther from the start on both sides. They creep up on a finite end."""
        reached = {1: start, -1: start}
        for k in range(OUTWARD_STEPS):
            for side, end in ((1, high), (-1, low)):
                here = reached[side]
                there = here + side * step * 2.5**k
                # Most parameters are positive, so 0 is approached slowly too.
                for limit in (end, 0.0):
                    if (limit - here) * side > 0 and (there - (here + limit) / 2) * side > 0:
                        there = (here + limit) / 2
                if there != here and self.points(here):
                    reached[side] = there
                    yield here, there

    def _zeros(self, a: float, b: float, depth: int = HALVINGS) -> Iterator[tuple[float, Pair]]:
        """Where a gap closes between two values. Where one is only defined at one end, the piece is halved."""
        first, second = self.gaps(a), self.gaps(b)
        for pair in (
            pair for pair in first if pair in second and first[pair].width * second[pair].width <= 0
        ):
            with suppress(KeyError):
                value = brentq(
                    lambda x, p: self.gaps(x)[p].width, a, b, (pair,), 1e-14 * abs(a), 1e-13, 40, disp=False
                )
                if abs(self.gaps(value)[pair].width) < 30 * CLOSED:
                    yield value, pair
        if depth and first.keys() != second.keys():
            yield from self._zeros(a, (a + b) / 2, depth - 1)
            yield from self._zeros((a + b) / 2, b, depth - 1)

    def _bracketed(
        self, value: float, pair: Pair, confirmation: Confirmation
    ) -> tuple[str, tuple[float, float]]:
        """The value to as many digits, up to 10, as a sign change between two nearby values bears out."""
        for digits in (10, 8, 6):
            radius = (
                0.2 * 10.0 ** (math.floor(math.log10(abs(value))) + 1 - digits)
                if abs(value) > 1e-10
                else 10.0**-digits
            )
            ends = (value - radius, value + radius)
            gaps = [gap for end in ends if (gap := self.gaps(end).get(pair))]
            widths = [gap.width for gap in gaps]
            if len(gaps) == 2 and widths[0] * widths[1] < 0:
                if self.point.effort == Effort.CONFIRMED:
                    widths = [gap.confirmed(confirmation) for gap in gaps]
                if widths[0] * widths[1] < 0:
                    return (f"{value:#.{digits}g}" if abs(value) > 1e-10 else f"0 ± {radius:.0e}"), ends
        raise Undecided("a splitting distance changes sign too slowly to locate the connection")

    def search(self, start: float) -> list[Finding]:
        """The findings that show the conjunction to hold at some value in the range; none if none is found."""
        pieces = list(pairwise(self._grid())) if math.isfinite(self.high - self.low) else []
        outward = self._outward(start, 1e-3 * abs(start) or 1e-3, self.low, self.high)
        for a, b in sorted(pieces, key=lambda piece: abs(sum(piece) / 2 - start)) or outward:
            for value, pair in self._zeros(a, b):
                confirmation = Confirmation(self.point)
                text, ends = self._bracketed(value, pair, confirmation)
                rest = all_of(part for part in self.parts if part is not self.connections[pair[0]])
                sides = [
                    Point(self.points(end)[pair[1]].values, self.point.effort, self.point.digits)
                    for end in ends
                ]
                if all(side.truth(rest) for side in sides):
                    detail = (
                        f"the splitting distance of the separatrices changes sign at {self.name} = {text}"
                    )
                    return [
                        Finding(True, False, f"{detail} (tolerance 1e-13{confirmation})"),
                        *sides[0].findings,
                    ]
        return []

    def refutation(self) -> Finding | None:
        """On a narrow range, a connection whose gaps keep their signs throughout does not occur."""
        if not 0 < self.high - self.low <= NARROW * max(abs(self.low), abs(self.high)) < math.inf:
            return None
        grid = self._grid()
        if any(len(self.points(value)) != 1 for value in grid):
            return None
        for index, node in enumerate(self.connections):
            found = [
                {pair: gap for pair, gap in self.gaps(value).items() if pair[0] == index} for value in grid
            ]
            if not found[0] or any(gaps.keys() != found[0].keys() for gaps in found):
                continue
            if not all(_keeps_clear([gaps[pair].width for gaps in found]) for pair in found[0]):
                continue
            quick = (Point(self.points(value)[0].values, Effort.NUMERICAL) for value in grid)
            if any(point.truth(node) is not False for point in quick):
                continue
            confirmation = Confirmation(self.point)
            if self.point.effort == Effort.CONFIRMED:
                for gap in (gap for gaps in found[:: GRID // 2] for gap in gaps.values()):
                    confirm_gap(gap, confirmation)
            least = min(abs(gap.width) for gaps in found for gap in gaps.values())
            detail = (
                f"for {self.name} from {self.low:.10g} to {self.high:.10g} the splitting distance of the separatrices "
                f"keeps one sign and is at least {least:.2g} ({len(grid)} values, tolerance 1e-13{confirmation})"
            )
            return Finding(False, False, detail + self._true_value(index))
        return None

    def _true_value(self, index: int) -> str:
        middle = (self.low + self.high) / 2
        step = max(self.high - self.low, 1e-4 * abs(middle))
        with suppress(Undecided):
            for a, b in self._outward(middle, step, -math.inf, math.inf):
                for value, pair in self._zeros(a, b):
                    if pair[0] == index:
                        text, _ = self._bracketed(value, pair, Confirmation(self.point))
                        return f"; the connection occurs at {self.name} = {text}"
        return "; no value nearby was found at which they meet"


def _keeps_clear(widths: Sequence[float]) -> bool:
    """Of one sign, far above the error, and either monotone or varying too little to reach zero in between."""
    least, changes = min(map(abs, widths)), [b - a for a, b in pairwise(widths)]
    monotone = min(changes) > 0 or max(changes) < 0
    return (
        min(widths) * max(widths) > 0
        and least > 30 * CLOSED
        and (monotone or max(map(abs, changes)) < least / 2)
    )
