"""What a reader needs in order to follow a part: its model, and the definitions that it uses."""

from corrigenda.language.claims import Definition, Model, Part
from corrigenda.language.scopes import definitions_reached


def definitions_used(*parts: Part) -> list[Definition]:
    """Those that the parts or their equations mention, directly or through others, in the files' order."""
    found: list[Definition] = []
    for part in parts:
        formulas = (*part.given, part.then, *(part.model.equations if part.model else ()))
        reached = definitions_reached((formula.expression for formula in formulas), part.let)
        found += [one for one in part.let if one.name in reached and one not in found]
    return found


def shared_definitions(*parts: Part) -> list[Definition]:
    """Those in use that mean the same in every one of the parts."""
    return [one for one in definitions_used(*parts) if all(one in part.let for part in parts)]


def equations(model: Model) -> list[str]:
    return [
        f"{model.head(name)} = {rate.text}" for name, rate in zip(model.state, model.equations, strict=True)
    ]


def model_clauses(model: Model) -> list[tuple[str, str]]:
    """The model as (key, text) pairs, without its definitions."""
    return [
        *(("equation", equation) for equation in equations(model)),
        *([("parameters", ", ".join(model.parameters))] if model.parameters else []),
        *([("given", ", ".join(formula.text for formula in model.given))] if model.given else []),
    ]
