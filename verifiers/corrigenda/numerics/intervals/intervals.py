"""Closed intervals of reals with exact, possibly infinite, ends. Every result is rounded outwards.

A ball cannot be unbounded on one side, and loses the sign of a wide positive range. These can do both.
"""

from flint import arb

from corrigenda.kernel.exact.valuation import ball_power
from corrigenda.kernel.terms import NEGATIVE, POSITIVE, ZERO

INFINITY, _ZERO, _ONE = arb.pos_inf(), arb(0), arb(1)
_LARGEST_EXPONENT = arb(2**40)


class Empty(Exception):
    """No number is left: the operation is defined nowhere on its arguments."""


def _product(a: arb, b: arb) -> arb:
    # An infinite end is never attained, so it is outweighed by a zero.
    return _ZERO if a.is_zero() or b.is_zero() else a * b


class Interval:
    __slots__ = ("high", "low")

    def __init__(self, low: arb, high: arb) -> None:
        self.low, self.high = low, high

    @staticmethod
    def of(ball: arb) -> "Interval":
        return Interval(ball.lower(), ball.upper()) if ball.is_finite() else LINE

    @property
    def is_bounded(self) -> bool:
        return self.low.is_finite() and self.high.is_finite()

    @property
    def ball(self) -> arb:
        return self.low.union(self.high)

    @property
    def middle(self) -> arb:
        return ((self.low + self.high) / 2).mid()

    @property
    def width(self) -> arb:
        return (self.high - self.low).upper()

    @property
    def signs(self) -> int:
        if self.low > 0:
            return POSITIVE
        if self.high < 0:
            return NEGATIVE
        return ZERO | (NEGATIVE if self.low < 0 else 0) | (POSITIVE if self.high > 0 else 0)

    def within(self, other: "Interval") -> bool:
        return other.low <= self.low and self.high <= other.high

    def meets(self, other: "Interval") -> bool:
        return self.low <= other.high and other.low <= self.high

    def __and__(self, other: "Interval") -> "Interval":
        if not self.meets(other):
            raise Empty
        return Interval(max(self.low, other.low), min(self.high, other.high))

    def __or__(self, other: "Interval") -> "Interval":
        return Interval(min(self.low, other.low), max(self.high, other.high))

    def __add__(self, other: "Interval") -> "Interval":
        return Interval((self.low + other.low).lower(), (self.high + other.high).upper())

    def __neg__(self) -> "Interval":
        return Interval(self.high.neg(exact=True), self.low.neg(exact=True))

    def __sub__(self, other: "Interval") -> "Interval":
        return Interval((self.low - other.high).lower(), (self.high - other.low).upper())

    def __mul__(self, other: "Interval") -> "Interval":
        a, b, c, d = self.low, self.high, other.low, other.high
        if a >= _ZERO:
            low, high = _product(a if c >= _ZERO else b, c), _product(b if d >= _ZERO else a, d)
        elif b <= _ZERO:
            low, high = _product(a if d >= _ZERO else b, d), _product(b if c >= _ZERO else a, c)
        else:
            low = min(_product(a, d).lower(), _product(b, c).lower())
            high = max(_product(a, c).upper(), _product(b, d).upper())
        return Interval(low.lower(), high.upper())

    def __abs__(self) -> "Interval":
        if self.low >= 0:
            return self
        return -self if self.high <= 0 else Interval(_ZERO, max((-self).high, self.high))

    def __pow__(self, exponent: int) -> "Interval":
        if exponent < 0:
            return (self**-exponent).reciprocal()
        if exponent == 1:
            return self
        base = self if exponent % 2 else abs(self)
        return Interval(ball_power(base.low, exponent).lower(), ball_power(base.high, exponent).upper())

    def reciprocal(self) -> "Interval":
        if self.low.is_zero() and self.high.is_zero():
            raise Empty
        if self.low < 0 < self.high:
            return LINE
        low = -INFINITY if self.high.is_zero() else (1 / self.high).lower()
        return Interval(low, INFINITY if self.low.is_zero() else (1 / self.low).upper())

    def exp(self) -> "Interval":
        low = _ZERO if self.low < -_LARGEST_EXPONENT else min(self.low, _LARGEST_EXPONENT).exp().lower()
        high = INFINITY if self.high > _LARGEST_EXPONENT else max(self.high, -_LARGEST_EXPONENT).exp().upper()
        return Interval(low, high)

    def log(self) -> "Interval":
        if self.high <= 0:
            raise Empty
        low = self.low.log().lower() if self.low > 0 else -INFINITY
        return Interval(low, self.high.log().upper() if self.high.is_finite() else INFINITY)

    def power(self, exponent: "Interval") -> "Interval":
        """A negative base has whole powers only. As in `Op.POWER`, a power of 0 is 0 or 1."""
        if self.low < 0 and (not exponent.is_bounded or exponent.ball.contains_integer()):
            size = abs(self).power(exponent)
            return size | -size
        if self.high.is_zero():
            return Interval(_ZERO, _ONE if exponent.signs & ZERO else _ZERO)
        result = (self.log() * exponent).exp()
        return result if self.low > 0 else Interval(_ZERO, result.high)

    def cos(self) -> "Interval":
        return self._wave("cos", _ZERO)

    def sin(self) -> "Interval":
        return self._wave("sin", arb(0.5))

    def _wave(self, name: str, first_crest: arb) -> "Interval":
        if not self.width < 7:
            return _SWING
        ends = Interval.of(getattr(self.low, name)()) | Interval.of(getattr(self.high, name)())
        turns = (self.ball / arb.pi() - first_crest) / 2
        low = -_ONE if (turns + 0.5).contains_integer() else ends.low
        return Interval(low, _ONE if turns.contains_integer() else ends.high) & _SWING

    def atan(self) -> "Interval":
        return Interval(self.low.atan().lower(), self.high.atan().upper())

    def floor(self) -> "Interval":
        low = self.low.floor().lower() if self.low.is_finite() else self.low
        return Interval(low, self.high.floor().upper() if self.high.is_finite() else self.high)


LINE, NOUGHT, UNIT = Interval(-INFINITY, INFINITY), Interval(_ZERO, _ZERO), Interval(_ONE, _ONE)
_SWING = Interval(-_ONE, _ONE)

Box = dict[str, Interval]
