"""A condition along one coordinate, with the others fixed: where it can change, and where it holds."""

from collections.abc import Mapping, Sequence
from functools import cached_property

from flint import fmpq, fmpq_poly

from corrigenda.kernel.binding import occurrences
from corrigenda.kernel.branch import Branch
from corrigenda.kernel.exact.algebraic import (
    Algebraic,
    Exact,
    endpoints,
    rational_polynomial_roots,
    simplest_between,
)
from corrigenda.kernel.exact.polynomials import Factor, Factored
from corrigenda.kernel.exact.valuation import Value
from corrigenda.kernel.terms import NOUGHT, TRUE, Op, Term, all_of, sign_of, variable
from corrigenda.kernel.work import spend
from corrigenda.numerics.point import Point
from corrigenda.search.algebra.sign_table import Signs, sign, sign_table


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
        product = sign(factored.scale)
        for factor, exponent in factored.factors:
            if exponent < 0 and not signs[factor]:
                return False
            product *= signs[factor] ** abs(exponent)
        return bool(sign_of(product) & condition.data)


def _around(point: Point, name: str) -> tuple[fmpq, fmpq]:
    centre = endpoints(point.tight_ball(variable(name)))[0]
    margin = (abs(centre) or 1) / fmpq(10**12)
    return centre - margin, centre + margin


class Pencil:
    """What the lines along one coordinate share. All other names in the constraints have values."""

    def __init__(self, branch: Branch, name: str, constraints: Sequence[Constraint]) -> None:
        self.name, self._ring = name, branch.ring
        self._polynomial = [c for c in constraints if c.comparisons is not None]
        self.factors = list(dict.fromkeys(f for c in self._polynomial for f in c.factors))
        self.whole = all_of(c.condition for c in constraints)
        self.beyond_polynomials = all_of(c.condition for c in constraints if c.comparisons is None)
        others = frozenset().union(*(c.condition.free for c in self._polynomial)) - {name}
        self._others = {other: branch.ring.names.index(other) for other in others}
        self._work = 0.05 + sum(len(f.polynomial) for f in self.factors) / 300
        self._allowed: dict[Signs, bool] = {}
        self._only_line: CutLine | None = None

    def line(self, values: Mapping[str, Value]) -> "CutLine":
        if len(self.whole.free) > 1:
            return self._through(values)
        self._only_line = self._only_line or self._through({})
        return self._only_line

    def _through(self, values: Mapping[str, Value]) -> "CutLine":
        spend(self._work)
        numbers, is_exact = [NOUGHT.data] * self._ring.context.nvars(), True
        for other, index in self._others.items():
            if not isinstance(value := values[other], fmpq):
                # Cuts only guide the draw, so irrational coordinates may be rounded for them.
                value, is_exact = simplest_between(*_around(Point(values), other)), False
            numbers[index] = value
        index = self._ring.names.index(self.name) if self._polynomial else 0
        return CutLine(self, values, [factor.along(index, numbers) for factor in self.factors], is_exact)

    def allows(self, signs: Signs) -> bool:
        """Whether the polynomial constraints hold where the factors have these signs."""
        if signs not in self._allowed:
            by_factor = dict(zip(self.factors, signs, strict=True))
            self._allowed[signs] = all(c.holds(c.condition, by_factor) for c in self._polynomial)
        return self._allowed[signs]


class CutLine:
    """Its factors' roots cut it. `intervals` and `cuts` are those where the polynomial constraints hold."""

    def __init__(
        self, pencil: Pencil, values: Mapping[str, Value], factors: list[fmpq_poly], is_exact: bool
    ) -> None:
        self._pencil, self._values, self._factors, self.is_exact = pencil, values, factors, is_exact
        self._table = sign_table(factors)
        self.intervals = [interval for interval, signs in self._table if pencil.allows(signs)]

    @cached_property
    def cuts(self) -> list[Exact]:
        roots = rational_polynomial_roots(*(factor for factor in self._factors if factor.degree() > 0))
        return [
            root
            for root, (_, before) in zip(roots, self._table[:-1], strict=True)
            if (self.is_exact or isinstance(root, fmpq)) and self._pencil.allows(self._signs_at(root, before))
        ]

    def _signs_at(self, root: Exact, before: Signs) -> Signs:
        modulus = root.field.modulus if isinstance(root, Algebraic) else fmpq_poly([-root, 1])
        return tuple(0 if (p % modulus).is_zero() else s for p, s in zip(self._factors, before, strict=True))

    def holds_at(self, value: Exact) -> bool:
        """At one of `cuts`, or inside one of `intervals`."""
        rest = self._pencil.beyond_polynomials if self.is_exact else self._pencil.whole
        return rest is TRUE or bool(Point({**self._values, self._pencil.name: value}).truth(rest))
