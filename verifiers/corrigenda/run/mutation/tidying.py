"""Derived formulas, made fit to read: factored, and with terms and factors in a natural order."""

from collections.abc import Iterator
from contextlib import suppress
from functools import reduce

from corrigenda.kernel.exact.ring import Ring
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import Op, Term, product, total
from corrigenda.language.syntax import Binary, Expression, Name, Number, Unary
from corrigenda.language.walk import children, walk, with_children
from corrigenda.run.mutation.edits import negated

HEAVIEST = 4000
"""The weight of a term beyond which it is not expanded."""


def factored(term: Term) -> Term | None:
    """In lowest terms, with the squares of square roots written out. None if it is too large."""
    with suppress(Undecided):
        if term.weight <= HEAVIEST:
            ring = Ring([term])
            term = _without_squared_roots(ring.factored_term(ring.factored(term)))
            ring = Ring([term])
            return ring.factored_term(ring.factored(term))
    return None


def ordered(node: Expression) -> Expression:
    """Sums by falling degree, then by name; in a product, brackets last."""
    if _is(node, "+", "-"):
        terms = sorted(((sign, ordered(term)) for sign, term in _summands(node)), key=lambda t: _rank(t[1]))
        lead = next((entry for entry in terms if entry[0] == "+"), terms[0])
        terms.remove(lead)
        first = lead[1] if lead[0] == "+" else negated(lead[1])
        return reduce(lambda left, entry: Binary(entry[0], left, entry[1]), terms, first)
    if _is(node, "*"):
        if _is_negative(node):
            return negated(ordered(negated(node)))
        factors = sorted(map(ordered, _factors(node)), key=lambda f: any(_is(n, "+", "-") for n in walk(f)))
        return reduce(lambda left, right: Binary("*", left, right), factors)
    return with_children(node, [ordered(child) for child in children(node)])


def _without_squared_roots(term: Term) -> Term:
    if term.op == Op.SUM:
        pairs = zip(term.data[1], term.args, strict=True)
        return total((term.data[0], *(c * _without_squared_roots(arg) for c, arg in pairs)))
    if term.op != Op.PRODUCT:
        return term
    return product(
        arg.args[0] ** (n // 2) * arg ** (n % 2)
        if n > 1 and arg.op == Op.POWER and arg.args[1].op == Op.CONSTANT and 2 * arg.args[1].data == 1
        else _without_squared_roots(arg) ** n
        for arg, n in zip(term.args, term.data, strict=True)
    )


def _is(node: Expression, *operators: str) -> bool:
    return isinstance(node, Binary) and node.operator in operators


def _is_negative(node: Expression) -> bool:
    return _is_negative(children(node)[0]) if _is(node, "*", "/") else isinstance(node, Unary)


def _summands(node: Expression) -> Iterator[tuple[str, Expression]]:
    if isinstance(node, Binary) and _is(node, "+", "-"):
        yield from _summands(node.left)
        yield node.operator, node.right
    else:
        yield ("-", negated(node)) if _is_negative(node) else ("+", node)


def _factors(node: Expression) -> list[Expression]:
    return [f for child in children(node) for f in _factors(child)] if _is(node, "*") else [node]


def _rank(term: Expression) -> tuple[int, list[str]]:
    names: list[str] = []
    for node in walk(term):
        match node:
            case Name(name):
                names.append(name)
            case Binary("^", Name(name), Number(value)):
                names += [name] * (int(value) - 1)
    return -len(names), sorted(names)
