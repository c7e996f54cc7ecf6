"""A planar system with two free parameters: the equations of its folds and Hopf points."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from corrigenda.kernel.calculus import derivative
from corrigenda.kernel.meaning.local.normal_forms import focal_value
from corrigenda.kernel.meaning.system import System
from corrigenda.kernel.terms import Op, Term, all_of, both, conjuncts, positive, variable
from corrigenda.numerics.continuation import Equations
from corrigenda.numerics.newton import Array
from corrigenda.numerics.orbits.compiled import FloatFunction, compiled
from corrigenda.numerics.orbits.frames import quotient
from corrigenda.numerics.point import Point

REACH = 11.0
"""Curves are followed until a coordinate is e^REACH times its typical size, or that much smaller."""
_NUDGE = 1e-3 * np.sqrt([2, 3, 5, 7])


class Family:
    """A place is (x, y, first parameter, second), each as a logarithm if it is positive and else as an asinh.

    A variable that is a factor of its own rate is divided out and kept positive. That leaves out the
    equilibria on its axis, where a zero eigenvalue means an exchange of stability and not a fold.
    """

    def __init__(
        self, system: System, parameters: Sequence[str], point: Point, given: Term, sizes: Mapping[str, float]
    ) -> None:
        self.system, self.point, self.names = system, point, (*system.state, *parameters)
        conditions = [
            condition
            for condition in conjuncts(given)
            if not condition.free.isdisjoint(self.names)
            and not condition.has(Op.ROOT, Op.COUNT, Op.EXISTS, Op.ORACLE)
        ]
        self._domain = both(all_of(conditions), system.field.defined)
        growths = [quotient(rate, x) for rate, x in zip(system.field.vector, system.state, strict=True)]
        self.positive = [growth is not None for growth in growths]
        self.positive += [positive(variable(name)) in conditions for name in parameters]
        self._sizes = [abs(sizes.get(name, 0.0)) or 1.0 for name in self.names]
        self._rates = [growth or rate for growth, rate in zip(growths, system.field.vector, strict=True)]
        (a, b), (c, d) = ([derivative(rate, x) for x in system.state] for rate in self._rates)
        p, q = (variable(x) if growth else 1 for x, growth in zip(system.state, growths, strict=True))
        # At an equilibrium: the Jacobian's trace, and a positive multiple of its determinant.
        self._trace, self._determinant = p * a + q * d, a * d - b * c
        self._invariants = self._compiled([self._trace, self._determinant])
        self.equilibria = self._equations()
        self.zero_trace = self._equations(self._trace)
        self.zero_determinant = self._equations(self._determinant)

    def values(self, place: Array) -> list[float]:
        triples = zip(place.tolist(), self._sizes, self.positive, strict=True)
        return [size * (math.exp(z) if positive else math.sinh(z)) for z, size, positive in triples]

    def trace(self, place: Array) -> float:
        return (self._invariants(self.values(place)) or [math.nan] * 2)[0]

    def determinant(self, place: Array) -> float:
        return (self._invariants(self.values(place)) or [math.nan] * 2)[1]

    def is_regular(self, place: Array) -> bool:
        """Whether the equilibria form one smooth surface here. Where sheets cross, there is no fold."""
        here = self.equilibria(place)
        nearby = self.equilibria(place + _NUDGE) or self.equilibria(place - _NUDGE)
        if here is None or nearby is None:
            return False
        sizes = np.abs(nearby[1]).max(axis=1, keepdims=True) + 1e-300
        least, beside = (np.linalg.svd(found[1] / sizes, compute_uv=False)[-1] for found in (here, nearby))
        return bool(least > 1e-3 * beside)

    def criticality(self, place: Array) -> int:
        """The sign of the first Lyapunov coefficient; 0 if it is lost in rounding or does not exist."""
        here, nearby = (self._lyapunov(self.values(place + nudge)) for nudge in (0.0, _NUDGE))
        if here is None or abs(here[0]) <= 1e-8 * abs(nearby[0] if nearby else 0.0):
            return 0
        return 1 if here[0] > 0 else -1

    @cached_property
    def _lyapunov(self) -> FloatFunction:
        jet = self.system.at(tuple(map(variable, self.system.state)))
        (a, b), (c, d) = jet.jacobian
        return compiled([focal_value(jet, a * d - b * c, 1)], self.names, self.point)

    def _compiled(self, terms: Sequence[Term]) -> FloatFunction:
        return compiled(terms, self.names, self.point, self._domain)

    def _equations(self, *more: Term) -> Equations:
        terms = [*self._rates, *more]
        function = self._compiled([t for f in terms for t in (f, *(derivative(f, x) for x in self.names))])

        def equations(place: Array) -> tuple[Array, Array] | None:
            if not np.abs(place).max() < REACH or (entries := function(values := self.values(place))) is None:
                return None
            triples = zip(values, self._sizes, self.positive, strict=True)
            slopes = [x if positive else math.hypot(x, size) for x, size, positive in triples]
            table = np.array(entries, dtype=float).reshape(len(terms), -1)
            return table[:, 0], table[:, 1:] * slopes

        return equations
