"""Checking a call of a built-in function against its signature."""

from dataclasses import dataclass, field

from corrigenda.language import advice, limits, sizes
from corrigenda.language.claims import Model
from corrigenda.language.errors import suggest
from corrigenda.language.inference import Bindings, Inference, Type, combined, counted, whole_literal
from corrigenda.language.kinds import Kind, delay_of, kind_of
from corrigenda.language.names import free_names, names_used_by
from corrigenda.language.printer import show
from corrigenda.language.scopes import definitions_reached
from corrigenda.language.shapes import (
    CONDITION,
    NUMBER,
    UNKNOWN,
    Misfit,
    Shape,
    describe,
    dimensions,
    is_square,
)
from corrigenda.language.signatures import Gives, Signature, Takes
from corrigenda.language.syntax import Call, Expression, Name, Number, Unary, Vector

_WANTED = {
    Takes.NUMBER: "a number",
    Takes.CONDITION: "a condition",
    Takes.NUMBERS: "a number or a tuple of numbers",
    Takes.VECTOR: "a vector",
    Takes.SQUARE: "a square matrix",
    Takes.ARRAY: "a vector or matrix",
    Takes.QUANTITY: "a number, vector or matrix",
    Takes.ANYTHING: "a formula",
    Takes.POINT: "a point",
    Takes.DIFFUSION: "the rates of diffusion",
    Takes.PARAMETER: "a parameter",
    Takes.VARIABLE: "a variable",
    Takes.VARIABLES: "a variable or a tuple of them",
    Takes.STATE_VARIABLES: "a state variable or a tuple of them",
    Takes.COORDINATES: "a value for each variable",
    Takes.ORDERS: "an order for each variable",
    Takes.ORDER: "an order",
    Takes.BOUND_NAME: "a name",
    Takes.BOUND_NAMES: "a name or a tuple of names",
    Takes.LITERAL: "a decimal literal",
    Takes.MODEL: "the name of a model",
}


@dataclass
class _Site:
    """One call, with what its earlier arguments have settled."""

    signature: Signature
    bound: Bindings
    model: Model | None
    variables: int | None = None
    vector: Shape | None = None
    parameters: set[str] = field(default_factory=set)

    @property
    def dimension(self) -> int:
        return len(self.model.state) if self.model else 0


class Checker(Inference):
    """Inference over the whole language."""

    models_called: tuple[Model, ...] = ()

    def built_in(self, node: Call, signature: Signature, bound: Bindings) -> Type:
        if node.keywords and not signature.keywords:
            raise Misfit(f"`{node.function}` takes no `name = value`", "Write `==` for an equality.")
        places = _places(node, signature)
        if node.function == "delayed":
            self._delayed(node, bound)
        site = _Site(signature, bound, self._model(node, signature))
        operands = self._settings(node, site)
        arguments = []
        for argument, takes in zip(node.arguments, places, strict=True):
            try:
                arguments.append(self._argument(argument, takes, site))
            except Misfit as error:
                arguments.append(self.fault(argument, *error.args))
                if takes in (Takes.BOUND_NAME, Takes.BOUND_NAMES):
                    return Type(UNKNOWN)
        if places.count(Takes.VARIABLE) > limits.DERIVATIVE_ORDER:
            raise Misfit(f"the order exceeds the limit of {limits.DERIVATIVE_ORDER}", "Lower it.")
        if site.model:
            operands += self._field_inputs(node, site, site.model)
        size = sizes.of_operation(node.function, [argument.size for argument in arguments])
        if signature.keywords and Takes.MODEL not in places:
            # The substituted values are already counted wherever the first argument uses them.
            return arguments[0]._replace(depth=arguments[0].depth + 1)
        return combined(_result(site, arguments), [*arguments, *operands], size)

    def _delayed(self, node: Call, bound: Bindings) -> None:
        (subject, delay), model = node.arguments, self.equations_of
        if model is None or model.is_map:
            remedy = "In a map, give the earlier value a variable of its own: `next(y) = x`."
            message = "`delayed` can stand only in a model's differential equations"
            raise Misfit(message, remedy if model else "A claim speaks of the equilibria: `sink(p)`.")
        if not isinstance(subject, Name) or subject.name not in model.state or subject.name in bound:
            remedy = "Delay each variable by itself: `delayed(x, tau)*delayed(y, tau)`."
            raise Misfit("`delayed` takes a state variable first", remedy)
        reached = (self.let[name] for name in definitions_reached([delay], self.let.values()))
        if free_names(delay).union(*map(names_used_by, reached)) & {*model.state, *bound}:
            remedy = "Write it in the model's parameters. The language does not hold delays that vary."
            raise Misfit("a delay must be a constant of the model", remedy)
        if delay != (first := delay_of(model)):
            known = (
                f"Write `{show(first)}` in each `delayed`" if first else "Put `delayed` in the model itself"
            )
            raise Misfit("a model can have only one delay", f"{known}. {advice.NOT_HELD}")

    def _model(self, node: Call, signature: Signature) -> Model | None:
        name = node.function
        if not signature.needs_model and Takes.MODEL not in signature.takes:
            return None
        if self.equations_of:
            message = f"the equations of a model cannot use the dynamics function `{name}`"
            raise Misfit(message, "Write the right-hand side with algebra functions only.")
        if Takes.MODEL in signature.takes:
            return self._named_model(node.arguments[signature.takes.index(Takes.MODEL)])
        if self.model is None:
            raise Misfit(f"`{name}` needs a model, and there is none", self.no_model)
        with_order = signature.order_needs_flow and len(node.arguments) == len(signature.takes)
        if (kind := kind_of(self.model)) not in signature.kinds or (with_order and kind is not Kind.FLOW):
            message = f"`{name}`{' with an order' if with_order else ''} has no meaning for {kind.value}"
            raise Misfit(message, advice.functions_for(kind, self.signatures))
        if signature.planar and len(self.model.state) != 2:
            message = f"`{name}` is for planar systems only"
            raise Misfit(
                message, f"This model has {counted(len(self.model.state), 'state variable')}, not 2."
            )
        return self.model

    def _named_model(self, node: Expression) -> Model:
        name = node.name if isinstance(node, Name) else ""
        if name not in self.other_models:
            remedy = f"The models in paper.toml are: {', '.join(self.other_models) or 'none'}."
            message = f"the paper has no model `{name}`" if name else "expected the name of a model"
            raise Misfit(message, suggest(name, self.other_models, remedy))
        if self.other_models[name] not in self.models_called:
            self.models_called += (self.other_models[name],)
        return self.other_models[name]

    def _settings(self, node: Call, site: _Site) -> list[Type]:
        """Checks the `name = value` arguments. Without a model they substitute into the others."""
        values: dict[str, Type] = {}
        for name, value in node.keywords:
            try:
                if name.name in values:
                    raise Misfit(f"`{name.name}` is set twice", "Keep one of the two.")
                if site.model:
                    _parameter(name, site.model)
                else:
                    self._variable(name, site.bound)
            except Misfit as error:
                self.fault(name, *error.args)
            values[name.name] = self.expect(value, NUMBER, site.bound)
        if values and not site.model:
            site.bound = {**site.bound, **values}
        return list(values.values())

    def _field_inputs(self, node: Call, site: _Site, model: Model) -> list[Type]:
        """The values that a dynamics function takes from its surroundings without naming them."""
        if Takes.MODEL in site.signature.takes:
            given = {name.name for name, _ in node.keywords}
            names = [name for name in model.parameters if name not in given]
            known = (site.bound, self.variables, self.let, self.tolerated)
            if missing := [name for name in names if not any(name in group for group in known)]:
                message = f"no value here for {', '.join(missing)} of the model `{model.name}`"
                raise Misfit(message, f"Add `{missing[0]} = ...` to the call, or declare it under `forall`.")
            return [self.expect(Name(name, column=node.column), NUMBER, site.bound) for name in names]
        if not any(variable.existential for variable in self.variables.values()):
            return []
        equations = [equation.expression for equation in model.equations]
        reached = (self.let[name] for name in definitions_reached(equations, self.let.values()))
        inputs = set[str]().union(*map(free_names, equations), *map(names_used_by, reached))
        if {Takes.POINT, Takes.CONDITION}.intersection(site.signature.takes):
            inputs.difference_update(model.state)
        return [site.bound.get(name) or self.variables[name] for name in inputs if name in self.variables]

    def _argument(self, node: Expression, takes: Takes, site: _Site) -> Type:
        match takes:
            case Takes.BOUND_NAME | Takes.BOUND_NAMES:
                names = _names(node, takes, site)
                site.bound = {**site.bound, **{name.name: Type(NUMBER) for name in names}}
            case Takes.VARIABLE | Takes.VARIABLES:
                names = _names(node, takes, site)
                site.variables = len(names)
                if site.signature.gives is Gives.POINT and len(names) != site.dimension:
                    raise Misfit(
                        f"expected {counted(site.dimension, 'variable')}", "Name one for each equation."
                    )
                found = combined(NUMBER, [self._variable(name, site.bound) for name in names])
                # Variables that only say what the coordinates stand for leave no trace in the result.
                return Type(NUMBER) if Takes.COORDINATES in site.signature.takes else found
            case Takes.STATE_VARIABLES if site.model:
                names, state = _names(node, takes, site), site.model.state
                site.variables = len(names)
                site.bound = {**site.bound, **dict.fromkeys(state, Type(NUMBER))}
                if stray := next((name.name for name in names if name.name not in state), None):
                    remedy = f"The state variables are: {', '.join(state)}."
                    raise Misfit(f"`{stray}` is not a state variable", suggest(stray, state, remedy))
            case Takes.PARAMETER if site.model:
                (name,) = _names(node, takes, site)
                _parameter(name, site.model)
                if name.name in site.parameters:
                    raise Misfit(f"`{name.name}` is named twice", "Name different parameters.")
                site.parameters.add(name.name)
                return self.infer(name, site.bound)
            case Takes.ORDER | Takes.ORDERS:
                _orders(node, takes, site)
            case Takes.LITERAL:
                negated = node.operand if isinstance(node, Unary) and node.operator == "-" else node
                if not isinstance(negated, Number):
                    remedy = (
                        "Write it as printed, such as `0.148` or `1.5e-3`: its last digit is the tolerance."
                    )
                    raise Misfit("expected a decimal literal", remedy)
            case Takes.MODEL:
                pass
            case _:
                bound = site.bound
                if takes is Takes.CONDITION and site.model:
                    bound = {**bound, **dict.fromkeys(site.model.state, Type(NUMBER))}
                found = self.infer(node, bound)
                _fit(found.shape, takes, site)
                return found
        return Type(NUMBER)

    def _variable(self, node: Name, bound: Bindings) -> Type:
        if node.name in self.let and node.name not in bound:
            remedy = "Name a variable. To vary it, declare it under `forall` in place of `let`."
            raise Misfit(f"`{node.name}` is a definition, not a variable", remedy)
        if node.name == "pi" and "pi" not in (*bound, *self.variables):
            raise Misfit("`pi` is a constant, not a variable", "Name a variable.")
        if self.equations_of and node.name not in (*bound, *self.variables):
            message = f"an equation cannot differentiate or substitute by `{node.name}`: it is not declared"
            raise Misfit(message, advice.NOT_HELD)
        return self.expect(node, NUMBER, bound)


def _places(node: Call, signature: Signature) -> tuple[Takes, ...]:
    """What each argument of the call has to be."""
    count, most = len(node.arguments), len(signature.takes)
    least = most - signature.optional
    if least <= count and (count <= most or signature.repeats_last):
        return (signature.takes + signature.takes[-1:] * (count - most))[:count]
    wanted = f"{least} to {most} arguments" if least < most else counted(most, "argument")
    if signature.repeats_last:
        wanted = f"at least {counted(least, 'argument')}"
    remedy = _usage(signature)
    if count > most and Takes.POINT in signature.takes:
        remedy += f" A point has its own parentheses: `{node.function}((x, y))`."
    elif count > most and isinstance(node.arguments[-1], Number):
        remedy += " Decimals take a point: `0.5`, not `0,5`."
    raise Misfit(f"`{node.function}` takes {wanted}, not {count}", remedy)


def _usage(signature: Signature) -> str:
    return f"`{signature.name}` takes {', then '.join(_WANTED[takes] for takes in signature.takes)}."


def _names(node: Expression, takes: Takes, site: _Site) -> list[Name]:
    several = isinstance(node, Vector) and takes in (
        Takes.VARIABLES,
        Takes.STATE_VARIABLES,
        Takes.BOUND_NAMES,
    )
    entries = node.entries if several and isinstance(node, Vector) else (node,)
    names = [entry for entry in entries if isinstance(entry, Name)]
    if len(names) < len(entries):
        raise Misfit(f"expected {_WANTED[takes]}", _usage(site.signature))
    if len(set(names)) < len(names):
        raise Misfit("a name stands twice in this tuple", "Name different variables.")
    return names


def _parameter(node: Name, model: Model) -> None:
    if node.name not in model.parameters:
        remedy = f"Its parameters are: {', '.join(model.parameters) or 'none'}."
        raise Misfit(
            f"`{node.name}` is not a parameter of the model", suggest(node.name, model.parameters, remedy)
        )


def _orders(node: Expression, takes: Takes, site: _Site) -> None:
    least, most = site.signature.orders if takes is Takes.ORDER else (0, limits.DERIVATIVE_ORDER)
    entries = node.entries if takes is Takes.ORDERS and isinstance(node, Vector) else (node,)
    if takes is Takes.ORDERS and site.variables not in (None, len(entries)):
        raise Misfit("expected one order for each variable", _usage(site.signature))
    if any((order := whole_literal(entry)) is None or not least <= order <= most for entry in entries):
        raise Misfit(f"an order is a literal whole number from {least} to {most}", "Write it in digits.")


def _fit(shape: Shape, takes: Takes, site: _Site) -> None:
    if shape == UNKNOWN:
        return
    wanted, rank = _WANTED[takes], len(dimensions(shape))
    if takes in (Takes.POINT, Takes.COORDINATES):
        length = site.dimension if takes is Takes.POINT else site.variables
        fits = length is None or shape == (length,) or (length == 1 and shape == NUMBER)
        wanted = f"a point with {counted(length or 0, 'coordinate')}"
    elif takes is Takes.DIFFUSION:
        size = site.dimension
        fits = shape in ((size,), (size, size)) or (size == 1 and shape == NUMBER)
        wanted = f"{counted(size, 'rate')} of diffusion, or a {size} by {size} matrix"
    elif takes is Takes.VECTOR:
        site.vector = site.vector or (shape if rank == 1 else None)
        fits = shape == site.vector
        wanted = describe(site.vector) if site.vector else wanted
    else:
        fits = {
            Takes.NUMBER: shape == NUMBER,
            Takes.NUMBERS: shape == NUMBER or rank == 1,
            Takes.CONDITION: shape == CONDITION,
            Takes.SQUARE: is_square(shape),
            Takes.ARRAY: rank > 0,
            Takes.QUANTITY: shape != CONDITION,
        }.get(takes, True)
    if not fits:
        raise Misfit(f"expected {wanted}, but this is {describe(shape)}", _usage(site.signature))


def _result(site: _Site, arguments: list[Type]) -> Shape:
    match site.signature.gives:
        case Gives.NUMBER:
            return NUMBER
        case Gives.CONDITION:
            return CONDITION
        case Gives.POINT:
            return (site.dimension,)
        case Gives.JACOBIAN:
            return (site.dimension, site.dimension)
        case Gives.LIKE_FIRST:
            return arguments[0].shape
        case Gives.TRANSPOSED:
            lengths = dimensions(arguments[0].shape)
            return (1, *lengths) if len(lengths) == 1 else lengths[::-1] or UNKNOWN
