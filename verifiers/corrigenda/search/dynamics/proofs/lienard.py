"""Limit cycles of systems that are Liénard equations x'' + f(x)·x' + g(x) = 0, or can be turned into one."""

from contextlib import suppress
from functools import lru_cache

from corrigenda.kernel.binding import substitute
from corrigenda.kernel.calculus import derivative
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import (
    NOUGHT,
    Term,
    Vector,
    all_of,
    both,
    is_zero,
    negative,
    nonnegative,
    nonpositive,
    nonzero,
    positive,
    variable,
)
from corrigenda.search.dynamics.degenerate.series import normal
from corrigenda.search.dynamics.proofs.cells import analytic, at, characteristic, resting_at
from corrigenda.search.dynamics.proofs.flow import Flow, shown

_UNIQUE = "so there is at most one limit cycle, and it is stable"


@lru_cache(maxsize=64)
def _lienard_form(flow: Flow, point: Vector) -> tuple[str, Term, Term] | None:
    """x, f and g of a polynomial field, if g has the sign of x - p and f(p) < 0 at the equilibrium."""
    if not (
        all(map(flow.is_polynomial, flow.field))
        and flow.proves(both(analytic(flow), resting_at(flow, point)))
    ):
        return None
    with suppress(Undecided):
        for (x, y), speed, p in zip((flow.state, flow.state[::-1]), flow.field, point, strict=True):
            slope, friction = normal(derivative(speed, y)), normal(characteristic(flow)[1])
            if flow.varies(slope) or y in friction.free or not flow.proves(nonzero(slope)):
                continue
            # The friction is minus the divergence, and x'' is linear in x' if that does not depend on y.
            force = normal(-flow.rate(speed) - friction * speed)
            offset = variable(x) - p
            restoring = y not in force.free and flow.proves(positive(force * offset), nonzero(offset))
            if restoring and flow.proves(negative(at(flow, friction, point))):
                return x, friction, force
    return None


def lienard_cycle(flow: Flow, point: Vector) -> str | None:
    """Why a stable limit cycle surrounds the point."""
    if (form := _lienard_form(flow, point)) is None:
        return None
    x, friction, force = form
    leading, degree = friction, 0
    while x in leading.free:
        leading, degree = normal(derivative(leading, x)), degree + 1
    if degree % 2 or not flow.proves(positive(leading)):
        return None
    return (
        f"{_described(friction, force)}; f is positive far out, so large orbits spiral inwards, "
        "and the analytic field has a stable limit cycle (Dragilev)"
    )


def _described(friction: Term, force: Term) -> str:
    return (
        f"it is the Liénard equation with f = {shown(friction)}, negative at the equilibrium, "
        f"and the restoring force g = {shown(force)}"
    )


def uniqueness(flow: Flow, point: Vector, cell: Term) -> str | None:
    """Why at most one limit cycle surrounds the point, and a stable one. All its cycles lie in the cell."""
    if (form := _lienard_form(flow, point)) is not None:
        x, friction, force = form
        if flow.proves(nonnegative(derivative(friction / force, x)), nonzero(force)):
            return f"{_described(friction, force)}; f/g never falls, {_UNIQUE} (Zhang Zhifen)"
    with suppress(Undecided):
        return _gause(flow, point, cell)
    return None


def _gause(flow: Flow, point: Vector, cell: Term) -> str | None:
    """x' = p(x)·(F(x) - y), y' = y·q(x) in the positive quadrant: a Liénard system in x and log(y)."""
    quadrant = all_of(map(positive, flow.coordinates))
    if not flow.proves(quadrant, cell) or not flow.proves(analytic(flow), quadrant):
        return None
    for i, (x, y) in enumerate((flow.state, flow.state[::-1])):
        predation, growth = normal(-derivative(flow.field[i], y)), normal(flow.field[1 - i] / variable(y))
        if y in predation.free | growth.free or not flow.proves(positive(predation), quadrant):
            continue
        isocline = normal(substitute(normal(flow.field[i]), {y: NOUGHT}) / predation)
        slope, offset = derivative(isocline, x), variable(x) - point[i]
        at_rest = both(resting_at(flow, point), at(flow, both(quadrant, positive(slope)), point))
        falls = nonpositive(derivative(predation * slope / growth, x))
        if (
            flow.proves(at_rest)
            and flow.proves(both(positive(growth * offset), falls), both(quadrant, nonzero(offset)))
            and flow.proves(is_zero(flow.field[i] - predation * (isocline - variable(y))), quadrant)
        ):
            return (
                f"it is a Gause system x' = p*(F - y), y' = y*q with F = {shown(isocline)}; F rises at "
                f"the equilibrium and p*F'/q never rises, {_UNIQUE} (Zhang Zhifen, Kuang–Freedman)"
            )
    return None
