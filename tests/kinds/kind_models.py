"""Models of the other kinds, and their functions evaluated at a point."""

from corrigenda.kernel.meaning.elaboration import Elaborator
from corrigenda.kernel.terms import both
from corrigenda.language.parser import parse
from corrigenda.numerics.point import Point
from small_claims import part, term


def model(equations, parameters="", *given):
    return {"equations": equations.split("; "), "parameters": parameters.split(), "given": list(given)}


def value(system, formula, **values):
    """A condition's truth, or a number as a float."""
    found = Elaborator.of(part("0 == 0", system)).value(parse(formula))
    point = Point({name: term(text) for name, text in values.items()})
    return (
        point.truth(both(found.defined, found.term)) if found.is_condition else point.approximate(found.term)
    )


def linear(head, now, then=None):
    """The model with this matrix, and its origin."""
    names = "xyzw"[: len(now)]
    rows = [[f"({c})*{x}" for c, x in zip(row, names, strict=True)] for row in now]
    for row, lagged in zip(rows, () if then is None else then, strict=False):
        row += [f"({c})*delayed({x}, tau)" for c, x in zip(lagged, names, strict=True)]
    equations = "; ".join(f"{head.format(x)} = {' + '.join(row)}" for x, row in zip(names, rows, strict=True))
    return model(equations, "tau"), f"({'0, ' * len(names)})"
