"""Derivatives as they are printed: Leibniz's quotients, and fractional and spatial operators."""

import re
from dataclasses import replace
from functools import partial, reduce

from corrigenda.language.parser import parse
from corrigenda.language.printer import show
from corrigenda.language.syntax import Call, Expression, Name
from corrigenda.manuscript.notation import (
    is_letter,
)
from corrigenda.manuscript.reader import Reader
from corrigenda.manuscript.symbols import is_symbol, read_symbol
from corrigenda.manuscript.tokens import Stream, Token, joined

DIFFUSION = "laplacian"
"""Stands for a second derivative in space, which the claim language does not have."""

_TIMES = re.compile(r"(?:t|T|tau|s|xi|zeta)(?:_\w+)?")
_SCRIPT = r"\{(?:[^{}]|\{[^{}]*\})*\}"
_FRACTIONAL = re.compile(
    rf"(?:[_^]{_SCRIPT})*D(?:_{_SCRIPT})?(?P<order>\^\{{(?:\\?[a-z]+(?:_\{{\w\}})?|\d?\.\d+)\}})(?:_{_SCRIPT})?"
)


def read_derivative(reader: Reader) -> Expression | None:
    """One written with `d`, `D`, `\\partial`, `\\nabla` or `\\Delta`, if it comes next."""
    first = reader.stream.peek()
    if first not in ("\\frac", "d", "D", "^", "_", "\\partial", "\\nabla", "\\Delta"):
        return None
    ahead = "".join(map(reader.stream.peek, range(40)))
    if first == "\\frac":
        return (
            _quotient(
                reader,
            )
            if re.match(r"\\frac\{(?:d|\\partial)", ahead)
            else None
        )
    if re.match(r"d\\?[A-Za-z]+(?:_\{[^{}]*\})?(?:\(t\))?/d(?:t|\\tau)(?![a-z_^])", ahead):
        reader.take()
        operand = reader.inner(reader.stream.until("/"))
        reader.take()
        return _rate(reader, operand, reader.take().text.lstrip("\\"))
    if (operator := _FRACTIONAL.match(ahead)) and (fractional := _fractional(reader, operator)):
        return fractional
    if operator := re.match(r"\\partial_\{t\}", ahead):
        reader.skip(operator[0])
        return _rate(reader, reader.factor(), "t")
    if reader.context.spatial and (operator := re.match(r"\\Delta|\\nabla\^\{2\}|\\partial_\{xx\}", ahead)):
        reader.skip(operator[0])
        return Call(DIFFUSION, (reader.factor(),))
    return None


def _fractional(reader: Reader, operator: re.Match[str]) -> Expression | None:
    r"""`D^\alpha x`. Where `D` is also a variable, only as a whole side of an equation."""
    is_first = reader.is_at_start()
    taken = reader.skip(operator.string[: operator.start("order")])
    order = reader.skip(operator["order"])
    taken += order + reader.skip(operator.string[operator.end("order") : operator.end()])
    is_alone = is_first and len(reader.stream.stack) < 20 and is_symbol(reader.stream.stack[::-1])
    has_operand = is_letter(reader.stream.peek()) or reader.stream.peek() in ("(", "[")
    if is_alone or (has_operand and "D" not in reader.context.variables):
        reader.found.orders.append(reader.inner(order[2:-1]))
        return _rate(reader, reader.factor(), "t")
    reader.stream.push(taken)
    return None


def _quotient(reader: Reader) -> Expression | None:
    """`\\frac{dx}{dt}`. Where `d` is a parameter, it does not open both lines."""
    fraction, above, below = reader.take(), reader.stream.argument(), reader.stream.argument()
    lower = Stream(below[1:])
    if below and below[0].text == above[0].text and is_letter(lower.peek()):
        variable = read_symbol(lower, "", reader.context.variants)
        if not lower.stack and joined(above[1:2]) != "_":
            upper = Stream(above[1:])
            order = reader.inner(upper.argument()) if upper.accept("^") else parse("1")
            if not upper.stack or show(order) == "1" or variable.powers:
                before = reader.context
                reader.context = (
                    replace(before, time=variable.name) if _TIMES.fullmatch(variable.name) else before
                )
                operand = reader.inner(list(upper)) if upper.stack else reader.factor()
                reader.context = before
                return _differentiated(reader, operand, variable.name, order)
    closing = Token("}", fraction.place)
    reader.stream.push(
        [
            fraction,
            closing._replace(text="{"),
            *above,
            closing,
            closing._replace(text="{"),
            *below,
            closing,
        ]
    )
    return None


def _differentiated(reader: Reader, operand: Expression, variable: str, order: Expression) -> Expression:
    count = int(show(order)) if show(order) in ("1", "2", "3", "4") else 0
    if _TIMES.fullmatch(variable):
        reader.found.orders += [] if count else [order]
        return reduce(partial(_rate, reader), [variable] * (count or 1), operand)
    if not count:
        raise reader.refuse(f"a derivative of order `{show(order)}` in `{variable}`")
    if reader.context.spatial and count == 2:
        return Call(DIFFUSION, (operand,))
    return Call("diff", (operand, *[Name(variable)] * count))


def _rate(reader: Reader, operand: Expression, time: str) -> Expression:
    reader.found.time = time
    return Call("rate", (operand,))
