"""The background of a planar portrait: nullclines, and evenly spaced lines of the flow."""

import math
from collections.abc import Iterator
from itertools import groupby, product

import numpy as np
from contourpy import contour_generator

from corrigenda.numerics.orbits.compiled import FloatFunction
from corrigenda.report.pictures.scene import Curve, Polyline, Window

GRID = 110
STEP = 0.008
"""Of a line of the flow, as a share of the window."""
LONGEST = 70
SHORTEST = 14


def nullclines(field: FloatFunction, window: Window) -> Iterator[Polyline]:
    # The grid stays off the window's edges and its middle, where a component may vanish identically.
    shares = np.linspace(1e-7, 1 - 3e-7, GRID).tolist()
    rates = np.array([[field(window.place(x, y)) or [math.nan] * 2 for x in shares] for y in shares])

    def place(column: float, row: float) -> tuple[float, float]:
        return window.place(*(shares[0] + k * (shares[1] - shares[0]) for k in (column, row)))

    def is_zero(index: int, column: float, row: float) -> bool:
        """Across a pole the sign changes too, but the rate is large in between."""
        rate = field(place(column, row))
        ends = [
            abs(rates[side(round(row, 9)), side(round(column, 9)), index]) for side in (math.floor, math.ceil)
        ]
        return rate is not None and abs(rate[index]) <= max(min(ends), 1e-9 * max(ends))

    for index, kind in enumerate((Curve.FIRST_NULLCLINE, Curve.SECOND_NULLCLINE)):
        for contour in contour_generator(z=np.ma.masked_invalid(rates[:, :, index])).lines(0.0):
            vertices = np.asarray(contour).tolist()
            true = [is_zero(index, *vertex) for vertex in vertices]
            # A lone doubtful vertex is a sharp bend, and no pole.
            kept = [any(true[max(k - 1, 0) : k + 2]) for k in range(len(true))]
            for keep, run in groupby(zip(kept, vertices, strict=True), key=lambda pair: pair[0]):
                places = [place(*vertex) for _, vertex in run]
                if keep and len(places) > 3:
                    yield Polyline(kind, places)


def flow_lines(field: FloatFunction, window: Window, cells: int = 22) -> Iterator[Polyline]:
    """Each line stops where another has been, on a grid of `cells` by `cells`."""
    width, height = (high - low for low, high in (window.across, window.up))
    taken: set[tuple[int, int]] = set()

    def direction(x: float, y: float) -> tuple[float, float]:
        dx, dy = field(window.place(x, y)) or (0.0, 0.0)
        speed = math.hypot(dx / width, dy / height) or 1.0
        return dx / width / speed, dy / height / speed

    def follow(x: float, y: float, step: float) -> Iterator[tuple[float, float]]:
        for _ in range(LONGEST):
            dx, dy = direction(x, y)
            mx, my = direction(x + step * dx / 2, y + step * dy / 2)
            x, y = x + step * mx, y + step * my
            smooth = dx * mx + dy * my > 0.97
            if not (smooth and 0 < x < 1 and 0 < y < 1) or (int(x * cells), int(y * cells)) in taken:
                return
            yield x, y

    for cell in sorted(product(range(cells), repeat=2), key=lambda c: (c[0] % 4 + c[1] % 4, c)):
        if cell not in taken:
            start = ((cell[0] + 0.5) / cells, (cell[1] + 0.5) / cells)
            shares = [*reversed([*follow(*start, -STEP)]), start, *follow(*start, STEP)]
            if len(shares) >= SHORTEST:
                taken.update((int(x * cells), int(y * cells)) for x, y in shares)
                yield Polyline(Curve.FLOW, [window.place(*share) for share in shares])
