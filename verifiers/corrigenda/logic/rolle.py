"""How many roots a transcendental equation can have, for all values at once, by Rolle's theorem."""

from corrigenda.arithmetic.binding import exists, replace, subterms
from corrigenda.arithmetic.calculus import continuous, derivative
from corrigenda.arithmetic.equations import equations_in, linear_parts
from corrigenda.arithmetic.oracles import Assumptions
from corrigenda.arithmetic.terms import (
    NONZERO,
    NOUGHT,
    ONE,
    Op,
    Term,
    all_of,
    both,
    choice,
    conjuncts,
    nonzero,
    positive,
    variable,
)
from corrigenda.logic.branch import Branch
from corrigenda.logic.quantifiers import Body
from corrigenda.logic.rewriting import needed


def at_most_one(branch: Branch, assumptions: Assumptions) -> Branch | None:
    """The branch with a count replaced by 1 or 0, where its equation is strictly monotone on an interval."""
    for counted in needed(branch, Op.COUNT):
        body = Body(counted, branch)
        equations = equations_in(body.condition, frozenset(body.names))
        if len(body.names) != 1 or not counted.has(Op.POWER, Op.FUNCTION):
            continue
        (name,) = body.names
        inside = assumptions.assuming(all_of(c for c in conjuncts(body.condition) if _is_bound(c, name)))
        for (function,) in (equation.args for equation in equations):
            if inside.proves(both(_differentiable(function, name), nonzero(derivative(function, name)))):
                number = choice(exists(body.names, body.condition), ONE, NOUGHT)
                return branch.becoming(replace(branch.condition, {counted: number}))
    return None


def _is_bound(part: Term, name: str) -> bool:
    """Whether it confines the name to an interval."""
    if part.op != Op.SIGN or part.data == NONZERO:
        return False
    return part.args[0].is_rational_function and linear_parts(part.args[0], variable(name)) is not None


def _is_kink(term: Term) -> bool:
    return term.op == Op.POWER or (term.op == Op.FUNCTION and term.data == "abs")


def _differentiable(term: Term, name: str) -> Term:
    kinks = [sub for sub in subterms(term) if name in sub.free and _is_kink(sub)]
    away = ((positive if kink.op == Op.POWER else nonzero)(kink.args[0]) for kink in kinks)
    return both(continuous(term, name), *away)
