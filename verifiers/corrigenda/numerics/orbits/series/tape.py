"""Taylor coefficients of a solution, one order at a time, by the recurrences of automatic differentiation.

Only ball operations are used, so a ball of starting values gives enclosures of all its coefficients.
"""

from collections.abc import Callable, Sequence
from functools import reduce

from flint import arb

from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import Op, Term, Vector
from corrigenda.numerics.orbits.series.convolutions import Multiplicand, convolution
from corrigenda.numerics.point import Point

Coefficients = list[arb]
Recurrence = Callable[[int], None]
"""Sets the k-th coefficient for k > 0, from the arguments' up to k and its own below k."""

_ZERO = arb(0)


class Tape:
    """A field without branches, and further terms to follow, compiled at the working precision."""

    def __init__(
        self, state: Sequence[str], field: Vector, watched: Vector, point: Point, order: int
    ) -> None:
        self._names, self._point, self._order = frozenset(state), point, order
        self._reciprocals = [_ZERO, *(1 / arb(k) for k in range(1, order + 1))]
        self._state = {name: self._blank() for name in state}
        self._values: list[tuple[Coefficients, Callable[[], arb]]] = []
        self._rules: list[Recurrence] = []
        self._factors: dict[tuple[int, bool], Multiplicand] = {}
        self._compiled: dict[Term, Coefficients] = {}
        self._products: dict[frozenset[int], Coefficients] = {}
        self._waves: dict[Term, tuple[Coefficients, Coefficients]] = {}
        self._field = [self._series(term) for term in field]
        self._watched = [self._series(term) for term in watched]

    def values(self, start: Sequence[arb]) -> tuple[Coefficients, Coefficients]:
        """The field and the watched terms at a state. Outside the domain some are not finite."""
        for series, x in zip(self._state.values(), start, strict=True):
            series[0] = x
        for series, value in self._values:
            series[0] = value()
        return [series[0] for series in self._field], [series[0] for series in self._watched]

    def expansion(self, start: Sequence[arb]) -> tuple[list[Coefficients], list[Coefficients]]:
        """The coefficients 0 to `order` of the solution from `start`, and of the watched terms along it."""
        self.values(start)
        for factor in self._factors.values():
            factor.restart(self._order)
        pairs = list(zip(self._state.values(), self._field, strict=True))
        for k, reciprocal in enumerate(self._reciprocals[1:], 1):
            for series, rate in pairs:
                series[k] = rate[k - 1] * reciprocal
            for rule in self._rules:
                rule(k)
        return [series[:] for series, _ in pairs], [series[:] for series in self._watched]

    def _blank(self) -> Coefficients:
        return [_ZERO] * (self._order + 1)

    def _record(self, series: Coefficients, value: Callable[[], arb], rule: Recurrence) -> Coefficients:
        self._values.append((series, value))
        self._rules.append(rule)
        return series

    def _factor(self, series: Coefficients, as_rows: bool) -> Multiplicand:
        """The series for use in products. Its k-th coefficient is entered here in the order of the rules."""
        if (id(series), as_rows) not in self._factors:
            factor = self._factors[id(series), as_rows] = Multiplicand(series, as_rows)
            self._rules.append(factor.enter)
        return self._factors[id(series), as_rows]

    def _recurrence(
        self, series: Coefficients, value: Callable[[], arb], rule: Recurrence, own: Multiplicand
    ) -> Coefficients:
        """For a rule that multiplies by the series' `own` columns, which must not yet hold the k-th."""
        self._record(series, value, rule)
        self._factors[id(series), False] = own
        self._rules.append(own.enter)
        return series

    def _is_constant(self, term: Term) -> bool:
        return term.free.isdisjoint(self._names)

    def _series(self, term: Term) -> Coefficients:
        if term not in self._compiled:
            self._compiled[term] = self._compile(term)
        return self._compiled[term]

    def _compile(self, term: Term) -> Coefficients:
        if self._is_constant(term):
            return self._constant(self._point.ball(term))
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
            case Op.FUNCTION if term.data == "atan":
                return self._atan(self._series(term.args[0]))
            case Op.FUNCTION if term.data in ("sin", "cos"):
                return self._sine_and_cosine(term.args[0])[term.data == "cos"]
        raise Undecided("the field has no Taylor series")

    def _constant(self, value: arb) -> Coefficients:
        return [value, *self._blank()[1:]]

    def _linear(self, offset: arb, summands: list[tuple[arb, Coefficients]]) -> Coefficients:
        (scale, first), *others = summands
        s, is_plain = self._blank(), scale == 1

        def rule(k: int) -> None:
            result = first[k] if is_plain else scale * first[k]
            for factor, series in others:
                result += factor * series[k]
            s[k] = result

        return self._record(s, lambda: sum((c * series[0] for c, series in summands), offset), rule)

    def _sum(self, term: Term) -> Coefficients:
        offset, summands = arb(term.data[0]), []
        for coefficient, arg in zip(term.data[1], term.args, strict=True):
            if self._is_constant(arg):
                offset += self._point.ball(arg) * coefficient
            else:
                summands.append((arb(coefficient), self._series(arg)))
        return self._linear(offset, sorted(summands, key=lambda summand: summand[0] != 1))

    def _product(self, term: Term) -> Coefficients:
        scale, above, below = arb(1), list[Coefficients](), list[Coefficients]()
        for arg, n in zip(term.args, term.data, strict=True):
            if self._is_constant(arg):
                scale *= self._point.ball(arg**n)
            else:
                (above if n > 0 else below).append(self._integer_power(self._series(arg), abs(n)))
        if not above:
            return reduce(self._over, below, self._constant(scale))
        result = reduce(self._over, below, reduce(self._times, above))
        return result if scale == 1 else self._linear(_ZERO, [(scale, result)])

    def _integer_power(self, a: Coefficients, n: int) -> Coefficients:
        if n == 1:
            return a
        half = self._integer_power(a, n // 2)
        square = self._times(half, half)
        return self._times(square, a) if n % 2 else square

    def _times(self, a: Coefficients, b: Coefficients) -> Coefficients:
        key = frozenset((id(a), id(b)))
        if key not in self._products:
            if (id(a), False) in self._factors or (id(b), True) in self._factors:
                a, b = b, a
            p, rows, columns = self._blank(), self._factor(a, True), self._factor(b, False)

            def rule(k: int) -> None:
                p[k] = convolution(rows, columns, k)

            self._products[key] = self._record(p, lambda: a[0] * b[0], rule)
        return self._products[key]

    def _over(self, a: Coefficients, b: Coefficients) -> Coefficients:
        q = self._blank()
        rows, own = self._factor(b, True), Multiplicand(q, False)

        def rule(k: int) -> None:
            q[k] = (a[k] - convolution(rows, own, k)) / b[0]

        return self._recurrence(q, lambda: a[0] / b[0], rule, own)

    def _weighted(self, a: Coefficients) -> Coefficients:
        """The series of t·a′."""
        w = self._blank()

        def rule(k: int) -> None:
            w[k] = a[k] * k

        return self._record(w, lambda: _ZERO, rule)

    def _exp(self, a: Coefficients) -> Coefficients:
        e, reciprocals = self._blank(), self._reciprocals
        slope, own = self._factor(self._weighted(a), True), Multiplicand(e, False)

        def rule(k: int) -> None:
            e[k] = convolution(slope, own, k) * reciprocals[k]

        return self._recurrence(e, lambda: a[0].exp(), rule, own)

    def _log(self, a: Coefficients) -> Coefficients:
        return self._primitive(a, a, lambda: a[0].log())

    def _atan(self, a: Coefficients) -> Coefficients:
        return self._primitive(a, self._linear(arb(1), [(arb(1), self._times(a, a))]), lambda: a[0].atan())

    def _primitive(self, a: Coefficients, b: Coefficients, value: Callable[[], arb]) -> Coefficients:
        """The series with this value whose derivative is a′/b."""
        primitive, slope = self._blank(), self._over(self._weighted(a), b)

        def rule(k: int) -> None:
            primitive[k] = slope[k] / k

        return self._record(primitive, value, rule)

    def _power(self, a: Coefficients, exponent: arb) -> Coefficients:
        p = self._blank()
        slope, own = self._factor(self._over(self._weighted(a), a), True), Multiplicand(p, False)

        def coefficient(k: int) -> arb:
            # On an invariant axis the base stays 0, and so does its power.
            if a[0].is_zero() and exponent > 0 and all(c.is_zero() for c in a[: k + 1]):
                return _ZERO
            return exponent * convolution(slope, own, k) / k if k else a[0] ** exponent

        def rule(k: int) -> None:
            p[k] = coefficient(k)

        return self._recurrence(p, lambda: coefficient(0), rule, own)

    def _sine_and_cosine(self, angle: Term) -> tuple[Coefficients, Coefficients]:
        if angle not in self._waves:
            a, sine, cosine = self._series(angle), self._blank(), self._blank()
            slope = self._factor(self._weighted(a), True)
            sines, cosines = Multiplicand(sine, False), Multiplicand(cosine, False)

            def sine_rule(k: int) -> None:
                sine[k] = convolution(slope, cosines, k) / k

            def cosine_rule(k: int) -> None:
                cosine[k] = -convolution(slope, sines, k) / k

            self._recurrence(sine, lambda: a[0].sin(), sine_rule, sines)
            self._recurrence(cosine, lambda: a[0].cos(), cosine_rule, cosines)
            self._waves[angle] = sine, cosine
        return self._waves[angle]
