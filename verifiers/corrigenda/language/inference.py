"""Finding the type of a formula. Definitions are macros, so each is examined where it is used."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from corrigenda.language import advice, limits, shapes, sizes
from corrigenda.language.claims import Definition, Model, Origin
from corrigenda.language.errors import Fault, InputError, suggest
from corrigenda.language.names import names_used_by
from corrigenda.language.shapes import CONDITION, NUMBER, UNKNOWN, Misfit, Shape, describe
from corrigenda.language.signatures import Signature
from corrigenda.language.sizes import Size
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
from corrigenda.language.walk import children


class Type(NamedTuple):
    """What is known of a formula once its definitions are written out."""

    shape: Shape
    size: Size = sizes.VARIABLE
    nodes: int = 1
    depth: int = 1
    existential: frozenset[str] = frozenset()
    """The `exists` names on which it depends."""


Bindings = Mapping[str, Type]
"""The bound names, arguments and substituted variables around a node."""


def combined(shape: Shape, operands: Sequence[Type], size: Size | None = None) -> Type:
    nodes, depth, existential = 1, 0, frozenset[str]()
    for operand in operands:
        nodes += operand.nodes
        depth = max(depth, operand.depth)
        existential |= operand.existential
    size = size or sizes.largest([operand.size for operand in operands])
    return Type(shape, size, nodes, depth + 1, existential)


class Inference:
    """Types formulas over one set of names, and notes the faults. A subclass types the built-in calls."""

    def __init__(
        self,
        signatures: Mapping[str, Signature],
        faults: list[Fault],
        variables: Iterable[str] = (),
        let: Iterable[Definition] = (),
        exists: Collection[str] = (),
        model: Model | None = None,
        other_models: Iterable[Model] = (),
    ) -> None:
        self.signatures, self.faults, self.model = signatures, faults, model
        self.variables = {
            name: Type(NUMBER, existential=frozenset([name] if name in exists else ())) for name in variables
        }
        self.let = {definition.name: definition for definition in let}
        self.other_models = {other.name: other for other in other_models}
        self.declare = "Declare it under `parameters` or `forall`, or define it with `let`."
        self.no_model = 'Add `model = "name"`, or a `[model]` table with the equations.'
        self.tolerated: Collection[str] = ()
        """Undeclared names that pass, because a use could bind them."""
        self.equations_of: Model | None = None
        """The model, while the formulas are its equations."""
        self.used: set[str] = set()
        self.origin = Origin()
        self._expansions: dict[tuple[str, frozenset[tuple[str, Type]]], Type] = {}
        self._depth = self._visits = 0

    def fault(self, node: Expression, message: str, remedy: str) -> Type:
        self.faults.append(
            Fault(self.origin.file, self.origin.key, node.column, message, remedy, self.origin.text)
        )
        return Type(UNKNOWN)

    def formula(
        self, expression: Expression, origin: Origin, shape: Shape, bound: Bindings | None = None
    ) -> Type:
        self.origin = origin
        return self.expect(expression, shape, bound or {})

    def expect(self, node: Expression, shape: Shape, bound: Bindings) -> Type:
        found = self.infer(node, bound)
        if UNKNOWN not in (shape, found.shape) and found.shape != shape:
            remedy = "Write a formula of that kind here."
            if shape == CONDITION:
                remedy = "Compare it with something, as in `... == 0` or `... > 0`."
            elif shape == NUMBER and found.shape != CONDITION:
                remedy = (
                    "Take one entry, as in `p[1]`. A matrix is written `[[a, b], [c, d]]`, a decimal `0.5`."
                )
            self.fault(node, f"expected {describe(shape)}, but this is {describe(found.shape)}", remedy)
            return found._replace(shape=UNKNOWN)
        return found

    def infer(self, node: Expression, bound: Bindings) -> Type:
        self._depth += 1
        self._visits += 1
        try:
            self._within_limits(node, self._depth, 0)
            found = self._node(node, bound)
            self._within_limits(node, found.depth, found.nodes)
        except Misfit as error:
            return self.fault(node, *error.args)
        finally:
            self._depth -= 1
        return found

    def _within_limits(self, node: Expression, depth: int, nodes: int) -> None:
        """Past these the examination of the claim ends, because going on could take long."""
        if depth > limits.EXPANDED_DEPTH:
            limit = f"{limits.EXPANDED_DEPTH} levels"
        elif nodes > limits.EXPANDED_NODES:
            limit = f"{limits.EXPANDED_NODES:,} symbols"
        elif self._visits > limits.CHECKED_NODES:
            limit = f"{limits.CHECKED_NODES:,} symbols that are not repeats"
        else:
            return
        remedy = "Declare an intermediate value under `forall`, and fix it with an equality under `given`."
        message = f"with its definitions written out, the formula exceeds the limit of {limit}"
        self.fault(node, message, remedy)
        raise InputError(*self.faults)

    def _node(self, node: Expression, bound: Bindings) -> Type:
        match node:
            case Name():
                return self._name(node, bound)
            case Number():
                return Type(NUMBER, sizes.of_literal(node.value))
            case Binary("and" | "or") | Unary("not"):
                return combined(CONDITION, [self.expect(child, CONDITION, bound) for child in children(node)])
            case Binary():
                return self._arithmetic(node, self.infer(node.left, bound), self.infer(node.right, bound))
            case Unary():
                operand = self.infer(node.operand, bound)
                if operand.shape == CONDITION:
                    raise Misfit("`-` cannot take a condition", "Write `not` to negate it.")
                return combined(operand.shape, [operand], sizes.negated(operand.size))
            case Comparison():
                sides = [self.infer(side, bound) for side in node.operands]
                for operator, left, right in zip(node.operators, sides, sides[1:], strict=False):
                    shapes.compare(operator, left.shape, right.shape)
                return combined(CONDITION, sides)
            case Vector() | Matrix():
                entries = [self.expect(entry, NUMBER, bound) for entry in children(node)]
                shape = (len(node.rows), len(node.rows[0])) if isinstance(node, Matrix) else (len(entries),)
                return combined(shape, entries)
            case Index():
                operand = self.infer(node.operand, bound)
                shapes.index(operand.shape, node.indices)
                return combined(NUMBER, [operand])
            case Call():
                return self._call(node, bound)
        return Type(UNKNOWN)

    def _arithmetic(self, node: Binary, left: Type, right: Type) -> Type:
        shape = shapes.arithmetic(node.operator, left.shape, right.shape)
        if node.operator == "^" and shapes.is_square(shape) and whole_literal(node.right) is None:
            message = "the power of a matrix must be a literal whole number"
            raise Misfit(message, "Write `J^2`, or `inverse(J)` for the power -1.")
        return combined(shape, (left, right), sizes.of_operation(node.operator, (left.size, right.size)))

    def _name(self, node: Name, bound: Bindings) -> Type:
        name = node.name
        if found := bound.get(name) or self.variables.get(name):
            return found
        if definition := self.let.get(name):
            return self._expanded(definition, [], bound)
        if name == "pi":
            return Type(NUMBER, Size(math.pi, 1))
        if name in self.tolerated:
            return Type(UNKNOWN)
        if self.equations_of:
            advice.refuse_other_kind(name, advice.time_names(self.equations_of))
        if name in self.signatures:
            raise Misfit(
                f"`{name}` is a function, and is not declared", f"Write `{name}(...)`. {self.declare}"
            )
        known = {*bound, *self.variables, *self.let, "pi"}
        if factors := next(
            ((name[:i], name[i:]) for i in range(1, 12) if {name[:i], name[i:]} <= known), None
        ):
            guess = f"For a product, write `{'*'.join(factors)}`."
        else:
            guess = suggest(name, sorted(known)) if self._worth_suggesting() else ""
        guess = "For Euler's number, write `exp(1)`, and `exp(x)` for its powers." if name == "e" else guess
        raise Misfit(f"`{name}` is not declared", f"{guess} {self.declare}".strip())

    def _worth_suggesting(self) -> bool:
        return len(self.faults) < 100

    def _call(self, node: Call, bound: Bindings) -> Type:
        name = node.function
        definition = self.let.get(name)
        if name in bound or name in self.variables or (name == "pi" and not definition):
            model = self.equations_of or self.model
            if model:
                times = advice.time_names(model).difference(model.state, self.let)
                advice.refuse_function_of_time(node, name in model.state, times)
            hides = (
                " Its declaration hides the built-in function: rename it." if name in self.signatures else ""
            )
            raise Misfit(f"`{name}` is not a function", f"For a product, write `{name}*(...)`.{hides}")
        if not definition and name in self.signatures:
            return self.built_in(node, self.signatures[name], bound)
        arguments = [self.infer(argument, bound) for argument in node.arguments]
        if definition:
            if node.keywords:
                raise Misfit(f"`{name}` takes no `name = value`", "Write `==` to compare, or use `at`.")
            if not arguments and not definition.arguments:
                raise Misfit(f"`{name}` is not a function", f"Write `{name}` without parentheses.")
            return self._expanded(definition, arguments, bound)
        if name in self.tolerated:
            return Type(UNKNOWN)
        if self.equations_of:
            advice.refuse_other_kind(name, ())
        remedy = (
            advice.instead_of_function(name, self.let, self.signatures) if self._worth_suggesting() else ""
        )
        raise Misfit(f"there is no function `{name}`", remedy)

    def built_in(self, node: Call, signature: Signature, bound: Bindings) -> Type:
        raise NotImplementedError

    def _expanded(self, definition: Definition, arguments: Sequence[Type], bound: Bindings) -> Type:
        name = definition.name
        self.used.add(name)
        if type(definition.body) is Expression:
            return Type(UNKNOWN)
        if not definition.arguments and arguments:
            remedy = f"For a product, write `{name}*(...)`. To substitute, write `at({name}, x = ...)`."
            raise Misfit(f"`{name}` is not a function", remedy)
        if len(arguments) != len(definition.arguments):
            message = f"`{name}` takes {counted(len(definition.arguments), 'argument')}, not {len(arguments)}"
            raise Misfit(message, f"Write `{name}({', '.join(definition.arguments)})`.")
        for hidden in bound:
            if hidden in self.let and hidden in names_used_by(definition):
                message = f"`{name}` uses `{hidden}`, which here is both a definition and a bound name"
                raise Misfit(message, "Rename the bound name or argument.")
        inner = {**bound, **dict(zip(definition.arguments, arguments, strict=True))}
        key = (name, frozenset(inner.items()))
        if key not in self._expansions:
            outer, self.origin = self.origin, definition.origin
            self._expansions[key] = self.infer(definition.body, inner)
            self.origin = outer
        found = self._expansions[key]
        return found._replace(depth=found.depth + 1)


def whole_literal(node: Expression) -> int | None:
    return int(node.value) if isinstance(node, Number) and node.value.denominator == 1 else None


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"
