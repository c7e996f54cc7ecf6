"""The types of formulas, and what the operators make of them."""

from typing import Final, Literal

Shape = tuple[int, ...] | Literal["condition", "unknown"]
"""`()` is a number, `(n,)` a vector and `(rows, columns)` a matrix."""

NUMBER: Final[Shape] = ()
CONDITION: Final[Shape] = "condition"
UNKNOWN: Final[Shape] = "unknown"
"""Of a formula with a fault in it. It fits everywhere, so that one slip gives one message."""


class Misfit(Exception):
    """What is wrong with a node, and the remedy. The checker adds the place."""


def describe(shape: Shape) -> str:
    match shape:
        case ():
            return "a number"
        case (length,):
            return f"a vector of length {length}"
        case (rows, columns):
            return f"a {rows}-by-{columns} matrix"
    return "a condition"


def dimensions(shape: Shape) -> tuple[int, ...]:
    """The lengths of a vector or matrix; empty for anything else."""
    return shape if isinstance(shape, tuple) else ()


def is_square(shape: Shape) -> bool:
    lengths = dimensions(shape)
    return len(lengths) == 2 and lengths[0] == lengths[1]


def arithmetic(operator: str, left: Shape, right: Shape) -> Shape:
    """The shape of `left operator right`, for `+ - * / ^`."""
    if UNKNOWN in (left, right):
        return UNKNOWN
    if CONDITION in (left, right):
        raise Misfit(f"`{operator}` cannot take a condition", "Join conditions with `and` or `or`.")
    if left == right == NUMBER or (operator in "+-" and left == right):
        return left
    if right == NUMBER and (operator in "*/" or (operator == "^" and is_square(left))):
        return left
    if operator == "*":
        match left, right:
            case (), _:
                return right
            case (rows, inner), (length, columns) if inner == length:
                return (rows, columns)
            case (rows, inner), (length,) if inner == length:
                return NUMBER if rows == 1 else (rows,)
            case (length,), (rows, columns) if length == rows:
                return (columns,)
    remedies = {
        "*": "The inner lengths of a product must agree. For a scalar product, write `dot(p, q)`.",
        "/": "Divide by a number, or multiply by `inverse(J)`.",
        "^": "Only numbers and square matrices have powers, and the exponent is a number.",
    }
    remedy = remedies.get(operator, "Both sides must have the same shape.") + _comma_note(left, right)
    raise Misfit(f"`{operator}` cannot join {describe(left)} and {describe(right)}", remedy)


def compare(operator: str, left: Shape, right: Shape) -> None:
    if UNKNOWN in (left, right) or left == right == NUMBER:
        return
    if CONDITION in (left, right):
        raise Misfit(f"`{operator}` cannot compare a condition", "For equivalence, write `iff(a, b)`.")
    if operator not in ("==", "!="):
        remedy = "Only numbers are ordered. Compare entries, as in `p[1] > 0`."
    elif left != right:
        remedy = "Both sides must have the same shape. A zero vector is written `(0, 0)`."
    else:
        return
    message = f"`{operator}` cannot compare {describe(left)} with {describe(right)}"
    raise Misfit(message, remedy + _comma_note(left, right))


def index(shape: Shape, indices: tuple[int, ...]) -> None:
    if shape == UNKNOWN:
        return
    lengths = dimensions(shape)
    if not lengths:
        raise Misfit(f"{describe(shape)} has no entries", "For a product, write `a*(b)`.")
    if len(indices) != len(lengths):
        example = "`p[1]`" if len(lengths) == 1 else "`J[1, 2]`"
        raise Misfit(f"wrong number of indices for {describe(shape)}", f"Write it as {example}.")
    for position, length in zip(indices, lengths, strict=True):
        if not 1 <= position <= length:
            raise Misfit(f"index {position} is outside {describe(shape)}", f"Indices run from 1 to {length}.")


def _comma_note(left: Shape, right: Shape) -> str:
    return " Decimals take a point: `0.5`, not `0,5`." if {left, right} == {NUMBER, (2,)} else ""
