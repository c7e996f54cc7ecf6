"""On which side of a boundary the orbits through a point lie, just after or just before they pass it."""

from dataclasses import dataclass
from functools import lru_cache

from flint import fmpq_mpoly

from corrigenda.kernel.exact.ring import Ring
from corrigenda.kernel.meaning.functions.orbits import INVARIANT
from corrigenda.kernel.meaning.questions import Asked
from corrigenda.kernel.meaning.system import System
from corrigenda.kernel.proof import Record, demand
from corrigenda.kernel.regularity import continuous, lipschitz, smooth
from corrigenda.kernel.terms import (
    FALSE,
    NONZERO,
    ZERO,
    Op,
    Term,
    Vector,
    all_of,
    any_of,
    both,
    conjuncts,
    either,
    has_sign,
    iff,
    implies,
    is_zero,
    negation,
)
from corrigenda.kernel.theorems.confinement import Barrier
from corrigenda.kernel.theorems.darboux import multiple_rate
from corrigenda.kernel.theorems.hypotheses import Answer, Hypotheses

AFTER, BEFORE = 1, -1
MAX_ORDER = 8


@dataclass(frozen=True)
class Rates(Record):
    """The first rate of a function that does not vanish gives its sign for a short time. These are the sets
    of Liu, Zhan and Zhao (Computing semi-algebraic invariants for polynomial dynamical systems, EMSOFT 2011),
    cut off at an order. The first order needs no uniqueness; the others ask for the smoothness that they use.
    """

    order: int
    factors: tuple[tuple[Term, Term, Term], ...] = ()
    """A function, a factor of it that stays zero by Darboux's lemma, and that factor's cofactor."""

    def briefly(self, given: Hypotheses, region: Term, direction: int) -> Term:
        """Points at which every orbit is in the region for a short open interval of time on that side."""
        demand(0 < self.order <= MAX_ORDER, "an order of rates is out of range")
        if not given.varies(region):
            return region
        if region.op in (Op.AND, Op.OR):
            parts = (self.briefly(given, arg, direction) for arg in region.args)
            return all_of(parts) if region.op == Op.AND else any_of(parts)
        if region.op != Op.SIGN or continuous(region.args, given.state) is FALSE:
            return FALSE
        (function,), strict, state = region.args, region.data & NONZERO, given.state
        rates, is_closed = _rates(given.system, function, self.order)
        later = continuous(rates[-1:], state) if is_closed and region.data & ZERO else FALSE
        for k in range(len(rates) - 1, 0, -1):
            moving = has_sign(direction**k * rates[k], strict)
            later = both(smooth([rates[k - 1]], state), either(moving, both(is_zero(rates[k]), later)))
        staying = self._staying_zero(given, function) if region.data & ZERO else FALSE
        on_boundary = both(is_zero(function), either(later, staying))
        return both(continuous([function], state), either(has_sign(function, strict), on_boundary))

    def _staying_zero(self, given: Hypotheses, function: Term) -> Term:
        places = [both(lipschitz(given.field, given.state), given.resting)]
        for whole, factor, cofactor in self.factors:
            if whole is function:
                places.append(both(multiple_rate(given, factor, cofactor, given.domain), is_zero(factor)))
                given.require(
                    is_zero(whole), both(given.domain, continuous([whole], given.state), places[-1])
                )
        return any_of(places)


@lru_cache(maxsize=1024)
def _rates(system: System, function: Term, order: int) -> tuple[list[Term], bool]:
    """The function and its rates up to the order, and whether the last is a combination of the others.

    Then they solve a linear equation along orbits, so once they all vanish they do so for good.
    """
    rates = [function]
    while len(rates) <= order and smooth(rates[-1:], system.state) is not FALSE:
        rates.append(system.rate(rates[-1]))
        if len(rates) > 2 and _is_combination(rates):
            return rates, True
    return rates, False


def _is_combination(rates: list[Term]) -> bool:
    ring, remainders = Ring(rates), list[fmpq_mpoly]()
    for rate in rates:
        remainder = ring.quotient(rate)[0]
        for divisor in (*remainders, *remainders):
            remainder %= divisor
        if not remainder.is_zero():
            remainders.append(remainder)
    return bool(remainder.is_zero())


@dataclass(frozen=True)
class NoCrossing(Barrier):
    """At the first time of leaving, an orbit is either still in the region or already outside it. So none
    leaves if from each point of the region it stays in it briefly, and came to each other point from outside.
    """

    title = "the criterion of Liu, Zhan and Zhao"
    region: Term
    rates: Rates

    def kept(self, given: Hypotheses, within: Term) -> Term:
        for part in conjuncts(self.region):
            stays = self.rates.briefly(given, part, AFTER)
            given.require(stays, both(within, self.region), "on the boundary no orbit sets off outwards")
        outside = negation(self.region)
        came = self.rates.briefly(given, outside, BEFORE)
        given.require(came, both(within, outside), "no orbit arrives outside from within")
        return self.region


@dataclass(frozen=True)
class Exit(Answer):
    """A region is not invariant if an orbit is in it at one time, and briefly afterwards outside it."""

    title = "an orbit that leaves"
    questions = (INVARIANT,)
    rates: Rates
    direction: int
    """Whether the point is the last one inside, with AFTER, or the first one outside."""
    region: Term
    """The region that is asked about, perhaps written with a smoother boundary."""
    point: Vector = ()

    def place(self, given: Hypotheses) -> Term:
        here, way = (self.region, AFTER) if self.direction == AFTER else (negation(self.region), BEFORE)
        return both(given.passable, here, self.rates.briefly(given, negation(here), way))

    def conclusion(self, given: Hypotheses, asked: Asked) -> Term:
        given.require(iff(self.region, asked.regions[0]), given.domain)
        return implies(given.somewhere(self.place(given), self.point), negation(asked.node))
