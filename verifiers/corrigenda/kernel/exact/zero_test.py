"""Proving that a transcendental number is zero, by the laws of exponents and the equations that define it."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations

from flint import ctx, fmpq, fmpq_mpoly

from corrigenda.kernel.binding import fresh_names, occurrences, replace, replace_all, substitute
from corrigenda.kernel.exact.algebraic import Algebraic, in_one_field
from corrigenda.kernel.exact.angles import angles_cancel
from corrigenda.kernel.exact.equations import visible_factors
from corrigenda.kernel.exact.polynomials import coefficients, factorisation, generators_of, pseudo_remainder
from corrigenda.kernel.exact.ring import Ring
from corrigenda.kernel.exact.valuation import Valuation
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import (
    ANY,
    NEGATIVE,
    NOUGHT,
    PI,
    POSITIVE,
    ZERO,
    Op,
    Term,
    constant,
    function,
    is_zero,
    node,
    polynomial_at,
    power,
    variable,
)

GENERATOR = "theta"
SMALL_RADICAL = 4
MAX_FACTORED_DEGREE = 60
MAX_TERMS = 3000


def vanishes(term: Term, point: Valuation) -> bool:
    """True proves that the term, which must be defined at the point, is zero there. False proves nothing."""
    with suppress(Undecided):
        if (factors := visible_factors(term)) != [term]:
            return any(_is_zero(factor, point) for factor in factors)
        names = term.free | with_formulas(term, point).free
        enclosed = [v for n in sorted(names) if not isinstance(v := point.values[n], fmpq | Algebraic | Term)]
        terms = [term, *dict.fromkeys(r for value in enclosed for r in value.relations)]
        terms = [_without_branches(with_formulas(t, point), point) for t in terms]
        if any(is_zero(terms[0]) is is_zero(t) for t in (NOUGHT, *terms[1:])):
            return True
        if angles_cancel(terms[0], point):
            return True
        # Laws such as u^a·u^-a = 1 show best with a left symbolic, and exp(1)·exp(-1) = 1 with numbers.
        if _reduces_to_zero(*_with_named_exponents(terms, point)):
            return True
        values, modulus, point = with_numbers(frozenset().union(*(t.free for t in terms)), point)
        return _reduces_to_zero([substitute(t, values) for t in terms] + modulus, point)
    return False


def _is_zero(factor: Term, point: Valuation) -> bool:
    with suppress(Undecided):
        return point.sign(factor) == ZERO
    return False


def _with_named_exponents(terms: list[Term], point: Valuation) -> tuple[list[Term], Valuation]:
    """u^0.37 and u^-0.63 become u^a and u^(a - 1), which spares polynomials of degree 100."""
    powers = occurrences(node(Op.AND, None, tuple(terms)), Op.POWER)
    awkward = [p for p in powers if p.args[1].op == Op.CONSTANT and p.args[1].data.q > SMALL_RADICAL]
    names: dict[str, fmpq] = {}
    named = {}
    for term in awkward:
        exponent = term.args[1].data
        sign = 1 if 2 * (exponent - exponent.floor()) < 1 else -1
        part = sign * exponent - (sign * exponent).floor()
        name = next((n for n, value in names.items() if value == part), None)
        name = name or fresh_names("exponent", 1, (*point.values, *names))[0]
        names[name] = part
        named[term] = power(term.args[0], exponent + sign * (variable(name) - part))
    return list(replace_all(terms, named)), point.extended(names)


def with_numbers(names: frozenset[str], point: Valuation) -> tuple[dict[str, Term], list[Term], Valuation]:
    """Exact values as terms in one new name θ; θ's minimal polynomial, if needed; and the point with θ."""
    exact = {n: v for n in sorted(names) if isinstance(v := point.values[n], fmpq | Algebraic)}
    field, polynomials = in_one_field(list(exact.values()))
    (name,) = fresh_names(GENERATOR, 1, point.values)
    theta = variable(name)
    terms = [polynomial_at(p.coeffs(), theta) for p in (*polynomials, field.modulus)]
    values = dict(zip(exact, terms[:-1], strict=True))
    if field.modulus.degree() == 1:
        return values, [], point
    return values, terms[-1:], point.extended({name: field.generator()})


def with_formulas(term: Term, point: Valuation) -> Term:
    while formulas := {n: v for n in term.free if isinstance(v := point.values[n], Term)}:
        term = substitute(term, formulas)
    return term


def _without_branches(term: Term, point: Valuation) -> Term:
    for sub in reversed(occurrences(term, Op.CHOICE, Op.FUNCTION, Op.POWER, Op.COUNT)):
        if sub.op == Op.CHOICE:
            taken = sub.args[1 if point.holds(sub.args[0]) else 2]
        elif sub.op == Op.FUNCTION and sub.data == "abs":
            taken = -sub.args[0] if point.sign(sub.args[0]) == NEGATIVE else sub.args[0]
        elif sub.op == Op.POWER and point.sign(sub.args[0]) == ZERO:
            taken = power(constant(0), sub.args[1])
        elif sub.op == Op.FUNCTION and sub.data == "atan" and (angle := _known_angle(sub, point)):
            taken = angle
        elif sub.op == Op.COUNT or (sub.op == Op.FUNCTION and sub.data == "floor"):
            taken = constant(fmpq(point.exact(sub)))  # type: ignore[arg-type]
        else:
            continue
        return _without_branches(replace(term, {sub: taken}), point)
    return term


def _known_angle(arctangent: Term, point: Valuation) -> Term | None:
    """Its value, if that is a multiple of π/24. For |a| < π, tan(a/2) = sin(a)/(1 + cos(a))."""
    with ctx.workprec(256):
        twelfths = point.ball(24 * arctangent / PI).unique_fmpz()
    if twelfths is None or abs(twelfths) > 11:
        return None
    double = fmpq(twelfths, 12) * PI
    error = arctangent.args[0] * (1 + function("cos", double)) - function("sin", double)
    return double / 2 if point.sign(error) == ZERO else None


def _clear_sign(term: Term, point: Valuation) -> int:
    with ctx.workprec(256):
        ball = point.ball(term)
    return POSITIVE if ball > 0 else NEGATIVE if ball < 0 else ANY


def _laws(ring: Ring) -> Iterator[Term]:
    for atom in list(ring.generators):
        if atom.op == Op.POWER and atom.args[1].op == Op.CONSTANT and atom.args[1].data.q <= 1000:
            yield atom ** int(atom.args[1].data.q) - atom.args[0] ** int(atom.args[1].data.p)
        if atom.op == Op.FUNCTION and atom.data == "cos":
            yield atom**2 + function("sin", atom.args[0]) ** 2 - 1
    exponentials = [atom for atom in ring.generators if atom.op == Op.FUNCTION and atom.data == "exp"]
    for first, second in combinations(exponentials, 2):
        ratio = first.args[0] / second.args[0]
        if ratio.op == Op.CONSTANT and ratio.data > 0 and ratio.data.height_bits() < 5:
            yield first ** int(ratio.data.q) - second ** int(ratio.data.p)


def _reduces_to_zero(terms: list[Term], point: Valuation) -> bool:
    """Whether the first term vanishes, given that the others do."""
    ring: Ring = Ring(terms, lambda factor: _clear_sign(ring.term(factor.polynomial), point))
    target, *relations = (ring.quotient(term)[0] for term in terms)
    relations += [ring.quotient(law)[0] for law in _laws(ring)]

    def is_clear(polynomial: fmpq_mpoly) -> bool:
        return _clear_sign(ring.term(polynomial), point) != ANY

    def core(polynomial: fmpq_mpoly) -> fmpq_mpoly:
        if polynomial.total_degree() > MAX_FACTORED_DEGREE:
            return polynomial
        result = ring.one
        for factor, _ in factorisation(polynomial)[1]:
            result *= ring.one if is_clear(factor) else factor
        return result

    while not target.is_zero():
        if max(map(len, (target, *relations))) > MAX_TERMS:
            return False
        relations = [core(relation) for relation in relations if not relation.is_zero()]
        options = sorted(
            (int(relation.degrees()[i]), len(relation), -i, position)
            for position, relation in enumerate(relations)
            for i in generators_of(relation)
        )
        usable = ((-i, k) for _, _, i, k in options if is_clear(coefficients(relations[k], -i)[-1]))
        if (pivot := next(usable, None)) is None:
            return False
        index, divisor = pivot[0], relations.pop(pivot[1])
        target, *relations = (pseudo_remainder(p, divisor, index) for p in (target, *relations))
    return True
