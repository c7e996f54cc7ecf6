"""Numbers at a point, written in the claim language: exactly for witnesses, briefly for people."""

from collections.abc import Sequence
from contextlib import suppress

from flint import arb, ctx, fmpq

from corrigenda.kernel.binding import binder, substitute
from corrigenda.kernel.exact.algebraic import (
    Algebraic,
    Exact,
    Inexact,
    endpoints,
    simplest_between,
)
from corrigenda.kernel.exact.pinning import defining_condition, isolated
from corrigenda.kernel.exact.valuation import Infinite, Valuation
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.spelling import spell
from corrigenda.kernel.terms import Op, Term, constant, is_zero, variable

SHORT_FRACTION = 24


def _exact_text(value: Exact) -> str:
    if isinstance(value, fmpq):
        return str(value)
    coefficients, low, high = isolated(value)
    x = variable("x")
    monomials = [spell(c * x**k) for k, c in enumerate(coefficients) if c][::-1]
    return f"root(x, {' + '.join(monomials).replace('+ -', '- ')} == 0 and {low} < x < {high})"


def as_closed_term(point: Valuation, term: Term) -> Term:
    """The term with constants and roots in place of its names."""
    with suppress(Inexact):
        value = point.exact(term)
        if isinstance(value, fmpq):
            return constant(value)
        return binder(Op.ROOT, None, ("x",), (defining_condition(value, variable("x")),))
    if term.op != Op.VARIABLE:
        return substitute(term, {name: as_closed_term(point, variable(name)) for name in term.free})
    formula = point.values[term.data]
    if isinstance(formula, Term):
        return as_closed_term(point, formula)
    assert not isinstance(formula, fmpq | Algebraic)
    return formula.closed_term()


def exact_text(point: Valuation, term: Term) -> str:
    """An expression with exactly this value: a fraction if there is one."""
    try:
        return _exact_text(point.exact(term))
    except Inexact:
        return spell(as_closed_term(point, term))


def brief_text(point: Valuation, term: Term, digits: int = 10) -> str:
    """A short fraction, or else a decimal that ends in `...`."""
    try:
        with suppress(Inexact):
            value = point.exact(term)
            if isinstance(value, fmpq) and len(str(value)) <= max(SHORT_FRACTION, digits):
                return str(value)
        ball = point.tight_ball(term, 4 * digits + 10)
    except Infinite:
        return "infinite"
    except Undecided:
        return "unknown"
    if ball.is_zero():
        return "0"
    if (fraction := _proved_fraction(point, term, ball)) is not None:
        return str(fraction)
    known = max(1, min(digits, int(0.3 * ball.rel_accuracy_bits())))
    with ctx.workprec(4 * digits + 64):
        return f"{ball.mid().str(known, radius=False)}..."


def _proved_fraction(point: Valuation, term: Term, ball: arb) -> fmpq | None:
    """A short fraction that a transcendental formula, such as sin(1)^2 + cos(1)^2, is proved to equal."""
    if not term.has(Op.ORACLE) and ball.is_finite() and fmpq(1, 1000) < abs(ball) < 10**6:
        low, high = endpoints(ball)
        guess = simplest_between(low, high) if low < high else low
        if guess.q <= 1000 and point.truth(is_zero(term - guess)):
            return guess
    return None


def complexity(point: Valuation, names: Sequence[str]) -> int:
    """Roughly how many bits it takes to write these values down. Any fraction beats any other number."""
    size = 0
    for name in names:
        try:
            value = point.exact(variable(name))
        except Undecided:
            size += 20_000
        else:
            size += value.p.bit_length() + value.q.bit_length() if isinstance(value, fmpq) else 10_000
    return size
