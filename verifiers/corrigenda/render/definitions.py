"""What a reader needs in order to follow a part: its model, and the definitions that it uses."""

from corrigenda.language.claims import Definition, Model, Part
from corrigenda.language.syntax import Call, Name
from corrigenda.language.walk import walk


def definitions_used(*parts: Part) -> list[Definition]:
    """Those that the parts' own formulas mention, directly or through others, in the order of the files."""
    found: list[Definition] = []
    for part in parts:
        by_name = {definition.name: definition for definition in part.let}
        pending = [formula.expression for formula in (*part.given, part.then)]
        while pending:
            for node in walk(pending.pop()):
                name = (
                    node.name if isinstance(node, Name) else node.function if isinstance(node, Call) else ""
                )
                if name in by_name:
                    pending.append(by_name.pop(name).body)
        found += [one for one in part.let if one.name not in by_name and one not in found]
    return found


def equations(model: Model) -> list[str]:
    return [f"{name}' = {rate.text}" for name, rate in zip(model.state, model.equations, strict=True)]


def model_clauses(model: Model) -> list[tuple[str, str]]:
    """The model as (key, text) pairs, without its definitions."""
    return [
        *(("equation", equation) for equation in equations(model)),
        *([("parameters", ", ".join(model.parameters))] if model.parameters else []),
        *([("given", ", ".join(formula.text for formula in model.given))] if model.given else []),
    ]
