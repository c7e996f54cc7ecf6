"""The places in a part where one thing can be changed, and the part with that change made."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

from corrigenda.kernel.meaning.library import SIGNATURES
from corrigenda.language.claims import Definition, Formula, Part
from corrigenda.language.names import free_names, names_used_by
from corrigenda.language.parser import parse
from corrigenda.language.printer import show
from corrigenda.language.scopes import definitions_reached
from corrigenda.language.signatures import Takes
from corrigenda.language.syntax import Binary, Call, Expression, Unary
from corrigenda.language.walk import children, with_children

Key = Literal["then", "given", "let", "model"]

DEFINITION_DEPTH = 2
"""Definitions are edited if the part names them, or names one that does."""
_NO_VALUE = frozenset(
    Takes[name]
    for name in "PARAMETER VARIABLE VARIABLES ORDER ORDERS BOUND_NAME BOUND_NAMES LITERAL MODEL".split()  # noqa: SIM905
)


@dataclass(frozen=True)
class Edit:
    kind: str
    key: Key
    says: str
    """Completes "it holds ...", as in "with > in place of <"."""
    part: Part
    """The edited part."""
    text: str
    """The entry of `key` as it now reads; empty if it was dropped."""


@dataclass(frozen=True)
class EditSite:
    """One node of one formula of a part."""

    part: Part
    key: Key
    index: int
    trail: tuple[Expression, ...]
    """From the whole formula down to the node."""
    path: tuple[int, ...] = ()
    polarity: int = 0
    """1 if a stronger condition here makes the part say more, -1 if less, 0 if that is not known."""

    @property
    def node(self) -> Expression:
        return self.trail[-1]

    @property
    def parent(self) -> Expression | None:
        return self.trail[-2] if self.path else None

    def calls(self, function: str) -> bool:
        """Whether the node is a call of this built-in function, and not of a definition that hides it."""
        node = self.node
        return isinstance(node, Call) and node.function == function and not is_defined(self.part, function)

    def edit(self, kind: str, new: Expression, says: str = "") -> Edit:
        says = says or f"with {show(new)} in place of {show(self.node)}"
        for parent, position in zip(self.trail[-2::-1], self.path[::-1], strict=True):
            new = with_children(parent, _put(children(parent), position, new))
        part = self.part
        if self.key == "then":
            return Edit(kind, "then", says, replace(part, then=formula(new)), show(new))
        if self.key == "given":
            given = (*part.given[: self.index], formula(new), *part.given[self.index + 1 :])
            return Edit(kind, "given", f"{says} in a hypothesis", replace(part, given=given), show(new))
        if self.key == "model":
            assert part.model is not None
            rates = (
                *part.model.equations[: self.index],
                formula(new),
                *part.model.equations[self.index + 1 :],
            )
            head = part.model.head(part.model.state[self.index])
            edited = replace(part, model=replace(part.model, equations=rates))
            return Edit(kind, "model", f"{says} in the equation for {head}", edited, f"{head} = {show(new)}")
        old = part.let[self.index]
        head = f"{old.name}({', '.join(old.arguments)})" if old.arguments else old.name
        definition = Definition(old.name, old.arguments, new, f"{head} = {show(new)}")
        let = (*part.let[: self.index], definition, *part.let[self.index + 1 :])
        says = f"{says} in the definition of {old.name}"
        return Edit(kind, "let", says, replace(part, let=let), definition.text)


def formula(expression: Expression) -> Formula:
    return Formula(show(expression), expression)


def is_defined(part: Part, name: str) -> bool:
    return any(definition.name == name for definition in part.let)


def negated(node: Expression) -> Expression:
    """With the minus sign where a person would write it: on the first factor."""
    match node:
        case Unary("-", operand):
            return operand
        case Binary("*" | "/" as operator, left, right):
            return Binary(operator, negated(left), right)
    return Unary("-", node)


def scaled(factor: str, node: Expression) -> Expression:
    if isinstance(node, Binary) and node.operator in ("*", "/"):
        return Binary(node.operator, scaled(factor, node.left), node.right)
    if isinstance(node, Unary):
        return negated(scaled(factor, node.operand))
    return Binary("*", parse(factor), node)


def sites(part: Part) -> list[EditSite]:
    """Those of the assertion, of the hypotheses, and of the definitions. The model is left as it is."""
    part = replace(part, correction=None)
    roots = [EditSite(part, "then", 0, (part.then.expression,), polarity=1)]
    roots += [EditSite(part, "given", i, (one.expression,), polarity=-1) for i, one in enumerate(part.given)]
    near = _near_definitions(part)
    roots += [EditSite(part, "let", i, (one.body,)) for i, one in enumerate(part.let) if one.name in near]
    return [site for root in roots for site in _below(root)]


def equation_sites(part: Part) -> list[EditSite]:
    part, equations = replace(part, correction=None), part.model.equations if part.model else ()
    return [
        site
        for i, one in enumerate(equations)
        for site in _below(EditSite(part, "model", i, (one.expression,)))
    ]


def conjunct_sites(part: Part) -> list[EditSite]:
    """The conditions that `then` joins with `and`."""
    return [
        site
        for site in sites(part)
        if site.key == "then" and not is_and(site.node) and all(map(is_and, site.trail[:-1]))
    ]


def is_and(node: Expression) -> bool:
    return isinstance(node, Binary) and node.operator == "and"


def _near_definitions(part: Part) -> set[str]:
    """Not those that make the model, nor roots: a changed root is seldom decided cheaply."""
    model = (*part.model.equations, *part.model.given) if part.model else ()
    fixed = definitions_reached([one.expression for one in model], part.let)
    names = set[str]().union(*(free_names(one.expression) for one in (part.then, *part.given)))
    for _ in range(DEFINITION_DEPTH - 1):
        names = names.union(*(names_used_by(one) for one in part.let if one.name in names))
    return {one.name for one in part.let if "root" not in free_names(one.body)} & names - fixed


def _below(site: EditSite) -> Iterator[EditSite]:
    yield site
    node = site.node
    skipped = set()
    if isinstance(node, Call) and site.calls(node.function):
        takes = SIGNATURES[node.function].takes
        skipped = {i for i in range(len(node.arguments)) if takes[min(i, len(takes) - 1)] in _NO_VALUE}
    for position, child in enumerate(children(node)):
        if position not in skipped:
            polarity = site.polarity * _direction(site, position)
            trail, path = (*site.trail, child), (*site.path, position)
            yield from _below(EditSite(site.part, site.key, site.index, trail, path, polarity))


def _direction(site: EditSite, position: int) -> int:
    match site.node:
        case Binary("and" | "or"):
            return 1
        case Unary("not"):
            return -1
    if site.calls("implies"):
        return 1 if position else -1
    return int(site.calls("some") or site.calls("every"))


def _put(nodes: tuple[Expression, ...], position: int, new: Expression) -> tuple[Expression, ...]:
    return (*nodes[:position], new, *nodes[position + 1 :])
