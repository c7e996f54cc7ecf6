"""A branch in SMT-LIB. Atoms that are not polynomial become unknowns that obey some laws.

Each solution of the branch so gives a model, and "unsat" is a proof. A model is only a candidate.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import isqrt

from flint import fmpq

from corrigenda.kernel.binding import occurrences
from corrigenda.kernel.branch import Branch
from corrigenda.kernel.exact.polynomials import Factor
from corrigenda.kernel.laws import facts_about, facts_relating
from corrigenda.kernel.terms import NEGATIVE, NONZERO, POSITIVE, ZERO, Op, Term, mirrored


@dataclass(frozen=True, eq=False)
class Clause:
    text: str
    factors: tuple[Factor, ...]

    @property
    def size(self) -> int:
        return sum(factor.size for factor in self.factors)

    @property
    def generators(self) -> set[int]:
        return {i for factor in self.factors for i in factor.degrees}


def _is_too_large(factor: Factor, budget: int) -> bool:
    """z3 gets such a factor as a mere unknown: it would not count the work of its resultants."""
    nonlinear = sum(degree > 1 for degree in factor.degrees.values())
    return factor.size * max(nonlinear, 1) > 4 * isqrt(budget)


def _number(value: fmpq) -> str:
    size = f"{abs(value.p)}.0" if value.q == 1 else f"(/ {abs(value.p)}.0 {value.q}.0)"
    return f"(- {size})" if value < 0 else size


class Translation:
    """Translates each conjunct of one branch once, for any number of questions about it."""

    def __init__(self, branch: Branch) -> None:
        self.branch = branch
        self._polynomials: dict[Factor, str] = {}
        self._flags: dict[Term, str] = {}
        self._clauses: dict[tuple[Term, bool], Clause] = {}

    def clauses(self, goal: Term) -> list[Clause]:
        """The goal, the conjuncts, and the laws of the atoms in them."""
        stated = [self._clause(c) for c in (goal, *self.branch.conjuncts)]
        return stated + self._axioms(stated)

    def script(self, clauses: Sequence[Clause], budget: int) -> str:
        lines = [f"(declare-const g{i} Real)" for i in range(len(self.branch.ring.generators))]
        lines += [f"(declare-const {flag} Bool)" for flag in self._flags.values()]
        for factor in dict.fromkeys(f for clause in clauses for f in clause.factors):
            name, is_large = self._polynomials[factor], _is_too_large(factor, budget)
            lines.append(
                f"(declare-const {name} Real)"
                if is_large
                else f"(define-fun {name} () Real {_polynomial(factor)})"
            )
        return "\n".join(lines + [f"(assert {clause.text})" for clause in clauses])

    def _axioms(self, clauses: list[Clause]) -> list[Clause]:
        generators, axioms = self.branch.ring.generators, list[Clause]()
        pending, done = sorted(set().union(*(c.generators for c in clauses))), list[int]()
        for index in pending:  # grows, since the facts about an atom mention the atoms inside it
            atom = generators[index]
            if atom.op != Op.VARIABLE:
                facts = [*facts_about(atom), *(f for i in done for f in facts_relating(generators[i], atom))]
                done.append(index)
                for fact in facts:
                    axioms.append(self._clause(fact, axiom=True))
                    pending += sorted(axioms[-1].generators.difference(pending))
        return axioms

    def _clause(self, condition: Term, axiom: bool = False) -> Clause:
        if (condition, axiom) not in self._clauses:
            factors: dict[Factor, None] = {}
            is_literal = condition.op == Op.SIGN and not axiom
            text = self._translate(condition, factors, states_signs=is_literal)
            if axiom:
                # An axiom says nothing where one of its denominators vanishes.
                parts = [self.branch.factored(c.args[0]) for c in occurrences(condition, Op.SIGN)]
                below = [f for p in parts if p for f, n in p.factors if n < 0 and self.branch.signs(f) & ZERO]
                text = f"(or {text} {' '.join(f'(= {self._name(f, factors)} 0.0)' for f in below)})"
            self._clauses[condition, axiom] = Clause(text, tuple(factors))
        return self._clauses[condition, axiom]

    def _name(self, factor: Factor, used: dict[Factor, None]) -> str:
        used[factor] = None
        return self._polynomials.setdefault(factor, f"p{len(self._polynomials)}")

    def _flag(self, condition: Term) -> str:
        return self._flags.setdefault(condition, f"b{len(self._flags)}")

    def _translate(self, condition: Term, used: dict[Factor, None], states_signs: bool = False) -> str:
        """Factors of known sign leave a product. A literal states those signs, as it may be their source."""
        if condition.op in (Op.AND, Op.OR):
            parts = " ".join(self._translate(arg, used) for arg in condition.args)
            return f"(and true {parts})" if condition.op == Op.AND else f"(or false {parts})"
        if condition.op == Op.NOT:
            return f"(not {self._flag(condition.args[0])})"
        if condition.op != Op.SIGN:
            return self._flag(condition)
        factored = self.branch.factored(condition.args[0])
        if factored is None:
            return "true"
        signs = condition.data if factored.scale > 0 else mirrored(condition.data)
        if not factored.scale:
            return "true" if signs & ZERO else "false"
        live, facts = [], []
        for factor, exponent in factored.factors:
            known = self.branch.signs(factor)
            if known in (POSITIVE, NEGATIVE):
                signs = mirrored(signs) if known == NEGATIVE and exponent % 2 else signs
                if states_signs:
                    facts.append(f"({'>' if known == POSITIVE else '<'} {self._name(factor, used)} 0.0)")
            else:
                live.append((self._name(factor, used), exponent))
        return f"(and {_product_has(live, signs)} {' '.join(facts)})"


def _product_has(factors: Iterable[tuple[str, int]], signs: int) -> str:
    """The sign of a product through those of its factors, so that z3 never multiplies them out."""
    factors = list(factors)
    zero = f"(or false {' '.join(f'(= {name} 0.0)' for name, n in factors if n > 0)})"
    defined = f"(and true {' '.join(f'(not (= {name} 0.0))' for name, n in factors if n < 0)})"
    odd = [name for name, n in factors if n % 2]
    if len(factors) == 1 == len(odd) and factors[0][1] > 0 and signs != NONZERO:
        relation = {1: "<", 2: "=", 3: "<=", 4: ">", 6: ">="}[signs]
        return f"({relation} {odd[0]} 0.0)"
    is_negative = "false"
    for name in odd:
        is_negative = f"(xor (< {name} 0.0) {is_negative})"
    away = {0: "false", NEGATIVE: is_negative, POSITIVE: f"(not {is_negative})", NONZERO: "true"}[
        signs & NONZERO
    ]
    return f"(and {defined} {f'(or {zero} {away})' if signs & ZERO else f'(not {zero}) {away}'})"


def _polynomial(factor: Factor) -> str:
    monomials = (
        f"(* {_number(coefficient)} 1.0{''.join(f' g{i}' * int(exponents[i]) for i in factor.degrees)})"
        for exponents, coefficient in factor.polynomial.terms()
    )
    return f"(+ 0.0 {' '.join(monomials)})"
