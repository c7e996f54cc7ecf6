"""A condition along one coordinate, with the others fixed: where it can change, and where it holds."""

from collections.abc import Mapping, Sequence
from functools import cached_property

from flint import fmpq

from corrigenda.arithmetic.algebraic import Exact, endpoints, rational_polynomial_roots, simplest_between
from corrigenda.arithmetic.binding import occurrences
from corrigenda.arithmetic.point import Point, Value
from corrigenda.arithmetic.polynomials import Factor, Factored
from corrigenda.arithmetic.solutions import Interval, intervals_between
from corrigenda.arithmetic.terms import Op, Term, all_of, sign_of, variable
from corrigenda.arithmetic.work import spend
from corrigenda.logic.branch import Branch


class Constraint:
    """A conjunct of a branch. `comparisons` has its factors, if they are polynomials in the variables."""

    def __init__(self, condition: Term, branch: Branch) -> None:
        self.condition = condition
        terms = [comparison.args[0] for comparison in occurrences(condition, Op.SIGN)]
        found = {t: f for t in terms if t.is_rational_function and (f := branch.factored(t)) is not None}
        self.comparisons: dict[Term, Factored] | None = found if len(found) == len(set(terms)) else None
        self.factors = list(dict.fromkeys(f for factored in found.values() for f, _ in factored.factors))

    def holds(self, condition: Term, signs: Mapping[Factor, int]) -> bool:
        """Where each factor has the sign -1, 0 or 1."""
        if condition.op != Op.SIGN:
            return (all if condition.op == Op.AND else any)(self.holds(arg, signs) for arg in condition.args)
        assert self.comparisons is not None
        factored = self.comparisons[condition.args[0]]
        sign = _sign(factored.scale)
        for factor, exponent in factored.factors:
            if exponent < 0 and not signs[factor]:
                return False
            sign *= signs[factor] ** abs(exponent)
        return bool(sign_of(sign) & condition.data)


def _sign(value: fmpq) -> int:
    numerator = int(value.p)
    return (numerator > 0) - (numerator < 0)


def _around(point: Point, name: str) -> tuple[fmpq, fmpq]:
    centre = endpoints(point.tight_ball(variable(name)))[0]
    margin = (abs(centre) or 1) / fmpq(10**12)
    return centre - margin, centre + margin


class Line:
    def __init__(
        self, branch: Branch, name: str, constraints: Sequence[Constraint], values: Mapping[str, Value]
    ) -> None:
        self._name, self._values = name, values
        self._polynomial = [c for c in constraints if c.comparisons is not None]
        others = frozenset().union(*(c.condition.free for c in self._polynomial)) - {name}
        self._is_exact = all(isinstance(values[n], fmpq) for n in others)
        # Cuts only guide the draw, so irrational coordinates may be rounded for them.
        numbers = [fmpq(0)] * branch.ring.context.nvars()
        for other in others:
            value = values[other]
            numbers[branch.ring.names.index(other)] = (
                value if isinstance(value, fmpq) else simplest_between(*_around(Point(values), other))
            )
        index = branch.ring.names.index(name) if self._polynomial else 0
        factors = dict.fromkeys(f for c in self._polynomial for f in c.factors)
        self._lines = {factor: factor.along(index, numbers) for factor in factors}
        spend(0.05 + sum(len(f.polynomial) for f in factors) / 300)
        self._constraints = constraints

    @cached_property
    def cuts(self) -> list[Exact]:
        return rational_polynomial_roots(*(line for line in self._lines.values() if line.degree() > 0))

    @cached_property
    def intervals(self) -> list[Interval]:
        return intervals_between(self.cuts)

    def holds_at(self, value: Exact) -> bool:
        rest = self._constraints
        if not self._is_exact and not isinstance(value, fmpq):
            return False
        if self._is_exact and isinstance(value, fmpq):
            signs = {factor: _sign(line(value)) for factor, line in self._lines.items()}
            if not all(c.holds(c.condition, signs) for c in self._polynomial):
                return False
            rest = [c for c in rest if c.comparisons is None]
        return not rest or bool(
            Point({**self._values, self._name: value}).truth(all_of(c.condition for c in rest))
        )
