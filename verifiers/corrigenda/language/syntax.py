"""The syntax tree of a formula. Nodes are immutable, and compare equal wherever they stand in a text."""

from dataclasses import dataclass, field
from fractions import Fraction


@dataclass(frozen=True)
class Expression:
    column: int = field(default=0, compare=False, kw_only=True)
    """Where the node starts in its text, counted from 1."""


@dataclass(frozen=True)
class Number(Expression):
    """An unsigned literal. `unit` is one unit of its last digit, which `approx` needs."""

    value: Fraction
    unit: Fraction
    text: str = field(compare=False)


@dataclass(frozen=True)
class Name(Expression):
    name: str


@dataclass(frozen=True)
class Unary(Expression):
    operator: str  # - not
    operand: Expression


@dataclass(frozen=True)
class Binary(Expression):
    operator: str  # + - * / ^ and or
    left: Expression
    right: Expression


@dataclass(frozen=True)
class Comparison(Expression):
    """A chain such as `0 < x <= 1`."""

    operators: tuple[str, ...]  # == != < <= > >=
    operands: tuple[Expression, ...]


@dataclass(frozen=True)
class Call(Expression):
    function: str
    arguments: tuple[Expression, ...]
    keywords: tuple[tuple[Name, Expression], ...] = ()


@dataclass(frozen=True)
class Vector(Expression):
    """`(x, y)`, or `[x, y]`."""

    entries: tuple[Expression, ...]


@dataclass(frozen=True)
class Matrix(Expression):
    rows: tuple[tuple[Expression, ...], ...]


@dataclass(frozen=True)
class Index(Expression):
    """`p[1]` or `J[1, 2]`. Indices are literals, and start at 1."""

    operand: Expression
    indices: tuple[int, ...]
