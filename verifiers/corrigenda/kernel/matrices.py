"""Linear algebra on terms. Nothing here divides, so it adds no side condition."""

from collections.abc import Sequence
from functools import lru_cache

from corrigenda.kernel.terms import NOUGHT, ONE, Matrix, Term, Vector, total


def dot(left: Sequence[Term], right: Sequence[Term]) -> Term:
    return total(a * b for a, b in zip(left, right, strict=True) if a is not NOUGHT and b is not NOUGHT)


def transpose(matrix: Sequence[Sequence[Term]]) -> Matrix:
    return tuple(zip(*matrix, strict=True))


def apply(matrix: Matrix, vector: Sequence[Term]) -> Vector:
    return tuple(dot(row, vector) for row in matrix)


def multiply(left: Matrix, right: Matrix) -> Matrix:
    columns = transpose(right)
    return tuple(apply(columns, row) for row in left)


def identity(size: int) -> Matrix:
    return tuple(tuple(ONE if i == j else NOUGHT for j in range(size)) for i in range(size))


def trace(matrix: Matrix) -> Term:
    return total(row[i] for i, row in enumerate(matrix))


def _minor(matrix: Matrix, row: int, column: int) -> Matrix:
    return tuple(r[:column] + r[column + 1 :] for i, r in enumerate(matrix) if i != row)


@lru_cache(maxsize=4096)
def determinant(matrix: Matrix) -> Term:
    if not matrix:
        return ONE
    i = 0
    if len(matrix) > 6:
        # Along the sparsest row or column, if that is sparse enough.
        matrix = max(matrix, transpose(matrix), key=lambda m: max(row.count(NOUGHT) for row in m))
        i = max(range(len(matrix)), key=lambda k: matrix[k].count(NOUGHT))
        if len(matrix) - matrix[i].count(NOUGHT) > 3:
            return resolvent(matrix)[0][-1] * (-1 if len(matrix) % 2 else 1)
    entries = ((j, entry) for j, entry in enumerate(matrix[i]) if entry is not NOUGHT)
    return total((-1) ** (i + j) * entry * determinant(_minor(matrix, i, j)) for j, entry in entries)


def adjugate(matrix: Matrix) -> Matrix:
    size = range(len(matrix))
    return tuple(tuple((-1) ** (i + j) * determinant(_minor(matrix, j, i)) for j in size) for i in size)


@lru_cache(maxsize=64)
def resolvent(matrix: Matrix) -> tuple[Vector, tuple[Matrix, ...]]:
    """The coefficients of det(λ - A) and of adj(λ - A), highest power first (Faddeev–LeVerrier)."""
    size = len(matrix)
    characteristic, adjugates = [ONE], [identity(size)]
    for k in range(1, size + 1):
        step = multiply(matrix, adjugates[-1])
        coefficient = (-1) ** k * determinant(matrix) if k == size <= 6 else -trace(step) / k
        characteristic.append(coefficient)
        adjugates.append(
            tuple(
                tuple(x + coefficient if i == j else x for j, x in enumerate(r)) for i, r in enumerate(step)
            )
        )
    return tuple(characteristic), tuple(adjugates[:-1])
