"""The values of one unknown at which a condition's solutions can change, by resultants.

`candidates` and `critical_values` return a superset, which is enough: every value is then tested.
"""

from collections.abc import Iterator, Sequence
from functools import cmp_to_key, lru_cache

from flint import fmpq, fmpq_mpoly

from corrigenda.kernel.binding import fresh_names, occurrences, opened, replace, replace_all, subterms
from corrigenda.kernel.exact.algebraic import (
    Algebraic,
    Exact,
    Inexact,
    common_divisor,
    compare,
    rational_polynomial_roots,
    univariate,
)
from corrigenda.kernel.exact.polynomials import (
    Factor,
    Quotient,
    TooLarge,
    coefficients,
    generators_of,
    resultant_cost,
)
from corrigenda.kernel.exact.ring import Ring
from corrigenda.kernel.exact.valuation import Infinite, Undefined, Valuation
from corrigenda.kernel.exact.zero_test import with_numbers
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import NOUGHT, ZERO, Op, Term, conjuncts, variable
from corrigenda.kernel.work import spend

MAX_RESULTANT_COST = 3_000_000
MAX_PROJECTION = 400
MAX_UNIVARIATE_DEGREE = 1200
MAX_PROJECTIONS_WITH_RADICALS = 5
SMALL_TERM, HEAVY_TERM = 250, 3000
MAX_RADICAL = 6
"""Beyond this degree, interval methods are quicker than resultants."""


class Polynomials:
    """Terms in some unknowns, as polynomials, once the point's values are put in.

    Irrational values become polynomials in one generator θ. Radicals become further unknowns.
    """

    def __init__(self, terms: Sequence[Term], unknowns: frozenset[str], point: Valuation) -> None:
        spend(1)
        self.modulus: fmpq_mpoly | None = None
        self.theta = -1
        self._generator: Exact | None = None
        if not self._specialise(terms, unknowns, point):
            self._expand(terms, unknowns, point)

    def _specialise(self, terms: Sequence[Term], unknowns: frozenset[str], point: Valuation) -> bool:
        """Put rational values into polynomials that were expanded once for all points, if that serves."""
        if (generic := _generic(tuple(terms), unknowns)) is None:
            return False
        self.ring = Ring([*terms, *map(variable, unknowns)])
        numbers: dict[int | str, fmpq] = {}
        for index, name in enumerate(self.ring.names):
            if name not in unknowns:
                if not isinstance(value := _value_or_zero(variable(name), point), fmpq):
                    return False
                numbers[index] = value
        self.quotients = [(above.subs(numbers), below.subs(numbers)) for above, below in generic]
        return not any(below.is_zero() for _, below in self.quotients)

    def _expand(self, terms: Sequence[Term], unknowns: frozenset[str], point: Valuation) -> None:
        known: dict[Term, Exact] = {}
        for term in terms:
            for sub in subterms(term, lambda t: not t.free.isdisjoint(unknowns) or t.op <= Op.PRODUCT):
                if sub.free.isdisjoint(unknowns) and (sub.op == Op.VARIABLE or sub.op > Op.PRODUCT):
                    known[sub] = _value_or_zero(sub, point)
        names = fresh_names("known", len(known), (*point.values, *unknowns))
        values, modulus, with_theta = with_numbers(
            frozenset(names), Valuation(dict(zip(names, known.values(), strict=True)))
        )
        terms = replace_all(terms, {sub: values[name] for sub, name in zip(known, names, strict=True)})
        self.ring = Ring([*terms, *modulus, *map(variable, unknowns)])
        if modulus:
            self.modulus = self.ring.quotient(modulus[0])[0]
            self.theta = generators_of(self.modulus)[0]
            self._generator = with_theta.exact(self.ring.generators[self.theta])
        self.quotients = [self.ring.quotient(term) for term in terms]

    def radicals(self) -> dict[int, tuple[fmpq_mpoly, list[fmpq_mpoly]]]:
        """For each radical generator, its equation and its radicand's numerator and denominator."""
        found = {}
        for index, atom in enumerate(self.ring.generators):  # the list grows with nested radicals
            if atom.op == Op.POWER and atom.args[1].op == Op.CONSTANT and atom.args[1].data.q <= MAX_RADICAL:
                order = atom.args[1].data
                equation = self.ring.quotient(atom ** int(order.q) - atom.args[0] ** int(order.p))[0]
                if order < 0:
                    equation *= self.ring.context.gen(index)  # a derivative may hold it at base 0, as 0
                found[index] = equation, list(self.ring.quotient(atom.args[0]))
        return found

    def transcendental(self) -> set[int]:
        radicals = self.radicals()
        return {i for i, g in enumerate(self.ring.generators) if g.op != Op.VARIABLE and i not in radicals}

    def reduced(self, polynomial: fmpq_mpoly) -> fmpq_mpoly:
        return polynomial if self.modulus is None else polynomial % self.modulus

    def factors(self, polynomial: fmpq_mpoly) -> list[Factor]:
        """The irreducible factors that hold an unknown."""
        return [f for f, _ in self.ring.factor(polynomial).factors if f.degrees.keys() != {self.theta}]

    def common_root(self, equations: Sequence[fmpq_mpoly], index: int) -> list[Exact] | None:
        """If equations in one unknown share at most one root: that, in the field of θ, with no norm taken."""
        if not isinstance(self._generator, Algebraic):
            return None
        field, divisor = self._generator.field, list[Exact]()
        for equation in sorted(equations, key=lambda p: p.degrees()[index]):
            parts = coefficients(self.reduced(equation), index)
            divisor = common_divisor([field.element(univariate(c, self.theta)) for c in parts], divisor)
            if 0 < len(divisor) <= 2:
                return [divisor[0] * divisor[1] ** -1 * fmpq(-1)] if len(divisor) == 2 else []
        return None

    def real_roots(self, factors: Sequence[Factor], index: int) -> list[Exact]:
        """A superset of the real roots of factors in one unknown: those of their norms."""
        norms = []
        for factor in factors:
            norm = factor.polynomial
            if self.modulus is not None and self.theta in factor.degrees:
                norm = _resultant(norm, self.modulus, self.theta)
            if norm.degrees()[index] > MAX_UNIVARIATE_DEGREE:
                raise TooLarge
            norms.append(univariate(norm, index))
        return rational_polynomial_roots(*norms)


@lru_cache(maxsize=512)
def _generic(terms: tuple[Term, ...], unknowns: frozenset[str]) -> list[Quotient] | None:
    """Small rational terms as quotients in all of their names."""
    if not all(term.is_rational_function and term.weight <= SMALL_TERM for term in terms):
        return None
    ring = Ring([*terms, *map(variable, unknowns)])
    try:
        quotients = list(map(ring.quotient, terms))
    except TooLarge:
        return None
    return quotients if all(len(above) + len(below) <= SMALL_TERM for above, below in quotients) else None


def _value_or_zero(term: Term, point: Valuation) -> Exact:
    try:
        return point.exact(term)
    except (Undefined, Infinite):
        return fmpq(0)  # no value of the unknowns makes it defined


def _resultant(left: fmpq_mpoly, right: fmpq_mpoly, index: int) -> fmpq_mpoly:
    if resultant_cost(left, right, index) > MAX_RESULTANT_COST:
        raise TooLarge
    spend(0.1 + resultant_cost(left, right, index) / 1000)
    return left.resultant(right, index)


def candidates(name: str, unknowns: frozenset[str], condition: Term, point: Valuation) -> list[Exact] | None:
    """Finitely many values that `name` can take at a solution, if the condition's equations force that."""
    literals = [
        c for c in conjuncts(condition) if c.op == Op.SIGN and not c.has(Op.CHOICE, Op.COUNT, Op.ORACLE)
    ]
    equations = [c.args[0] for c in literals if c.data == ZERO]
    if not equations:
        return None
    strict = [c.args[0] for c in literals if not c.data & ZERO and c.args[0].is_rational_function]
    strict = [term for term in strict if term.weight <= HEAVY_TERM]
    if len(unknowns) == 1 and all(equation.is_rational_function for equation in equations):
        strict = []  # nothing is eliminated, so they would cost more than the candidates that they rule out
    try:
        system = Polynomials([*equations, *strict], unknowns, point)
    except Inexact:
        return None
    nonzero = [below for _, below in system.quotients] + [a for a, _ in system.quotients[len(equations) :]]
    zero = [above for above, _ in system.quotients[: len(equations)]]
    zero += [equation for equation, _ in system.radicals().values()]
    index = system.ring.index(variable(name))
    found = _eliminants(system, zero, {f: None for p in nonzero for f in system.factors(p)}, index)
    if found is None:
        return None
    roots = [value for value in found if not isinstance(value, Factor)]
    roots += system.real_roots([factor for factor in found if isinstance(factor, Factor)], index)
    ordered = sorted(roots, key=cmp_to_key(compare))
    return [root for k, root in enumerate(ordered) if not k or compare(ordered[k - 1], root)]


def _eliminants(
    system: Polynomials, zero: list[fmpq_mpoly], nonzero: dict[Factor, None], index: int
) -> list[Factor | Exact] | None:
    """One unknown is one of these values, or a root of one of these polynomials, at every solution."""
    equations = [
        [f for f in system.factors(reduced) if f not in nonzero]
        for polynomial in zero
        if not (reduced := system.reduced(polynomial)).is_zero()
    ]
    alone = [
        fs for fs in sorted(equations, key=len) if all(f.degrees.keys() <= {index, system.theta} for f in fs)
    ]
    if alone:
        root = system.common_root([_product(factors) for factors in alone], index) if alone[0] else None
        return list(alone[0] if root is None else root)
    plain = [factors[0] for factors in equations if len(factors) == 1]
    rest = [factors for factors in equations if len(factors) > 1]
    cases: list[tuple[list[fmpq_mpoly], dict[Factor, None]]] = []
    if rest:
        others = [f.polynomial for f in plain] + [_product(factors) for factors in rest[1:]]
        cases = [
            ([f.polynomial, *others], nonzero | dict.fromkeys(rest[0][:k])) for k, f in enumerate(rest[0])
        ]
    elif len(plain := list(dict.fromkeys(plain))) > 1:
        degree, _, other, position = min(
            (degree, f.size, i, position)
            for position, f in enumerate(plain)
            for i, degree in f.degrees.items()
            if i not in (index, system.theta)
        )
        pivot = plain.pop(position).polynomial
        leading = coefficients(pivot, other)[-1]

        def eliminated(f: Factor) -> fmpq_mpoly:
            return _resultant(pivot, f.polynomial, other) if other in f.degrees else f.polynomial

        kept = [eliminated(f) for f in nonzero if degree == 1 or other not in f.degrees]
        still = dict.fromkeys(f for p in (leading, *kept) for f in system.factors(p))
        cases = [([eliminated(f) for f in plain], still)]
        if any(f not in nonzero for f in system.factors(leading)):
            shorter = pivot - leading * system.ring.context.gen(other) ** degree
            cases.append(([leading, shorter, *(f.polynomial for f in plain)], nonzero))
    else:
        return None
    found: list[Factor | Exact] = []
    for case in cases:
        if (more := _eliminants(system, *case, index)) is None:
            return None
        found += more
    return found


def _product(factors: Sequence[Factor]) -> fmpq_mpoly:
    result = factors[0].polynomial
    for factor in factors[1:]:
        result = result * factor.polynomial
    return result


def compared_terms(condition: Term, unknowns: set[str], inner: list[str], taken: set[str]) -> Iterator[Term]:
    """Choice-free terms whose signs fix the condition's truth. Names bound inside are added to `inner`."""
    if condition.free.isdisjoint(unknowns):
        return
    if condition.op in (Op.EXISTS, Op.COUNT):
        names, (body,) = opened(condition, taken)
        taken.update(names)
        unknowns.update(names)
        inner.extend(names)
        yield from compared_terms(body, unknowns, inner, taken)
    elif condition.op == Op.ORACLE:
        raise Undecided(f"{condition.data} cannot be decided over a whole range of values")
    elif condition.op != Op.SIGN:
        for arg in condition.args:
            yield from compared_terms(arg, unknowns, inner, taken)
    else:
        pending = [condition.args[0]]
        while pending:
            term = pending.pop()
            parts = occurrences(term, Op.CHOICE, Op.FUNCTION, Op.COUNT, Op.ORACLE)
            live = (p for p in reversed(parts) if not p.free.isdisjoint(unknowns))
            part = next((p for p in live if p.op != Op.FUNCTION or p.data == "abs"), None)
            if part is None:
                yield term
            elif part.op == Op.FUNCTION:
                pending += [part.args[0], *(replace(term, {part: s * part.args[0]}) for s in (1, -1))]
            elif part.op == Op.CHOICE:
                yield from compared_terms(part.args[0], unknowns, inner, taken)
                pending += [replace(term, {part: value}) for value in part.args[1:]]
            else:
                yield from compared_terms(part, unknowns, inner, taken)
                outside = subterms(term, lambda t: t.op != Op.COUNT)
                if any(sub.op == Op.VARIABLE and sub.data in unknowns for sub in outside):
                    raise Undecided("a count is compared with an unknown")
                pending.append(replace(term, {part: NOUGHT}))


def critical_values(name: str, unknowns: frozenset[str], condition: Term, point: Valuation) -> list[Exact]:
    """Between two neighbours in this list, the solutions in the other unknowns keep their shape.

    This is cylindrical algebraic decomposition with Lazard's projection.
    """
    inner: list[str] = []
    everything = set(unknowns)
    terms = list(dict.fromkeys(compared_terms(condition, everything, inner, {*point.values, *unknowns})))
    system = Polynomials(terms, frozenset(everything), point)
    if system.transcendental():
        raise Inexact("the condition is transcendental in its unknowns")
    radicals = system.radicals()
    polynomials = [p for quotient in system.quotients for p in quotient]
    for equation, radicand in radicals.values():
        polynomials += [equation, *radicand]
    factors = {f: None for p in polynomials for f in system.factors(system.reduced(p))}
    # A radical goes before those inside it, and a bound name before those outside it.
    order = sorted(radicals, key=lambda i: -len(occurrences(system.ring.generators[i], Op.POWER)))
    order += [system.ring.index(variable(n)) for n in (*reversed(inner), *sorted(unknowns - {name}))]
    if radicals and len(order) > MAX_PROJECTIONS_WITH_RADICALS:
        raise TooLarge
    for index in order:
        factors = _projected(system, list(factors), index)
    return system.real_roots(list(factors), system.ring.index(variable(name)))


def _projected(system: Polynomials, factors: list[Factor], index: int) -> dict[Factor, None]:
    holding = [f.polynomial for f in factors if index in f.degrees]
    if len(holding) ** 2 > 2 * MAX_PROJECTION:
        raise TooLarge
    polynomials = []
    for position, polynomial in enumerate(holding):
        parts = [c for c in coefficients(polynomial, index) if not c.is_zero()]
        polynomials += [parts[0], parts[-1], *(_resultant(polynomial, p, index) for p in holding[:position])]
        if polynomial.degrees()[index] > 1:
            polynomials.append(_resultant(polynomial, polynomial.derivative(index), index))
    kept = [f for f in factors if index not in f.degrees]
    return dict.fromkeys(kept + [f for p in polynomials for f in system.factors(p)])
