"""Sums and products, built so that they print with few brackets."""

from collections.abc import Sequence
from functools import reduce

from corrigenda.language.parser import parse
from corrigenda.language.syntax import Binary, Expression, Unary


def terms(expression: Expression) -> list[tuple[str, Expression]]:
    """The terms of a sum, each with its sign."""
    found = []
    while isinstance(expression, Binary) and expression.operator in "+-":
        found.append((expression.operator, expression.right))
        expression = expression.left
    return [("+", expression), *reversed(found)]


def total(signed: Sequence[tuple[str, Expression]]) -> Expression:
    if not signed:
        return parse("0")
    (sign, first), *rest = signed
    return reduce(
        lambda left, term: Binary(term[0], left, term[1]), rest, first if sign == "+" else minus(first)
    )


def minus(expression: Expression) -> Expression:
    """`-a*b`, which needs no brackets, for `-(a*b)`."""
    if isinstance(expression, Binary) and expression.operator in "*/":
        return Binary(expression.operator, minus(expression.left), expression.right)
    return Unary("-", expression)


def times(left: Expression, right: Expression) -> Expression:
    """`a*b/c`, which needs no brackets, for `a*(b/c)`."""
    if isinstance(right, Binary) and right.operator in "*/":
        return Binary(right.operator, times(left, right.left), right.right)
    return Binary("*", left, right)
