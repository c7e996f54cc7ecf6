"""Solutions of conditions that are not algebraic in their unknowns.

Algebra removes what unknowns it can, in disjoint cases. Interval methods then isolate the rest.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations, islice

from flint import arb_mat, ctx, fmpq

from corrigenda.kernel.binding import occurrences, substitute
from corrigenda.kernel.calculus import derivative
from corrigenda.kernel.exact.equations import linear_parts
from corrigenda.kernel.exact.solutions import Solution
from corrigenda.kernel.exact.valuation import Valuation
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import (
    PI,
    Op,
    Term,
    all_of,
    both,
    conjuncts,
    constant,
    is_zero,
    nonzero,
    variable,
)
from corrigenda.numerics.intervals.intervals import LINE, Empty, Interval
from corrigenda.numerics.intervals.krawczyk import BITS, IsolatedRoot, between, inflated
from corrigenda.numerics.intervals.ranges import Constants, Ranges
from corrigenda.numerics.intervals.reduction import (
    Subproblem,
    by_alternatives,
    pivot_of,
    simpler_cases,
    tightened,
    without_poles,
)
from corrigenda.numerics.intervals.search import BoxSearch, Candidate, simplest_in

MAX_CASES = 200
SLICES = 16
MAX_TIES = 5
QUANTIFIED_PROBES = 2
SIMPLE_DENOMINATOR = 10**9
_CONTINUUM = "the solutions of a transcendental condition are not isolated"


def transcendental_solutions(
    names: Sequence[str], condition: Term, point: Valuation
) -> Iterator[Solution[Valuation]]:
    """As `solutions.solutions`."""
    solver = _Solver()
    yield from solver.solve(Subproblem(dict.fromkeys(names, LINE), condition, Constants(point)))
    if solver.doubt is not None:
        raise solver.doubt


class _Solver:
    def __init__(self) -> None:
        self.doubt: Undecided | None = None
        self._cases = 0

    def solve(self, case: Subproblem) -> Iterator[Solution[Valuation]]:
        self._cases += 1
        try:
            if self._cases > MAX_CASES:
                raise Undecided("a transcendental condition has too many cases")
            if not case.box:
                if case.point.holds(case.condition):
                    yield Solution(case.point, isolated=True)
            elif (smaller := tightened(case)) is not None:
                yield from self._reduced(smaller)
        except Undecided as reason:
            self.doubt = reason

    def _reduced(self, case: Subproblem) -> Iterator[Solution[Valuation]]:
        if (cases := simpler_cases(case)) is not None:
            for each in cases:
                yield from self.solve(each)
        elif (pivot := pivot_of(case)) is not None:
            yield from self._eliminating(case, *pivot)
        elif (cases := by_alternatives(case)) is not None:
            for each in cases:
                yield from self.solve(each)
        else:
            yield from self._searching(case)

    def _eliminating(
        self, case: Subproblem, equation: Term, name: str, slope: Term, rest: Term
    ) -> Iterator[Solution[Valuation]]:
        value = -rest / slope
        others = case.exchanging(equation, nonzero(slope)).condition
        for found in self.solve(case.without(name, substitute(others, {name: value}))):
            yield Solution(found.point.extended({name: _plainest(value, found.point)}), found.isolated)
        if not case.excludes_zero(slope):
            yield from self.solve(case.exchanging(equation, is_zero(slope), is_zero(rest)))

    def _searching(self, case: Subproblem) -> Iterator[Solution[Valuation]]:
        equations = [without_poles(case, equation.args[0]) for equation in case.equations]
        if len(equations) < len(case.box) and case.condition.has(Op.ORACLE):
            oracle = next(iter(occurrences(case.condition, Op.ORACLE)), None)
            raise Undecided(
                f"{oracle.data if oracle else 'it'} cannot be decided over a whole range of values"
            )
        condition, probes, ties = both(case.condition, *map(is_zero, equations)), 0, 0
        for found in BoxSearch(case.box, condition, equations, case.constants):
            if isinstance(found, IsolatedRoot):
                yield from self._at_root(case, found, dict(zip(equations, case.equations, strict=True)))
                continue
            probes += not found.only
            if probes > QUANTIFIED_PROBES and case.condition.has(Op.EXISTS, Op.COUNT):
                raise Undecided("no method here removes a quantifier from a transcendental condition")
            if found.only or not equations:
                point = case.point.extended(found.values)
                yield from self._at_place(case, point, found.only)
                if (ties := ties + (not found.only and _has_tie(case, point))) > MAX_TIES:
                    raise Undecided("intervals cannot separate two sides that keep being equal")
            elif probes <= SLICES:
                yield from self._on_slices(case, found, equations)

    def _at_place(self, case: Subproblem, point: Valuation, only: bool) -> Iterator[Solution[Valuation]]:
        truth = point.truth(case.condition)
        if truth is None:
            self.doubt = Undecided(point.doubts[-1])
        elif truth:
            is_open = not only and _holds_around(case, case.condition, point)
            yield Solution(point, isolated=not is_open)
            if is_open:
                raise Undecided(_CONTINUUM)

    def _at_root(
        self, case: Subproblem, root: IsolatedRoot, stated: dict[Term, Term]
    ) -> Iterator[Solution[Valuation]]:
        proved = [stated[f] for f in root.system.equations]
        point = _recognised(case, root) or case.point.extended(root.values())
        # An equation whose numerator vanishes holds, unless another conjunct says that it is undefined.
        truth = point.truth(all_of(c for c in conjuncts(case.condition) if c not in proved))
        if truth:
            yield Solution(point, isolated=True)
        elif truth is None:
            self.doubt = Undecided(point.doubts[-1])

    def _on_slices(
        self, case: Subproblem, probe: Candidate, equations: list[Term]
    ) -> Iterator[Solution[Valuation]]:
        """With more unknowns than equations, fix the spare ones. What that finds is never known to be all."""
        for solved in islice(combinations(case.box, len(equations)), 3):
            point = case.point.extended({n: v for n, v in probe.values.items() if n not in solved})
            for found in _Solver().solve(
                Subproblem({n: case.box[n] for n in solved}, case.condition, Constants(point))
            ):
                self.doubt = Undecided(_CONTINUUM)
                others = all_of(c for c in conjuncts(case.condition) if c not in case.equations)
                is_open = _holds_around(case, others, found.point) and _is_regular(case, solved, found.point)
                yield Solution(found.point, isolated=found.isolated and not is_open)
                raise Undecided(_CONTINUUM)


def _plainest(value: Term, point: Valuation) -> Term | fmpq:
    if value.is_rational_function and all(isinstance(point.values[name], fmpq) for name in value.free):
        exact = point.exact(value)
        assert isinstance(exact, fmpq)
        return exact
    return value


def _has_tie(case: Subproblem, point: Valuation) -> bool:
    compared = (c.args[0] for c in conjuncts(case.condition) if c.op == Op.SIGN and c.free & case.names)
    return any(not term.is_rational_function and point.truth(is_zero(term)) for term in compared)


def _around(case: Subproblem, point: Valuation) -> Ranges:
    return Ranges(inflated({n: Interval.of(point.ball(variable(n))) for n in case.box}), case.constants)


def _holds_around(case: Subproblem, condition: Term, point: Valuation) -> bool:
    with ctx.workprec(BITS):
        return _around(case, point).truth(condition) is True


def _is_regular(case: Subproblem, solved: Sequence[str], point: Valuation) -> bool:
    """Whether the implicit function theorem continues the solution in the other unknowns."""
    with ctx.workprec(BITS):
        ranges, terms = _around(case, point), [equation.args[0] for equation in case.equations]
        if not all(map(ranges.is_smooth, terms)):
            return False
        slopes = arb_mat([[ranges.of(derivative(term, name)).ball for name in solved] for term in terms])
        return not slopes.det().contains(0)


def _recognised(case: Subproblem, root: IsolatedRoot) -> Valuation | None:
    """The root with a closed form for one unknown, if one is proved. Only so can it be equal to something."""
    with ctx.workprec(BITS):
        tight = root.tight()
        guesses = [(name, guess) for name, side in tight.items() for guess in _guesses(case, name, side)]
    inside = all_of(between(variable(name), side) for name, side in root.alone.items())
    condition = both(*map(is_zero, root.system.equations), inside)
    for name, guess in guesses:
        rest = Subproblem(root.alone, condition, case.constants).without(
            name, substitute(condition, {name: guess})
        )
        for found in _Solver().solve(rest):
            return found.point.extended({name: _plainest(guess, found.point)})
    return None


def _guesses(case: Subproblem, name: str, side: Interval) -> Iterator[Term]:
    """Simple fractions, their multiples of π, known numbers and edges of the condition that lie in `side`."""
    side = inflated({name: side})[name]
    for unit in (constant(1), PI):
        fraction = simplest_in(side * Interval.of(1 / case.point.ball(unit)))
        if fraction.q < SIMPLE_DENOMINATOR and abs(fraction) < SIMPLE_DENOMINATOR:
            yield fraction * unit
            return
    known = [variable(n) for n, value in case.point.values.items() if not isinstance(value, fmpq)]
    for comparison in occurrences(case.condition, Op.SIGN):
        if comparison.free & case.names == {name} and (
            parts := linear_parts(comparison.args[0], variable(name))
        ):
            known.append(-parts[1] / parts[0])
    for term in known:
        with suppress(Empty):
            if (value := case.constants.value(term)).is_bounded and value.meets(side):
                yield term
