"""Taylor coefficients of a solution, one order at a time, by the recurrences of automatic differentiation.

Only ball operations are used, so a ball of starting values gives enclosures of all its coefficients.
"""

from collections.abc import Callable, Sequence

from flint import arb, arb_mat

from corrigenda.arithmetic.oracles import Undecided
from corrigenda.arithmetic.point import Point
from corrigenda.arithmetic.terms import Op, Term, Vector

Series = list[arb]
Rule = Callable[[int], arb]
"""The k-th coefficient, from the arguments' up to k and its own below k."""

_ZERO = arb(0)


class _Convolution:
    """At its k-th call, Σ left[j]·right[k - j] over j from 1 to k. It is told left[k], and keeps it.

    It is a product of matrices that stay in C, which takes half the time of a sum over balls.
    """

    def restart(self, length: int) -> None:
        self._row, self._column = arb_mat(1, length), arb_mat(length, 1)
        self._places: list[tuple[int, int]] = []

    def __call__(self, newest_left: arb, right: Series) -> arb:
        column, places = self._column, self._places
        self._row[0, len(places)] = newest_left
        places.insert(0, (len(places), 0))
        for place, value in zip(places, right, strict=False):
            column[place] = value
        return (self._row * column)[0, 0]


class Tape:
    """A field without branches, and further terms to follow, compiled at the working precision."""

    def __init__(self, state: Sequence[str], field: Vector, watched: Vector, point: Point) -> None:
        self._names, self._point = frozenset(state), point
        self._state: dict[str, Series] = {name: [] for name in state}
        self._rules: list[tuple[Series, Rule]] = []
        self._convolutions: list[_Convolution] = []
        self._compiled: dict[Term, Series] = {}
        self._powers: dict[tuple[Term, int], Series] = {}
        self._field = [self._series(term) for term in field]
        self._watched = [self._series(term) for term in watched]

    def values(self, start: Sequence[arb]) -> tuple[Series, Series]:
        """The field and the watched terms at a state. Outside the domain some are not finite."""
        for series, value in zip(self._state.values(), start, strict=True):
            series[:] = (value,)
        for series, rule in self._rules:
            series.clear()
            series.append(rule(0))
        return [series[0] for series in self._field], [series[0] for series in self._watched]

    def expansion(self, start: Sequence[arb], order: int) -> tuple[list[Series], list[Series]]:
        """The coefficients 0 to `order` of the solution from `start`, and of the watched terms along it."""
        self.values(start)
        for convolution in self._convolutions:
            convolution.restart(order)
        pairs = list(zip(self._state.values(), self._field, strict=True))
        for k in range(1, order + 1):
            for series, rate in pairs:
                series.append(rate[k - 1] / k)
            for series, rule in self._rules:
                series.append(rule(k))
        return [series[:] for series, _ in pairs], [series[:] for series in self._watched]

    def _record(self, rule: Rule, series: Series | None = None) -> Series:
        series = [] if series is None else series
        self._rules.append((series, rule))
        return series

    def _convolution(self) -> _Convolution:
        self._convolutions.append(_Convolution())
        return self._convolutions[-1]

    def _is_constant(self, term: Term) -> bool:
        return term.free.isdisjoint(self._names)

    def _series(self, term: Term) -> Series:
        if term not in self._compiled:
            self._compiled[term] = self._compile(term)
        return self._compiled[term]

    def _compile(self, term: Term) -> Series:
        if self._is_constant(term):
            return self._linear(self._point.ball(term), [])
        match term.op:
            case Op.VARIABLE:
                return self._state[term.data]
            case Op.SUM:
                return self._sum(term)
            case Op.PRODUCT:
                return self._product(term)
            case Op.POWER if self._is_constant(term.args[1]):
                return self._power(self._series(term.args[0]), self._point.ball(term.args[1]))
            case Op.POWER:
                base, exponent = map(self._series, term.args)
                return self._exp(self._times(exponent, self._log(base)))
            case Op.FUNCTION if term.data == "exp":
                return self._exp(self._series(term.args[0]))
            case Op.FUNCTION if term.data == "log":
                return self._log(self._series(term.args[0]))
            case Op.FUNCTION if term.data in ("sin", "cos"):
                return self._sine_and_cosine(self._series(term.args[0]))[term.data == "cos"]
        raise Undecided("the field has no Taylor series")

    def _linear(self, offset: arb, summands: list[tuple[arb, Series]]) -> Series:
        def rule(k: int) -> arb:
            result = _ZERO if k else offset
            for factor, series in summands:
                result += factor * series[k]
            return result

        return self._record(rule)

    def _sum(self, term: Term) -> Series:
        offset, summands = arb(term.data[0]), []
        for coefficient, arg in zip(term.data[1], term.args, strict=True):
            if self._is_constant(arg):
                offset += self._point.ball(arg) * coefficient
            else:
                summands.append((arb(coefficient), self._series(arg)))
        return self._linear(offset, summands)

    def _product(self, term: Term) -> Series:
        factors = list(zip(term.args, term.data, strict=True))
        varying = sorted(((arg, n) for arg, n in factors if not self._is_constant(arg)), key=lambda f: -f[1])
        result = self._integer_power(*varying[0]) if varying[0][1] > 0 else self._linear(arb(1), [])
        for arg, n in varying[varying[0][1] > 0 :]:
            result = (self._times if n > 0 else self._over)(result, self._integer_power(arg, abs(n)))
        scale = arb(1)
        for arg, n in factors:
            if self._is_constant(arg):
                scale *= self._point.ball(arg**n)
        return result if len(varying) == len(factors) else self._linear(_ZERO, [(scale, result)])

    def _integer_power(self, base: Term, n: int) -> Series:
        if n == 1:
            return self._series(base)
        if (base, n) not in self._powers:
            halves = self._integer_power(base, n // 2), self._integer_power(base, n - n // 2)
            self._powers[base, n] = self._times(*halves)
        return self._powers[base, n]

    def _times(self, a: Series, b: Series) -> Series:
        dot = self._convolution()
        return self._record(lambda k: dot(a[k], b) + a[0] * b[k] if k else a[0] * b[0])

    def _over(self, a: Series, b: Series) -> Series:
        q: Series = []
        dot = self._convolution()
        return self._record(lambda k: (a[k] - dot(b[k], q) if k else a[0]) / b[0], q)

    def _weighted(self, a: Series) -> Series:
        """The series of t·a′."""
        return self._record(lambda k: a[k] * k)

    def _exp(self, a: Series) -> Series:
        e: Series = []
        slope, dot = self._weighted(a), self._convolution()
        return self._record(lambda k: dot(slope[k], e) / k if k else a[0].exp(), e)

    def _log(self, a: Series) -> Series:
        slope = self._over(self._weighted(a), a)
        return self._record(lambda k: slope[k] / k if k else a[0].log())

    def _power(self, a: Series, exponent: arb) -> Series:
        p: Series = []
        slope, dot = self._over(self._weighted(a), a), self._convolution()

        def rule(k: int) -> arb:
            # On an invariant axis the base stays 0, and so does its power.
            if a[0].is_zero() and exponent > 0 and all(c.is_zero() for c in a):
                return _ZERO
            return exponent * dot(slope[k], p) / k if k else a[0] ** exponent

        return self._record(rule, p)

    def _sine_and_cosine(self, a: Series) -> tuple[Series, Series]:
        sine: Series = []
        cosine: Series = []
        slope, first, second = self._weighted(a), self._convolution(), self._convolution()
        self._record(lambda k: first(slope[k], cosine) / k if k else a[0].sin(), sine)
        self._record(lambda k: -second(slope[k], sine) / k if k else a[0].cos(), cosine)
        return sine, cosine
