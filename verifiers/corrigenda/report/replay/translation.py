"""From the syntax of a part to Python that uses sympy and the functions of `helpers.py.in`.

Quantities become sympy expressions in the variables, so that they can be differentiated and substituted
in. Conditions become Python conditions on the values in `point`, which keeps the logic left to right.
"""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

from corrigenda.language import shapes
from corrigenda.language.claims import Definition, Model, Part
from corrigenda.language.kinds import Kind, kind_of
from corrigenda.language.names import names_used_by
from corrigenda.language.shapes import CONDITION, NUMBER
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
from corrigenda.language.tokens import BINDING, Binding
from corrigenda.report.replay.code import Code, Identifiers, NoReplay, call, joined

_ELEMENTARY = ("sqrt", "exp", "log", "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh")
_PIECEWISE = {"abs": "sp.Abs", "min": "least", "max": "greatest"}
_COEFFICIENTS = ("lyapunov", "centre_manifold")
_LARGEST = 6
_SPECTRAL = ("spectral_radius", "spectral_abscissa")
_BRANCHING = ("transcritical", "pitchfork", "forward", "backward")
_STABILITY = ("attractor", "repeller", "stable", "unstable", "centre", "weak_focus")
_PLANAR = (
    *_STABILITY,
    "saddle",
    "node",
    "focus",
    "saddle_node",
    "cusp",
    "fold",
    "hopf",
    "bogdanov_takens",
    *_COEFFICIENTS,
)
_AT_A_POINT = (
    "field",
    "jacobian",
    "rate",
    "pullback",
    "equilibrium",
    "sink",
    "source",
    "reproduction_number",
    *_BRANCHING,
    *_PLANAR,
)
_OF_ORBITS = (
    *("lipschitz", "hyperbolic_sectors", "parabolic_sectors", "elliptic_sectors"),
    *("invariant", "bounded", "enters", "stays", "attracts", "stable_cycles", "unstable_cycles", "period"),
    *("homoclinic", "heteroclinic", "saddle_connection", "globally_stable", "persistent"),
)
"""Only for the wording of the reason. A function that is in no list here has no script either."""


class Translator:
    """Collects, in an order in which they can run, the statements that the translated formulas need."""

    def __init__(self, part: Part, reserved: Iterable[str], linear: bool = False) -> None:
        """`linear` says that eigenvalues settle every question of stability at the point."""
        self.part, self._linear = part, linear
        self.identifiers = Identifiers(reserved)
        self.symbols: dict[str, None] = {}
        self.statements: list[str] = []
        self.unknowns: list[tuple[str, str]] = []
        """Symbols, each with the code that lists its values."""
        self._let = {definition.name: definition for definition in part.let}
        self._defined: dict[str, Code] = {}
        self._solved: dict[Expression, Code] = {}

    def apart(self, model: Model | None = None) -> "Translator":
        """For formulas in the same script that do not see this part's names."""
        other = Translator(Part("", "part", self.part.then, model, let=model.let if model else ()), ())
        other.identifiers, other.symbols = self.identifiers.apart(), self.symbols
        return other

    def symbol(self, name: str) -> Code:
        if name in self._let or (name == "pi" and name not in self.part.variables):
            raise NoReplay(f"{name} has two meanings in it")
        self.symbols[self.identifiers[name]] = None
        return Code(self.identifiers[name], free=frozenset((name,)))

    def code(self, node: Expression) -> Code:
        match node:
            case Number(value) if value.denominator == 1:
                return Code(str(value), is_int=True)
            case Number(value):
                return Code(f"sp.Rational({value.numerator}, {value.denominator})")
            case Name(name) if name in self._let:
                return self._definition(self._let[name])
            case Name("pi") if "pi" not in self.part.variables:
                return Code("sp.pi", transcendental=True)
            case Name(name):
                return self.symbol(name)
            case Unary(operator, operand):
                inner = self.code(operand)
                sign, binding = ("not ", Binding.NOT) if operator == "not" else ("-", Binding.SIGN)
                return replace(inner, text=sign + inner.within(binding), binding=binding)
            case Binary(operator, left, right):
                return _operation(operator, self.code(left), self.code(right))
            case Comparison(operators, operands):
                first, *rest = map(self.code, operands)
                links = (
                    one for o, side in zip(operators, rest, strict=True) for one in (Code(f'"{o}"'), side)
                )
                return call("holds", CONDITION, first, *links)
            case Vector(entries):
                return call("vector", (len(entries),), *map(self.code, entries))
            case Matrix(rows):
                lists = (_listed(*map(self.code, row)) for row in rows)
                return call("sp.ImmutableMatrix", (len(rows), len(rows[0])), _listed(*lists))
            case Index(operand, indices):
                whole = self.code(operand)
                return joined(f"{whole.exact}[{', '.join(str(i - 1) for i in indices)}]", NUMBER, whole)
        assert isinstance(node, Call)
        if node.function in self._let:
            return self._applied(self._let[node.function], [self.code(one) for one in node.arguments])
        return self._algebra(node) or self._calculus(node) or self._binder(node) or self._dynamics(node)

    def solving(self, function: str, names: tuple[str, ...], condition: Code) -> Code:
        """A call of a helper that finds all real values of one name at which a condition holds."""
        if len(names) > 1:
            raise NoReplay(f"it rests on solving for {', '.join(names)} together")
        if names[0] in condition.varied(names).irrational or condition.transcendental:
            raise NoReplay(f"it rests on solving for {names[0]} in a condition that is not polynomial")
        free = condition.free.difference(names)
        text = f"{function}({self.symbol(names[0]).text}, lambda: {condition.text})"
        return Code(text, CONDITION, free=free, frozen=free)

    def _definition(self, definition: Definition) -> Code:
        if definition.name not in self._defined:
            name, node = self.identifiers[definition.name], definition.body
            arguments = [self.symbol(argument).text for argument in definition.arguments]
            body = self.code(node) if arguments else self._unknown(node, name) or self.code(node)
            text, signature = name, ", ".join(arguments)
            if body.shape == CONDITION:
                self._require_direct_use(definition)
                self.statements.append(f"{name} = {f'lambda {signature}'.strip()}: {body.text}")
                text = name if arguments else f"{name}()"
            elif arguments:
                signature = signature if len(arguments) == 1 else f"({signature})"
                self.statements.append(f"{name} = sp.Lambda({signature}, {body.text})")
            elif body.text != name:
                self.statements.append(f"{name} = {body.exact if body.is_int else body.text}")
            self._defined[definition.name] = joined(text, body.shape, body)
        return self._defined[definition.name]

    def _require_direct_use(self, condition: Definition) -> None:
        """Python passes the arguments of a condition, so they cannot reach into other definitions."""
        for name in sorted(names_used_by(condition)) if condition.arguments else ():
            if name in self._defined:
                inner = self._defined[name].free.difference(self._let[name].arguments)
                reaches = not inner.isdisjoint(condition.arguments)
            else:
                reaches = name not in (*self.part.variables, "pi", *_ELEMENTARY, *_PIECEWISE)
            if reaches:
                raise NoReplay(f"the arguments of the condition {condition.name} reach into {name}")

    def _applied(self, definition: Definition, arguments: list[Code]) -> Code:
        if any(argument.shape != NUMBER for argument in arguments):
            raise NoReplay(f"an argument of {definition.name} is not a number")
        function = self._definition(definition)
        values = dict(zip(definition.arguments, arguments, strict=True))
        exact = function.shape == CONDITION
        texts = (argument.exact if exact and argument.is_int else argument.text for argument in arguments)
        return function.substituted(values, f"{function.text}({', '.join(texts)})")

    def _algebra(self, node: Call) -> Code | None:
        name = node.function
        if name in _ELEMENTARY or name in _PIECEWISE:
            arguments = (self.code(argument) for argument in node.arguments)
            result = call(_PIECEWISE.get(name, f"sp.{name}"), NUMBER, *arguments)
            beyond = name in _ELEMENTARY and name != "sqrt"
            return replace(result, irrational=result.free, transcendental=result.transcendental or beyond)
        match name, node.arguments:
            case "approx", (quantity, Number(unit=unit) | Unary(operand=Number(unit=unit)) as literal):
                gap = Binary("-", quantity, literal)
                margin = Number(unit, unit, "")
                return self.code(Comparison(("<", "<"), (Unary("-", margin), gap, margin)))
            case "implies", (premise, conclusion):
                return self.code(Binary("or", Unary("not", premise), conclusion))
            case "iff", (left, right):
                a, b = self.code(left), self.code(right)
                text = f"{a.within(Binding.ATOM)} == {b.within(Binding.ATOM)}"
                return joined(text, CONDITION, a, b, binding=Binding.COMPARISON)
            case "det" | "inverse", (operand,):
                square = self.code(operand)
                return call(name, NUMBER if name == "det" else square.shape, square)
            case "trace", (operand,):
                square = self.code(operand)
                return joined(f"{square.exact}.trace()", NUMBER, square)
            case "transpose", (operand,):
                array = self.code(operand)
                return joined(f"{array.exact}.T", (*shapes.dimensions(array.shape), 1)[1::-1], array)
            case "dot", (left, right):
                a, b = self.code(left), self.code(right)
                return joined(f"{a.exact}.dot({b.text})", NUMBER, a, b)
            case "has_eigenvalues", (square, values):
                return call(name, CONDITION, self.code(square), self._point(values))
            case "same_direction", (left, right):
                return call(name, CONDITION, self.code(left), self.code(right))
        return None

    def _calculus(self, node: Call) -> Code | None:
        if node.function not in ("diff", "at", "taylor"):
            return None
        formula, *rest = node.arguments
        inner = self.code(formula)
        if inner.shape == CONDITION:
            raise NoReplay("it substitutes in a condition")
        if node.function == "diff":
            names = [name for argument in rest for name in _names(argument)]
            return call("sp.diff", inner.shape, inner.varied(names), *map(self.symbol, names))
        if node.function == "at":
            values, more = {name.name: self.code(value) for name, value in node.keywords}, []
            lists = [_listed(*map(self.symbol, values)), _listed(*values.values())]
        else:
            centre, more = self._point(rest[1]), [_listed(*map(self.code, _entries(rest[2])))]
            values = dict.fromkeys(_names(rest[0]), centre)
            lists = [_listed(*map(self.symbol, values)), centre]
        return inner.substituted(values, call(node.function, NUMBER, inner, *lists, *more).text)

    def _binder(self, node: Call) -> Code | None:
        if node.function not in ("some", "every"):
            return self._unknown(node)
        names, condition = _names(node.arguments[0]), node.arguments[1]
        if node.function == "some":
            return call("bool", CONDITION, self.solving("solutions", names, self.code(condition)))
        exceptions = self.solving("solutions", names, self.code(Unary("not", condition)))
        return replace(exceptions, text=f"not {exceptions.text}", binding=Binding.NOT)

    def _unknown(self, node: Expression, identifier: str = "") -> Code | None:
        """A number that must be computed from the point. Formulas see it as one more symbol."""
        if not isinstance(node, Call) or node.function in self._let:
            return None
        if node.function not in ("root", "count", "reproduction_number", *_SPECTRAL, *_COEFFICIENTS):
            return None
        if node not in self._solved:
            if node.function in _SPECTRAL:
                values = call(node.function, NUMBER, self.code(node.arguments[0]))
            elif node.function not in ("root", "count"):
                values = self._dynamics(node)
            else:
                values = self.solving(node.function, _names(node.arguments[0]), self.code(node.arguments[1]))
            identifier = identifier or self.identifiers.fresh(f"{node.function}_{len(self._solved) + 1}")
            self.symbols[identifier] = None
            self.unknowns.append((identifier, values.text))
            self._solved[node] = Code(
                identifier, free=values.free, frozen=values.free, transcendental=values.transcendental
            )
        return self._solved[node]

    def _dynamics(self, node: Call) -> Code:
        name = node.function
        if name == "field_of":
            return self._other_field(node)
        if name not in (*_AT_A_POINT, *_OF_ORBITS):
            raise NoReplay(f"the scripts have no version of {name}(...)")
        first, *rest = node.arguments
        if name in _OF_ORBITS or (name in _STABILITY and (rest or not self._linear)):
            raise NoReplay(
                f"{name}(...) is a property of orbits, which a formula at one point does not settle"
            )
        assert self.part.model is not None
        if (kind := kind_of(self.part.model)) is not Kind.FLOW:
            raise NoReplay(f"the scripts have no version of {name}(...) for {kind.value}")
        state, field = self.part.model.state, self._field
        if name == "rate":
            return joined(f"rate({self.code(first).text})", NUMBER, self.code(first).varied(state), field)
        if len(state) != 2 and name in _PLANAR:
            raise NoReplay(f"{name}(...) is replayed for planar systems only")
        if name == "lyapunov" and rest:
            raise NoReplay("it rests on a higher focal value")
        place = self._point(first)
        names: list[str]
        if name == "centre_manifold":
            names, others = [], [self.code(argument) for argument in rest]
        elif name == "reproduction_number":
            infections = self._point(rest[1]).varied(state)
            at_point = infections.substituted(dict.fromkeys(state, place), infections.text)
            names, others = (
                [],
                [Code(f"[{', '.join(str(state.index(x)) for x in _names(rest[0]))}]"), at_point],
            )
        elif name in ("forward", "backward"):
            names, region = list(_names(rest[0])), self.code(rest[1])
            inside = region.varied(names).substituted(dict.fromkeys(state, place), f"lambda: {region.text}")
            others = [self.symbol(names[0]), inside]
        else:
            names = [one for argument in rest for one in _names(argument)]
            others = [self.symbol(one) for one in names]
        if name == "pullback":
            place, others = place.varied(names), [_listed(*others)]
        if name in (*_BRANCHING, "reproduction_number") and len(state) > _LARGEST:
            raise NoReplay(f"{name}(...) is replayed for up to {_LARGEST} variables only")
        function = f"{name}_by_hurwitz" if len(state) != 2 and name in ("sink", "source") else name
        whole = call(function, NUMBER, place, *others)
        size = len(state)
        shape = {"field": (size,), "pullback": (size,), "jacobian": (size, size)}.get(name)
        there = field.varied(names).substituted(dict.fromkeys(state, place), whole.text)
        return joined(whole.text, shape or CONDITION, there, whole)

    @cached_property
    def _field(self) -> Code:
        assert self.part.model is not None
        field = self._right_hand_sides(self.part.model)
        self.statements.append(f"STATE = {_listed(*map(self.symbol, self.part.model.state)).text}")
        self.statements.append(f"FIELD = {field.text}")
        return field

    def _right_hand_sides(self, model: Model) -> Code:
        return self.code(Vector(tuple(equation.expression for equation in model.equations)))

    def _other_field(self, node: Call) -> Code:
        model = next(one for one in self.part.other_models if (one.name,) == _names(node.arguments[0]))
        other = self.apart(model)
        field = other._right_hand_sides(model)
        self.statements += other.statements
        self.unknowns += other.unknowns
        place = self._point(node.arguments[1])
        values = {name.name: self.code(value) for name, value in node.keywords}
        values |= {name: self.code(Name(name)) for name in model.parameters if name not in values}
        names = _listed(*map(other.symbol, (*values, *model.state)))
        numbers = _listed(*values.values(), Code(f"*{place.text}"))
        text = call("at", NUMBER, field, names, numbers).text
        return field.substituted(values | dict.fromkeys(model.state, place), text)

    def _point(self, node: Expression) -> Code:
        place = self.code(node)
        return call("vector", (1,), place) if place.shape == NUMBER else place


def _operation(operator: str, left: Code, right: Code) -> Code:
    binding = BINDING[operator]
    if operator in ("and", "or"):
        text = f"{left.within(binding)} {operator} {right.within(binding + 1)}"
        return joined(text, CONDITION, left, right, binding=binding)
    shape = shapes.arithmetic(operator, left.shape, right.shape)
    if operator == "^":
        result = joined(f"{left.exact}**{right.within(Binding.SIGN)}", shape, left, right, binding=binding)
        return result if right.is_int else replace(result, irrational=result.free)
    if operator == "/" and left.is_int and right.is_int:
        return call("sp.Rational", NUMBER, left, right)
    if operator == "*" and len(shapes.dimensions(left.shape)) == 1 and right.shape != NUMBER:
        left, right = joined(f"{right.exact}.T", right.shape, right), left
    spaced = operator if binding == Binding.PRODUCT else f" {operator} "
    text = f"{left.within(binding)}{spaced}{right.within(binding + 1)}"
    if shape == NUMBER != left.shape:
        return joined(f"({text})[0]", shape, left, right)
    return replace(joined(text, shape, left, right, binding=binding), is_int=left.is_int and right.is_int)


def _listed(*entries: Code) -> Code:
    return joined(f"[{', '.join(entry.text for entry in entries)}]", NUMBER, *entries)


def _entries(node: Expression) -> tuple[Expression, ...]:
    return node.entries if isinstance(node, Vector) else (node,)


def _names(node: Expression) -> tuple[str, ...]:
    return tuple(entry.name for entry in _entries(node) if isinstance(entry, Name))
