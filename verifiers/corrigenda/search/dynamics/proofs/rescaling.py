"""A change of time after which bounded orbits last for good, even if the field has a pole beside them."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache

from corrigenda.kernel.exact.ring import Ring
from corrigenda.kernel.meaning.system import System
from corrigenda.kernel.meaning.values import Value
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import ONE, Term, Vector, both, nonzero, positive
from corrigenda.kernel.theorems.comparison import Trap
from corrigenda.kernel.theorems.limit_sets import BoundedOrbits, Narrowing
from corrigenda.search.dynamics.proofs.barriers import confined
from corrigenda.search.dynamics.proofs.bounds import boundedness, lasting_edges
from corrigenda.search.dynamics.proofs.flow import Flow, Known, shown


@dataclass(frozen=True)
class Semiflow:
    """The orbits of `original` from `start` stay in `known`.

    They are also orbits of `flow`, which is `speed` times as fast, and in which bounded ones last for all
    time.
    """

    original: Flow
    start: Term
    flow: Flow
    speed: Term
    known: Known
    edges: Vector

    def bounded(self, functions: Sequence[Term]) -> Known | None:
        flows = dict.fromkeys((self.original, self.flow))
        return next(filter(None, (boundedness(flow, self.known, functions) for flow in flows)), None)

    def witness(self, bounded: Known, steps: tuple[Narrowing, ...]) -> BoundedOrbits:
        trap = Trap(self.start, bounded.barriers, bounded.comparisons)
        return BoundedOrbits(
            trap, self.edges, steps, self.speed, () if self.speed is ONE else self.flow.field
        )


@lru_cache(maxsize=128)
def semiflow(flow: Flow, region: Term, hinted: Vector = ()) -> Semiflow | None:
    known = confined(flow, region, hinted)
    if (edges := lasting_edges(flow, known.region)) is not None:
        return Semiflow(flow, region, flow, ONE, known, edges)
    if (regular := _without_denominators(flow, known.region)) is None:
        return None
    rescaled, speed = regular
    known = confined(rescaled, both(flow.domain, region), hinted)
    if not flow.proves(both(flow.domain, positive(speed)), known.region):
        return None
    known = replace(known, reasons=(f"time is rescaled by {shown(speed)} > 0", *known.reasons))
    edges = lasting_edges(rescaled, known.region)
    return None if edges is None else Semiflow(flow, region, rescaled, speed, known, edges)


def _without_denominators(flow: Flow, region: Term) -> tuple[Flow, Term] | None:
    """The field times its common denominator, and that factor. If positive, it changes no orbit."""
    with suppress(Undecided):
        ring = Ring(flow.field)
        common = ring.one
        for entry in flow.field:
            below = ring.quotient(entry)[1]
            common *= below / below.gcd(common)
        speed = flow.sign(ring.term(common), region) * ring.term(common)
        if flow.varies(speed):
            field = tuple(ring.factored_term(ring.factored(speed * entry)) for entry in flow.field)
            # The old domain has holes where a denominator vanishes; the new one is all that the terms allow.
            domain = flow.continuous(*field)
            if flow.proves(both(domain, nonzero(speed)), flow.domain):
                return Flow(System(flow.state, Value(field, domain)), flow.assumed), speed
    return None
