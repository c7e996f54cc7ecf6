"""Numbers that a condition fixes, such as a crossing frequency and its angle, replaced by bounds on them."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

from flint import fmpq

from corrigenda.kernel.binding import fresh_names, opened, rebuilt
from corrigenda.kernel.branch import Branch
from corrigenda.kernel.exact.algebraic import Inexact, endpoints, simplest_between
from corrigenda.kernel.exact.point import ExactPoint
from corrigenda.kernel.exact.solutions import solutions
from corrigenda.kernel.exact.valuation import Valuation
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.proof import Rule
from corrigenda.kernel.terms import (
    FALSE,
    NOUGHT,
    ONE,
    TRUE,
    Op,
    Term,
    all_of,
    any_of,
    both,
    choice,
    conjuncts,
    constant,
    positive,
    total,
    variable,
)


@dataclass(frozen=True)
class Enclose(Rule):
    """The comparisons in these names leave finitely many points, and each is a case. There, what depends on
    no other name is evaluated, or becomes a new name between two fractions. A quantifier, count or sum over
    finitely many such points is written out.
    """

    names: tuple[str, ...]

    def cases(self, branch: Branch) -> Iterator[Branch]:
        for point in _points(self.names, branch.condition, ExactPoint({})):
            bounds: dict[str, Term] = {}
            condition = _enclosed(branch.condition, point, branch.names | branch.condition.free, bounds, {})
            yield branch.becoming(both(*bounds.values(), condition))


def _points(names: Sequence[str], condition: Term, point: Valuation) -> list[Valuation]:
    known = {*names, *point.values}
    plain = (c for c in conjuncts(condition) if c.op == Op.SIGN and c.free <= known)
    found = list(solutions(names, all_of(c for c in plain if not c.has(Op.ORACLE)), point, hurried=True))
    if not all(solution.isolated for solution in found):
        raise Undecided("a name ranges over infinitely many values")
    return [solution.point for solution in found]


def _enclosed(
    term: Term, point: Valuation, taken: frozenset[str], bounds: dict[str, Term], done: dict[Term, Term]
) -> Term:
    def number(term: Term) -> Term:
        (name,) = fresh_names("bounded", 1, (*taken, *bounds))
        bounds[name] = TRUE  # an undefined term may take any value
        with suppress(Undecided):
            with suppress(Inexact):
                if isinstance(value := point.exact(term), fmpq):
                    return constant(value)
            if not (ball := point.tight_ball(term, 40)).is_finite():
                return variable(name)
            low, high = endpoints(ball)
            if (width := high - low + abs(low) / 2**40) == 0:
                return NOUGHT
            below, above = simplest_between(low - width, low), simplest_between(high, high + width)
            bounds[name] = both(positive(variable(name) - below), positive(above - variable(name)))
        return variable(name)

    def written_out(term: Term) -> Term:
        if term.op == Op.ROOT or (term.op == Op.ORACLE and not term.data.is_computable):
            if term.free.isdisjoint(point.values):
                return term
            raise Undecided("a question about the model cannot be written out")
        names, args = opened(term, (*taken, *point.values))
        each = [
            [_enclosed(arg, there, taken, bounds, {}) for arg in (*args, ONE)]
            for there in _points(names, args[0], point)
        ]
        if term.op == Op.EXISTS:
            return any_of(holds for holds, _ in each)
        return total(choice(holds, summand, NOUGHT) for holds, summand, *_ in each)

    def visit(term: Term) -> Term:
        if term not in done:
            done[term] = computed(term)
        return done[term]

    def computed(term: Term) -> Term:
        if term.free <= point.values.keys() and not term.has(Op.ORACLE):
            if term.op < Op.SIGN:
                return number(term)
            if (truth := point.truth(term)) is not None:
                return TRUE if truth else FALSE
        if term.bound:
            return written_out(term)
        if term.op in (Op.AND, Op.OR, Op.CHOICE) and (first := visit(term.args[0])) in (TRUE, FALSE):
            if term.op == Op.CHOICE:
                return visit(term.args[1 if first is TRUE else 2])
            if (first is TRUE) == (term.op == Op.OR):
                return first
        return rebuilt(term, [visit(arg) for arg in term.args]) if term.args else term

    return visit(term)
