"""The value of one parameter at which two separatrices meet: a sign change of their splitting distance."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise

from scipy.optimize import brentq

from corrigenda.kernel.meaning.functions.orbits import CONNECTION, SADDLE_CONNECTION
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import Op, Term, all_of
from corrigenda.numerics.findings import Effort, Finding
from corrigenda.numerics.orbits.confirmation import Confirmation
from corrigenda.numerics.orbits.connections import CLOSED, Shooting, confirm_gap
from corrigenda.numerics.orbits.flow import flow_at
from corrigenda.numerics.orbits.lines import GRID, Line, enclosures, keeps_clear
from corrigenda.numerics.orbits.separatrices import Gap

HALVINGS = 6

Pair = tuple[int, int, int, int]
"""Which conjunct, which choice of the roots, and which two branches."""


def is_connection(part: Term) -> bool:
    return part.op == Op.ORACLE and part.data in (CONNECTION, SADDLE_CONNECTION)


class ConnectionLine:
    """The connections of a conjunction, along a line."""

    def __init__(self, line: Line) -> None:
        self.line, self.name, self.point = line, line.name, line.point
        self.connections = [part for part in line.parts if is_connection(part)]
        self._gaps: dict[float, dict[Pair, Gap]] = {}

    def _shootings(self, value: float) -> Iterator[tuple[int, int, Shooting]]:
        for choice, point in enumerate(self.line.points(value)):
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
            text, ends = list(enclosures(value))[attempt]
            if len(found := widths(ends)) == 2:
                if found[0] * found[1] < 0:
                    return text, ends
                # The Taylor integrator may put the zero a little to one side: a secant step follows it.
                shift = (ends[1] - ends[0]) * sum(found) / (2 * (found[0] - found[1]) or 1)
                value += shift if abs(shift) < 1e-7 * abs(value) else 0
        raise Undecided("a splitting distance changes sign too slowly to locate the connection")

    def search(self, start: float) -> list[Finding]:
        """The findings that show the conjunction to hold somewhere in the range, if it is seen to."""
        pieces = list(pairwise(self.line.grid())) if self.line.is_bounded else []
        outward = self.line.outward(start, 1e-3 * abs(start) or 1e-3, self.line.low, self.line.high)
        for a, b in sorted(pieces, key=lambda piece: abs(sum(piece) / 2 - start)) or outward:
            for value, pair in self._zeros(a, b):
                confirmation = Confirmation(self.point)
                text, ends = self._bracketed(value, pair, confirmation)
                rest = all_of(part for part in self.line.parts if part is not self.connections[pair[0]])
                sides = [self.point.like(self.line.points(end)[pair[1]].values) for end in ends]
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
        if not self.line.is_narrow:
            return None
        grid = self.line.grid()
        if any(len(self.line.points(value)) != 1 for value in grid):
            return None
        for index, node in enumerate(self.connections):
            found = [
                {pair: gap for pair, gap in self.gaps(value).items() if pair[0] == index} for value in grid
            ]
            if not found[0] or any(gaps.keys() != found[0].keys() for gaps in found):
                continue
            if not all(keeps_clear([gaps[pair].width for gaps in found], 30 * CLOSED) for pair in found[0]):
                continue
            quick = (self.point.like(self.line.points(value)[0].values, Effort.NUMERICAL) for value in grid)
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
            return Finding(False, False, detail + self._true_value(index))
        return None

    def _true_value(self, index: int) -> str:
        with suppress(Undecided):
            for a, b in self.line.around():
                for value, pair in self._zeros(a, b):
                    if pair[0] == index:
                        text, _ = self._bracketed(value, pair, Confirmation(self.point))
                        return f"; the connection occurs at {self.name} = {text}"
        return "; no value nearby was found at which they meet"
