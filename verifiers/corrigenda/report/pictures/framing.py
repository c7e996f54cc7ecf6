"""Choosing the window of a phase portrait."""

from collections.abc import Sequence

import numpy as np

from corrigenda.numerics.orbits.flow import NumericalFlow
from corrigenda.report.pictures.scene import Place, Range, Window

CROWDED = 0.07
"""Features within this share of the window of each other are magnified."""


def populations(flow: NumericalFlow) -> list[bool]:
    """Which variables are shown from 0 up: those that cannot change sign, or cannot be negative."""
    size = len(flow.axes)

    def is_defined(index: int, sign: int) -> bool:
        return flow.field([(0.37 + 0.11 * i) * (sign if i == index else 1) for i in range(size)]) is not None

    def is_population(index: int) -> bool:
        values = [equilibrium.state[index] for equilibrium in flow.equilibria]
        if (
            min(values, default=0) < 0
            and max(values) <= 0
            and not any(flow.axes[:index] + flow.axes[index + 1 :])
        ):
            return False
        return (size > 1 and flow.axes[index]) or (is_defined(index, 1) and not is_defined(index, -1))

    return [is_population(index) for index in range(size)]


def ranges_around(states: Sequence[Place], curves: Sequence[Place], from_zero: Sequence[bool]) -> list[Range]:
    """For each variable, a range with the equilibria well inside, and with all of the curves."""
    columns = [[state[i] for state in states] + [0.0] * zero for i, zero in enumerate(from_zero)]
    extents = [[*column, *(place[i] for place in curves)] or [0.0] for i, column in enumerate(columns)]
    spans = [max(extent) - min(extent) for extent in extents]
    size = max(abs(x) for extent in extents for x in extent)
    ranges = []
    for i, (column, extent, span) in enumerate(zip(columns, extents, spans, strict=True)):
        low, high = min(extent), max(extent)
        if span <= 1e-9 * size:
            reach = 0.7 * max(spans) if max(spans) > 1e-9 * size else abs(high) or size or 1.5
            ranges.append((0.0, 1.5 * reach) if from_zero[i] else (low - reach, high + reach))
        elif from_zero[i]:
            # An equilibrium off the axes needs room for the orbits that go round it.
            inner = max((state[i] for state in states if all(state)), default=0.0)
            ranges.append((0.0, max(1.1 * high, (1.6 if len(states) > 2 or i else 2.0) * inner)))
        else:
            spread = 0.6 * (max(column) - min(column)) if column else 0.0
            ends = [x + side * spread for x in column for side in (-1, 1)]
            ranges.append((min([low - 0.2 * span, *ends]), max([high + 0.2 * span, *ends])))
    return ranges


def stays_near(window: Window, curve: Sequence[Place]) -> bool:
    """Whether it begins and ends in the window, and is worth widening that for."""
    near = all(-2 < share < 3 for place in curve for share in window.share(place))
    return near and curve[0] in window and curve[-1] in window


def crowded_piece(
    window: Window, states: Sequence[Place], cycles: Sequence[Sequence[Place]]
) -> Window | None:
    """A window on a cycle that is too small to see, or else on equilibria that are too close together."""

    def spread(places: Sequence[Place]) -> float:
        return float(np.ptp([window.share(place) for place in places], axis=0).max())

    visible = [state for state in states if state in window]
    groups = [cycle for cycle in cycles if cycle[0] in window and spread(cycle) < CROWDED]
    groups += [[b for b in visible if spread([a, b]) < CROWDED / 3] for a in visible]
    group = next((group for group in groups if spread(group) > 1e-6), None)
    if group is None:
        return None
    ranges = []
    for values, (start, end) in zip(zip(*group, strict=True), (window.across, window.up), strict=True):
        margin = 0.7 * max(max(values) - min(values), 0.3 * spread(group) * (end - start))
        ranges.append((max(start, min(values) - margin), min(end, max(values) + margin)))
    return Window(*ranges)
