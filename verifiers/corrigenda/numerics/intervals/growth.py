"""Signs of terms as one name tends to infinity, where plain intervals give ∞ − ∞."""

from dataclasses import dataclass

from flint import arb

from corrigenda.kernel.terms import POSITIVE, Op, Term, function
from corrigenda.numerics.intervals.intervals import INFINITY, NOUGHT, UNIT, Empty, Interval
from corrigenda.numerics.intervals.ranges import Ranges

FAR = 16
"""Beyond e^e, log(log t)/log t decreases."""


@dataclass(frozen=True)
class _Size:
    """At each point the value is c·t^p·exp(q·t) for some c, p and q in these intervals."""

    c: Interval
    p: Interval = NOUGHT
    q: Interval = NOUGHT

    def __mul__(self, other: "_Size") -> "_Size":
        return _Size(self.c * other.c, self.p + other.p, self.q + other.q)


class Growth:
    """On a box in which t = |name| is at least `FAR`."""

    def __init__(self, ranges: Ranges, name: str) -> None:
        self._ranges, self._name = ranges, name
        self._t = abs(ranges.box[name])
        self._known: dict[Term, _Size] = {}

    def signs(self, term: Term) -> int:
        try:
            return self._size(term).c.signs
        except Empty:
            return 0

    def _size(self, term: Term) -> _Size:
        if term not in self._known:
            self._known[term] = (
                self._computed(term) if self._name in term.free else _Size(self._ranges.of(term))
            )
        return self._known[term]

    def _computed(self, term: Term) -> _Size:
        match term.op:
            case Op.VARIABLE:
                return _Size(UNIT if self._ranges.box[self._name].low > 0 else -UNIT, UNIT)
            case Op.SUM:
                return self._sum(self._summands(term))
            case Op.PRODUCT:
                result = _Size(UNIT)
                for arg, n in zip(term.args, term.data, strict=True):
                    size, times = self._size(arg), Interval.of(arb(n))
                    result *= _Size(size.c**n, size.p * times, size.q * times)
                return result
            case Op.POWER if (base := self._size(term.args[0])).c.signs == POSITIVE:
                if self._name in term.args[1].free:
                    return self._exp(term.args[1] * function("log", term.args[0]))
                exponent = self._ranges.of(term.args[1])
                return _Size(base.c.power(exponent), base.p * exponent, base.q * exponent)
            case Op.FUNCTION if term.data == "exp":
                return self._exp(term.args[0])
            case Op.FUNCTION if term.data == "log":
                size, start = self._size(term.args[0]), self._t.low.log()
                slow = Interval(arb(0), (start.log() / start).upper())  # log t is t to such a power
                return self._sum([_Size(size.c.log()), _Size(size.p, slow), _Size(size.q, UNIT)])
            case Op.FUNCTION if term.data == "abs":
                size = self._size(term.args[0])
                return _Size(abs(size.c), size.p, size.q)
        return _Size(self._ranges.of(term))

    def _summands(self, term: Term) -> list[_Size]:
        if term.op != Op.SUM:
            return [self._size(term)]
        offset, *weights = self._ranges.constants.weights(term)
        return [_Size(offset), *(_Size(w) * self._size(a) for w, a in zip(weights, term.args, strict=True))]

    def _sum(self, sizes: list[_Size]) -> _Size:
        sizes = [size for size in sizes if not (size.c.low.is_zero() and size.c.high.is_zero())]
        if not sizes:
            return _Size(NOUGHT)
        top = sizes.pop(
            max(range(len(sizes)), key=lambda i: (sizes[i].q.low, sizes[i].p.low, sizes[i].p.high))
        )
        total = top.c
        for size in sizes:
            total += self._range(_Size(size.c, size.p - top.p, size.q - top.q))
        return _Size(total, top.p, top.q)

    def _exp(self, argument: Term) -> _Size:
        factor, unbounded = UNIT, []
        for size in self._summands(argument):
            if (value := self._range(size)).is_bounded:
                factor *= value.exp()
            else:
                unbounded.append(size)
        return _Size(factor, NOUGHT, self._range(self._sum(unbounded) * _Size(UNIT, -UNIT)))

    def _range(self, size: _Size) -> Interval:
        # The logarithm is t·(q + p·log(t)/t), and log(t)/t decreases.
        start = self._t.low
        rate = size.q + size.p * Interval(arb(0), (start.log() / start).upper())
        plain = size.p * self._t.log() + size.q * self._t
        return size.c * (plain & rate * Interval(start, INFINITY)).exp()
