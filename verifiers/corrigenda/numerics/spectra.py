"""Characteristic roots of a delay equation, and growth rates under diffusion, in floats."""

import math
from typing import Any

import numpy as np
from scipy.linalg import matrix_balance

from corrigenda.kernel.oracles import Undecided

Array = Any
MAX_UNKNOWNS = 240


def size_of(*matrices: Array) -> float:
    """A bound on the eigenvalues of Σ zₖMₖ for |zₖ| ≤ 1, in units that suit the matrices."""
    return float(np.linalg.norm(matrix_balance(sum(map(np.abs, matrices)), permute=False)[0], 2))


def characteristic_roots(now: Array, then: Array, delay: float) -> Array:
    """Of x′ = now·x + then·x(t - delay): all with Re λ ≥ 0, and some others.

    They are the eigenvalues of d/dt on histories, collocated at Chebyshev's points (Breda, Maset and
    Vermiglio, Pseudospectral differencing methods for characteristic roots of delay equations, 2005).
    """
    size, n = size_of(now, then), len(now)
    if size * delay < 1e-8:
        return np.linalg.eigvals(now + then)
    if (degree := 12 + math.ceil(min(size * delay, MAX_UNKNOWNS))) * n > MAX_UNKNOWNS:
        raise Undecided("the delay is too long for the roots to be computed")
    nodes = np.cos(np.pi * np.arange(degree + 1) / degree)
    weights = np.r_[2, np.ones(degree - 1), 2] * (-1.0) ** np.arange(degree + 1)
    slopes = np.outer(weights, 1 / weights) / (nodes[:, None] - nodes + np.eye(degree + 1))
    generator = np.kron(2 * (slopes - np.diag(slopes.sum(axis=1))), np.eye(n))
    generator[:n] = 0
    generator[:n, :n], generator[:n, -n:] = delay * now, delay * then
    roots = np.linalg.eigvals(generator) / delay
    return roots[np.abs(roots) <= 1.01 * size + 1 / delay]


def growth_rate(jacobian: Array, diffusion: Array, wavenumber: float) -> float:
    return float(np.linalg.eigvals(jacobian - wavenumber**2 * diffusion).real.max())


def marginal_wavenumbers(jacobian: Array, diffusion: Array) -> list[float]:
    """In order, among others: each k at which two eigenvalues of J - k²D sum to zero. J must be stable."""
    unit = np.eye(len(jacobian))
    first, second = (np.kron(matrix, unit) + np.kron(unit, matrix) for matrix in (jacobian, diffusion))
    inverse_squares = np.linalg.eigvals(np.linalg.solve(first, second))
    real = inverse_squares[np.abs(inverse_squares.imag) < inverse_squares.real / 10].real
    return sorted((real**-0.5).tolist())
