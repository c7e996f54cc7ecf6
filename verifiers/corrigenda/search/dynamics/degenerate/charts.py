"""Coordinates at a point of the plane in which the region is made of quadrants and half-axes."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations

from corrigenda.kernel.binding import substitute
from corrigenda.kernel.calculus import derivative
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import NOUGHT, Term, Vector, both, variable
from corrigenda.search.dynamics.degenerate.blow_up import Corner, Ray
from corrigenda.search.dynamics.degenerate.cases import Case
from corrigenda.search.dynamics.degenerate.germs import Germ, truth
from corrigenda.search.dynamics.degenerate.series import (
    Series,
    comparisons,
    expand,
    factors,
    leading,
    normal,
    sign_near_origin,
    times,
)

_LOCAL = ("along#", "across#")


class Chart:
    """Quadrant k lies between the half-axes k and k + 1, and has coordinates that are positive in it."""

    def __init__(self, germ: Germ, first: Term, second: Term, case: Case) -> None:
        self.germ, self.case = germ, case
        self._axes = [(first, second), (second, -first), (-first, -second), (-second, first)]
        self._states = [_inverse(axes, germ.state, case) for axes in self._axes]
        self._corners: dict[int, Corner] = {}
        region = both(germ.system.field.defined, germ.region)
        self.has_quadrant = [self._holds(region, k, _LOCAL) for k in range(4)]
        self.has_axis = [self._holds(region, k, _LOCAL[:1]) for k in range(4)]

    def corner(self, k: int) -> Corner:
        if k not in self._corners:
            if not all(
                self._holds(self.germ.system.field.defined, j, names) for j, names in self._closure(k)
            ):
                raise Undecided("the field is not defined all around the point")
            (p, under_p), (q, under_q) = (
                expand(substitute(self.germ.rate(axis), self._states[k]), _LOCAL, self.case)
                for axis in self._axes[k]
            )
            # Clearing denominators that keep their sign only changes the speed along orbits.
            side = self._sign_of_unit(under_p) * self._sign_of_unit(under_q)
            a: Series = {(i - 1, j): side * c for (i, j), c in times(p, under_q).items()}
            b: Series = {(i, j - 1): side * c for (i, j), c in times(q, under_p).items()}
            self._corners[k] = Corner(a, b, self.case)
        return self._corners[k]

    def axis(self, k: int) -> Ray | None:
        """Half-axis k as an orbit, or None if orbits cross it."""
        if self.has_quadrant[k - 1] and not self.has_quadrant[k]:
            return self.corner((k - 1) % 4).mirrored().axis()
        return self.corner(k).axis()

    def keeps_orbits_apart(self) -> bool:
        """Whether no orbit reaches or leaves the point in finite time, nor an axis that is an orbit.

        That holds if the field is O(|x - p|) in each quadrant of its domain (Gronwall), and likewise across
        each such axis. A quadrant of the region shows its own finite-time orbits as sectors.
        """
        domain = self.germ.system.field.defined
        others = [k for k in range(4) if not self.has_quadrant[k] and self._holds(domain, k, _LOCAL)]
        lone = [k for k in range(4) if not self.has_axis[k] and self._holds(domain, k, _LOCAL[:1])]
        if not all(self._holds(domain, k, _LOCAL) or self._holds(domain, (k - 1) % 4, _LOCAL) for k in lone):
            return False
        for corner in map(self.corner, others):
            for series in (corner.a, corner.b):
                for i, j in leading(series, self.case):
                    heights = (self.case.sign(e) >= 0 or self.case.vanishes(e + 1) for e in (i, j))
                    if self.case.sign(i + j) < 0 or not all(heights):
                        return False
        return True

    @staticmethod
    def _closure(k: int) -> list[tuple[int, tuple[str, ...]]]:
        return [(k, _LOCAL), (k, _LOCAL[:1]), ((k + 1) % 4, _LOCAL[:1])]

    def _sign_of_unit(self, series: Series) -> int:
        lowest = leading(series, self.case)
        if list(lowest) != [(NOUGHT, NOUGHT)]:
            raise Undecided("a denominator of the field vanishes at the point")
        return self.case.sign(lowest[NOUGHT, NOUGHT])

    def _holds(self, condition: Term, k: int, names: tuple[str, ...]) -> bool:
        def sign(quantity: Term) -> int:
            local = substitute(
                substitute(quantity, self._states[k]), dict.fromkeys(_LOCAL[len(names) :], NOUGHT)
            )
            return sign_near_origin(expand(local, names, self.case), self.case)

        return truth(condition, self.germ.state, self.case, sign)


def _inverse(axes: Vector, state: tuple[str, ...], case: Case) -> dict[str, Term]:
    """The state in terms of two functions, each linear in a variable once the other is solved for."""
    equations = [axis - variable(name) for axis, name in zip(axes, _LOCAL, strict=True)]
    solved: dict[str, Term] = {}
    for _ in state:
        for equation, name in ((e, name) for e in equations for name in state):
            slope = normal(derivative(equation, name))
            if slope.free.isdisjoint((*state, *_LOCAL)) and not case.vanishes(slope):
                value = {name: -substitute(equation, {name: NOUGHT}) / slope}
                solved = {other: substitute(term, value) for other, term in solved.items()} | value
                equations = [normal(substitute(e, value)) for e in equations if e is not equation]
                break
        else:
            raise Undecided("the boundaries of the region are no coordinates at the point")
    return solved


def _boundaries(germ: Germ, case: Case) -> Iterator[Term]:
    for quantity in comparisons(both(germ.system.field.defined, germ.region), germ.state):
        for factor, _ in factors(quantity):
            varies = factor.is_rational_function and not factor.free.isdisjoint(germ.state)
            if varies and case.vanishes(germ.at_point(factor)):
                yield factor


def chart_of(germ: Germ, case: Case) -> Chart:
    boundaries = list(_boundaries(germ, case))
    # A parabola in any position is a graph over one of its own partial derivatives.
    slopes = [normal(derivative(boundary, name)) for boundary in boundaries for name in germ.state]
    others = [slope - germ.at_point(slope) for slope in slopes if not slope.free.isdisjoint(germ.state)]
    for first, second in combinations(dict.fromkeys((*boundaries, *germ.offsets, *others)), 2):
        with suppress(Undecided):
            return Chart(germ, first, second, case)
    raise Undecided("the region is not bounded by two curves that cross at the point")
