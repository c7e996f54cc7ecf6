"""One case of a proof: a condition, simplified by the signs that its own conjuncts force."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cached_property, lru_cache

from corrigenda.kernel.binding import occurrences, rebuilt, substitute, subterms
from corrigenda.kernel.exact.point import ExactPoint
from corrigenda.kernel.exact.polynomials import Factor, Factored
from corrigenda.kernel.exact.ring import Ring
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import (
    ANY,
    FALSE,
    NEGATIVE,
    NONNEGATIVE,
    POSITIVE,
    TRUE,
    ZERO,
    Op,
    Term,
    all_of,
    conjuncts,
    has_sign,
    mirrored,
    negation,
    sign_of,
)
from corrigenda.kernel.work import spend

HEAVY = 3000
_SIGNS = (NEGATIVE, ZERO, POSITIVE)


@lru_cache(maxsize=64)
def sign_product(left: int, right: int) -> int:
    result = ZERO if (left | right) & ZERO else 0
    return result | (right if left & POSITIVE else 0) | (mirrored(right) if left & NEGATIVE else 0)


def sign_power(signs: int, exponent: int) -> int:
    return signs if exponent % 2 else signs & ZERO | (POSITIVE if signs & ~ZERO else 0)


class Branch:
    """`solved` holds the names that were eliminated on the way here, as terms in later names.

    Unless it is `patient`, it leaves heavy inequalities unexpanded: many cases are settled without them.
    """

    def __init__(
        self,
        condition: Term,
        solved: Mapping[str, Term] | None = None,
        *,
        patient: bool = False,
        also: tuple[Term, ...] = (),
    ) -> None:
        self.solved, self.patient, self._also = dict(solved or {}), patient, also
        self.condition = self.as_given = condition
        for _ in range(20):
            self._learn()
            simpler = FALSE if self._contradictory else all_of(map(self._simpler_conjunct, self.conjuncts))
            if simpler is self.condition:
                break
            self.condition = simpler
        else:
            self._learn()

    @property
    def impossible(self) -> bool:
        return self.condition is FALSE

    @property
    def conjuncts(self) -> tuple[Term, ...]:
        return conjuncts(self.condition)

    @property
    def literals(self) -> list[Term]:
        return [c for c in self.conjuncts if c.op == Op.SIGN]

    @property
    def disjunctions(self) -> list[Term]:
        return [c for c in self.conjuncts if c.op == Op.OR]

    @property
    def unquantified(self) -> Term:
        return all_of(c for c in self.conjuncts if not c.has(Op.EXISTS, Op.COUNT))

    @property
    def names(self) -> frozenset[str]:
        """All that are in use, the eliminated ones too."""
        return frozenset(self.ring.names).union(self.solved, *(value.free for value in self.solved.values()))

    def needed(self, *ops: int) -> list[Term]:
        """Subterms that have a value at every solution, as a literal cannot be evaluated without them."""
        found = subterms(all_of(self.literals), lambda t: t.has(*ops) and not t.bound and t.op != Op.CHOICE)
        return [term for term in found if term.op in ops]

    def is_plain(self, factor: Factor) -> bool:
        """Whether it is made of variables, radicals and elementary functions alone."""
        return not any(self.ring.generators[i].has(Op.CHOICE, Op.COUNT, Op.ORACLE) for i in factor.degrees)

    @cached_property
    def equations(self) -> list[list[Factor]]:
        """For each equation, the factors of which one must vanish."""
        factored = (self.factored(c.args[0]) for c in self.literals if c.data == ZERO)
        found = [self.vanishing(f) for f in factored if f is not None]
        forced = [[f] for f, signs in self._known.items() if signs == ZERO]
        return [list(factors) for factors in dict.fromkeys(map(tuple, (*found, *forced)))]

    def vanishing(self, factored: Factored) -> list[Factor]:
        return [f for f, exponent in factored.factors if exponent > 0 and self.signs(f) & ZERO]

    def assuming(self, *conditions: Term) -> "Branch":
        return self.becoming(all_of((*self.conjuncts, *conditions)))

    def including(self, *terms: Term) -> "Branch":
        """The same branch, with room in its ring for the names and atoms of other terms."""
        return Branch(self.condition, self.solved, patient=self.patient, also=(*self._also, *terms))

    def becoming(self, condition: Term) -> "Branch":
        return Branch(condition, self.solved, patient=self.patient)

    def solving(self, name: str, value: Term, *conditions: Term) -> "Branch":
        condition = substitute(all_of((*self.conjuncts, *conditions)), {name: value})
        return Branch(condition, self.solved | {name: value}, patient=self.patient)

    def factored(self, term: Term) -> Factored | None:
        """None if the term is too large to expand."""
        if term not in self._too_large and term not in self.deferred:
            try:
                return self.ring.factored(term)
            except Undecided:
                self._too_large.add(term)
        return None

    def signs(self, factor: Factor) -> int:
        """The signs that a factor can have, as far as that shows without a solver."""
        known = self._known.get(factor, ANY)
        return known if known in _SIGNS else known & self._signs_of_monomials(factor) or known

    def signs_of(self, term: Term) -> int:
        factored = self.factored(term)
        return ANY if factored is None else self.signs_of_factored(factored)

    def signs_of_factored(self, factored: Factored) -> int:
        return self._signs_of_product(factored.factors, sign_of(factored.scale))

    def is_defined(self, term: Term) -> bool:
        """Whether no denominator can vanish and no root can be of a negative number."""
        if term.op == Op.PRODUCT:
            if any(n < 0 and self.signs_of(arg) & ZERO for arg, n in zip(term.args, term.data, strict=True)):
                return False
        elif term.op == Op.POWER:
            base = self.signs_of(term.args[0])
            if base & NEGATIVE or (base & ZERO and self.signs_of(term.args[1]) & NEGATIVE):
                return False
        elif term.op not in (Op.CONSTANT, Op.VARIABLE, Op.SUM):
            return False
        return all(map(self.is_defined, term.args))

    def factor_has(self, factor: Factor, signs: int) -> Term:
        return has_sign(self.ring.term(factor.polynomial), signs)

    def _signs_of_product(self, factors: Iterable[tuple[Factor, int]], result: int) -> int:
        for factor, exponent in factors:
            signs = self.signs(factor)
            # Where a denominator vanishes, the term's value never matters.
            result = sign_product(
                result, sign_power(signs & ~ZERO or signs if exponent < 0 else signs, exponent)
            )
        return result

    def _generator_signs(self, index: int) -> int:
        if index not in self._of_generator:
            atom, signs = self.ring.generators[index], ANY
            self._of_generator[index] = ANY
            if atom.op == Op.COUNT or (atom.op == Op.FUNCTION and atom.data == "abs"):
                signs = NONNEGATIVE
            elif atom.op == Op.FUNCTION and atom.data in ("exp", "pi"):
                signs = POSITIVE
            elif atom.op == Op.POWER:
                base = self.signs_of(atom.args[0])
                if base == POSITIVE or not base & NEGATIVE or atom.args[1].op == Op.CONSTANT:
                    signs = NONNEGATIVE if base & ZERO else POSITIVE
            factor = self.ring.generator_factor(index)
            self._of_generator[index] = signs & self._known.get(factor, ANY) or signs
        return self._of_generator[index]

    def _signs_of_monomials(self, factor: Factor) -> int:
        if factor not in self._of_monomials:
            generators = [(i, self._generator_signs(i)) for i in factor.degrees]
            generators = [(i, signs) for i, signs in generators if signs != POSITIVE]
            seen, strict = 0, False
            for k, signs in enumerate(factor.coefficient_signs):
                exponents = factor.polynomial.monomial(k) if generators else ()
                for i, of_generator in generators:
                    if exponents[i]:
                        signs = sign_product(signs, sign_power(of_generator, int(exponents[i])))
                seen, strict = seen | signs, strict or not signs & ZERO
                if seen & POSITIVE and seen & NEGATIVE:
                    seen, strict = ANY, False
                    break
            self._of_monomials[factor] = seen & ~ZERO if strict else seen
        return self._of_monomials[factor]

    def _learn(self) -> None:
        """Read the signs of factors off the literals."""
        spend(0.5 + len(self.conjuncts) / 12 + min(self.condition.weight, 50_000) / 2000)
        self._contradictory = False
        self._facts = dict.fromkeys(self.conjuncts, TRUE)
        self._facts |= {negation(c): FALSE for c in self.conjuncts if c.op != Op.OR}
        self._too_large: set[Term] = set()
        heavy = [] if self.patient else occurrences(self.condition, Op.SIGN)
        self.deferred = {c.args[0] for c in heavy if c.weight > HEAVY}
        self.deferred -= {c.args[0] for c in self.literals if c.data == ZERO}
        self._known: dict[Factor, int] = {}
        self._sources: dict[Term, dict[Factor, int]] = {}
        """For each literal, the factors whose signs it gave, with their exponents."""
        self._of_generator: dict[int, int] = {}
        self._of_monomials: dict[Factor, int] = {}
        self.ring = Ring([self.condition, *self._also], self.signs, spare=2, shared=True)
        # Rational literals go first: how a power splits depends on the signs that they give.
        literals = self.literals
        for batch in ([c for c in literals if c.args[0].is_rational_function], literals):
            while sum(map(self._learn_from, batch)) and not self._contradictory:
                self._of_generator.clear()
                self._of_monomials.clear()
        self._contradictory |= any(not s & self._signs_of_monomials(f) for f, s in list(self._known.items()))

    def _learn_from(self, literal: Term) -> bool:
        factored = self.factored(literal.args[0])
        if factored is None:
            return False
        scale, learned = sign_of(factored.scale), False
        self._contradictory |= not self._signs_of_product(factored.factors, scale) & literal.data
        for factor, exponent in factored.factors:
            others = self._signs_of_product((p for p in factored.factors if p[0] is not factor), scale)
            possible = (s for s in _SIGNS if sign_product(others, sign_power(s, exponent)) & literal.data)
            allowed = sum(possible) & (~ZERO if exponent < 0 else ANY)
            before = self.signs(factor)
            if before & allowed != before:
                self._known[factor] = before & allowed or before
                self._contradictory |= not before & allowed
                self._sources.setdefault(literal, {})[factor] = exponent
                learned = True
        return learned

    def _simpler_conjunct(self, conjunct: Term) -> Term:
        if conjunct in self._sources:
            return self._simpler_source(conjunct) if conjunct.free else _closed(conjunct)
        if conjunct.op in (Op.SIGN, Op.OR):
            return self.simplified(conjunct, itself=conjunct)
        return FALSE if negation(conjunct) in self.conjuncts else _closed(conjunct)

    def _simpler_source(self, literal: Term) -> Term:
        """What a literal taught has simplified the others, so it must stay said.

        x·|x| > 0 becomes x² > 0, and 1/x ≥ 0 lets the guard x ≠ 0 go: both then need x > 0 beside them.
        """
        simpler = rebuilt(literal, [self.simplified(literal.args[0])])
        taught = (
            f for f, exponent in self._sources[literal].items() if exponent < 0 or simpler is not literal
        )
        facts = (has_sign(self.simplified(self.ring.term(f.polynomial)), self._known[f]) for f in taught)
        return all_of((*facts, simpler))

    def simplified(self, term: Term, itself: Term | None = None) -> Term:
        """The term or condition without the comparisons that this branch plainly settles."""
        done = dict(self._facts)
        if itself is not None:
            done.pop(itself, None)

        def visit(sub: Term) -> Term:
            if sub.is_rational_function:
                return sub
            if sub not in done:
                result = sub
                if sub.args and not sub.bound:
                    args = tuple(map(visit, sub.args))
                    result = sub if args == sub.args else rebuilt(sub, args)
                done[sub] = self._settled(result)
            return done[sub]

        return visit(term)

    def _settled(self, term: Term) -> Term:
        if term.op == Op.SIGN:
            signs = self.signs_of(term.args[0])
            if not signs & term.data or not signs & ~term.data:
                return TRUE if signs & term.data else FALSE
        elif term.op == Op.FUNCTION and term.data == "abs":
            signs = self.signs_of(term.args[0])
            if not signs & NEGATIVE:
                return term.args[0]
            if not signs & POSITIVE:
                return -term.args[0]
        return _closed(term) if term.op in (Op.SIGN, Op.EXISTS) else term


@lru_cache(maxsize=4096)
def _closed(condition: Term) -> Term:
    """A condition without free names, decided by evaluation if that succeeds."""
    if not condition.free and not condition.has(Op.ORACLE):
        with suppress(Undecided):
            return TRUE if ExactPoint({}).holds(condition) else FALSE
    return condition
