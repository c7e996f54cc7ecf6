"""Whether a model is a flow, a map or a delay equation."""

from enum import Enum

from corrigenda.language.claims import Model
from corrigenda.language.scopes import definitions_reached
from corrigenda.language.syntax import Call, Expression
from corrigenda.language.walk import walk


class Kind(Enum):
    FLOW = "an ordinary differential equation"
    MAP = "a map"
    DELAY = "a delay equation"


def delay_of(model: Model) -> Expression | None:
    """The time in its first `delayed(x, tau)`. The checker sees to it that the others have the same."""
    if "delayed" in (*model.parameters, *model.state, *(one.name for one in model.let)):
        return None
    formulas = [equation.expression for equation in model.equations]
    reached = definitions_reached(formulas, model.let)
    formulas += [one.body for one in model.let if one.name in reached]
    calls = (node for formula in formulas for node in walk(formula) if isinstance(node, Call))
    return next((c.arguments[1] for c in calls if c.function == "delayed" and len(c.arguments) == 2), None)


def kind_of(model: Model) -> Kind:
    return Kind.MAP if model.is_map else Kind.FLOW if delay_of(model) is None else Kind.DELAY
