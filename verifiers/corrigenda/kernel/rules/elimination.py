"""Counts and denied existence, reduced to conditions without quantifiers.

The solutions of a condition are cut into disjoint pieces with fewer unknowns: linear and quadratic equations
are solved, and a polynomial of higher degree is divided by a real factor, which always exists.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from corrigenda.kernel.binding import count, exists, fresh_names, opened, replace, substitute
from corrigenda.kernel.branch import Branch
from corrigenda.kernel.exact.polynomials import Factor, coefficients
from corrigenda.kernel.gate import defined, guarded, known_defined
from corrigenda.kernel.proof import Rejected, Rule, demand, picked
from corrigenda.kernel.rules.equations import Pivot, linear_in
from corrigenda.kernel.terms import (
    FALSE,
    ONE,
    TRUE,
    ZERO,
    Op,
    Term,
    all_of,
    any_of,
    both,
    conjuncts,
    disjoint,
    either,
    is_zero,
    negation,
    nonzero,
    polynomial_at,
    positive,
    sqrt,
    total,
    variable,
)

MAX_DEGREE = 5


@dataclass(frozen=True)
class Piece:
    names: tuple[str, ...]
    condition: Term


class Body:
    """The condition under a quantifier, in the light of the branch around it."""

    def __init__(self, quantifier: Term, outer: Branch) -> None:
        self.outer = outer
        self.names, (condition,) = opened(quantifier, outer.names)
        plain = [c for c in outer.literals if not c.has(Op.COUNT, Op.ORACLE, Op.CHOICE)]
        self.inner = Branch(all_of((*plain, condition)))
        self.condition = condition
        self.parts = [c for c in self.inner.conjuncts if c not in plain]
        if not self.inner.impossible:
            self.parts += self._lost_guards(condition, plain)
            self.condition = all_of(self.parts)
        self.skolem = TRUE
        """Conditions on new names, which some values always meet."""

    def _lost_guards(self, condition: Term, plain: list[Term]) -> list[Term]:
        """Once denied, the parts must be true wherever the condition is false, and not undefined.

        But x·exp(1/x) > 0 gives x a sign, which lets its own guard go. So a conjunct stays unless comparisons
        that are defined everywhere settle it.
        """
        literals = [c for c in self.parts if c.op == Op.SIGN]
        safe = [c for c in literals if not c.has(Op.ORACLE) and guarded(c) is c]
        if len(safe) == len(literals):
            return []
        known = Branch(all_of((*plain, *safe)))
        gone = (c for c in conjuncts(condition) if c not in self.parts and not c.is_equation)
        return [c for c in conjuncts(all_of(map(known.simplified, gone))) if c not in self.parts]

    def pieces(self, max_degree: int) -> list[Piece] | None:
        if self.inner.impossible:
            return []
        equations = [
            (part, self.inner.vanishing(factored))
            for part in self.parts
            if part.is_equation and not part.free.isdisjoint(self.names)
            if (factored := self.inner.factored(part.args[0])) is not None
        ]
        equations = [
            (part, factors) for part, factors in equations if all(self.inner.is_plain(f) for f in factors)
        ]
        single = [(part, factors[0]) for part, factors in equations if len(factors) == 1]
        pivots = [(p, part) for part, f in single for p in linear_in(self.inner, f) if p.name in self.names]
        if pivots:
            pivot, part = min(pivots, key=lambda pair: self._cost(pair[0]))
            slope, rest = self.inner.ring.term(pivot.slope), self.inner.ring.term(pivot.rest)
            solved = substitute(
                both(nonzero(slope), self.without(part)), {pivot.name: pivot.value(self.inner)}
            )
            degenerate = both(is_zero(slope), is_zero(rest), self.without(part)) if pivot.doubtful else FALSE
            return [
                Piece(tuple(n for n in self.names if n != pivot.name), solved),
                Piece(self.names, degenerate),
            ]
        for part, factors in equations:
            if len(factors) > 1:
                zero = [self.inner.factor_has(f, ZERO) for f in factors]
                others = self.without(part)
                return [Piece(self.names, both(case, others)) for case in disjoint(zero)]
        for part, factor in sorted(single, key=lambda pair: pair[1].size):
            if len(held := self.inner.ring.free(factor).intersection(self.names)) == 1:
                (name,) = held
                polynomial = self.polynomial(factor, name)
                if polynomial and len(polynomial) <= max_degree + 1 and self._may_divide(polynomial):
                    return self._by_roots(name, polynomial, self.without(part))
        return self._by_cases()

    def _may_divide(self, polynomial: list[Term]) -> bool:
        """The equations of a real factor stand outside the quantifier, where its guards do not reach."""
        if len(polynomial) <= 3:
            return True
        known = known_defined(self.outer)
        needs = all_of(defined(c, known) for c in polynomial)
        return needs is TRUE or self.outer.including(needs).simplified(needs) is TRUE

    def _cost(self, pivot: Pivot) -> tuple[int, int, int]:
        index = self.inner.ring.index(variable(pivot.name))
        degrees = (f.degrees.get(index, 0) for factors in self.inner.equations for f in factors)
        return len(pivot.doubtful), max(degrees, default=0), len(pivot.rest)

    def without(self, equation: Term) -> Term:
        """The other conjuncts, and that the equation's denominators do not vanish."""
        factored = self.inner.factored(equation.args[0])
        below = [
            negation(self.inner.factor_has(f, ZERO))
            for f, n in (factored.factors if factored else ())
            if n < 0
        ]
        return all_of((*below, *(part for part in self.parts if part is not equation)))

    def only_equation(self) -> tuple[list[Term], Term] | None:
        """If there is one unknown and one polynomial equation: its coefficients, and the other conditions."""
        equations = [p for p in self.parts if p.is_equation and not p.free.isdisjoint(self.names)]
        factored = (
            self.inner.factored(equations[0].args[0]) if len(equations) == len(self.names) == 1 else None
        )
        factors = self.inner.vanishing(factored) if factored else []
        if len(factors) != 1 or not self.inner.is_plain(factors[0]):
            return None
        polynomial = self.polynomial(factors[0], self.names[0])
        return None if polynomial is None else (polynomial, self.without(equations[0]))

    def _by_cases(self) -> list[Piece] | None:
        for part in self.parts:
            is_live = part.op == Op.OR and not part.free.isdisjoint(self.names)
            if is_live and all(arg.op == Op.SIGN and self.inner.is_defined(arg.args[0]) for arg in part.args):
                others = all_of(p for p in self.parts if p is not part)
                return [Piece(self.names, both(case, others)) for case in disjoint(part.args)]
        return None

    def polynomial(self, factor: Factor, name: str) -> list[Term] | None:
        """The factor's coefficients in `name`, lowest first, if it is a polynomial in that name."""
        ring = self.inner.ring
        if any(name in (g := ring.generators[i]).free and g.op != Op.VARIABLE for i in factor.degrees):
            return None
        return [ring.term(c) for c in coefficients(factor.polynomial, ring.index(variable(name)))]

    def _by_roots(self, name: str, polynomial: list[Term], others: Term) -> list[Piece]:
        x, leading = variable(name), polynomial[-1]
        fewer = tuple(n for n in self.names if n != name)
        shorter = polynomial_at(polynomial[:-1], x)
        pieces = [Piece(self.names, both(is_zero(leading), is_zero(shorter), others))]
        if len(polynomial) == 3:
            for guard, root in quadratic_roots(polynomial):
                pieces.append(Piece(fewer, both(guard, substitute(others, {name: root}))))
            return pieces
        # A real polynomial has a real root if its degree is odd, and a real quadratic factor in any case.
        odd = len(polynomial) % 2 == 0
        taken = self.outer.names.union(self.names)
        divisor = [*map(variable, fresh_names("r", 1 if odd else 2, taken)), ONE]
        quotient, remainder = _divided(polynomial, divisor)
        self.skolem = either(is_zero(leading), all_of(map(is_zero, remainder)))
        in_divisor = is_zero(polynomial_at(divisor, x))
        for case in (in_divisor, both(negation(in_divisor), is_zero(polynomial_at(quotient, x)))):
            pieces.append(Piece(self.names, both(nonzero(leading), case, others)))
        return pieces


def _divided(polynomial: list[Term], monic: list[Term]) -> tuple[list[Term], list[Term]]:
    remainder, quotient = list(polynomial), list[Term]()
    while len(remainder) >= len(monic):
        quotient.insert(0, remainder.pop())
        for k, coefficient in enumerate(reversed(monic[:-1]), start=1):
            remainder[-k] -= quotient[0] * coefficient
    return quotient, remainder


def quadratic_roots(polynomial: Sequence[Term]) -> list[tuple[Term, Term]]:
    c, b, a = polynomial
    discriminant = b**2 - 4 * a * c
    two = both(nonzero(a), positive(discriminant))
    return [
        *((two, (side * sqrt(discriminant) - b) / (2 * a)) for side in (-1, 1)),
        (both(nonzero(a), is_zero(discriminant)), -b / (2 * a)),
    ]


def denied(branch: Branch) -> list[Term]:
    return [c.args[0] for c in branch.conjuncts if c.op == Op.NOT and c.args[0].op == Op.EXISTS]


def quantifiers(branch: Branch) -> list[Term]:
    return [*denied(branch), *branch.needed(Op.COUNT)]


@dataclass(frozen=True)
class Eliminate(Rule):
    """A count or a denied existence becomes an equivalent form with simpler quantifiers."""

    position: int
    max_degree: int

    def cases(self, branch: Branch) -> list[Branch]:
        demand(self.max_degree <= MAX_DEGREE, "a polynomial of too high a degree is divided")
        quantifier = picked(quantifiers(branch), self.position, "a quantifier")
        body = Body(quantifier, branch)
        if (pieces := body.pieces(self.max_degree)) is None:
            raise Rejected("a quantifier has no equation that can be solved")
        if quantifier.op == Op.COUNT:
            value = total(count(piece.names, piece.condition) for piece in pieces)
        else:
            value = any_of(exists(piece.names, piece.condition) for piece in pieces)
        return [branch.becoming(both(body.skolem, replace(branch.condition, {quantifier: value})))]
