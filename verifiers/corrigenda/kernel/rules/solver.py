"""A question to z3's nlsat. It is built from the branch: no solver reads text from a certificate."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from corrigenda.kernel.branch import Branch
from corrigenda.kernel.gate import admitted
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.proof import Checked, Record, Rule, demand, picked
from corrigenda.kernel.smtlib import Translation
from corrigenda.kernel.terms import Term, conjuncts, negation

GUARD_MILLISECONDS = 20_000
"""z3 does not count all of its work, so a clock stands behind its budget."""
MAX_BUDGET = 10_000_000
SLACK = 10
"""z3's work depends a little on what it was asked before, so a check may take this much more of it."""


@lru_cache(maxsize=1)
def context() -> Any:
    """One for many questions: a new one takes megabytes, and longer than most questions do."""
    import z3

    return z3.Context()


def nlsat(formulas: Sequence[Any], budget: int, order: int) -> tuple[Any, Any]:
    """z3's answer, and its model if it has one. `order` picks one of several orders of the variables."""
    import z3

    # A tactic that was used again has corrupted z3's heap, so each question gets its own.
    solver = z3.With(z3.Tactic("qfnra-nlsat", context()), shuffle_vars=order > 1, seed=order).solver()
    solver.set(rlimit=budget, timeout=GUARD_MILLISECONDS)
    solver.add(formulas)
    try:
        result = solver.check()
    except z3.Z3Exception:
        return z3.unknown, None
    return result, solver.model() if result == z3.sat else None


@dataclass(frozen=True)
class Query(Record):
    """No solution of the branch meets `goal`, as these of its `Translation.clauses` show."""

    goal: Term
    clauses: tuple[int, ...]
    budget: int
    order: int

    def script(self, translation: Translation) -> str:
        clauses = translation.clauses(self.goal)
        return translation.script([picked(clauses, k, "a clause") for k in self.clauses], self.budget)

    def confirm(self, translation: Translation) -> None:
        import z3

        demand(0 < self.budget <= MAX_BUDGET and 0 <= self.order < 100, "a solver's budget is out of range")
        demand(self.goal.free <= translation.branch.names, "the solver is asked about an unknown name")
        formulas = list(z3.parse_smt2_string(self.script(translation), ctx=context()))
        for order in dict.fromkeys((self.order, 0, 2, 3)):
            answer, _ = nlsat(formulas, SLACK * self.budget, order)
            demand(answer != z3.sat, "the solver finds a solution where the proof says that there is none")
            if answer == z3.unsat:
                return
        raise Undecided("the solver did not confirm a step within its budget")


@dataclass(frozen=True)
class Solver(Rule):
    """Each goal is false. If one is the true condition, no case is left."""

    queries: tuple[Query, ...]

    def denied(self, branch: Branch) -> list[Term]:
        """The goals, once the solver has confirmed that no solution meets them."""
        translation = Translation(branch)
        for query in self.queries:
            query.confirm(translation)
        return [query.goal for query in self.queries]

    def cases(self, branch: Branch) -> list[Branch]:
        denied = self.denied(branch)
        if any(not conjuncts(goal) for goal in denied):
            return []
        return [branch.assuming(*(negation(admitted(goal, branch)) for goal in denied))]


def questions(step: Checked) -> list[str]:
    """What the solver was asked in a step, in SMT-LIB. The answer to each was "unsat"."""
    rules = (rule for rule in (step.rule, *vars(step.rule).values()) if isinstance(rule, Solver))
    return [query.script(Translation(step.branch)) for rule in rules for query in rule.queries]
