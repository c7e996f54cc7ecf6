"""Rough sizes of what a formula would compute, so that `9^9^9^9` is refused before anything tries."""

import math
import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

from corrigenda.language import limits
from corrigenda.language.shapes import Misfit


class Size(NamedTuple):
    """Estimates, which no verdict rests on. `value` is known for constants only."""

    value: float | None = None
    digits: float = 0
    degree: float = 0


VARIABLE = Size(degree=1)

_FLOAT_DIGITS = 300
_OPERATIONS: dict[str, Callable[..., float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": math.pow,
    **{name: getattr(math, name) for name in ("sqrt", "exp", "log", "sinh", "cosh")},
    "abs": abs,
    "min": lambda *values: min(values),
    "max": lambda *values: max(values),
}


def of_literal(value: Fraction) -> Size:
    digits = math.log10(max(value.numerator, value.denominator))
    return Size(float(value) if digits < _FLOAT_DIGITS or value < 1 else math.inf, digits)


def negated(size: Size) -> Size:
    return size if size.value is None else size._replace(value=-size.value)


def largest(sizes: Sequence[Size]) -> Size:
    digits = degree = 0.0
    for size in sizes:
        digits, degree = max(digits, size.digits), max(degree, size.degree)
    return Size(None, digits, degree)


def of_operation(name: str, operands: Sequence[Size]) -> Size:
    """Of an operator or a built-in function. Raises Misfit past a limit."""
    _, digits, degree = largest(operands)
    if name in ("*", "/"):
        digits, degree = operands[0].digits + operands[1].digits, operands[0].degree + operands[1].degree
    elif name == "^" and (exponent := operands[1].value) is not None:
        if not abs(exponent) <= limits.EXPONENT:
            raise Misfit(f"the exponent exceeds the limit of {limits.EXPONENT:,}", _REMEDY)
        digits, degree = operands[0].digits * abs(exponent), operands[0].degree * abs(exponent)
    elif name == "exp" and operands and operands[0].value is not None:
        digits = max(digits, operands[0].value / math.log(10))
    if digits > limits.VALUE_DIGITS:
        raise Misfit(f"the value would exceed the limit of {limits.VALUE_DIGITS:,} digits", _REMEDY)
    if degree > limits.EXPONENT:
        raise Misfit(f"the degree exceeds the limit of {limits.EXPONENT:,} on exponents", _REMEDY)
    value = _folded(name, [operand.value for operand in operands])
    if value is not None and 1 < abs(value) < math.inf:
        digits = max(digits, math.log10(abs(value)))
    return Size(value, digits, degree)


_REMEDY = "Check the powers (`a^b^c` is `a^(b^c)`), or compare logarithms instead."


def _folded(name: str, values: Sequence[float | None]) -> float | None:
    if name not in _OPERATIONS or None in values:
        return None
    try:
        return _OPERATIONS[name](*values)
    except OverflowError:
        return math.inf
    except (ValueError, ZeroDivisionError):
        return None
