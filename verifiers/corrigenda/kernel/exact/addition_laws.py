"""Powers, exponentials, logarithms and sines, split into a ring's generators by their addition laws.

Identities between them then become polynomial ones.
"""

from collections.abc import Callable, Iterator
from typing import Protocol

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from corrigenda.kernel.exact.polynomials import Factor, Factored, Quotient
from corrigenda.kernel.terms import (
    NEGATIVE,
    NOUGHT,
    ONE,
    PI,
    POSITIVE,
    Op,
    Term,
    constant,
    function,
    power,
    product,
    sqrt,
    total,
)

MAX_ATOM_POWER = 2_000


class Expansion(Protocol):
    """What the laws need of a `Ring`."""

    context: fmpq_mpoly_ctx
    generators: list[Term]
    signs: Callable[[Factor], int]

    def index(self, generator: Term) -> int: ...
    def quotient(self, term: Term) -> Quotient: ...
    def factored(self, term: Term) -> Factored: ...
    def term(self, polynomial: fmpq_mpoly) -> Term: ...
    def factored_term(self, factored: Factored) -> Term: ...


def split(ring: Expansion, term: Term) -> Term | None:
    """The term as a rational function of generators, unless it is one itself."""
    if term.op == Op.POWER:
        return _split_power(ring, *term.args)
    if term.op != Op.FUNCTION or term.data in ("pi", "abs"):
        return None
    if term.data == "exp":
        return _exponential(ring, term.args[0])
    if term.data == "log":
        bases = _positive_factors(ring, term.args[0])
        return None if bases is None else total(n * _logarithm(ring, base) for base, n in bases)
    if term.data == "floor":
        whole = sum(int(c.floor()) for c, m in _summands(ring, term.args[0]) if m is ONE)
        return _atom(ring, function("floor", term.args[0] - whole)) + whole
    if term.data == "atan":
        factored = ring.factored(term.args[0])
        side = -1 if factored.scale < 0 else 1
        return side * _atom(ring, function("atan", side * ring.factored_term(factored)))
    return _cosine_and_sine(ring, term.args[0])[term.data == "sin"]


def _atom(ring: Expansion, term: Term) -> Term:
    """Mark a term as a generator, so that it is not split again."""
    if term.op in (Op.POWER, Op.FUNCTION):
        ring.index(term)
    return term


def _summands(ring: Expansion, term: Term) -> Iterator[tuple[fmpq, Term]]:
    above, below = ring.quotient(term)
    whole, remainder = divmod(above, below)
    for part, divisor in ((whole, ONE), (remainder, ring.term(below))):
        for exponents, coefficient in part.terms():
            yield coefficient, ring.term(ring.context.from_dict({exponents: 1})) / divisor


def _positive_factors(ring: Expansion, term: Term) -> list[tuple[Term, int]] | None:
    """The term as a product of powers of positive primes and polynomials, if the signs are known."""
    factored = ring.factored(term)
    scale, bases = factored.scale, []
    for factor, exponent in factored.factors:
        sign = _sign(ring, factor)
        if sign not in (POSITIVE, NEGATIVE):
            return None
        unit = 1 if sign == POSITIVE else -1
        scale *= fmpq(unit) ** exponent
        bases.append((ring.term(unit * factor.polynomial), exponent))
    if scale <= 0:
        return None
    for whole, side in ((scale.p, 1), (scale.q, -1)):
        primes = whole.factor() if whole.bit_length() < 100 else [(whole, 1)]
        bases += [(constant(fmpq(prime)), side * int(n)) for prime, n in primes]
    return bases


def _sign(ring: Expansion, factor: Factor) -> int:
    if factor.size == 1:
        generator = ring.generators[next(iter(factor.degrees))]
        if generator.op == Op.FUNCTION and generator.data in ("exp", "pi"):
            return POSITIVE
    return ring.signs(factor)


def _split_power(ring: Expansion, base: Term, exponent: Term) -> Term | None:
    if exponent.op == Op.CONSTANT and base.free and exponent.data.q == 2:
        bases = None  # a square root stays whole: naming it later costs one variable, not one a factor
    else:
        bases = _positive_factors(ring, base)
    if bases is not None:
        return product(_positive_power(ring, b, n * exponent) for b, n in bases)
    if exponent.op == Op.CONSTANT and 0 < exponent.data.p <= MAX_ATOM_POWER:
        canonical = ring.factored_term(ring.factored(base))
        return _atom(ring, power(canonical, 1 / fmpq(exponent.data.q))) ** int(exponent.data.p)
    return None


def _positive_power(ring: Expansion, base: Term, exponent: Term) -> Term:
    if base.op == Op.POWER and _positive_factors(ring, base.args[0]) is not None:
        return _positive_power(ring, base.args[0], base.args[1] * exponent)
    if base.op == Op.FUNCTION and base.data == "exp":
        return _exponential(ring, base.args[0] * exponent)
    return product(_multiple(ring, lambda e: power(base, e), c, m) for c, m in _summands(ring, exponent))


def _multiple(ring: Expansion, exponential: Callable[[Term], Term], coefficient: fmpq, unit: Term) -> Term:
    if abs(coefficient.p) > MAX_ATOM_POWER:
        whole = (coefficient + fmpq(1, 2)).floor() if abs(coefficient) < MAX_ATOM_POWER else 0
        rest = coefficient - whole
        atom = _atom(ring, exponential(abs(rest) * unit)) ** (1 if rest > 0 else -1)
        return atom * _atom(ring, exponential(unit)) ** int(whole) if whole else atom
    return _atom(ring, exponential(unit / fmpq(coefficient.q))) ** int(coefficient.p)


def _exponential(ring: Expansion, argument: Term) -> Term:
    factors = []
    for coefficient, unit in _summands(ring, argument):
        parts = zip(unit.args, unit.data, strict=True) if unit.op == Op.PRODUCT else ((unit, 1),)
        logarithm = next((a for a, n in parts if n == 1 and a.op == Op.FUNCTION and a.data == "log"), None)
        if logarithm is None:
            factors.append(_multiple(ring, lambda e: function("exp", e), coefficient, unit))
        else:
            factors.append(power(logarithm.args[0], coefficient * unit / logarithm))
    return product(factors)


def _logarithm(ring: Expansion, base: Term) -> Term:
    if base.op == Op.FUNCTION and base.data == "exp":
        return base.args[0]
    if base.op == Op.POWER and _positive_factors(ring, base.args[0]) is not None:
        return base.args[1] * function("log", base.args[0])
    return _atom(ring, function("log", base))


def _cosine_and_sine(ring: Expansion, angle: Term) -> tuple[Term, Term]:
    cosine, sine = ONE, NOUGHT
    for coefficient, unit in _summands(ring, angle):
        turns = int(abs(coefficient.p)) if abs(coefficient.p) <= 12 and unit is not PI else 1
        step = abs(coefficient) / turns * unit
        if step.op == Op.FUNCTION and step.data == "atan":
            c = 1 / sqrt(1 + step.args[0] ** 2)
            s = step.args[0] * c
        else:
            c, s = (_atom(ring, function(name, step)) for name in ("cos", "sin"))
        s = s if coefficient > 0 else -s
        for _ in range(turns):
            cosine, sine = cosine * c - sine * s, sine * c + cosine * s
    return cosine, sine
