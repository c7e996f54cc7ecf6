"""A prover for the obligations of guessed barriers: most are false, and some dense and of high degree.

The full search would split such a polynomial into ever harder cases. This one stops at the first solution
that it meets, and hands only short polynomials on to it.
"""

import math
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from corrigenda.kernel.binding import occurrences
from corrigenda.kernel.branch import Branch
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.proof import EVIDENT, Proof
from corrigenda.kernel.rules.cases import Expand
from corrigenda.kernel.rules.equations import pivots
from corrigenda.kernel.rules.solver import Solver
from corrigenda.kernel.terms import ZERO, Op, Term
from corrigenda.search.algebra.rewriting import eliminate, split_disjunction
from corrigenda.search.algebra.search import MODERATE, QUICK, Context
from corrigenda.search.algebra.solver import Nlsat
from corrigenda.search.algebra.squares import MAX_BASIS, SMALL_BASIS, Fact, box, facts_of, sum_of_squares
from corrigenda.search.algebra.steps import Step, applied

DENSE = 35
"""Mixed terms times degree."""
HIGH_DEGREE = 8
DRAWS = 500


class Prover:
    """It keeps its proofs, which the certificate will ask for again."""

    def __init__(self) -> None:
        self._proofs: dict[Term, Proof] = {}
        self._failures: set[tuple[Term, bool]] = set()

    def __call__(self, branch: Branch, carefully: bool = True) -> Proof | None:
        condition = branch.condition
        if condition not in self._proofs and (condition, carefully) not in self._failures:
            proof = None
            if all(c.args[0].is_rational_function for c in occurrences(condition, Op.SIGN)):
                with suppress(Undecided):
                    proof = _closed(branch, carefully)
            else:
                proof = Context(budget=MODERATE if carefully else QUICK).refutation(condition)
            if proof:
                self._proofs[condition] = proof
            else:
                self._failures.add((condition, carefully))
        return self._proofs.get(condition)


def _closed(branch: Branch, carefully: bool) -> Proof | None:
    if branch.impossible:
        return EVIDENT
    if branch.deferred:
        return _taken(applied(Expand(), branch), carefully)
    if any(pivot.slope.is_constant() for pivot in pivots(branch)):
        return _taken(eliminate(branch), carefully)
    facts, largest = facts_of(branch), MAX_BASIS if carefully else SMALL_BASIS // 2
    if not branch.disjunctions and len(facts) == len(branch.literals) and _is_met_in_floats(facts):
        return None
    # On long polynomials the solver may overrun its budget by minutes.
    is_dense = any(sum(max(m) < sum(m) for m in f.polynomial.monoms()) * f.degree > DENSE for f in facts)
    if is_dense and not branch.disjunctions and ((proof := sum_of_squares(branch, largest)) or not carefully):
        return proof
    solver = Nlsat(branch)
    is_low = all(fact.degree <= HIGH_DEGREE for fact in facts)
    is_patient = carefully and is_low and not is_dense
    for order, budget in enumerate((MODERATE if is_patient else QUICK).solver_steps):
        if not (is_dense and branch.disjunctions):
            answer = solver.ask(budget, order=order)
            if answer.unsatisfiable:
                return Proof(Solver((answer.unsatisfiable,)))
            # The solver is not shown polynomials of high degree, so then its solution may be none.
            if answer.model is not None and is_low:
                return None
        if branch.disjunctions:
            return _taken(split_disjunction(branch, len(branch.disjunctions) - 1), carefully)
        if order == 0 and not is_dense and (proof := sum_of_squares(branch, largest)):
            return proof
    if is_dense:
        return None
    return (
        Context().refutation(branch.condition)
        if carefully and not branch.solved
        else _taken(eliminate(branch), carefully)
    )


def _is_met_in_floats(facts: Sequence[Fact]) -> bool:
    """Whether some random point meets all the facts with room to spare."""
    if not facts or any(fact.signs == ZERO for fact in facts):
        return False
    draw, size = np.random.default_rng(0), facts[0].polynomial.context().nvars()
    points = draw.normal(size=(DRAWS, size)) * np.geomspace(0.1, 30, DRAWS)[:, None]
    with suppress(OverflowError), np.errstate(all="ignore"):
        for i, (low, high) in box(facts).items():
            if math.isfinite(high - low):
                points[:, i] = low + (high - low) * draw.random(DRAWS)
        for fact in sorted(facts, key=lambda fact: len(fact.polynomial)):
            terms = [
                math.prod(
                    (points[:, i] ** int(n) for i, n in enumerate(m) if n),
                    start=np.full(len(points), float(c)),
                )
                for m, c in fact.polynomial.terms()
            ]
            points = points[np.sum(terms, axis=0) > 1e-9 * np.abs(terms).sum(axis=0)]
        return len(points) > 0
    return False


def _taken(step: Step | None, carefully: bool) -> Proof | None:
    proofs = []
    for case in step.cases() if step else ():
        if (proof := _closed(case, carefully)) is None:
            return None
        proofs.append(proof)
    return Proof(step.rule, tuple(proofs)) if step else None
