"""Derivatives of functions, which may exist where the derivative of their formula does not."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations

from corrigenda.kernel.binding import occurrences, opened, substitute, subterms
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import (
    FALSE,
    NOUGHT,
    ONE,
    TRUE,
    ZERO,
    Op,
    Term,
    all_of,
    any_of,
    both,
    choice,
    combination,
    conjuncts,
    either,
    function,
    is_zero,
    negation,
    negative,
    nonnegative,
    nonpositive,
    nonzero,
    positive,
    power,
    total,
    without_coefficient,
)


@dataclass(frozen=True)
class Derivative:
    """Where the function is defined: its derivative is `value` wherever `exists` holds.

    Elsewhere there is none, unless `doubtful` holds: there the rules used here cannot tell.
    """

    value: Term
    exists: Term = TRUE
    doubtful: Term = FALSE


@lru_cache(maxsize=50_000)
def derivative(term: Term, name: str) -> Term:
    """The derivative of the formula. It is the function's away from zeros of bases and absolute values."""
    if name not in term.free:
        return NOUGHT
    args = term.args
    match term.op:
        case Op.VARIABLE:
            return ONE
        case Op.SUM:
            return combination(zip(term.data[1], (derivative(arg, name) for arg in args), strict=True))
        case Op.PRODUCT:
            pairs = zip(args, term.data, strict=True)
            return total(n * (term / arg) * derivative(arg, name) for arg, n in pairs if name in arg.free)
        case Op.POWER:
            base, exponent = args
            along_base = exponent * power(base, exponent - 1) * derivative(base, name)
            return along_base + term * function("log", base) * derivative(exponent, name)
        case Op.FUNCTION:
            return _outer_derivative(term) * derivative(args[0], name)
        case Op.CHOICE:
            return choice(args[0], derivative(args[1], name), derivative(args[2], name))
        case Op.ROOT:
            slope, drift = _implicit(term, name, derivative)
            return -drift / slope
    raise Undecided("a count or a global quantity cannot be differentiated")


def _outer_derivative(term: Term) -> Term:
    (inner,) = term.args
    match term.data:
        case "exp":
            return term
        case "log":
            return 1 / inner
        case "sin":
            return function("cos", inner)
        case "cos":
            return -function("sin", inner)
        case "atan":
            return 1 / (1 + inner**2)
        case "abs":
            return choice(positive(inner), ONE, choice(negative(inner), -ONE, NOUGHT))
    return NOUGHT


def _implicit(root: Term, name: str, operation: Callable[[Term, str], Term]) -> tuple[Term, ...]:
    """An operation on a root's equation, taken at the root: first along the root, then along `name`."""
    (unknown,), (condition,) = opened(root, (name,))
    for part in conjuncts(condition):
        if part.is_equation and unknown in part.free:
            return tuple(substitute(operation(part.args[0], x), {unknown: root}) for x in (unknown, name))
    raise Undecided("a root that no single equation defines cannot be differentiated")


def continuous(term: Term, name: str) -> Term:
    """A condition under which the term is defined, and continuous in `name`."""
    conditions = []
    for sub in subterms(term, lambda t: not t.bound):
        if sub.op == Op.PRODUCT:
            conditions += [nonzero(arg) for arg, n in zip(sub.args, sub.data, strict=True) if n < 0]
        elif sub.op == Op.POWER:
            base, exponent = sub.args
            conditions.append(either(positive(base), both(is_zero(base), positive(exponent))))
        elif sub.op == Op.FUNCTION and sub.data == "log":
            conditions.append(positive(sub.args[0]))
        elif sub.op > Op.FUNCTION or (sub.data == "floor" and name in sub.free):
            return FALSE
    return all_of(conditions)


def rough_points(term: Term, name: str) -> Term:
    """Where the formula's derivative might not be the function's."""
    places = []
    for sub in subterms(term, lambda t: name in t.free and not t.bound and not t.is_rational_function):
        if name not in sub.free:
            continue
        if sub.op == Op.POWER:
            base, exponent = sub.args
            steep = both(is_zero(base), negative(exponent - 1))
            places.append(nonpositive(base) if name in exponent.free else steep)
        elif sub.op == Op.FUNCTION and sub.data == "abs":
            places.append(is_zero(sub.args[0]))
        elif sub.op == Op.CHOICE:
            places += [is_zero(s.args[0]) for s in occurrences(sub.args[0], Op.SIGN) if name in s.free]
        elif sub.op == Op.ROOT:
            places += [is_zero(_implicit(sub, name, derivative)[0]), *_implicit(sub, name, rough_points)]
    return any_of(places)


def is_kink(term: Term, name: str) -> bool:
    """Whether it is b^e or abs(b) with b varying: the two ways in which formulas stop being smooth."""
    if term.op == Op.POWER:
        return name in term.args[0].free and name not in term.args[1].free
    return term.op == Op.FUNCTION and term.data == "abs" and name in term.free


def _by_kink(term: Term, name: str) -> dict[Term, Term]:
    """The term as a sum of coefficient times kink; the key ONE takes the rest."""
    if is_kink(term, name):
        return {term: ONE}
    if term.is_rational_function or name not in term.free or term.op not in (Op.SUM, Op.PRODUCT):
        return {ONE: term}
    if term.op == Op.SUM:
        result = {ONE: term.data[0] * ONE}
        for scale, arg in zip(term.data[1], term.args, strict=True):
            for kink, coefficient in _by_kink(arg, name).items():
                result[kink] = result.get(kink, NOUGHT) + scale * coefficient
        return result
    result = {ONE: ONE}
    for arg, exponent in zip(term.args, term.data, strict=True):
        expanded = _by_kink(arg, name) if 0 < exponent <= 8 else {ONE: arg}
        for part in [{ONE: arg**exponent}] if list(expanded) == [ONE] else [expanded] * exponent:
            previous, result = result, {}
            for left, a in previous.items():
                for right, b in part.items():
                    kink, extra = _kink_product(left, right)
                    result[kink] = result.get(kink, NOUGHT) + a * b * extra
    return result


def _kink_product(left: Term, right: Term) -> tuple[Term, Term]:
    if left is ONE or right is ONE:
        return left * right, ONE
    if left.op == right.op and left.args[0] is right.args[0]:
        base = left.args[0]
        if left.op == Op.FUNCTION:
            return ONE, base**2
        merged = power(base, left.args[1] + right.args[1])
        return (merged, ONE) if merged.op == Op.POWER else (ONE, merged)
    return left, right


def _absorbing_base(kink: Term, coefficient: Term) -> tuple[Term, Term]:
    """Turn u·u^e into u^(e + 1)."""
    if kink.op == Op.POWER:
        base, rest = kink.args[0], without_coefficient(coefficient)[1]
        exponents = dict(zip(rest.args, rest.data, strict=True)) if rest.op == Op.PRODUCT else {rest: 1}
        if (n := exponents.get(base, 0)) > 0:
            return power(base, kink.args[1] + n), coefficient / base**n
    return kink, coefficient


def kinked_summands(term: Term, name: str) -> list[tuple[Term, Term]]:
    """Kinks with their coefficients, whose products add up to the term. Each power is as high as it gets."""
    return [_absorbing_base(*pair) for pair in _by_kink(term, name).items()]


def _rough_points_beside(kink: Term, coefficient: Term, name: str) -> Term:
    """Where b vanishes, c·b^e with e ≥ 1 has the formula's derivative even if c is merely continuous."""
    rough = rough_points(coefficient, name)
    if kink.op != Op.POWER or any(name in p.args[1].free for p in occurrences(coefficient, Op.POWER)):
        return rough
    base, exponent = kink.args
    return both(
        rough, negation(both(is_zero(base), nonnegative(exponent - 1), continuous(coefficient, name)))
    )


def corners_on_edges(term: Term, name: str, domain: Term) -> Term:
    """Where an absolute value has its corner on an edge of the domain, so that one side may not count."""
    corners = (f for f in occurrences(term, Op.FUNCTION) if f.data == "abs" and name in f.free)
    edges = (c for c in occurrences(domain, Op.SIGN) if c.data & ZERO and name in c.free)
    return both(*(any_of(is_zero(t.args[0]) for t in terms) for terms in (corners, edges)))


@lru_cache(maxsize=10_000)
def differentiate(term: Term, name: str) -> Derivative:
    if term.is_rational_function or rough_points(term, name) is FALSE:
        return Derivative(derivative(term, name))
    summands, smooth, doubts = [], [], []
    for kink, coefficient in kinked_summands(term, name):
        summands.append(derivative(coefficient, name) * kink + coefficient * derivative(kink, name))
        doubts.append(_rough_points_beside(kink, coefficient, name))
        if kink is ONE or coefficient is NOUGHT:
            continue
        base = kink.args[0]
        doubts.append(rough_points(base, name))
        flat = is_zero(derivative(base, name))
        if kink.op == Op.FUNCTION:
            smooth.append(either(nonzero(base), is_zero(coefficient), flat))
            continue
        # Where c vanishes with b, c·b^e is O(h^(1 + e)), which has derivative 0 for e > 0.
        exponent = kink.args[1]
        damped = both(is_zero(coefficient), positive(exponent))
        smooth.append(either(nonzero(base), nonnegative(exponent - 1), is_zero(exponent), damped))
        doubts.append(both(negation(smooth[-1]), either(flat, is_zero(coefficient))))
    # Two kinks at one point might cancel.
    doubts += [both(negation(a), negation(b)) for a, b in combinations(smooth, 2)]
    doubtful = any_of(doubts)
    return Derivative(total(summands), both(all_of(smooth), negation(doubtful)), doubtful)
