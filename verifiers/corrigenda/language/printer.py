"""A syntax tree as text that parses to the same tree."""

from corrigenda.language.syntax import (
    Binary,
    Call,
    Comparison,
    Expression,
    Index,
    Matrix,
    Name,
    Number,
    Unary,
    Vector,
)
from corrigenda.language.tokens import BINDING, Binding


def show(expression: Expression) -> str:
    """The formula in plain spelling, with no more parentheses than its structure needs."""
    match expression:
        case Number():
            return expression.text
        case Name():
            return expression.name
        case Unary("not", operand):
            return f"not {_operand(operand, Binding.NOT)}"
        case Unary(_, operand):
            return f"-{_operand(operand, Binding.SIGN)}"
        case Binary("^", base, exponent):
            return f"{_operand(base, Binding.ATOM)}^{_operand(exponent, Binding.SIGN)}"
        case Binary(operator, left, right):
            binding = BINDING[operator]
            spaced = operator if binding == Binding.PRODUCT else f" {operator} "
            return f"{_operand(left, binding)}{spaced}{_operand(right, binding + 1)}"
        case Comparison(operators, operands):
            first, *rest = (_operand(operand, Binding.SUM) for operand in operands)
            return first + "".join(f" {sign} {text}" for sign, text in zip(operators, rest, strict=True))
        case Call(function, arguments, keywords):
            settings = (f"{name.name} = {show(value)}" for name, value in keywords)
            return f"{function}({', '.join((*map(show, arguments), *settings))})"
        case Vector(entries):
            return f"({', '.join(map(show, entries))}{',' if len(entries) == 1 else ''})"
        case Matrix(rows):
            return "[" + ", ".join(f"[{', '.join(map(show, row))}]" for row in rows) + "]"
        case Index(operand, indices):
            return f"{_operand(operand, Binding.ATOM)}[{', '.join(map(str, indices))}]"
    raise TypeError(f"not a formula: {expression!r}")


def _operand(expression: Expression, least: int) -> str:
    text = show(expression)
    return text if binding_of(expression) >= least else f"({text})"


def binding_of(expression: Expression) -> int:
    match expression:
        case Binary():
            return BINDING[expression.operator]
        case Comparison():
            return Binding.COMPARISON
        case Unary():
            return Binding.NOT if expression.operator == "not" else Binding.SIGN
    return Binding.ATOM
