"""Small sets from which every orbit tends to an equilibrium of a planar flow."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from flint import acb, arb, fmpq

from corrigenda.kernel.exact.analytic import SPAN, throughout
from corrigenda.kernel.proof import demand
from corrigenda.kernel.terms import Vector, all_of, both, is_zero, negative, nonnegative, positive
from corrigenda.kernel.theorems.fences import Plane, within
from corrigenda.kernel.theorems.hypotheses import Hypotheses, Theorem
from corrigenda.kernel.theorems.saddle_cones import LocalAxes

MAX_BOXES = 400


def resting(given: Hypotheses, plane: Plane, point: Vector) -> acb:
    """The place of a point, which must be an equilibrium."""
    at_rest = all_of(is_zero(given.at(entry, point)) for entry in given.field)
    given.require(at_rest, within(plane.ranges), "the point is an equilibrium")
    return plane.place(point)


class SmallBasin(Theorem, ABC):
    """An open, convex set."""

    @abstractmethod
    def check(self, given: Hypotheses, plane: Plane, point: Vector) -> None:
        """Every orbit from the set tends to the point."""

    @abstractmethod
    def holds(self, place: acb, box: acb) -> bool:
        """Whether a box lies in the set, given the place of the point."""


@dataclass(frozen=True)
class EllipticBasin(SmallBasin):
    """If M + Mᵀ is negative definite for each Jacobian M on the ellipse a² + b² ≤ 1, then a² + b² is a strict
    Lyapunov function there (Perko, Differential Equations and Dynamical Systems, Section 2.9, Theorem 3).
    """

    title = "Lyapunov's theorem, on an ellipse"
    axes: LocalAxes

    def check(self, given: Hypotheses, plane: Plane, point: Vector) -> None:
        place = resting(given, plane, point)

        def contracts(box: acb) -> bool:
            if abs(box) > 1:
                return True
            m = self.axes.jacobian(plane, self.axes.state(place, box.real, box.imag))
            if m is None or not (m[0, 0] < 0 and m[1, 1] < 0):
                return False
            return bool(2 * (m[0, 0].upper() * m[1, 1].upper()).sqrt() > abs(m[0, 1] + m[1, 0]))

        demand(throughout(acb(SPAN, SPAN), contracts, MAX_BOXES), "an ellipse is not shown to lie in a basin")

    def holds(self, place: acb, box: acb) -> bool:
        return bool(abs(self.axes.local(box - place)) < 1)


@dataclass(frozen=True)
class CornerBasin(SmallBasin):
    """For a point that need not be hyperbolic. Let a and b be the coordinates from it, in units of `sides`.
    On the square 0 ≤ a, b ≤ 1 let the field be Lipschitz, keep a = 0 and b = 0, and lessen the greater of
    the two. Then max(a, b) is a strict Lyapunov function on the square (Rouche, Habets and Laloy, Stability
    Theory by Liapunov's Direct Method, Appendix I, for one with a Dini derivative).
    """

    title = "Lyapunov's theorem, in a corner between two invariant lines"
    sides: tuple[fmpq, fmpq]

    def check(self, given: Hypotheses, plane: Plane, point: Vector) -> None:
        demand(all(self.sides), "a corner is empty")
        parts = list(zip(given.coordinates, map(given.constant, point), given.field, self.sides, strict=True))
        local = [(x - p) / side for x, p, _, side in parts]
        square = both(within(plane.ranges), *(nonnegative(z) for a in local for z in (a, 1 - a)))
        given.require(given.domain, square)
        given.unique(square)
        for a, b, (_, _, rate, side) in zip(local, local[::-1], parts, strict=True):
            given.require(is_zero(rate), both(square, is_zero(a)), "an edge of the corner is invariant")
            greater = both(square, positive(a), nonnegative(a - b))
            given.require(negative(rate / side), greater, "the greater coordinate falls")

    def holds(self, place: acb, box: acb) -> bool:
        offsets = zip(((box - place).real, (box - place).imag), self.sides, strict=True)
        return all(0 < x / arb(side) < 1 for x, side in offsets)
