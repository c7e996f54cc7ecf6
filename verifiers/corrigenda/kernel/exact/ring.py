"""Terms as quotients of polynomials, whose generators are the variables and the non-rational atoms."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import lru_cache

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx
from flint.utils.flint_exceptions import DomainError

from corrigenda.kernel.binding import subterms
from corrigenda.kernel.exact.addition_laws import split
from corrigenda.kernel.exact.polynomials import (
    MAX_REMEMBERED,
    Factor,
    Factored,
    Quotient,
    TooLarge,
    factorisation,
    generators_of,
    multiplied,
    raised,
    times,
)
from corrigenda.kernel.terms import ANY, Op, Term, combination, monomial, node, variable
from corrigenda.kernel.work import spend

WORTH_REMEMBERING = 25
_ATOMS = (Op.POWER, Op.FUNCTION, Op.CHOICE, Op.ROOT, Op.COUNT, Op.ORACLE)

Powers = dict[Factor, int]

_Remembered = tuple[tuple[str, ...], fmpq_mpoly, list[tuple[fmpq_mpoly, int]]]


@lru_cache(maxsize=1)
def _memory() -> dict[tuple[Term, bool], _Remembered | None]:
    """Rational terms that some ring has expanded or factored. The cases of a proof share most of theirs."""
    return {}


@dataclass
class _Expansions:
    fractions: dict[Term, tuple[fmpq_mpoly, Powers]] = field(default_factory=dict)
    factored: dict[Term, Factored] = field(default_factory=dict)


@dataclass
class _Common:
    """What rings with the same names and size can share: their factors, and their rational terms."""

    rational: _Expansions = field(default_factory=_Expansions)
    factors: dict[tuple[object, ...], list[Factor]] = field(default_factory=dict)
    factor_count: int = 0


@lru_cache(maxsize=64)
def _common(_names: tuple[str, ...], _size: int) -> _Common:
    return _Common()


class Ring:
    """Expands the given terms, and terms made of their parts.

    The addition laws need the signs of bases: `signs` says which a factor may have.
    A `shared` ring keeps its work for later ones, which pays where those differ by a conjunct or two.
    """

    def __init__(
        self,
        terms: Iterable[Term],
        signs: Callable[[Factor], int] = lambda _: ANY,
        spare: int = 0,
        shared: bool = False,
    ) -> None:
        whole = node(Op.AND, None, tuple(terms))
        atoms = sum(
            (12 if term.op in (Op.POWER, Op.FUNCTION) else 1)
            for term in subterms(whole, lambda t: not t.bound and t.has(*_ATOMS))
            if term.op in _ATOMS
        )
        self.context = fmpq_mpoly_ctx.get(("g", len(whole.free) + min(atoms, 80) + spare + 1))
        self.one = self.context.constant(1)
        self.generators: list[Term] = []
        self.signs = signs
        self.names = tuple(sorted(whole.free))
        self._name_set, self._own = whole.free, _Expansions()
        self._common = _common(self.names, self.context.nvars()) if shared else _Common()
        if max(len(self._common.rational.fractions), self._common.factor_count) > MAX_REMEMBERED:
            _common.cache_clear()
        self._indices: dict[Term, int] = {}
        for name in self.names:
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
        above, below = self._fraction(term)
        return above, self._product(below)

    def factored(self, term: Term) -> Factored:
        known = self._expansions(term).factored
        result = known.get(term)
        if result is None:
            if term.op == Op.PRODUCT:
                result = multiplied(
                    (self.factored(arg), n) for arg, n in zip(term.args, term.data, strict=True)
                )
            else:
                scale, powers = self._recalled(term, self._factorisation)
                result = Factored(
                    fmpq(0) if scale.is_zero() else scale.leading_coefficient(), tuple(powers.items())
                )
            known[term] = result
        return result

    def _expansions(self, term: Term) -> _Expansions:
        return self._common.rational if self._is_plain(term) else self._own

    def _is_plain(self, term: Term) -> bool:
        """Whether its expansion depends on nothing but the ring's names."""
        return term.is_rational_function and term.free <= self._name_set

    def _factorisation(self, term: Term) -> tuple[fmpq_mpoly, Powers]:
        above, below = self._fraction(term)
        factored = self.factor(above)
        return self.one * factored.scale, dict(factored.factors) | {f: -n for f, n in below.items()}

    def _fraction(self, term: Term) -> tuple[fmpq_mpoly, Powers]:
        """The denominator stays factored, so that cancelling takes trial divisions and no gcd."""
        known = self._expansions(term).fractions
        result = known.get(term)
        if result is None:
            result = known[term] = self._recalled(term, self._expand)
        return result

    def _recalled(
        self, term: Term, compute: Callable[[Term], tuple[fmpq_mpoly, Powers]]
    ) -> tuple[fmpq_mpoly, Powers]:
        if term.weight < WORTH_REMEMBERING or not self._is_plain(term):
            return compute(term)
        key, remembered = (term, compute == self._expand), _memory()
        if key not in remembered:
            if len(remembered) > MAX_REMEMBERED:
                remembered.clear()
            try:
                polynomial, powers = compute(term)
            except TooLarge:
                remembered[key] = None
                raise
            remembered[key] = self.names, polynomial, [(f.polynomial, n) for f, n in powers.items()]
            return polynomial, powers
        if (known := remembered[key]) is None:
            raise TooLarge
        names, polynomial, factors = known
        if names != self.names or polynomial.context() is not self.context:
            # Names are in the same order in every ring, so factors keep their normal form.
            mapping: dict[str | int, str | int] = {
                names.index(name): self.names.index(name) for name in term.free
            }
            polynomial = _moved(polynomial, self.context, mapping)
            factors = [(_moved(factor, self.context, mapping), n) for factor, n in factors]
        return polynomial, {self._intern(factor): n for factor, n in factors}

    def factor(self, polynomial: fmpq_mpoly) -> Factored:
        spend(0.03 + len(polynomial) / 100)
        scale, factors = factorisation(polynomial)
        return Factored(scale, tuple((self._intern(factor), int(n)) for factor, n in factors))

    def generator_factor(self, index: int) -> Factor:
        return self._intern(self.context.gen(index))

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
        shape = len(polynomial), polynomial.degrees(), polynomial.leading_coefficient().p
        known = self._common.factors.setdefault(shape, [])
        for factor in known:
            if factor.polynomial == polynomial:
                return factor
        known.append(Factor(polynomial, self._common.factor_count))
        self._common.factor_count += 1
        return known[-1]

    def _product(self, powers: Powers) -> fmpq_mpoly:
        """Of the factors whose exponents are positive."""
        result = self.one
        for factor, exponent in powers.items():
            result = times(result, raised(factor.polynomial, exponent)) if exponent > 0 else result
        return result

    def _expand(self, term: Term) -> tuple[fmpq_mpoly, Powers]:
        if term.op == Op.CONSTANT:
            return self.context.constant(term.data), {}
        if term.op == Op.SUM:
            return self._expand_sum(term)
        if term.op == Op.PRODUCT:
            return self._expand_product(term)
        if term not in self._indices and (in_generators := split(self, term)) is not None:
            return self._fraction(in_generators)
        return self.context.gen(self.index(term)), {}

    def _expand_sum(self, term: Term) -> tuple[fmpq_mpoly, Powers]:
        fractions = [self._fraction(arg) for arg in term.args]
        below: Powers = {}
        for _, powers in fractions:
            below |= {factor: n for factor, n in powers.items() if n > below.get(factor, 0)}
        above = term.data[0] * self._product(below) if term.data[0] else self.one * 0
        for coefficient, (top, powers) in zip(term.data[1], fractions, strict=True):
            if powers != below:
                top = times(top, self._product({f: n - powers.get(f, 0) for f, n in below.items()}))
            above += coefficient * top
        if above.is_zero():
            return above, {}
        above = _cancelled(above, below)
        return above, {f: n for f, n in below.items() if n}

    def _expand_product(self, term: Term) -> tuple[fmpq_mpoly, Powers]:
        above, tops, below = self.one, [], Powers()
        for exponent, arg in zip(term.data, term.args, strict=True):
            top, powers = self._fraction(arg)
            if top.is_zero():
                return top, {}
            if exponent < 0:
                factored = self.factored(arg)
                above, powers = above * factored.scale**exponent, {f: -n for f, n in factored.factors}
            else:
                tops.append((top, exponent))
            for factor, n in powers.items():
                below[factor] = below.get(factor, 0) + n * exponent
        for top, exponent in tops:
            above = times(above, _cancelled(raised(top, exponent), below))
        above = times(above, self._product({f: -n for f, n in below.items()}))
        return above, {f: n for f, n in below.items() if n > 0}


def _cancelled(above: fmpq_mpoly, below: Powers) -> fmpq_mpoly:
    """The numerator in lowest terms. The exponents in `below` are lowered to match."""
    for factor in below:
        while below[factor] > 0 and not above.is_constant():
            try:
                above = above / factor.polynomial
            except DomainError:
                break
            below[factor] -= 1
    return above


def _moved(
    polynomial: fmpq_mpoly, context: fmpq_mpoly_ctx, mapping: dict[str | int, str | int]
) -> fmpq_mpoly:
    """flint ignores the mapping within one context, so that case goes through a larger one."""
    if polynomial.context() is context:
        polynomial = polynomial.project_to_context(fmpq_mpoly_ctx.get(("g", context.nvars() + 1)))
    return polynomial.project_to_context(context, mapping)
