"""A flow with diffusion, u_t = F(u) + D·u_xx. The mode cos(kx) of a small disturbance obeys J - k²D."""

from itertools import accumulate

from corrigenda.kernel import matrices
from corrigenda.kernel.binding import exists, fresh_names, substitute_all
from corrigenda.kernel.calculus import derivative
from corrigenda.kernel.meaning.functions.equilibria import sink
from corrigenda.kernel.meaning.local import spectrum
from corrigenda.kernel.meaning.registry import of_model
from corrigenda.kernel.meaning.system import System
from corrigenda.kernel.meaning.values import Value, conjunction, predicate
from corrigenda.kernel.terms import (
    NOUGHT,
    PI,
    Term,
    Vector,
    any_of,
    both,
    either,
    function,
    is_zero,
    negative,
    nonpositive,
    positive,
    sqrt,
    variable,
)
from corrigenda.language.signatures import Takes


@of_model(Takes.POINT, Takes.DIFFUSION, Takes.NUMBER, optional=1)
def turing(system: System, point: Value, rates: Value, length: Value | None = None) -> Value:
    """A sink at which some mode grows: for any k, or for k = nπ/L (Murray, Mathematical Biology II, §2.3).

    As k = 0 is stable, each band of growing modes begins at a k > 0 with an eigenvalue on the imaginary axis.
    An interval has a mode in the band just if the first one after that k lies in it.
    """
    jacobian, size = system.at(point).jacobian, range(len(system.state))
    diagonal = tuple(tuple(rates.entries[i] if i == j else NOUGHT for j in size) for i in size)
    diffusion = rates.matrix if rates.rank == 2 else diagonal
    operands = [rates] if length is None else [rates, length.requiring(positive(length.term))]

    def mode(square: Term) -> Vector:
        damped = tuple(tuple(jacobian[i][j] - square * diffusion[i][j] for j in size) for i in size)
        return matrices.resolvent(damped)[0]

    def mode_after(square: Term, length: Term) -> Term:
        """The least whole n with (nπ/L)² above it."""
        return function("floor", sqrt(square) * length / PI) + 1

    (name,) = fresh_names("k", 1, system.field.free.union(point.free, *(v.free for v in operands)))
    square = variable(name)
    polynomial = mode(square)
    minor = spectrum.hurwitz_minor(polynomial, len(size) - 1)
    if len(size) < 4:
        grows = any_of(_dips(h, name) for h in (*polynomial[1:], minor))
    else:
        grows = exists((name,), both(positive(square), spectrum.is_unstable(polynomial)))
    if length is not None and len(size) == 2:
        # A band with an end lies between the zeros of det(J - k²D).
        start, slope, bend, _ = _cubic(polynomial[2], name)
        spread = slope**2 - 4 * start * bend
        low, high = ((side * sqrt(spread) - slope) / (2 * bend) for side in (-1, 1))
        fits = positive(sqrt(high) * length.term / PI - mode_after(low, length.term))
        endless = either(negative(matrices.trace(diffusion)), nonpositive(bend))
        grows = both(grows, either(endless, both(positive(bend), negative(slope), positive(spread), fits)))
    elif length is not None:
        # Orlando: the minor vanishes if two eigenvalues sum to zero.
        edge = both(positive(square), is_zero(polynomial[-1] * minor))
        first = mode((mode_after(square, length.term) * PI / length.term) ** 2)
        grows = exists((name,), both(edge, spectrum.is_unstable(first)))
    return conjunction(predicate(both(), *operands), sink(system, point), predicate(grows, *operands))


def _cubic(term: Term, name: str) -> Vector:
    """The coefficients, lowest first."""
    slopes = accumulate(range(1, 4), lambda slope, k: derivative(slope, name) / k, initial=term)
    return substitute_all(slopes, {name: NOUGHT})


def _dips(term: Term, name: str) -> Term:
    """A cubic that is positive at 0 is negative further right (Schmidt and Heß, BIT 28, 1988)."""
    a, b, c, d = _cubic(term, name)
    spread = b**2 * c**2 - 4 * a * c**3 - 4 * b**3 * d + 18 * a * b * c * d - 27 * a**2 * d**2
    quadratic = either(negative(c), both(negative(b), positive(b**2 - 4 * a * c)))
    cubic = both(positive(d), either(negative(b), negative(c)), positive(spread))
    return either(negative(d), both(is_zero(d), quadratic), cubic)
