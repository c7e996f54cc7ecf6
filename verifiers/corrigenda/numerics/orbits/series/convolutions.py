"""The sums Σ a[j]·b[k - j] of a product of series whose coefficients arrive one at a time.

Each sum is a row times a column, which runs in C. With one row and one column, all of b would move for every
k. So the shift k = STRIDE·p + r is shared out: row r holds a moved by r, and column p holds b reversed and
moved by STRIDE·p. A new coefficient is then written to a few places, and never again.
"""

from functools import cache

from flint import arb, arb_mat

STRIDE = 5

Places = list[list[tuple[int, tuple[int, int]]]]
"""For each k, the matrices that hold the k-th coefficient, and where."""


@cache
def _places(order: int, as_rows: bool) -> Places:
    if as_rows:
        return [[(r, (0, STRIDE - 1 + k - r)) for r in range(STRIDE)] for k in range(order + 1)]
    return [
        [(p, (STRIDE - 1 + STRIDE * p - k, 0)) for p in range(k // STRIDE, order // STRIDE + 1)]
        for k in range(order + 1)
    ]


class Multiplicand:
    """A series laid out as rows or as columns. A coefficient that has not been entered counts as zero."""

    def __init__(self, series: list[arb], as_rows: bool) -> None:
        self._series, self._as_rows = series, as_rows
        self.matrices: list[arb_mat] = []

    def restart(self, order: int) -> None:
        self._places = _places(order, self._as_rows)
        shape = (1, order + STRIDE) if self._as_rows else (order + STRIDE, 1)
        self.matrices[:] = [arb_mat(*shape) for _ in self._places[0]]
        self.enter(0)

    def enter(self, k: int) -> None:
        matrices, value = self.matrices, self._series[k]
        for index, place in self._places[k]:
            matrices[index][place] = value


def convolution(rows: Multiplicand, columns: Multiplicand, k: int) -> arb:
    return (rows.matrices[k % STRIDE] * columns.matrices[k // STRIDE])[0, 0]
