"""The rule that offers a value found by shooting to a quantifier."""

from collections.abc import Iterator
from dataclasses import dataclass

from flint import ctx

from corrigenda.kernel.binding import occurrences, opened
from corrigenda.kernel.branch import Branch
from corrigenda.kernel.exact.analytic import Analytic
from corrigenda.kernel.proof import Rule, demand, picked
from corrigenda.kernel.rules.elimination import denied
from corrigenda.kernel.terms import TRUE, Op, Term, all_of, both, implies, negation
from corrigenda.kernel.theorems.fences import BITS, Plane, within
from corrigenda.kernel.theorems.hypotheses import Hypotheses, Obligation
from corrigenda.kernel.theorems.shooting import Shooting


@dataclass(frozen=True)
class Shoot(Rule):
    """If no value meets a condition, then the one at which a connection exists does not. It gets a new name.

    The first cases deny the theorem's obligations.
    """

    position: int
    question: int
    """Among those in the quantifier's condition."""
    theorem: Shooting
    premise = TRUE

    def instance(self, branch: Branch) -> tuple[list[Obligation], Term]:
        names, (body,) = opened(picked(denied(branch), self.position, "a quantifier"), branch.names)
        demand(len(names) == 1, "a shot is aimed at several names")
        node, others = (
            picked(occurrences(body, Op.ORACLE), self.question, "a question"),
            within(self.theorem.ranges),
        )
        demand(node.data in Shooting.questions, "a theorem is applied to a question that it does not answer")
        demand({name for name, _, _ in self.theorem.ranges} <= branch.names, "a range is of an unknown name")
        demand(node.free <= branch.names.union(names), "a question holds an unknown name")
        asked = node.data.read(node, sorted(branch.names.union(names)))
        self.theorem.check(given := Hypotheses(asked.system), asked, *names)
        bracket = ((names[0], *self.theorem.bracket),)
        with ctx.workprec(BITS):
            left = Analytic(Plane(asked.system, self.theorem.ranges + bracket).parameters).unsettled(body)
        found = both(within(bracket), node, negation(left))
        return list(given.obligations), implies(others, found)

    def cases(self, branch: Branch) -> Iterator[Branch]:
        obligations, conclusion = self.instance(branch)
        assumed = all_of(c for c in branch.conjuncts if not c.has(Op.ORACLE, Op.EXISTS, Op.COUNT))
        yield from (Branch(both(assumed, obligation.denial)) for obligation in obligations)
        spent = negation(denied(branch)[self.position])
        yield branch.becoming(both(*(c for c in branch.conjuncts if c is not spent), conclusion))
