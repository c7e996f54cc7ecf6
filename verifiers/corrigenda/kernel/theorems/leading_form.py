"""The sign of a function near a point, from its terms of lowest degree."""

from dataclasses import dataclass

from corrigenda.kernel import regularity
from corrigenda.kernel.matrices import dot
from corrigenda.kernel.proof import Record, demand
from corrigenda.kernel.terms import (
    ANY,
    TRUE,
    ZERO,
    Term,
    Vector,
    all_of,
    any_of,
    both,
    has_sign,
    is_zero,
    monomial,
    nonnegative,
    nonzero,
    positive,
)
from corrigenda.kernel.theorems.hypotheses import Hypotheses

MAX_DEGREE = 64


@dataclass(frozen=True)
class LeadingForm(Record):
    """Let s·f and s·g be forms of one degree in x - p, whose coefficients are continuous, with s > 0
    continuous. Let A and B be these forms with the coefficients taken at p. In each direction of a closed
    cone let A > 0, or A = 0 and B > 0.

    The directions are compact, so A + k·B > 0 for some k > 0, as in Finsler's lemma. So near p and within the
    cone, f + k·g is at least a positive multiple of a power of the coordinates that the forms hold.
    """

    scale: Term
    signs: tuple[int, ...]
    """Of each coordinate of x - p in the cone, which also holds its zeros."""
    summands: tuple[tuple[tuple[int, ...], Term, Term], ...]
    """The exponents of a monomial, and its coefficients in the two forms."""
    forms: tuple[Term, Term]
    """A and B, written as simply as may be."""

    def positive(self, given: Hypotheses, point: Vector, on: Term, functions: tuple[Term, Term]) -> Term:
        """Near the point, f + k·g is not negative on the set. It is positive where the result holds."""
        offsets, powers = given.offsets(point), [summand[0] for summand in self.summands]
        demand(all(len(p) == len(offsets) for p in (self.signs, *powers)), "a form has the wrong dimension")
        demand(len(set(map(sum, powers))) == 1, "a form is not homogeneous")
        demand(all(0 <= n <= MAX_DEGREE for p in powers for n in p), "an exponent is out of range")
        cone = all_of(has_sign(x, signs & ANY | ZERO) for x, signs in zip(offsets, self.signs, strict=True))
        given.require(both(cone, positive(self.scale)), on)
        monomials = [monomial(zip(offsets, p, strict=True)) for p in powers]
        columns = ([s[1] for s in self.summands], [s[2] for s in self.summands])
        for function, column, form in zip(functions, columns, self.forms, strict=True):
            given.continuous(self.scale, *column, on=on)
            given.require(given.somewhere(regularity.continuous((self.scale, *column), given.state), point))
            given.require(is_zero(self.scale * function - dot(column, monomials)), on)
            given.require(is_zero(form - dot([given.at(c, point) for c in column], monomials)))
        held = [x for k, x in enumerate(offsets) if any(p[k] for p in powers)]
        away = any_of(map(nonzero, held)) if held else TRUE
        (first, second), directions = self.forms, both(cone, away)
        given.require(nonnegative(first), directions, "in lowest degree the first rate has the right sign")
        why = "where that vanishes, the second rate has it strictly, and a small k suffices"
        given.require(positive(second), both(directions, is_zero(first)), why)
        return away
