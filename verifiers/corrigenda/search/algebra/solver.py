"""Questions to z3's nlsat, asked with as few of a branch's conjuncts as will do."""

from dataclasses import dataclass
from typing import Any

from flint import fmpq, fmpq_poly

from corrigenda.kernel.branch import Branch
from corrigenda.kernel.exact.algebraic import Exact, rational_polynomial_roots, tight_ball
from corrigenda.kernel.rules.solver import Query, context, nlsat
from corrigenda.kernel.smtlib import Translation
from corrigenda.kernel.terms import TRUE, Op, Term
from corrigenda.kernel.work import spend

SMALL_CONJUNCT = 6


@dataclass(frozen=True)
class SolverReply:
    unsatisfiable: Query | None = None
    model: dict[str, Exact] | None = None


class Nlsat:
    """Answers any number of questions about one branch."""

    def __init__(self, branch: Branch) -> None:
        self.branch, self._translation = branch, Translation(branch)

    def ask(self, budget: int, goal: Term = TRUE, order: int = 0) -> SolverReply:
        """Look for a solution of the branch and `goal`. `order` picks one of several variable orders.

        Starts from the goal and the smallest conjuncts, and adds a conjunct only once a model breaks it.
        """
        import z3

        spend(3)
        clauses = self._translation.clauses(goal)
        by_size = sorted(range(1, len(clauses)), key=lambda k: clauses[k].size)
        chosen = [0] * (goal is not TRUE) + [k for k in by_size if clauses[k].size <= SMALL_CONJUNCT]
        waiting = [k for k in by_size if clauses[k].size > SMALL_CONJUNCT]
        script = self._translation.script([clauses[k] for k in chosen + waiting], budget)
        parsed = dict(zip(chosen + waiting, z3.parse_smt2_string(script, ctx=context()), strict=True))
        while True:
            result, model = nlsat([parsed[k] for k in chosen], budget, order)
            spend(3 + budget / 1000 * (result == z3.unknown))
            if result != z3.sat:
                return SolverReply(Query(goal, tuple(chosen), budget, order) if result == z3.unsat else None)
            nearby = self._rational(model)
            broken = (k for k in waiting if not z3.is_true(nearby.eval(parsed[k], model_completion=True)))
            if (clause := next(broken, None)) is None:
                return SolverReply(model=self._values(model))
            waiting.remove(clause)
            chosen.append(clause)

    def _rational(self, model: Any) -> Any:
        """The model with fractions for its algebraic numbers, with which z3 computes slowly and unchecked."""
        import z3

        nearby = z3.Model(context())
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
                value = model.eval(z3.Real(f"g{index}", context()), model_completion=True)
                if z3.is_rational_value(value):
                    values[generator.data] = fmpq(value.as_string())
                else:
                    near = fmpq(value.approx(60).as_string())
                    roots = rational_polynomial_roots(fmpq_poly([fmpq(c.as_string()) for c in value.poly()]))
                    values[generator.data] = min(roots, key=lambda r: float(abs(tight_ball(r + -near, 8))))
        return values
