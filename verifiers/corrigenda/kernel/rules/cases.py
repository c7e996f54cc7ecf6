"""Proof by cases."""

from collections.abc import Iterator
from dataclasses import dataclass

from corrigenda.kernel.binding import occurrences, replace
from corrigenda.kernel.branch import Branch
from corrigenda.kernel.gate import admitted
from corrigenda.kernel.proof import Rejected, Rule, picked
from corrigenda.kernel.terms import (
    NOUGHT,
    TRUE,
    Op,
    Term,
    all_of,
    both,
    disjoint,
    function,
    is_zero,
    negation,
    negative,
    nonnegative,
    positive,
    power,
)


@dataclass(frozen=True)
class Split(Rule):
    """The first test holds, or else the second, and so on, or none does."""

    tests: tuple[Term, ...]

    def cases(self, branch: Branch) -> Iterator[Branch]:
        tests = [admitted(test, branch) for test in self.tests]
        return (branch.assuming(case) for case in disjoint([*tests, TRUE]))


@dataclass(frozen=True)
class Alternatives(Rule):
    """Each alternative of a disjunction, with the earlier ones denied where they are defined everywhere."""

    position: int

    def cases(self, branch: Branch) -> Iterator[Branch]:
        disjunction = picked(branch.disjunctions, self.position, "a disjunction")
        others = [c for c in branch.conjuncts if c is not disjunction]
        for alternative in disjunction.args:
            yield branch.becoming(all_of((*others, alternative)))
            is_total = alternative.op == Op.SIGN and branch.is_defined(alternative.args[0])
            others.append(negation(alternative) if is_total else TRUE)


@dataclass(frozen=True)
class Piecewise(Rule):
    """The condition of a choice, the sign inside an absolute value, or the sign of the base of a power."""

    position: int

    def cases(self, branch: Branch) -> Iterator[Branch]:
        term = picked(branch.needed(Op.CHOICE, Op.FUNCTION, Op.POWER), self.position, "a piecewise term")
        for test, value in _pieces(term):
            yield branch.becoming(both(test, replace(branch.condition, {term: value})))


def _pieces(term: Term) -> list[tuple[Term, Term]]:
    if term.op == Op.CHOICE:
        test, if_true, if_false = term.args
        return [(test, if_true), (negation(test), if_false)]
    if term.op == Op.POWER:
        base, exponent = term.args
        pieces = [(positive(base), term), (is_zero(base), power(NOUGHT, exponent))]
        if exponent.op != Op.CONSTANT:
            parity = 1 - 2 * (exponent - 2 * function("floor", exponent / 2))
            pieces.append((negative(base), parity * power(-base, exponent)))
        return pieces
    if term.data != "abs":
        raise Rejected("a term that is split into pieces has none")
    return [(nonnegative(term.args[0]), term.args[0]), (negative(term.args[0]), -term.args[0])]


@dataclass(frozen=True)
class Unfold(Rule):
    """The same condition, with the formulas written out that were put off for their size."""

    def cases(self, branch: Branch) -> list[Branch]:
        formulas = {node: node.data.unfold(node) or node for node in occurrences(branch.condition, Op.ORACLE)}
        return [branch.becoming(replace(branch.condition, formulas))]


@dataclass(frozen=True)
class Expand(Rule):
    """The same condition, with its heavy comparisons factored too."""

    def cases(self, branch: Branch) -> list[Branch]:
        return [Branch(branch.condition, branch.solved, patient=True)]
