"""Terms on whole boxes, in balls or in Taylor series of balls. A value proves the term analytic there."""

from collections.abc import Callable, Mapping
from typing import Any

from flint import acb, arb, arb_series

from corrigenda.kernel.exact.valuation import ball_power
from corrigenda.kernel.terms import FALSE, NEGATIVE, POSITIVE, TRUE, Op, Term, all_of, any_of
from corrigenda.kernel.work import spend

Jet = Any
"""An `arb`, or an `arb_series` whose coefficients hold those at every point of its constant term."""

MAX_BOXES = 6000
MAX_HALVINGS = 40
SPAN = arb(0, 1)


def strict_sign(value: Jet | None) -> int:
    """POSITIVE or NEGATIVE, or 0 if that is not certain. An undecided comparison of balls is False."""
    ball = value[0] if isinstance(value, arb_series) else value
    return 0 if ball is None else POSITIVE if ball > 0 else NEGATIVE if ball < 0 else 0


class Analytic:
    """Values for names. None stands for a term that may fail to be analytic somewhere on them."""

    def __init__(self, values: Mapping[str, Jet]) -> None:
        self.values = values
        self._known: dict[Term, Jet | None] = {}

    def truth(self, condition: Term) -> bool | None:
        """Its truth value, if that is the same on a whole neighbourhood of the values."""
        if condition.op in (Op.AND, Op.OR):
            truths, decisive = set(map(self.truth, condition.args)), condition.op == Op.OR
            return decisive if decisive in truths else None if None in truths else not decisive
        sign = strict_sign(self.value(condition.args[0])) if condition.op == Op.SIGN else 0
        return bool(sign & condition.data) if sign else None

    def unsettled(self, condition: Term) -> Term:
        """The condition, with true or false for each comparison that has a `truth`."""
        if condition.op in (Op.AND, Op.OR):
            return (all_of if condition.op == Op.AND else any_of)(map(self.unsettled, condition.args))
        return condition if (truth := self.truth(condition)) is None else TRUE if truth else FALSE

    def value(self, term: Term) -> Jet | None:
        if term not in self._known:
            self._known[term] = self._computed(term)
        return self._known[term]

    def _computed(self, term: Term) -> Jet | None:
        if term.op == Op.VARIABLE:
            return self.values.get(term.data)
        if term.op == Op.CHOICE:
            truth = self.truth(term.args[0])
            return None if truth is None else self.value(term.args[1 if truth else 2])
        if term.op > Op.CHOICE:
            return None
        args: list[Jet] = []
        for arg in term.args:
            if (value := self.value(arg)) is None:
                return None
            args.append(value)
        return _applied(term, args)


def _applied(term: Term, args: list[Jet]) -> Jet | None:
    result: Jet = None
    match term.op:
        case Op.CONSTANT:
            result = arb(term.data)
        case Op.SUM:
            result = arb(term.data[0])
            for coefficient, arg in zip(term.data[1], args, strict=True):
                result = arg * arb(coefficient) + result
        case Op.PRODUCT:
            for exponent, arg in zip(term.data, args, strict=True):
                if exponent < 0 and not strict_sign(arg):
                    return None
                factor = ball_power(arg if exponent > 0 else 1 / arg, abs(exponent))
                result = factor if result is None else result * factor
        case Op.POWER if strict_sign(args[0]) == POSITIVE:
            result = (args[0].log() * args[1]).exp()
        case Op.FUNCTION if term.data == "pi":
            result = arb.pi()
        case Op.FUNCTION if term.data == "abs" and strict_sign(args[0]):
            result = args[0] if strict_sign(args[0]) == POSITIVE else -args[0]
        case Op.FUNCTION if term.data == "log" and strict_sign(args[0]) == POSITIVE:
            result = args[0].log()
        case Op.FUNCTION if term.data in ("exp", "sin", "cos", "atan"):
            result = getattr(args[0], term.data)()
    return result


def throughout(box: acb, holds: Callable[[acb], bool], boxes: int = MAX_BOXES) -> bool:
    """Whether quartering a box of the plane leaves only boxes that pass, within this many tests."""
    pending = [(box, 0)]
    for _ in range(boxes):
        box, depth = pending.pop()
        spend(0.05)
        if not holds(box):
            if depth == MAX_HALVINGS:
                return False
            pending += [(acb(x, y), depth + 1) for x in _halves(box.real) for y in _halves(box.imag)]
        if not pending:
            return True
    return False


def _halves(ball: arb) -> list[arb]:
    half = ball.rad() / 2
    return [ball] if ball.is_exact() else [ball.mid() + half * (side + SPAN) for side in (-1, 1)]
