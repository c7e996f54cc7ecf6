"""Functions that never rise along orbits, and the set to which LaSalle's principle confines limit sets."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain

from corrigenda.kernel.binding import fresh_names, occurrences, replace
from corrigenda.kernel.calculus import derivative
from corrigenda.kernel.matrices import dot
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import (
    NOUGHT,
    ONE,
    TRUE,
    Op,
    Term,
    Vector,
    all_of,
    both,
    either,
    function,
    implies,
    is_zero,
    negative,
    nonnegative,
    nonpositive,
    nonzero,
    positive,
    variable,
)
from corrigenda.search.dynamics.degenerate.series import normal
from corrigenda.search.dynamics.proofs.cells import at
from corrigenda.search.dynamics.proofs.comparison_functions import guesses
from corrigenda.search.dynamics.proofs.flow import Flow
from corrigenda.search.dynamics.proofs.probes import may_hold


def falling(flow: Flow, region: Term, point: Vector, hints: Sequence[Term] = ()) -> Iterator[Term]:
    """Functions that are smooth on the region and have a rate of zero or less there."""
    tried, general = set(), guesses(flow, region, frozenset())
    with suppress(Undecided):
        for guess in chain(hints, flow.coordinates, _centred(flow, region, point), general):
            for candidate in (guess, -guess):
                if candidate in tried or not flow.varies(candidate):
                    continue
                tried.add(candidate)
                falls = both(flow.smooth(candidate), nonpositive(flow.rate(candidate)))
                if may_hold(flow, falls, region) and flow.proves(falls, region):
                    yield candidate


def _centred(flow: Flow, region: Term, point: Vector) -> Iterator[Term]:
    """Weighted sums of Volterra's x - p·log(x), where x is positive, or of squares."""
    squares = [(x - p) ** 2 / 2 for x, p in zip(flow.coordinates, point, strict=True)]
    summands, speeds = list(squares), list(flow.field)
    for i, (x, p) in enumerate(zip(flow.coordinates, point, strict=True)):
        if flow.proves(nonnegative(x) if p is NOUGHT else both(positive(x), positive(p)), region):
            summands[i], speeds[i] = x - p * function("log", x), normal(speeds[i] / x)
    if summands != squares:
        weights = _weights(flow, speeds, point)
        yield dot(weights, summands)
        # A coordinate that acts on no other, such as the recovered in an epidemic, can be left out.
        acting = [
            any(x in f.free for j, f in enumerate(flow.field) if j != i) for i, x in enumerate(flow.state)
        ]
        yield dot([weight * int(acts) for weight, acts in zip(weights, acting, strict=True)], summands)
    yield dot(_weights(flow, flow.field, point), squares)


def _weights(flow: Flow, speeds: Sequence[Term], point: Vector) -> list[Term]:
    """The rate is Σ cᵢ(xᵢ - pᵢ)·speedᵢ. Along a spanning tree, the two terms of each pair get equal size."""
    slopes = [[normal(at(flow, slope, point)) for slope in flow.gradient(speed)] for speed in speeds]
    weights = [ONE]
    for j in range(1, len(speeds)):
        weight = weights[-1]
        for i in range(j):
            if flow.proves(both(nonzero(slopes[i][j]), nonzero(slopes[j][i]))):
                ratio = normal(slopes[i][j] / slopes[j][i])
                weight = weights[i] * ratio * flow.sign(ratio, TRUE)
                break
        weights.append(weight)
    return weights


def level_set(flow: Flow, falls: Term, closed: Term, point: Vector, compact: bool = True) -> Term:
    """A part of the closed set that holds the limit set of every bounded orbit in it, where `falls` falls.

    The function is constant on the limit set, and whatever vanishes on that set has rate zero there.
    If it is `compact`, a function vanishes on it that does so at its extremes, where its rate is zero.
    """
    limit = both(closed, _finite(flow, falls, closed))
    if not flow.proves(flow.smooth(falls), limit):
        return both(limit, implies(flow.smooth(falls), is_zero(flow.rate(falls))))
    rate = flow.rate(falls)
    limit = both(limit, is_zero(rate))
    offsets = (x - p for x, p in zip(flow.coordinates, point, strict=True))
    waiting = list(dict.fromkeys((*offsets, *flow.factors(rate), *flow.field)))

    def vanishes(f: Term) -> bool:
        extremes = both(limit, is_zero(flow.rate(f))) if compact else limit
        return flow.proves(flow.smooth(f), limit) and flow.proves(is_zero(f), extremes)

    while vanishing := list(filter(vanishes, waiting)):
        limit = both(limit, *(is_zero(g) for f in vanishing for g in (f, flow.rate(f))))
        waiting = [f for f in waiting if f not in vanishing]
    return limit


def _finite(flow: Flow, falls: Term, closed: Term) -> Term:
    """A continuous function minus Σ kᵢ·log(hᵢ), with kᵢ ≥ 0, is bounded above only if those hᵢ keep off 0."""
    logarithms = [f for f in occurrences(falls, Op.FUNCTION) if f.data == "log" and flow.varies(f)]
    names = fresh_names("logarithm", len(logarithms), falls.free | flow.assumed.free | closed.free)
    linear = replace(falls, dict(zip(logarithms, map(variable, names), strict=True)))
    slopes = [derivative(linear, name) for name in names]
    if any(not slope.free.isdisjoint((*names, *flow.state)) for slope in slopes):
        return TRUE
    arguments = [logarithm.args[0] for logarithm in logarithms]
    if not flow.proves(both(flow.continuous(linear, *arguments), *map(nonpositive, slopes)), closed):
        return TRUE
    return all_of(
        positive(h) if flow.proves(negative(k)) else either(is_zero(k), positive(h))
        for k, h in zip(slopes, arguments, strict=True)
    )
