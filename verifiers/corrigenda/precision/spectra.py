"""The formulas for maps, delays, diffusion and fractional order, held against computed spectra.

The formulas use Hurwitz minors and count crossings. Here the eigenvalues and roots themselves are
computed. A check is silent where one of them lies too near the border for floats to tell its side.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain, pairwise
from typing import Any

import mpmath

from corrigenda.kernel.meaning.library import SIGNATURES
from corrigenda.kernel.meaning.system import DelaySystem
from corrigenda.kernel.meaning.values import Value
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import NOUGHT, ZERO, Matrix, both, negation
from corrigenda.language.kinds import Kind, kind_of
from corrigenda.language.printer import show
from corrigenda.language.signatures import Gives, Takes
from corrigenda.language.syntax import Call, Expression, Name
from corrigenda.language.walk import children
from corrigenda.precision.floats import Floats
from corrigenda.search.conclusion import Contradiction, Sample
from corrigenda.search.explanation import Explanation
from corrigenda.search.problem import Problem

DIGITS = 60
NEAR = 1e-8
"""For mpmath's eigenvalues, which keep a k-th of their digits at a Jordan block of size k."""
NEAR_IN_FLOATS = 1e-4
_OF_FLOWS = ("turing", "fractional_sink")
_BIFURCATIONS = ("fold", "transcritical", "pitchfork", "flip", "neimark_sacker", "hopf")


def check_spectra(problem: Problem, sample: Sample) -> int:
    """How many calls the spectra bear out at the point. Raises `Contradiction` if they deny one."""
    model, agreed = problem.part.model, 0
    if model is None:
        return 0
    kind, explanation = kind_of(model), Explanation(problem, sample)
    formulas = (formula.expression for formula in (*problem.part.given, problem.part.then))
    for call in dict.fromkeys(call for formula in formulas for call in _calls(formula, problem)):
        if kind is not Kind.FLOW or call.function in _OF_FLOWS:
            with suppress(Undecided, ArithmeticError), mpmath.workdps(DIGITS):
                agreement = _Spectra(explanation, call).agrees(kind)
                if agreement is False:
                    raise Contradiction(f"the computed spectrum speaks against the formula for {show(call)}")
                agreed += bool(agreement)
    return agreed


def _calls(node: Expression, problem: Problem) -> Iterator[Call]:
    """About a point of the model, and outside all that binds or sets a name."""
    let = problem.elaborator.let
    if isinstance(node, Name) and node.name in let:
        yield from _calls(let[node.name].body, problem)
    if isinstance(node, Call) and node.function not in let:
        signature = SIGNATURES[node.function]
        first = signature.takes[0] if signature.takes else None
        if signature.keywords or first in (Takes.BOUND_NAME, Takes.BOUND_NAMES):
            return
        if signature.needs_model and first is Takes.POINT:
            yield node
    for child in children(node):
        yield from _calls(child, problem)


def _by_sides(name: str, sides: Sequence[float], near: float) -> bool | None:
    """What a predicate must be, given how far each eigenvalue lies on the unstable side of the border."""
    unstable, stable = (sum(sign * side > near for side in sides) for sign in (1, -1))
    if unstable + stable < len(sides):
        return None
    return {
        **dict.fromkeys(("sink", "attractor", "stable", "fractional_sink"), not unstable),
        **dict.fromkeys(_BIFURCATIONS, False),
        "unstable": bool(unstable),
        "source": not stable,
        "saddle": bool(stable and unstable),
    }.get(name)


class _Spectra:
    def __init__(self, explanation: Explanation, call: Call) -> None:
        self.explanation, self.call, self.floats = explanation, call, Floats(explanation.point)
        self.system, place = explanation.problem.elaborator.system, self._value(call.arguments[0])
        if isinstance(self.system, DelaySystem):
            jet = self.system.whole.at(replace(place, data=place.vector * 2))
        else:
            jet = self.system.at(place)
        smooth, naming = jet.up_to(1), explanation.case.naming
        (regular,) = naming(both(smooth.defined, smooth.present, negation(smooth.doubt)))
        rows = tuple(naming(*row) for row in jet.jacobian)
        self.delay = naming(self.system.delay.term if isinstance(self.system, DelaySystem) else NOUGHT)[0]
        if any(term.free - explanation.point.values.keys() for term in (regular, self.delay, *chain(*rows))):
            raise Undecided("the linearisation depends on an `exists` name")
        at_rest = "equilibrium" not in explanation.problem.elaborator.let and explanation.truth(
            Call("equilibrium", call.arguments[:1])
        )
        if not (at_rest and explanation.point.truth(regular)):
            raise Undecided("there is no linearisation")
        self.jacobian = self._numbers(rows)

    def _value(self, node: Expression) -> Value:
        if (value := self.explanation.value(node)) is None or not self.explanation.point.truth(value.present):
            raise Undecided("an argument has no value")
        return value

    def _numbers(self, matrix: Matrix) -> list[list[Any]]:
        sign = self.explanation.point.sign
        # Rounding noise in place of an exact zero would pass for an eigenvalue of a nilpotent matrix.
        return [[self.floats.value(x) if sign(x) != ZERO else mpmath.mpf(0) for x in row] for row in matrix]

    def _number(self, node: Expression) -> float:
        return float(self.floats.value(self._value(node).term))

    def agrees(self, kind: Kind) -> bool | None:
        if self.call.function == "critical_delay":
            return self._is_first_crossing()
        methods: dict[str, Callable[[], bool | None]] = {
            "turing": self._turing,
            "fractional_sink": self._sector,
        }
        method = methods.get(self.call.function, self._multipliers if kind is Kind.MAP else self._roots)
        if SIGNATURES[self.call.function].gives is not Gives.CONDITION:
            return None
        expected, truth = method(), self.explanation.truth(self.call)
        return None if None in (expected, truth) else expected == truth

    def _eigenvalues(self) -> list[Any]:
        matrix = mpmath.matrix(self.jacobian)
        try:
            return [matrix[0, 0]] if matrix.rows == 1 else list(mpmath.eig(matrix, right=False))
        except RuntimeError:
            raise Undecided("the eigenvalues were not found") from None

    def _multipliers(self) -> bool | None:
        multipliers, name = self._eigenvalues(), self.call.function
        critical = [z for z in multipliers if abs(abs(z) - 1) <= NEAR]
        if name in _BIFURCATIONS and not any(
            abs(z.imag) > NEAR**4
            if name == "neimark_sacker"
            else abs(z + (1 if name == "flip" else -1)) < 2 * NEAR
            for z in critical
        ):
            return None if name == "neimark_sacker" and len(critical) > 1 else False
        return _by_sides(name, [abs(z) - 1 for z in multipliers], NEAR)

    def _sector(self) -> bool | None:
        eigenvalues, half = self._eigenvalues(), self._number(self.call.arguments[1]) * math.pi / 2
        size = max(abs(x) for row in self.jacobian for x in row)
        if min(map(abs, eigenvalues)) <= NEAR * size:
            return None
        return _by_sides("sink", [half - abs(mpmath.arg(z)) for z in eigenvalues], NEAR)

    def _real_parts(self, delay: float) -> list[float]:
        """Of the characteristic roots, as shares of a bound on those that matter."""
        import numpy as np

        from corrigenda.numerics.spectra import characteristic_roots, size_of

        now, then = np.hsplit(_array(self.jacobian), 2)
        return [float(z.real) / size_of(now, then) for z in characteristic_roots(now, then, delay)]

    def _roots(self) -> bool | None:
        delay = float(self.floats.value(self.delay))
        return _by_sides(self.call.function, self._real_parts(delay), NEAR_IN_FLOATS) if delay >= 0 else None

    def _is_first_crossing(self) -> bool:
        """A root is on the axis at that delay, and the number to the right is the same at shorter ones."""
        *earlier, last = (self._real_parts(self._number(self.call) * k / 16) for k in (1, 4, 8, 12, 16))
        clear = (parts for parts in earlier if all(abs(x) > NEAR_IN_FLOATS for x in parts))
        counts = {sum(x > 0 for x in parts) for parts in clear}
        return len(counts) < 2 and any(abs(x) < NEAR_IN_FLOATS for x in last)

    def _turing(self) -> bool | None:
        import numpy as np

        from corrigenda.numerics.spectra import growth_rate, marginal_wavenumbers, size_of

        rates = self._value(self.call.arguments[1])
        diffusion = _array(self._numbers(rates.matrix if rates.rank == 2 else (rates.vector,)))
        diffusion, jacobian = diffusion if rates.rank == 2 else np.diag(diffusion[0]), _array(self.jacobian)

        def side(k: float) -> float:
            return growth_rate(jacobian, diffusion, k) / size_of(jacobian, k**2 * diffusion)

        if not (is_sink := _by_sides("sink", [side(0)], NEAR_IN_FLOATS)):
            return is_sink
        edges = marginal_wavenumbers(jacobian, diffusion)
        tried = [*edges, *(math.sqrt(a * b) for a, b in pairwise(edges)), 2 * max(edges, default=0)]
        if len(self.call.arguments) == 3:
            step = math.pi / self._number(self.call.arguments[2])
            tried = [step * (k // step + n) for k in tried for n in (0, 1)]
        largest = max(map(side, tried))
        return None if abs(largest) < NEAR_IN_FLOATS else largest > 0


def _array(rows: list[list[Any]]) -> Any:
    import numpy as np

    if not all(x == 0 or 1e-100 < abs(x) < 1e100 for row in rows for x in row):
        raise Undecided("a number is beyond the range of floats")
    return np.array(rows, dtype=float)
