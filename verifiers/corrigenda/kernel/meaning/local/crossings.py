"""Where the roots of a delay equation's characteristic function meet the imaginary axis.

For x′ = Ax + Bx(t - τ) it is Δ = det(λ - A - zB), with z = exp(-λτ). Fix A and B, and let τ grow from 0.
The number of roots in the right half-plane changes only as some cross the axis (Cooke and van den Driessche,
On zeroes of some transcendental equations, 1986). If Δ vanishes at λ = iω and z = exp(-iθ), then ±iω are
roots if ωτ = θ + 2πk. There 1/λ′ = Δ_λ/(λzΔ_z) - τ/λ, so for every k they cross in the direction of
Im(Δ_λ/(zΔ_z)), and are simple unless that is zero. For Δ = P + Qz it is the sign of d(|P|² - |Q|²)/dω².
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import factorial

from flint import fmpq

from corrigenda.kernel.binding import exists, fresh_names, opened, substitute, substitute_all
from corrigenda.kernel.calculus import derivative
from corrigenda.kernel.exact.ring import Ring
from corrigenda.kernel.exact.solutions import solutions
from corrigenda.kernel.exact.valuation import Valuation
from corrigenda.kernel.meaning.local.imaginary import Complex, slope_of
from corrigenda.kernel.oracles import Meaning, Undecided
from corrigenda.kernel.terms import (
    NOUGHT,
    ONE,
    PI,
    Term,
    Vector,
    any_of,
    both,
    choice,
    either,
    function,
    is_zero,
    negative,
    nonnegative,
    nonpositive,
    nonzero,
    positive,
    sqrt,
    total,
    variable,
)

Quasipolynomial = dict[int, Vector]
"""For each power of z, a polynomial in λ."""


@dataclass(frozen=True)
class Crossing:
    """One crossing for each solution of the condition in the names. z·z̄ = 1, and z.square is ω²."""

    condition: Term
    z: Complex
    direction: Term
    """Positive if the roots move to the right."""
    names: tuple[str, ...] = ()

    @property
    def angle(self) -> Term:
        """θ in [0, 2π), spelt as the language spells `acos`."""
        arc = PI / 2 - 2 * function("atan", self.z.real / (1 + sqrt(1 - self.z.real**2)))
        return choice(nonpositive(self.z.along), arc, 2 * PI - arc)

    @property
    def at_start(self) -> Term:
        """Whether θ = 0."""
        return is_zero(self.z.real - 1)

    def turns(self, delay: Term) -> Term:
        """The k for which ωτ = θ + 2πk. It exceeds -1, and is whole just if ±iω are roots."""
        return (sqrt(self.z.square) * delay - self.angle) / (2 * PI)


def in_powers(polynomial: Sequence[Term], z: str) -> Quasipolynomial:
    """Without the powers whose coefficients vanish identically."""
    found, rest = {}, tuple(polynomial)
    for k in range(len(polynomial)):
        part = tuple(c / factorial(k) for c in substitute_all(rest, {z: NOUGHT}))
        if not all(Ring([c]).quotient(c)[0].is_zero() for c in part):
            found[k] = part
        rest = tuple(derivative(c, z) for c in rest)
    return found


def value_at(delta: Quasipolynomial, z: Complex) -> Complex:
    result, eigenvalue = z.like(NOUGHT), Complex(NOUGHT, ONE, z.square)
    for k in range(max(delta, default=0), -1, -1):
        result = eigenvalue.value_of(delta.get(k, ())).sum([result * z])
    return result


def slopes_at(delta: Quasipolynomial, z: Complex) -> tuple[Complex, Complex]:
    """Δ_λ and zΔ_z."""
    in_z = {k: tuple(k * c for c in part) for k, part in delta.items()}
    return value_at({k: tuple(slope_of(part)) for k, part in delta.items()}, z), value_at(in_z, z)


class Crossings:
    def __init__(self, delta: Quasipolynomial, taken: frozenset[str], is_linear: bool) -> None:
        """`is_linear` promises that Δ = P + Qz."""
        names = fresh_names("crossing", 3, taken)
        square, cosine, along = map(variable, names)
        parts = {k: Complex(NOUGHT, ONE, square).value_of(part) for k, part in delta.items()}
        vanish = (is_zero(c) for part in parts.values() for c in (part.real, part.along))
        self.stuck = exists(names, both(positive(square), *vanish))
        """Some ±iω are roots for every delay. The rest of this class then means nothing."""
        self.all: list[Crossing] = []
        if not is_linear:
            z = Complex(cosine, along, square)
            value, (in_root, in_z) = value_at(delta, z), slopes_at(delta, z)
            solves = both(positive(square), *map(is_zero, (z.norm() - 1, value.real, value.along)))
            self.all = [Crossing(solves, z, (in_root * in_z.conjugate()).along, names)]
        elif 1 in parts:
            gap = parts[0].norm() - parts[1].norm()
            slope, z = derivative(gap, names[0]), (parts[0] * -1) / parts[1]
            c, b = substitute_all((gap, slope), {names[0]: NOUGHT})

            def at(root: Term, condition: Term, direction: Term) -> Crossing:
                there = (substitute(t, {names[0]: root}) for t in (z.real, z.along, square))
                return Crossing(condition, Complex(*there), direction)

            if (degree := len(delta[0]) - 1) == 1:
                self.all = [at(-c, negative(c), ONE)]
            elif degree == 2:
                spread = b**2 - 4 * c
                self.all = [
                    at(
                        (sqrt(spread) - b) / 2,
                        either(negative(c), both(negative(b), nonnegative(spread))),
                        spread,
                    ),
                    at((-sqrt(spread) - b) / 2, both(positive(c), negative(b), positive(spread)), -ONE),
                ]
            else:
                solves = both(positive(square), is_zero(gap), nonzero(parts[1].norm()))
                self.all = [Crossing(solves, z, slope, names[:1])]

    def some(self, holds: Callable[[Crossing], Term]) -> Term:
        return any_of(exists(one.names, both(one.condition, holds(one))) for one in self.all)

    def sum(self, summand: Callable[[Crossing], Term]) -> Term:
        """Of whole numbers."""
        return total(
            _SUM(one.names, (one.condition, summand(one)))
            if one.names
            else choice(one.condition, summand(one), NOUGHT)
            for one in self.all
        )


class _Sum(Meaning):
    """The sum of its second argument over the solutions of its first."""

    name = "the number of roots that have crossed the axis"
    is_computable = True

    def value(self, node: Term, point: Valuation) -> fmpq:
        names, (condition, summand) = opened(node, point.values)
        result = fmpq(0)
        for solution in solutions(names, condition, point):
            if not solution.isolated or not isinstance(value := solution.point.exact(summand), fmpq):
                raise Undecided("the crossings of the axis cannot be counted")
            result += value
        return result


_SUM = _Sum()
