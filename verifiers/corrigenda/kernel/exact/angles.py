"""Proving that multiples of some arctangents and of π add up to zero."""

from math import lcm

from flint import ctx

from corrigenda.kernel.binding import fresh_names, occurrences, replace, subterms
from corrigenda.kernel.calculus import derivative
from corrigenda.kernel.exact.algebraic import Algebraic, Inexact
from corrigenda.kernel.exact.ring import Ring
from corrigenda.kernel.exact.valuation import Valuation
from corrigenda.kernel.terms import NOUGHT, ONE, PI, ZERO, Op, Term, total, variable

MAX_MULTIPLE = 24


def angles_cancel(term: Term, point: Valuation) -> bool:
    """True proves that the term is zero.

    For whole n and m, Σ n·atan(a) + mπ is a multiple of π just if Π(1 + ia)ⁿ is real. A ball tells which.
    """
    functions = occurrences(term, Op.FUNCTION)
    angles = [f for f in functions if f.data == "atan"]
    if len(angles) < 2 or len(angles) + (PI in functions) < len(functions):
        return False
    angles.append(PI)
    parts = subterms(term, lambda t: t not in angles and t.has(Op.FUNCTION))
    atoms = [*angles, *(t for t in parts if t.args and not t.has(Op.FUNCTION))]
    names = fresh_names("part", len(atoms), point.values)
    form = replace(term, dict(zip(atoms, map(variable, names), strict=True)))
    if not form.is_rational_function:
        return False
    ring, there = Ring([form]), point.extended(dict(zip(names, atoms, strict=True)))
    form, unknowns = ring.term(ring.quotient(form)[0]), names[: len(angles)]
    slopes = [derivative(form, name) for name in unknowns]
    rest = form - total(slope * variable(name) for slope, name in zip(slopes, unknowns, strict=True))
    if any(not slope.free.isdisjoint(unknowns) for slope in slopes) or not ring.quotient(rest)[0].is_zero():
        return False
    unit = next((slope for slope in slopes if there.sign(slope) != ZERO), ONE)
    try:
        ratios = [there.exact(slope / unit) for slope in slopes]
    except Inexact:
        return False
    fractions = [ratio for ratio in ratios if not isinstance(ratio, Algebraic)]
    multiples = [int(ratio * lcm(*(int(r.q) for r in fractions))) for ratio in fractions]
    if len(multiples) < len(angles) or max(map(abs, multiples[:-1])) > MAX_MULTIPLE:
        return False
    real, imaginary = ONE, NOUGHT
    for n, angle in zip(multiples, angles[:-1], strict=False):
        slope = angle.args[0] if n > 0 else -angle.args[0]
        for _ in range(abs(n)):
            real, imaginary = real - slope * imaginary, imaginary + slope * real
    with ctx.workprec(256):
        is_small = abs(point.ball(total(n * angle for n, angle in zip(multiples, angles, strict=True)))) < 1
    return is_small and point.sign(imaginary) == ZERO
