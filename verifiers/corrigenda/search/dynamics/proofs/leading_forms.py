"""Guesses at functions whose rate has one sign near an equilibrium, by its terms of lowest degree."""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import islice, product

from corrigenda.kernel.binding import substitute
from corrigenda.kernel.exact.ring import Ring
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.regularity import setting_off_into
from corrigenda.kernel.terms import (
    NEGATIVE,
    NOUGHT,
    ONE,
    POSITIVE,
    TRUE,
    Term,
    Vector,
    all_of,
    both,
    has_sign,
    is_zero,
    monomial,
    negation,
    positive,
    total,
    variable,
)
from corrigenda.kernel.theorems.leading_form import LeadingForm
from corrigenda.kernel.theorems.lyapunov import Lyapunov
from corrigenda.kernel.theorems.repulsion import Apart, Avoidance, Avoiding, NoAttractor, Repulsion
from corrigenda.search.algebra.lemmas import Assumptions, Lemma
from corrigenda.search.dynamics.degenerate.series import normal
from corrigenda.search.dynamics.hints import Posed
from corrigenda.search.dynamics.proofs.barriers import confined, invariance
from corrigenda.search.dynamics.proofs.cells import at, cells, characteristic, flat_candidates, resting_at
from corrigenda.search.dynamics.proofs.flow import Flow, flow_of, shown

MAX_DIRECTIONS = 16

Powers = tuple[int, ...]
Summands = tuple[tuple[Powers, Term, Term], ...]


def within_a_region(asked: Posed, assumptions: Assumptions, wanted: bool | None) -> Iterator[Lemma]:
    """Lemmas on `attractor` at a singular equilibrium on the edge of a region."""
    flow, (point,), (region,) = flow_of(asked.system, assumptions), asked.points, asked.regions
    if region is TRUE or not flow.proves(
        both(resting_at(flow, point), at(flow, is_zero(characteristic(flow)[-1]), point))
    ):
        return
    if wanted is not False and (lemma := _by_lyapunov(flow, asked)):
        yield lemma
    elif wanted is not True:
        for cell in cells(flow, flow.interior(both(flow.domain, region))):
            if (orbits := avoiding(flow, point, cell)) is not None:
                for signs in islice(product((ONE, -ONE), repeat=len(point)), MAX_DIRECTIONS):
                    inside = setting_off_into(both(flow.domain, region, cell), signs, flow.state)
                    if flow.proves(at(flow, inside, point)):
                        yield Lemma(negation(asked.node), described(orbits), NoAttractor(orbits, signs))
                        return


def _by_lyapunov(flow: Flow, asked: Posed) -> Lemma | None:
    known, (point,) = confined(flow, asked.regions[0]), asked.points
    offsets = [x - p for x, p in zip(flow.coordinates, point, strict=True)]
    sizes = [flow.sign(x, known.region) * x for x in offsets]
    for summands in ([sizes] if NOUGHT not in sizes else []) + [[x**2 for x in offsets]]:
        for f in summands:
            g = total(summands) - f
            if form := leading_form(flow, point, known.region, (-flow.rate(f), -flow.rate(g))):
                theorem = Lyapunov(known.barriers, (f, g), form)
                if flow.meets(theorem.conclusion, asked):
                    argument = (
                        f"For a small k > 0, V = {shown(f)} + k*({shown(g)}) falls near the point, "
                        "by the terms of lowest degree of V' (Lyapunov)."
                    )
                    return Lemma(asked.node, argument, theorem)
    return None


@lru_cache(maxsize=256)
def avoiding(flow: Flow, point: Vector, cell: Term) -> Avoiding | None:
    """The proof that no orbit from an invariant set tends to the point."""
    known = invariance(flow, cell)
    found = known and avoidance_of(flow, point, known.region)
    return Avoiding(cell, known.barriers, found) if known and found else None


@lru_cache(maxsize=256)
def avoidance_of(flow: Flow, point: Vector, within: Term) -> Avoidance | None:
    for guess in _avoidances(flow, point, within):
        if flow.meets(lambda given, guess=guess: guess.avoids(given, point, within) or True):
            return guess
    return None


def _avoidances(flow: Flow, point: Vector, within: Term) -> Iterator[Avoidance]:
    """The distance to a wall through the point; then with its share of the distances to all of them."""
    yield Apart()
    offsets = (x - p for x, p in zip(flow.coordinates, point, strict=True))
    walls = (w for w in (*offsets, *flat_candidates(flow)) if normal(at(flow, w, point)) is NOUGHT)
    signed = dict.fromkeys(flow.sign(wall, within) * wall for wall in walls)
    distances = [f for f in signed if flow.proves(positive(f), within)][: len(point)]
    shares = [(f, f / total(distances)) for f in distances if len(distances) > 1]
    for f, ratio in (*((f, ONE) for f in distances), *shares):
        if form := leading_form(flow, point, within, (flow.rate(f) / f, flow.rate(ratio) / ratio)):
            yield Repulsion(f, ratio, form)


def described(orbits: Avoiding) -> str:
    return f"orbits keep to {shown(orbits.start)}, and {why_avoided(orbits.avoidance)}"


def why_avoided(avoidance: Avoidance) -> str:
    if not isinstance(avoidance, Repulsion):
        return "the point lies apart from that set"
    size = shown(avoidance.function)
    if avoidance.ratio is not ONE:
        size = f"({size})*({shown(avoidance.ratio)})^k, for a small k > 0,"
    return f"there {size} is positive and does not fall near the point, so it cannot tend to 0"


def leading_form(flow: Flow, point: Vector, on: Term, functions: tuple[Term, Term]) -> LeadingForm | None:
    """Both over one denominator, with each monomial counted to a divisor of the lowest degree."""
    offsets = tuple(x - p for x, p in zip(flow.coordinates, point, strict=True))
    forth = {name: variable(name) + p for name, p in zip(flow.state, point, strict=True)}
    back = dict(zip(flow.state, offsets, strict=True))
    with suppress(Undecided):
        centred = [substitute(f, forth) for f in functions]
        ring = Ring([*centred, *flow.coordinates])
        quotients = [ring.quotient(normal(f)) for f in centred]
        (_, first), (_, second) = quotients
        common = first * (second / first.gcd(second))
        if not (side := flow.sign(substitute(ring.term(common), back), on)):
            return None
        indices = [ring.index(x) for x in flow.coordinates]
        table: dict[Powers, list[Term]] = {}
        for k, (above, below) in enumerate(quotients):
            for exponents, c in (side * above * (common / below)).terms():
                rest = tuple(0 if i in indices else n for i, n in enumerate(exponents))
                row = table.setdefault(tuple(int(exponents[i]) for i in indices), [NOUGHT, NOUGHT])
                row[k] += substitute(ring.term(ring.context.from_dict({rest: c})), back)
        if summands := _gathered(flow, offsets, table):
            signs = tuple(
                sum(s for s in (POSITIVE, NEGATIVE) if not flow.proves(negation(has_sign(x, s)), on))
                for x in offsets
            )
            forms = (_form(flow, point, summands, 0), _form(flow, point, summands, 1))
            return LeadingForm(side * substitute(ring.term(common), back), signs, summands, forms)
    return None


def _form(flow: Flow, point: Vector, summands: Summands, column: int) -> Term:
    offsets = [x - p for x, p in zip(flow.coordinates, point, strict=True)]
    return total(
        normal(flow.simplified(at(flow, coefficients[column], point)))
        * monomial(zip(offsets, powers, strict=True))
        for powers, *coefficients in summands
    )


def _gathered(flow: Flow, offsets: Vector, table: dict[Powers, list[Term]]) -> Summands:
    order = sorted(table, key=sum)
    while order and flow.proves(all_of(map(is_zero, table[order[0]]))):
        del order[0]
    rows: dict[Powers, list[Term]] = {}
    for powers in order:
        divisors = (d for d in rows if all(a <= b for a, b in zip(d, powers, strict=True)))
        if (divisor := next(divisors, None)) is None:
            divisor = tuple(min(n, max(0, sum(order[0]) - sum(powers[:i]))) for i, n in enumerate(powers))
        excess = monomial((x, b - a) for x, a, b in zip(offsets, divisor, powers, strict=True))
        row = rows.get(divisor, [NOUGHT, NOUGHT])
        rows[divisor] = [old + excess * new for old, new in zip(row, table[powers], strict=True)]
    return tuple((powers, first, second) for powers, (first, second) in rows.items())
