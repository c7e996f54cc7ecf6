"""Attraction where one eigenvalue is zero and the others have negative real part."""

from corrigenda.kernel import matrices
from corrigenda.kernel.binding import substitute
from corrigenda.kernel.meaning.local.normal_forms import real_manifold
from corrigenda.kernel.terms import (
    Term,
    Vector,
    both,
    implies,
    negation,
    nonnegative,
    positive,
    total,
    variable,
)
from corrigenda.search.algebra.lemmas import Lemma
from corrigenda.search.dynamics.degenerate.cases import Case
from corrigenda.search.dynamics.degenerate.germs import Germ
from corrigenda.search.dynamics.degenerate.lyapunov import RADIUS
from corrigenda.search.dynamics.degenerate.series import normal

MAX_ORDER = 9
MAX_SYMBOLIC_ORDER = 5


def by_centre_manifold(germ: Germ, node: Term, case: Case) -> Lemma | None:
    # The adjugate of minus the Jacobian is v·wᵀ, and its trace w·v is positive here.
    adjugate = matrices.adjugate(tuple(tuple(-entry for entry in row) for row in germ.linear.jet.jacobian))
    k = next((k for k, row in enumerate(adjugate) if not case.vanishes(row[k])), None)
    if k is None:
        return None
    null = tuple(normal(row[k] / adjugate[k][k]) for row in adjugate)
    manifold = real_manifold(germ.linear.jet, null)
    for order in range(2, MAX_ORDER + 1):
        coefficient = normal(manifold.flow((order, 0)).real)
        if side := case.sign(coefficient):
            flow = f"The flow on the centre manifold starts with a {'positive' if side > 0 else 'negative'} "
            flow += f"multiple of s^{order}, and the other eigenvalues have negative real part"
            return _by_sides(germ, node, case, adjugate[k], (side, side * (-1) ** (order + 1)), flow)
        if coefficient.free and order >= MAX_SYMBOLIC_ORDER:
            break
    return None


def _by_sides(
    germ: Germ, node: Term, case: Case, left: Vector, radial: tuple[int, int], flow: str
) -> Lemma | None:
    """`left`·(x - p) has the sign of s; `radial` is the sign of |s|' for s > 0 and for s < 0."""
    if max(radial) < 0:
        return Lemma(node, f"{flow} (reduction principle).")
    for direction in germ.cones(case):
        side = case.sign(matrices.dot(left, direction))
        if side and radial[side < 0] > 0:
            return Lemma(negation(node), f"{flow}; the region meets a side on which orbits leave.")
    if min(radial) > 0:
        return None
    height = -radial[0] * matrices.dot(left, germ.offsets)
    if _keeps_to_side(germ, height, left, case):
        return Lemma(node, f"{flow}; the region lies on the attracting side of the strong stable manifold.")
    return None


def _keeps_to_side(germ: Germ, height: Term, left: Vector, case: Case) -> bool:
    """The strong stable manifold is tangent to the plane of height zero, or is it, if that is invariant."""
    distance = total(x**2 for x in germ.offsets)
    near = both(germ.region, positive(RADIUS**2 - distance))
    if not case.assumptions.proves(implies(near, nonnegative(height))):
        return False
    k = next(k for k, entry in enumerate(left) if not case.vanishes(entry))
    plane = {germ.state[k]: variable(germ.state[k]) - matrices.dot(left, germ.offsets) / left[k]}
    if case.assumptions.proves(germ.vanishes_identically(substitute(germ.rate(height), plane))):
        return True
    steep = nonnegative(height**2 - RADIUS**2 * matrices.dot(left, left) * distance)
    return case.assumptions.proves(implies(near, steep))
