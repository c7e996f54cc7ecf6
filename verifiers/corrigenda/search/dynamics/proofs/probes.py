"""Sample points that discard a wrong guess before the prover is asked. They never prove anything."""

from functools import lru_cache

from corrigenda.kernel.terms import Term, both
from corrigenda.numerics.point import Point
from corrigenda.search.algebra.sampling import charts, draws
from corrigenda.search.dynamics.proofs.flow import Flow

PROBES = 24


def probes(flow: Flow, region: Term, *terms: Term, how_many: int = PROBES) -> list[Point]:
    """Admissible parameters with states in the region, and with values for all names in the terms."""
    names = frozenset(flow.state).union(*(term.free for term in (*flow.field, *terms)))
    return _drawn(both(flow.assumed, region), names, how_many)


@lru_cache(maxsize=64)
def _drawn(condition: Term, names: frozenset[str], how_many: int) -> list[Point]:
    drawn = draws(charts(condition, sorted(condition.free | names)), how_many)
    return [point for _, point in drawn if point.truth(condition)]


def may_hold(flow: Flow, statement: Term, on: Term) -> bool:
    return all(point.truth(statement) is not False for point in probes(flow, on, statement))
