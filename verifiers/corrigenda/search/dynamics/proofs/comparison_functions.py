"""Guesses at functions that stay bounded along orbits. Nothing here is trusted: each guess is checked."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, combinations_with_replacement

from corrigenda.kernel.exact.ring import Ring
from corrigenda.kernel.matrices import dot
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import NOUGHT, ONE, Op, Term, function, positive, total, without_coefficient
from corrigenda.search.dynamics.proofs.flow import Flow

MAX_SUMMANDS = 400
MAX_POWER = 8
MAX_SPARED = 3

Summands = dict[Term, Term]
"""For each factor that depends on the state, its coefficient."""


def guesses(flow: Flow, region: Term, bounded: frozenset[str]) -> Iterator[Term]:
    """Simplest first: single coordinates, weighted sums, energies, and Volterra's first integral."""
    signs = {x: flow.sign(x, region) for x in flow.coordinates}
    settled = [x for x in flow.coordinates if x.data in bounded]
    rest = [x for x in flow.coordinates if x.data not in bounded]
    yield from (signs[x] * x if signs[x] else x**2 for x in rest)
    groups = dict.fromkeys((*combinations(rest, 1), *combinations(rest, 2), tuple(rest)))
    for group in groups:
        members = [signs[x] * x for x in (*settled, *group) if signs[x]]
        if len(members) > 1 and all(signs[x] for x in group):
            yield from _weighted_sums(flow, members)
    yield from _energies(flow)
    if all(flow.proves(positive(x), region) for x in flow.coordinates):
        logarithms = [function("log", x) for x in flow.coordinates]
        yield _cancelling(flow, logarithms, flow.coordinates, lambda _: True)


def _weighted_sums(flow: Flow, members: list[Term]) -> Iterator[Term]:
    """What one equation gains from a term, another loses; or else the two gains are balanced."""
    rates = [_summands(flow, flow.rate(member)) for member in members]
    uses = Counter(part for rate in rates for part in rate)
    weights = _solution(rates, 0, lambda part: uses[part] > 1 and _is_mixed(flow, part))
    yield dot([flow.sign(weight, flow.smooth(weight)) * weight for weight in weights], members)
    yield total(members)


def balanced(flow: Flow, members: Sequence[Term]) -> Iterator[Term]:
    """Weighted sums in whose rate the terms that members share cancel: all of them, or all but one.

    For Volterra's functions these are the weights of Guo, Li and Shuai. Below an epidemic's threshold the one
    term that is left has the factor R0 - 1.
    """
    rates = [_summands(flow, flow.rate(member)) for member in members]
    uses = Counter(part for rate in rates for part in rate)
    shared = [part for part, n in uses.items() if n > 1 and part is not ONE]
    for spared in (None, *[part for part in shared if not _is_mixed(flow, part)][:MAX_SPARED]):
        weights = _solution(rates, 0, {part for part in shared if part is not spared}.__contains__)
        if NOUGHT not in weights:
            yield dot(weights, members)


def _energies(flow: Flow) -> Iterator[Term]:
    xs = flow.coordinates
    squares, crossed = [x**2 for x in xs], [x * y for x, y in combinations(xs, 2)]
    yield total(squares)
    for powers in ((1,), (1, *range(3, MAX_POWER + 1))):
        energy = _cancelling(flow, [x**k for k in powers for x in xs], squares, lambda p: _is_mixed(flow, p))
        yield from (energy, -energy)
    integral = _cancelling(flow, [*xs, *crossed], squares, lambda _: True)
    yield from (integral, -integral)
    # Lyapunov's equation for the linear terms.
    forms = [x * y for x, y in combinations_with_replacement(xs, 2)]
    rates = [_summands(flow, term) for term in (*map(flow.rate, forms), total(squares))]
    yield dot(_solution(rates, len(forms), forms.__contains__)[:-1], forms)


def _is_mixed(flow: Flow, part: Term) -> bool:
    return len(part.free.intersection(flow.state)) > 1


def _cancelling(
    flow: Flow, extra: Sequence[Term], main: Sequence[Term], unwanted: Callable[[Term], bool]
) -> Term:
    """A combination of the functions whose rate has no unwanted summand."""
    basis = (*extra, *main)
    return dot(_solution([_summands(flow, flow.rate(b)) for b in basis], len(extra), unwanted), basis)


def _solution(columns: list[Summands], extra: int, unwanted: Callable[[Term], bool]) -> list[Term]:
    """Weights that cancel, by Gauss–Jordan. A free weight is 0 for the first `extra` columns, and else 1."""
    parts = dict.fromkeys(part for column in columns for part in column if unwanted(part))
    rows = [[column.get(part, NOUGHT) for column in columns] for part in parts]
    ring, pivots = Ring([entry for row in rows for entry in row]), dict[int, list[Term]]()

    def reduced(row: list[Term], j: int, pivot: list[Term]) -> list[Term]:
        if row[j] is NOUGHT:
            return row
        return [ring.factored_term(ring.factored(a - row[j] * b)) for a, b in zip(row, pivot, strict=True)]

    try:
        for row in rows:
            for j, pivot in pivots.items():
                row = reduced(row, j, pivot)
            if (first := next((j for j, entry in enumerate(row) if entry is not NOUGHT), None)) is not None:
                scaled = [entry / row[first] for entry in row]
                pivots = {j: reduced(pivot, first, scaled) for j, pivot in pivots.items()} | {first: scaled}
    except Undecided:
        return [NOUGHT] * len(columns)
    free = [ONE if j >= extra and j not in pivots else NOUGHT for j in range(len(columns))]
    return [-dot(pivots[j], free) if j in pivots else weight for j, weight in enumerate(free)]


def _summands(flow: Flow, term: Term) -> Summands:
    """The term multiplied out, but with no common denominator."""
    if not flow.varies(term):
        return {} if term is NOUGHT else {ONE: term}
    result: Summands = {}
    if term.op == Op.SUM:
        for scale, arg in ((term.data[0], ONE), *zip(term.data[1], term.args, strict=True)):
            for part, coefficient in _summands(flow, arg).items():
                result[part] = result.get(part, NOUGHT) + scale * coefficient
    elif term.op == Op.PRODUCT:
        result = {ONE: ONE}
        for arg, n in zip(term.args, term.data, strict=True):
            if arg.op == Op.SUM and 0 < n <= MAX_POWER:
                for _ in range(n):
                    result = _product(result, _summands(flow, arg))
            else:
                result = _product(result, {arg**n: ONE} if flow.varies(arg) else {ONE: arg**n})
    else:
        return {term: ONE}
    return {part: coefficient for part, coefficient in result.items() if coefficient is not NOUGHT}


def _product(left: Summands, right: Summands) -> Summands:
    result: Summands = {}
    for a, first in list(left.items())[:MAX_SUMMANDS]:
        for b, second in right.items():
            scale, part = without_coefficient(a * b)
            result[part] = result.get(part, NOUGHT) + scale * first * second
    return result
