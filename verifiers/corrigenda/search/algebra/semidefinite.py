"""Polynomial identities with unknown numbers and unknown sums of squares, solved in floats and then exactly.

The rounding is Peyrl and Parrilo's. Where every solution has singular Gram matrices, their kernels are
guessed from the floats and taken out, and the smaller programme is solved again (facial reduction).
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np
from flint import fmpq, fmpq_mat, fmpq_mpoly
from numpy.typing import NDArray

from corrigenda.kernel.work import spend

REDUCTIONS = 5
MAX_REMEMBERED = 300
NEGLIGIBLE = 1e-6
Array = NDArray[np.float64]
RowKey = tuple[int, tuple[int, ...]]
"""An identity, and a monomial of it."""
Column = dict[RowKey, fmpq]
Squares = list[tuple[fmpq, fmpq_mpoly]]
"""Σ c·q², with each c positive."""


@dataclass(eq=False)
class Gram:
    """`multiplier` times a sum of squares of combinations of `basis`."""

    identity: int
    multiplier: fmpq_mpoly
    basis: list[fmpq_mpoly]
    also: Column = field(default_factory=dict)
    """What a single square of 1 adds to other identities."""

    def pairs(self) -> Iterator[tuple[int, int]]:
        return ((i, j) for j in range(len(self.basis)) for i in range(j + 1))

    def entries(self) -> dict[tuple[int, int], Column]:
        """The column of each entry. A search solves many programmes with the same squares."""
        key = self.identity, self.multiplier.context().nvars(), str(self.multiplier), str(self.basis)
        if key not in _entries:
            if len(_entries) > MAX_REMEMBERED:
                _entries.clear()
            scaled = [self.multiplier * b for b in self.basis]
            products = {(i, j): scaled[i] * self.basis[j] * (2 - (i == j)) for i, j in self.pairs()}
            _entries[key] = {pair: column(self.identity, product) for pair, product in products.items()}
        return (
            {pair: entry | self.also for pair, entry in _entries[key].items()} if self.also else _entries[key]
        )


_entries: dict[tuple[int, int, str, str], dict[tuple[int, int], Column]] = {}


@dataclass(frozen=True)
class Decomposition:
    numbers: list[fmpq]
    squares: dict[Gram, Squares]


def column(identity: int, polynomial: fmpq_mpoly) -> Column:
    return {(identity, tuple(map(int, m))): c for m, c in polynomial.terms()}


@dataclass
class Programme:
    """In each row: constant + Σ number·column + Σ Gram = 0."""

    constant: Column = field(default_factory=dict)
    numbers: list[Column] = field(default_factory=list)
    grams: list[Gram] = field(default_factory=list)

    def approximately(
        self, least: int | None = None, bounds: Mapping[int, tuple[float, float]] | None = None
    ) -> Array | None:
        """The numbers and then the Gram entries, with the number at `least` as small as can be."""
        return self._floats(self._pruned(), least, bounds or {})

    def exactly(self) -> Decomposition | None:
        for _ in range(REDUCTIONS):
            columns = self._pruned()
            if (values := self._floats(columns, None, {})) is None:
                return None
            for digits in (4, 9):
                exact = _corrected(columns, self.constant, values, digits)
                if exact is not None and (solution := self._decomposed(exact)):
                    return solution
            if not self._reduce(values):
                break
        return None

    def _pruned(self) -> list[Column]:
        """The columns, once the squares that nothing could cancel are dropped from the bases."""
        entries = {(gram, i, j): entry for gram in self.grams for (i, j), entry in gram.entries().items()}
        spend(len(entries) / 40)
        numbers, dropped = list(self.numbers), set[tuple[Gram, int]]()
        while True:
            sides: dict[RowKey, set[bool]] = defaultdict(set)
            users: dict[RowKey, list[int]] = defaultdict(list)
            mixed = set[RowKey]().union(*(entry for (_, i, j), entry in entries.items() if i != j))
            for entry in (entry for (_, i, j), entry in entries.items() if i == j):
                for row, c in entry.items():
                    sides[row].add(c > 0)
            sides |= {row: {True, False} for row in mixed}
            for k, entry in enumerate(numbers):
                for row in entry:
                    users[row].append(k)
            idle = {
                ks[0]
                for row, ks in users.items()
                if len(ks) == 1 and row not in sides and row not in self.constant
            }
            lopsided = {row for row in sides if len(sides[row]) == 1} - users.keys() - self.constant.keys()
            lost = {
                (g, i) for (g, i, j), entry in entries.items() if i == j and not lopsided.isdisjoint(entry)
            }
            if not lost and not idle:
                break
            dropped |= lost
            numbers = [{} if k in idle else entry for k, entry in enumerate(numbers)]
            entries = {
                (g, i, j): e for (g, i, j), e in entries.items() if (g, i) not in lost and (g, j) not in lost
            }
        for gram in self.grams:
            gram.basis = [b for i, b in enumerate(gram.basis) if (gram, i) not in dropped]
        return [*numbers, *entries.values()]

    def _floats(
        self, columns: Sequence[Column], least: int | None, bounds: Mapping[int, tuple[float, float]]
    ) -> Array | None:
        import clarabel
        from scipy.sparse import csc_matrix

        rows = {row: k for k, row in enumerate(dict.fromkeys(row for one in columns for row in one))}
        if not self.constant.keys() <= rows.keys():
            return None
        spend(3 + len(columns) / 15 + sum(len(gram.basis) ** 5 for gram in self.grams) / 60_000)
        cells = [(rows[row], k, float(c)) for k, one in enumerate(columns) for row, c in one.items()]
        right = [-float(self.constant.get(row, 0)) for row in rows]
        for k in (k for k, one in enumerate(columns) if not one and k < len(self.numbers)):
            cells.append((len(right), k, 1.0))
            right.append(0.0)
        cones = [clarabel.ZeroConeT(len(right)), clarabel.NonnegativeConeT(2 * len(bounds))]
        for k, (low, high) in bounds.items():
            cells += [(len(right), k, -1.0), (len(right) + 1, k, 1.0)]
            right += [-low, high]
        k = len(self.numbers)
        for gram in (gram for gram in self.grams if gram.basis):
            size = len(gram.basis)
            cones.append(clarabel.PSDTriangleConeT(size) if size > 1 else clarabel.NonnegativeConeT(1))
            for i, j in gram.pairs():
                cells.append((len(right), k, -1.0 if i == j else -math.sqrt(2)))
                right.append(0.0)
                k += 1
        settings = clarabel.DefaultSettings()
        settings.verbose, settings.max_iter, settings.max_threads = False, 40, 1
        settings.chordal_decomposition_enable = False
        places, unknowns, values = zip(*cells, strict=True)
        matrix = csc_matrix((values, (places, unknowns)), shape=(len(right), k))
        cost = np.array([float(i == least) for i in range(k)])
        try:
            found = clarabel.DefaultSolver(
                csc_matrix((k, k)), cost, matrix, np.array(right), cones, settings
            ).solve()
        except BaseException as failure:
            # A failed factorisation comes as Rust's panic, whose class cannot be imported.
            if type(failure).__name__ != "PanicException":
                raise
            return None
        is_usable = "Infeasible" not in str(found.status) and found.r_prim < 1e-5
        return np.array(found.x) if is_usable and np.isfinite(found.x).all() else None

    def _decomposed(self, values: Sequence[fmpq]) -> Decomposition | None:
        stream, squares = iter(values[len(self.numbers) :]), {}
        for gram in self.grams:
            upper = [[fmpq(0)] * len(gram.basis) for _ in gram.basis]
            for i, j in gram.pairs():
                upper[i][j] = next(stream)
            if (found := _completed_squares(upper, gram.basis)) is None:
                return None
            squares[gram] = found
        return Decomposition(list(values[: len(self.numbers)]), squares)

    def _reduce(self, values: Array) -> bool:
        """Shrink the bases to what the floats make use of."""
        stream, matrices = iter(values[len(self.numbers) :]), {}
        for gram in (gram for gram in self.grams if gram.basis):
            matrices[gram] = matrix = np.zeros((len(gram.basis),) * 2)
            for i, j in gram.pairs():
                matrix[i, j] = matrix[j, i] = next(stream)
        floor = NEGLIGIBLE * max((m.max() for m in matrices.values()), default=0)
        before = sum(len(gram.basis) for gram in matrices)
        for gram, matrix in matrices.items():
            used = np.flatnonzero(matrix.diagonal() > floor)
            gram.basis = _range(matrix[np.ix_(used, used)], [gram.basis[i] for i in used], floor)
        return sum(len(gram.basis) for gram in matrices) < before


def _range(matrix: Array, basis: list[fmpq_mpoly], floor: float) -> list[fmpq_mpoly]:
    """A basis of the matrix's range, if one with simple coefficients shows. Otherwise the whole basis."""
    from scipy.linalg import qr

    sizes, vectors = np.linalg.eigh(matrix)
    span = vectors[:, sizes > floor].T
    if len(span) in (0, len(basis)):
        return basis
    echelon = np.linalg.solve(span[:, qr(span, pivoting=True)[2][: len(span)]], span)
    for largest, tolerance in ((12, 2e-3), (100, 5e-5), (2000, 1e-7)):
        guess = [[short(x, largest) for x in row] for row in echelon]
        if np.abs(echelon - [[float(x) for x in row] for row in guess]).max() < tolerance:
            return [sum((c * b for c, b in zip(row, basis, strict=True)), 0 * basis[0]) for row in guess]
    return basis


def short(number: float, largest: int) -> fmpq:
    """The nearest fraction whose denominator is at most `largest`."""
    return fmpq(*Fraction(number).limit_denominator(largest).as_integer_ratio())


def _corrected(columns: Sequence[Column], constant: Column, values: Array, digits: int) -> list[fmpq] | None:
    """The values rounded, and then moved so that the identities hold exactly."""
    from scipy.linalg import qr

    unit = fmpq(10) ** (math.floor(math.log10(np.abs(values).max(initial=1e-9))) - digits)
    exact = [round(x / float(unit)) * unit for x in values.tolist()]
    errors: Column = defaultdict(fmpq, constant)

    def move(k: int, change: fmpq) -> None:
        for row, c in columns[k].items():
            errors[row] += c * change

    for k, value in enumerate(exact):
        move(k, value)
    # Most rows have an unknown to themselves. The others need a linear system.
    own = {next(iter(one)): k for k, one in enumerate(columns) if len(one) == 1}
    shared = [row for row in errors if row not in own]
    if any(errors[row] for row in shared):
        near = [k for k, one in enumerate(columns) if not one.keys() <= own.keys()]
        spend(len(shared) * len(near) / 2000)
        floats = np.array([[float(columns[k].get(row, 0)) for k in near] for row in shared])
        near = [near[k] for k in qr(floats, mode="r", pivoting=True)[1][: len(shared)]]
        echelon, rank = fmpq_mat([[*(columns[k].get(r, 0) for k in near), -errors[r]] for r in shared]).rref()
        for i in range(rank):
            if (pivot := next((j for j in range(i, len(near)) if echelon[i, j]), None)) is None:
                return None
            exact[near[pivot]] += echelon[i, len(near)]
            move(near[pivot], echelon[i, len(near)])
    for row, k in own.items():
        exact[k] -= errors[row] / columns[k][row]
    return exact


def _completed_squares(upper: list[list[fmpq]], basis: Sequence[fmpq_mpoly]) -> Squares | None:
    """The LDLᵀ decomposition, or None if the matrix is not positive semidefinite."""
    squares = []
    for i, row in enumerate(upper):
        if row[i] < 0 or (row[i] == 0 and any(row)):
            return None
        if row[i] > 0:
            later = [j for j in range(i + 1, len(row)) if row[j]]
            squares.append((row[i], sum((row[j] / row[i] * basis[j] for j in later), basis[i])))
            for place, j in enumerate(later):
                share = row[j] / row[i]
                for k in later[place:]:
                    upper[j][k] -= share * row[k]
    return squares
