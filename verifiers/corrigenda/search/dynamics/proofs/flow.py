"""A system under assumptions on its parameters, and the sets that its orbits are known to keep to.

An orbit is any solution within the field's domain, for as long as it exists. It need not be unique.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from random import Random
from typing import TypeVar

from flint import fmpq

from corrigenda.kernel import regularity
from corrigenda.kernel.binding import occurrences, replace
from corrigenda.kernel.calculus import derivative
from corrigenda.kernel.exact.ring import Ring
from corrigenda.kernel.meaning.system import System
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.proof import Rejected
from corrigenda.kernel.spelling import spell
from corrigenda.kernel.terms import (
    NEGATIVE,
    NONNEGATIVE,
    NONPOSITIVE,
    POSITIVE,
    TRUE,
    ZERO,
    Op,
    Term,
    Vector,
    all_of,
    both,
    conjuncts,
    has_sign,
    iff,
    implies,
    is_zero,
    nonnegative,
    power,
    variable,
)
from corrigenda.kernel.theorems.comparison import Comparison
from corrigenda.kernel.theorems.confinement import Barrier
from corrigenda.kernel.theorems.hypotheses import Hypotheses
from corrigenda.numerics.point import Point
from corrigenda.search.algebra.lemmas import Assumptions
from corrigenda.search.algebra.search import Context

_Result = TypeVar("_Result")

MAX_SPELLING = 90
PROBED = (fmpq(3, 7), fmpq(0), fmpq(1), fmpq(5000), fmpq(1, 90), fmpq(-5, 3))


@dataclass(frozen=True)
class Known:
    """A set that holds the orbits under discussion, with the reasons."""

    region: Term
    reasons: tuple[str, ...] = ()
    barriers: tuple[Barrier, ...] = ()
    """Their `confinement` is the set, if it was made by `keeping` alone."""
    comparisons: tuple[Comparison, ...] = ()
    """Those that bound the orbits, once they are found."""

    def keeping(self, condition: Term, barrier: Barrier) -> "Known":
        reason = f"no orbit leaves {shown(condition)}, by {barrier.title}"
        return Known(both(self.region, condition), (*self.reasons, reason), (*self.barriers, barrier))

    def adding(self, condition: Term, *reasons: str) -> "Known":
        return Known(both(self.region, condition), (*self.reasons, *reasons), self.barriers, self.comparisons)

    @property
    def argument(self) -> str:
        return "; ".join(dict.fromkeys(self.reasons))


class Flow:
    """Get one from `flow_of`, so that what was proved once is remembered."""

    def __init__(self, system: System, assumed: Term) -> None:
        self.system, self.state, self.assumed = system, system.state, assumed
        self.field, self.coordinates = system.field.vector, tuple(map(variable, self.state))
        self._context = Context(assumed)
        self.domain = all_of(map(self._plainer, conjuncts(system.field.defined)))

    def _plainer(self, guard: Term) -> Term:
        """The guard of u^a has cases for whole exponents, which the assumptions often rule out."""
        for function in filter(self.varies, compared(guard) if guard.op == Op.OR else ()):
            for signs in (NONNEGATIVE, NONPOSITIVE, POSITIVE, NEGATIVE):
                if self.is_polynomial(function) and self.proves(iff(guard, has_sign(function, signs))):
                    return has_sign(function, signs)
        return guard

    def proves(self, statement: Term, on: Term = TRUE) -> bool:
        """For all admissible parameters, and all states in `on`."""
        known = conjuncts(both(self.assumed, on))
        wanted = all_of(c for c in conjuncts(statement) if c not in known)
        claim = implies(on, wanted)
        return claim is TRUE or (not self._is_plainly_false(claim) and self._context.proves(claim))

    def meets(self, step: Callable[..., _Result], *arguments: object) -> _Result | None:
        """What a step of the kernel gives, if its obligations are proved. It takes `Hypotheses` first."""
        given = Hypotheses(self.system)
        try:
            result = step(given, *arguments)
        except (Rejected, Undecided):
            return None
        # The side conditions mostly hold, so a wrong guess shows sooner in the others.
        owed = sorted(given.obligations, key=lambda obligation: not obligation.why)
        return result if all(self.proves(one.statement, one.on) for one in owed) else None

    def _is_plainly_false(self, claim: Term) -> bool:
        """Most attempts fail, and a few points show that sooner than the prover does."""
        if claim.has(Op.ROOT, Op.COUNT, Op.EXISTS, Op.ORACLE):
            return False
        return any(claim.free.issubset(p.values) and p.truth(claim) is False for p in self._probes)

    @property
    def example(self) -> Point | None:
        """Some admissible parameters."""
        return self._context.example()

    @cached_property
    def _probes(self) -> list[Point]:
        if (example := self.example) is None:
            return []
        draw = Random(0)
        states = [[value] * len(self.state) for value in PROBED]
        states += [[draw.choice(PROBED) for _ in self.state] for _ in range(12)]
        return [example.extended(dict(zip(self.state, state, strict=True))) for state in states]

    def simplified(self, term: Term) -> Term:
        return self._context.simplified(term)

    def sign(self, term: Term, on: Term) -> int:
        """1 if the term is proved never to be negative on the set, -1 if never positive, else 0."""
        return next((side for side in (1, -1) if self.proves(nonnegative(side * term), on)), 0)

    def varies(self, term: Term) -> bool:
        return not term.free.isdisjoint(self.state)

    def gradient(self, term: Term) -> Vector:
        return tuple(derivative(term, name) for name in self.state)

    def rate(self, term: Term) -> Term:
        """The derivative along orbits, where the term is smooth."""
        return self.system.rate(term)

    def continuous(self, *terms: Term) -> Term:
        return regularity.continuous(terms, self.state)

    def smooth(self, *terms: Term) -> Term:
        return regularity.smooth(terms, self.state)

    def interior(self, region: Term) -> Term:
        return regularity.interior(region, self.state)

    def closure(self, region: Term) -> Term:
        return regularity.closure(region, self.state)

    def is_polynomial(self, term: Term) -> bool:
        return regularity.is_polynomial(term, self.state)

    def is_affine(self, term: Term) -> bool:
        return self.is_polynomial(term) and not any(map(self.varies, self.gradient(term)))

    @cached_property
    def unique(self) -> Term:
        """Where no two orbits meet (Picard–Lindelöf)."""
        return regularity.lipschitz(self.field, self.state)

    @cached_property
    def passable(self) -> Term:
        """Where an orbit passes, for some time in both directions."""
        return both(self.interior(self.domain), self.unique)

    @cached_property
    def resting(self) -> Term:
        return all_of(map(is_zero, self.field))

    def cofactor(self, function: Term) -> Term | None:
        """g such that the function's rate is g times the function, where all three are defined."""
        if not function.has(Op.ROOT, Op.COUNT, Op.ORACLE):
            rate = self.rate(function)
            # b^e is b·b^(e - 1), which shows the factor b.
            steep = {
                atom: atom.args[0] * power(atom.args[0], atom.args[1] - 1)
                for atom in occurrences(rate, Op.POWER)
                if self.varies(atom.args[0]) and self.proves(nonnegative(atom.args[1] - 1))
            }
            rate = replace(rate, steep)
            try:
                ring = Ring([rate, function])
                (above, below), (top, bottom) = ring.quotient(rate), ring.quotient(function)
            except Undecided:
                return None
            fixed = [f.polynomial**n for f, n in ring.factor(top).factors if ring.free(f) & set(self.state)]
            if not top.is_zero() and all((above % factor).is_zero() for factor in fixed):
                return ring.factored_term(ring.factored(ring.term(above * bottom) / ring.term(below * top)))
        return None

    def factors(self, term: Term) -> list[Term]:
        """The irreducible factors of the numerator that depend on the state."""
        try:
            ring = Ring([term])
            found = [ring.term(f.polynomial) for f, n in ring.factored(term).factors if n > 0]
        except Undecided:
            return []
        return [factor for factor in found if self.varies(factor)]

    def signs_of_coordinates(self, region: Term) -> list[Term]:
        """The sign of each coordinate that has one on the region, strongest first."""
        found = []
        for x in self.coordinates:
            if side := self.sign(x, region):
                strict = POSITIVE if side > 0 else NEGATIVE
                found += [c for s in (ZERO, strict) if self.proves(c := has_sign(x, s), region)]
                found.append(has_sign(x, strict | ZERO))
        return found


def flow_of(system: System, assumptions: Assumptions) -> Flow:
    plain = (c for c in conjuncts(assumptions.condition) if not c.has(Op.ORACLE, Op.EXISTS, Op.COUNT))
    return _flow(system, all_of(plain))


_flow = lru_cache(maxsize=64)(Flow)


def compared(region: Term) -> list[Term]:
    """The functions whose signs make up the region."""
    return [comparison.args[0] for comparison in occurrences(region, Op.SIGN)]


def shown(term: Term) -> str:
    """For an argument, in which a long formula would be of no help."""
    text = spell(term)
    return text if len(text) <= MAX_SPELLING else f"{text[:MAX_SPELLING].rpartition(' ')[0]} ..."


def listed(terms: Iterable[Term]) -> str:
    return ", ".join(map(shown, terms))
