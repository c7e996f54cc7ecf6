"""What the Jacobian on a small box says of the orbits beside a planar saddle."""

from dataclasses import dataclass

from flint import acb, arb, arb_mat, fmpq

from corrigenda.kernel.calculus import derivative
from corrigenda.kernel.exact.analytic import SPAN
from corrigenda.kernel.proof import Record, Rejected, demand
from corrigenda.kernel.theorems.fences import Plane


@dataclass(frozen=True)
class LocalAxes(Record):
    """Coordinates (a, b) for the state p + a·e + b·f, where p is an equilibrium.

    On a convex set that holds p, (a, b)′ = M·(a, b), with M a mean of the Jacobians in these coordinates.
    """

    e: tuple[fmpq, fmpq]
    f: tuple[fmpq, fmpq]

    def _matrices(self) -> tuple[arb_mat, arb_mat]:
        (a, c), (b, d) = self.e, self.f
        demand(a * d != b * c, "two axes are parallel")
        return arb_mat([[a, b], [c, d]]), arb_mat([[d, -b], [-c, a]]) * arb(1 / (a * d - b * c))

    def state(self, p: acb, a: arb, b: arb) -> acb:
        return p + acb(*self.e) * a + acb(*self.f) * b

    def local(self, offset: acb) -> acb:
        """The coordinates of a state at this offset from p."""
        column = self._matrices()[1] * arb_mat(2, 1, [offset.real, offset.imag])
        return acb(column[0, 0], column[1, 0])

    def jacobian(self, plane: Plane, box: acb) -> arb_mat | None:
        field, state = plane.system.field.vector, plane.system.state
        terms = (*(derivative(entry, name) for entry in field for name in state), *field)
        values, (basis, inverse) = plane.values(terms, (box.real, box.imag)), self._matrices()
        return None if values is None else inverse * arb_mat(2, 2, values[:4]) * basis

    def gate(self, plane: Plane, p: acb, side: int) -> acb:
        """A box that one unstable separatrix of the saddle p passes. Sides 1 and −1 give the two.

        In the cone |b| ≤ |a| ≤ 1 on that side, |a| grows and the flow enters across both edges. So the
        unstable eigenvector points into it, and the separatrix, which is tangent to that, leaves it at
        |a| = 1. No other orbit comes from p (Perko, Differential Equations and Dynamical Systems, Section
        2.7, the stable manifold theorem).
        """
        demand(side in (1, -1), "a separatrix has no side")
        m, at_p = (self.jacobian(plane, box) for box in (self.state(p, side * (1 + SPAN) / 2, SPAN), p))
        if m is None or at_p is None or not at_p.det() < 0:
            raise Rejected("a point is not shown to be a saddle")
        grows, enters = m[0, 0] - abs(m[0, 1]), m[0, 0] - m[1, 1] - abs(m[0, 1]) - abs(m[1, 0])
        demand(grows > 0 and enters > 0, "a cone is not shown to hold a separatrix")
        return self.state(p, arb(side), SPAN)

    def is_along(self, other: "LocalAxes") -> bool:
        """Whether a > 0 on the other's cone of side 1, so that their sides name the same separatrices."""
        return bool(self.local(other.state(acb(0), arb(1), SPAN)).real > 0)
