"""Going through a syntax tree, and rebuilding it."""

from collections.abc import Iterator, Sequence

from corrigenda.language.syntax import Binary, Call, Comparison, Expression, Index, Matrix, Unary, Vector


def children(expression: Expression) -> tuple[Expression, ...]:
    """The direct subexpressions, left to right. Of a keyword argument, only the value is one."""
    match expression:
        case Binary():
            return (expression.left, expression.right)
        case Call():
            return (*expression.arguments, *(value for _, value in expression.keywords))
        case Comparison():
            return expression.operands
        case Unary() | Index():
            return (expression.operand,)
        case Vector():
            return expression.entries
        case Matrix():
            return tuple(entry for row in expression.rows for entry in row)
    return ()


def with_children(expression: Expression, new: Sequence[Expression]) -> Expression:
    """The same node over other subexpressions, given in the order of `children`."""
    if len(new) != len(children(expression)):
        raise ValueError(f"expected {len(children(expression))} children, got {len(new)}")
    column = expression.column
    match expression:
        case Binary():
            return Binary(expression.operator, new[0], new[1], column=column)
        case Call():
            count = len(expression.arguments)
            keywords = zip((name for name, _ in expression.keywords), new[count:], strict=True)
            return Call(expression.function, tuple(new[:count]), tuple(keywords), column=column)
        case Comparison():
            return Comparison(expression.operators, tuple(new), column=column)
        case Unary():
            return Unary(expression.operator, new[0], column=column)
        case Index():
            return Index(new[0], expression.indices, column=column)
        case Vector():
            return Vector(tuple(new), column=column)
        case Matrix():
            entries = iter(new)
            return Matrix(tuple(tuple(next(entries) for _ in row) for row in expression.rows), column=column)
    return expression


def walk(expression: Expression) -> Iterator[Expression]:
    """Every node, parents first and left to right."""
    pending = [expression]
    while pending:
        node = pending.pop()
        yield node
        pending.extend(reversed(children(node)))
