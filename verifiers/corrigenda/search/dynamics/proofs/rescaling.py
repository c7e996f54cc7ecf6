"""A change of time after which bounded orbits last for good, even if the field has a pole beside them."""

from collections.abc import Sequence
from contextlib import suppress

from corrigenda.kernel.exact.ring import Ring
from corrigenda.kernel.meaning.system import System
from corrigenda.kernel.meaning.values import Value
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import Term, both, nonzero, positive
from corrigenda.search.dynamics.proofs.barriers import confined
from corrigenda.search.dynamics.proofs.bounds import is_lasting
from corrigenda.search.dynamics.proofs.flow import Flow, Known, shown


def lasting(flow: Flow, region: Term, hinted: Sequence[Term], known: Known) -> tuple[Flow, Known] | None:
    """A flow with the same orbits from the region, in which bounded ones last; and a set that holds them.

    `known` is such a set for the flow as it is.
    """
    if is_lasting(flow, known.region):
        return flow, known
    if (regular := _without_denominators(flow, known.region)) is None:
        return None
    rescaled, speed = regular
    known = confined(rescaled, both(flow.domain, region), hinted)
    if flow.proves(both(flow.domain, positive(speed)), known.region) and is_lasting(rescaled, known.region):
        return rescaled, Known(known.region, (f"time is rescaled by {shown(speed)} > 0", *known.reasons))
    return None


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
