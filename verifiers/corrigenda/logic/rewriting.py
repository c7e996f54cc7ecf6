"""Steps that replace a branch by simpler ones and lose none of its solutions."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from flint import fmpq_mpoly

from corrigenda.arithmetic.binding import fresh_names, occurrences, opened, replace, substitute, subterms
from corrigenda.arithmetic.polynomials import Factor, coefficients
from corrigenda.arithmetic.terms import (
    NEGATIVE,
    NOUGHT,
    ONE,
    POSITIVE,
    TRUE,
    ZERO,
    Op,
    Term,
    all_of,
    both,
    disjoint,
    function,
    has_sign,
    is_zero,
    negation,
    negative,
    nonnegative,
    nonzero,
    positive,
    power,
    variable,
)
from corrigenda.logic.axioms import MAX_RADICAL
from corrigenda.logic.branch import Branch

Cases = list[Branch]


def names_of(branch: Branch) -> set[str]:
    return set(branch.ring.names).union(branch.solved, *(value.free for value in branch.solved.values()))


def needed(branch: Branch, *ops: int) -> list[Term]:
    """Subterms that have a value at every solution, because a literal cannot be evaluated without them."""
    found = subterms(all_of(branch.literals), lambda t: t.has(*ops) and not t.bound and t.op != Op.CHOICE)
    return [term for term in found if term.op in ops]


def name_witnesses(branch: Branch) -> Cases | None:
    """∃x P(x) becomes P(x), for a new name x."""
    for conjunct in branch.conjuncts:
        if conjunct.op == Op.EXISTS:
            _, (body,) = opened(conjunct, names_of(branch))
            return [branch.becoming(all_of(body if c is conjunct else c for c in branch.conjuncts))]
    return None


def name_radicals(branch: Branch) -> Cases | None:
    """b^(p/q) becomes s^p, for a new name s ≥ 0 with s^q = b."""
    radicals = [
        term
        for term in occurrences(branch.condition, Op.POWER)
        if term.args[1].op == Op.CONSTANT and term.args[1].data.q <= MAX_RADICAL
    ]
    certain = needed(branch, Op.POWER) if radicals else []
    for radical in radicals:
        base, order = radical.args[0], radical.args[1].data
        if not (radical in certain or branch.is_defined(radical)):
            continue
        if order < 0 and branch.signs_of(base) & ZERO:
            continue
        root = variable(fresh_names("s", 1, names_of(branch))[0])
        scale = _square_part(branch, base) if order.q == 2 else ONE
        alike = {
            other: (scale * root) ** int(other.args[1].data.p)
            for other in radicals
            if _are_equal(branch, other.args[0], base) and other.args[1].data.q == order.q
            if other.args[1].data > 0 or not branch.signs_of(base) & ZERO
        }
        definition = both(nonnegative(root), is_zero(root ** int(order.q) - base / scale**2))
        return [branch.becoming(both(definition, replace(branch.condition, alike)))]
    return None


def _are_equal(branch: Branch, first: Term, second: Term) -> bool:
    """As polynomials. A radical that kept another spelling would bring the named one back."""
    if first is second:
        return True
    a, b = branch.factored(first), branch.factored(second)
    return a is not None and b is not None and (a.scale, dict(a.factors)) == (b.scale, dict(b.factors))


def _square_part(branch: Branch, radicand: Term) -> Term:
    """A positive term whose square divides the radicand."""
    factored, result = branch.factored(radicand), ONE
    for factor, exponent in factored.factors if factored else ():
        if branch.signs(factor) in (POSITIVE, NEGATIVE) and abs(exponent) > 1:
            size = branch.ring.term(factor.polynomial) * (1 if branch.signs(factor) == POSITIVE else -1)
            result *= size ** int(exponent / 2)
    return result


@dataclass(frozen=True)
class Pivot:
    """An equation `slope*name + rest == 0`."""

    name: str
    slope: fmpq_mpoly
    rest: fmpq_mpoly
    doubtful: tuple[Factor, ...]
    """The factors of the slope that might vanish."""

    @property
    def gives_a_number(self) -> bool:
        return self.slope.is_constant() and self.rest.is_constant()


def linear_in(branch: Branch, factor: Factor) -> Iterator[Pivot]:
    ring = branch.ring
    inside_atoms = frozenset().union(
        *(g.free for i in factor.degrees if (g := ring.generators[i]).op != Op.VARIABLE)
    )
    for index, degree in factor.degrees.items():
        generator = ring.generators[index]
        if degree == 1 and generator.op == Op.VARIABLE and generator.data not in inside_atoms:
            rest, slope = coefficients(factor.polynomial, index)
            yield Pivot(generator.data, slope, rest, tuple(branch.vanishing(ring.factor(slope))))


def is_plain(branch: Branch, factor: Factor) -> bool:
    """Whether it is made of variables, radicals and elementary functions alone."""
    return not any(branch.ring.generators[i].has(Op.CHOICE, Op.COUNT, Op.ORACLE) for i in factor.degrees)


def _pivots(branch: Branch) -> list[Pivot]:
    """The linear equations, those first that leave the smallest formulas behind."""
    ring = branch.ring
    factors = [f for c in branch.literals if (p := branch.factored(c.args[0])) for f, _ in p.factors]
    inside_atoms = frozenset().union(*(g.free for g in ring.generators if g.op != Op.VARIABLE))

    def cost(pivot: Pivot) -> tuple[bool, bool, bool, int]:
        index = ring.index(variable(pivot.name))
        degree = max((f.degrees.get(index, 0) for f in factors), default=0)
        size = (len(pivot.slope) + len(pivot.rest)) * (1 + int(pivot.slope.total_degree()))
        return not pivot.gives_a_number, pivot.name in inside_atoms, bool(pivot.doubtful), degree**2 * size

    plain = [found[0] for found in branch.equations if len(found) == 1 and is_plain(branch, found[0])]
    return sorted((pivot for factor in plain for pivot in linear_in(branch, factor)), key=cost)


def solved_for(branch: Branch, pivot: Pivot) -> Term:
    ring = branch.ring
    return -ring.factored_term(ring.factor(pivot.rest)) / ring.factored_term(ring.factor(pivot.slope))


def eliminate(branch: Branch, impossible: Callable[[Term], bool] = lambda _: False) -> Cases | None:
    """Solve an equation for a name that it holds linearly, covering the case where the slope vanishes.

    That case is spared if `impossible` proves that it cannot arise in the branch.
    """
    pivots, ring = _pivots(branch), branch.ring
    if not pivots:
        return None
    numbers = {p.name: solved_for(branch, p) for p in pivots if p.gives_a_number}
    if numbers:
        return [Branch(substitute(branch.condition, numbers), branch.solved | numbers)]
    for pivot in pivots[:4]:
        if all(impossible(branch.factor_has(f, ZERO)) for f in pivot.doubtful):
            return [_generic_case(branch, pivot)]
    pivot = pivots[0]
    degenerate = branch.assuming(is_zero(ring.term(pivot.slope)), is_zero(ring.term(pivot.rest)))
    equation = ring.factor(pivot.slope * ring.quotient(variable(pivot.name))[0] + pivot.rest).factors[0][0]
    kept = (c for c in degenerate.conjuncts if not _says_zero(branch, c, equation))
    return [_generic_case(branch, pivot), branch.becoming(all_of(kept))]


def _says_zero(branch: Branch, conjunct: Term, factor: Factor) -> bool:
    """Whether the conjunct is an equation that follows once the factor vanishes."""
    if not conjunct.is_equation or conjunct not in branch.conjuncts:
        return False
    factored = branch.factored(conjunct.args[0])
    return factored is not None and factor in branch.vanishing(factored)


def _generic_case(branch: Branch, pivot: Pivot) -> Branch:
    slope = branch.ring.factored_term(branch.ring.factor(pivot.slope))
    return branch.solving(pivot.name, solved_for(branch, pivot), nonzero(slope))


def split_product(branch: Branch) -> Cases | None:
    """f·g = 0 becomes f = 0, or f ≠ 0 and g = 0."""
    for factors in branch.equations:
        if len(factors) > 1 and not any(branch.signs(f) == ZERO for f in factors):
            zero = [branch.factor_has(f, ZERO) for f in sorted(factors, key=lambda f: f.size)]
            return [branch.assuming(case) for case in disjoint(zero)]
    return None


def linearise(branch: Branch) -> Cases | None:
    """Take a squared linear form L as a new coordinate, if an equation such as L² = R then becomes linear.

    This is Euler's substitution. On a discriminant it makes the double root a coordinate.
    """
    (fresh,) = fresh_names("t", 1, names_of(branch))
    for equation in (c for c in branch.literals if c.data == ZERO):
        squared = (
            arg
            for term in subterms(equation, lambda t: not t.bound)
            if term.op == Op.PRODUCT
            for arg, exponent in zip(term.args, term.data, strict=True)
            if exponent > 1 and arg.op == Op.SUM and all(a.op == Op.VARIABLE for a in arg.args)
        )
        for form in list(dict.fromkeys(squared))[:4]:
            for coefficient, old in sorted(
                zip(form.data[1], form.args, strict=True), key=lambda p: p[1].data
            ):
                value = old + (variable(fresh) - form) / coefficient
                changed = branch.solving(old.data, value)
                if changed.impossible or _pivots(changed):
                    return [changed]
    return None


def rationalise(branch: Branch) -> Cases | None:
    """Name a radical and solve its own equation for another name, so that the name is a free coordinate."""
    if any(p.gives_a_number for p in _pivots(branch)) or not (named := name_radicals(branch)):
        return None
    (whole,) = named
    roots = whole.condition.free - branch.condition.free
    alone = whole.becoming(
        all_of(c for c in whole.literals if c.data != ZERO or (roots & c.free and c.weight < 200))
    )
    changed = (linearise(alone.including(whole.condition)) or [alone])[0]
    for pivot in _pivots(changed)[:1]:
        for name, value in changed.solved.items():
            whole = whole if name in whole.solved else whole.solving(name, value)
        slope, rest = changed.ring.term(pivot.slope), changed.ring.term(pivot.rest)
        generic = whole.solving(pivot.name, solved_for(changed, pivot), nonzero(slope))
        return [generic, whole.assuming(is_zero(slope), is_zero(rest))]
    return None


def split_piecewise(branch: Branch) -> Cases | None:
    """Split on the condition of a choice, the sign inside an absolute value, or the base of a power."""
    for term in needed(branch, Op.CHOICE, Op.FUNCTION, Op.POWER):
        if term.op == Op.CHOICE:
            test, if_true, if_false = term.args
            options = [(test, if_true), (negation(test), if_false)]
        elif term.op == Op.FUNCTION and term.data == "abs":
            (inside,) = term.args
            options = [(nonnegative(inside), inside), (negative(inside), -inside)]
        elif (
            term.op == Op.POWER
            and branch.factored(term.args[0])
            and branch.signs_of(term.args[0]) != POSITIVE
        ):
            if positive(term.args[0]) in branch.conjuncts:
                continue
            options = _by_base(*term.args)
        elif term.op == Op.POWER and term.args[1].free and branch.signs_of(term.args[0]) == POSITIVE:
            # A sign that only the power's own literal gave came too late for the power to be split.
            if (told := branch.assuming(positive(term.args[0]))).condition is branch.condition:
                continue
            return [told]
        else:
            continue
        return [
            branch.becoming(both(test, replace(branch.condition, {term: value}))) for test, value in options
        ]
    return None


def _by_base(base: Term, exponent: Term) -> list[tuple[Term, Term]]:
    options = [(positive(base), power(base, exponent)), (is_zero(base), power(NOUGHT, exponent))]
    if exponent.op != Op.CONSTANT:
        parity = 1 - 2 * (exponent - 2 * function("floor", exponent / 2))
        options.append((has_sign(base, NEGATIVE), parity * power(-base, exponent)))
    return options


def split_disjunction(branch: Branch, disjunction: Term) -> Iterator[Branch]:
    """Each alternative in turn, with the earlier ones denied where they are defined everywhere."""
    others = [c for c in branch.conjuncts if c is not disjunction]
    for alternative in disjunction.args:
        yield branch.becoming(all_of((*others, alternative)))
        is_total = alternative.op == Op.SIGN and branch.is_defined(alternative.args[0])
        others.append(negation(alternative) if is_total else TRUE)
