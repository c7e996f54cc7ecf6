"""The search for barriers: sets that orbits cannot leave."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import takewhile

from corrigenda.kernel.terms import (
    Op,
    Term,
    all_of,
    both,
    conjuncts,
    negation,
)
from corrigenda.kernel.theorems.confinement import Barrier, Union
from corrigenda.kernel.theorems.crossing import AFTER, NoCrossing, Rates
from corrigenda.kernel.theorems.darboux import Darboux, multiple_rate
from corrigenda.kernel.theorems.monotony import Monotony
from corrigenda.kernel.theorems.nagumo import Nagumo
from corrigenda.search.dynamics.proofs.flow import Flow, Known, compared

MAX_ORDER = 4


def confined(flow: Flow, region: Term, hinted: Sequence[Term] = ()) -> Known:
    """A set that holds every orbit from the region for good.

    It is made of the region's own conditions, the signs of the coordinates, and the hints that contain it.
    """
    start = both(flow.domain, region)
    wider = [c for hint in hinted for c in conjuncts(hint) if is_defined(flow, c, start)]
    wider = [c for c in wider if flow.proves(c, start)]
    signs = flow.signs_of_coordinates(start)
    candidates = list(dict.fromkeys((*signs, *conjuncts(region), *wider)))
    known = _one_by_one(flow, Known(flow.domain), candidates)
    for group in (region, all_of(signs), all_of((*signs, *wider))):
        if (group is region or is_defined(flow, group, known.region)) and not flow.proves(
            group, known.region
        ):
            barrier = kept(flow, group, known.region)
            known = _one_by_one(flow, known.keeping(group, barrier), candidates) if barrier else known
    return known


def invariance(flow: Flow, region: Term) -> Known | None:
    """The proof that the region is invariant, if one is found."""
    known = _one_by_one(flow, Known(flow.domain), conjuncts(region), cheaply=True)
    if not flow.proves(region, known.region) and (barrier := kept(flow, region, known.region)):
        return known.keeping(region, barrier)
    known = _one_by_one(flow, known, conjuncts(region))
    return known if flow.proves(region, known.region) else None


def is_defined(flow: Flow, region: Term, on: Term) -> bool:
    """A comparison may be used apart from the guards that came with it only where it is defined."""
    return flow.proves(flow.continuous(*compared(region)), on)


def _one_by_one(flow: Flow, known: Known, conditions: Iterable[Term], cheaply: bool = False) -> Known:
    """Each condition that is kept may be assumed in the proofs for the others."""
    waiting = list(conditions)
    for rule in (_by_cofactor,) if cheaply else (_by_cofactor, kept):
        before = None
        while before is not known:
            before = known
            for condition in [c for c in waiting if is_defined(flow, c, known.region)]:
                if flow.proves(condition, known.region):
                    waiting.remove(condition)
                elif barrier := rule(flow, condition, known.region):
                    known = known.keeping(condition, barrier)
                    waiting.remove(condition)
    return known


@lru_cache(maxsize=1024)
def kept(flow: Flow, region: Term, within: Term) -> Barrier | None:
    """Why an orbit that starts in the region stays in it, given that it stays `within`."""
    if barrier := _by_cofactor(flow, region, within):
        return barrier
    leaving = flow.meets(rates_of(flow, region, 1).briefly, negation(region), AFTER)
    if leaving is not None and not flow.proves(negation(leaving), both(within, region)):
        return None
    return next((b for b in _guesses(flow, region, within) if flow.meets(b.kept, within)), None)


def _guesses(flow: Flow, region: Term, within: Term) -> Iterator[Barrier]:
    if region.op == Op.OR and is_defined(flow, region, within):
        parts = tuple(takewhile(bool, (kept(flow, part, within) for part in region.args)))
        if len(parts) == len(region.args):
            yield Union(tuple(filter(None, parts)))
    yield NoCrossing(region, rates_of(flow, region, 1))
    yield Nagumo(region)
    yield Monotony(region)
    yield from (NoCrossing(region, rates_of(flow, region, k)) for k in range(2, MAX_ORDER + 1))


def _by_cofactor(flow: Flow, comparison: Term, within: Term) -> Barrier | None:
    if comparison.op != Op.SIGN or (cofactor := flow.cofactor(comparison.args[0])) is None:
        return None
    barrier = Darboux(comparison, cofactor)
    return barrier if flow.meets(barrier.kept, within) else None


def rates_of(flow: Flow, region: Term, order: int) -> Rates:
    return Rates(order, tuple(found for f in compared(region) for found in _invariant_factors(flow, f)))


@lru_cache(maxsize=1024)
def _invariant_factors(flow: Flow, function: Term) -> list[tuple[Term, Term, Term]]:
    pairs = ((factor, flow.cofactor(factor)) for factor in flow.factors(function))
    return [(function, p, g) for p, g in pairs if g and flow.meets(multiple_rate, p, g, flow.domain)]
