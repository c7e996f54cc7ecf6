"""Sufficient conditions for a solution to exist, and bounds on how many there are."""

from collections.abc import Iterator, Sequence
from itertools import combinations, permutations, product
from math import comb

from corrigenda.arithmetic.binding import exists, fresh_names, replace, substitute
from corrigenda.arithmetic.calculus import continuous
from corrigenda.arithmetic.oracles import Assumptions
from corrigenda.arithmetic.terms import (
    FALSE,
    NOUGHT,
    ONE,
    TRUE,
    Op,
    Term,
    all_of,
    any_of,
    both,
    conjuncts,
    implies,
    is_zero,
    negative,
    nonnegative,
    nonzero,
    polynomial_at,
    positive,
    total,
    variable,
)
from corrigenda.logic.branch import Branch
from corrigenda.logic.quantifiers import Body, denied
from corrigenda.logic.rewriting import names_of, needed


def instantiate(branch: Branch, assumptions: Assumptions) -> Iterator[Branch]:
    """Weaker branches, each with a denied existence replaced by what it says of some particular values."""
    for quantifier in denied(branch):
        body = Body(quantifier, branch)
        crossings = _crossings(body, assumptions)
        if crossings:
            yield branch.becoming(replace(branch.condition, {quantifier: any_of(crossings)}))
        elif crossings is None and len(body.names) == 1 and _has_sign_change(body, assumptions):
            yield branch.becoming(FALSE)
        if len(body.names) == 1 and not body.inner.equations:
            # What is assumed of every value is mostly wanted at one that the part itself names.
            named = [
                *map(variable, sorted(branch.condition.free - body.condition.free)),
                *branch.solved.values(),
            ]
            named += map(variable, sorted(branch.condition.free & body.condition.free))
            for value in [term for term in named if branch.is_defined(term) and term.weight < 10][:5]:
                instance = substitute(body.condition, {body.names[0]: value})
                yield branch.becoming(replace(branch.condition, {quantifier: instance}))
        if len(body.names) > 1 and not body.inner.equations:
            yield branch.becoming(replace(branch.condition, {quantifier: _far_instances(body)}))
        for name in body.names[:3]:
            edges = [(g, e) for g, e in body.boundaries(name) if g.free.isdisjoint(body.names)][:6]
            tests = [(TRUE, NOUGHT), *((g, e + step) for g, e in edges for step in (0, 1, -1))]
            tests += [(both(g, h), (a + b) / 2) for (g, a), (h, b) in combinations(edges, 2)]
            rest = [n for n in body.names if n != name]
            instances = (exists(rest, both(g, substitute(body.condition, {name: t}))) for g, t in tests)
            yield branch.becoming(replace(branch.condition, {quantifier: any_of(instances)}))


def _far_instances(body: Body) -> Term:
    """The condition far out along each axis, which is where a bound of too low a degree fails."""
    far = 2 + total(variable(name) ** 2 for name in sorted(body.condition.free.difference(body.names)))
    origin = dict.fromkeys(body.names, NOUGHT)
    return any_of(substitute(body.condition, origin | {name: far}) for name in body.names)


def _crossings(body: Body, assumptions: Assumptions) -> list[Term] | None:
    """Conditions that each give a polynomial equation a solution, by the intermediate value theorem."""
    if (found_equation := body.only_equation()) is None:
        return None
    (name,), (polynomial, others) = body.names, found_equation
    x = variable(name)
    ends = list(dict.fromkeys((*(e for g, e in body.boundaries(name) if g is TRUE), NOUGHT, ONE)))[:5]
    far_left, far_right = (-1) ** (len(polynomial) - 1) * polynomial[-1], polynomial[-1]
    lows = [(TRUE, None, far_left), *((positive(x - e), e, polynomial_at(polynomial, e)) for e in ends)]
    highs = [(TRUE, None, far_right), *((positive(e - x), e, polynomial_at(polynomial, e)) for e in ends)]
    found = []
    for (above, low, left), (below, high, right) in product(lows, highs):
        ordered = TRUE if low is None or high is None else assumptions.simplified(positive(high - low))
        crossing = assumptions.simplified(both(ordered, negative(left * right)))
        if crossing is not FALSE and assumptions.assuming(both(above, below)).proves(others):
            found.append(crossing)
    return found


def bounded_counts(branch: Branch, assumptions: Assumptions) -> Iterator[Branch]:
    """A weaker branch, with each count a number within the bounds that signs of coefficients give."""
    condition = branch.condition
    for counted in needed(branch, Op.COUNT):
        body = Body(counted, branch)
        if (equation := body.only_equation()) is None:
            return
        polynomial, others = equation
        x = variable(body.names[0])
        number = variable(fresh_names("n", 1, names_of(branch) | condition.free)[0])
        facts = [any_of(is_zero(number - k) for k in range(len(polynomial)))]
        facts += [implies(crossing, positive(number)) for crossing in _crossings(body, assumptions) or ()]
        for guard, end in body.boundaries(body.names[0])[:4]:
            for side in (1, -1) if guard is TRUE else ():
                if assumptions.assuming(others).proves(positive(side * (x - end))):
                    facts += _descartes(_shifted(polynomial, end, side), number)
        if not assumptions.proves(any_of(map(nonzero, polynomial))):
            return
        condition = both(*facts, replace(condition, {counted: number}))
    if condition is not branch.condition:
        yield branch.becoming(condition)


def _shifted(polynomial: Sequence[Term], origin: Term, side: int) -> list[Term]:
    """The coefficients of p(origin + side·y)."""
    terms = list(enumerate(polynomial))
    return [side**j * total(comb(k, j) * c * origin ** (k - j) for k, c in terms[j:]) for j, _ in terms]


def _descartes(polynomial: Sequence[Term], number: Term) -> Iterator[Term]:
    """Descartes' rule: k positive roots need k changes of sign."""
    for k in range(1, len(polynomial)):
        choices = combinations(polynomial, k + 1)
        alternating = (
            all_of(positive(side * (-1) ** i * c) for i, c in enumerate(chosen))
            for chosen in choices
            for side in (1, -1)
        )
        yield implies(nonnegative(number - k), any_of(alternating))


def _has_sign_change(body: Body, assumptions: Assumptions) -> bool:
    """The intermediate value theorem, between ends that the condition itself suggests."""
    (name,) = body.names
    x = variable(name)
    equations = [p for p in conjuncts(body.condition) if p.is_equation and name in p.free]
    if len(equations) != 1:
        return False
    others = all_of(p for p in conjuncts(body.condition) if p is not equations[0])
    ends = [e for g, e in body.boundaries(name) if g is TRUE and e.is_rational_function][:4]
    free = [variable(n) for n in sorted(body.condition.free - {name})]
    function, factored = equations[0].args[0], body.inner.factored(equations[0].args[0])
    if factored is not None and len(factors := body.inner.vanishing(factored)) == 1:
        # The other factors may vanish or have a pole at an end, which would hide the change of sign.
        function = body.inner.ring.term(factors[0].polynomial)
    for low, high in permutations(dict.fromkeys((*ends, NOUGHT, ONE, -ONE, *free[:4])), 2):
        closed = assumptions.assuming(both(nonnegative(x - low), nonnegative(high - x)))
        crossing = negative(substitute(function, {name: low}) * substitute(function, {name: high}))
        if (
            assumptions.proves(positive(high - low))
            and closed.proves(continuous(function, name))
            and assumptions.proves(crossing)
            and closed.proves(implies(both(positive(x - low), positive(high - x)), others))
        ):
            return True
    return False
