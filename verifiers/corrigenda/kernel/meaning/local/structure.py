"""Where a matrix has its eigenvalues, as conditions that stay small if the matrix has structure.

A Metzler matrix has no negative entry off its diagonal. What is used of those is in Berman and Plemmons,
*Nonnegative Matrices in the Mathematical Sciences*, chapter 6.
"""

from collections.abc import Callable, Iterable
from functools import lru_cache
from math import isqrt

from flint import fmpq

from corrigenda.kernel.binding import connected
from corrigenda.kernel.exact.algebraic import Exact
from corrigenda.kernel.exact.valuation import Valuation
from corrigenda.kernel.matrices import determinant, resolvent
from corrigenda.kernel.meaning.local import spectrum
from corrigenda.kernel.oracles import Meaning
from corrigenda.kernel.terms import (
    FALSE,
    NOUGHT,
    ONE,
    Matrix,
    Op,
    Term,
    Vector,
    all_of,
    any_of,
    both,
    choice,
    constant,
    either,
    is_zero,
    negation,
    negative,
    nonnegative,
    nonzero,
    positive,
    total,
    variable,
)


class Deferred(Meaning):
    """A condition on a matrix, and perhaps a number. For a large one it is written out only if needed."""

    name, is_computable = "a condition on eigenvalues", True

    def __init__(self, condition: Callable[..., Term], largest: int = 5) -> None:
        self._condition, self._largest = condition, largest

    def of(self, matrix: Matrix, *number: Term) -> Term:
        if len(matrix) <= self._largest:
            return self._condition(matrix, *number)
        return nonzero(self((), (*(entry for row in matrix for entry in row), *number)))

    def unfold(self, node: Term) -> Term:
        size = isqrt(len(node.args))
        rows = (node.args[i * size : (i + 1) * size] for i in range(size))
        return choice(self._condition(tuple(rows), *node.args[size * size :]), ONE, NOUGHT)

    def value(self, node: Term, point: Valuation) -> Exact:
        # With the fractions put in first, the formula stays small.
        exact = {x: point.exact(x) for x in node.args if x.is_rational_function}
        known = {x: constant(value) for x, value in exact.items() if isinstance(value, fmpq)}
        return point.exact(self.unfold(self((), [known.get(x, x) for x in node.args])))


_STABLE = Deferred(lambda matrix: spectrum.is_stable(resolvent(matrix)[0]))
_GROWING = Deferred(lambda matrix: spectrum.is_unstable(resolvent(matrix)[0]))
_HYPERBOLIC = Deferred(lambda matrix: spectrum.is_hyperbolic(resolvent(matrix)[0]))
_ONE_ZERO = Deferred(lambda matrix: spectrum.has_zeros(resolvent(matrix)[0], 1))
_CRITICAL = Deferred(lambda matrix: spectrum.is_stable(resolvent(matrix)[0][:-1]))


def negated(matrix: Matrix) -> Matrix:
    return tuple(tuple(-entry for entry in row) for row in matrix)


def submatrix(matrix: Matrix, indices: Iterable[int]) -> Matrix:
    kept = list(indices)
    return tuple(tuple(matrix[i][j] for j in kept) for i in kept)


def inputs(matrix: Matrix, indices: Iterable[int]) -> list[int]:
    """These indices, and all from which a chain of entries that are not zero leads to one of them."""
    found = list(indices)
    for i in found:
        found += [j for j, entry in enumerate(matrix[i]) if entry is not NOUGHT and j not in found]
    return found


@lru_cache(maxsize=256)
def blocks(matrix: Matrix) -> tuple[Matrix, ...]:
    """The diagonal blocks of a block-triangular permutation. Their eigenvalues make up the matrix's."""
    reach = [set(inputs(matrix, [i])) for i in range(len(matrix))]
    classes = dict.fromkeys(tuple(j for j in sorted(own) if i in reach[j]) for i, own in enumerate(reach))
    return tuple(submatrix(matrix, indices) for indices in classes)


def _deflated(matrix: Matrix) -> tuple[Matrix, ...]:
    """Smaller matrices with the same eigenvalues, if a total population follows an equation of its own.

    If the rows of a group add up to c in the group's columns and to 0 in the others, the group's sum N has
    N' = cN. With N in place of one member k, the others' matrix loses column k from the group's columns.
    """
    size = range(len(matrix))

    def flows(i: int) -> Term:
        # Compartments are grouped by the summands that they share in a column.
        parts = ((j, s) for j, x in enumerate(matrix[i]) for s in (x.args if x.op == Op.SUM else (x,)))
        return total(variable(name) for name in (str(i), *(f"{j}:{s.key}" for j, s in parts if s.free)))

    rows = [flows(i) for i in size]
    linked = connected(rows, frozenset().union(*(row.free for row in rows)))
    for group in (size, *([rows.index(row) for row in members] for members in linked)):
        sums = [total(matrix[i][j] for i in group) for j in size]
        if all(x is (sums[group[0]] if j in group else NOUGHT) for j, x in enumerate(sums)):
            moved = (
                (k, tuple(tuple(x - row[k] * int(j in group) for j, x in enumerate(row)) for row in matrix))
                for k in group
            )
            options = (submatrix(changed, (i for i in size if i != k)) for k, changed in moved)
            return ((sums[group[0]],),), min(options, key=lambda m: sum(x.weight for r in m for x in r))
    return ()


def is_metzler(matrix: Matrix) -> Term:
    return all_of(nonnegative(x) for i, row in enumerate(matrix) for j, x in enumerate(row) if i != j)


def minors(matrix: Matrix) -> Vector:
    """The leading principal minors of -A, in an order that leaves the row with most names to the last."""
    order = sorted(range(len(matrix)), key=lambda i: (len(total(x * x for x in matrix[i]).free), -i))
    return tuple(determinant(negated(submatrix(matrix, order[: k + 1]))) for k in range(len(order)))


def is_stable(matrix: Matrix) -> Term:
    """All eigenvalues have negative real part.

    A Metzler matrix A is so if and only if the leading principal minors of -A are positive (Theorem 2.3).
    """
    if len(matrix) <= 2:
        return _STABLE.of(matrix)
    if len(blocks(matrix)) > 1:
        return all_of(map(is_stable, blocks(matrix)))
    metzler, parts = is_metzler(matrix), _deflated(matrix)
    general = all_of(map(is_stable, parts)) if parts else _STABLE.of(matrix)
    return either(both(metzler, *map(positive, minors(matrix))), both(negation(metzler), general))


def grows(matrix: Matrix) -> Term:
    """Some eigenvalue has positive real part.

    If A has none, det(-A) ≥ 0; and if A is also Metzler, no principal minor of -A is negative (Theorem 4.6).
    """
    if len(matrix) <= 2:
        return _GROWING.of(matrix)
    if len(blocks(matrix)) > 1:
        return any_of(map(grows, blocks(matrix)))
    (*lower, last), parts = minors(matrix), _deflated(matrix)
    general = any_of(map(grows, parts)) if parts else _GROWING.of(matrix)
    return either(negative(last), both(is_metzler(matrix), any_of(map(negative, lower))), general)


def is_hyperbolic(matrix: Matrix) -> Term:
    """No eigenvalue lies on the imaginary axis."""
    if len(matrix) <= 2:
        return _HYPERBOLIC.of(matrix)
    return all_of(either(is_stable(b) if len(b) > 3 else FALSE, _HYPERBOLIC.of(b)) for b in blocks(matrix))


def has_one_zero(matrix: Matrix, others_stable: bool = False) -> Term:
    """Zero is a simple eigenvalue, and no other lies on the imaginary axis, or also none right of it.

    If A is Metzler and singular, and the lower leading minors of -A are positive, then -A is an M-matrix
    with a positive principal minor of the next order. So 0 is simple, and the other eigenvalues lie in a disc
    that touches the axis at 0 from the left (Perron–Frobenius).
    """
    general, other = (_CRITICAL, is_stable) if others_stable else (_ONE_ZERO, is_hyperbolic)
    pieces, options = blocks(matrix), []
    rest = [other(block) for block in pieces]
    for k, block in enumerate(pieces):
        *lower, last = minors(block)
        perron = both(is_metzler(block), *map(positive, lower)) if len(block) > 2 else FALSE
        options.append(both(is_zero(last), either(perron, general.of(block)), *rest[:k], *rest[k + 1 :]))
    return any_of(options)
