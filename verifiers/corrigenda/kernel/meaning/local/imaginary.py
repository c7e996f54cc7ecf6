"""Complex terms a + b·λ with λ = iω. Only ω² appears in them, so they need no square root."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from corrigenda.kernel.terms import NOUGHT, Operand, Term, total


@dataclass(frozen=True, slots=True)
class Complex:
    real: Term
    along: Term
    """The coefficient of λ."""
    square: Term
    """ω²."""

    def like(self, real: Term) -> "Complex":
        return Complex(real, NOUGHT, self.square)

    @property
    def is_nought(self) -> bool:
        return self.real is NOUGHT and self.along is NOUGHT

    def conjugate(self) -> "Complex":
        return Complex(self.real, -self.along, self.square)

    def norm(self) -> Term:
        """The squared modulus."""
        return self.real**2 + self.square * self.along**2

    def sum(self, summands: Iterable["Complex"]) -> "Complex":
        """This plus the summands."""
        parts = [self, *summands]
        return Complex(total(z.real for z in parts), total(z.along for z in parts), self.square)

    def __sub__(self, other: "Complex") -> "Complex":
        return Complex(self.real - other.real, self.along - other.along, self.square)

    def __mul__(self, other: "Complex | Operand") -> "Complex":
        if not isinstance(other, Complex):
            return Complex(self.real * other, self.along * other, self.square)
        real = self.real * other.real - self.square * self.along * other.along
        return Complex(real, self.real * other.along + self.along * other.real, self.square)

    def __truediv__(self, other: "Complex") -> "Complex":
        if other.along is NOUGHT:
            return self * (1 / other.real)
        return self * other.conjugate() * (1 / other.norm())

    def value_of(self, polynomial: Sequence[Term]) -> "Complex":
        """A real polynomial, highest power first, at this number."""
        result = self.like(NOUGHT)
        for coefficient in polynomial:
            result = self.like(coefficient).sum([result * self])
        return result


def slope_of(polynomial: Sequence[Term]) -> list[Term]:
    return [coefficient * (len(polynomial) - 1 - k) for k, coefficient in enumerate(polynomial[:-1])]
