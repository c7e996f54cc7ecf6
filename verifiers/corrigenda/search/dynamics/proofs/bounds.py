"""Proofs that orbits are bounded, some coordinates after others, and that they last for all time."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import chain

from corrigenda.kernel.regularity import sides
from corrigenda.kernel.terms import (
    TRUE,
    Op,
    Term,
    Vector,
    conjuncts,
    nonnegative,
    nonpositive,
    variable,
)
from corrigenda.kernel.theorems.comparison import Comparison
from corrigenda.kernel.theorems.limit_sets import lasting
from corrigenda.search.dynamics.proofs.comparison_functions import guesses
from corrigenda.search.dynamics.proofs.flow import Flow, Known, compared, listed, shown
from corrigenda.search.dynamics.proofs.growth import FarOut


def boundedness(flow: Flow, known: Known, hinted: Sequence[Term] = ()) -> Known | None:
    """`known`, with the reasons why every orbit that stays in it is bounded, if they are found."""
    if (steps := _cascade(flow, known.region, tuple(hinted))) is None:
        return None
    return replace(known.adding(TRUE, *steps.values()), comparisons=tuple(steps))


@lru_cache(maxsize=256)
def _cascade(flow: Flow, region: Term, hinted: tuple[Term, ...]) -> dict[Comparison, str] | None:
    bounded, steps = frozenset[str](), {}
    while len(bounded) < len(flow.state):
        if (step := next(_steps(flow, region, bounded, hinted), None)) is None:
            return None
        large, comparison, steps[comparison] = step
        bounded |= large
    return steps


def _steps(
    flow: Flow, region: Term, bounded: frozenset[str], hinted: Sequence[Term]
) -> Iterator[tuple[frozenset[str], Comparison, str]]:
    """Further coordinates that are bounded, each with its reason."""
    capped = [-side for c in conjuncts(region) for side in sides(c)]
    falling = {piece: h for h in hinted for piece in _pieces(flow, region, h)}
    tried = set()
    for function in chain(capped, falling, hinted, (-h for h in hinted), guesses(flow, region, bounded)):
        large = function.free.intersection(flow.state) - bounded
        if not large or function in tried or not flow.proves(flow.smooth(function), region):
            continue
        tried.add(function)
        far = FarOut(flow, region, bounded, large)
        (tame, logarithms), names = far.without_logarithms(function), listed(map(variable, sorted(large)))
        if (minorant := far.minorant(tame)) is None:
            continue
        proper = f"V = {shown(function)} tends to infinity with {names}"
        plain = Comparison(tame, logarithms, minorant)
        if function in capped:
            yield large, plain, f"the region bounds {names}"
        elif function in falling:
            whole = falling[function]
            why = f"V = {shown(whole)} has V' <= 0 and no negative summand, which bounds {names} (Lyapunov)"
            offset = tame - function - whole.data[0]
            yield large, replace(plain, function=whole + offset), why
        elif logarithms:
            if flow.proves(nonpositive(flow.rate(function)), region):
                yield large, plain, f"{proper} and has V' <= 0, so it is bounded (Lyapunov)"
        elif (beyond := far.nonpositive_beyond(flow.rate(function))) is not None:
            why = f"by comparison, {proper} and has V' <= 0 wherever it is large, so it is bounded"
            yield large, replace(plain, far=beyond), why


def _pieces(flow: Flow, region: Term, function: Term) -> list[Term]:
    """The summands of a function that does not increase, which are bounded if none is negative."""
    if function.op != Op.SUM or not flow.proves(flow.smooth(function), region):
        return []
    summands = [scale * arg for scale, arg in zip(function.data[1], function.args, strict=True)]
    is_bounding = all(flow.proves(nonnegative(summand), region) for summand in summands)
    return summands if is_bounding and flow.proves(nonpositive(flow.rate(function)), region) else []


@lru_cache(maxsize=256)
def lasting_edges(flow: Flow, region: Term) -> Vector | None:
    """The edges of the domain with which bounded orbits in the region are proved to last, if they are."""
    closed = flow.closure(region)
    touched = (guard for guard in conjuncts(flow.domain) if not flow.proves(flow.interior(guard), closed))
    faces = (side * f for guard in touched for f in compared(guard) for side in (1, -1) if flow.varies(f))
    edges = tuple(
        f for f in dict.fromkeys(faces) if flow.is_affine(f) and flow.proves(nonnegative(f), closed)
    )
    # On a region within an edge, both sides of it would do so far.
    edges = tuple(f for f in edges if -f not in edges or flow.proves(nonnegative(f), flow.domain))
    return edges if flow.meets(lasting, region, edges) else None
