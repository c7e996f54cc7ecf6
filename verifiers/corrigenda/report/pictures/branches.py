"""One-parameter diagrams in any dimension: branches of equilibria, and where their stability changes."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import groupby, pairwise
from random import Random
from typing import Any

import numpy as np

from corrigenda.kernel.calculus import derivative
from corrigenda.kernel.exact.algebraic import rational
from corrigenda.kernel.meaning.elaboration import Elaborator
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import Op, all_of, both, conjuncts
from corrigenda.language.claims import Part
from corrigenda.numerics.continuation import Node, between, corrected, curve_through, lies_on, located
from corrigenda.numerics.newton import Array
from corrigenda.numerics.orbits.compiled import compiled
from corrigenda.numerics.orbits.flow import QUICK, NumericalFlow
from corrigenda.report.pictures.scene import Curve, Mark, Polyline, Range, Scene, Spot, Window, padded
from corrigenda.report.pictures.values import ValueTexts, decimals, point_at

REACH = 8.0
"""Branches are followed until a coordinate is about e^REACH times its typical size."""
MAX_BRANCHES = 12
_MULTIPLES = (1.07, 0.53, 2.1, 0.11, 9.7, -0.53, -2.1)
"""Of the parameter's size: where equilibria are sought to start from. The value itself is often critical."""


class EquilibriumBranches:
    """Their equations. A place holds the asinh of each state variable, and then of the parameter."""

    def __init__(self, part: Part, parameter: str, values: ValueTexts, trials: Sequence[float]) -> None:
        assert part.model is not None
        elaborator, point = Elaborator.of(part), point_at(values)
        system, names = elaborator.system, (*part.model.state, parameter)
        given = all_of(elaborator.value(formula.expression).term for formula in part.model.given)
        plain = (c for c in conjuncts(given) if not c.has(Op.ROOT, Op.COUNT, Op.EXISTS, Op.ORACLE))
        admitted = all_of(c for c in plain if parameter in c.free and c.free.isdisjoint(system.state))
        terms = [t for f in system.field.vector for t in (f, *(derivative(f, x) for x in names))]
        self._function = compiled(terms, names, point, both(admitted, system.field.defined))
        self._size, self.starts = len(system.state), list[list[float]]()
        for value in trials:
            there = point.like({**point.values, parameter: rational(float(f"{value:.4g}"))})
            with suppress(Undecided):
                found = NumericalFlow(system, there, QUICK).equilibria if there.truth(admitted) else []
                self.starts += [[*equilibrium.state, float(f"{value:.4g}")] for equilibrium in found]
        if not self.starts:
            raise Undecided("no equilibrium was found")
        sizes = [
            np.median([abs(x) for x in column if x] or [1.0]) for column in zip(*self.starts, strict=True)
        ]
        self._sizes = np.array(sizes) / 2

    def __call__(self, place: Array) -> tuple[Array, Array] | None:
        if not np.abs(place).max() < REACH or (table := self._table(self.values(place))) is None:
            return None
        return table[:, 0], table[:, 1:] * self._sizes * np.cosh(place)

    def _table(self, values: Array) -> Array | None:
        entries = self._function(values.tolist())
        return None if entries is None else np.array(entries, dtype=float).reshape(self._size, -1)

    def values(self, place: Array) -> Array:
        return np.asarray(self._sizes * np.sinh(place))

    def place(self, values: Sequence[float]) -> Array:
        return np.asarray(np.arcsinh(values / self._sizes))

    def eigenvalues(self, node: Node) -> Any:
        table = self._table(self.values(node.place))
        return np.zeros(1) if table is None else np.linalg.eigvals(table[:, 1:-1])

    def stability(self, node: Node) -> tuple[int, bool]:
        """How many eigenvalues lie right of the imaginary axis, and whether all lie left of it."""
        eigenvalues = self.eigenvalues(node)
        noise = 1e-11 * np.abs(eigenvalues).max()
        return int((eigenvalues.real > noise).sum()), bool((eigenvalues.real < -noise).all())

    def are_populations(self) -> bool:
        """Whether no variable seems able to turn negative, and the negative states are no mirror image."""
        random, is_odd = Random(0), True
        for i in list(range(self._size)) * 6:
            values = self._sizes * [10 ** random.uniform(-2, 2) for _ in self._sizes]
            values[-1] = random.choice(self.starts)[-1]
            here, mirrored = (self._table(values * ([side] * self._size + [1])) for side in (1, -1))
            is_odd &= here is not None and mirrored is not None and np.allclose(here[:, 0], -mirrored[:, 0])
            values[i] = 0
            if (edge := self._table(values)) is not None and edge[i, 0] < 0:
                return False
        return not is_odd


def branch_diagram(
    part: Part, parameter: str, values: ValueTexts, ranges: Mapping[str, Range], shown: str | None = None
) -> Scene:
    """One state variable against the parameter. If `values` has the parameter too, that value is marked."""
    assert part.model is not None
    state, given = part.model.state, decimals(values).get(parameter)
    trials = [(abs(given or 0) or 1) * multiple for multiple in _MULTIPLES]
    if parameter in ranges:
        trials = np.linspace(*ranges[parameter], 29)[1::4].tolist()
    equilibria = EquilibriumBranches(part, parameter, values, trials)
    is_clipped = equilibria.are_populations() and all(ranges.get(x, (0, 1))[0] >= 0 for x in state)

    def counts(node: Node) -> bool:
        return not is_clipped or bool(node.place[:-1].min() > -1e-6)

    curves = _curves(equilibria)
    anchors = [
        float(equilibria.values(node.place)[-1])
        for curve in curves
        for node, change in _with_changes(equilibria, curve)
        if change and counts(node)
    ]
    across = ranges.get(parameter) or _range(anchors, given, [start[-1] for start in equilibria.starts])
    marked = [list(_with_changes(equilibria, _refined(equilibria, curve, across))) for curve in curves]
    tables = [[equilibria.values(node.place) for node, _ in curve if counts(node)] for curve in marked]
    tables = [inside for table in tables if (inside := [x for x in table if across[0] <= x[-1] <= across[1]])]
    if not tables:
        raise Undecided("no branch of isolated equilibria was found in this range")
    k = state.index(shown) if shown else _telling_variable(tables)
    up = ranges.get(state[k]) or _heights(np.concatenate(tables)[:, k])
    scene = Scene((parameter, state[k]), Window(across, up))

    def projected(node: Node) -> list[float]:
        return [float(x) for x in equilibria.values(node.place)[[-1, k]]]

    def kind(step: tuple[tuple[Node, Spot | None], ...]) -> Curve | None:
        (a, change), (b, _) = step
        is_stable = equilibria.stability(b if change else a)[1]
        return (Curve.SINKS if is_stable else Curve.OTHER_EQUILIBRIA) if counts(a) and counts(b) else None

    for curve in marked:
        for drawn, steps in groupby(pairwise(curve), kind):
            first, *others = steps
            nodes = [first[0][0], *(end for _, (end, _) in (first, *others))]
            scene.lines += [Polyline(drawn, list(map(projected, nodes)))] if drawn else []
        for node, change in curve:
            known = (scene.window.share(mark.place) for mark in scene.marks if mark.kind is change)
            if (
                change
                and counts(node)
                and all(math.dist(p, scene.window.share(projected(node))) > 1e-4 for p in known)
            ):
                scene.marks.append(Mark(change, projected(node)))
    scene.marks.sort(key=lambda mark: mark.place[0])
    scene.lines += [] if given is None else [Polyline(Curve.GIVEN, [(given, y) for y in up])]
    scene.notes += ["Equilibria with no negative variable only."] * is_clipped
    return scene


def _curves(equilibria: EquilibriumBranches) -> list[list[Node]]:
    curves: list[list[Node]] = []
    for start in equilibria.starts:
        node = corrected(equilibria, equilibria.place(start))
        if node and len(curves) < MAX_BRANCHES and not any(lies_on(curve, node.place) for curve in curves):
            curve = curve_through(equilibria, node)
            curves += [curve] if len(curve) > 3 else []
    return curves


def _refined(equilibria: EquilibriumBranches, curve: list[Node], across: Range) -> list[Node]:
    """With steps too short to be seen in the range, which also parts changes that lie close together."""
    low, high = across

    def after(a: Node, b: Node, depth: int) -> Iterator[Node]:
        p, q = sorted(equilibria.values(node.place)[-1] for node in (a, b))
        is_long = q - p > (high - low) / 150 or np.abs(a.place - b.place).max() > 0.02
        if depth and is_long and p < high and q > low and (middle := between(equilibria, a, b)):
            yield from after(a, middle, depth - 1)
            yield from after(middle, b, depth - 1)
        else:
            yield b

    return [curve[0], *(node for a, b in pairwise(curve) for node in after(a, b, 14))]


def _with_changes(equilibria: EquilibriumBranches, curve: list[Node]) -> Iterator[tuple[Node, Spot | None]]:
    """The nodes, and between them those at which an eigenvalue crosses the imaginary axis."""

    def has_count(count: int, node: Node) -> bool:
        return equilibria.stability(node)[0] == count

    yield curve[0], None
    for (a, before), (b, after) in pairwise((node, equilibria.stability(node)[0]) for node in curve):
        if before != after:
            node = located(equilibria, a, b, partial(has_count, before))
            eigenvalues = equilibria.eigenvalues(node)
            critical = eigenvalues[np.abs(eigenvalues.real).argmin()]
            turns = a.tangent[-1] * b.tangent[-1] < 0
            if abs(critical.imag) > 1e3 * abs(critical.real):
                yield node, Spot.HOPF
            else:
                yield node, Spot.FOLD if turns else Spot.BRANCH_POINT
        yield b, None


def _range(changes: Sequence[float], given: float | None, trials: Sequence[float]) -> Range:
    """Around the changes, less those that are far beyond the nearest, and the given value."""
    nearest = min((abs(x) for x in changes if abs(x) > 1e-6), default=1.0)
    anchors = [x for x in changes if abs(x) < 30 * max(nearest, abs(given or 0))]
    anchors = [*anchors, *([] if given is None else [given])] or [trials[0]]
    low, high = min(anchors), max(anchors)
    size = max(-low, high) if max(-low, high) > 1e-6 else 1.5
    room = 0.8 * (high - low if high - low > 1e-6 * size else size)
    return (max(low - room, 0.0) if min(trials) > 0 else low - room), high + room


def _heights(heights: Array) -> Range:
    """Without the tail of a branch that runs off to infinity."""
    low, high = np.percentile(heights, (25, 75))
    near = heights[np.abs(heights - (low + high) / 2) <= 6 * (high - low)] if high - low > 1e-9 else heights
    return padded(near.min(), near.max())


def _telling_variable(tables: Sequence[Sequence[Array]]) -> int:
    """The first that vanishes on one branch but not on all, as the infected do; else one that varies."""
    peaks = np.array([np.abs(table).max(axis=0)[:-1] for table in tables])
    noise = 1e-7 * peaks.max()
    invades = (peaks.min(axis=0) <= noise) & (peaks.max(axis=0) > noise)
    varies = np.ptp(np.concatenate(tables), axis=0)[:-1] > noise
    return int(np.argmax(2 * invades + varies))
