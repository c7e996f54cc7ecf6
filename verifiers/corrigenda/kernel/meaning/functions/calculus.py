"""Derivatives, substitution and Taylor coefficients."""

from collections.abc import Mapping
from dataclasses import replace
from math import factorial, prod

from corrigenda.kernel.meaning.registry import builtin
from corrigenda.kernel.meaning.values import Value
from corrigenda.language.signatures import Gives, Takes


@builtin(Takes.QUANTITY, Takes.VARIABLE, gives=Gives.LIKE_FIRST, repeats_last=True)
def diff(quantity: Value, *names: str) -> Value:
    for name in names:
        quantity = quantity.differentiated(name)
    return quantity


@builtin(Takes.ANYTHING, gives=Gives.LIKE_FIRST, keywords=True)
def at(formula: Value, settings: Mapping[str, Value]) -> Value:
    return formula.at(settings)


@builtin(Takes.QUANTITY, Takes.VARIABLES, Takes.COORDINATES, Takes.ORDERS, gives=Gives.LIKE_FIRST)
def taylor(quantity: Value, names: tuple[str, ...], centre: Value, orders: tuple[int, ...]) -> Value:
    quantity = quantity.differentiable(names, sum(orders)) if any(orders) else quantity
    derivative = diff(
        quantity, *(name for name, order in zip(names, orders, strict=True) for _ in range(order))
    )
    there = derivative.at(
        {name: replace(centre, data=x) for name, x in zip(names, centre.vector, strict=True)}
    )
    return there.mapped(lambda entry: entry / prod(map(factorial, orders)))
