"""Whether a field is Lipschitz on the compact subsets of a region, that is, locally Lipschitz in it."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import islice, product

from flint import fmpq

from corrigenda.kernel.binding import occurrences, replace, substitute
from corrigenda.kernel.calculus import derivative
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import (
    FALSE,
    NOUGHT,
    ONE,
    TRUE,
    Op,
    Term,
    Vector,
    all_of,
    both,
    constant,
    either,
    implies,
    negation,
    nonnegative,
    nonzero,
    positive,
    variable,
)
from corrigenda.search.algebra.lemmas import Assumptions, Lemma
from corrigenda.search.dynamics.degenerate.cases import Case, by_cases
from corrigenda.search.dynamics.degenerate.germs import Germ
from corrigenda.search.dynamics.degenerate.series import factors, leading, normal
from corrigenda.search.dynamics.hints import Posed

MAX_POINTS = 16
_TRIAL_VALUES = (ONE, constant(fmpq(1, 3)), NOUGHT, -ONE)


def theorems(asked: Posed, assumptions: Assumptions, wanted: bool | None) -> Iterator[Lemma]:
    rules = (_proved, _refuted) if wanted is not False else (_refuted, _proved)
    for rule in rules:
        yield from by_cases(assumptions, TRUE, partial(rule, asked))


def _proved(asked: Posed, case: Case) -> Lemma | None:
    field, state = asked.system.field, asked.system.state
    condition = both(field.defined, *(_locally_lipschitz(f, state, case) for f in field.vector))
    if not case.assumptions.proves(implies(asked.regions[0], condition)):
        return None
    argument = (
        "At each point of the region the field is built from locally Lipschitz functions: no denominator "
        "vanishes, and each base that may vanish has, with its cofactor, an exponent of at least 1."
    )
    return Lemma(asked.node, argument)


def _locally_lipschitz(term: Term, state: tuple[str, ...], case: Case) -> Term:
    """A condition on a point of the term's domain under which it is Lipschitz nearby."""
    plain = _by_parts(term, state, case)
    for kink in _kinks(term, state):
        # c·b^e is (c/b)·b^(1 + e).
        marked = replace(term, {kink: variable("kink#")})
        cofactor = derivative(marked, "kink#")
        if "kink#" not in cofactor.free and case.sign(kink.args[1]) > 0:
            parts = (substitute(marked, {"kink#": NOUGHT}), normal(cofactor / kink.args[0]), kink.args[0])
            if all(len(_kinks(part, state)) < len(_kinks(term, state)) for part in parts):
                return either(plain, all_of(_locally_lipschitz(part, state, case) for part in parts))
    return plain


def _kinks(term: Term, state: tuple[str, ...]) -> list[Term]:
    powers = occurrences(term, Op.POWER)
    return [p for p in powers if not p.free.isdisjoint(state) and p.args[1].free.isdisjoint(state)]


def _by_parts(term: Term, state: tuple[str, ...], case: Case) -> Term:
    if term.free.isdisjoint(state) or term.op == Op.VARIABLE:
        return TRUE
    args, own = term.args, TRUE
    if term.op == Op.PRODUCT:
        own = all_of(nonzero(arg) for arg, n in zip(args, term.data, strict=True) if n < 0)
    elif term.op == Op.POWER:
        flat = args[1].free.isdisjoint(state) and case.holds(nonnegative(args[1] - 1))
        own = nonnegative(args[0]) if flat else positive(args[0])
    elif term.op == Op.FUNCTION and term.data != "floor":
        own = positive(args[0]) if term.data == "log" else TRUE
    elif term.op == Op.CHOICE and args[0].op == Op.SIGN:
        # The branches of min and max agree where the test changes.
        test = args[0].args[0]
        continuous = normal((args[1] - args[2]) / test).op == Op.CONSTANT
        args, own = (test, *args[1:]), TRUE if continuous else nonzero(test)
    elif term.op != Op.SUM:
        return FALSE
    return both(own, *(_by_parts(arg, state, case) for arg in args))


def _refuted(asked: Posed, case: Case) -> Lemma | None:
    system = asked.system
    region = both(system.field.defined, asked.regions[0])
    for point, k in _rough_points(asked, case):
        germ = Germ(system, point, region)
        for way in (ONE, -ONE):
            direction = [way if i == k else NOUGHT for i in range(len(point))]
            with suppress(Undecided):
                if not (case.holds(germ.at_point(region)) and germ.contains_ray(direction, case)):
                    continue
                for f in germ.field:
                    change = germ.along(f - germ.at_point(f), direction, case)
                    above, below = (list(leading(s, case)) for s in change)
                    if above and below and case.sign(above[0][0] - below[0][0] - 1) < 0:
                        place = f"({', '.join(map(str, point))}) in the direction of {system.state[k]}"
                        return Lemma(
                            negation(asked.node), f"The difference quotient at {place} is unbounded."
                        )
    return None


def _rough_points(asked: Posed, case: Case) -> Iterator[tuple[Vector, int]]:
    """Points where the base of a power vanishes, each with a coordinate that the base depends on."""
    state = asked.system.state
    whole = [kink.args[0] for f in asked.system.field.vector for kink in _kinks(f, state)]
    inner = [f.args[0] for base in whole for f in occurrences(base, Op.FUNCTION) if f.data == "abs"]
    bases = dict.fromkeys(factor for base in (*whole, *inner) for factor, n in factors(base) if n > 0)
    for base, (k, name) in product(bases, enumerate(state)):
        if name not in base.free:
            continue
        slope = normal(derivative(base, name))
        linear = slope.free.isdisjoint(state) and not case.vanishes(slope)
        root = -substitute(base, {name: NOUGHT}) / slope if linear else NOUGHT
        for values in islice(product(_TRIAL_VALUES, repeat=len(state) - 1), MAX_POINTS):
            others = dict(zip(state[:k] + state[k + 1 :], values, strict=True))
            yield (*values[:k], substitute(root, others), *values[k:]), k
