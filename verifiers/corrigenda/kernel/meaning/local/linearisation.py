"""The Jacobian at an equilibrium, and how its characteristic polynomial varies."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

from corrigenda.kernel import matrices
from corrigenda.kernel.meaning.local import structure
from corrigenda.kernel.meaning.system import Jet, System
from corrigenda.kernel.meaning.values import Value, conjunction, predicate
from corrigenda.kernel.terms import NOUGHT, Matrix, Term, Vector, all_of, any_of, implies, nonzero


class Linearisation:
    def __init__(self, system: System, point: Value | Vector) -> None:
        self.jet: Jet = system.at(point)

    @cached_property
    def polynomial(self) -> Vector:
        return matrices.resolvent(self.jet.jacobian)[0]

    @cached_property
    def adjugate(self) -> Matrix:
        """With one null vector v and one left null vector w, this is a multiple of v·wᵀ."""
        return matrices.adjugate(self.jet.jacobian)

    @property
    def simple_zero(self) -> Term:
        """One simple zero eigenvalue, and no other on the imaginary axis."""
        return structure.has_one_zero(self.jet.jacobian)

    def satisfies(
        self, spectrum: Term, generic: Mapping[str, Term] | None = None, parameters: Sequence[str] = ()
    ) -> Value:
        """An equilibrium with this spectrum, and only then `generic`, keyed by the words for a failure."""
        linear = conjunction(self.jet.equilibrium, predicate(spectrum, self.jet.up_to(1)))
        if not generic:
            return linear
        whole = conjunction(linear, predicate(all_of(generic.values()), self.jet.up_to(2, parameters)))
        return replace(
            whole, requirements=tuple((words, implies(linear.term, c)) for words, c in generic.items())
        )

    def slopes(self, name: str) -> Vector:
        """The partial derivatives of the polynomial's coefficients (Jacobi's formula)."""
        change = self.jet.jacobian_derivative(name)
        adjugates = matrices.resolvent(self.jet.jacobian)[1]
        return (NOUGHT, *(-matrices.trace(matrices.multiply(m, change)) for m in adjugates))

    def shift(self, parameter: str) -> Vector:
        """The equilibrium moves by -A⁻¹F_Q. This is that times -det A."""
        return matrices.apply(self.adjugate, self.jet.partial(parameter))

    def drift(self, parameter: str) -> Vector:
        """How the coefficients change as the equilibrium is followed in a parameter, times det A."""
        determinant, shift = matrices.determinant(self.jet.jacobian), self.shift(parameter)
        slopes = enumerate(self.slopes(parameter))
        return tuple(determinant * slope - matrices.dot(self.gradient(k), shift) for k, slope in slopes)

    def gradient(self, index: int) -> Vector:
        """Of one coefficient, in the state variables."""
        return tuple(self.slopes(name)[index] for name in self.jet.state)

    def varies_along_kernel(self, gradient: Vector) -> Term:
        """False also if the kernel has more than one dimension."""
        return some_nonzero(matrices.apply(matrices.transpose(self.adjugate), gradient))

    @property
    def quadratic_term(self) -> dict[str, Term]:
        """w·D²F(v, v) ≠ 0: that is the derivative of the determinant along v."""
        return {
            "the quadratic term along the null vector vanishes": self.varies_along_kernel(self.gradient(-1))
        }


def some_nonzero(entries: Iterable[Term]) -> Term:
    return any_of(map(nonzero, entries))
