"""A branch as a question to z3's nlsat, asked with as few of its conjuncts as will do.

Atoms that are not polynomial become unknowns, so "no solution" is a proof and a model is only a candidate.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from math import isqrt
from typing import Any

from flint import fmpq, fmpq_poly

from corrigenda.arithmetic.algebraic import Exact, rational_polynomial_roots, tight_ball
from corrigenda.arithmetic.binding import occurrences
from corrigenda.arithmetic.polynomials import Factor
from corrigenda.arithmetic.terms import NEGATIVE, NONZERO, POSITIVE, ZERO, Op, Term, mirrored
from corrigenda.arithmetic.work import spend
from corrigenda.logic.axioms import facts_about, facts_relating
from corrigenda.logic.branch import Branch

GUARD_MILLISECONDS = 20_000
"""z3 does not count all of its work, so a clock stands behind its budget."""
SMALL_CONJUNCT = 6


@dataclass(frozen=True)
class Answer:
    impossible: bool = False
    model: dict[str, Exact] | None = None


@dataclass(frozen=True, eq=False)
class _Clause:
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


@cache
def _context() -> Any:
    """One for the process: a new one takes megabytes, and longer than most questions do."""
    import z3

    return z3.Context()


def _tactic(order: int) -> Any:
    """New for each question: one that was used again has corrupted z3's heap."""
    import z3

    return z3.With(z3.Tactic("qfnra-nlsat", _context()), shuffle_vars=order > 1, seed=order)


class Solver:
    """Translates each conjunct of one branch once, and answers any number of questions about it."""

    def __init__(self, branch: Branch) -> None:
        self.branch = branch
        self._polynomials: dict[Factor, str] = {}
        self._flags: dict[Term, str] = {}
        self._clauses: dict[tuple[Term, bool], _Clause] = {}

    def ask(self, budget: int, goal: Sequence[Term] = (), order: int = 0) -> Answer:
        """Look for a solution of the branch and `goal`. `order` picks one of several variable orders.

        Starts from the goal and the smallest conjuncts, and adds a conjunct only once a model breaks it.
        """
        chosen = [self._clause(c) for c in goal]
        waiting = [self._clause(c) for c in self.branch.conjuncts]
        waiting = sorted(waiting + self._axioms([*chosen, *waiting]), key=lambda c: c.size)
        chosen += [c for c in waiting if c.size <= SMALL_CONJUNCT]
        waiting = [c for c in waiting if c.size > SMALL_CONJUNCT]
        import z3

        spend(3)
        clauses = list(dict.fromkeys(chosen + waiting))
        parsed = dict(
            zip(clauses, z3.parse_smt2_string(self._script(clauses, budget), ctx=_context()), strict=True)
        )
        while True:
            result, model = self._check([parsed[c] for c in chosen], budget, order)
            if result != z3.sat:
                return Answer(impossible=result == z3.unsat)
            nearby = self._rational(model)
            broken = (c for c in waiting if not z3.is_true(nearby.eval(parsed[c], model_completion=True)))
            if (clause := next(broken, None)) is None:
                return Answer(model=self._values(model))
            waiting.remove(clause)
            chosen.append(clause)

    def _check(self, formulas: list[Any], budget: int, order: int) -> tuple[Any, Any]:
        import z3

        solver = _tactic(order).solver()
        solver.set(rlimit=budget, timeout=GUARD_MILLISECONDS)
        solver.add(formulas)
        try:
            result = solver.check()
        except z3.Z3Exception:
            return z3.unknown, None
        spend(3 + budget / 1000 * (result == z3.unknown))
        return result, solver.model() if result == z3.sat else None

    def _rational(self, model: Any) -> Any:
        """The model with fractions for its algebraic numbers, with which z3 computes slowly and unchecked."""
        import z3

        nearby = z3.Model(_context())
        for declaration in model.decls():
            value = model[declaration]
            if declaration.arity() == 0:
                nearby.update_value(declaration, value.approx(30) if z3.is_algebraic_value(value) else value)
        return nearby

    def _values(self, model: Any) -> dict[str, Exact]:
        import z3

        values: dict[str, Exact] = {}
        for index, generator in enumerate(self.branch.ring.generators):
            if generator.op == Op.VARIABLE:
                value = model.eval(z3.Real(f"g{index}", _context()), model_completion=True)
                if z3.is_rational_value(value):
                    values[generator.data] = fmpq(value.as_string())
                else:
                    near = fmpq(value.approx(60).as_string())
                    roots = rational_polynomial_roots(fmpq_poly([fmpq(c.as_string()) for c in value.poly()]))
                    values[generator.data] = min(roots, key=lambda r: float(abs(tight_ball(r + -near, 8))))
        return values

    def _script(self, clauses: Sequence[_Clause], budget: int) -> str:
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

    def _axioms(self, clauses: list[_Clause]) -> list[_Clause]:
        generators, axioms = self.branch.ring.generators, list[_Clause]()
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

    def _clause(self, condition: Term, axiom: bool = False) -> _Clause:
        if (condition, axiom) not in self._clauses:
            factors: dict[Factor, None] = {}
            is_literal = condition.op == Op.SIGN and not axiom
            text = self._translate(condition, factors, states_signs=is_literal)
            if axiom:
                # An axiom says nothing where one of its denominators vanishes.
                parts = [self.branch.factored(c.args[0]) for c in occurrences(condition, Op.SIGN)]
                below = [f for p in parts if p for f, n in p.factors if n < 0 and self.branch.signs(f) & ZERO]
                text = f"(or {text} {' '.join(f'(= {self._name(f, factors)} 0.0)' for f in below)})"
            self._clauses[condition, axiom] = _Clause(text, tuple(factors))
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
