"""The names in force at one level of a file: model, claim or part."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from corrigenda.language.claims import Definition, Formula
from corrigenda.language.names import find_cycle, free_names, names_used_by, respelled
from corrigenda.language.syntax import Expression
from corrigenda.language.tables import UNREADABLE, Table


@dataclass
class Scope:
    """Variables and definitions, with those of the outer levels."""

    variables: tuple[str, ...] = ()
    let: dict[str, Definition] = field(default_factory=dict)
    uses: dict[str, set[str]] = field(default_factory=dict)
    """The names that each definition mentions."""
    settable: frozenset[str] = frozenset()
    """The parameters of the paper's models, which `field_of` may set."""

    @cached_property
    def declared(self) -> frozenset[str]:
        return frozenset((*self.variables, *self.let, "pi"))

    @cached_property
    def is_ascii(self) -> bool:
        return "".join((*self.variables, *self.let, *self.settable)).isascii()

    def extended(self, table: Table, variables: Sequence[str], let: Sequence[Definition]) -> "Scope":
        """With further names. Notes definitions that are circular, or that take a variable's name."""
        if not let and (not variables or set(variables).issubset(self.variables)):
            return self
        new = {definition.name: definition for definition in let}
        everything = dict.fromkeys((*self.variables, *variables))
        scope = Scope(tuple(everything), self.let | new, dict(self.uses), self.settable)
        for name in filter(scope.let.__contains__, everything):
            remedy = f'Rename one of the two. To fix a variable, write `given = ["{name} == ..."]`.'
            table.fault_at(scope.let[name].origin, f"`{name}` is both a variable and a definition", remedy)
        # An outer definition may spell otherwise a name that is declared only here.
        is_ascii = scope.is_ascii and all(definition.text.isascii() for definition in self.let.values())
        touched = new if is_ascii else scope.let
        for name, definition in touched.items():
            body = scope.expression(definition.body, definition.text, definition.arguments)
            if body is not definition.body:
                scope.let[name] = replace(definition, body=body)
            scope.uses[name] = names_used_by(scope.let[name])
        while cycle := find_cycle(new, scope.uses):
            message = f"the definition is circular: {' -> '.join(cycle)}"
            remedy = "Define it from other names. For a solution of an equation, write `root(x, ...)`."
            culprit = scope.let[next(filter(new.__contains__, cycle), cycle[0])]
            table.fault_at(culprit.origin, message, remedy)
            scope.let[culprit.name] = replace(culprit, body=UNREADABLE)
            scope.uses[culprit.name] = set()
        return scope

    def expression(self, expression: Expression, text: str, arguments: tuple[str, ...] = ()) -> Expression:
        """With every name spelt as it is declared."""
        if self.is_ascii and text.isascii():
            return expression
        return respelled(expression, self.declared.union(arguments), self.settable)

    def formula(self, formula: Formula) -> Formula:
        if self.is_ascii and formula.text.isascii():
            return formula
        return replace(formula, expression=self.expression(formula.expression, formula.text))


def definitions_reached(expressions: Iterable[Expression], let: Iterable[Definition]) -> set[str]:
    """The definitions that the formulas use, directly or through each other."""
    unused = {definition.name: definition for definition in let}
    pending = [name for expression in expressions for name in free_names(expression)]
    reached = set()
    while pending:
        if definition := unused.pop(pending.pop(), None):
            reached.add(definition.name)
            pending += names_used_by(definition)
    return reached
