"""The Jacobian at an equilibrium, and how its characteristic polynomial varies."""

from collections.abc import Iterable, Sequence

from corrigenda.arithmetic import matrices
from corrigenda.arithmetic.terms import NOUGHT, Term, Vector, any_of, nonzero
from corrigenda.dynamics.system import Jet, System
from corrigenda.dynamics.values import Value, conjunction, predicate


class Linearisation:
    def __init__(self, system: System, point: Value | Vector) -> None:
        self.jet: Jet = system.at(point)
        self.polynomial, self._adjugates = matrices.resolvent(self.jet.jacobian)
        self.adjugate = matrices.adjugate(self.jet.jacobian)
        """With one null vector v and one left null vector w, this is a multiple of v·wᵀ."""

    def satisfies(self, spectrum: Term, further: Term | None = None, parameters: Sequence[str] = ()) -> Value:
        """An equilibrium with this spectrum. Only then must the second derivatives in `further` exist."""
        stages = [self.jet.equilibrium, predicate(spectrum, self.jet.up_to(1))]
        if further is not None:
            stages.append(predicate(further, self.jet.up_to(2, parameters)))
        return conjunction(*stages)

    def slopes(self, name: str) -> Vector:
        """The partial derivatives of the polynomial's coefficients (Jacobi's formula)."""
        change = self.jet.jacobian_derivative(name)
        return (NOUGHT, *(-matrices.trace(matrices.multiply(m, change)) for m in self._adjugates))

    def gradient(self, index: int) -> Vector:
        """Of one coefficient, in the state variables."""
        return tuple(self.slopes(name)[index] for name in self.jet.state)

    def varies_along_kernel(self, gradient: Vector) -> Term:
        """False also if the kernel has more than one dimension."""
        return some_nonzero(matrices.apply(matrices.transpose(self.adjugate), gradient))

    @property
    def has_quadratic_term(self) -> Term:
        """w·D²F(v, v) ≠ 0: that is the derivative of the determinant along v."""
        return self.varies_along_kernel(self.gradient(-1))


def some_nonzero(entries: Iterable[Term]) -> Term:
    return any_of(map(nonzero, entries))
