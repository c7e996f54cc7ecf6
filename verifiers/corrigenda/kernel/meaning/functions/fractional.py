"""A flow whose time derivative is Caputo's, of one order α in (0, 1] for all equations."""

from corrigenda.kernel.binding import exists, fresh_names
from corrigenda.kernel.meaning.local import spectrum
from corrigenda.kernel.meaning.local.imaginary import Complex
from corrigenda.kernel.meaning.local.linearisation import Linearisation
from corrigenda.kernel.meaning.registry import of_model
from corrigenda.kernel.meaning.system import System
from corrigenda.kernel.meaning.values import Value, conjunction, predicate
from corrigenda.kernel.terms import (
    FALSE,
    ONE,
    PI,
    Term,
    both,
    either,
    function,
    is_zero,
    negation,
    nonnegative,
    polynomial_at,
    positive,
    sqrt,
    variable,
)
from corrigenda.language.signatures import Takes


@of_model(Takes.POINT, Takes.NUMBER)
def fractional_sink(system: System, point: Value, order: Value) -> Value:
    """Every eigenvalue has |arg λ| > απ/2, and none is zero.

    Just then do the solutions of the linearised equation tend to zero (Matignon, Stability results for
    fractional differential equations with applications to control processing, 1996).
    """
    linear, alpha = Linearisation(system, point), order.term
    polynomial = linear.polynomial

    def clears(real: Term, square: Term) -> Term:
        """Of λ = real + i·sqrt(square)."""
        return positive((1 - alpha) * PI / 2 - function("atan", real / sqrt(square)))

    rotates = FALSE
    if len(polynomial) == 3:
        gap = 4 * polynomial[2] - polynomial[1] ** 2
        rotates = both(positive(gap), clears(-polynomial[1], gap))
    elif len(polynomial) > 3:
        names = fresh_names("e", 2, alpha.free.union(*(c.free for c in polynomial)))
        real, square = map(variable, names)
        value = Complex(real, ONE, square).value_of(polynomial)
        pair = both(
            positive(square), is_zero(value.real), is_zero(value.along), negation(clears(real, square))
        )
        cases = (both(nonnegative(real), c) for c in (is_zero(polynomial_at(polynomial[::-1], real)), pair))
        rotates = both(positive(polynomial[-1]), *(negation(exists(names, case)) for case in cases))
    admissible = predicate(both(), order.requiring(both(positive(alpha), nonnegative(1 - alpha))))
    outside = predicate(either(spectrum.is_stable(polynomial), rotates), linear.jet.up_to(1), order)
    return conjunction(admissible, linear.jet.equilibrium, outside)
