"""Newton's method in mpmath. What it returns is a guess: it converges on functions that have no root, too."""

from collections.abc import Sequence
from typing import Any

import mpmath

from corrigenda.kernel.binding import subterms
from corrigenda.kernel.calculus import derivative
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import Op, Term, node, sign_of
from corrigenda.numerics.point import Point
from corrigenda.precision.floats import Floats, Real

MAX_ITERATIONS = 40
MAX_HALVINGS = 12
POLISHED_DIGITS = 45
_FAILURES = (ArithmeticError, ValueError, TypeError)


class _Program:
    """Terms in some unknowns, laid out for repeated evaluation in one mpmath context."""

    def __init__(self, terms: Sequence[Term], names: Sequence[str], point: Point, context: Any) -> None:
        self._terms, self._names, self._context = terms, names, context
        self._constants: dict[Term, Any] = {}
        self._steps: list[tuple[Term, list[Real]]] = []
        floats, whole = Floats(point), node(Op.AND, None, tuple(terms))
        for term in list(subterms(whole, lambda t: t is whole or not t.free.isdisjoint(names)))[:-1]:
            if term.free.isdisjoint(names):
                is_condition = Op.SIGN <= term.op <= Op.EXISTS
                self._constants[term] = point.holds(term) if is_condition else context.mpf(floats.value(term))
            elif term.op > Op.CHOICE and term.op not in (Op.SIGN, Op.AND, Op.OR):
                raise Undecided("an equation has no formula")
            else:
                weights = (term.data[0], *term.data[1]) if term.op == Op.SUM else ()
                self._steps.append((term, [context.mpf(int(c.p)) / int(c.q) for c in weights]))

    def __call__(self, at: Sequence[Real]) -> list[Real]:
        known, context = dict(self._constants), self._context
        for term, weights in self._steps:
            args = [known[arg] for arg in term.args]
            match term.op:
                case Op.VARIABLE:
                    value = at[self._names.index(term.data)]
                case Op.SUM:
                    value = weights[0] + sum(c * x for c, x in zip(weights[1:], args, strict=True))
                case Op.PRODUCT:
                    value = context.fprod(x**n for x, n in zip(args, term.data, strict=True))
                case Op.POWER:
                    value = context.mpf(args[0] ** args[1])
                case Op.FUNCTION:
                    value = context.mpf(getattr(context, term.data.replace("abs", "fabs"))(args[0]))
                case Op.CHOICE:
                    value = args[1 if args[0] else 2]
                case Op.SIGN:
                    value = bool(sign_of(args[0]) & term.data)
                case _:
                    value = all(args) if term.op == Op.AND else any(args)
            known[term] = value
        return [known[term] for term in self._terms]


class Newton:
    """For as many equations as unknowns. It works in mpmath's machine floats, and then polishes."""

    def __init__(self, names: Sequence[str], equations: Sequence[Term], point: Point) -> None:
        slopes = [derivative(equation, name) for equation in equations for name in names]
        with mpmath.workdps(POLISHED_DIGITS):
            self._programs = {
                context: [_Program(terms, names, point, context) for terms in (equations, slopes)]
                for context in (mpmath.fp, mpmath.mp)
            }

    def rough(self, start: Sequence[float]) -> list[float] | None:
        return self._converged(list(start), mpmath.fp, 1e-10)

    def polished(self, rough: Sequence[float]) -> list[Real] | None:
        with mpmath.workdps(POLISHED_DIGITS):
            return self._converged([mpmath.mpf(x) for x in rough], mpmath.mp, 1e-20)

    def _converged(self, at: list[Real], context: Any, tolerance: float) -> list[Real] | None:
        residuals, slopes = self._programs[context]
        size = len(at)
        try:
            for _ in range(MAX_ITERATIONS):
                entries = slopes(at)
                inverse = context.inverse(context.matrix([entries[i * size :][:size] for i in range(size)]))
                rows = inverse.tolist()
                step = _times(rows, residuals(at))
                if _length(step, at) < tolerance:
                    return [x - dx for x, dx in zip(at, step, strict=True)]
                if (moved := _damped(at, step, rows, residuals)) is None:
                    break
                at = moved
        except _FAILURES:
            return None
        return None


def _times(rows: list[list[Real]], vector: list[Real]) -> list[Real]:
    return [sum(a * b for a, b in zip(row, vector, strict=True)) for row in rows]


def _length(step: list[Real], at: list[Real]) -> Real:
    return sum(abs(dx) / (1 + abs(x)) for x, dx in zip(at, step, strict=True))


def _damped(
    at: list[Real], step: list[Real], inverse: list[list[Real]], residuals: _Program
) -> list[Real] | None:
    """Halve the step until the next one would be shorter, a test that ignores the equations' scales."""
    for halvings in range(MAX_HALVINGS):
        moved = [x - dx / 2**halvings for x, dx in zip(at, step, strict=True)]
        try:
            if _length(_times(inverse, residuals(moved)), at) < _length(step, at):
                return moved
        except _FAILURES:
            continue
    return None
