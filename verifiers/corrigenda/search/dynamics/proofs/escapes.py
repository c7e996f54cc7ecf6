"""Starting points whose orbits are unbounded, or fail to end up in a target."""

from collections.abc import Iterator, Sequence

from corrigenda.kernel.binding import fresh_names
from corrigenda.kernel.matrices import dot
from corrigenda.kernel.regularity import setting_off_into
from corrigenda.kernel.terms import (
    TRUE,
    Term,
    all_of,
    both,
    conjuncts,
    is_zero,
    negation,
    negative,
    nonnegative,
    positive,
    product,
    total,
    variable,
)
from corrigenda.search.dynamics.proofs.barriers import confined, is_defined
from corrigenda.search.dynamics.proofs.bounds import lasting_edges
from corrigenda.search.dynamics.proofs.flow import Flow, compared, shown

LEVELS = (0, 1, 1000)

Witness = tuple[Term, str]
"""A condition on a starting point, and what it shows, with `{at}` for the point."""


def unbounded(
    flow: Flow, region: Term, functions: Sequence[Term], hinted: Sequence[Term]
) -> Iterator[Witness]:
    """Chetaev's argument: on a bounded orbit a positive continuous V' would have a positive lower bound."""
    xs = flow.coordinates
    measures = [*functions, *compared(region), *xs, total(x**2 for x in xs), product(xs)]
    measures += [factor for measure in measures for factor in flow.factors(flow.rate(measure))]
    measures = [m for m in dict.fromkeys(measures) if flow.varies(m) and flow.is_polynomial(m)]
    for start in _parts(flow, region, hinted):
        known = confined(flow, start)
        closed = both(flow.domain, flow.closure(known.region))
        for measure in (side * m for m in measures if flow.proves(flow.smooth(m)) for side in (1, -1)):
            rising = positive(flow.rate(measure))
            if not flow.proves(rising, both(closed, positive(measure - LEVELS[-1]))):
                continue
            for high in (above(measure - level) for level in LEVELS for above in (positive, nonnegative)):
                if (
                    flow.proves(rising, both(closed, high))
                    and lasting_edges(flow, both(known.region, high)) is not None
                ):
                    why = (
                        f"the orbit from {{at}} is unbounded: V = {shown(measure)} has V' > 0 wherever "
                        f"{shown(high)}, on the closure of an invariant set (Chetaev)"
                    )
                    yield both(start, high), "; ".join((why, *known.reasons))
                    break


def resting_outside(flow: Flow, region: Term, target: Term) -> Witness:
    witness = both(flow.domain, region, negation(target), flow.resting)
    return witness, "{at} is an equilibrium in the region and outside the target"


def kept_outside(flow: Flow, region: Term, target: Term, hinted: Sequence[Term]) -> Iterator[Witness]:
    for goal in conjuncts(target):
        if is_defined(flow, goal, both(flow.domain, region)):
            for start in _parts(flow, both(region, negation(goal)), hinted):
                known = confined(flow, start)
                if flow.proves(negation(target), known.region):
                    why = "the orbit from {at} stays in an invariant set outside the target"
                    yield start, "; ".join((why, *known.reasons))


def creeping_outside(flow: Flow, region: Term, target: Term) -> tuple[Witness, tuple[str, ...]]:
    """An equilibrium p with an eigenvalue λ < 0 has an orbit p + exp(λt)·(w + o(1)) for each eigenvector w.

    Also gives the names for λ and w.
    """
    taken = both(flow.assumed, flow.resting, region, target).free.union(flow.state)
    names = fresh_names("eigen", len(flow.state) + 1, taken)
    value, *vector = map(variable, names)
    is_eigen = all_of(
        is_zero(dot(flow.gradient(speed), vector) - value * w)
        for speed, w in zip(flow.field, vector, strict=True)
    )
    avoiding = setting_off_into(both(region, negation(target)), tuple(vector), flow.state)
    witness = both(flow.passable, flow.smooth(*flow.field), flow.resting, negative(value), is_eigen, avoiding)
    why = (
        "by the stable manifold theorem an orbit tends to the equilibrium {at} along an eigenvector "
        "that points into the region and out of the target"
    )
    return (witness, why), names


def _parts(flow: Flow, region: Term, hinted: Sequence[Term]) -> Iterator[Term]:
    """The region, and its parts in hinted regions and on invariant coordinate planes."""
    start = both(flow.domain, region)
    planes = [is_zero(x) for x in flow.coordinates if flow.cofactor(x) is not None]
    axes = [all_of(p for p in planes if p is not spared) for spared in planes]
    for part in dict.fromkeys((TRUE, *hinted, *planes, *axes)):
        if is_defined(flow, part, start) and not flow.proves(negation(part), start):
            yield both(start, part)
