"""Points that lie on a condition by construction.

Equations are solved for names that they hold linearly. The other names are then drawn one at a time, each
from the cells of the line on which the comparisons hold that its value completes.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import cycle, islice

from corrigenda.kernel.binding import occurrences
from corrigenda.kernel.branch import Branch
from corrigenda.kernel.exact.algebraic import Exact
from corrigenda.kernel.exact.solutions import solutions
from corrigenda.kernel.exact.valuation import Value
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import ZERO, Op, Term, all_of
from corrigenda.kernel.work import spend
from corrigenda.numerics.point import Point
from corrigenda.search.algebra.choices import Choices
from corrigenda.search.algebra.lines import Constraint, CutLine, Pencil
from corrigenda.search.algebra.rewriting import (
    eliminate,
    linearise,
    name_radicals,
    split_disjunction,
    split_product,
)
from corrigenda.search.algebra.steps import Step

MAX_CHARTS = 24


class Chart:
    """Coordinates on the solutions of one branch."""

    def __init__(self, branch: Branch, names: Sequence[str], kind: type[Point] = Point) -> None:
        self.branch, self._kind = branch, kind
        used = branch.condition.free.union(names, *(value.free for value in branch.solved.values()))
        self.coordinates = sorted(used.difference(branch.solved))
        usable = (c for c in branch.conjuncts if not c.has(Op.ORACLE, Op.EXISTS, Op.COUNT))
        self._constraints = [Constraint(c, branch) for c in usable if c.free]
        self._pencils: dict[tuple[str, frozenset[str]], Pencil] = {}
        self._equations = [c.condition for c in self._constraints if c.condition.is_equation]
        self._exponents = frozenset().union(
            *(g.args[1].free for g in branch.ring.generators if g.op == Op.POWER)
        )
        self._dependent = self._choose_dependent()
        self.dimension = len(self.coordinates) - len(self._dependent)
        self.elementary = all_of(c.condition for c in self._constraints)
        self._has_edges = any(c.data & ZERO for c in occurrences(self.elementary, Op.SIGN))
        self._fixed_solutions: list[dict[str, Value]] | None = None
        self.searched = False
        """Whether `anchor` has been looked for in earnest."""
        self.anchor: dict[str, Value] | None = None
        """Coordinates known to lie on the chart, from which thin regions are explored."""

    def _choose_dependent(self) -> list[str]:
        """For each equation that is left, a name of low degree to solve it for."""
        ring, chosen = self.branch.ring, list[str]()
        for factors in sorted(self.branch.equations, key=lambda fs: len(ring.free(fs[0])) if fs else 0):
            if any(ring.generators[i].has(Op.COUNT, Op.ORACLE) for factor in factors for i in factor.degrees):
                continue  # a count keeps its value on open sets
            degrees = dict.fromkeys(sorted(frozenset().union(*map(ring.free, factors))), 100)
            for factor in factors:
                variables = ((ring.generators[i], n) for i, n in factor.degrees.items())
                degrees |= {g.data: n for g, n in variables if g.op == Op.VARIABLE}
            left = [name for name in degrees if name not in chosen]
            if left and any(e.free >= degrees.keys() for e in self._equations):
                chosen.append(min(left, key=lambda name: (name in self._exponents, degrees[name])))
        return chosen

    def point(self, coordinates: dict[str, Value]) -> Point:
        return self._kind(coordinates | self.branch.solved)

    def draw(self, choices: Choices, attempts: int = 1) -> dict[str, Value] | None:
        """Coordinates that meet the branch's elementary conjuncts, or None if the draws ran into a wall."""
        for _ in range(attempts):
            with suppress(Undecided):
                if (values := self._draw_afresh(choices)) is not None:
                    self.anchor = self.anchor or values
                    return values
        if self.anchor is not None and not self._dependent:
            with suppress(Undecided):
                return self._walk(dict(self.anchor), choices)
        return None

    def _shuffled(self, choices: Choices) -> list[str]:
        left = [name for name in self.coordinates if name not in self._dependent]
        return [left.pop(choices.below(len(left))) for _ in range(len(left))]

    def _draw_afresh(self, choices: Choices) -> dict[str, Value] | None:
        tied = frozenset().union(*(equation.free for equation in self._equations))
        order = self._shuffled(choices)
        values: dict[str, Value] = {}
        if not all(self._assign(name, values, choices) for name in order if name in tied):
            return None
        if self._dependent:
            found = self._completions(values, tied)
            if not found:
                return None
            values = dict(found[choices.below(len(found))])
        return (
            values if all(self._assign(name, values, choices) for name in order if name not in tied) else None
        )

    def _completions(self, values: dict[str, Value], tied: frozenset[str]) -> list[dict[str, Value]]:
        """The values with the dependent coordinates solved for."""
        if not values and self._fixed_solutions is not None:
            return self._fixed_solutions
        if len(self._dependent) == 1:
            (name,) = self._dependent
            line = self._pencil(name, frozenset(values)).line(values)
            if line.is_exact and not line.intervals:
                return [values | {name: cut} for cut in line.cuts if line.holds_at(cut)]
        spend(2 * len(self._dependent) ** 2)
        condition = all_of(c.condition for c in self._constraints if c.condition.free <= tied.union(values))
        found = []
        with suppress(Undecided):
            for solution in solutions(self._dependent, condition, Point(values), hurried=True):
                found.append(solution.point.values)
        if not values:
            self._fixed_solutions = found
        return found

    def _walk(self, values: dict[str, Value], choices: Choices) -> dict[str, Value] | None:
        """Redraw each coordinate with the others fixed, which cannot leave the region (Gibbs sampling)."""
        for name in self._shuffled(choices):
            old = values.pop(name)
            if not self._assign(name, values, choices):
                if choices.generic:
                    return None  # the anchor may lie on a thin part of the region
                values[name] = old
        return values

    def _assign(self, name: str, values: dict[str, Value], choices: Choices) -> bool:
        line = self._pencil(name, frozenset(values)).line(values)
        has_edges = self._has_edges and not choices.generic
        for value in _offers(line, choices, has_edges, coarse=name in self._exponents):
            if line.holds_at(value):
                values[name] = value
                return True
        return False

    def _pencil(self, name: str, known: frozenset[str]) -> Pencil:
        if (name, known) not in self._pencils:
            active = [c for c in self._constraints if c.condition.free - known == {name}]
            self._pencils[name, known] = Pencil(self.branch, name, active)
        return self._pencils[name, known]


def _offers(line: CutLine, choices: Choices, has_edges: bool, coarse: bool) -> Iterator[Exact]:
    """Values to try in turn. The cuts are dear, and seldom come first."""
    cuts_first = has_edges and choices.below(8) == 7
    if cuts_first:
        yield from choices.rotated(line.cuts)
    for interval in choices.rotated(line.intervals):
        yield choices.inside(interval, coarse)
    if has_edges and not cuts_first:
        yield from choices.rotated(line.cuts)


def _holds_equation(condition: Term) -> bool:
    return condition.is_equation or (
        condition.op in (Op.AND, Op.OR) and any(map(_holds_equation, condition.args))
    )


def _rationalised(branch: Branch) -> Step | None:
    """A radical as a coordinate, unless that would only trade it for an equation that cannot be solved."""
    naming = name_radicals(branch)
    if naming is None or any(c.is_equation and c.has(Op.POWER) for c in branch.conjuncts):
        return naming
    (named,) = naming.cases()
    solving = eliminate(named) or linearise(named)
    return solving and Step(naming.rule, [solving])


def _parametrised(branch: Branch, depth: int = 0) -> Iterator[Branch]:
    if branch.impossible:
        return
    cases = None
    if depth < 40:
        with suppress(Undecided):
            step = eliminate(branch) or split_product(branch) or _rationalised(branch) or linearise(branch)
            cases = list(step.cases()) if step else None
    mixed = next((k for k, c in enumerate(branch.disjunctions) if _holds_equation(c)), None)
    if cases is None and mixed is not None and depth < 12:
        cases = list(split_disjunction(branch, mixed).cases())
    if cases is None:
        yield branch
    for case in cases or ():
        yield from _parametrised(case, depth + 1)


@lru_cache(maxsize=64)
def _branches(condition: Term) -> list[Branch]:
    """Remembered, as the parts of a claim and the mutants of a part share their hypotheses."""
    return list(islice(_parametrised(Branch(condition)), MAX_CHARTS))


def charts(condition: Term, names: Sequence[str], kind: type[Point] = Point) -> list[Chart]:
    """Charts on the solutions of a condition, largest dimension first. They need not cover all of them."""
    return sorted(
        (Chart(branch, names, kind) for branch in _branches(condition)), key=lambda chart: -chart.dimension
    )


def draws(
    on: Sequence[Chart], how_many: int, seed: int = 0, generic: bool = False
) -> Iterator[tuple[Chart, Point]]:
    """Up to this many points from the charts in turn. They meet the elementary conjuncts only."""
    found = 0
    for attempt, chart in zip(range(3 * how_many + len(on)), cycle(on), strict=False):
        values = chart.draw(Choices((attempt,), seed, generic))
        if values is not None:
            yield chart, chart.point(values)
            if (found := found + 1) == how_many or (len(on) == 1 and not chart.coordinates):
                return


def first_drawn(condition: Term, on: Sequence[Chart]) -> Point | None:
    """A solution, if one of a few draws is."""
    return next((point for _, point in draws(on, 6) if point.truth(condition)), None)


def free_names(chart: Chart, term: Term) -> frozenset[str]:
    """The chart's coordinates on which a term depends."""
    names, solved = term.free, chart.branch.solved
    while names & solved.keys():
        names = frozenset().union(*(solved[name].free if name in solved else {name} for name in names))
    return names
