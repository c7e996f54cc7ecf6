"""Solutions of conditions that are not algebraic in their unknowns.

Algebra removes what unknowns it can, in disjoint cases. Interval methods then isolate the rest.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, islice, permutations

from flint import arb_mat, ctx, fmpq

from corrigenda.arithmetic.binding import occurrences, substitute
from corrigenda.arithmetic.boxes.intervals import LINE, Box, Empty, Interval
from corrigenda.arithmetic.boxes.krawczyk import BITS, Root, between, inflated
from corrigenda.arithmetic.boxes.ranges import Constants, Ranges, narrowed, simplified
from corrigenda.arithmetic.boxes.search import Place, Search, simplest_in
from corrigenda.arithmetic.calculus import derivative
from corrigenda.arithmetic.equations import (
    atoms_of,
    denominators,
    equations_in,
    linear_parts,
    numerator_factors,
    visible_factors,
)
from corrigenda.arithmetic.oracles import Undecided
from corrigenda.arithmetic.point import Point
from corrigenda.arithmetic.projection import candidates
from corrigenda.arithmetic.solutions import Solution
from corrigenda.arithmetic.terms import (
    NOUGHT,
    PI,
    POSITIVE,
    ZERO,
    Op,
    Term,
    all_of,
    both,
    conjuncts,
    constant,
    function,
    is_zero,
    negation,
    nonzero,
    power,
    product,
    variable,
)

MAX_CASES = 200
NARROWINGS = 3
SLICES = 16
QUANTIFIED_PROBES = 2
SIMPLE_DENOMINATOR = 10**9
_CONTINUUM = "the solutions of a transcendental condition are not isolated"


def transcendental_solutions(names: Sequence[str], condition: Term, point: Point) -> Iterator[Solution]:
    """As `solutions.solutions`."""
    solver = _Solver()
    yield from solver.solve(_Case(dict.fromkeys(names, LINE), condition, Constants(point)))
    if solver.doubt is not None:
        raise solver.doubt


@dataclass(frozen=True)
class _Case:
    box: Box
    """It holds all solutions. The search may stray outside, so it only repeats what the condition implies."""
    condition: Term
    constants: Constants

    @cached_property
    def names(self) -> frozenset[str]:
        return frozenset(self.box)

    @cached_property
    def equations(self) -> list[Term]:
        return equations_in(self.condition, self.names)

    @property
    def point(self) -> Point:
        return self.constants.point

    def exchanging(self, old: Term, *new: Term) -> "_Case":
        return replace(self, condition=both(*(c for c in conjuncts(self.condition) if c is not old), *new))

    def without(self, name: str, condition: Term, point: Point | None = None) -> "_Case":
        box = {n: side for n, side in self.box.items() if n != name}
        return _Case(box, condition, self.constants if point is None else Constants(point))

    def never_zero(self, term: Term) -> bool:
        if term.free.isdisjoint(self.names):
            return bool(self.point.truth(nonzero(term)))
        with ctx.workprec(BITS):
            return not Ranges(self.box, self.constants).signs(term) & ZERO

    def excludes_zero(self, term: Term) -> bool:
        """Like `never_zero`, but a conjunct may say so too."""
        said = {c.args[0] for c in conjuncts(self.condition) if c.op == Op.SIGN and not c.data & ZERO}
        return all(self.never_zero(f) or nonzero(f).args[0] in said for f in visible_factors(term))


class _Solver:
    def __init__(self) -> None:
        self.doubt: Undecided | None = None
        self._cases = 0

    def solve(self, case: _Case) -> Iterator[Solution]:
        self._cases += 1
        try:
            if self._cases > MAX_CASES:
                raise Undecided("a transcendental condition has too many cases")
            if not case.box:
                if case.point.holds(case.condition):
                    yield Solution(case.point, isolated=True)
            elif (smaller := _narrowed(case)) is not None:
                yield from self._reduced(smaller)
        except Undecided as reason:
            self.doubt = reason

    def _reduced(self, case: _Case) -> Iterator[Solution]:
        cases = (
            _without_repetition(case) or _by_factors(case) or _by_algebraic_roots(case) or _by_inversion(case)
        )
        if cases is not None:
            for each in cases:
                yield from self.solve(each)
        elif (pivot := _pivot(case)) is not None:
            yield from self._eliminating(case, *pivot)
        elif (cases := _by_alternatives(case)) is not None:
            for each in cases:
                yield from self.solve(each)
        else:
            yield from self._searching(case)

    def _eliminating(
        self, case: _Case, equation: Term, name: str, slope: Term, rest: Term
    ) -> Iterator[Solution]:
        value = -rest / slope
        others = case.exchanging(equation, nonzero(slope)).condition
        for found in self.solve(case.without(name, substitute(others, {name: value}))):
            yield Solution(found.point.extended({name: _plainest(value, found.point)}), found.isolated)
        if not case.excludes_zero(slope):
            yield from self.solve(case.exchanging(equation, is_zero(slope), is_zero(rest)))

    def _searching(self, case: _Case) -> Iterator[Solution]:
        equations = [_without_poles(case, equation.args[0]) for equation in case.equations]
        if len(equations) < len(case.box) and case.condition.has(Op.ORACLE):
            oracle = next(iter(occurrences(case.condition, Op.ORACLE)), None)
            raise Undecided(
                f"{oracle.data if oracle else 'it'} cannot be decided over a whole range of values"
            )
        probes = 0
        for found in Search(
            case.box, both(case.condition, *map(is_zero, equations)), equations, case.constants
        ):
            is_probe = isinstance(found, Place) and not found.only
            probes += is_probe
            if probes > QUANTIFIED_PROBES and case.condition.has(Op.EXISTS, Op.COUNT):
                raise Undecided("no method here removes a quantifier from a transcendental condition")
            if isinstance(found, Root):
                yield from self._at_root(case, found, dict(zip(equations, case.equations, strict=True)))
            elif found.only or not equations:
                point = case.point.extended(found.values)
                truth = point.truth(case.condition)
                if truth is None:
                    self.doubt = Undecided(point.doubts[-1])
                elif truth:
                    is_open = is_probe and _holds_around(case, case.condition, point)
                    yield Solution(point, isolated=not is_open)
                    if is_open:
                        raise Undecided(_CONTINUUM)
            elif probes <= SLICES:
                yield from self._on_slices(case, found, equations)

    def _at_root(self, case: _Case, root: Root, stated: dict[Term, Term]) -> Iterator[Solution]:
        proved = [stated[f] for f in root.system.equations]
        point = _recognised(case, root) or case.point.extended(root.values())
        # An equation whose numerator vanishes holds, unless another conjunct says that it is undefined.
        truth = point.truth(all_of(c for c in conjuncts(case.condition) if c not in proved))
        if truth:
            yield Solution(point, isolated=True)
        elif truth is None:
            self.doubt = Undecided(point.doubts[-1])

    def _on_slices(self, case: _Case, probe: Place, equations: list[Term]) -> Iterator[Solution]:
        """With more unknowns than equations, fix the spare ones. What that finds is never known to be all."""
        for solved in islice(combinations(case.box, len(equations)), 3):
            point = case.point.extended({n: v for n, v in probe.values.items() if n not in solved})
            for found in _Solver().solve(
                _Case({n: case.box[n] for n in solved}, case.condition, Constants(point))
            ):
                self.doubt = Undecided(_CONTINUUM)
                others = all_of(c for c in conjuncts(case.condition) if c not in case.equations)
                is_open = _holds_around(case, others, found.point) and _is_regular(case, solved, found.point)
                yield Solution(found.point, isolated=found.isolated and not is_open)
                raise Undecided(_CONTINUUM)


def _narrowed(case: _Case) -> _Case | None:
    """The case with a smaller box and a simpler condition, unless it is empty."""
    with ctx.workprec(BITS):
        try:
            box, condition = case.box, simplified(case.condition, tuple(case.box), case.constants)
            for _ in range(NARROWINGS):
                box = narrowed(box, condition, case.constants)
        except Empty:
            return None
    return _Case(box, condition, case.constants)


def _plainest(value: Term, point: Point) -> Term | fmpq:
    if value.is_rational_function and all(isinstance(point.values[name], fmpq) for name in value.free):
        exact = point.exact(value)
        assert isinstance(exact, fmpq)
        return exact
    return value


def _without_repetition(case: _Case) -> list[_Case] | None:
    """Drop an equation that is a multiple of another, since together they make every root singular."""
    factors = {
        equation: {f for f, _ in found if not case.excludes_zero(f)}
        for equation in (case.equations if len(case.equations) > 1 else ())
        if (found := numerator_factors(equation.args[0])) is not None
    }
    for kept, multiple in permutations(factors, 2):
        if factors[kept] <= factors[multiple]:
            return [case.exchanging(multiple)]
    return None


def _by_factors(case: _Case) -> list[_Case] | None:
    """f·g = 0 becomes f = 0, or f ≠ 0 and g = 0. That also makes the roots of f² simple."""
    for equation in case.equations:
        (term,) = equation.args
        factors = visible_factors(term)
        if factors == [term]:
            found = numerator_factors(term)
            if found == ((NOUGHT, 1),):
                return [case.exchanging(equation)]
            if found is None or (sum(n for f, n in found if not case.never_zero(f)) == 1):
                continue
            factors = [f for f, _ in found]
        live = [is_zero(f) for f in factors if not case.never_zero(f)]
        cases = [case.exchanging(equation, c, *map(negation, live[:k])) for k, c in enumerate(live)]
        return cases or [case.exchanging(equation, nonzero(NOUGHT))]
    return None


def _by_algebraic_roots(case: _Case) -> list[_Case] | None:
    for equation in case.equations:
        held = equation.free & case.names
        if len(held) == 1 and all(atom.free.isdisjoint(held) for atom in atoms_of(equation.args[0])):
            (name,) = held
            if linear_parts(equation.args[0], variable(name)) is not None:
                continue  # a formula for it is worth more than a minimal polynomial
            if (values := candidates(name, held, equation, case.point)) is not None:
                cases = [case.without(name, case.condition, case.point.extended({name: v})) for v in values]
                return cases or [case.exchanging(equation, nonzero(NOUGHT))]
    return None


def _by_inversion(case: _Case) -> list[_Case] | None:
    """exp(g) = c, log(g) = c and g^e = c become equations for g, so that a root keeps its closed form."""
    for equation in case.equations:
        live = [atom for atom in atoms_of(equation.args[0]) if atom.free & case.names]
        parts = linear_parts(equation.args[0], live[0]) if len(live) == 1 else None
        if parts is None or any(part.free & case.names for part in parts) or not case.never_zero(parts[0]):
            continue
        atom, value = live[0], -parts[1] / parts[0]
        if atom.op == Op.FUNCTION and atom.data == "log":
            inverse = function("exp", value)
        elif case.point.sign(value) != POSITIVE:
            continue
        elif atom.op == Op.FUNCTION and atom.data == "exp":
            inverse = function("log", value)
        elif atom.op == Op.POWER and _is_fractional(atom.args[1], case):
            inverse = power(value, 1 / atom.args[1])
        else:
            continue
        return [case.exchanging(equation, is_zero(atom.args[0] - inverse))]
    return None


def _is_fractional(exponent: Term, case: _Case) -> bool:
    return exponent.free.isdisjoint(case.names) and not case.point.tight_ball(exponent).contains_integer()


def _pivot(case: _Case) -> tuple[Term, str, Term, Term] | None:
    """An equation, a name that it holds linearly, slope and rest. Unbounded names go first."""
    atoms = [a for equation in case.equations for a in atoms_of(equation.args[0])]
    inside = frozenset().union(*(atom.free for atom in atoms))
    options = []
    for equation in case.equations:
        for name in sorted(equation.free & case.names):
            if (parts := linear_parts(equation.args[0], variable(name))) is not None and parts[
                0
            ] is not NOUGHT:
                doubtful = not case.excludes_zero(parts[0])
                # A pole inside an exponential would be an essential singularity, which no box excludes.
                if not (doubtful and name in inside and parts[0].free & case.names):
                    rank = (
                        doubtful,
                        case.box[name].is_bounded,
                        name in inside,
                        len(equation.free & case.names),
                    )
                    options.append((rank, (equation, name, *parts)))
    return min(options, key=lambda option: option[0])[1] if options else None


def _by_alternatives(case: _Case) -> list[_Case] | None:
    """Where equations are lacking, take them from a disjunction, one alternative at a time."""
    if len(case.equations) < len(case.box):
        for part in conjuncts(case.condition):
            if part.op == Op.OR and all(equations_in(arg, case.names) for arg in part.args):
                return [
                    case.exchanging(part, c, *map(negation, part.args[:k])) for k, c in enumerate(part.args)
                ]
    return None


def _without_poles(case: _Case, term: Term) -> Term:
    if all(map(case.never_zero, denominators(term))) or (factors := numerator_factors(term)) is None:
        return term
    return product(f for f, _ in factors if not case.never_zero(f))


def _around(case: _Case, point: Point) -> Ranges:
    return Ranges(inflated({n: Interval.of(point.ball(variable(n))) for n in case.box}), case.constants)


def _holds_around(case: _Case, condition: Term, point: Point) -> bool:
    with ctx.workprec(BITS):
        return _around(case, point).truth(condition) is True


def _is_regular(case: _Case, solved: Sequence[str], point: Point) -> bool:
    """Whether the implicit function theorem continues the solution in the other unknowns."""
    with ctx.workprec(BITS):
        ranges, terms = _around(case, point), [equation.args[0] for equation in case.equations]
        if not all(map(ranges.is_smooth, terms)):
            return False
        slopes = arb_mat([[ranges.of(derivative(term, name)).ball for name in solved] for term in terms])
        return not slopes.det().contains(0)


def _recognised(case: _Case, root: Root) -> Point | None:
    """The root with a closed form for one unknown, if one is proved. Only so can it be equal to something."""
    with ctx.workprec(BITS):
        tight = root.tight()
        guesses = [(name, guess) for name, side in tight.items() for guess in _guesses(case, name, side)]
    inside = all_of(between(variable(name), side) for name, side in root.alone.items())
    condition = both(*map(is_zero, root.system.equations), inside)
    for name, guess in guesses:
        rest = _Case(root.alone, condition, case.constants).without(
            name, substitute(condition, {name: guess})
        )
        for found in _Solver().solve(rest):
            return found.point.extended({name: _plainest(guess, found.point)})
    return None


def _guesses(case: _Case, name: str, side: Interval) -> Iterator[Term]:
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
