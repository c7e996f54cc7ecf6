"""Steps that find the signs of single factors, split on them, or add them up."""

from itertools import product

from flint import fmpq_mpoly

from corrigenda.kernel.branch import Branch, sign_product
from corrigenda.kernel.exact.polynomials import Factor, coefficients
from corrigenda.kernel.gate import admitted
from corrigenda.kernel.proof import Proof
from corrigenda.kernel.rules.cases import Split
from corrigenda.kernel.rules.solver import Query, Solver
from corrigenda.kernel.rules.sums import Sum
from corrigenda.kernel.terms import NEGATIVE, NONZERO, POSITIVE, ZERO, Op, constant, negation, sign_of
from corrigenda.search.algebra.solver import Nlsat
from corrigenda.search.algebra.steps import Step, applied

MAX_BOUND_SIZE = 1000


def _open_factors(branch: Branch) -> list[Factor]:
    """The factors whose sign no single literal gives, smallest first."""
    factored = [p for c in branch.literals if (p := branch.factored(c.args[0])) is not None]
    undecided = [[f for f, _ in p.factors if branch.signs(f) & NONZERO == NONZERO] for p in factored]
    found = dict.fromkeys(f for factors in undecided if len(factors) > 1 for f in factors)
    return sorted(found, key=lambda f: f.size)


def settle_signs(branch: Branch, solver: Nlsat, budget: int, order: int) -> Step | None:
    """Signs of factors that follow from few conjuncts."""
    queries: list[Query] = []
    for factor in _open_factors(branch)[:12]:
        for wrong in (NEGATIVE, POSITIVE):
            if query := solver.ask(budget, branch.factor_has(factor, wrong), order).unsatisfiable:
                zero = solver.ask(budget, branch.factor_has(factor, ZERO), order).unsatisfiable
                queries += [query, zero] if zero else [query]
                break
    facts = [negation(admitted(query.goal, branch)) for query in queries]
    if all(fact in branch.conjuncts for fact in facts):
        return None
    return Step(Solver(tuple(queries)), [branch.assuming(*facts)])


def split_weak_literal(branch: Branch) -> Step | None:
    """f ≥ 0 becomes f > 0 or f = 0, where the equation can be solved for: that finds exceptional points."""
    for literal in reversed(branch.literals):
        factored = branch.factored(literal.args[0]) if literal.data & ZERO and literal.data != ZERO else None
        for factor in branch.vanishing(factored) if factored else ():
            if branch.signs(factor) != ZERO:
                return applied(Split((branch.factor_has(factor, ZERO),)), branch)
    return None


def summands_deny(branch: Branch) -> Proof | None:
    """A literal that is false by the signs of its summands, which expanding would hide."""
    for literal in (c for c in branch.literals if c.args[0].op == Op.SUM):
        (total,) = literal.args
        summands = [(total.data[0], constant(1)), *zip(total.data[1], total.args, strict=True)]
        for side in (1, -1):
            signs = [sign_product(sign_of(side * c), branch.signs_of(arg)) for c, arg in summands]
            signs.append(sign_product(sign_of(-side), literal.data))
            if POSITIVE in signs and not any(s & NEGATIVE for s in signs):
                products = ((constant(side * c), arg) for c, arg in summands if c)
                return Proof(Sum((*products, (constant(-side), total))))
    return None


def bounds_cross(branch: Branch) -> Proof | None:
    """A name whose lower bound plainly reaches an upper one (Fourier–Motzkin)."""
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
                x, term = branch.ring.context.gen(index), branch.ring.term
                products = ((b, c + d * x), (-d, a + b * x), (a * d - b * c,))
                return Proof(Sum(tuple(tuple(map(term, factors)) for factors in products)))
    return None
