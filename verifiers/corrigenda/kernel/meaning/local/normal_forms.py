"""The flow on a centre manifold to any order, in any dimension, by the parameterisation method.

The manifold is x = p + Σ h[j, k] zʲ z̄ᵏ. Matching powers in Dh·ż = F(h) gives, for each monomial,
(μ - A) h[j, k] + c·q = R, where μ = (j - k)λ, R holds lower orders only, and c ≠ 0 needs μ = λ.
For a zero eigenvalue z is real, and k is always 0.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import combinations_with_replacement
from math import factorial, prod

from corrigenda.kernel.matrices import resolvent
from corrigenda.kernel.meaning.local.imaginary import Complex, slope_of
from corrigenda.kernel.meaning.system import Jet
from corrigenda.kernel.terms import NOUGHT, ONE, Matrix, Term, Vector, choice, nonzero, sqrt, total

Monomial = tuple[int, int]
ComplexVector = tuple[Complex, ...]


class Manifold:
    """The centre manifold of a simple eigenvalue λ, zero or imaginary, with eigenvector `direction`."""

    def __init__(self, jet: Jet, matrix: Matrix, eigenvalue: Complex, direction: ComplexVector) -> None:
        self.jet, self.eigenvalue, self.direction = jet, eigenvalue, direction
        self.polynomial, self.adjugates = resolvent(matrix)
        self.zero = eigenvalue.like(NOUGHT)
        self.is_real = eigenvalue.is_nought
        self._shape: dict[Monomial, ComplexVector] = {(1, 0): direction}
        self._flow: dict[Monomial, Complex] = {}
        self._products: dict[tuple[tuple[int, ...], Monomial], Complex] = {}

    def flow(self, monomial: Monomial) -> Complex:
        """The coefficient of a resonant monomial in ż."""
        self.shape(monomial)
        return self._flow[monomial]

    def shape(self, monomial: Monomial) -> ComplexVector:
        j, k = monomial
        if monomial not in self._shape:
            self._shape[monomial] = (
                tuple(z.conjugate() for z in self.shape((k, j))) if j < k else self._solved(j, k)
            )
        return self._shape[monomial]

    def _frequency(self, turns: int) -> Complex:
        return self.eigenvalue * turns

    def _solved(self, j: int, k: int) -> ComplexVector:
        known, frequency = self._known_part(j, k), self._frequency(j - k)
        if not (self.is_real or j - k == 1):
            scale = frequency.value_of(self.polynomial)
            return tuple(z / scale for z in self._adjugate_times(frequency, known))
        # adj(λ - A)/χ'(λ) projects on q, and its derivative in λ inverts λ - A on the other eigenspaces.
        scale = frequency.value_of(slope_of(self.polynomial))
        rate = self._flow[j, k] = self._multiple_of_direction(self._adjugate_times(frequency, known)) / scale
        rest = [z - rate * q for z, q in zip(known, self.direction, strict=True)]
        return tuple(z / scale for z in self._adjugate_times(frequency, rest, derivative=True))

    def _multiple_of_direction(self, vector: ComplexVector) -> Complex:
        if len(vector) == 2 and self.eigenvalue.along is not NOUGHT:
            return vector[0] / self.direction[0]  # in the plane, no entry of a complex eigenvector is zero
        along = self.zero.sum(z * q.conjugate() for z, q in zip(vector, self.direction, strict=True))
        return along * (1 / total(q.norm() for q in self.direction))

    def _adjugate_times(
        self, at: Complex, vector: Sequence[Complex], derivative: bool = False
    ) -> ComplexVector:
        def entry(i: int, j: int) -> Complex:
            coefficients = [matrix[i][j] for matrix in self.adjugates]
            return at.value_of(slope_of(coefficients) if derivative else coefficients)

        return tuple(self.zero.sum(entry(i, j) * z for j, z in enumerate(vector)) for i in range(len(vector)))

    def _known_part(self, j: int, k: int) -> ComplexVector:
        state = self.jet.state
        summands: list[Sequence[Complex]] = []
        for order in range(2, j + k + 1):
            for indices in combinations_with_replacement(range(len(state)), order):
                partial = self.jet.partial(*(state[i] for i in indices))
                if any(entry is not NOUGHT for entry in partial):
                    weight = prod(factorial(indices.count(i)) for i in set(indices))
                    product = self._product(indices, (j, k))
                    summands.append([product * (entry / weight) for entry in partial])
        for step in range(1, j - 1 if self.is_real else min(j, k) + 1):
            lower = (j - step, 0) if self.is_real else (j - step, k - step)
            if sum(lower) > 1:
                rate = self.flow((step + 1, 0 if self.is_real else step))
                drift = self.zero - (rate * lower[0]).sum([rate.conjugate() * lower[1]])
                summands.append([z * drift for z in self.shape(lower)])
        return tuple(self.zero.sum(summand[i] for summand in summands) for i in range(len(state)))

    def _product(self, indices: tuple[int, ...], monomial: Monomial) -> Complex:
        """A coefficient of the product of these coordinates of x - p."""
        if len(indices) == 1:
            return self.shape(monomial)[indices[0]]
        if (indices, monomial) not in self._products:
            j, k = monomial
            self._products[indices, monomial] = self.zero.sum(
                self.shape((a, b))[indices[0]] * self._product(indices[1:], (j - a, k - b))
                for a in range(j + 1)
                for b in range(k + 1)
                if 1 <= a + b <= j + k - len(indices) + 1
            )
        return self._products[indices, monomial]


class _MapManifold(Manifold):
    """Of the map x + F(x), at a multiplier λ on the unit circle, to the third order only: μ = λʲλ̄ᵏ - 1."""

    def _frequency(self, turns: int) -> Complex:
        step = self.eigenvalue
        return (self.zero, step, (step * step).sum([step * 2]))[turns]


def real_manifold(jet: Jet, null_vector: Vector) -> Manifold:
    zero = Complex(NOUGHT, NOUGHT, ONE)
    return Manifold(jet, jet.jacobian, zero, tuple(map(zero.like, null_vector)))


def _traceless(matrix: Matrix) -> Matrix:
    """A planar Jacobian where its trace vanishes, through the simpler of its diagonal entries."""
    (a, b), (c, d) = matrix
    d = -a if a is NOUGHT else d
    return (-d, b), (c, d)


@lru_cache(maxsize=32)
def _rotating_manifolds(jet: Jet, square: Term) -> list[Manifold]:
    """One for each column of adj(λ - A) that may be the first that is not zero."""
    matrix, size = jet.jacobian, len(jet.state)
    if size == 2:
        matrix = _traceless(matrix)
        square = resolvent(matrix)[0][2]
    eigenvalue, adjugates = Complex(NOUGHT, ONE, square), resolvent(matrix)[1]
    columns = [
        tuple(eigenvalue.value_of([m[i][j] for m in adjugates]) for i in range(size)) for j in range(size)
    ]
    return [Manifold(jet, matrix, eigenvalue, column) for column in columns[: 1 if size == 2 else size]]


def focal_value(jet: Jet, square: Term, order: int) -> Term:
    """Re c/ω for the term c·z|z|^(2·order) of the normal form, with a unit eigenvector; ω² is `square`."""
    result = None
    for manifold in reversed(_rotating_manifolds(jet, square)):
        length = total(q.norm() for q in manifold.direction)
        value = manifold.flow((order + 1, order)).real / length**order
        result = value if result is None else choice(nonzero(length), value, result)
    assert result is not None
    return result / sqrt(square)


def cubic_coefficient(jet: Jet, multiplier: Complex) -> Term:
    """Re(λ̄c) for the normal form z ↦ λz + c·z²z̄ of the map x + F(x), with a unit eigenvector."""
    step, size, adjugates = multiplier - multiplier.like(ONE), len(jet.state), resolvent(jet.jacobian)[1]
    result = None
    for j in reversed(range(1 if size == 2 and step.along is not NOUGHT else size)):
        column = tuple(step.value_of([m[i][j] for m in adjugates]) for i in range(size))
        length = total(q.norm() for q in column)
        cubic = _MapManifold(jet, jet.jacobian, step, column).flow((2, 1))
        value = (cubic * multiplier.conjugate()).real / length
        result = value if result is None else choice(nonzero(length), value, result)
    assert result is not None
    return result
