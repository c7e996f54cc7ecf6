"""Terms as quotients of polynomials, whose generators are the variables and the non-rational atoms."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from corrigenda.arithmetic.binding import subterms
from corrigenda.arithmetic.oracles import Undecided
from corrigenda.arithmetic.terms import (
    ANY,
    NEGATIVE,
    NOUGHT,
    ONE,
    PI,
    POSITIVE,
    Op,
    Term,
    combination,
    constant,
    function,
    monomial,
    node,
    power,
    product,
    total,
    variable,
)

MAX_MONOMIALS = 60_000
MAX_MULTIPLICATION = 30_000_000
MAX_ATOM_POWER = 2_000

Quotient = tuple[fmpq_mpoly, fmpq_mpoly]


class TooLarge(Undecided):
    def __init__(self) -> None:
        super().__init__("the formula is too large to expand")


class Factor:
    """An irreducible polynomial. A ring holds each once."""

    def __init__(self, polynomial: fmpq_mpoly) -> None:
        self.polynomial = polynomial
        self.degrees = {i: int(degree) for i, degree in enumerate(polynomial.degrees()) if degree > 0}
        self.size = len(polynomial) * int(polynomial.total_degree())


@dataclass(frozen=True)
class Factored:
    """`scale` times the factors to their exponents, which are negative in the denominator."""

    scale: fmpq
    factors: tuple[tuple[Factor, int], ...]


def times(left: fmpq_mpoly, right: fmpq_mpoly) -> fmpq_mpoly:
    if len(left) * len(right) > MAX_MULTIPLICATION or len(result := left * right) > MAX_MONOMIALS:
        raise TooLarge
    return result


def raised(base: fmpq_mpoly, exponent: int) -> fmpq_mpoly:
    if len(base) < 2 or exponent < 2:
        return base**exponent
    half = raised(base, exponent // 2)
    return times(times(half, half), base ** (exponent % 2))


def coefficients(polynomial: fmpq_mpoly, index: int) -> list[fmpq_mpoly]:
    """The coefficients of the powers of one generator, lowest first."""
    generator, result = polynomial.context().gen(index), []
    while not polynomial.is_zero():
        polynomial, remainder = divmod(polynomial, generator)
        result.append(remainder)
    return result


def pseudo_remainder(polynomial: fmpq_mpoly, divisor: fmpq_mpoly, index: int) -> fmpq_mpoly:
    """The remainder in one generator, after multiplying by a power of the divisor's leading coefficient."""
    generator, degree = divisor.context().gen(index), divisor.degrees()[index]
    leading = divisor // generator**degree
    while (top := polynomial.degrees()[index]) >= degree:
        excess = times(polynomial // generator**top, divisor) * generator ** (top - degree)
        polynomial = times(leading, polynomial) - excess
    return polynomial


def generators_of(polynomial: fmpq_mpoly) -> list[int]:
    return [i for i, degree in enumerate(polynomial.degrees()) if degree > 0]


class Ring:
    """Expands the given terms, and terms made of their parts.

    Powers, exponentials, logarithms and sines are split by their addition laws, so that identities between
    them become polynomial ones. That needs the signs of bases: `signs` says which a factor may have.
    """

    def __init__(
        self, terms: Iterable[Term], signs: Callable[[Factor], int] = lambda _: ANY, spare: int = 0
    ) -> None:
        whole = node(Op.AND, None, tuple(terms))
        atoms = sum(
            (12 if term.op in (Op.POWER, Op.FUNCTION) else 1)
            for term in subterms(whole, lambda t: not t.bound and not t.is_rational_function)
            if Op.POWER <= term.op <= Op.COUNT or term.op == Op.ORACLE
        )
        self.context = fmpq_mpoly_ctx.get(("g", len(whole.free) + min(atoms, 80) + spare + 1))
        self.one = self.context.constant(1)
        self.generators: list[Term] = []
        self.signs = signs
        self._quotients: dict[Term, Quotient] = {}
        self._factored: dict[Term, Factored] = {}
        self._factors: dict[tuple[object, ...], list[Factor]] = {}
        self._indices: dict[Term, int] = {}
        for name in sorted(whole.free):
            self.index(variable(name))

    def index(self, generator: Term) -> int:
        if generator not in self._indices:
            if len(self.generators) == self.context.nvars():
                raise TooLarge
            self._indices[generator] = len(self.generators)
            self.generators.append(generator)
        return self._indices[generator]

    def quotient(self, term: Term) -> Quotient:
        """Numerator and denominator, in lowest terms."""
        result = self._quotients.get(term)
        if result is None:
            result = self._quotients[term] = self._expand(term)
        return result

    def factored(self, term: Term) -> Factored:
        result = self._factored.get(term)
        if result is None:
            if term.op == Op.PRODUCT:
                parts = [(self.factored(arg), n) for arg, n in zip(term.args, term.data, strict=True)]
            else:
                parts = list(zip(map(self.factor, self.quotient(term)), (1, -1), strict=True))
            result = self._factored[term] = _multiplied(parts)
        return result

    def factor(self, polynomial: fmpq_mpoly) -> Factored:
        scale, factors = polynomial.factor()
        return Factored(scale, tuple((self._intern(factor), int(n)) for factor, n in factors))

    def term(self, polynomial: fmpq_mpoly) -> Term:
        used = [(i, self.generators[i]) for i in generators_of(polynomial)]
        return combination(
            (coefficient, monomial((generator, int(exponents[i])) for i, generator in used))
            for exponents, coefficient in polynomial.terms()
        )

    def factored_term(self, factored: Factored) -> Term:
        return factored.scale * monomial((self.term(f.polynomial), n) for f, n in factored.factors)

    def free(self, factor: Factor) -> frozenset[str]:
        return frozenset().union(*(self.generators[i].free for i in factor.degrees))

    def _intern(self, polynomial: fmpq_mpoly) -> Factor:
        known = self._factors.setdefault((len(polynomial), polynomial.degrees()), [])
        for factor in known:
            if factor.polynomial == polynomial:
                return factor
        known.append(Factor(polynomial))
        return known[-1]

    def _expand(self, term: Term) -> Quotient:
        if term.op == Op.CONSTANT:
            return self.context.constant(term.data), self.one
        if term.op == Op.SUM:
            above, below = self.context.constant(term.data[0]), self.one
            for coefficient, arg in zip(term.data[1], term.args, strict=True):
                top, bottom = self.quotient(arg)
                if bottom == below:
                    above = above + coefficient * top
                else:
                    common = below.gcd(bottom)
                    above = times(above, bottom / common) + coefficient * times(top, below / common)
                    below = times(below, bottom / common)
            return _lowest(above, below)
        if term.op == Op.PRODUCT:
            above = below = self.one
            for exponent, arg in zip(term.data, term.args, strict=True):
                top, bottom = self.quotient(arg)
                if top.is_zero():
                    return top, self.one
                if exponent < 0:
                    top, bottom = bottom, top
                above = times(above, raised(top, abs(exponent)))
                below = times(below, raised(bottom, abs(exponent)))
            return _lowest(above, below)
        if term not in self._indices and (split := self._split(term)) is not None:
            return self.quotient(split)
        return self.context.gen(self.index(term)), self.one

    def _atom(self, term: Term) -> Term:
        """Mark a term as a generator, so that it is not split again."""
        if term.op in (Op.POWER, Op.FUNCTION):
            self.index(term)
        return term

    def _split(self, term: Term) -> Term | None:
        """The term as a rational function of generators, unless it is one itself."""
        if term.op == Op.POWER:
            return self._split_power(*term.args)
        if term.op != Op.FUNCTION or term.data in ("pi", "abs"):
            return None
        if term.data == "exp":
            return self._exponential(term.args[0])
        if term.data == "log":
            bases = self._positive_factors(term.args[0])
            return None if bases is None else total(n * self._logarithm(base) for base, n in bases)
        if term.data == "floor":
            whole = sum(int(c.floor()) for c, m in self._summands(term.args[0]) if m is ONE)
            return self._atom(function("floor", term.args[0] - whole)) + whole
        return self._cosine_and_sine(term.args[0])[term.data == "sin"]

    def _summands(self, term: Term) -> Iterator[tuple[fmpq, Term]]:
        above, below = self.quotient(term)
        whole, remainder = divmod(above, below)
        for part, divisor in ((whole, ONE), (remainder, self.term(below))):
            for exponents, coefficient in part.terms():
                yield coefficient, self.term(self.context.from_dict({exponents: 1})) / divisor

    def _positive_factors(self, term: Term) -> list[tuple[Term, int]] | None:
        """The term as a product of powers of positive primes and polynomials, if the signs are known."""
        factored = self.factored(term)
        scale, bases = factored.scale, []
        for factor, exponent in factored.factors:
            sign = self._sign(factor)
            if sign not in (POSITIVE, NEGATIVE):
                return None
            unit = 1 if sign == POSITIVE else -1
            scale *= fmpq(unit) ** exponent
            bases.append((self.term(unit * factor.polynomial), exponent))
        if scale <= 0:
            return None
        for whole, side in ((scale.p, 1), (scale.q, -1)):
            primes = whole.factor() if whole.bit_length() < 100 else [(whole, 1)]
            bases += [(constant(fmpq(prime)), side * int(n)) for prime, n in primes]
        return bases

    def _sign(self, factor: Factor) -> int:
        if factor.size == 1:
            generator = self.generators[next(iter(factor.degrees))]
            if generator.op == Op.FUNCTION and generator.data in ("exp", "pi"):
                return POSITIVE
        return self.signs(factor)

    def _split_power(self, base: Term, exponent: Term) -> Term | None:
        if exponent.op == Op.CONSTANT and base.free and exponent.data.q == 2:
            bases = None  # a square root stays whole: naming it later costs one variable, not one a factor
        else:
            bases = self._positive_factors(base)
        if bases is not None:
            return product(self._positive_power(b, n * exponent) for b, n in bases)
        if exponent.op == Op.CONSTANT and 0 < exponent.data.p <= MAX_ATOM_POWER:
            canonical = self.factored_term(self.factored(base))
            return self._atom(power(canonical, 1 / fmpq(exponent.data.q))) ** int(exponent.data.p)
        return None

    def _positive_power(self, base: Term, exponent: Term) -> Term:
        if base.op == Op.POWER and self._positive_factors(base.args[0]) is not None:
            return self._positive_power(base.args[0], base.args[1] * exponent)
        if base.op == Op.FUNCTION and base.data == "exp":
            return self._exponential(base.args[0] * exponent)
        return product(self._multiple(lambda e: power(base, e), c, m) for c, m in self._summands(exponent))

    def _multiple(self, exponential: Callable[[Term], Term], coefficient: fmpq, unit: Term) -> Term:
        if abs(coefficient.p) > MAX_ATOM_POWER:
            whole = (coefficient + fmpq(1, 2)).floor() if abs(coefficient) < MAX_ATOM_POWER else 0
            rest = coefficient - whole
            atom = self._atom(exponential(abs(rest) * unit)) ** (1 if rest > 0 else -1)
            return atom * self._atom(exponential(unit)) ** int(whole) if whole else atom
        return self._atom(exponential(unit / fmpq(coefficient.q))) ** int(coefficient.p)

    def _exponential(self, argument: Term) -> Term:
        factors = []
        for coefficient, unit in self._summands(argument):
            parts = zip(unit.args, unit.data, strict=True) if unit.op == Op.PRODUCT else ((unit, 1),)
            logarithm = next(
                (a for a, n in parts if n == 1 and a.op == Op.FUNCTION and a.data == "log"), None
            )
            if logarithm is None:
                factors.append(self._multiple(lambda e: function("exp", e), coefficient, unit))
            else:
                factors.append(power(logarithm.args[0], coefficient * unit / logarithm))
        return product(factors)

    def _logarithm(self, base: Term) -> Term:
        if base.op == Op.FUNCTION and base.data == "exp":
            return base.args[0]
        if base.op == Op.POWER and self._positive_factors(base.args[0]) is not None:
            return base.args[1] * function("log", base.args[0])
        return self._atom(function("log", base))

    def _cosine_and_sine(self, angle: Term) -> tuple[Term, Term]:
        cosine, sine = ONE, NOUGHT
        for coefficient, unit in self._summands(angle):
            turns = int(abs(coefficient.p)) if abs(coefficient.p) <= 12 and unit is not PI else 1
            step = abs(coefficient) / turns * unit
            c, s = (self._atom(function(name, step)) if unit is not PI else self._of_pi(name, step)
                    for name in ("cos", "sin"))  # fmt: skip
            s = s if coefficient > 0 else -s
            for _ in range(turns):
                cosine, sine = cosine * c - sine * s, sine * c + cosine * s
        return cosine, sine

    def _of_pi(self, name: str, angle: Term) -> Term:
        value = function(name, angle)
        return self._atom(value) if value.op == Op.FUNCTION else value


def _lowest(above: fmpq_mpoly, below: fmpq_mpoly) -> Quotient:
    if below.is_one():
        return above, below
    common = above.gcd(below)
    common *= (below / common).leading_coefficient()
    return above / common, below / common


def _multiplied(parts: Iterable[tuple[Factored, int]]) -> Factored:
    scale = fmpq(1)
    exponents: dict[Factor, int] = {}
    for part, outer in parts:
        if not part.scale:
            return Factored(part.scale, ())
        scale *= part.scale**outer
        for factor, inner in part.factors:
            exponents[factor] = exponents.get(factor, 0) + inner * outer
    return Factored(scale, tuple((factor, n) for factor, n in exponents.items() if n))
