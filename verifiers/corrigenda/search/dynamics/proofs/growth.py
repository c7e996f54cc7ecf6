"""The sign of a function far out, where some coordinates are large and others are known to be bounded."""

from collections.abc import Iterable
from contextlib import suppress

from flint import fmpq, fmpq_mpoly

from corrigenda.kernel.binding import fresh_names, occurrences, replace
from corrigenda.kernel.calculus import derivative
from corrigenda.kernel.exact.polynomials import generators_of, times
from corrigenda.kernel.exact.ring import Ring
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import (
    ANY,
    NEGATIVE,
    NOUGHT,
    ONE,
    POSITIVE,
    TRUE,
    Op,
    Term,
    Vector,
    all_of,
    both,
    nonnegative,
    nonpositive,
    variable,
)
from corrigenda.kernel.theorems.comparison import Coercive, closure_in
from corrigenda.kernel.theorems.hypotheses import Hypotheses
from corrigenda.search.dynamics.proofs.flow import Flow

Exponents = tuple[int, ...]


class FarOut:
    """The states of `region` whose `bounded` coordinates lie in a bounded set, as the `large` ones grow.

    The other coordinates are arbitrary. How far out a conclusion starts to hold depends on the bounded set.
    """

    def __init__(self, flow: Flow, region: Term, bounded: frozenset[str], large: frozenset[str]) -> None:
        self.flow, self.region, self.bounded, self.large = flow, region, bounded, large
        self._closed = closure_in(Hypotheses(flow.system), region, bounded)

    def nonpositive_beyond(self, term: Term) -> tuple[Coercive, ...] | None:
        """Polynomials such that a term, which is defined on the region, is not positive where they are."""
        found = []
        term, waves = self._without_waves(term)
        with suppress(Undecided):
            ring, region = Ring([term]), both(self.region, waves)
            factored = ring.factored(term)
            rest = ring.one * factored.scale
            for factor, exponent in factored.factors:
                if exponent % 2:
                    side = self.flow.sign(ring.term(factor.polynomial), region)
                    rest = side * rest if side else times(rest, factor.polynomial)
            for outer, inner in self._by_arbitrary(ring, rest).items():
                side = self.flow.sign(ring.term(ring.context.from_dict({outer: 1})), region)
                if not side:
                    return None
                if not self.flow.proves(nonpositive(ring.term(side * inner)), region):
                    if (below := self._minorant(ring, -side * inner, waves)) is None:
                        return None
                    found.append(below)
            return tuple(found)
        return None

    def minorant(self, function: Term) -> Coercive | None:
        """Of a function that tends to +∞, and is bounded while the coordinates are."""
        function, waves = self._without_waves(function)
        with suppress(Undecided):
            ring = Ring([function])
            above, below = ring.quotient(function)
            side = 0 if self.flow.varies(ring.term(below)) else self.flow.sign(ring.term(below), self.region)
            if side and not any(self._is_arbitrary(ring.generators[i]) for i in generators_of(above)):
                return self._minorant(ring, side * above, waves, side * ring.term(below))
        return None

    def without_logarithms(self, function: Term) -> tuple[Term, Vector]:
        """The function less its terms -k·log(x) with k ≥ 0, and k for each coordinate if it has any."""
        weights = {}
        (name,) = fresh_names("log", 1, function.free)
        coordinates = {variable(x) for x in self.bounded | self.large}
        for atom in occurrences(function, Op.FUNCTION):
            if atom.data == "log" and atom.args[0] in coordinates:
                slope = derivative(replace(function, {atom: variable(name)}), name)
                if slope.free.isdisjoint((name, *self.flow.state)) and self.flow.proves(nonpositive(slope)):
                    function = replace(function, {atom: NOUGHT})
                    weights[atom.args[0]] = -slope
        return function, tuple(weights.get(x, NOUGHT) for x in self.flow.coordinates if weights)

    def _without_waves(self, term: Term) -> tuple[Term, Term]:
        """Sines and cosines become unknowns between -1 and 1."""
        atoms = [
            a for a in occurrences(term, Op.FUNCTION) if a.data in ("sin", "cos") and self.flow.varies(a)
        ]
        taken = term.free | self.region.free | self.flow.assumed.free
        unknowns = list(map(variable, fresh_names("wave", len(atoms), taken)))
        waves = all_of(nonnegative(1 + side * unknown) for unknown in unknowns for side in (1, -1))
        plain = replace(term, dict(zip(atoms, unknowns, strict=True)))
        # An unknown in a denominator or under a root could take the term out of its domain.
        is_safe = all(self.flow.smooth(plain).free.isdisjoint(unknown.free) for unknown in unknowns)
        return (plain, waves) if is_safe and not plain.has(Op.CHOICE) else (term, TRUE)

    def _is_arbitrary(self, generator: Term) -> bool:
        names = generator.free.intersection(self.flow.state)
        if generator.op == Op.VARIABLE or not names:
            return not names <= self.bounded | self.large
        return not (names <= self.bounded and self.flow.proves(self.flow.continuous(generator), self._closed))

    def _by_arbitrary(self, ring: Ring, polynomial: fmpq_mpoly) -> dict[Exponents, fmpq_mpoly]:
        """The coefficients of the monomials in those generators of which nothing is known."""
        arbitrary = {i for i in generators_of(polynomial) if self._is_arbitrary(ring.generators[i])}
        groups: dict[Exponents, dict[Exponents, fmpq]] = {}
        for exponents, coefficient in polynomial.terms():
            outer = tuple(int(n) if i in arbitrary else 0 for i, n in enumerate(exponents))
            inner = tuple(0 if i in arbitrary else int(n) for i, n in enumerate(exponents))
            groups.setdefault(outer, {})[inner] = coefficient
        return {outer: ring.context.from_dict(inner) for outer, inner in groups.items()}

    def _minorant(
        self, ring: Ring, polynomial: fmpq_mpoly, waves: Term, divisor: Term = ONE
    ) -> Coercive | None:
        """The polynomial less its highest terms, if those are not negative and the rest tends to +∞.

        Each large coordinate is weighted by its highest pure power.
        """
        if not self.large <= ring.term(polynomial).free:
            return None
        flow, region = self.flow, both(self.region, waves)
        large = {name: ring.index(variable(name)) for name in sorted(self.large)}
        degrees = {
            name: _pure_degree(polynomial.monoms(), i, list(large.values())) for name, i in large.items()
        }
        if not all(degrees.values()):
            return None
        leading, higher, summands = ring.one * 0, ring.one * 0, dict[Exponents, Term]()
        for exponents, coefficient in polynomial.terms():
            weight = sum(fmpq(int(exponents[i]), degrees[name]) for name, i in large.items())
            summand = ring.context.from_dict({exponents: coefficient})
            leading, higher = leading + summand * int(weight == 1), higher + summand * int(weight > 1)
            if weight <= 1:
                powers = tuple(int(exponents[large[x]]) if x in large else 0 for x in flow.state)
                rest = tuple(0 if i in large.values() else n for i, n in enumerate(exponents))
                share = ring.term(ring.context.from_dict({rest: coefficient})) / divisor
                summands[powers] = summands.get(powers, NOUGHT) + share
        if not flow.proves(nonnegative(ring.term(higher)), region):
            return None
        signs = tuple((ANY, POSITIVE, NEGATIVE)[flow.sign(x, self.region)] for x in flow.coordinates)
        found = Coercive(tuple(degrees.get(x, 0) for x in flow.state), signs, tuple(summands.items()))
        if flow.meets(found.polynomial, region, self.bounded):
            return found
        if not flow.proves(nonnegative(ring.term(leading)), region):
            return None
        return self._minorant(ring, polynomial - leading - higher, waves, divisor)


def _pure_degree(monomials: Iterable[Exponents], index: int, among: list[int]) -> int:
    alone = (m for m in monomials if not any(m[i] for i in among if i != index))
    return max((int(m[index]) for m in alone), default=0)
