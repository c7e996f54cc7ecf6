"""Where the eigenvalues lie, as conditions on the characteristic polynomial.

A polynomial is its coefficients, highest power first, and is monic.
"""

from collections.abc import Sequence
from math import comb

from corrigenda.kernel.binding import exists, fresh_names
from corrigenda.kernel.matrices import determinant
from corrigenda.kernel.meaning.roots import root
from corrigenda.kernel.meaning.values import Value
from corrigenda.kernel.terms import (
    NOUGHT,
    TRUE,
    Term,
    Vector,
    all_of,
    any_of,
    both,
    either,
    is_zero,
    negation,
    negative,
    nonzero,
    polynomial_at,
    positive,
    variable,
)


def hurwitz_minor(polynomial: Vector, order: int) -> Term:
    def entry(k: int) -> Term:
        return polynomial[k] if 0 <= k < len(polynomial) else NOUGHT

    return determinant(tuple(tuple(entry(2 * j - i + 1) for j in range(order)) for i in range(order)))


def is_stable(polynomial: Vector) -> Term:
    """All roots have negative real part (Liénard–Chipart)."""
    minors = (hurwitz_minor(polynomial, k) for k in range(len(polynomial) - 2, 1, -2))
    return all_of(map(positive, (*polynomial[1:], *minors)))


def mirrored(polynomial: Vector) -> Vector:
    """The polynomial whose roots are the negatives of this one's."""
    return tuple((-1) ** k * coefficient for k, coefficient in enumerate(polynomial))


def _unknown(polynomial: Sequence[Term]) -> str:
    return fresh_names("w", 1, frozenset().union(*(c.free for c in polynomial)))[0]


def _has_pair(polynomial: Vector, square: Term) -> Term:
    """±iω are roots, where ω² is `square`."""
    halves = (polynomial_at(polynomial[start::-2], -square) for start in (-1, -2))
    return both(positive(square), *map(is_zero, halves))


def is_hyperbolic(polynomial: Vector) -> Term:
    """No root lies on the imaginary axis."""
    degree = len(polynomial) - 1
    if degree < 2:
        return nonzero(polynomial[-1]) if degree else TRUE
    # Orlando: this minor vanishes exactly if two roots sum to zero.
    no_opposite_roots = nonzero(hurwitz_minor(polynomial, degree - 1))
    if degree < 4:
        return both(nonzero(polynomial[-1]), either(no_opposite_roots, negative(polynomial[2])))
    name = _unknown(polynomial)
    no_pair = negation(exists((name,), _has_pair(polynomial, variable(name))))
    return both(nonzero(polynomial[-1]), either(no_opposite_roots, no_pair))


def has_zeros(polynomial: Vector, multiplicity: int) -> Term:
    """Zero is a root of exactly this multiplicity, and no other lies on the imaginary axis."""
    return both(
        *map(is_zero, polynomial[-multiplicity:]), is_hyperbolic(polynomial[:-multiplicity] or (NOUGHT,))
    )


def _has_only_pair(polynomial: Vector, square: Term) -> Term:
    quotient = list(polynomial[:-2])
    for k in range(2, len(quotient)):
        quotient[k] -= square * quotient[k - 2]
    return both(_has_pair(polynomial, square), is_hyperbolic(tuple(quotient) or (NOUGHT,)))


def imaginary_pair(polynomial: Vector, defined: Term = TRUE) -> Value:
    """ω², present where ±iω are simple roots and the only ones on the imaginary axis.

    `defined` is where the coefficients have values.
    """
    if len(polynomial) in (3, 4):
        return Value(polynomial[2], present=_has_only_pair(polynomial, polynomial[2]))
    name = _unknown(polynomial)
    return root(name, _has_only_pair(polynomial, variable(name)), defined)


def is_unstable(polynomial: Vector) -> Term:
    """Some root has positive real part. The other polynomials are just the limits of stable ones."""
    if len(polynomial) < 5:
        minor = [hurwitz_minor(polynomial, 2)] if len(polynomial) == 4 else []
        return any_of(map(negative, (*polynomial[1:], *minor)))
    name, n = _unknown(polynomial), len(polynomial) - 1
    shifted = tuple(
        polynomial_at([polynomial[k - i] * comb(n - k + i, i) for i in range(k + 1)], variable(name))
        for k in range(n + 1)
    )
    further = exists((name,), both(positive(variable(name)), negation(is_stable(shifted))))
    minors = [hurwitz_minor(polynomial, k) for k in range(2, n)]
    return either(
        *map(negative, (*polynomial[1:], *minors)),
        both(any_of(map(is_zero, (*minors, polynomial[1], polynomial[-1]))), further),
    )
