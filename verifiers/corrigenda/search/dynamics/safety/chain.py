"""A chain of sets that the orbits from a start keep to, grown until it lies in the target."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property

from flint import fmpq

from corrigenda.kernel.binding import substitute
from corrigenda.kernel.branch import Branch
from corrigenda.kernel.calculus import derivative
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.proof import Rejected
from corrigenda.kernel.regularity import sides
from corrigenda.kernel.terms import (
    NEGATIVE,
    NONNEGATIVE,
    NONPOSITIVE,
    NOUGHT,
    POSITIVE,
    ZERO,
    Op,
    Term,
    all_of,
    both,
    conjuncts,
    has_sign,
    is_zero,
    negation,
    nonpositive,
)
from corrigenda.kernel.theorems.confinement import Barrier
from corrigenda.kernel.theorems.darboux import Darboux
from corrigenda.kernel.theorems.gronwall import Gronwall
from corrigenda.kernel.theorems.hypotheses import Hypotheses
from corrigenda.kernel.theorems.transversal import Transversal
from corrigenda.kernel.work import at_most, spend
from corrigenda.numerics.point import Point
from corrigenda.search.algebra.search import Context
from corrigenda.search.algebra.squares import MAX_BASIS
from corrigenda.search.dynamics.hints import Posed
from corrigenda.search.dynamics.proofs.barriers import kept
from corrigenda.search.dynamics.proofs.flow import Flow, Known, compared
from corrigenda.search.dynamics.safety.certificates import Separation, cofactor_for, upper_bound
from corrigenda.search.dynamics.safety.field import PolynomialField, alternatives
from corrigenda.search.dynamics.safety.integrals import extactic_factors, with_constant_cofactor
from corrigenda.search.dynamics.safety.obligations import Prover

DEGREES = (1, 2, 3, 4, 6, 8)
SMALL_SQUARE = 10
WORK_FOR_A_GUESS = 400
MAX_GUESSED_WEIGHT = 60
Guesses = Callable[[Term], Iterable[Barrier]]


class _Complete(Exception):
    pass


class Chain:
    def __init__(self, flow: Flow, asked: Posed) -> None:
        start, target, within = asked.regions
        self.flow, self.asked, self.known = flow, asked, Known(both(flow.domain, within))
        self.start = both(self.known.region, start)
        self.unsafe = alternatives(negation(target))
        """The parts of the target's complement that the chain is not yet known to avoid."""
        self.target, self.rates = target, list[fmpq]()
        self._separations: dict[tuple[Term, Term], Separation] = {}
        self.prover = Prover()

    def completed(self) -> Known | None:
        """The chain, once it lies in the target."""
        try:
            self._shrink()
            self._grow()
        except _Complete:
            given = Hypotheses(self.flow.system)
            given.require(self.target, self.known.region)
            return self.known if self._discharged(given, carefully=True) else None
        return None

    def _grow(self) -> None:
        """Cheap guesses first."""
        hinted = [c for hint in self.asked.hinted_regions for c in conjuncts(hint)]
        own = [*conjuncts(self.target), *conjuncts(self.start)]
        self._keep(hinted, self._by_equation, self._by_inequality)
        self._keep(own, self._by_equation)
        self._keep(conjuncts(self.target), self._by_inequality)
        functions = [*self.flow.coordinates, *compared(self.target), *self.flow.field]
        factors = (
            f for term in functions if term.weight < MAX_GUESSED_WEIGHT for f in self.flow.factors(term)
        )
        signs = [c for f in dict.fromkeys(factors) for c in self._signs(f)]
        self._keep(signs, self._by_equation)
        self._keep(hinted, self._by_inequality, self._by_programme, self._by_boundary)
        self._keep([all_of(filter(self._holds_at_start, hinted))], self._by_boundary)
        if self._field is not None:
            for conditions in self._integrals(self._field):
                self._keep(conditions, self._by_equation)
        self._keep([*hinted, *own, *signs], self._by_inequality)
        self._separate(0, SMALL_SQUARE)
        orthant = (c for c in signs if c.args[0] in self.flow.coordinates)
        groups = (all_of(filter(self._holds_at_start, group)) for group in (orthant, own))
        self._keep([self.target, *groups], self._by_boundary)
        self._separate(SMALL_SQUARE, MAX_BASIS)

    def _keep(self, conditions: Iterable[Term], *methods: Guesses) -> None:
        """Each condition that is kept may be assumed for the others."""
        waiting = [c for c in dict.fromkeys(conditions) if self._may_hold_at_start(c)]
        pending, is_heavy = list(methods), any(c.weight > MAX_GUESSED_WEIGHT for c in waiting)
        while pending:
            method, before = pending.pop(0), self.known
            for condition in filter(self._is_new, list(waiting)):
                if any(self._add(barrier, method == self._by_programme) for barrier in method(condition)):
                    waiting.remove(condition)
            if self.known is not before:
                self._shrink(carefully=is_heavy)
                pending = list(methods)

    def _is_new(self, condition: Term) -> bool:
        return not any(
            c is condition
            or (c.op == condition.op == Op.SIGN and c.args == condition.args and not c.data & ~condition.data)
            for c in conjuncts(self.known.region)
        )

    def _add(self, barrier: Barrier, carefully: bool) -> bool:
        given = Hypotheses(self.flow.system)
        try:
            region = barrier.kept(given, self.known.region)
        except (Rejected, Undecided):
            return False
        entered = Hypotheses(self.flow.system)
        entered.require(region, self.start)
        # A set that is kept is rare enough to deserve care at the start.
        if not (self._discharged(given, carefully) and self._discharged(entered, carefully=True)):
            return False
        self.known = self.known.keeping(region, barrier)
        return True

    def _discharged(self, given: Hypotheses, carefully: bool) -> bool:
        owed = sorted(given.obligations, key=lambda obligation: not obligation.why)
        return all(self._proves(one.statement, one.on, carefully) for one in owed)

    def _proves(self, statement: Term, on: Term, carefully: bool = False) -> bool:
        return self.prover(Branch(both(self.flow.assumed, on, negation(statement))), carefully) is not None

    def _shrink(self, carefully: bool = False) -> None:
        self.unsafe = [u for u in self.unsafe if not self._proves(negation(u), self.known.region, carefully)]
        if not self.unsafe:
            raise _Complete

    def _may_hold_at_start(self, condition: Term) -> bool:
        return self.flow.varies(condition) and (
            self._example is None or self._example.truth(condition) is not False
        )

    def _holds_at_start(self, condition: Term) -> bool:
        return self._may_hold_at_start(condition) and self._proves(condition, self.start)

    def _signs(self, function: Term) -> list[Term]:
        """Its comparisons with 0, strongest first."""
        return [has_sign(function, s) for s in (ZERO, POSITIVE, NEGATIVE, NONNEGATIVE, NONPOSITIVE)]

    @cached_property
    def _example(self) -> Point | None:
        terms = (*self.flow.field, *self.asked.regions, *self.asked.hinted_regions)
        names = frozenset(self.flow.state).union(*(term.free for term in terms))
        point = Context(both(self.flow.assumed, self.start)).example()
        return point and point.extended(dict.fromkeys(sorted(names - point.values.keys()), fmpq(1)))

    @cached_property
    def _field(self) -> PolynomialField | None:
        with suppress(Undecided):
            return PolynomialField(self.flow, (*self.asked.regions, *self.asked.hinted_regions, self.start))
        return None

    def _by_equation(self, condition: Term) -> Iterator[Barrier]:
        if condition.op == Op.SIGN and (cofactor := self.flow.cofactor(condition.args[0])) is not None:
            yield Darboux(condition, cofactor)

    def _by_inequality(self, condition: Term) -> Iterator[Barrier]:
        if condition.op == Op.SIGN and any(c.is_equation for c in conjuncts(self.known.region)):
            yield Darboux(condition, NOUGHT)
        if len(functions := sides(condition)) == 1:
            (function,), strict = functions, not condition.data & ZERO
            yield Transversal(function, strict)
            yield Gronwall(function, NOUGHT, strict)
            with suppress(Undecided):
                if field := self._field:
                    polynomial = field.polynomial(function)
                    if not (quotient := field.rate(polynomial) // polynomial).is_zero():
                        yield Gronwall(function, field.ring.term(quotient), strict)

    def _by_programme(self, condition: Term) -> Iterator[Barrier]:
        with suppress(Undecided):
            if (field := self._field) and len(functions := sides(condition)) == 1:
                cofactor = cofactor_for(field, field.polynomial(functions[0]), self.known.region)
                if cofactor is not None:
                    yield Gronwall(functions[0], field.ring.term(cofactor), not condition.data & ZERO)
                yield Transversal(functions[0], not condition.data & ZERO)

    def _by_boundary(self, condition: Term) -> Iterator[Barrier]:
        barrier = None
        with at_most(WORK_FOR_A_GUESS) as allowance:
            barrier = self._holds_at_start(condition) and kept(self.flow, condition, self.known.region)
        spend(WORK_FOR_A_GUESS - allowance.left)
        if barrier:
            yield barrier

    def _integrals(self, field: PolynomialField) -> Iterator[list[Term]]:
        """Signs of Darboux polynomials, and the levels between which the first integrals start."""
        pins, seen = self._pins(), set()
        for variables in filter(self._matters, field.subsystems()):
            for polynomial, rate in with_constant_cofactor(field, variables):
                if (function := field.ring.term(polynomial)) in seen:
                    continue
                seen.add(function)
                if rate:
                    self.rates.append(rate)
                    yield self._signs(function)
                elif not self.flow.varies(level := substitute(function, pins)):
                    yield [is_zero(function - level)]
                else:
                    bounds = ((side, upper_bound(field, side * polynomial, self.start)) for side in (1, -1))
                    yield [
                        nonpositive(side * function - bound) for side, bound in bounds if bound is not None
                    ]
            for degree in (1, 2):
                yield [
                    c
                    for p in extactic_factors(field, variables, degree)
                    for c in self._signs(field.ring.term(p))
                ]

    def _matters(self, variables: Sequence[int]) -> bool:
        assert self._field is not None
        names = (name for piece in self.unsafe for name in piece.free)
        return not set(self._field.feeding(map(self._field.ring.names.index, names))).isdisjoint(variables)

    def _pins(self) -> dict[str, Term]:
        """The state variables that the start's equations give outright."""
        pins: dict[str, Term] = {}
        for equation in (c.args[0] for c in conjuncts(self.start) if c.is_equation):
            equation = substitute(equation, pins)
            for name in (x for x in self.flow.state if x in equation.free and equation.is_rational_function):
                if (slope := derivative(equation, name)).op == Op.CONSTANT and slope is not NOUGHT:
                    value = {name: -substitute(equation, {name: NOUGHT}) / slope}
                    pins = {x: substitute(term, value) for x, term in pins.items()} | value
                    break
        return pins

    def _separate(self, smallest: int, largest: int) -> None:
        """Barrier certificates whose squares have more monomials than the one number, up to the other."""
        if (field := self._field) is None:
            return
        for degree in DEGREES:
            for piece in list(self.unsafe):
                if piece not in self.unsafe:
                    continue
                if (key := (piece, self.known.region)) not in self._separations:
                    self._separations[key] = Separation(field, self.start, *key)
                search = self._separations[key]
                if search.state and smallest < search.size(degree) <= largest:
                    for barrier, cofactor in search.barriers(degree, self.rates[:4] if degree < 3 else ()):
                        if self._add(
                            Gronwall(field.ring.term(barrier), field.ring.term(cofactor), False), True
                        ):
                            self._shrink(carefully=True)
                            break
