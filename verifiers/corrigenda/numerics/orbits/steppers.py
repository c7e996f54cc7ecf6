"""Single steps of two Runge–Kutta methods, written out for each dimension.

With two or three variables, an array operation costs more than the arithmetic in it. Straight-line code on
floats beats scipy's compiled DOP853, which calls back through arrays, and its stiff solvers ten times over.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import cast

import numpy as np

from corrigenda.numerics.orbits import tableaux
from corrigenda.numerics.orbits.compiled import FloatFunction, State

StepEstimate = tuple[list[float], float]
"""The new place, and its estimated error as a multiple of the tolerance."""


@cache
def dormand_prince(
    size: int,
) -> Callable[[FloatFunction, State, State, float, float, float], StepEstimate | None]:
    """DOP853, of order 8: `step(field, place, slope, span, relative, absolute)`. None outside the domain."""
    each = range(size)

    def moved(weights: Sequence[float]) -> list[str]:
        return [f"x{i} + h * ({_weighted(weights, i)})" for i in each]

    def squared_error(weights: Sequence[float]) -> str:
        return " + ".join(f"(({_weighted(weights, i)}) / s{i}) ** 2" for i in each)

    return _function(
        "f, x, slope, h, relative, absolute",
        f"{_names('x', each)} = x",
        f"{_names('k0_', each)} = slope",
        *(
            f"{_names(f'k{s}_', each)} = f(({_listed(moved(weights))}))"
            for s, weights in enumerate(tableaux.DOP_PLACES, 1)
        ),
        f"{_names('y', each)} = {_listed(moved(tableaux.DOP_RESULT))}",
        *_scales(each),
        f"fifth, third = {_listed(map(squared_error, tableaux.DOP_ERRORS))}",
        f"return [{_names('y', each)}], fifth and h * fifth / sqrt({size} * (fifth + 0.01 * third))",
    )


@cache
def rosenbrock(
    size: int,
) -> Callable[[FloatFunction, State, State, float, float, float, State], StepEstimate | None]:
    """Rodas5P, of order 5 and L-stable. Its last argument is the Jacobian at the place, row by row."""
    each = range(size)

    def solved(stage: int) -> list[str]:
        return [f"k{stage}_{i} = {' + '.join(f'w{i * size + j} * r{j}' for j in each)}" for i in each]

    lines = solved(0)
    stages = zip(tableaux.RODAS_PLACES, tableaux.RODAS_COUPLINGS, strict=True)
    for stage, (places, couplings) in enumerate(stages, 1):
        lines += [f"y{i} = x{i} + {_weighted(places, i)}" for i in each]
        lines.append(f"{_names('r', each)} = f(({_names('y', each)}))")
        lines += [f"r{i} += ({_weighted(couplings, i)}) / h" for i in each]
        lines += solved(stage)
    last = len(tableaux.RODAS_PLACES)
    return _function(
        "f, x, slope, h, relative, absolute, jacobian",
        f"{_names('x', each)} = x",
        f"{_names('r', each)} = slope",
        f"{_names('w', range(size**2))} = resolvent(jacobian, {tableaux.RODAS_GAMMA} * h)",
        *lines,
        *(f"y{i} += k{last}_{i}" for i in each),
        *_scales(each),
        f"error = sqrt(({' + '.join(f'(k{last}_{i} / s{i}) ** 2' for i in each)}) / {size})",
        f"return [{_names('y', each)}], error",
    )


def _resolvent(jacobian: State, t: float) -> Sequence[float]:
    """(I/t - J)⁻¹, row by row."""
    if len(jacobian) == 4:
        a, b, c, d = jacobian
        a, b, c, d = 1 - t * a, t * b, t * c, 1 - t * d
        scale = t / (a * d - b * c)
        return d * scale, b * scale, c * scale, a * scale
    size = math.isqrt(len(jacobian))
    inverse = np.linalg.inv(np.eye(size) / t - np.reshape(jacobian, (size, size)))
    return [float(entry) for entry in inverse.flat]


def _listed(items: Iterable[str]) -> str:
    return "".join(f"{item}, " for item in items)


def _names(stem: str, indices: range) -> str:
    return _listed(f"{stem}{i}" for i in indices)


def _weighted(weights: Sequence[float], i: int) -> str:
    return " + ".join(f"{float(weight)!r} * k{stage}_{i}" for stage, weight in enumerate(weights) if weight)


def _scales(each: range) -> list[str]:
    return [f"s{i} = absolute + relative * max(abs(x{i}), abs(y{i}))" for i in each]


def _function(parameters: str, *lines: str) -> Callable[..., StepEstimate | None]:
    """Outside its domain the field is None, and unpacking that raises `TypeError`."""
    scope = {"sqrt": math.sqrt, "resolvent": _resolvent, "errors": (TypeError, ArithmeticError, ValueError)}
    body = "".join(f"  {line}\n" for line in lines)
    exec(f"def step({parameters}):\n try:\n{body} except errors:\n  return None", scope)
    return cast(Callable[..., StepEstimate | None], scope["step"])
