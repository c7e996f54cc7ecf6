"""From the lemmas that closed a branch to applications of the kernel's theorems.

Their obligations are proved only once a certificate is wanted: most searches need no more than the answer.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from corrigenda.kernel.binding import occurrences
from corrigenda.kernel.branch import Branch
from corrigenda.kernel.proof import EVIDENT, Outside, Proof
from corrigenda.kernel.rules.application import Apply
from corrigenda.kernel.terms import Op, Term
from corrigenda.search.algebra.lemmas import Lemma

Close = Callable[[Branch], Proof | None]
Uses = Sequence[tuple[Term, Lemma]]
"""Lemmas, each after the oracle node that it speaks of."""


@dataclass(frozen=True)
class Postponed(Outside):
    """A step that stays outside the kernel unless `proof()` succeeds."""

    proof: Callable[[], Proof | None]


def by_theorems(branch: Branch, uses: Uses, close: Close) -> Proof:
    for node, lemma in uses:
        if lemma.theorem is None:
            return Proof(Outside(f"search.dynamics, on {node.data}"))
    step = f"search.dynamics, on {uses[-1][0].data}: an obligation of its theorem was not proved"
    return Proof(Postponed(step, partial(_applied, branch, uses, close)))


def _applied(branch: Branch, uses: Uses, close: Close) -> Proof | None:
    if branch.impossible or not uses:
        return EVIDENT if branch.impossible else close(branch)
    (node, lemma), nodes = uses[0], occurrences(branch.condition, Op.ORACLE)
    if lemma.theorem is None or node not in nodes:
        return _applied(branch, uses[1:], close)
    rule, proofs = Apply(nodes.index(node), lemma.theorem, lemma.premise), []
    *obligations, informed = rule.cases(branch)
    for obligation in obligations:
        if (proof := (lemma.prover and lemma.prover(obligation)) or close(obligation)) is None:
            return None
        proofs.append(proof)
    rest = _applied(informed, uses[1:], close)
    return rest and Proof(rule, (*proofs, rest))


def completed(proof: Proof) -> Proof:
    """The proof with each postponed step worked out, where that succeeds."""
    if isinstance(proof.rule, Postponed):
        return proof.rule.proof() or proof
    if not any(isinstance(rule, Postponed) for rule in proof.rules()):
        return proof
    return Proof(proof.rule, tuple(map(completed, proof.premises)))
