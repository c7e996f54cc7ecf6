"""Looks for intervals in which an equation has a root, and for bounds on how many it has."""

from collections.abc import Iterable
from itertools import permutations, product, takewhile

from corrigenda.kernel.binding import occurrences
from corrigenda.kernel.branch import Branch
from corrigenda.kernel.proof import Proof
from corrigenda.kernel.rules.elimination import Body, quadratic_roots
from corrigenda.kernel.rules.roots import Bolzano, Bracket, Descartes, HalfLine, IntermediateValue, Rolle
from corrigenda.kernel.terms import (
    FALSE,
    NOUGHT,
    ONE,
    TRUE,
    Op,
    Term,
    both,
    conjuncts,
    either,
    is_zero,
    nonzero,
    variable,
)
from corrigenda.search.algebra.steps import Refute, Step, discharged


def boundaries(body: Body, name: str) -> list[tuple[Term, Term]]:
    """The real zeros of the linear and quadratic factors in `name`, each with where it exists."""
    found: dict[Term, Term] = {}
    for comparison in occurrences(body.condition, Op.SIGN):
        factored = body.inner.factored(comparison.args[0]) if name in comparison.free else None
        for factor, _ in factored.factors if factored else ():
            polynomial = body.polynomial(factor, name) if body.inner.is_plain(factor) else None
            if polynomial and len(polynomial) in (2, 3) and all(c.is_rational_function for c in polynomial):
                flat = TRUE if len(polynomial) == 2 else is_zero(polynomial[2])
                roots = [(both(flat, nonzero(polynomial[1])), -polynomial[0] / polynomial[1])]
                for guard, root in roots + (quadratic_roots(polynomial) if len(polynomial) == 3 else []):
                    found[root] = either(found.get(root, FALSE), body.outer.simplified(guard))
    return [(guard, root) for root, guard in found.items() if guard is not FALSE]


def sign_change(position: int, body: Body, refute: Refute) -> Step | None:
    """The intermediate value theorem, between ends that the condition itself suggests."""
    if body.only_equation() is None:
        return _between_ends(position, body, refute) if len(body.names) == 1 else None
    found = _brackets(body, refute)
    return discharged(Bolzano(position, tuple(found)), body.outer, list(found.values())) if found else None


def _brackets(body: Body, refute: Refute) -> dict[Bracket, Proof]:
    ends = list(dict.fromkeys((*(e for g, e in boundaries(body, body.names[0]) if g is TRUE), NOUGHT, ONE)))[
        :5
    ]
    found = {}
    for bracket in (Bracket(low, high) for low, high in product((None, *ends), repeat=2)):
        can_cross = body.outer.simplified(bracket.crossing(body)) is not FALSE
        if can_cross and (proof := refute(bracket.obligation(body))):
            found[bracket] = proof
    return found


def _between_ends(position: int, body: Body, refute: Refute) -> Step | None:
    (name,) = body.names
    equations = [p for p in conjuncts(body.condition) if p.is_equation and name in p.free]
    if len(equations) != 1 or equations[0].has(Op.COUNT, Op.ORACLE, Op.CHOICE):
        return None
    ends = [e for g, e in boundaries(body, name) if g is TRUE and e.is_rational_function][:4]
    free = [variable(n) for n in sorted(body.condition.free - {name})]
    function, factored = equations[0].args[0], body.inner.factored(equations[0].args[0])
    if factored is not None and len(factors := body.inner.vanishing(factored)) == 1:
        # The other factors may vanish or have a pole at an end, which would hide the change of sign.
        function = body.inner.ring.term(factors[0].polynomial)
    for low, high in permutations(dict.fromkeys((*ends, NOUGHT, ONE, -ONE, *free[:4])), 2):
        rule = IntermediateValue(position, function, low, high)
        obligations = rule.obligations(body)
        if len(proofs := _while_refuted(obligations, refute)) == len(obligations):
            return Step(rule, proofs)
    return None


def _while_refuted(conditions: Iterable[Term], refute: Refute) -> list[Proof]:
    return list(filter(None, takewhile(bool, map(refute, conditions))))


def bounded_counts(branch: Branch, refute: Refute) -> Step | None:
    """A weaker branch, with each count a number within the bounds that signs of coefficients give."""
    if not (counts := branch.needed(Op.COUNT)):
        return None
    body = Body(counts[0], branch)
    if body.only_equation() is None or not (is_not_zero := refute(Descartes.obligation(body))):
        return None
    brackets, ends = _brackets(body, refute), boundaries(body, body.names[0])[:4]
    tried = (HalfLine(end, above) for guard, end in ends if guard is TRUE for above in (True, False))
    lines = {line: proof for line in tried if (proof := refute(line.obligation(body)))}
    proofs = [is_not_zero, *brackets.values(), *lines.values()]
    step = discharged(Descartes(0, tuple(brackets), tuple(lines)), branch, proofs)
    (rest,) = step.cases()
    further = bounded_counts(rest, refute) if rest.needed(Op.COUNT) else rest
    return Step(step.rule, [*proofs, further]) if further else None


def at_most_one(branch: Branch, refute: Refute) -> Step | None:
    """A count replaced by 1 or 0, where a transcendental equation is strictly monotone on an interval."""
    for position, counted in enumerate(branch.needed(Op.COUNT)):
        if len(counted.bound) == 1 and counted.has(Op.POWER, Op.FUNCTION):
            body = Body(counted, branch)
            for k, equation in enumerate(c for c in conjuncts(body.condition) if c.is_equation):
                rule = Rolle(position, k)
                if body.names[0] in equation.free and (proof := refute(rule.obligation(body))):
                    return discharged(rule, branch, [proof])
    return None
