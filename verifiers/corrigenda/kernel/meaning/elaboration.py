"""From the syntax of a type-checked formula to its value, with definitions written out."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import Any

from flint import fmpq

from corrigenda.kernel.binding import fresh_names
from corrigenda.kernel.meaning.library import FUNCTIONS
from corrigenda.kernel.meaning.operators import combined, compared
from corrigenda.kernel.meaning.registry import Function
from corrigenda.kernel.meaning.system import DelaySystem, System, past
from corrigenda.kernel.meaning.values import Value, built, conjunction, denial, disjunction
from corrigenda.kernel.terms import PI, Term, constant, variable
from corrigenda.language.claims import Definition, Model, Part
from corrigenda.language.kinds import Kind, delay_of, kind_of
from corrigenda.language.scopes import definitions_reached
from corrigenda.language.signatures import Takes
from corrigenda.language.syntax import (
    Binary,
    Call,
    Comparison,
    Expression,
    Index,
    Matrix,
    Name,
    Number,
    Unary,
    Vector,
)
from corrigenda.language.walk import walk

Locals = Mapping[str, Value]
"""The arguments of the definitions being written out."""

_BINDING = (Takes.BOUND_NAME, Takes.BOUND_NAMES)
_NAMING = (Takes.VARIABLE, Takes.VARIABLES, Takes.PARAMETER)


def _exact(number: Fraction) -> Term:
    return constant(fmpq(number.numerator, number.denominator))


def _entries(node: Expression) -> tuple[Expression, ...]:
    return node.entries if isinstance(node, Vector) else (node,)


def _names(node: Expression) -> tuple[str, ...]:
    return tuple(entry.name for entry in _entries(node) if isinstance(entry, Name))


def _places(node: Call) -> list[tuple[Expression, Takes]]:
    takes = FUNCTIONS[node.function].signature.takes
    return list(zip(node.arguments, takes + takes[-1:] * len(node.arguments), strict=False))


class Elaborator:
    """Gives values to the formulas of one part."""

    def __init__(
        self,
        variables: Sequence[str] = (),
        let: Sequence[Definition] = (),
        model: Model | None = None,
        part: Part | None = None,
    ) -> None:
        self.variables, self.model, self.part = frozenset(variables), model, part
        self.let = {definition.name: definition for definition in let}
        self._expansions: dict[tuple[Any, ...], Value] = {}

    @classmethod
    def of(cls, part: Part) -> "Elaborator":
        return cls(part.variables, part.let, part.model, part)

    @cached_property
    def system(self) -> System:
        assert self.model is not None
        rates = [self.value(equation.expression) for equation in self.model.equations]
        state, field = self.model.state, built(tuple(rate.term for rate in rates), *rates)
        if (delay := delay_of(self.model)) is None:
            return System(state, field)
        steady = field.renamed({past(name): variable(name) for name in state})
        return DelaySystem(state, steady, System((*state, *map(past, state)), field), self.value(delay))

    def value(self, node: Expression, local: Locals | None = None) -> Value:
        local = local or {}
        match node:
            case Number():
                return Value(_exact(node.value))
            case Name():
                return self._named(node.name, local)
            case Unary("not", operand):
                return denial(self.value(operand, local))
            case Unary(_, operand):
                return self.value(operand, local).mapped(Term.__neg__)
            case Binary("and" | "or" as operator, left, right):
                junction = conjunction if operator == "and" else disjunction
                return junction(self.value(left, local), self.value(right, local))
            case Binary(operator, left, right):
                return combined(operator, self.value(left, local), self.value(right, local))
            case Comparison(operators, operands):
                sides = pairwise(self.value(operand, local) for operand in operands)
                return conjunction(*(compared(o, *pair) for o, pair in zip(operators, sides, strict=True)))
            case Vector(entries):
                values = [self.value(entry, local) for entry in entries]
                return built(tuple(value.term for value in values), *values)
            case Matrix(rows):
                values = [self.value(Vector(row), local) for row in rows]
                return built(tuple(value.vector for value in values), *values)
            case Index(operand, indices):
                whole = self.value(operand, local)
                row = whole.matrix[indices[0] - 1] if whole.rank == 2 else whole.vector
                return replace(whole, data=row[indices[-1] - 1])
        assert isinstance(node, Call)
        if node.function in self.let:
            return self._applied(
                self.let[node.function], [self.value(a, local) for a in node.arguments], local
            )
        return self._built_in(node, FUNCTIONS[node.function], local)

    def _named(self, name: str, local: Locals) -> Value:
        if name in local:
            return local[name]
        if name in self.let:
            return self._expanded(self.let[name], local)
        return Value(PI if name == "pi" and name not in self.variables else variable(name))

    def _expanded(self, definition: Definition, local: Locals) -> Value:
        key = (definition.name, *local.items())
        if key not in self._expansions:
            self._expansions[key] = self.value(definition.body, local)
        return self._expansions[key]

    def _freed(self, names: Sequence[str], local: Locals) -> Locals:
        """The locals with these names standing for themselves."""
        hiding = {name: Value(variable(name)) for name in names if name in self.let or name == "pi"}
        return {name: value for name, value in local.items() if name not in names} | hiding

    def _applied(self, definition: Definition, arguments: Sequence[Value], local: Locals) -> Value:
        """`g(a)` is `at(body, u = a)`. An argument that the body cannot vary is simply put in its place."""
        given = dict(zip(definition.arguments, arguments, strict=True))
        varied = self.variables.union(self._varied_in(definition))
        later = {n: v for n, v in given.items() if n in varied and not v.rank and not v.is_condition}
        inner, back = self._sheltered(tuple(later), local)
        direct, more = self._sheltered(tuple(later), {n: v for n, v in given.items() if n not in later})
        body = self._expanded(definition, {**self._freed(tuple(later), inner), **direct})
        return body.at({**later, **{name: Value(term) for name, term in (back | more).items()}})

    def _varied_in(self, definition: Definition) -> set[str]:
        """The names that the body differentiates in or substitutes for."""
        reached = (self.let[name].body for name in definitions_reached([definition.body], self.let.values()))
        names: set[str] = set()
        for node in (node for body in (definition.body, *reached) for node in walk(body)):
            if isinstance(node, Call) and node.function not in self.let:
                names.update(name.name for name, _ in node.keywords)
                names.update(name for a, takes in _places(node) if takes in _NAMING for name in _names(a))
        return names

    def _sheltered(self, names: Sequence[str], local: Locals) -> tuple[Locals, dict[str, Term]]:
        """The locals with `names` renamed, so that binding those cannot capture them; and the way back."""
        exposed = {key: value for key, value in local.items() if not value.is_condition}
        free = frozenset().union(*(value.free for value in exposed.values()))
        away = {
            name: f"{name}#{fresh_names('outer', 1, {n.partition('#')[2] for n in free})[0]}"
            for name in names
            if name in free
        }
        if not away:
            return local, {}
        renaming = {old: variable(new) for old, new in away.items()}
        moved = {key: value.renamed(renaming) for key, value in exposed.items()}
        return {**local, **moved}, {new: variable(old) for old, new in away.items()}

    def _built_in(self, node: Call, function: Function, local: Locals) -> Value:
        signature, places = function.signature, _places(node)
        first = places[0][1] if places else None
        bound = _names(node.arguments[0]) if first in _BINDING else ()
        local, back = self._sheltered(bound, local)
        local = self._freed(bound, local)
        arguments = [self._argument(argument, takes, local) for argument, takes in places]
        options: dict[str, Any] = {}
        if signature.keywords:
            options["settings"] = {name.name: self.value(value, local) for name, value in node.keywords}
        if first is Takes.MODEL:
            unset = (name for name in arguments[0].parameters if name not in options["settings"])
            options["settings"] |= {name: self._named(name, local) for name in unset}
            model = arguments[0]
            arguments[0] = Elaborator((*model.parameters, *model.state), model.let, model).system
        if signature.needs_model:
            arguments.insert(0, self.system)
        if signature.hinted:
            options["hints"] = self._hints
        kind = kind_of(self.model) if self.model and signature.needs_model else Kind.FLOW
        return function.meanings[kind](*arguments, **options).renamed(back)

    @cached_property
    def _hints(self) -> tuple[Term, ...]:
        if self.part is None:
            return ()
        plain = Elaborator(self.part.variables, self.part.let, self.model)
        return tuple(
            plain.value(hint).term for hint in (*self.part.hints.functions, *self.part.hints.regions)
        )

    def _argument(self, node: Expression, takes: Takes, local: Locals) -> Any:
        match takes:
            case Takes.BOUND_NAME | Takes.VARIABLE | Takes.PARAMETER:
                return _names(node)[0]
            case Takes.BOUND_NAMES | Takes.VARIABLES | Takes.STATE_VARIABLES:
                return _names(node)
            case Takes.ORDER | Takes.ORDERS:
                orders = tuple(int(entry.value) for entry in _entries(node) if isinstance(entry, Number))
                return orders if takes is Takes.ORDERS else orders[0]
            case Takes.LITERAL:
                literal = node.operand if isinstance(node, Unary) else node
                assert isinstance(literal, Number)
                return self.value(node).term, _exact(literal.unit)
            case Takes.MODEL:
                models = self.part.other_models if self.part else ()
                return next(model for model in models if (model.name,) == _names(node))
        return self.value(node, local)
