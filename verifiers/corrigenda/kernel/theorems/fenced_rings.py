"""Stable cycles, each between two fences."""

from dataclasses import dataclass
from itertools import combinations

from flint import acb

from corrigenda.kernel.exact.analytic import throughout
from corrigenda.kernel.meaning.functions.orbits import HAS_CYCLE, STABLE_CYCLES
from corrigenda.kernel.meaning.questions import Asked
from corrigenda.kernel.proof import demand
from corrigenda.kernel.terms import Term, nonnegative
from corrigenda.kernel.theorems.fences import Fence, Fenced, Plane
from corrigenda.kernel.theorems.hypotheses import Hypotheses


@dataclass(frozen=True)
class FencedRings(Fenced):
    """Let p have a negative level for an inner fence, all of which has a positive level for an outer one. Let
    K be the closure of the states whose level is positive for the outer and not negative for the inner. If
    the field is analytic on K and has no zero there, an isolated cycle that attracts on both sides surrounds
    p and the inner fence, within the hull of the outer.

    For the flow enters K across all its boundary, so by Poincaré–Hopf each component is an annulus, and one
    of them begins where the negative levels around p end. An analytic return map has finitely many fixed
    points there, and turns from outward to inward at one (Perko, Differential Equations and Dynamical
    Systems, Section 3.7, Theorem 1, and Section 3.4).

    Two rings hold different cycles if the later one's inner fence leaves the hull of the earlier one's outer.
    """

    title = "the Poincaré–Bendixson theorem, between fences"
    questions = (STABLE_CYCLES, HAS_CYCLE)
    rings: tuple[tuple[Fence, Fence], ...]
    """Each an inner and an outer fence."""
    backward: bool = False
    """Whether they are fences of the reversed flow, which has the same cycles."""

    def shown(self, given: Hypotheses, asked: Asked) -> Term:
        counts = asked.node.data is STABLE_CYCLES
        demand(not (counts and self.backward), "unstable cycles are counted as stable")
        demand(len({f.chart for ring in self.rings for f in ring}) == 1, "the rings do not share one chart")
        plane = Plane(asked.system.reversed() if self.backward else asked.system, self.ranges)
        for inner, outer in self.rings:
            _check_ring(plane, plane.place(asked.points[0]), inner, outer)
        for (_, outer), (inner, _) in combinations(self.rings, 2):
            leaves = any(not outer.box.overlaps(arc.controls[0]) for arc in inner.arcs)
            demand(leaves, "two rings may hold the same cycle")
        return nonnegative(asked.node - len(self.rings)) if counts else asked.node


def _check_ring(plane: Plane, point: acb, inner: Fence, outer: Fence) -> None:
    demand(inner.level(point) < 0, "the inner fence does not surround the point")
    demand((outer.winding(inner.arcs[0].controls[0]) or 0) > 0, "the outer fence does not surround the inner")
    demand(all(a.misses(b) for a in inner.arcs for b in outer.arcs), "the fences of a ring may meet")
    inner.check(plane)
    outer.check(plane)

    def is_clear(box: acb) -> bool:
        return plane.moves(outer.chart, box) or inner.is_below(0, box) or outer.is_below(1, box)

    demand(throughout(outer.box, is_clear), "an equilibrium or a singularity may lie between the fences")
