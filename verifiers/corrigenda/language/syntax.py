"""The syntax tree of a formula. Nodes are immutable, and compare equal wherever they stand in a text.

The three commonest kinds fill their own `__dict__`, in half the time that a frozen dataclass takes.
"""

from dataclasses import dataclass, field
from fractions import Fraction


@dataclass(frozen=True)
class Expression:
    """Any node."""

    column: int = field(default=0, compare=False, kw_only=True)
    """Where the node starts in its text, counted from 1."""


@dataclass(frozen=True, init=False)
class Number(Expression):
    """An unsigned literal. `unit` is one unit of its last digit, which `approx` needs."""

    value: Fraction
    unit: Fraction
    text: str = field(compare=False)

    def __init__(self, value: Fraction, unit: Fraction, text: str, *, column: int = 0) -> None:
        own = self.__dict__
        own["column"], own["value"], own["unit"], own["text"] = column, value, unit, text


@dataclass(frozen=True, init=False)
class Name(Expression):
    """A variable, a definition or `pi`."""

    name: str

    def __init__(self, name: str, *, column: int = 0) -> None:
        own = self.__dict__
        own["column"], own["name"] = column, name


@dataclass(frozen=True)
class Unary(Expression):
    """`-` or `not`."""

    operator: str
    operand: Expression


@dataclass(frozen=True, init=False)
class Binary(Expression):
    """One of `+ - * / ^ and or`."""

    operator: str
    left: Expression
    right: Expression

    def __init__(self, operator: str, left: Expression, right: Expression, *, column: int = 0) -> None:
        own = self.__dict__
        own["column"], own["operator"], own["left"], own["right"] = column, operator, left, right


@dataclass(frozen=True)
class Comparison(Expression):
    """A chain such as `0 < x <= 1`."""

    operators: tuple[str, ...]  # == != < <= > >=
    operands: tuple[Expression, ...]


@dataclass(frozen=True)
class Call(Expression):
    """`f(x, y)`, or with keywords `at(e, x = 1)`."""

    function: str
    arguments: tuple[Expression, ...]
    keywords: tuple[tuple[Name, Expression], ...] = ()


@dataclass(frozen=True)
class Vector(Expression):
    """`(x, y)`, or `[x, y]`."""

    entries: tuple[Expression, ...]


@dataclass(frozen=True)
class Matrix(Expression):
    """`[[a, b], [c, d]]`."""

    rows: tuple[tuple[Expression, ...], ...]


@dataclass(frozen=True)
class Index(Expression):
    """`p[1]` or `J[1, 2]`. Indices are literals, and start at 1."""

    operand: Expression
    indices: tuple[int, ...]
