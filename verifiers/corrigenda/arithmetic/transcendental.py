"""Solutions of conditions that are not algebraic in their unknowns."""

from collections.abc import Iterator, Sequence

from corrigenda.arithmetic.oracles import Undecided
from corrigenda.arithmetic.point import Point
from corrigenda.arithmetic.solutions import Solution
from corrigenda.arithmetic.terms import Term


def transcendental_solutions(names: Sequence[str], condition: Term, point: Point) -> Iterator[Solution]:
    raise Undecided("no method here finds all solutions of a transcendental equation")
