"""Theorems on the real roots of an equation in one unknown, with symbolic coefficients.

The first cases of each rule are its obligations: conditions that must have no solution.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from math import comb

from corrigenda.kernel.binding import exists, fresh_names, replace, substitute, subterms
from corrigenda.kernel.branch import Branch
from corrigenda.kernel.calculus import continuous, derivative
from corrigenda.kernel.exact.equations import linear_parts
from corrigenda.kernel.gate import defined, guarded
from corrigenda.kernel.proof import Record, Rejected, Rule, demand, picked
from corrigenda.kernel.rules.elimination import Body, denied
from corrigenda.kernel.terms import (
    NONZERO,
    NOUGHT,
    ONE,
    TRUE,
    Op,
    Term,
    all_of,
    any_of,
    both,
    choice,
    conjuncts,
    implies,
    is_zero,
    negation,
    negative,
    nonnegative,
    nonzero,
    polynomial_at,
    positive,
    total,
    variable,
)


def _polynomial_equation(body: Body) -> tuple[list[Term], Term]:
    if (found := body.only_equation()) is None:
        raise Rejected("a theorem on polynomials is applied to no polynomial")
    return found


def _unknown(body: Body, *ends: Term | None) -> Term:
    is_fixed = all(end is None or end.free.isdisjoint(body.names) for end in ends)
    demand(len(body.names) == 1 and is_fixed, "an interval for a root is not fixed")
    return variable(body.names[0])


@dataclass(frozen=True)
class Bracket(Record):
    """An open interval, unbounded at None, on which a root of the polynomial meets the other conditions."""

    low: Term | None
    high: Term | None

    def obligation(self, body: Body) -> Term:
        x, (_, others) = _unknown(body, self.low, self.high), _polynomial_equation(body)
        inside = both(
            positive(x - self.low) if self.low else TRUE, positive(self.high - x) if self.high else TRUE
        )
        return both(body.outer.unquantified, guarded(inside), negation(others))

    def crossing(self, body: Body) -> Term:
        """The polynomial changes sign across it, and so has a root in it."""
        (polynomial, _), low, high = _polynomial_equation(body), self.low, self.high
        left = polynomial_at(polynomial, low) if low else (-1) ** (len(polynomial) - 1) * polynomial[-1]
        right = polynomial_at(polynomial, high) if high else polynomial[-1]
        ordered = positive(high - low) if low and high else TRUE
        return both(*map(defined, filter(None, (low, high))), guarded(both(ordered, negative(left * right))))


@dataclass(frozen=True)
class Bolzano(Rule):
    """A polynomial that changes sign has a root between (Rudin, Principles, Theorem 4.23)."""

    position: int
    brackets: tuple[Bracket, ...]

    def cases(self, branch: Branch) -> Iterator[Branch]:
        quantifier = picked(denied(branch), self.position, "a quantifier")
        body = Body(quantifier, branch)
        yield from (Branch(bracket.obligation(body)) for bracket in self.brackets)
        yield branch.becoming(
            replace(branch.condition, {quantifier: any_of(b.crossing(body) for b in self.brackets)})
        )


@dataclass(frozen=True)
class IntermediateValue(Rule):
    """A function that is continuous on [low, high] and changes sign vanishes inside (Rudin, Theorem 4.23)."""

    position: int
    function: Term
    low: Term
    high: Term

    def obligations(self, body: Body) -> list[Term]:
        x, f, low, high = _unknown(body, self.low, self.high), self.function, self.low, self.high
        left, right = (substitute(f, {x.data: end}) for end in (low, high))
        closed, inside = (both(side(x - low), side(high - x)) for side in (nonnegative, positive))
        needs = (
            both(defined(low), defined(high), positive(high - low)),
            implies(closed, continuous(f, x.data)),
            negative(left * right),
            implies(both(inside, is_zero(f)), body.condition),
        )
        return [both(body.outer.unquantified, negation(need)) for need in needs]

    def cases(self, branch: Branch) -> Iterator[Branch]:
        return map(
            Branch, self.obligations(Body(picked(denied(branch), self.position, "a quantifier"), branch))
        )


@dataclass(frozen=True)
class HalfLine(Record):
    """Every solution lies above `end`, or else below it."""

    end: Term
    above: bool

    def obligation(self, body: Body) -> Term:
        offset = (_unknown(body, self.end) - self.end) * (1 if self.above else -1)
        return both(
            body.outer.unquantified, _polynomial_equation(body)[1], negation(guarded(positive(offset)))
        )


@dataclass(frozen=True)
class Descartes(Rule):
    """A polynomial that is not zero has at most as many roots as its degree, and at most as many positive
    ones as its coefficients have changes of sign (Basu, Pollack and Roy, Algorithms in Real Algebraic
    Geometry, Theorem 2.33). The count becomes a new name within those bounds.
    """

    position: int
    brackets: tuple[Bracket, ...]
    half_lines: tuple[HalfLine, ...]

    def cases(self, branch: Branch) -> Iterator[Branch]:
        counted = picked(branch.needed(Op.COUNT), self.position, "a count")
        body = Body(counted, branch)
        (polynomial, _), number = _polynomial_equation(body), variable(*fresh_names("n", 1, branch.names))
        yield Branch(self.obligation(body))
        yield from (Branch(bracket.obligation(body)) for bracket in self.brackets)
        yield from (Branch(line.obligation(body)) for line in self.half_lines)
        facts = [any_of(is_zero(number - k) for k in range(len(polynomial)))]
        facts += [implies(bracket.crossing(body), positive(number)) for bracket in self.brackets]
        for line in self.half_lines:
            facts += _descartes(_shifted(polynomial, line.end, 1 if line.above else -1), number)
        yield branch.becoming(both(*facts, replace(branch.condition, {counted: number})))

    @staticmethod
    def obligation(body: Body) -> Term:
        return both(
            body.outer.unquantified, negation(guarded(any_of(map(nonzero, _polynomial_equation(body)[0]))))
        )


def _shifted(polynomial: Sequence[Term], origin: Term, side: int) -> list[Term]:
    """The coefficients of p(origin + side·y)."""
    terms = list(enumerate(polynomial))
    return [side**j * total(comb(k, j) * c * origin ** (k - j) for k, c in terms[j:]) for j, _ in terms]


def _descartes(polynomial: Sequence[Term], number: Term) -> Iterator[Term]:
    """k positive roots need k changes of sign."""
    for k in range(1, len(polynomial)):
        choices = combinations(polynomial, k + 1)
        alternating = (
            all_of(positive(side * (-1) ** i * c) for i, c in enumerate(chosen))
            for chosen in choices
            for side in (1, -1)
        )
        yield implies(nonnegative(number - k), any_of(alternating))


@dataclass(frozen=True)
class Rolle(Rule):
    """A function whose derivative does not vanish on an interval has at most one zero there (Rudin,
    Theorem 5.10). The interval is the one that the count's linear comparisons leave.
    """

    position: int
    equation: int

    def obligation(self, body: Body) -> Term:
        x, parts = _unknown(body), conjuncts(body.condition)
        (function,) = picked([part for part in parts if part.is_equation], self.equation, "an equation").args
        kinks = [t for t in subterms(function) if x.data in t.free and (t.op == Op.POWER or t.data == "abs")]
        away = ((positive if kink.op == Op.POWER else nonzero)(kink.args[0]) for kink in kinks)
        monotone = both(continuous(function, x.data), *away, nonzero(derivative(function, x.data)))
        interval = all_of(guarded(part) for part in parts if _is_bound(part, x))
        return both(body.outer.unquantified, interval, negation(monotone))

    def cases(self, branch: Branch) -> Iterator[Branch]:
        counted = picked(branch.needed(Op.COUNT), self.position, "a count")
        body = Body(counted, branch)
        yield Branch(self.obligation(body))
        yield branch.becoming(
            replace(branch.condition, {counted: choice(exists(body.names, body.condition), ONE, NOUGHT)})
        )


def _is_bound(part: Term, x: Term) -> bool:
    """Whether it confines the name to an interval."""
    is_plain = part.op == Op.SIGN and part.data != NONZERO and part.args[0].is_rational_function
    return is_plain and linear_parts(part.args[0], x) is not None
