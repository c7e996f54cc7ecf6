"""Orbits that run along straight segments, where the flow has one dimension."""

from dataclasses import dataclass
from itertools import combinations

from corrigenda.kernel import regularity
from corrigenda.kernel.binding import exists, fresh_names, substitute
from corrigenda.kernel.gate import guarded
from corrigenda.kernel.matrices import dot
from corrigenda.kernel.meaning.functions.orbits import (
    CONNECTION,
)
from corrigenda.kernel.meaning.questions import Asked
from corrigenda.kernel.terms import (
    NONNEGATIVE,
    POSITIVE,
    Term,
    Vector,
    all_of,
    both,
    has_sign,
    is_zero,
    negation,
    negative,
    positive,
    variable,
)
from corrigenda.kernel.theorems.attraction import Convergence
from corrigenda.kernel.theorems.hypotheses import Answer, Hypotheses


def is_parallel(first: Vector, second: Vector) -> Term:
    pairs = combinations(zip(first, second, strict=True), 2)
    return all_of(is_zero(a * d - b * c) for (a, b), (c, d) in pairs)


def _heading(given: Hypotheses, start: Vector, end: Vector, regular: Term, signs: int) -> Term:
    """The field is regular and points along the segment: short of its end, and from shares of these signs."""
    used = both(given.domain, given.resting).free.union(given.state, *(x.free for x in (*start, *end)))
    (name,) = fresh_names("share", 1, used)
    share, step = variable(name), tuple(b - a for a, b in zip(start, end, strict=True))
    place = {x: a + share * d for x, a, d in zip(given.state, start, step, strict=True)}
    velocity = tuple(substitute(speed, place) for speed in given.field)
    onwards = guarded(both(is_parallel(velocity, step), positive(dot(velocity, step))))
    heading = both(substitute(both(given.domain, regular), place), onwards)
    return negation(exists((name,), both(has_sign(share, signs), negative(share - 1), negation(heading))))


@dataclass(frozen=True)
class Segment(Answer):
    """On the open segment between two points, let the field be continuous, not zero, and point from the first
    to the second. Then separating the variables gives an orbit that joins them.
    """

    title = "a segment that the field points along"
    questions = (CONNECTION,)

    def conclusion(self, given: Hypotheses, asked: Asked) -> Term:
        start, end = asked.points
        heading = _heading(given, start, end, regularity.continuous(given.field, given.state), POSITIVE)
        given.require(heading, why="between the two points the field points along the segment")
        return asked.node


@dataclass(frozen=True)
class Radial(Convergence):
    """On the segment from a start to an equilibrium, let the field be Lipschitz and point at the equilibrium.
    Then the orbit is that segment, and tends to its end.
    """

    title = "segments that the field points along"
    start: Term

    def basin(self, given: Hypotheses, point: Vector) -> Term:
        start, unique = (
            both(given.domain, given.region(self.start)),
            regularity.lipschitz(given.field, given.state),
        )
        given.require(given.somewhere(both(given.domain, unique, given.resting), point))
        heading = _heading(given, given.coordinates, point, unique, NONNEGATIVE)
        given.require(heading, both(start, given.apart_from(point)), "the field points at the equilibrium")
        return start
