"""All real solutions of a condition in some unknowns, where every other name has a value."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import Generic, TypeVar

from flint import fmpq

from corrigenda.kernel.binding import opened
from corrigenda.kernel.exact.algebraic import Algebraic, Exact, Inexact, gap, simplest_between
from corrigenda.kernel.exact.polynomials import TooLarge
from corrigenda.kernel.exact.projection import candidates, critical_values
from corrigenda.kernel.exact.valuation import Infinite, Valuation
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import Op, Term, all_of, conjuncts
from corrigenda.kernel.work import spend

MAX_CELLS = 3000

At = TypeVar("At", bound=Valuation)

Interval = tuple[fmpq | None, fmpq | None]
"""Open, and unbounded at None."""


@dataclass(frozen=True)
class Solution(Generic[At]):
    point: At
    isolated: bool
    """If not, it stands for a whole cell. An oracle in the condition may fail on the rest of that."""


def intervals_between(values: Sequence[Exact]) -> list[Interval]:
    """A rational interval inside each of the open cells that increasing values cut the line into."""
    if not values:
        return [(None, None)]
    first, last = values[0], values[-1]
    below = gap(first + fmpq(-1), first)[1] if isinstance(first, Algebraic) else first
    above = gap(last, last + fmpq(1))[0] if isinstance(last, Algebraic) else last
    return [(None, below), *(gap(a, b) for a, b in pairwise(values)), (above, None)]


def solutions(
    names: Sequence[str], condition: Term, point: At, hurried: bool = False
) -> Iterator[Solution[At]]:
    """Each isolated solution once, and at least one from each continuum.

    Whatever it yields is a solution. If there may be more, it raises `Undecided` at the end.
    A `hurried` search gives up rather than decompose a continuum in several unknowns.
    """
    search = _Search(condition, hurried)
    yield from search.cells(tuple(names), point, isolated=True)
    if search.doubt is not None:
        raise search.doubt


class _Search:
    def __init__(self, condition: Term, hurried: bool) -> None:
        self.condition, self.hurried = condition, hurried
        self.doubt: Undecided | None = None
        self.visited = 0

    def cells(self, names: tuple[str, ...], point: At, isolated: bool) -> Iterator[Solution[At]]:
        self.visited += 1
        spend(0.3)
        if self.visited > MAX_CELLS:
            raise TooLarge
        if not names:
            truth = point.truth(self.condition)
            if truth:
                yield Solution(point, isolated)
            elif truth is None:
                self.doubt = Undecided(point.doubts[-1])
            return
        settled = (c for c in conjuncts(self.condition) if c.free.isdisjoint(names) and not c.has(Op.ORACLE))
        if point.truth(all_of(settled)) is False:
            return
        doubt = self.doubt
        try:
            name, values, intervals = self._decomposition(names, point)
        except Inexact:
            self.doubt = doubt  # the interval search has its own
            for found, is_isolated in point.transcendental_solutions(names, self.condition):
                yield Solution(found, is_isolated and isolated)
            return
        rest = tuple(n for n in names if n != name)
        for interval in intervals:
            yield from self.cells(rest, point.extended({name: simplest_between(*interval)}), isolated=False)
        for value in values:
            yield from self.cells(rest, point.extended({name: value}), isolated)

    def _decomposition(
        self, names: tuple[str, ...], point: Valuation
    ) -> tuple[str, list[Exact], list[Interval]]:
        unknowns = frozenset(names)
        live = [c for c in conjuncts(self.condition) if not c.free.isdisjoint(names)]
        # The more conjuncts a name has to itself, the more of its values fall away at once.
        for name in sorted(names, key=lambda n: -sum(c.free & unknowns == {n} for c in live)):
            values = candidates(name, unknowns, all_of(live), point)
            if values is not None:
                return name, values, []
        if self.hurried and len(names) > 1 and not self.condition.has(Op.POWER, Op.FUNCTION):
            raise TooLarge
        # Leaving out a conjunct that has no formula can lose solutions, but never invents one.
        plain = [c for c in live if not c.has(Op.ORACLE)]
        self.doubt = _doubt_over_a_range(self.condition, names) or self.doubt
        values = critical_values(names[0], unknowns, all_of(plain), point)
        return names[0], values, intervals_between(values)


def _doubt_over_a_range(condition: Term, names: Sequence[str]) -> Undecided | None:
    """Why the condition may change inside a cell, if a conjunct in these names has no formula."""
    for term in reversed(conjuncts(condition)):
        if term.has(Op.ORACLE) and not term.free.isdisjoint(names):
            while term.op != Op.ORACLE:
                term = next(arg for arg in term.args if arg.has(Op.ORACLE))
            return Undecided(f"{term.data} cannot be decided over a whole range of values")
    return None


_opened = lru_cache(maxsize=256)(opened)


def _solutions_of(quantifier: Term, point: At, hurried: bool = False) -> Iterator[Solution[At]]:
    names, (condition,) = _opened(quantifier, frozenset(point.values))
    return solutions(names, condition, point, hurried)


def is_solvable(quantifier: Term, point: Valuation, hurried: bool = False) -> bool:
    return next(_solutions_of(quantifier, point, hurried), None) is not None


def count_solutions(quantifier: Term, point: Valuation) -> int:
    found = 0
    for solution in _solutions_of(quantifier, point):
        if not solution.isolated:
            doubt = _doubt_over_a_range(quantifier.args[0], quantifier.bound)
            raise doubt or Infinite("there are infinitely many solutions")
        found += 1
    return found
