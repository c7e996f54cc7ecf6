"""The equilibria near one with a simple zero eigenvalue, as a parameter Q moves by q.

Lyapunov–Schmidt reduction (Golubitsky and Schaeffer, *Singularities and Groups in Bifurcation Theory* I,
§I.3): with null vectors v and w of the Jacobian A, and A·u = -F_Q, they lie at p + s·v + q·u + ..., where
2w·F_Q q + a s² + 2b s q + c q² + ... vanishes. Divided by 2w·v, that is also s' on the centre manifold.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property

from corrigenda.kernel.binding import rebuilt, substitute
from corrigenda.kernel.calculus import continuous, derivative, rough_points
from corrigenda.kernel.matrices import determinant, dot, transpose
from corrigenda.kernel.meaning.local.structure import inputs, submatrix
from corrigenda.kernel.meaning.questions import Question
from corrigenda.kernel.meaning.system import Jet
from corrigenda.kernel.terms import (
    FALSE,
    NOUGHT,
    ONE,
    TRUE,
    ZERO,
    Matrix,
    Op,
    Term,
    Vector,
    all_of,
    both,
    either,
    has_sign,
    is_zero,
    negation,
    sqrt,
    total,
    variable,
)

_ON_BRANCH = Question("the side of a boundary taken by a branch tangent to it", 2, 2)


class Reduction:
    """With coordinate k as s. That needs `pivot` ≠ 0, which at a simple zero eigenvalue holds for some k."""

    def __init__(self, jet: Jet, parameter: str, k: int) -> None:
        self.jet, self.parameter, self.k = jet, parameter, k
        self.names, matrix = (*jet.state, parameter), jet.jacobian
        self.others = [i for i in range(len(matrix)) if i != k]
        self.pivot = determinant(submatrix(matrix, self.others))
        self.v = self._solved(matrix, [row[k] for row in matrix], ONE)
        self.w = self._solved(transpose(matrix), matrix[k], ONE)
        self.u = self._solved(matrix, jet.partial(parameter))
        self._s, self._q = (*self.v, NOUGHT), (*self.u, ONE)
        self.linear = dot(self.w, jet.partial(parameter))
        self.a, self.b, self.c = (
            dot(self.w, self._along(pair)) for pair in ((self._s,) * 2, (self._s, self._q), (self._q,) * 2)
        )

    @cached_property
    def cubic(self) -> Term:
        """Where a = 0, three times the coefficient of s³."""
        bend = (*self._solved(self.jet.jacobian, self._along((self._s,) * 2)), NOUGHT)
        return dot(self.w, self._along((self._s,) * 3)) + 3 * dot(self.w, self._along((self._s, bend)))

    def _solved(self, matrix: Matrix, constant: Sequence[Term], entry: Term = NOUGHT) -> Vector:
        """The x with x[k] = 0 that solves A·x + constant = 0 in the other rows; then x[k] becomes `entry`."""
        columns, side = transpose(submatrix(matrix, self.others)), tuple(-constant[i] for i in self.others)
        x = [determinant((*columns[:j], side, *columns[j + 1 :])) / self.pivot for j in range(len(side))]
        return *x[: self.k], entry, *x[self.k :]

    def _along(self, directions: Sequence[Vector], taken: tuple[str, ...] = ()) -> Vector:
        """The field's derivative at the point, along each of the directions in turn."""
        if not directions:
            return self.jet.partial(*taken)
        varying = self.jet.system.partial(*taken).free
        steps = [(x, d) for x, d in zip(self.names, directions[0], strict=True) if x in varying]
        parts = [(d, self._along(directions[1:], (*taken, x))) for x, d in steps if d is not NOUGHT]
        return tuple(total(d * part[i] for d, part in parts) for i in range(len(self.v)))

    def half_branches(self, region: Term) -> Iterator[tuple[Term, Term]]:
        """Where a ≠ 0 and b² > ac, two curves of equilibria cross, with q ≠ 0 on each of the four halves.

        For each half: that it starts in the region, and a term with the sign of its small eigenvalue.
        """
        root = self.b if self.c is NOUGHT else sqrt(self.b**2 - self.a * self.c)
        for slope in (root, -root):
            tangent = [(slope - self.b) / self.a * s + q for s, q in zip(self._s, self._q, strict=True)]
            for side in (1, -1):
                inside = self._holds(region, tuple(side * z for z in tangent))
                yield inside, side * slope * dot(self.w, self.v)

    def _holds(self, region: Term, tangent: Vector) -> Term:
        """The condition on a half-branch near the point: by each comparison's value, or else its slope."""
        if region.free.isdisjoint(self.names):
            return region
        if region.op in (Op.AND, Op.OR):
            return rebuilt(region, [self._holds(part, tangent) for part in region.args])
        system, point, way = self.jet.system, self.jet.point.vector, tangent[-1] * variable(self.parameter)
        unknown = _ON_BRANCH.of(system, [point, tangent[:-1]], [region, way])
        if region.op != Op.SIGN or region.has(Op.CHOICE, Op.ROOT, Op.COUNT, Op.ORACLE):
            return unknown
        (g,), there = region.args, dict(zip(system.state, point, strict=True))
        smooth = all_of(both(continuous(g, x), negation(rough_points(g, x))) for x in self.names)
        smooth, value = substitute(smooth, there), substitute(g, there)
        slope = dot([substitute(derivative(g, x), there) for x in self.names], tangent)
        stays = self._keeps_zero(g, tangent)
        flat = either(both(stays, TRUE if region.data & ZERO else FALSE), both(negation(stays), unknown))
        for term in (slope, value):
            flat = either(has_sign(term, region.data & ~ZERO), both(is_zero(term), flat))
        return either(both(smooth, flat), both(negation(smooth), unknown))

    def _keeps_zero(self, g: Term, tangent: Vector) -> Term:
        """Enough for g to vanish on a branch: it does on an invariant subspace that holds the tangent.

        If v lies in the subspace, A is regular across it, so all equilibria nearby lie in it. If not, A is
        regular within it, so one branch lies in it, and the other's tangent does not.
        """
        state, point = self.jet.state, self.jet.point.vector
        fixed = inputs(self.jet.jacobian, (i for i, x in enumerate(state) if x in g.free))
        subspace = {state[i]: point[i] for i in fixed}
        vanishing = (g, *(self.jet.system.field.vector[i] for i in fixed))
        if any(not x.free.isdisjoint(self.names) for x in subspace.values()):
            return FALSE
        if any(substitute(term, subspace) is not NOUGHT for term in vanishing):
            return FALSE
        return all_of(is_zero(tangent[i]) for i in fixed)
