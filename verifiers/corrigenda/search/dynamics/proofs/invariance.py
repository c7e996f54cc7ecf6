"""Theorems on `invariant`: proofs from `barriers`, and points at which an orbit leaves."""

from collections.abc import Iterator
from functools import partial

from corrigenda.kernel.exact.polynomials import coefficients
from corrigenda.kernel.exact.ring import Ring
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.regularity import sides
from corrigenda.kernel.terms import (
    FALSE,
    ZERO,
    Op,
    Term,
    all_of,
    any_of,
    both,
    conjuncts,
    is_zero,
    negative,
    nonnegative,
    nonzero,
    positive,
)
from corrigenda.kernel.theorems.confinement import Invariance
from corrigenda.kernel.theorems.crossing import AFTER, BEFORE, Exit
from corrigenda.search.algebra.lemmas import Assumptions, Lemma
from corrigenda.search.dynamics.hints import Posed
from corrigenda.search.dynamics.proofs.barriers import MAX_ORDER, invariance, rates_of
from corrigenda.search.dynamics.proofs.flow import Flow, flow_of, shown
from corrigenda.search.dynamics.proofs.shapes import smoothed
from corrigenda.search.dynamics.proofs.witnesses import denials


def invariant(asked: Posed, assumptions: Assumptions, wanted: bool | None) -> Iterator[Lemma]:
    flow = flow_of(asked.system, assumptions)
    region = smoothed(flow, asked.regions[0])
    if wanted is not False and (known := invariance(flow, region)) is not None:
        argument = known.argument or "the region holds the whole domain of the field"
        yield Lemma(asked.node, argument, Invariance(known.barriers))
    elif wanted is not True:
        yield from _exits(flow, asked.node, region, 1)
        for witness, why in _drains(flow, region):
            yield from denials(flow, asked.node, witness, why)
        yield from _exits(flow, asked.node, region, MAX_ORDER)


def _exits(flow: Flow, node: Term, region: Term, order: int) -> Iterator[Lemma]:
    why = "the orbit through {at} leaves the region there, by the first non-zero rate of its boundary"
    for direction in (AFTER, BEFORE):
        theorem = partial(Exit, rates_of(flow, region, order), direction, region)
        if place := flow.meets(theorem().place):
            yield from denials(flow, node, place, why, theorem=theorem)


def _drains(flow: Flow, region: Term) -> Iterator[tuple[Term, str]]:
    """Points on an open face p > 0 near which p' ≤ -c·p^b with b < 1, so that p vanishes in finite time.

    In reversed time that gives a solution that leaves a closed face p ≤ 0, although p' = 0 on it.
    """
    for part in conjuncts(region):
        way = -1 if part.op == Op.SIGN and part.data & ZERO else 1
        for face in (way * side for side in sides(part)):
            if not flow.is_polynomial(face):
                continue
            # The side p ≥ 0 of a neighbourhood lies in the domain, and meets the region's other conditions.
            others = [c for c in conjuncts(region) if c is not part]
            others += [c for c in conjuncts(flow.domain) if not flow.proves(c, nonnegative(face))]
            regular = both(flow.continuous(*flow.field), any_of(map(nonzero, flow.gradient(face))))
            near = both(is_zero(face), flow.interior(all_of(others)), regular)
            why = (
                f"near {{at}} the rate of p = {shown(face)} is below -c*p^b with c > 0 and b < 1, "
                "so by comparison p reaches 0 in finite time"
            )
            if way < 0:
                why = (
                    f"near {{at}} the rate of p = {shown(face)} is above c*p^b with c > 0 and b < 1, "
                    "so solutions are not unique, and one leaves p = 0"
                )
            yield both(near, _falls_like_a_root(flow, face, way)), why


def _falls_like_a_root(flow: Flow, face: Term, way: int) -> Term:
    """Where `way` times the rate is g·p + h·p^b, with g and h continuous, h < 0 and 0 < b < 1."""
    rate, places = way * flow.rate(face), []
    ring = Ring([rate, face])
    try:
        (above, below), (top, bottom) = ring.quotient(rate), ring.quotient(face)
    except Undecided:
        return FALSE
    multiple, rest = divmod(above, top)
    for index, atom in enumerate(ring.generators):
        if atom.op == Op.POWER and atom.args[0] is face and not rest.is_zero():
            k = next(k for k, c in enumerate(coefficients(rest, index)) if not c.is_zero())
            g = ring.term(multiple * bottom) / ring.term(below)
            h = ring.term(rest / ring.context.gen(index) ** k) / ring.term(below)
            exponent = k * atom.args[1]
            if not flow.varies(exponent):
                places.append(
                    both(flow.continuous(g, h), negative(h), positive(exponent), negative(exponent - 1))
                )
    return any_of(places)
