"""The number of limit cycles as one parameter varies, and the folds at which two cycles merge."""

import math
from collections.abc import Hashable, Iterator
from contextlib import suppress
from itertools import pairwise

from scipy.optimize import brentq, minimize_scalar

from corrigenda.kernel.binding import occurrences, replace
from corrigenda.kernel.meaning.functions.orbits import HAS_CYCLE, STABLE_CYCLES
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import Op, Term, variable
from corrigenda.numerics.findings import Effort, Finding
from corrigenda.numerics.orbits.confirmation import Confirmation
from corrigenda.numerics.orbits.fates import fate
from corrigenda.numerics.orbits.flow import flow_at
from corrigenda.numerics.orbits.lines import GRID, Line, enclosures, keeps_clear
from corrigenda.numerics.orbits.returns import Ray
from corrigenda.numerics.orbits.separatrices import saddle_branches
from corrigenda.numerics.orbits.survey import Survey, inward_flow, survey

HALVINGS = 12


def counts_cycles(part: Term) -> bool:
    oracles = occurrences(part, Op.ORACLE)
    return bool(oracles) and all(oracle.data in (STABLE_CYCLES, HAS_CYCLE) for oracle in oracles)


class CycleLine:
    """One conjunct that counts cycles, along a line."""

    def __init__(self, line: Line, part: Term) -> None:
        self.line, self.part, self.nodes = line, part, occurrences(part, Op.ORACLE)

    def _surveys(self, value: float, careful: bool = False) -> list[Survey]:
        points = self.line.points(value)
        if len(points) != 1:
            raise Undecided("the point that the cycles surround is not unique")
        point, found = points[0].like(points[0].values, Effort.NUMERICAL), []
        for asked in (node.data.read(node, sorted(point.values)) for node in self.nodes):
            flow, centre = (
                flow_at(asked.system, point, careful),
                tuple(map(point.approximate, asked.points[0])),
            )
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
        grid = self.line.grid()
        yield from grid[1:-1]
        for low, high in pairwise(grid):
            with suppress(Undecided):
                first = self._picture(low)
                for _ in range(HALVINGS if first != self._picture(high) else 0):
                    yield (middle := (low + high) / 2)
                    low, high = (middle, high) if self._picture(middle) == first else (low, middle)

    def refutation(self) -> Finding | None:
        """On a narrow range with no bifurcation in it, the counts cannot change."""
        line = self.line
        bare = replace(self.part, {node: variable(f"count#{k}") for k, node in enumerate(self.nodes)})
        if not line.is_narrow or not bare.free.isdisjoint((line.name, *line.roots)):
            return None
        grid = line.grid()
        if len({self._picture(value) for value in grid}) > 1:
            return None
        for surveys in zip(*map(self._surveys, grid), strict=True):
            sizes = [min((dip.size for dip in found.dips), default=1.0) for found in surveys]
            if not keeps_clear(sizes, 1e-6):
                return None
        points = [line.point.like(line.points(x)[0].values) for x in grid[:: GRID // 2]]
        if any(point.truth(self.part) is not False for point in points):
            return None
        detail = (
            f"for {line.name} from {line.low:.10g} to {line.high:.10g} no cycle appears or vanishes "
            f"({len(grid)} values); in the middle, {points[1].findings[-1].detail}"
        )
        return Finding(False, False, detail + self._nearest_fold())

    def _nearest_fold(self) -> str:
        with suppress(Undecided):
            for a, b in self.line.around():
                number = len(self._surveys(a)[0].cycles)
                if len(self._surveys(b)[0].cycles) == number:
                    continue
                for _ in range(HALVINGS // 2):
                    middle = (a + b) / 2
                    a, b = (middle, b) if len(self._surveys(middle)[0].cycles) == number else (a, middle)
                return f"; two cycles merge at {self.line.name} = {self._fold(a, b)}"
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
            point = self.line.points(value)[0]
            asked = self.nodes[0].data.read(self.nodes[0], sorted(point.values))
            centre = tuple(map(point.approximate, asked.points[0]))
            ray = Ray(
                inward_flow(flow_at(asked.system, point, True), centre), centre, more.ray.axis, more.ray.sense
            )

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
                Confirmation(self.line.point) if self.line.point.effort == Effort.CONFIRMED else None
            )
            for text, (low, high) in enclosures(value):
                if extreme(low, confirmation) * extreme(high, confirmation) < 0:
                    return text
        raise Undecided("a fold of cycles could not be located")
