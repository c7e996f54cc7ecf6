"""Theorems on `bounded` and `enters`."""

from collections.abc import Iterable, Iterator

from corrigenda.kernel.terms import FALSE, Op, Term, both, negation
from corrigenda.search.algebra.lemmas import Assumptions, Lemma
from corrigenda.search.dynamics.hints import Posed
from corrigenda.search.dynamics.proofs import escapes
from corrigenda.search.dynamics.proofs.barriers import confined
from corrigenda.search.dynamics.proofs.bounds import boundedness
from corrigenda.search.dynamics.proofs.flow import Flow, Known, compared, flow_of
from corrigenda.search.dynamics.proofs.limit_sets import eventually
from corrigenda.search.dynamics.proofs.rescaling import lasting
from corrigenda.search.dynamics.proofs.shapes import smoothed
from corrigenda.search.dynamics.proofs.witnesses import denials


def bounded(asked: Posed, assumptions: Assumptions, wanted: bool | None) -> Iterator[Lemma]:
    flow = flow_of(asked.system, assumptions)
    region = smoothed(flow, asked.regions[0])
    proofs = (_trapped(asked, flow, confined(flow, r, asked.hinted_regions)) for r in _cases(flow, region))
    if wanted is not False and (argument := _joined(proofs)):
        yield Lemma(asked.node, argument)
    elif wanted is not True:
        for witness, why in escapes.unbounded(flow, region, asked.hinted_functions, asked.hinted_regions):
            yield from denials(flow, asked.node, witness, why)


def enters(asked: Posed, assumptions: Assumptions, wanted: bool | None) -> Iterator[Lemma]:
    flow = flow_of(asked.system, assumptions)
    region, target = (smoothed(flow, given) for given in asked.regions)
    proofs = (_entering(asked, flow, case, target) for case in _cases(flow, region))
    if wanted is not False and (argument := _joined(proofs)):
        yield Lemma(asked.node, argument)
    elif wanted is not True:
        yield from denials(flow, asked.node, *escapes.resting_outside(flow, region, target))
        for witness, why in escapes.kept_outside(flow, region, target, asked.hinted_regions):
            yield from denials(flow, asked.node, witness, why)
        if boundedness(flow, Known(both(flow.domain, target))) is not None:
            for witness, why in escapes.unbounded(flow, region, asked.hinted_functions, asked.hinted_regions):
                yield from denials(flow, asked.node, witness, f"orbits in the target are bounded, but {why}")
        (witness, why), names = escapes.creeping_outside(flow, region, target)
        yield from denials(flow, asked.node, witness, why, names)
        if (known := _entering(asked, flow, region, negation(target))) is not None:
            why = f"the orbit from {{at}} ends up outside the target: {known.argument}"
            yield from denials(flow, asked.node, both(flow.domain, region), why)


def _cases(flow: Flow, region: Term) -> list[Term]:
    """The region as a union."""
    cases = region.args if region.op == Op.OR else (region,)
    return [case for case in cases if not flow.proves(FALSE, both(flow.domain, case))]


def _joined(proofs: Iterable[Known | None]) -> str | None:
    """The argument for all the cases, if each has one."""
    reasons: list[str] = []
    for proof in proofs:
        if proof is None:
            return None
        reasons += proof.reasons
    return (
        "; ".join(dict.fromkeys(reasons)) or "no starting point in the domain of the field is left to check"
    )


def _trapped(asked: Posed, flow: Flow, known: Known) -> Known | None:
    walls = [f for region in (*asked.hinted_regions, *asked.regions) for f in compared(region)]
    return boundedness(flow, known, (*asked.hinted_functions, *walls))


def _entering(asked: Posed, flow: Flow, region: Term, target: Term) -> Known | None:
    hinted = (*asked.hinted_regions, target)
    known = confined(flow, region, hinted)
    if flow.proves(target, known.region):
        return known
    if (timed := lasting(flow, region, hinted, known)) is None:
        return None
    flow, known = timed
    trapped = _trapped(asked, flow, known)
    return trapped and eventually(flow, trapped, target, asked.hinted_functions, asked.hinted_regions)
