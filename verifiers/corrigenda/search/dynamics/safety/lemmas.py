"""Theorems on `stays`: a chain of barriers, or a start from which an orbit is soon outside the target."""

from collections.abc import Iterator
from functools import partial

from corrigenda.kernel.theorems.staying import Staying, Straying
from corrigenda.search.algebra.lemmas import Assumptions, Lemma
from corrigenda.search.dynamics.hints import Posed
from corrigenda.search.dynamics.proofs.attempts import giving_up_quietly
from corrigenda.search.dynamics.proofs.barriers import rates_of
from corrigenda.search.dynamics.proofs.flow import flow_of
from corrigenda.search.dynamics.proofs.witnesses import denials
from corrigenda.search.dynamics.safety.chain import Chain


@giving_up_quietly
def stays(asked: Posed, assumptions: Assumptions, wanted: bool | None) -> Iterator[Lemma]:
    flow = flow_of(asked.system, assumptions)
    chain = Chain(flow, asked)
    if wanted is not False and (known := chain.completed()) is not None:
        argument = known.argument or "the target holds the whole domain"
        yield Lemma(asked.node, argument, Staying(known.barriers), prover=chain.prover)
    elif wanted is not True:
        for order in (1, 2):
            rates = rates_of(flow, asked.regions[1], order)
            if (place := flow.meets(Straying(rates).place, asked)) is not None:
                why = "the orbit from {at} is outside the target, there or at once afterwards"
                yield from denials(flow, asked.node, place, why, theorem=partial(Straying, rates))
