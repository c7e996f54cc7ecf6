"""Single steps of two Runge–Kutta methods, written out for each dimension.

With two or three variables, an array operation costs more than the arithmetic in it. Straight-line code on
floats beats scipy's compiled DOP853, which calls back through arrays, and its stiff solvers ten times over.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import cast

import numpy as np
from scipy.integrate import DOP853

from corrigenda.dynamics.orbits.compiled import Function, State

Step = tuple[list[float], float]
"""The new place, and its estimated error as a multiple of the tolerance."""

# Rodas5P (Steinebach, 2023), in the transformed variables of Hairer and Wanner. The last stage is the error.
_GAMMA = 0.21193756319429014
_SIXTH = (
    -7.502846399306121,
    2.561846144803919,
    -11.627539656261098,
    -0.18268767659942256,
    0.030198172008377946,
)
_PLACES = (
    (3.0,),
    (2.849394379747939, 0.45842242204463923),
    (-6.954028509809101, 2.489845061869568, -10.358996098473584),
    (2.8029986275628964, 0.5072464736228206, -0.3988312541770524, -0.04721187230404641),
    _SIXTH,
    (*_SIXTH, 1.0),
    (*_SIXTH, 1.0, 1.0),
)
_COUPLINGS = (
    (-14.155112264123755,),
    (-17.97296035885952, -2.859693295451294),
    (147.12150275711716, -1.41221402718213, 71.68940251302358),
    (165.43517024871676, -0.4592823456491126, 42.90938336958603, -5.961986721573306),
    (24.854864614690072, -3.0009227002832186, 47.4931110020768, 5.5814197821558125, -0.6610691825249471),
    (30.91273214028599, -3.1208243349937974, 77.79954646070892, 34.28646028294783, -19.097331116725623,
     -28.087943162872662),
    (37.80277123390563, -3.2571969029072276, 112.26918849496327, 66.9347231244047, -40.06618937091002,
     -54.66780262877968, -9.48861652309627),
)  # fmt: skip


@cache
def dormand_prince(size: int) -> Callable[[Function, State, State, float, float, float], Step | None]:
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
            f"{_names(f'k{s}_', each)} = f(({_listed(moved(DOP853.A[s]))}))"
            for s in range(1, DOP853.n_stages)
        ),
        f"{_names('y', each)} = {_listed(moved(DOP853.B))}",
        *_scales(each),
        f"fifth, third = {squared_error(DOP853.E5)}, {squared_error(DOP853.E3)}",
        f"return [{_names('y', each)}], fifth and h * fifth / sqrt({size} * (fifth + 0.01 * third))",
    )


@cache
def rosenbrock(size: int) -> Callable[[Function, State, State, float, float, float, State], Step | None]:
    """Rodas5P, of order 5 and L-stable. Its last argument is the Jacobian at the place, row by row."""
    each = range(size)

    def solved(stage: int) -> list[str]:
        return [f"k{stage}_{i} = {' + '.join(f'w{i * size + j} * r{j}' for j in each)}" for i in each]

    lines = solved(0)
    for stage, (places, couplings) in enumerate(zip(_PLACES, _COUPLINGS, strict=True), 1):
        lines += [f"y{i} = x{i} + {_weighted(places, i)}" for i in each]
        lines.append(f"{_names('r', each)} = f(({_names('y', each)}))")
        lines += [f"r{i} += ({_weighted(couplings, i)}) / h" for i in each]
        lines += solved(stage)
    last = len(_PLACES)
    return _function(
        "f, x, slope, h, relative, absolute, jacobian",
        f"{_names('x', each)} = x",
        f"{_names('r', each)} = slope",
        f"{_names('w', range(size**2))} = resolvent(jacobian, {_GAMMA} * h)",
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


def _function(parameters: str, *lines: str) -> Callable[..., Step | None]:
    """Outside its domain the field is None, and unpacking that raises `TypeError`."""
    scope = {"sqrt": math.sqrt, "resolvent": _resolvent, "errors": (TypeError, ArithmeticError, ValueError)}
    body = "".join(f"  {line}\n" for line in lines)
    exec(f"def step({parameters}):\n try:\n{body} except errors:\n  return None", scope)
    return cast(Callable[..., Step | None], scope["step"])
