"""The rule that applies a theorem about a flow."""

from collections.abc import Iterator
from dataclasses import dataclass

from corrigenda.kernel.binding import occurrences
from corrigenda.kernel.branch import Branch
from corrigenda.kernel.gate import admitted
from corrigenda.kernel.proof import Rule, demand, picked
from corrigenda.kernel.terms import TRUE, Op, Term, all_of, both, implies
from corrigenda.kernel.theorems.hypotheses import Answer, Hypotheses, Obligation


@dataclass(frozen=True)
class Apply(Rule):
    """The first cases deny the theorem's obligations. The last has its conclusion where `premise` holds."""

    position: int
    theorem: Answer
    premise: Term = TRUE

    def instance(self, branch: Branch) -> tuple[list[Obligation], Term]:
        node = picked(occurrences(branch.condition, Op.ORACLE), self.position, "a question")
        demand(
            node.data in self.theorem.questions, "a theorem is applied to a question that it does not answer"
        )
        asked = node.data.read(node, sorted(branch.names))
        given = Hypotheses(asked.system)
        conclusion = self.theorem.conclusion(given, asked)
        demand(both(self.premise, conclusion).free <= branch.names, "a conclusion holds an unknown name")
        return list(given.obligations), conclusion

    def cases(self, branch: Branch) -> Iterator[Branch]:
        (obligations, conclusion), premise = self.instance(branch), admitted(self.premise, branch)
        assumed = all_of(c for c in branch.conjuncts if not c.has(Op.ORACLE, Op.EXISTS, Op.COUNT))
        yield from (Branch(both(assumed, premise, obligation.denial)) for obligation in obligations)
        yield branch.assuming(implies(premise, conclusion))
