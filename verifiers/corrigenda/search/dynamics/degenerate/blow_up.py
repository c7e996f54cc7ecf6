"""The orbits near the corner of the quadrant x, y > 0, by blow-up along the Newton polygon.

The field is x' = x·A, y' = y·B. On the curves y = t·x^w it is led by the terms of least i + w·j, and
t' = t·(B - w·A). Sweeping w from infinity to zero passes every chart, from the x-axis to the y-axis. The
result lists the way that orbits turn about the corner, and the places where they reach it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import comb, lcm

from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import NOUGHT, ONE, Op, Term, Vector, constant, power, total
from corrigenda.search.dynamics.degenerate.cases import Case
from corrigenda.search.dynamics.degenerate.directions import positive_roots
from corrigenda.search.dynamics.degenerate.series import Series, collected, leading, merged, minimal, normal

MAX_BLOW_UPS = 8
MAX_TERMS = 400
MAX_DEGREE = 60


@dataclass(frozen=True)
class Turn:
    """Orbits pass the corner: towards the y-axis if `sense` is 1, towards the x-axis if it is -1."""

    sense: int


@dataclass(frozen=True)
class Ray:
    """Orbits that tend to the corner: backward in time if `radial` is 1, forward if it is -1.

    It is a single orbit unless the `Turn` on one side leads nearby orbits the same way.
    """

    radial: int


Mark = Turn | Ray


class Corner:
    def __init__(self, a: Series, b: Series, case: Case, depth: int = 0) -> None:
        if depth > MAX_BLOW_UPS or len(a) + len(b) > MAX_TERMS:
            raise Undecided("repeated blow-up does not resolve the point")
        # One series, with the component as a third exponent, so that both write equal exponents alike.
        both = merged(
            {(*key, constant(k)): c for k, part in enumerate((a, b)) for key, c in part.items()}, case
        )
        self.a = {key[:2]: c for key, c in both.items() if key[2] is NOUGHT}
        self.b = {key[:2]: c for key, c in both.items() if key[2] is not NOUGHT}
        self.case, self.depth = case, depth

    def mirrored(self) -> "Corner":
        a, b = ({key[::-1]: c for key, c in part.items()} for part in (self.b, self.a))
        return Corner(a, b, self.case, self.depth)

    def axis(self) -> Ray | None:
        """The x-axis as an orbit, or None if orbits cross it."""
        height = self._vertices()[0][1]
        if height is constant(-1):
            return None
        along = leading({key: c for key, c in self.a.items() if key[1] is NOUGHT}, self.case)
        if height is not NOUGHT or not along:
            raise Undecided("an axis consists of equilibria, or orbits reach it in finite time")
        return Ray(self.case.sign(*along.values()))

    def sweep(self) -> list[Mark]:
        """From the x-axis to the y-axis, without them. The first and the last mark are turns."""
        vertices, sign = self._vertices(), self.case.sign
        marks: list[Mark] = []
        upper = None
        for vertex, following in zip(vertices, [*vertices[1:], None], strict=True):
            a, b = self.a.get(vertex, NOUGHT), self.b.get(vertex, NOUGHT)
            lower, radial = NOUGHT if following is None else _weight(vertex, following), sign(a)
            first = (-radial or sign(b)) if upper is None else (sign(b - upper * a) or radial)
            _join(marks, [Turn(first)], radial)
            _join(marks, [Turn(sign(b - lower * a) or -radial)], radial)
            if following is not None:
                _join(marks, self._edge(vertex, following), radial)
            upper = lower
        return marks

    def _vertices(self) -> list[Vector]:
        """Of the Newton polygon, from the one that leads beside the x-axis."""
        support = list(self.a | self.b)
        while support:
            hull = _hull(minimal(support, self.case), self.case)
            absent = [v for v in hull if not any(self.case.sign(p.get(v, NOUGHT)) for p in (self.a, self.b))]
            if not absent:
                return hull
            support = [key for key in support if key not in absent]
        raise Undecided("the field vanishes")

    def _edge(self, start: Vector, end: Vector) -> list[Mark]:
        """The divisor of one blow-up, with s = t^unit as its coordinate."""
        weight, sign = _weight(start, end), self.case.sign
        level = start[0] + weight * start[1]
        keys = [key for key in self.a | self.b if not sign(normal(key[0] + weight * key[1] - level))]
        unit, degrees = _lattice([key[1] - start[1] for key in keys], end[1] - start[1])
        radial, angular = ([NOUGHT] * (max(degrees) + 1) for _ in range(2))
        for key, degree in zip(keys, degrees, strict=True):
            radial[degree] = self.a.get(key, NOUGHT)
            angular[degree] = normal(self.b.get(key, NOUGHT) - weight * radial[degree])
        # If t is constant to leading order, the divisor is dicritical: orbits cross it where A is not zero.
        dicritical = not any(map(sign, angular))
        polynomial, kind = (radial, Ray) if dicritical else (angular, Turn)
        side = next(filter(None, map(sign, polynomial)))
        marks: list[Mark] = [kind(side)]
        for root, multiplicity in positive_roots(polynomial, self.case):
            side *= (-1) ** multiplicity
            ray = None if dicritical else self._elementary(weight, level, power(root, 1 / unit), multiplicity)
            if ray is not None:
                marks += [ray, kind(side)]
                continue
            below, above = (self._around(weight, power(root, 1 / unit), way) for way in (-1, 1))
            backwards = [Turn(-m.sense) if isinstance(m, Turn) else m for m in reversed(below.sweep())]
            _join(marks, backwards, below._last_radial())
            middle = above.axis()
            marks += [middle] if middle else []
            _join(marks, above.sweep(), 0)
            _join(marks, [kind(side)], above._last_radial())
        return marks

    def _last_radial(self) -> int:
        return self.case.sign(self.a.get(self._vertices()[-1], NOUGHT))

    def _elementary(self, weight: Term, level: Term, slope: Term, multiplicity: int) -> Ray | None:
        """The ray at an equilibrium of the divisor with a non-zero eigenvalue, if x is monotone near it."""
        terms = [(normal(i + weight * j), j, c) for (i, j), c in leading(self.a, self.case).items()]
        if not terms:
            raise Undecided("the equilibrium is not isolated")
        ((order,),) = minimal([(own,) for own, _, _ in terms], self.case)
        if multiplicity > 1 and self.case.sign(order - level):
            return None
        form = [(j, c) for own, j, c in terms if not self.case.sign(own - order)]
        radial = self.case.sign(normal(total(c * power(slope, j - form[0][0]) for j, c in form)))
        return Ray(radial) if radial else None

    def _around(self, weight: Term, slope: Term, way: int) -> "Corner":
        """The corner in x and z, where y = x^w·(slope + way·z)."""

        def substituted(series: Series, extra: int, scale: Term) -> Iterator[tuple[Vector, Term]]:
            for (i, j), c in series.items():
                if j.op != Op.CONSTANT or j.data.q != 1 or not 0 <= j.data + extra <= MAX_DEGREE:
                    raise Undecided("a fractional power stands in the way of a further blow-up")
                n, order = int(j.data) + extra, normal(i + weight * j)
                for k in range(n + 1):
                    yield (order, constant(k - extra)), scale * c * comb(n, k) * way**k * slope ** (n - k)

        a = collected(substituted(self.a, 0, ONE))
        b = collected((*substituted(self.b, 1, way * ONE), *substituted(self.a, 1, -way * weight)))
        return Corner(a, b, self.case, self.depth + 1)


def _weight(start: Vector, end: Vector) -> Term:
    return normal((start[0] - end[0]) / (end[1] - start[1]))


def _hull(points: Sequence[Vector], case: Case) -> list[Vector]:
    """The lower convex hull of points of which none divides another, by increasing height."""
    ordered: list[Vector] = []
    for point in points:
        ordered.insert(sum(case.sign(point[1] - other[1]) > 0 for other in ordered), point)
    hull: list[Vector] = []
    for point in ordered:
        while len(hull) > 1 and case.sign(_weight(hull[-2], hull[-1]) - _weight(hull[-1], point)) <= 0:
            hull.pop()
        hull.append(point)
    return hull


def _lattice(heights: Sequence[Term], span: Term) -> tuple[Term, list[int]]:
    """A unit, and the heights as whole multiples of it. The unit is 1 if they are whole numbers."""
    unit = ONE if span.op == Op.CONSTANT else span
    ratios = [normal(height / unit) for height in heights]
    if all(ratio.op == Op.CONSTANT for ratio in ratios):
        scale = lcm(*(int(ratio.data.q) for ratio in ratios))
        degrees = [int(ratio.data * scale) for ratio in ratios]
        if len(set(degrees)) == 2 and max(degrees) > MAX_DEGREE:
            return span, [min(degree, 1) for degree in degrees]
        if max(degrees) <= MAX_DEGREE:
            return unit / scale, degrees
    raise Undecided("the exponents on an edge of the Newton polygon have no common unit")


def _join(marks: list[Mark], further: Sequence[Mark], radial: int) -> None:
    """Where the sense of turning changes at a vertex, the corner between two divisors is a node."""
    if marks and isinstance(marks[-1], Turn) and isinstance(further[0], Turn):
        if marks[-1] == further[0]:
            marks.pop()
        elif radial:
            marks.append(Ray(radial))
        else:
            raise Undecided("the charts of a blow-up do not fit together")
    marks += further
