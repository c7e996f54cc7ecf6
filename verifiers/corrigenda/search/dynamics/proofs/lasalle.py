"""Functions that never rise along orbits, and the set to which LaSalle's principle confines limit sets."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain, compress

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
    both,
    function,
    is_zero,
    nonnegative,
    nonpositive,
    nonzero,
    positive,
    variable,
)
from corrigenda.kernel.theorems.lasalle import Extremes, LaSalle
from corrigenda.kernel.theorems.limit_sets import Tail
from corrigenda.search.dynamics.degenerate.series import normal
from corrigenda.search.dynamics.proofs.cells import at
from corrigenda.search.dynamics.proofs.comparison_functions import balanced, guesses
from corrigenda.search.dynamics.proofs.flow import Flow, shown
from corrigenda.search.dynamics.proofs.limit_sets import Narrowed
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
        yield from balanced(flow, list(compress(summands, acting)))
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


def level_set(flow: Flow, falls: Term, region: Term, point: Vector, compact: bool = True) -> Term:
    """A part of the region that holds each invariant set in it on which the falling function is constant."""
    found = by_lasalle(Narrowed(flow, Tail(region, region)), falls, point, compact)
    return found.tail.limit if found else region


def by_lasalle(start: Narrowed, falls: Term, point: Vector, compact: bool = True) -> Narrowed | None:
    """The function is constant on the limit set, and whatever vanishes on that set has rate zero there.

    If it is `compact`, a function vanishes on it that does so at its extremes.
    """
    flow = start.flow
    logarithms, rest = _logarithms(flow, falls)
    why = f"V = {shown(falls)} has V' <= 0, and only equilibria stay in V' = 0 (LaSalle)"
    found = start.by(LaSalle(falls, 1, logarithms, rest), why) or start.by(LaSalle(falls), why)
    if found is None or not flow.proves(flow.smooth(falls), found.tail.limit):
        return found
    offsets = (x - p for x, p in zip(flow.coordinates, point, strict=True))
    waiting = list(dict.fromkeys((*offsets, *flow.factors(flow.rate(falls)), *flow.field)))
    before = None
    while before is not found and not flow.proves(flow.resting, found.tail.limit):
        before = found
        for f in list(waiting):
            if (compact or flow.proves(is_zero(f), found.tail.limit)) and (
                further := found.by(Extremes(is_zero(f)))
            ):
                found = further
                waiting.remove(f)
    return found


def _logarithms(flow: Flow, falls: Term) -> tuple[tuple[tuple[Term, Term], ...], Term]:
    """The pairs k, h of its terms -k·log(h), and the rest."""
    atoms = [f for f in occurrences(falls, Op.FUNCTION) if f.data == "log" and flow.varies(f)]
    names = fresh_names("logarithm", len(atoms), falls.free)
    linear = replace(falls, dict(zip(atoms, map(variable, names), strict=True)))
    pairs = tuple((-derivative(linear, name), atom.args[0]) for name, atom in zip(names, atoms, strict=True))
    if not atoms or any(not k.free.isdisjoint(names) for k, _ in pairs):
        return (), NOUGHT
    return pairs, replace(falls, dict.fromkeys(atoms, NOUGHT))
