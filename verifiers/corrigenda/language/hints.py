"""Reading the `hint` of a part: starting values, functions and regions."""

import re
from collections.abc import Iterator, Mapping

from corrigenda.language.claims import Definition, Hints, Origin
from corrigenda.language.errors import suggest
from corrigenda.language.names import declared_spelling
from corrigenda.language.parser import parse, parse_assignments
from corrigenda.language.scopes import Scope
from corrigenda.language.syntax import Binary, Call, Comparison, Expression, Name, Unary
from corrigenda.language.tables import Table

_FUNCTIONS = ("barrier", "dulac", "lyapunov", "integral")
_KINDS = (*_FUNCTIONS, "region")
_CONNECTIVES = ("and", "or", "not", "implies", "iff", "some", "every")
_NAMED = re.compile(r"\s*[^\s=<>!(]+\s*=(?!=)")


def read_hints(table: Table, scope: Scope) -> Hints:
    starts: list[tuple[tuple[str, Expression], Origin]] = []
    functions: list[tuple[Expression, Origin]] = []
    regions: list[tuple[Expression, Origin]] = []
    for written, value, origin in _entries(table):
        name = declared_spelling(written, scope.variables)
        value = scope.expression(value, origin.text)
        if name in scope.variables:
            starts.append(((name, value), origin))
        elif name.casefold() == "region" or (not name and _is_condition(value, scope.let)):
            regions.append((value, origin))
        elif name.casefold() in _FUNCTIONS or not name:
            functions.append((value, origin))
        else:
            remedy = f"Name a variable to give its starting value, or one of: {', '.join(_KINDS)}."
            message = f"`{name}` is neither a variable nor a kind of hint"
            table.fault_at(origin, message, suggest(name, (*scope.variables, *_KINDS), remedy))
    return Hints(
        tuple(start for start, _ in starts),
        tuple(function for function, _ in functions),
        tuple(region for region, _ in regions),
        tuple(origin for _, origin in (*starts, *functions, *regions)),
    )


def _entries(table: Table) -> Iterator[tuple[str, Expression, Origin]]:
    """Each hint with the name that stands before it, if any."""
    written = table.entries.get("hint")
    if isinstance(written, dict):
        inner = table.inner("hint", written)
        for name in written:
            for formula in inner.formulas(name):
                yield name, formula.expression, formula.origin
        return
    for origin in table.strings("hint"):
        if _NAMED.match(origin.text):
            for name, value in table.parsed(origin, parse_assignments) or ():
                yield name, value, origin
        elif expression := table.parsed(origin, parse):
            yield "", expression, origin


def _is_condition(expression: Expression, let: Mapping[str, Definition]) -> bool:
    unused = dict(let)
    while True:
        match expression:
            case Name(name) | Call(name) if name in unused:
                expression = unused.pop(name).body
            case Call("at", (inner, *_)):
                expression = inner
            case Binary(name) | Unary(name) | Call(name):
                return name in _CONNECTIVES
            case _:
                return isinstance(expression, Comparison)
