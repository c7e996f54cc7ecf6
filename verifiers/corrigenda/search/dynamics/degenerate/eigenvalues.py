"""Conditions on a monic characteristic polynomial, highest power first, at the edge of stability."""

from corrigenda.kernel.meaning.local import spectrum
from corrigenda.kernel.terms import (
    Term,
    Vector,
    any_of,
    both,
    either,
    is_zero,
    negation,
    negative,
)


def has_unstable_root(polynomial: Vector) -> Term:
    """Enough for a root with positive real part: without one, no coefficient or Hurwitz minor is negative."""
    degree = len(polynomial) - 1
    plainly = any_of(
        map(negative, (*polynomial[1:], *(spectrum.hurwitz_minor(polynomial, k) for k in range(2, degree))))
    )
    if degree < 4:
        return plainly
    return either(plainly, both(spectrum.is_hyperbolic(polynomial), negation(spectrum.is_stable(polynomial))))


def critical_zero(polynomial: Vector) -> Term:
    """Zero is a simple root, and all others have negative real part."""
    return both(is_zero(polynomial[-1]), spectrum.is_stable(polynomial[:-1]))
