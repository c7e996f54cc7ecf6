"""The shape of one equation in some unknowns, with powers and functions taken as they stand."""

from functools import lru_cache

from corrigenda.kernel.binding import fresh_names, replace, substitute, subterms
from corrigenda.kernel.calculus import derivative
from corrigenda.kernel.exact.polynomials import TooLarge
from corrigenda.kernel.exact.ring import Ring
from corrigenda.kernel.terms import NOUGHT, Op, Term, conjuncts, variable, without_coefficient


def equations_in(condition: Term, names: frozenset[str]) -> list[Term]:
    """The conjuncts that are equations in some of the names, and have a formula."""
    return [
        c
        for c in conjuncts(condition)
        if c.is_equation and c.free & names and not c.has(Op.COUNT, Op.ORACLE, Op.ROOT)
    ]


def atoms_of(term: Term) -> list[Term]:
    """The outermost subterms that are no sums, products, names or numbers."""
    return [sub for sub in subterms(term, lambda t: t.op <= Op.PRODUCT) if sub.op > Op.PRODUCT]


def denominators(term: Term) -> list[Term]:
    products = (sub for sub in subterms(term, lambda t: t.op <= Op.PRODUCT) if sub.op == Op.PRODUCT)
    return [arg for sub in products for arg, n in zip(sub.args, sub.data, strict=True) if n < 0]


@lru_cache(maxsize=2048)
def numerator_factors(term: Term) -> tuple[tuple[Term, int], ...] | None:
    """The irreducible factors of the numerator with their multiplicities, unless it is too large.

    The term vanishes identically if the one factor is 0.
    """
    atoms = atoms_of(term)
    names = fresh_names("atom", len(atoms), term.free)
    plain = replace(term, dict(zip(atoms, map(variable, names), strict=True)))
    ring = Ring([plain])
    try:
        above = ring.quotient(plain)[0]
    except TooLarge:
        return None
    if above.is_zero():
        return ((NOUGHT, 1),)
    back = dict(zip(names, atoms, strict=True))
    return tuple((substitute(ring.term(f), back), int(n)) for f, n in above.factor()[1])


def visible_factors(term: Term) -> list[Term]:
    """The factors above the line of a term that is written as a product."""
    term = without_coefficient(term)[1]
    if term.op != Op.PRODUCT:
        return [term]
    return [arg for arg, n in zip(term.args, term.data, strict=True) if n > 0]


@lru_cache(maxsize=8192)
def _degree(term: Term, name: str) -> int:
    """0, 1, or 2 for anything that is not plainly linear."""
    if name not in term.free or term.op == Op.VARIABLE:
        return int(name in term.free)
    if term.op == Op.SUM:
        return max(_degree(arg, name) for arg in term.args)
    if term.op == Op.PRODUCT:
        pairs = zip(term.args, term.data, strict=True)
        return min(2, sum(_degree(arg, name) * (1 if n == 1 else 2) for arg, n in pairs))
    return 2


def linear_parts(term: Term, unknown: Term) -> tuple[Term, Term] | None:
    """Slope and rest, if the term is plainly linear in a name or an atom."""
    if unknown.op != Op.VARIABLE:
        name = variable(fresh_names("atom", 1, term.free)[0])
        term, unknown = replace(term, {unknown: name}), name
    if _degree(term, unknown.data) != 1:
        return None
    return derivative(term, unknown.data), substitute(term, {unknown.data: NOUGHT})
