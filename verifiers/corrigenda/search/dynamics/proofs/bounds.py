"""Proofs that orbits are bounded, some coordinates after others, and that they last for all time."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import chain

from corrigenda.kernel.regularity import sides
from corrigenda.kernel.terms import (
    TRUE,
    Op,
    Term,
    both,
    conjuncts,
    is_zero,
    nonnegative,
    nonpositive,
    variable,
)
from corrigenda.search.dynamics.proofs.comparison_functions import guesses
from corrigenda.search.dynamics.proofs.flow import Flow, Known, compared, listed, shown
from corrigenda.search.dynamics.proofs.growth import FarOut


def boundedness(flow: Flow, known: Known, hinted: Sequence[Term] = ()) -> Known | None:
    """`known`, with the reasons why every orbit that stays in it is bounded, if they are found."""
    reasons = _cascade(flow, known.region, tuple(hinted))
    return None if reasons is None else known.adding(TRUE, *reasons)


@lru_cache(maxsize=256)
def _cascade(flow: Flow, region: Term, hinted: tuple[Term, ...]) -> tuple[str, ...] | None:
    bounded, reasons = frozenset[str](), []
    while len(bounded) < len(flow.state):
        if (step := next(_steps(flow, region, bounded, hinted), None)) is None:
            return None
        bounded |= step[0]
        reasons.append(step[1])
    return tuple(reasons)


def _steps(
    flow: Flow, region: Term, bounded: frozenset[str], hinted: Sequence[Term]
) -> Iterator[tuple[frozenset[str], str]]:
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
        tame, names = far.without_logarithms(function), listed(map(variable, sorted(large)))
        if not far.is_proper(tame):
            continue
        proper = f"V = {shown(function)} tends to infinity with {names}"
        if function in capped:
            yield large, f"the region bounds {names}"
        elif function in falling:
            whole = shown(falling[function])
            yield large, f"V = {whole} has V' <= 0 and no negative summand, which bounds {names} (Lyapunov)"
        elif tame is function and far.is_nonpositive(flow.rate(function)):
            yield large, f"by comparison, {proper} and has V' <= 0 wherever it is large, so it is bounded"
        elif tame is not function and flow.proves(nonpositive(flow.rate(function)), region):
            yield large, f"{proper} and has V' <= 0, so it is bounded (Lyapunov)"


def _pieces(flow: Flow, region: Term, function: Term) -> list[Term]:
    """The summands of a function that does not increase, which are bounded if none is negative."""
    if function.op != Op.SUM or not flow.proves(flow.smooth(function), region):
        return []
    summands = [scale * arg for scale, arg in zip(function.data[1], function.args, strict=True)]
    is_bounding = all(flow.proves(nonnegative(summand), region) for summand in summands)
    return summands if is_bounding and flow.proves(nonpositive(flow.rate(function)), region) else []


def is_lasting(flow: Flow, region: Term) -> bool:
    """Whether a bounded orbit that stays in the region lasts for good, with the field continuous around it.

    At a finite end it would have a limit in the closure, and go on from there: by Peano's theorem inside the
    domain, and by Nagumo's on flat edges of the domain at which the field does not point outwards.
    """
    closed = flow.closure(region)
    if not flow.proves(both(flow.domain, flow.continuous(*flow.field)), closed):
        return False
    for guard in conjuncts(flow.domain):
        edges = (side * f for f in compared(guard) if flow.is_affine(f) for side in (1, -1))
        if not flow.proves(flow.interior(guard), closed) and not any(
            flow.proves(nonnegative(edge), closed)
            and flow.proves(guard, nonnegative(edge))
            and flow.proves(nonnegative(flow.rate(edge)), both(flow.domain, is_zero(edge)))
            for edge in edges
        ):
            return False
    return True
