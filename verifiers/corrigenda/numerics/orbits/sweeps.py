"""Searches along one parameter, in floats.

A `Sweep` has the range and the values in it. `ConnectionSweep` finds where two separatrices meet, by a sign
change of their splitting distance. `CycleSweep` follows the number of limit cycles, and finds the folds at
which two merge. On a narrow range either may show that there is no such value, and name the nearest.
"""

import math
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import suppress
from itertools import islice, pairwise

from scipy.optimize import brentq, minimize_scalar

from corrigenda.kernel.binding import occurrences, replace
from corrigenda.kernel.calculus import derivative
from corrigenda.kernel.exact.algebraic import rational
from corrigenda.kernel.exact.solutions import solutions
from corrigenda.kernel.meaning.functions.orbits import CONNECTION, HAS_CYCLE, SADDLE_CONNECTION, STABLE_CYCLES
from corrigenda.kernel.meaning.questions import Asked
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import NEGATIVE, POSITIVE, Op, Term, all_of, variable
from corrigenda.numerics.observations import Effort, Observation
from corrigenda.numerics.orbits.confirmation import Confirmation
from corrigenda.numerics.orbits.connections import CLOSED, NumericalShooting, confirm_gap
from corrigenda.numerics.orbits.fates import fate
from corrigenda.numerics.orbits.flow import NumericalFlow, flow_at
from corrigenda.numerics.orbits.returns import SectionRay
from corrigenda.numerics.orbits.separatrices import Gap, saddle_branches
from corrigenda.numerics.orbits.survey import Survey, inward_flow, survey
from corrigenda.numerics.point import Point

GRID = 8
"""A bounded range is cut into this many pieces."""
NARROW = 0.25
"""A range is refuted only if it is no wider than this share of its largest value."""
OUTWARD_STEPS = 14
HALVINGS = 6

Pair = tuple[int, int, int, int]
"""Which conjunct, which choice of the roots, and which two branches."""


class Sweep:
    """A conjunction as one name varies. `point` gives the others, but the `roots` are solved for anew."""

    def __init__(self, name: str, roots: Sequence[str], parts: Sequence[Term], point: Point) -> None:
        self.name, self.roots, self.parts, self.point = name, roots, parts, point
        plain = [part for part in parts if not part.has(Op.ORACLE)]
        bounds = {part: bound for part in plain if (bound := self._bound(part))}
        self.low = max((value for value, side in bounds.values() if side > 0), default=-math.inf)
        self.high = min((value for value, side in bounds.values() if side < 0), default=math.inf)
        self.is_bounded = math.isfinite(self.high - self.low)
        self.is_narrow = self.is_bounded and 0 < self.high - self.low <= NARROW * max(-self.low, self.high)
        self._relaxed = all_of(
            p for p in plain if p not in bounds or bounds[p][0] not in (self.low, self.high)
        )
        self._points: dict[float, list[Point]] = {}

    def _bound(self, part: Term) -> tuple[float, int] | None:
        """The value, with 1 for a lower bound and -1 for an upper one, if the conjunct is a linear bound."""
        if part.op != Op.SIGN or self.name not in part.free or not part.free.isdisjoint(self.roots):
            return None
        side = bool(part.data & POSITIVE) - bool(part.data & NEGATIVE)
        if not side or not part.args[0].is_rational_function:
            return None
        slope = derivative(part.args[0], self.name)
        if self.name in slope.free or not (rate := self.point.approximate(slope)):
            return None
        offset = self.point.extended({self.name: rational(0.0)}).approximate(part.args[0])
        return -offset / rate, side if rate > 0 else -side

    def points(self, value: float) -> list[Point]:
        """One for each choice of the roots. The range itself is not imposed."""
        if value not in self._points:
            found = solutions(
                self.roots, self._relaxed, Point(self.point.values | {self.name: rational(value)})
            )
            self._points[value] = [self.point.like(s.point.values) for s in islice(found, 4)]
        return self._points[value]

    def grid(self) -> list[float]:
        return [self.low + (self.high - self.low) * k / GRID for k in range(GRID + 1)]

    def outward(self, start: float, step: float, low: float, high: float) -> Iterator[tuple[float, float]]:
        """Neighbouring values, ever farther from the start on both sides. They creep up on a finite end."""
        reached = {1: start, -1: start}
        for k in range(OUTWARD_STEPS):
            for side, end in ((1, high), (-1, low)):
                here = reached[side]
                there = here + side * step * 2.5**k
                # Most parameters keep their sign, so 0 is approached slowly too.
                for limit in (end, 0.0):
                    if (limit - here) * side > 0 and (there - (here + limit) / 2) * side > 0:
                        there = (here + limit) / 2
                if there != here and self.points(here):
                    reached[side] = there
                    yield here, there

    def around(self) -> Iterator[tuple[float, float]]:
        """Outward from a narrow range, in search of the value that it should have held."""
        middle = (self.low + self.high) / 2
        return self.outward(middle, max(self.high - self.low, 1e-4 * abs(middle)), -math.inf, math.inf)


def _enclosures(value: float) -> Iterator[tuple[str, tuple[float, float]]]:
    """The value to 10, 8 and 6 digits, each with two values between which a sign change bears those out."""
    for digits in (10, 8, 6):
        if abs(value) < 1e-10:
            yield f"0 ± 1e-{digits}", (-(10.0**-digits), 10.0**-digits)
        else:
            radius = 0.2 * 10.0 ** (math.floor(math.log10(abs(value))) + 1 - digits)
            yield f"{value:#.{digits}g}", (value - radius, value + radius)


def _keeps_clear(distances: Sequence[float], least: float) -> bool:
    """Of one sign, above `least`, and either monotone or varying too little to reach zero in between."""
    nearest, changes = min(map(abs, distances)), [b - a for a, b in pairwise(distances)]
    steady = min(changes) > 0 or max(changes) < 0 or max(map(abs, changes)) < nearest / 2
    return min(distances) * max(distances) > 0 and nearest > least and steady


def _bisected(a: float, b: float, observe: Callable[[float], object]) -> Iterator[tuple[float, float]]:
    """Ever shorter pieces, at whose first end the same is observed as at `a`, and at whose second end not."""
    first = observe(a)
    while True:
        yield a, b
        middle = (a + b) / 2
        a, b = (middle, b) if observe(middle) == first else (a, middle)


def _asked(node: Term, point: Point) -> Asked:
    asked: Asked = node.data.read(node, sorted(point.values))
    return asked


def _flow_around(node: Term, point: Point, careful: bool) -> tuple[NumericalFlow, tuple[float, ...]]:
    """With the point that the node's cycles surround."""
    asked = _asked(node, point)
    return flow_at(asked.system, point, careful), tuple(map(point.approximate, asked.points[0]))


def is_connection(part: Term) -> bool:
    return part.op == Op.ORACLE and part.data in (CONNECTION, SADDLE_CONNECTION)


class ConnectionSweep:
    """The connections of a conjunction, along a sweep."""

    def __init__(self, sweep: Sweep) -> None:
        self.sweep, self.name, self.point = sweep, sweep.name, sweep.point
        self.connections = [part for part in sweep.parts if is_connection(part)]
        self._gaps: dict[float, dict[Pair, Gap]] = {}

    def _shootings(self, value: float) -> Iterator[tuple[int, int, NumericalShooting]]:
        for choice, point in enumerate(self.sweep.points(value)):
            for index, node in enumerate(self.connections):
                asked = _asked(node, point)
                flow = flow_at(asked.system, point, careful=True)
                yield index, choice, NumericalShooting(flow, asked, point, node.data is SADDLE_CONNECTION)

    def gaps(self, value: float) -> dict[Pair, Gap]:
        if value not in self._gaps:
            self._gaps[value] = {}
            with suppress(Undecided):
                for index, choice, shooting in self._shootings(value):
                    self._gaps[value] |= {
                        (index, choice, *pair): gap for pair, gap in shooting.gaps().items()
                    }
        return self._gaps[value]

    def _zeros(self, a: float, b: float, depth: int = HALVINGS) -> Iterator[tuple[float, Pair]]:
        """Where a gap closes between two values. The piece is halved if a gap exists at one end only."""
        first, second = self.gaps(a), self.gaps(b)
        for pair in (
            pair for pair in first if pair in second and first[pair].width * second[pair].width <= 0
        ):
            with suppress(KeyError):
                closely = 1e-14 * max(abs(a), abs(b)) or 1e-300
                value = brentq(
                    lambda x, p: self.gaps(x)[p].width, a, b, (pair,), closely, 1e-13, 40, disp=False
                )
                if abs(self.gaps(value)[pair].width) < 30 * CLOSED:
                    yield value, pair
        if depth and first.keys() != second.keys():
            yield from self._zeros(a, (a + b) / 2, depth - 1)
            yield from self._zeros((a + b) / 2, b, depth - 1)

    def _bracketed(
        self, value: float, pair: Pair, confirmation: Confirmation
    ) -> tuple[str, tuple[float, float]]:
        """The value to as many digits, up to 10, as a sign change bears out."""

        def widths(ends: tuple[float, float]) -> list[float]:
            gaps = [gap for end in ends if (gap := self.gaps(end).get(pair))]
            confirmed = self.point.effort == Effort.CONFIRMED
            return [gap.confirmed(confirmation) if confirmed else gap.width for gap in gaps]

        for attempt in (0, 0, 1, 2):
            text, ends = list(_enclosures(value))[attempt]
            if len(found := widths(ends)) == 2:
                if found[0] * found[1] < 0:
                    return text, ends
                # The Taylor integrator may put the zero a little to one side: a secant step follows it.
                shift = (ends[1] - ends[0]) * sum(found) / (2 * (found[0] - found[1]) or 1)
                value += shift if abs(shift) < 1e-7 * abs(value) else 0
        raise Undecided("a splitting distance changes sign too slowly to locate the connection")

    def search(self, start: float) -> list[Observation]:
        """The observations that show the conjunction to hold somewhere in the range, if it is seen to."""
        pieces = list(pairwise(self.sweep.grid())) if self.sweep.is_bounded else []
        outward = self.sweep.outward(start, 1e-3 * abs(start) or 1e-3, self.sweep.low, self.sweep.high)
        for a, b in sorted(pieces, key=lambda piece: abs(sum(piece) / 2 - start)) or outward:
            for value, pair in self._zeros(a, b):
                confirmation = Confirmation(self.point)
                text, ends = self._bracketed(value, pair, confirmation)
                rest = all_of(part for part in self.sweep.parts if part is not self.connections[pair[0]])
                sides = [self.point.like(self.sweep.points(end)[pair[1]].values) for end in ends]
                if all(side.truth(rest) for side in sides):
                    detail = (
                        f"the splitting distance of the separatrices changes sign at {self.name} = {text}"
                    )
                    return [
                        Observation(True, False, f"{detail} (tolerance 1e-13{confirmation})"),
                        *sides[0].observations,
                    ]
        return []

    def refutation(self) -> Observation | None:
        """On a narrow range, a connection whose gaps keep their signs throughout does not occur."""
        if not self.sweep.is_narrow:
            return None
        grid = self.sweep.grid()
        if any(len(self.sweep.points(value)) != 1 for value in grid):
            return None
        for index, node in enumerate(self.connections):
            found = [
                {pair: gap for pair, gap in self.gaps(value).items() if pair[0] == index} for value in grid
            ]
            if not found[0] or any(gaps.keys() != found[0].keys() for gaps in found):
                continue
            if not all(_keeps_clear([gaps[pair].width for gaps in found], 30 * CLOSED) for pair in found[0]):
                continue
            quick = (self.point.like(self.sweep.points(value)[0].values, Effort.NUMERICAL) for value in grid)
            if any(point.truth(node) is not False for point in quick):
                continue
            confirmation = Confirmation(self.point)
            if self.point.effort == Effort.CONFIRMED:
                for gap in (gap for gaps in found[:: GRID // 2] for gap in gaps.values()):
                    confirm_gap(gap, confirmation)
            least = min(abs(gap.width) for gaps in found for gap in gaps.values())
            detail = (
                f"for {self.name} from {grid[0]:.10g} to {grid[-1]:.10g} the splitting distance of the "
                f"separatrices keeps one sign and is at least {least:.2g} "
                f"({len(grid)} values, tolerance 1e-13{confirmation})"
            )
            return Observation(False, False, detail + self._true_value(index))
        return None

    def _true_value(self, index: int) -> str:
        with suppress(Undecided):
            for a, b in self.sweep.around():
                for value, pair in self._zeros(a, b):
                    if pair[0] == index:
                        text, _ = self._bracketed(value, pair, Confirmation(self.point))
                        return f"; the connection occurs at {self.name} = {text}"
        return "; no value nearby was found at which they meet"


def counts_cycles(part: Term) -> bool:
    oracles = occurrences(part, Op.ORACLE)
    return bool(oracles) and all(oracle.data in (STABLE_CYCLES, HAS_CYCLE) for oracle in oracles)


class CycleSweep:
    """One conjunct that counts cycles, along a sweep."""

    def __init__(self, sweep: Sweep, part: Term) -> None:
        self.sweep, self.part, self.nodes = sweep, part, occurrences(part, Op.ORACLE)

    def _surveys(self, value: float) -> list[Survey]:
        points = self.sweep.points(value)
        if len(points) != 1:
            raise Undecided("the point that the cycles surround is not unique")
        point, found = points[0].like(points[0].values, Effort.NUMERICAL), []
        for node in self.nodes:
            flow, centre = _flow_around(node, point, careful=False)
            if 0 in flow.frame(centre).sides:
                raise Undecided("the point that the cycles surround lies on an invariant axis")
            found.append(survey(flow, centre))
        return found

    def _picture(self, value: float) -> Hashable:
        """What a bifurcation changes: the cycles, the types of the equilibria and where separatrices go."""
        surveys = self._surveys(value)
        flow = surveys[0].ray.flow
        fates = [fate(flow, branch.start) for branch in saddle_branches(flow)]
        ends = tuple((f.limit in flow.limits and flow.limits.index(f.limit) + 1, f.escapes) for f in fates)
        return tuple(e.kind for e in flow.equilibria), ends, tuple(len(s.cycles) for s in surveys)

    def trials(self) -> Iterator[float]:
        """Values inside a bounded range: a grid, then ever closer to where the picture changes."""
        grid = self.sweep.grid()
        yield from grid[1:-1]
        for low, high in pairwise(grid):
            with suppress(Undecided):
                if self._picture(low) != self._picture(high):
                    for a, b in islice(_bisected(low, high, self._picture), 2 * HALVINGS):
                        yield (a + b) / 2

    def refutation(self) -> Observation | None:
        """On a narrow range with no bifurcation in it, the counts cannot change."""
        sweep = self.sweep
        bare = replace(self.part, {node: variable(f"count#{k}") for k, node in enumerate(self.nodes)})
        if not sweep.is_narrow or not bare.free.isdisjoint((sweep.name, *sweep.roots)):
            return None
        grid = sweep.grid()
        if len({self._picture(value) for value in grid}) > 1:
            return None
        for surveys in zip(*map(self._surveys, grid), strict=True):
            sizes = [min((dip.size for dip in found.dips), default=1.0) for found in surveys]
            if not _keeps_clear(sizes, 1e-6):
                return None
        points = [sweep.point.like(sweep.points(x)[0].values) for x in grid[:: GRID // 2]]
        if any(point.truth(self.part) is not False for point in points):
            return None
        detail = (
            f"for {sweep.name} from {sweep.low:.10g} to {sweep.high:.10g} no cycle appears or vanishes "
            f"({len(grid)} values); in the middle, {points[1].observations[-1].detail}"
        )
        return Observation(False, False, detail + self._nearest_fold())

    def _nearest_fold(self) -> str:
        def number(value: float) -> int:
            return len(self._surveys(value)[0].cycles)

        with suppress(Undecided):
            for a, b in self.sweep.around():
                if number(a) != number(b):
                    ends = next(islice(_bisected(a, b, number), HALVINGS, None))
                    return f"; two cycles merge at {self.sweep.name} = {self._fold(*ends)}"
        return ""

    def _fold(self, a: float, b: float) -> str:
        """Where the extreme displacement between two neighbouring cycles changes sign."""
        fewer, more = sorted((self._surveys(x)[0] for x in (a, b)), key=lambda found: len(found.cycles))
        if len(more.cycles) != len(fewer.cycles) + 2:
            raise Undecided("the cycles do not change by a fold")
        inner, outer = min(pairwise(more.cycles), key=lambda pair: pair[1].position - pair[0].position)
        width, side = outer.position - inner.position, -1 if inner.stable else 1
        window = (max(inner.position - width, inner.position / 2), outer.position + width)

        def extreme(value: float, confirmation: Confirmation | None = None) -> float:
            flow, centre = _flow_around(self.nodes[0], self.sweep.points(value)[0], careful=True)
            ray = SectionRay(inward_flow(flow, centre), centre, more.ray.axis, more.ray.sense)

            def lag(position: float) -> float:
                turn = ray.turn(float(position))
                if turn is None or turn.crossing is None:
                    raise Undecided("the return map has a hole near a fold")
                return side * (position - turn.image)

            best = minimize_scalar(lag, bounds=window, method="bounded", options={"xatol": 1e-7 * window[1]})
            turn = ray.turn(position := float(best.x))
            if confirmation is None or turn is None or turn.crossing is None:
                return float(best.fun)
            image = ray.position(
                [float(z) for z in confirmation.crossing(turn.orbit, ray.plane, turn.crossing)]
            )
            return side * (position - image)

        if extreme(a) * extreme(b) < 0:
            value = brentq(extreme, a, b, xtol=1e-13 * math.hypot(a, b), disp=False)
            confirmation = (
                Confirmation(self.sweep.point) if self.sweep.point.effort == Effort.CONFIRMED else None
            )
            for text, (low, high) in _enclosures(value):
                if extreme(low, confirmation) * extreme(high, confirmation) < 0:
                    return text
        raise Undecided("a fold of cycles could not be located")
