"""Convex pieces of the state space, cut out by flat walls that orbits cannot cross."""

from collections.abc import Iterable, Sequence
from functools import lru_cache

from corrigenda.kernel.binding import substitute
from corrigenda.kernel.calculus import derivative
from corrigenda.kernel.meaning.local.linearisation import Linearisation
from corrigenda.kernel.terms import (
    FALSE,
    NONZERO,
    NOUGHT,
    TRUE,
    Op,
    Term,
    Vector,
    all_of,
    any_of,
    both,
    conjuncts,
    is_zero,
    negative,
    nonzero,
    positive,
)
from corrigenda.search.dynamics.degenerate.series import factors, normal
from corrigenda.search.dynamics.proofs.flow import Flow


def at(flow: Flow, term: Term, point: Sequence[Term]) -> Term:
    return substitute(term, dict(zip(flow.state, point, strict=True)))


def differs(first: Sequence[Term], second: Sequence[Term]) -> Term:
    return any_of(nonzero(a - b) for a, b in zip(first, second, strict=True))


def resting_at(flow: Flow, point: Vector) -> Term:
    return at(flow, both(flow.domain, flow.resting), point)


def analytic(flow: Flow) -> Term:
    """Where the field is defined and analytic in a whole neighbourhood."""
    return both(flow.interior(flow.domain), flow.smooth(*flow.field))


@lru_cache(maxsize=64)
def characteristic(flow: Flow) -> Vector:
    """The Jacobian's characteristic polynomial at a general state, highest power first."""
    return Linearisation(flow.system, flow.coordinates).polynomial


def flat_candidates(flow: Flow, hinted: Iterable[Term] = ()) -> list[Term]:
    """The coordinates, the affine factors of the field, and the affine functions among the hints."""
    found = (*flow.coordinates, *(f for speed in flow.field for f in flow.factors(speed)), *hinted)
    return [f for f in dict.fromkeys(found) if is_wall(flow, f)]


def is_wall(flow: Flow, function: Term) -> bool:
    """Whether its zeros are a hyperplane, for all admissible parameters."""
    is_flat = flow.varies(function) and flow.is_affine(function)
    return is_flat and flow.proves(both(flow.smooth(function), any_of(map(nonzero, flow.gradient(function)))))


@lru_cache(maxsize=64)
def invariant_walls(flow: Flow) -> tuple[Term, ...]:
    """Affine functions that keep their sign along every orbit, in both directions of time (Darboux)."""
    cofactors = ((wall, flow.cofactor(wall)) for wall in flat_candidates(flow))
    return tuple(
        wall
        for wall, cofactor in cofactors
        if cofactor is not None and flow.proves(flow.continuous(cofactor, *flow.field), flow.domain)
    )


def cells(flow: Flow, within: Term) -> list[Term]:
    """The sign patterns of the invariant walls that may occur in the set. Each orbit keeps to one."""
    found = [TRUE]
    for wall in invariant_walls(flow):
        finer = []
        for cell in found:
            signs = [sign(wall) for sign in (positive, is_zero, negative)]
            if any(flow.proves(sign, cell) for sign in signs):
                finer.append(cell)
            else:
                finer += [
                    both(cell, sign) for sign in signs if not flow.proves(FALSE, both(within, cell, sign))
                ]
        found = finer
    return found


def flat_part(flow: Flow, region: Term) -> Term:
    """A convex set that holds the region. No face of it degenerates for any parameters."""

    def is_face(c: Term) -> bool:
        return c.op == Op.SIGN and c.data != NONZERO and is_wall(flow, c.args[0])

    return all_of(c for c in conjuncts(region) if not flow.varies(c) or is_face(c))


def essential(flow: Flow, term: Term, region: Term) -> Term:
    """The term without the factors that have one sign in the region. It has the same sign there."""
    for factor, exponent in factors(term):
        if flow.proves(both(flow.smooth(factor), nonzero(factor)), region) and (
            side := flow.sign(factor, region)
        ):
            term = normal(term / (side * factor) ** exponent)
    return term


def coefficients(polynomial: Term, names: Sequence[str]) -> list[Term]:
    """Each up to a positive factor, and the constant one first."""
    if not names or polynomial is NOUGHT:
        return [polynomial]
    lowest, rest = substitute(polynomial, {names[0]: NOUGHT}), derivative(polynomial, names[0])
    return coefficients(lowest, names[1:]) + coefficients(rest, names)
