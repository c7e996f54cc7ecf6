"""Polynomial facts about the atoms that a polynomial solver takes for unknowns. Each is true of all reals."""

from collections.abc import Iterator
from contextlib import suppress

from corrigenda.kernel.exact.algebraic import endpoints, simplest_between
from corrigenda.kernel.exact.point import ExactPoint
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import (
    PI,
    Op,
    Term,
    both,
    either,
    function,
    iff,
    implies,
    is_zero,
    negation,
    negative,
    nonnegative,
    nonpositive,
    positive,
    without_coefficient,
)

MAX_RADICAL = 12


def _same_sign(left: Term, right: Term) -> Term:
    return both(iff(positive(left), positive(right)), iff(negative(left), negative(right)))


def facts_about(atom: Term) -> Iterator[Term]:
    if not atom.free and atom.op in (Op.POWER, Op.FUNCTION) and not atom.has(Op.ORACLE):
        with suppress(Undecided):
            low, high = endpoints(ExactPoint({}).tight_ball(atom, 64))
            width = 64 * (high - low)
            if width:
                yield positive(atom - simplest_between(low - width, low))
                yield negative(atom - simplest_between(high, high + width))
    if atom.op == Op.CHOICE:
        test, if_true, if_false = atom.args
        yield either(both(test, is_zero(atom - if_true)), both(negation(test), is_zero(atom - if_false)))
    elif atom.op == Op.COUNT or (atom.op == Op.ORACLE and atom.data.counts):
        yield either(is_zero(atom), is_zero(atom - 1), is_zero(atom - 2), nonnegative(atom - 3))
    elif atom.op == Op.POWER:
        yield from _power_facts(atom, *atom.args)
    elif atom.op == Op.FUNCTION and atom.args:
        yield from _function_facts(atom, atom.args[0])


def _power_facts(atom: Term, base: Term, exponent: Term) -> Iterator[Term]:
    yield implies(both(is_zero(base), positive(exponent)), is_zero(atom))
    if exponent.op == Op.CONSTANT and 0 < exponent.data.p <= exponent.data.q <= MAX_RADICAL:
        equation = atom ** int(exponent.data.q) - base ** int(exponent.data.p)
        yield implies(nonnegative(base), both(nonnegative(atom), is_zero(equation)))
        return
    # Bernoulli's inequality: b^e lies below its tangent at b = 1 for 0 ≤ e ≤ 1, and above it otherwise.
    bernoulli = _same_sign(atom - 1 - exponent * (base - 1), exponent * (exponent - 1) * (base - 1) ** 2)
    order = both(
        _same_sign(atom - 1, (base - 1) * exponent), _same_sign(atom - base, (base - 1) * (exponent - 1))
    )
    yield implies(positive(base), positive(atom))
    yield implies(positive(base), order)
    yield implies(positive(base), bernoulli)


def _function_facts(atom: Term, x: Term) -> Iterator[Term]:
    match atom.data:
        case "abs":
            yield either(both(nonnegative(x), is_zero(atom - x)), both(negative(x), is_zero(atom + x)))
        case "exp":
            yield both(positive(atom), _same_sign(atom - 1, x))
            yield both(_same_sign(atom - 1 - x, x**2), _same_sign(1 - atom * (1 - x), x**2))
            yield _same_sign(atom - 1 - x - x**2 / 2, x)
        case "log":
            yield implies(positive(x), _same_sign(atom, x - 1))
            bounds = both(_same_sign(x - 1 - atom, (x - 1) ** 2), _same_sign(atom * x - x + 1, (x - 1) ** 2))
            yield implies(positive(x), bounds)
        case "atan":
            yield both(positive(PI - 2 * atom), positive(PI + 2 * atom))
            yield both(_same_sign(x - atom, x), _same_sign(atom * (1 + x**2) - x, x))
            yield both(_same_sign(atom - x + x**3 / 3, x), _same_sign(4 * atom - PI, x - 1))
        case "floor":
            yield both(nonnegative(x - atom), negative(x - atom - 1))
            yield either(
                nonpositive(atom + 5), *(is_zero(atom - k) for k in range(-4, 5)), nonnegative(atom - 5)
            )
        case "sin" | "cos":
            sine, cosine = function("sin", x), function("cos", x)
            yield is_zero(sine**2 + cosine**2 - 1)
            yield both(_same_sign(x - sine, x), nonnegative(cosine - 1 + x**2 / 2))
            yield _same_sign(sine - x + x**3 / 6, x)


def facts_relating(first: Term, second: Term) -> Iterator[Term]:
    """Monotonicity, between two atoms of one kind."""
    if first.op != second.op or first.data != second.data or not first.args:
        return
    a, b = first.args[0], second.args[0]
    if first.op == Op.FUNCTION and first.data == "exp":
        yield _same_sign(first - second, a - b)
        yield from _common_power(first, a, second, b)
    elif first.op == Op.FUNCTION and first.data == "atan":
        yield both(_same_sign(first - second, a - b), _same_sign(first + second, a + b))
        yield implies(is_zero(a * b - 1), is_zero(4 * (first + second) ** 2 - PI**2))
    elif first.op == Op.FUNCTION and first.data == "log":
        yield implies(both(positive(a), positive(b)), _same_sign(first - second, a - b))
    elif first.op == Op.POWER and first.args[1] is second.args[1]:
        yield implies(both(positive(a), positive(b)), _same_sign(first - second, (a - b) * first.args[1]))
    elif first.op == Op.POWER and a is b:
        yield implies(positive(a), _same_sign(first - second, (a - 1) * (first.args[1] - second.args[1])))
        for fact in _common_power(first, first.args[1], second, second.args[1]):
            yield implies(positive(a), fact)


def _common_power(first: Term, a: Term, second: Term, b: Term) -> Iterator[Term]:
    (scale, unit), (other_scale, other_unit) = without_coefficient(a), without_coefficient(b)
    ratio = scale / other_scale
    if unit is other_unit and 0 < ratio.p <= MAX_RADICAL and ratio.q <= MAX_RADICAL:
        yield is_zero(first ** int(ratio.q) - second ** int(ratio.p))
