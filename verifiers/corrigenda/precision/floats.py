"""Terms in mpmath, at its working precision. It shares no arithmetic with the exact and ball evaluator."""

from typing import Any

import mpmath
from flint import arb, fmpq

from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import POSITIVE, Op, Term
from corrigenda.numerics.point import Point

Real = Any
"""An `mpmath.mpf`."""

_FUNCTIONS = {"abs": mpmath.fabs} | {f: getattr(mpmath, f) for f in ("exp", "log", "sin", "cos", "atan")}


def from_fraction(value: fmpq) -> Real:
    return mpmath.mpf(int(value.p)) / int(value.q)


def from_ball(ball: arb) -> Real:
    if not ball.is_finite():
        raise Undecided("a value is not finite")
    mantissa, exponent = ball.mid().man_exp()
    return mpmath.ldexp(int(mantissa), int(exponent))


class Floats:
    """Values at a point. Whatever is discontinuous (branches, counts, zero bases) is taken from the point."""

    def __init__(self, point: Point) -> None:
        self.point = point
        self._known: dict[Term, Real] = {}

    def value(self, term: Term) -> Real:
        if term not in self._known:
            self._known[term] = self._computed(term)
        return self._known[term]

    def _computed(self, term: Term) -> Real:
        match term.op:
            case Op.CONSTANT:
                return from_fraction(term.data)
            case Op.VARIABLE if isinstance(value := self.point.values[term.data], Term | fmpq):
                return self.value(value) if isinstance(value, Term) else from_fraction(value)
            case Op.SUM:
                summands = (
                    from_fraction(c) * self.value(arg) for c, arg in zip(term.data[1], term.args, strict=True)
                )
                return mpmath.fsum([from_fraction(term.data[0]), *summands])
            case Op.PRODUCT:
                factors = list(zip(map(self.value, term.args), term.data, strict=True))
                if any(n < 0 and not value for value, n in factors):
                    raise Undecided("a denominator is zero at the working precision")
                return mpmath.fprod(value**n for value, n in factors)
            case Op.POWER if self.point.sign(term.args[0]) == POSITIVE:
                return mpmath.power(abs(self.value(term.args[0])), self.value(term.args[1]))
            case Op.FUNCTION if term.data == "pi":
                return +mpmath.pi
            case Op.FUNCTION if term.data in _FUNCTIONS:
                return mpmath.re(_FUNCTIONS[term.data](self.value(term.args[0])))
            case Op.CHOICE:
                return self.value(term.args[1 if self.point.holds(term.args[0]) else 2])
        return from_ball(self.point.tight_ball(term, mpmath.mp.prec))
