"""Theorems on `bounded` and `enters`."""

from collections.abc import Iterable, Iterator

from corrigenda.kernel.terms import FALSE, Op, Term, Vector, both, negation
from corrigenda.kernel.theorems.comparison import Boundedness, Trap
from corrigenda.kernel.theorems.limit_sets import Entering, RestingOutside
from corrigenda.search.algebra.lemmas import Assumptions, Lemma
from corrigenda.search.dynamics.hints import Posed
from corrigenda.search.dynamics.proofs import escapes
from corrigenda.search.dynamics.proofs.barriers import confined
from corrigenda.search.dynamics.proofs.bounds import boundedness
from corrigenda.search.dynamics.proofs.flow import Flow, Known, compared, flow_of
from corrigenda.search.dynamics.proofs.limit_sets import eventually
from corrigenda.search.dynamics.proofs.rescaling import semiflow
from corrigenda.search.dynamics.proofs.shapes import smoothed
from corrigenda.search.dynamics.proofs.witnesses import denials


def bounded(asked: Posed, assumptions: Assumptions, wanted: bool | None) -> Iterator[Lemma]:
    flow = flow_of(asked.system, assumptions)
    region = smoothed(flow, asked.regions[0])
    if wanted is not False and (lemma := _trapped(asked, flow, region)):
        yield lemma
    elif wanted is not True:
        for witness, why in escapes.unbounded(flow, region, asked.hinted_functions, asked.hinted_regions):
            yield from denials(flow, asked.node, witness, why)


def enters(asked: Posed, assumptions: Assumptions, wanted: bool | None) -> Iterator[Lemma]:
    flow = flow_of(asked.system, assumptions)
    region, target = (smoothed(flow, given) for given in asked.regions)
    if wanted is not False and (lemma := _entering(asked, flow, region, target)):
        yield lemma
    elif wanted is not True:
        yield from denials(
            flow, asked.node, *escapes.resting_outside(flow, region, target), theorem=RestingOutside
        )
        for witness, why in escapes.kept_outside(flow, region, target, asked.hinted_regions):
            yield from denials(flow, asked.node, witness, why)
        if boundedness(flow, Known(both(flow.domain, target))) is not None:
            for witness, why in escapes.unbounded(flow, region, asked.hinted_functions, asked.hinted_regions):
                yield from denials(flow, asked.node, witness, f"orbits in the target are bounded, but {why}")
        (witness, why), names = escapes.creeping_outside(flow, region, target)
        yield from denials(flow, asked.node, witness, why, names)
        if (lemma := _entering(asked, flow, region, negation(target))) is not None:
            why = f"the orbit from {{at}} ends up outside the target: {lemma.argument}"
            yield from denials(flow, asked.node, both(flow.domain, region), why)


def _cases(flow: Flow, region: Term) -> list[Term]:
    """The region as a union."""
    cases = region.args if region.op == Op.OR else (region,)
    return [case for case in cases if not flow.proves(FALSE, both(flow.domain, case))]


def _joined(reasons: Iterable[str]) -> str:
    return (
        "; ".join(dict.fromkeys(reasons)) or "no starting point in the domain of the field is left to check"
    )


def _functions(asked: Posed) -> Vector:
    walls = [f for region in (*asked.hinted_regions, *asked.regions) for f in compared(region)]
    return (*asked.hinted_functions, *walls)


def _trapped(asked: Posed, flow: Flow, region: Term) -> Lemma | None:
    traps, reasons = [], list[str]()
    for case in _cases(flow, region):
        if (
            known := boundedness(flow, confined(flow, case, asked.hinted_regions), _functions(asked))
        ) is None:
            return None
        traps.append(Trap(case, known.barriers, known.comparisons))
        reasons += known.reasons
    return Lemma(asked.node, _joined(reasons), Boundedness(tuple(traps)))


def _entering(asked: Posed, flow: Flow, region: Term, target: Term) -> Lemma | None:
    hinted, staying, arriving, reasons = (*asked.hinted_regions, target), [], [], list[str]()
    for case in _cases(flow, region):
        known = confined(flow, case, hinted)
        if flow.proves(target, known.region):
            staying.append((case, known.barriers))
            reasons += known.reasons
            continue
        if (orbits := semiflow(flow, case, hinted)) is None or not (
            bounded := orbits.bounded(_functions(asked))
        ):
            return None
        found = eventually(orbits.flow, bounded.region, target, asked.hinted_functions, asked.hinted_regions)
        if found is None:
            return None
        arriving.append(orbits.witness(bounded, found.steps))
        reasons += (*bounded.reasons, *found.reasons)
    return Lemma(asked.node, _joined(reasons), Entering(tuple(staying), tuple(arriving)))
