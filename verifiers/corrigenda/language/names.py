"""Which names a formula uses, and which spellings stand for the same name."""

import unicodedata
from collections.abc import Collection, Iterable, Mapping

from corrigenda.language.claims import Definition
from corrigenda.language.syntax import Binary, Call, Expression, Name, Number, Vector
from corrigenda.language.walk import children, with_children

BINDERS = frozenset(("root", "count", "some", "every"))
"""The functions whose first argument introduces names. Files are read before any signature is known."""

_LETTERS = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho "
    "sigma tau upsilon phi chi psi omega"
)
_SMALL = dict(zip(_LETTERS.split(), "αβγδεζηθικλμνξοπρστυφχψω", strict=True))
GREEK = _SMALL | {name.title(): letter.upper() for name, letter in _SMALL.items()}
"""Each letter by its name."""
_SPELT_OUT = {ord(letter): name for name, letter in GREEK.items()} | {ord("ς"): "sigma", ord("_"): ""}


def declared_spelling(name: str, declared: Collection[str]) -> str:
    """The one declared name that `name` spells otherwise (`α` for `alpha`, `x₁` for `x_1`), else `name`."""
    if name in declared:
        return name
    plain = _plain(name)
    twins = {other for other in declared if not (name + other).isascii() and _plain(other) == plain}
    return twins.pop() if len(twins) == 1 else name


def respelled(expression: Expression, declared: frozenset[str], settable: frozenset[str]) -> Expression:
    """The formula with each name in its declared spelling. Keywords may also name the `settable` ones."""
    if isinstance(expression, Name):
        return Name(declared_spelling(expression.name, declared), column=expression.column)
    if isinstance(expression, Call):
        declared = declared.union(bound_names(expression))
        keywords = tuple(
            (Name(declared_spelling(name.name, declared | settable), column=name.column), value)
            for name, value in expression.keywords
        )
        function = declared_spelling(expression.function, declared)
        expression = Call(function, expression.arguments, keywords, column=expression.column)
    return with_children(expression, [respelled(child, declared, settable) for child in children(expression)])


def bound_names(call: Call) -> tuple[str, ...]:
    if call.function not in BINDERS or not call.arguments:
        return ()
    first = call.arguments[0]
    entries = first.entries if isinstance(first, Vector) else (first,)
    return tuple(entry.name for entry in entries if isinstance(entry, Name))


def free_names(expression: Expression) -> set[str]:
    """The names and functions that a formula uses and does not bind, without looking into definitions."""
    found: set[str] = set()
    pending = [expression]
    while pending:
        node = pending.pop()
        if type(node) is Binary:
            pending += (node.left, node.right)
        elif type(node) is Name:
            found.add(node.name)
        elif type(node) is Call:
            found.add(node.function)
            if bound := bound_names(node):
                found.update(*(free_names(child).difference(bound) for child in children(node)))
            else:
                pending += children(node)
        elif type(node) is not Number:
            pending += children(node)
    return found


def names_used_by(definition: Definition) -> set[str]:
    return free_names(definition.body).difference(definition.arguments)


def find_cycle(starts: Iterable[str], successors: Mapping[str, Collection[str]]) -> list[str]:
    """A path from a name back to itself that can be reached from `starts`, or an empty list."""
    finished: set[str] = set()
    path: dict[str, None] = {}
    pending = [iter(starts)]
    while pending:
        name = next(pending[-1], None)
        if name is None:
            pending.pop()
            if path:
                finished.add(path.popitem()[0])
        elif name in path:
            names = list(path)
            return [*names[names.index(name) :], name]
        elif name in successors and name not in finished:
            path[name] = None
            pending.append(iter(sorted(successors[name])))
    return []


def _plain(name: str) -> str:
    return unicodedata.normalize("NFKC", name).translate(_SPELT_OUT)
