"""Branch and prune: cut a box up until each piece holds no solution, or one that is isolated."""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, islice
from math import asinh, inf, log2

from flint import arb, ctx, fmpq

from corrigenda.kernel.binding import occurrences, substitute
from corrigenda.kernel.calculus import derivative
from corrigenda.kernel.exact.algebraic import endpoints, simplest_between
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import NONZERO, ONE, PI, ZERO, Op, Term, as_term, is_zero, mirrored, variable
from corrigenda.kernel.work import spend
from corrigenda.numerics.intervals.growth import FAR, Growth
from corrigenda.numerics.intervals.intervals import INFINITY, Box, Empty, Interval
from corrigenda.numerics.intervals.krawczyk import BITS, IsolatedRoot, Square, centre
from corrigenda.numerics.intervals.ranges import Constants, Ranges, narrowed, truth_by

BOXES = (400, 1500, 3000)
"""The budget for one, two, and more unknowns."""
OPEN_BOXES = 300
"""The budget where there are fewer equations than unknowns."""
SMALLEST, FARTHEST = 2.0**-90, 2.0**200
MAX_MULTIPLICITY = 8
MAX_SUBSYSTEMS = 6


@dataclass(frozen=True)
class Candidate:
    """An exact point. With `only`, no other solution is near it; without, it is a probe of an open box."""

    values: dict[str, fmpq | Term]
    only: bool


def simplest_in(side: Interval) -> fmpq:
    """The simplest fraction inside the interval, or its one point."""
    low, high = (endpoints(end)[0] if end.is_finite() else None for end in (side.low, side.high))
    return low if low is not None and low == high else simplest_between(low, high)


class BoxSearch:
    """Yields candidates. If it ends without `Undecided`, every solution in the box is one of them."""

    def __init__(self, box: Box, condition: Term, equations: Sequence[Term], constants: Constants) -> None:
        self._box, self._condition, self._equations, self._constants = box, condition, equations, constants
        subsystems = islice(combinations(equations, len(box)), MAX_SUBSYSTEMS)
        self._squares = [Square(tuple(box), chosen, constants) for chosen in subsystems]
        self._roots: list[IsolatedRoot] = []
        self._places: list[dict[str, fmpq | Term]] = []
        self._complete = True
        is_periodic = any(f.data in ("sin", "cos") for f in occurrences(condition, Op.FUNCTION))
        self._units = (ONE, PI) if is_periodic else (ONE,)

    def __iter__(self) -> Iterator[IsolatedRoot | Candidate]:
        pending = deque([self._box])
        for _ in range(BOXES[min(len(self._box), len(BOXES)) - 1] if self._squares else OPEN_BOXES):
            spend(0.2)
            # The precision is global, so it must not stay changed across a yield.
            with ctx.workprec(BITS):
                try:
                    found, rest = self._visit(pending.popleft())
                except Empty:
                    found, rest = None, []
                is_new = found is not None and self._is_new(found)
            if found is not None and is_new:
                yield found
            pending += rest
            if not pending:
                break
        if pending or not self._complete:
            raise Undecided(
                "interval arithmetic could not isolate all solutions of a transcendental condition"
            )

    def _visit(self, box: Box) -> tuple[IsolatedRoot | Candidate | None, list[Box]]:
        box = narrowed(box, self._condition, self._constants)
        if any(all(box[name].within(root.alone[name]) for name in box) for root in self._roots):
            return None, []
        ranges = Ranges(box, self._constants)
        if self._is_excluded(ranges):
            return None, []
        if all(side.is_bounded for side in box.values()):
            for square in self._squares:
                found = square.examined(box)
                if isinstance(found, IsolatedRoot):
                    return found, []
                box = found
        if len(box) == 1 and (place := self._lone_place(box)) is not None:
            return place, []
        probe = (
            None
            if self._squares
            else Candidate({n: simplest_in(side) for n, side in box.items()}, only=False)
        )
        return probe, self._halves(box)

    def _is_new(self, found: IsolatedRoot | Candidate) -> bool:
        if isinstance(found, Candidate):
            box = {name: self._constants.value(as_term(value)) for name, value in found.values.items()}
            if found.values in self._places:
                return False
        else:
            box = found.tight()
        for root in self._roots:
            if all(box[name].meets(root.tight()[name]) for name in box):
                # Both would solve the older root's equations, of which it is the only solution there.
                self._complete &= all(box[name].within(root.alone[name]) for name in box)
                return False
        if isinstance(found, Candidate):
            self._places.append(found.values)
            return True
        self._roots.append(found)
        for place in self._places:
            if all(self._constants.value(as_term(place[name])).meets(box[name]) for name in box):
                point = self._constants.point.extended(place)
                self._complete &= all(point.sign(f) == ZERO for f in found.system.equations)
                return False
        return True

    def _is_excluded(self, ranges: Ranges) -> bool:
        far = [Growth(ranges, name) for name, side in ranges.box.items() if abs(side).low >= FAR]
        is_bounded = all(side.is_bounded for side in ranges.box.values())
        middle = Ranges(centre(ranges.box), self._constants) if is_bounded else None

        def truth(atom: Term) -> bool | None:
            if (known := ranges.truth(atom)) is not None or atom.op != Op.SIGN or atom.data == NONZERO:
                return known
            (term,) = atom.args
            signs = ranges.signs(term)
            for growth in far:
                signs &= growth.signs(term)
            if middle and (atom.data == ZERO or not self._squares) and ranges.is_smooth(term):
                value = middle.of(term)  # the mean value form
                for name, side in ranges.box.items():
                    value += ranges.of(derivative(term, name)) * (side - middle.box[name])
                signs &= value.signs
            return None if signs & atom.data else False

        return truth_by(self._condition, truth) is False

    def _lone_place(self, box: Box) -> Candidate | None:
        """A simple number with no solution beside it in the box, such as a multiple root or a pole."""
        ((name, side),) = box.items()
        if not side.width <= 1 / arb(FAR):
            return None
        margin = Interval.of(arb(0, side.width / 8 + SMALLEST))
        for unit in self._units:
            share = simplest_in((side + margin) * self._constants.value(1 / unit))
            if share.q**2 * side.width > 2.0**-4 or share.q > 10**6:
                continue
            value = share * unit
            around = side | self._constants.value(value)
            beside = (_Beside(name, value, around, direction, self._constants) for direction in (-1, 1))
            if all(half.is_empty or truth_by(self._condition, half.truth) is False for half in beside):
                return Candidate({name: value if share and unit is PI else share}, only=True)
        return None

    def _halves(self, box: Box) -> list[Box]:
        name = max(box, key=lambda name: _extent(box[name]))
        side = box[name]
        if (
            side.width < SMALLEST * abs(side).high
            or not abs(side).high > 1 / FARTHEST
            or abs(side).low > FARTHEST
        ):
            self._complete = False
            return []
        cut = _cut(-side).neg(exact=True) if side.high <= 0 else _cut(side)
        return [box | {name: Interval(side.low, cut)}, box | {name: Interval(cut, side.high)}]


class _Beside:
    """The part of an interval that lies strictly on one side of a number."""

    def __init__(self, name: str, value: Term, side: Interval, direction: int, constants: Constants) -> None:
        self._name, self._direction = name, direction
        self._point = constants.point.extended({name: value.data if value.op == Op.CONSTANT else value})
        self._closed = Ranges({name: side}, constants)
        reach = ((side.high if direction > 0 else side.low) - constants.value(value).ball) * direction
        self.is_empty = not reach.upper() > 0
        # With x = value ± 1/t, the number is at t = ∞.
        self._inverted = value + direction / variable(name)
        self._far = Ranges({name: Interval((1 / reach.upper()).lower(), INFINITY)}, constants)

    def truth(self, atom: Term) -> bool | None:
        if (known := self._closed.truth(atom)) is not None or atom.op != Op.SIGN:
            return known
        return None if self._signs(atom.args[0], MAX_MULTIPLICITY) & atom.data else False

    def _signs(self, term: Term, depth: int) -> int:
        signs = self._closed.signs(term)
        if not signs & ZERO:
            return signs
        if not self._closed.is_smooth(term):
            if self._far.box[self._name].low >= FAR:
                signs &= Growth(self._far, self._name).signs(substitute(term, {self._name: self._inverted}))
        elif depth and self._point.truth(is_zero(term)):
            # By the mean value theorem, it leaves its zero with the sign of its slope.
            slope = self._signs(derivative(term, self._name), depth - 1)
            signs &= slope if self._direction > 0 else mirrored(slope)
        return signs


def _extent(side: Interval) -> float:
    """A width on a scale that is logarithmic far out. A tail counts for less the farther out it starts."""
    nearest = min(float(abs(side).low), FARTHEST)
    if not side.is_bounded:
        return inf if nearest < FAR else 8 / log2(nearest)
    return asinh(min(float(side.width), FARTHEST) / (1 + nearest))


def _cut(side: Interval) -> arb:
    """Where to cut an interval that reaches above 0."""
    low, high = side.low, side.high
    if low < 0 and not side.width < 8:
        return arb(0)
    if low >= 0 and high > FAR * (low + 1):
        return (4 * low + 4 if low < FAR**2 else (low * min(high, (low**3).mid())).sqrt()).mid()
    if low >= 0 and high < 1 / arb(FAR) and FAR * low < high:
        return (high / FAR if low.is_zero() else (low * high).sqrt()).mid()
    return side.middle
