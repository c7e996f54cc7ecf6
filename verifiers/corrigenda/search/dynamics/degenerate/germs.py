"""An equilibrium with a region around it: what holds in arbitrarily small neighbourhoods."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, product

from flint import fmpq_mat

from corrigenda.kernel import regularity
from corrigenda.kernel.binding import substitute
from corrigenda.kernel.calculus import derivative, rough_points
from corrigenda.kernel.meaning.local.linearisation import Linearisation
from corrigenda.kernel.meaning.system import System
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import (
    NOUGHT,
    Op,
    Term,
    Vector,
    all_of,
    any_of,
    both,
    constant,
    is_zero,
    negation,
    nonzero,
    sign_of,
    total,
    variable,
)
from corrigenda.search.dynamics.degenerate.cases import Case
from corrigenda.search.dynamics.degenerate.series import (
    Series,
    analytic,
    comparisons,
    expand,
    identity_conditions,
    sign_near_origin,
)

MAX_DIRECTIONS = 64


def truth(condition: Term, names: Sequence[str], case: Case, sign: Callable[[Term], int]) -> bool:
    """The condition on a set where `sign` gives the sign of each quantity, or raises `Undecided`."""
    if condition.free.isdisjoint(names):
        return case.holds(condition)
    if condition.op == Op.SIGN:
        return bool(sign_of(sign(condition.args[0])) & condition.data)
    if condition.op not in (Op.AND, Op.OR):
        raise Undecided("the region is not given by comparisons")
    decisive, doubt = condition.op == Op.OR, None
    for operand in condition.args:
        try:
            if truth(operand, names, case, sign) == decisive:
                return decisive
        except Undecided as reason:
            doubt = reason
    if doubt is not None:
        raise doubt
    return not decisive


@dataclass(frozen=True)
class Germ:
    system: System
    point: Vector
    region: Term

    @property
    def state(self) -> tuple[str, ...]:
        return self.system.state

    @property
    def field(self) -> Vector:
        return self.system.field.vector

    @cached_property
    def linear(self) -> Linearisation:
        return Linearisation(self.system, self.point)

    @cached_property
    def equilibrium(self) -> Term:
        return both(
            self.at_point(self.system.field.defined), *(is_zero(self.at_point(f)) for f in self.field)
        )

    @cached_property
    def smooth(self) -> Term:
        """The field is defined and analytic in a whole neighbourhood."""
        domain = self.system.field.defined
        inside = (nonzero(self.at_point(quantity)) for quantity in comparisons(domain, self.state))
        return both(self.is_analytic(domain), *inside, all_of(map(self.is_analytic, self.field)))

    @cached_property
    def unique(self) -> Term:
        """The field is C¹ nearby, within its domain, so no two orbits meet (Picard–Lindelöf)."""
        return self.at_point(negation(any_of(rough_points(f, x) for f in self.field for x in self.state)))

    @cached_property
    def regular(self) -> Term:
        """An equilibrium of an analytic field."""
        return both(self.smooth, self.equilibrium)

    @cached_property
    def offsets(self) -> Vector:
        return tuple(variable(name) - x for name, x in zip(self.state, self.point, strict=True))

    @cached_property
    def divergence(self) -> Term:
        return total(derivative(f, name) for f, name in zip(self.field, self.state, strict=True))

    @cached_property
    def conservation_laws(self) -> int:
        """How many independent combinations of the state, with rational weights, no orbit changes."""
        weights = [f"weight#{i}" for i in range(len(self.state))]
        rate = total(variable(w) * f for w, f in zip(weights, self.field, strict=True))
        equations = identity_conditions(rate, tuple(sorted(rate.free.difference(weights))))
        rows = [[derivative(equation, w) for w in weights] for equation in equations]
        if not rows or any(x.op != Op.CONSTANT for row in rows for x in row):
            return 0
        return len(weights) - int(fmpq_mat([[x.data for x in row] for row in rows]).rank())

    def rate(self, term: Term) -> Term:
        return total(derivative(term, name) * f for name, f in zip(self.state, self.field, strict=True))

    def at_point(self, term: Term) -> Term:
        return self.displaced(term, [NOUGHT] * len(self.state))

    def displaced(self, term: Term, offsets: Sequence[Term]) -> Term:
        moved = zip(self.state, self.point, offsets, strict=True)
        return substitute(term, {name: x + offset for name, x, offset in moved})

    def along(self, term: Term, direction: Sequence[Term], case: Case) -> tuple[Series, Series]:
        """Numerator and denominator on a ray from the point, in powers of the distance."""
        on_ray = self.displaced(term, [d * variable("distance#") for d in direction])
        return expand(on_ray, ("distance#",), case)

    def vanishes_identically(self, *terms: Term) -> Term:
        return all_of(is_zero(c) for term in terms for c in identity_conditions(term, self.state))

    def is_analytic(self, term: Term) -> Term:
        return self.at_point(analytic(term, self.state))

    def admits(self, witness: Term) -> Term:
        """A hint or a guess is analytic near the point. Unlike the field, it has no side conditions."""
        return self.at_point(regularity.smooth([witness], self.state))

    def contains_cone(self, direction: Sequence[Term], case: Case) -> bool:
        """Whether the region is known to hold the tip of an open cone around this direction."""

        def sign(quantity: Term) -> int:
            if case.holds(self.is_analytic(quantity)):
                slope = total(derivative(quantity, x) * d for x, d in zip(self.state, direction, strict=True))
                if found := case.sign(self.at_point(quantity)) or case.sign(self.at_point(slope)):
                    return found
            raise Undecided("the direction is tangent to a boundary")

        return self._contains(case, sign)

    def contains_ray(self, direction: Sequence[Term], case: Case) -> bool:
        return self._contains(case, lambda term: sign_near_origin(self.along(term, direction, case), case))

    def is_interior(self, case: Case) -> bool:
        return self.contains_cone([NOUGHT] * len(self.state), case)

    def cones(self, case: Case) -> Iterator[Vector]:
        """Some directions around which the region holds an open cone."""
        size = len(self.state)
        for entries in ((1, -1), (1, -1, 3, -3)):
            for direction in islice(product(map(constant, entries), repeat=size), MAX_DIRECTIONS):
                if self.contains_cone(direction, case):
                    yield direction

    def is_thick(self, case: Case) -> bool:
        return any(self.cones(case))

    def _contains(self, case: Case, sign: Callable[[Term], int]) -> bool:
        try:
            return truth(self.region, self.state, case, sign)
        except Undecided:
            return False
