"""Rules for equations that cannot be solved linearly: division by them, and evaluation at their solutions."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from corrigenda.kernel.binding import occurrences, replace
from corrigenda.kernel.branch import Branch
from corrigenda.kernel.exact.point import ExactPoint
from corrigenda.kernel.exact.polynomials import pseudo_remainder
from corrigenda.kernel.exact.solutions import solutions
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.proof import Rule
from corrigenda.kernel.terms import FALSE, TRUE, ZERO, Op, Term, all_of


@dataclass(frozen=True)
class Reduce(Rule):
    """A polynomial vanishes if its pseudo-remainder does, by equations whose leading coefficients do not."""

    def cases(self, branch: Branch) -> list[Branch]:
        return [branch.becoming(replace(branch.condition, settled_by_division(branch)))]


def settled_by_division(branch: Branch) -> dict[Term, Term]:
    equations = [factors[0] for factors in branch.equations if len(factors) == 1]
    chain, rest = [], [f.polynomial for f in sorted(equations, key=lambda f: f.size)]
    with suppress(Undecided):
        while rest:
            divisor = rest.pop(0)
            degrees = {i: int(n) for i, n in enumerate(divisor.degrees()) if n > 0}
            for index in sorted(degrees, key=lambda i: (degrees[i], -i)):
                leading = divisor // branch.ring.context.gen(index) ** degrees[index]
                if not branch.vanishing(branch.ring.factor(leading)):
                    chain.append((divisor, index))
                    rest = [r for p in rest if not (r := pseudo_remainder(p, divisor, index)).is_zero()]
                    break
    settled = {}
    for comparison in occurrences(branch.condition, Op.SIGN) if chain else ():
        is_own = comparison.is_equation and comparison in branch.conjuncts
        factored = None if is_own else branch.factored(comparison.args[0])
        for factor, exponent in factored.factors if factored else ():
            with suppress(Undecided):
                remainder = factor.polynomial
                for divisor, index in (*chain, *chain):
                    remainder = pseudo_remainder(remainder, divisor, index)
                if remainder.is_zero() and exponent > 0 and branch.signs(factor) != ZERO:
                    settled[comparison] = TRUE if comparison.data & ZERO else FALSE
    return settled


@dataclass(frozen=True)
class Evaluate(Rule):
    """The comparisons in these names leave finitely many points. What is true at all of them is true."""

    names: tuple[str, ...]

    def cases(self, branch: Branch) -> list[Branch]:
        return [branch.becoming(evaluated(branch, self.names, ExactPoint({})))]


def evaluated(branch: Branch, names: Sequence[str], origin: ExactPoint) -> Term:
    """The branch's condition, less what has one truth value at all solutions in these names."""
    known = frozenset(names)
    defining = [c for c in branch.literals if c.free <= known and not c.has(Op.ORACLE, Op.COUNT, Op.CHOICE)]
    found = list(solutions(sorted(known), all_of(defining), origin, hurried=True))
    if not found or not all(solution.isolated for solution in found):
        return branch.condition if found else FALSE
    others = all_of(c for c in branch.conjuncts if c not in defining)
    settled = {}
    for condition in occurrences(others, Op.SIGN, Op.EXISTS):
        if condition.free <= known and not condition.has(Op.ORACLE):
            truths = {solution.point.truth(condition) for solution in found}
            if truths in ({True}, {False}):
                settled[condition] = TRUE if True in truths else FALSE
    return all_of((*defining, replace(others, settled))) if settled else branch.condition
