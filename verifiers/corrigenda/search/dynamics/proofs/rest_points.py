"""All equilibria of a set, in families, and the orbits that can tend to them."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from corrigenda.kernel import regularity
from corrigenda.kernel.binding import fresh_names, substitute, substitute_all
from corrigenda.kernel.calculus import derivative
from corrigenda.kernel.meaning.local import spectrum
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import (
    FALSE,
    NOUGHT,
    TRUE,
    ZERO,
    Op,
    Term,
    Vector,
    all_of,
    any_of,
    both,
    conjuncts,
    is_zero,
    nonnegative,
    nonzero,
    positive,
    variable,
)
from corrigenda.search.algebra.search import MODERATE, Context
from corrigenda.search.dynamics.degenerate.approach import Approach, approach
from corrigenda.search.dynamics.degenerate.eigenvalues import has_unstable_root
from corrigenda.search.dynamics.degenerate.series import factors, identity_conditions, normal
from corrigenda.search.dynamics.proofs.cells import (
    analytic,
    at,
    characteristic,
    coefficients,
    flat_candidates,
)
from corrigenda.search.dynamics.proofs.flow import Flow, listed, shown
from corrigenda.search.dynamics.proofs.probes import may_hold

_UNKNOWN = "rest"


@dataclass(frozen=True)
class Equilibria:
    """The equilibria `point`, for all values of its unknowns that meet `condition`."""

    point: Vector
    condition: Term
    is_finite: bool = True
    """Whether the form of the equations shows that there are finitely many."""

    def where(self, condition: Term) -> "Equilibria":
        return Equilibria(self.point, both(self.condition, condition), self.is_finite)

    @property
    def is_explicit(self) -> bool:
        return not any(name.startswith(f"{_UNKNOWN}#") for x in self.point for name in x.free)

    def __str__(self) -> str:
        return f"({listed(self.point)})" if self.is_explicit else "each further equilibrium"


def holds_at(flow: Flow, site: Equilibria, statement: Term, hard: bool = False) -> bool:
    """Whether a condition on the state is proved for the whole family."""
    statement = at(flow, statement, site.point)
    if flow.proves(statement, site.condition):
        return True
    return (
        hard
        and may_hold(flow, statement, site.condition)
        and Context(both(flow.assumed, site.condition), MODERATE).proves(statement)
    )


@lru_cache(maxsize=128)
def rest_points(flow: Flow, region: Term) -> tuple[Equilibria, ...]:
    """Families that cover the equilibria in the region. They may overlap, or be empty."""
    taken = both(flow.assumed, flow.resting, flow.domain, region).free
    unknowns = fresh_names(_UNKNOWN, len(flow.state), taken)
    point = tuple(map(variable, unknowns))
    start = Equilibria(point, at(flow, both(flow.domain, region), point))
    equations = tuple(at(flow, speed, point) for speed in flow.field)
    return tuple(dict.fromkeys(_solved(flow, start, unknowns, equations, ())))


def _solved(
    flow: Flow, site: Equilibria, unknowns: tuple[str, ...], equations: Vector, kept: Vector
) -> Iterator[Equilibria]:
    """Each equation vanishes by one of its factors, which is solved for if it is linear and else `kept`."""
    if site.condition is FALSE or (not unknowns and flow.proves(FALSE, site.condition)):
        return
    options = [found for equation in equations if (found := _vanishing(equation)) is not None]
    if not options:
        yield Equilibria(site.point, site.condition, _is_finite(flow, site, unknowns, kept))
        return
    options.sort(key=lambda found: sum(_effort(flow, factor, unknowns) for factor in found[1]))
    rest = tuple(equation for equation, _ in options[1:])
    for factor in options[0][1]:
        if _has_no_zero(flow, factor, unknowns, site):
            continue
        if (solution := _linear(flow, factor, unknowns)) is None:
            yield from _solved(flow, site.where(is_zero(factor)), unknowns, rest, (*kept, factor))
            continue
        moved = Equilibria(substitute_all(site.point, solution), substitute(site.condition, solution))
        left = tuple(name for name in unknowns if name not in solution)
        yield from _solved(flow, moved, left, substitute_all(rest, solution), substitute_all(kept, solution))


def _has_no_zero(flow: Flow, factor: Term, unknowns: tuple[str, ...], site: Equilibria) -> bool:
    """By Descartes' rule of signs if possible: with many parameters that is far easier for the prover."""
    bounds = all_of(c for c in conjuncts(site.condition) if c.op == Op.SIGN and c.data != ZERO)
    own = [name for name in unknowns if name in factor.free]
    if own and regularity.is_polynomial(factor, own):
        lowest, *others = coefficients(factor, own)
        for side in (1, -1):
            alike = both(positive(side * lowest), *(nonnegative(side * c) for c in others))
            if may_hold(flow, alike, TRUE) and flow.proves(alike):
                return flow.proves(all_of(nonnegative(variable(name)) for name in own), bounds)
    return flow.proves(nonzero(factor), bounds)


def _vanishing(equation: Term) -> tuple[Term, list[Term]] | None:
    """The equation with the factors of its numerator, or None if it always holds."""
    try:
        if not identity_conditions(equation, ()):
            return None
        return equation, [factor for factor, n in factors(equation) if n > 0]
    except Undecided:
        return equation, [equation]


def _effort(flow: Flow, factor: Term, unknowns: tuple[str, ...]) -> int:
    """Straight nullclines come first, since they keep the other equations small."""
    if factor.free.isdisjoint(unknowns) or all(
        derivative(factor, x).free.isdisjoint(unknowns) for x in unknowns
    ):
        return 0
    return 1 if _linear(flow, factor, unknowns) else 4


def _linear(flow: Flow, factor: Term, unknowns: tuple[str, ...]) -> dict[str, Term] | None:
    for name in reversed(unknowns):
        if name in factor.free and regularity.is_polynomial(factor, (name,)):
            slope = derivative(factor, name)
            if slope.free.isdisjoint(unknowns) and flow.proves(nonzero(slope)):
                return {name: -substitute(factor, {name: NOUGHT}) / slope}
    return None


def _is_finite(flow: Flow, site: Equilibria, unknowns: tuple[str, ...], equations: Vector) -> bool:
    if len(unknowns) != 1:
        return not unknowns
    polynomials = [e for e in equations if regularity.is_polynomial(e, unknowns) and e.is_rational_function]
    conditions = (c for e in polynomials for c in identity_conditions(e, unknowns))
    return flow.proves(any_of(map(nonzero, conditions)), site.condition)


def is_isolated(flow: Flow, site: Equilibria) -> bool:
    return site.is_finite or holds_at(flow, site, both(analytic(flow), nonzero(characteristic(flow)[-1])))


def repulsion(flow: Flow, site: Equilibria, region: Term) -> str | None:
    """A flat wall through the equilibrium, but not through the region, that orbits move away from."""
    for wall in flat_candidates(flow):
        if normal(at(flow, wall, site.point)) is not NOUGHT or (growth := flow.cofactor(wall)) is None:
            continue
        if holds_at(flow, site, both(flow.continuous(growth), positive(growth))) and flow.proves(
            both(nonzero(wall), flow.continuous(growth)), both(flow.domain, region)
        ):
            return f"no orbit tends to {site}, near which the size of {shown(wall)} grows"
    within = both(flow.domain, region, site.condition)
    for x, level, speed in zip(flow.coordinates, site.point, flow.field, strict=True):
        receding = both(nonzero(x - level), nonnegative((x - level) * speed))
        if may_hold(flow, receding, within) and flow.proves(receding, within):
            return f"no orbit tends to {site}, since the size of {shown(x - level)} never falls"
    return None


def avoidance(flow: Flow, site: Equilibria, region: Term, almost: bool) -> str | None:
    """Why no other orbit within the region tends to the equilibria; or, if `almost`, only a null set."""
    if reason := repulsion(flow, site, region):
        return reason
    if almost and not flow.proves(analytic(flow), both(flow.domain, region)):
        almost = False  # a null set may have a large preimage under a flow that is not smooth
    if almost and holds_at(flow, site, both(analytic(flow), has_unstable_root(characteristic(flow)))):
        return f"only a null set tends to {site}, which has an unstable eigenvalue (centre-stable manifold)"
    polynomial = characteristic(flow)
    attracting = has_unstable_root(spectrum.mirrored(polynomial))
    if holds_at(flow, site, both(flow.interior(region), analytic(flow), attracting)):
        return None  # it has a stable manifold, so spare the blow-up
    found = approach_of(flow, site, region)
    if found is Approach.NONE or (almost and found is Approach.THIN):
        return f"by its linear part or its blow-up, {found.value} tends to {site}"
    return None


@lru_cache(maxsize=256)
def approach_of(flow: Flow, site: Equilibria, region: Term) -> Approach | None:
    return approach(flow.system, site.point, region, Context(both(flow.assumed, site.condition)))
