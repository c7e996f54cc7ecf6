"""Functions near the origin, as sums of monomials whose exponents may be fractions or formulas."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import product as tuples
from math import factorial, prod

from flint import fmpq

from corrigenda.kernel.binding import occurrences, replace, substitute, subterms
from corrigenda.kernel.calculus import derivative
from corrigenda.kernel.exact.ring import Ring
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import (
    FALSE,
    NOUGHT,
    ONE,
    Op,
    Term,
    Vector,
    all_of,
    constant,
    monomial,
    nonzero,
    positive,
    power,
    total,
    variable,
)
from corrigenda.search.dynamics.degenerate.cases import REMAINDER, Case

Series = dict[Vector, Term]
"""The coefficient of each tuple of exponents."""


def normal(term: Term) -> Term:
    """In lowest terms, so that a rational identity gives NOUGHT."""
    if term.op == Op.CONSTANT:
        return term
    ring = Ring([term])
    above, below = ring.quotient(term)
    return ring.term(above) / ring.term(below)


def factors(term: Term) -> list[tuple[Term, int]]:
    ring = Ring([term])
    return [(ring.term(factor.polynomial), n) for factor, n in ring.factored(term).factors]


@lru_cache(maxsize=1024)
def analytic(term: Term, names: tuple[str, ...]) -> Term:
    """A condition under which the formula is an analytic function of the names nearby."""
    conditions = []
    for sub in subterms(term, lambda t: not t.free.isdisjoint(names) and not t.bound):
        if sub.free.isdisjoint(names):
            continue
        if sub.bound:
            return FALSE
        if sub.op == Op.PRODUCT:
            divisors = (arg for arg, n in zip(sub.args, sub.data, strict=True) if n < 0)
            conditions += [nonzero(arg) for arg in divisors if not arg.free.isdisjoint(names)]
        elif sub.op == Op.POWER or (sub.op == Op.FUNCTION and sub.data == "log"):
            conditions.append(positive(sub.args[0]))
        elif sub.op == Op.SIGN or (sub.op == Op.FUNCTION and sub.data == "abs"):
            conditions.append(nonzero(sub.args[0]))
        elif sub.op == Op.FUNCTION and sub.data == "floor":
            return FALSE
    return all_of(conditions)


def collected(terms: Iterable[tuple[Vector, Term]]) -> Series:
    groups: dict[Vector, list[Term]] = {}
    for exponents, coefficient in terms:
        groups.setdefault(exponents, []).append(coefficient)
    sums = {exponents: normal(total(group)) for exponents, group in groups.items()}
    return {exponents: coefficient for exponents, coefficient in sums.items() if coefficient is not NOUGHT}


def times(left: Series, right: Series) -> Series:
    return collected(
        (tuple(i + j for i, j in zip(first, second, strict=True)), a * b)
        for first, a in left.items()
        for second, b in right.items()
    )


def polynomials(term: Term, exponents_of: dict[Term, Vector]) -> tuple[Series, Series]:
    """Numerator and denominator, as polynomials in generators that stand for the given monomials."""
    ring, size = Ring([term]), len(next(iter(exponents_of.values())))
    result = []
    for polynomial in ring.quotient(term):
        terms = []
        for powers, coefficient in polynomial.terms():
            used = [(g, int(n)) for g, n in zip(ring.generators, powers, strict=False) if n]
            own = [(exponents_of[g], n) for g, n in used if g in exponents_of]
            rest = coefficient * monomial((g, n) for g, n in used if g not in exponents_of)
            terms.append((tuple(total(n * e[k] for e, n in own) for k in range(size)), rest))
        result.append(collected(terms))
    return result[0], result[1]


def _units(names: Sequence[str]) -> dict[Term, Vector]:
    return {variable(name): tuple(ONE if other == name else NOUGHT for other in names) for name in names}


def identity_conditions(term: Term, names: Sequence[str]) -> list[Term]:
    """Terms without the names. If they all vanish, so does the term, for all values of the names."""
    ring = Ring([term])
    above = ring.quotient(term)[0]
    varying = [i for i, generator in enumerate(ring.generators) if not generator.free.isdisjoint(names)]
    groups: dict[tuple[int, ...], dict[tuple[int, ...], fmpq]] = {}
    for powers, coefficient in above.terms():
        rest = tuple(0 if i in varying else n for i, n in enumerate(powers))
        groups.setdefault(tuple(powers[i] for i in varying), {})[rest] = coefficient
    return [ring.term(ring.context.from_dict(group)) for group in groups.values()]


def expand(term: Term, names: tuple[str, ...], case: Case, order: int = 6) -> tuple[Series, Series]:
    """Numerator and denominator, exact for small positive values of the names.

    An analytic part becomes its Taylor polynomial plus remainders, whose signs a `Case` refuses to give.
    """
    origin, exponents_of = dict.fromkeys(names, NOUGHT), _units(names)
    replacements = {}
    for atom in subterms(term, lambda t: t.op in (Op.SUM, Op.PRODUCT) and not t.is_rational_function):
        if atom.op < Op.POWER or atom.free.isdisjoint(names):
            continue
        if case.holds(substitute(analytic(atom, names), origin)):
            replacements[atom] = _taylor(atom, names, order)
        else:
            replacements[atom] = _singular(atom, names, case, exponents_of)
    return polynomials(replace(term, replacements), exponents_of)


def _taylor(atom: Term, names: tuple[str, ...], order: int) -> Term:
    used, summands = [name for name in names if name in atom.free], []
    for powers in tuples(range(order + 1), repeat=len(used)):
        if sum(powers) == order:
            coefficient = variable(f"{REMAINDER}{atom.key}{powers}")
        elif sum(powers) < order:
            partial = atom
            for name, n in zip(used, powers, strict=True):
                for _ in range(n):
                    partial = derivative(partial, name)
            coefficient = substitute(partial, dict.fromkeys(used, NOUGHT)) / prod(map(factorial, powers))
        else:
            continue
        summands.append(coefficient * monomial(zip(map(variable, used), powers, strict=True)))
    return total(summands)


def _singular(atom: Term, names: tuple[str, ...], case: Case, exponents_of: dict[Term, Vector]) -> Term:
    """A power or absolute value of one monomial, through a new generator in `exponents_of`."""
    is_power = atom.op == Op.POWER and atom.args[1].free.isdisjoint(names)
    if is_power or (atom.op == Op.FUNCTION and atom.data == "abs"):
        above, below = (
            [(e, c) for e, c in part.items() if not case.vanishes(c)]
            for part in expand(atom.args[0], names, case)
        )
        if len(above) == len(below) == 1:
            (top, scale), (bottom, divisor) = above[0], below[0]
            side, exponent = case.sign(scale / divisor), atom.args[1] if is_power else ONE
            if side > 0 or not is_power:
                generator = variable(f"monomial#{len(exponents_of)}")
                exponents_of[generator] = tuple((i - j) * exponent for i, j in zip(top, bottom, strict=True))
                return power(side * scale / divisor, exponent) * generator
    raise Undecided("the field has no expansion in powers at the point")


def merged(series: Series, case: Case) -> Series:
    """With exponents that are equal in this case written alike."""
    exponents = dict.fromkeys(e for key in series for e in key)
    if all(e.op == Op.CONSTANT for e in exponents):
        return series
    distinct: list[Term] = [constant(-1), NOUGHT]
    written = {}
    for exponent in sorted(exponents, key=lambda e: e.op != Op.CONSTANT):
        written[exponent] = next((e for e in distinct if case.vanishes(e - exponent)), exponent)
        distinct.append(written[exponent])
    return collected((tuple(written[e] for e in key), c) for key, c in series.items())


def minimal(keys: Iterable[Vector], case: Case) -> list[Vector]:
    """The monomials that no other divides."""

    def divides(low: Vector, high: Vector) -> bool:
        return all(i is j or case.sign(j - i) >= 0 for i, j in zip(low, high, strict=True))

    found: list[Vector] = []
    for key in keys:
        if not any(divides(other, key) for other in found):
            found = [other for other in found if not divides(key, other)] + [key]
    return found


def leading(series: Series, case: Case) -> Series:
    """The terms that do not vanish and that no other such term divides."""
    series = dict(merged(series, case))
    while True:
        lowest = minimal(series, case)
        zero = [key for key in lowest if case.vanishes(series[key])]
        if not zero:
            return {key: series[key] for key in lowest}
        for key in zero:
            del series[key]


def sign_near_origin(quotient: tuple[Series, Series], case: Case) -> int:
    """Of a numerator over a denominator, at all small positive values."""
    result = 1
    for series in quotient:
        signs = {case.sign(coefficient) for coefficient in leading(series, case).values()}
        if len(signs) > 1:
            raise Undecided("a boundary of the region is not an axis of the chart")
        result *= signs.pop() if signs else 0
    return result


def comparisons(condition: Term, names: Sequence[str]) -> list[Term]:
    """The quantities whose signs a condition tests, where they depend on the names."""
    return [c.args[0] for c in occurrences(condition, Op.SIGN) if not c.free.isdisjoint(names)]
