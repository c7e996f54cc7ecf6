"""A flow with diffusion, u_t = F(u) + D·u_xx. The mode cos(kx) of a small disturbance obeys J - k²D."""

from corrigenda.kernel import matrices
from corrigenda.kernel.binding import exists, fresh_names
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
    both,
    either,
    function,
    is_zero,
    negative,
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

    def grows_beside(k: Term, length: Term, step: int) -> Term:
        n = function("floor", k * length / PI) + step
        return spectrum.is_unstable(mode((n * PI / length) ** 2))

    if len(size) == 2:
        # det(J - k²D) = det(D)·k⁴ - dip·k² + det(J), which is least at k² = dip/(2 det D).
        spread = matrices.determinant(diffusion)
        dip = matrices.trace(matrices.multiply(matrices.adjugate(diffusion), jacobian))
        band = positive(dip**2 - 4 * spread * matrices.determinant(jacobian))
        if length is not None:
            nearest = (grows_beside(sqrt(dip / (2 * spread)), length.term, step) for step in (0, 1))
            band = both(band, either(is_zero(spread), both(positive(spread), either(*nearest))))
        grows = either(negative(matrices.trace(diffusion)), negative(spread), both(positive(dip), band))
    else:
        (name,) = fresh_names("k", 1, system.field.free.union(point.free, *(v.free for v in operands)))
        square = variable(name)
        polynomial = mode(square)
        band = spectrum.is_unstable(polynomial)
        if length is not None:
            # Orlando: the minor vanishes if two eigenvalues sum to zero.
            edge = either(is_zero(polynomial[-1]), is_zero(spectrum.hurwitz_minor(polynomial, len(size) - 1)))
            band = both(edge, grows_beside(sqrt(square), length.term, 1))
        grows = exists((name,), both(positive(square), band))
    return conjunction(predicate(both(), *operands), sink(system, point), predicate(grows, *operands))
