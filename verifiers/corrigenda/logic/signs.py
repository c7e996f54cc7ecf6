"""Steps that find the signs of single factors, or split on them."""

from contextlib import suppress
from functools import reduce
from itertools import product
from operator import or_

from flint import fmpq_mpoly

from corrigenda.arithmetic.binding import occurrences, replace
from corrigenda.arithmetic.oracles import Undecided
from corrigenda.arithmetic.polynomials import Factor, coefficients, pseudo_remainder
from corrigenda.arithmetic.terms import (
    ANY,
    FALSE,
    NEGATIVE,
    NONZERO,
    POSITIVE,
    TRUE,
    ZERO,
    Op,
    Term,
    all_of,
    sign_of,
)
from corrigenda.logic.branch import Branch, sign_product
from corrigenda.logic.solver import Solver

MAX_BOUND_SIZE = 1000


def _open_factors(branch: Branch) -> list[Factor]:
    """The factors whose sign no single literal gives, smallest first."""
    factored = [p for c in branch.literals if (p := branch.factored(c.args[0])) is not None]
    undecided = [[f for f, _ in p.factors if branch.signs(f) & NONZERO == NONZERO] for p in factored]
    found = dict.fromkeys(f for factors in undecided if len(factors) > 1 for f in factors)
    return sorted(found, key=lambda f: f.size)


def settled_signs(branch: Branch, solver: Solver, budget: int, order: int) -> Term:
    """Signs of factors that follow from few conjuncts."""
    facts = []
    for factor in _open_factors(branch)[:12]:
        for wrong in (NEGATIVE, POSITIVE):
            if solver.ask(budget, [branch.factor_has(factor, wrong)], order).impossible:
                strict = solver.ask(budget, [branch.factor_has(factor, ZERO)], order).impossible
                facts.append(branch.factor_has(factor, ANY & ~wrong & ~(ZERO if strict else 0)))
                break
    return all_of(fact for fact in facts if fact not in branch.conjuncts)


def split_weak_literal(branch: Branch) -> list[Branch] | None:
    """f ≥ 0 becomes f > 0 or f = 0, where the equation can be solved for: that finds exceptional points."""
    for literal in reversed(branch.literals):
        factored = branch.factored(literal.args[0]) if literal.data & ZERO and literal.data != ZERO else None
        for factor in branch.vanishing(factored) if factored else ():
            if branch.signs(factor) != ZERO:
                return [branch.assuming(branch.factor_has(factor, signs)) for signs in (ZERO, NONZERO)]
    return None


def reduce_modulo_equations(branch: Branch) -> list[Branch] | None:
    """Replace by zero what vanishes modulo the equations that cannot be solved linearly."""
    equations = [factors[0] for factors in branch.equations if len(factors) == 1]
    if not equations:
        return None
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
    zero = {}
    for comparison in occurrences(branch.condition, Op.SIGN):
        if comparison.is_equation and comparison in branch.conjuncts:
            continue
        factored = branch.factored(comparison.args[0])
        for factor, exponent in factored.factors if factored else ():
            with suppress(Undecided):
                remainder = factor.polynomial
                for divisor, index in (*chain, *chain):
                    remainder = pseudo_remainder(remainder, divisor, index)
                if remainder.is_zero() and exponent > 0 and branch.signs(factor) != ZERO:
                    zero[comparison] = TRUE if comparison.data & ZERO else FALSE
    return [branch.becoming(replace(branch.condition, zero))] if zero else None


def summands_deny(branch: Branch) -> bool:
    """Whether a literal is false by the signs of its summands, which expanding would hide."""
    for literal in (c for c in branch.literals if c.args[0].op == Op.SUM):
        (total,) = literal.args
        summands = zip(total.data[1], total.args, strict=True)
        each = [
            sign_of(total.data[0]),
            *(sign_product(sign_of(c), branch.signs_of(arg)) for c, arg in summands),
        ]
        possible = reduce(or_, each)
        if possible & NONZERO != NONZERO:
            possible &= ANY if all(signs & ZERO for signs in each) else NONZERO
            if not possible & literal.data:
                return True
    return False


def bounds_cross(branch: Branch) -> bool:
    """Whether some name has a lower bound that plainly reaches an upper one (Fourier–Motzkin)."""
    factored = [p for c in branch.literals if (p := branch.factored(c.args[0])) is not None]
    bounds: dict[tuple[int, bool], list[tuple[fmpq_mpoly, fmpq_mpoly, bool]]] = {}
    for factor in dict.fromkeys(f for p in factored for f, _ in p.factors if 2 < f.size < MAX_BOUND_SIZE):
        signs = branch.signs(factor)
        for index in (
            i
            for i, degree in factor.degrees.items()
            if degree == 1 and signs & NONZERO in (NEGATIVE, POSITIVE)
        ):
            rest, slope = coefficients(factor.polynomial * (1 if signs & POSITIVE else -1), index)
            direction = branch.signs_of_factored(branch.ring.factor(slope))
            if direction in (POSITIVE, NEGATIVE):
                bounds.setdefault((index, direction == POSITIVE), []).append((rest, slope, not signs & ZERO))
    for (index, is_lower), lower in bounds.items():
        for (a, b, strict), (c, d, also_strict) in product(
            lower, bounds.get((index, False), ()) if is_lower else ()
        ):
            # From a + b·x ≥ 0 and c + d·x ≥ 0 with b > 0 > d follows b·c - a·d ≥ 0.
            room = branch.signs_of_factored(branch.ring.factor(b * c - a * d))
            if not room & (POSITIVE if strict or also_strict else POSITIVE | ZERO):
                return True
    return False
