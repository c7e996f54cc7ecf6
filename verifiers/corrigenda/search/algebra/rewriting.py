"""Which equation to solve, which radical to name, and where to split."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice

from corrigenda.kernel.binding import fresh_names, subterms
from corrigenda.kernel.branch import Branch
from corrigenda.kernel.proof import Rejected
from corrigenda.kernel.rules.cases import Alternatives, Piecewise, Split
from corrigenda.kernel.rules.equations import (
    NameRadical,
    Numbers,
    Pivot,
    Shift,
    Solve,
    can_name,
    pivots,
    radicals,
)
from corrigenda.kernel.rules.quantifiers import Witness
from corrigenda.kernel.rules.solver import Query, Solver
from corrigenda.kernel.terms import POSITIVE, ZERO, Op, Term, all_of, positive, variable
from corrigenda.search.algebra.steps import Step, applied


def name_witnesses(branch: Branch) -> Step | None:
    return applied(Witness(), branch) if any(c.op == Op.EXISTS for c in branch.conjuncts) else None


def name_radicals(branch: Branch) -> Step | None:
    nameable = (k for k, radical in enumerate(radicals(branch)) if can_name(branch, radical))
    return next((applied(NameRadical(k), branch) for k in nameable), None)


def _cheapest_first(branch: Branch) -> list[Pivot]:
    """The linear equations, those first that leave the smallest formulas behind."""
    ring = branch.ring
    factors = [f for c in branch.literals if (p := branch.factored(c.args[0])) for f, _ in p.factors]
    inside_atoms = frozenset().union(*(g.free for g in ring.generators if g.op != Op.VARIABLE))

    def cost(pivot: Pivot) -> tuple[bool, bool, bool, int]:
        index = ring.index(variable(pivot.name))
        degree = max((f.degrees.get(index, 0) for f in factors), default=0)
        size = (len(pivot.slope) + len(pivot.rest)) * (1 + int(pivot.slope.total_degree()))
        return not pivot.gives_a_number, pivot.name in inside_atoms, bool(pivot.doubtful), degree**2 * size

    return sorted(pivots(branch), key=cost)


def _solving(branch: Branch, pivot: Pivot, queries: tuple[Query, ...] = ()) -> Solve:
    return Solve(branch.ring.term(pivot.equation.polynomial), pivot.name, Solver(queries))


def eliminate(branch: Branch, deny: Callable[[Term], Query | None] = lambda _: None) -> Step | None:
    """Solve an equation for a name that it holds linearly, covering the case where the slope vanishes.

    That case is spared if `deny` proves that it cannot arise in the branch.
    """
    if not (found := _cheapest_first(branch)):
        return None
    if found[0].gives_a_number:
        return applied(Numbers(), branch)
    for pivot in found[:4]:
        queries = []
        for factor in pivot.doubtful:
            if (query := deny(branch.factor_has(factor, ZERO))) is None:
                break
            queries.append(query)
        else:
            # Applying the rule in full would ask the solver again.
            generic = islice(_solving(branch, pivot).cases(branch), 1)
            return Step(_solving(branch, pivot, tuple(queries)), generic)
    return applied(_solving(branch, found[0]), branch)


def split_product(branch: Branch) -> Step | None:
    """f·g = 0 becomes f = 0, or f ≠ 0 and g = 0."""
    for factors in branch.equations:
        if len(factors) > 1 and not any(branch.signs(f) == ZERO for f in factors):
            zero = tuple(branch.factor_has(f, ZERO) for f in sorted(factors, key=lambda f: f.size))
            return applied(Split(zero), branch)
    return None


def _shifts(branch: Branch, fresh: str) -> Iterator[tuple[Shift, Branch]]:
    for equation in (c for c in branch.literals if c.data == ZERO):
        squared = (
            arg
            for term in subterms(equation, lambda t: not t.bound)
            if term.op == Op.PRODUCT
            for arg, exponent in zip(term.args, term.data, strict=True)
            if exponent > 1 and arg.op == Op.SUM and all(a.op == Op.VARIABLE for a in arg.args)
        )
        for form in list(dict.fromkeys(squared))[:4]:
            for shift in (Shift(name, form, fresh) for name in sorted(form.free)):
                (changed,) = shift.cases(branch)
                if changed.impossible or pivots(changed):
                    yield shift, changed


def linearise(branch: Branch) -> Step | None:
    """Take a squared linear form L as a new coordinate, if an equation such as L² = R then becomes linear.

    This is Euler's substitution. On a discriminant it makes the double root a coordinate.
    """
    shifts = _shifts(branch, *fresh_names("t", 1, branch.names))
    return next((Step(shift, [changed]) for shift, changed in shifts), None)


def rationalise(branch: Branch) -> Step | None:
    """Name a radical and solve its own equation for another name, so that the name is a free coordinate."""
    if any(p.gives_a_number for p in pivots(branch)) or not (naming := name_radicals(branch)):
        return None
    (whole,) = naming.cases()
    roots = whole.condition.free - branch.condition.free
    alone = whole.becoming(
        all_of(c for c in whole.literals if c.data != ZERO or (roots & c.free and c.weight < 200))
    )
    shift, changed = next(_shifts(alone, *fresh_names("t", 1, whole.names)), (None, alone))
    shifted = shift.cases(whole)[0] if shift else whole
    for pivot in _cheapest_first(changed)[:1]:
        with suppress(Rejected):
            solve = _solving(changed, pivot)
            step = Step(solve, list(solve.cases(shifted)))
            return Step(naming.rule, [Step(shift, [step]) if shift else step])
    return None


def split_piecewise(branch: Branch) -> Step | None:
    """Split on the condition of a choice, the sign inside an absolute value, or the base of a power."""
    for position, term in enumerate(branch.needed(Op.CHOICE, Op.FUNCTION, Op.POWER)):
        if term.op == Op.CHOICE or term.data == "abs":
            return applied(Piecewise(position), branch)
        if term.op != Op.POWER or not branch.factored(base := term.args[0]):
            continue
        if branch.signs_of(base) != POSITIVE:
            if positive(base) not in branch.conjuncts:
                return applied(Piecewise(position), branch)
        # A sign that only the power's own literal gave came too late for the power to be split.
        elif term.args[1].free and branch.assuming(positive(base)).condition is not branch.condition:
            return applied(Split((positive(base),)), branch)
    return None


def split_disjunction(branch: Branch, position: int) -> Step:
    return applied(Alternatives(position), branch)
