"""Two-parameter diagrams of planar systems: fold and Hopf curves, and the special points on them."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import pairwise
from random import Random

import numpy as np

from corrigenda.kernel.meaning.elaboration import Elaborator
from corrigenda.kernel.terms import all_of
from corrigenda.language.claims import Part
from corrigenda.numerics.continuation import (
    Equations,
    Node,
    between,
    corrected,
    curve_through,
    lies_on,
    located,
)
from corrigenda.numerics.newton import Array
from corrigenda.report.pictures.families import Family
from corrigenda.report.pictures.scene import Curve, Mark, Place, Polyline, Range, Scene, Spot, Window
from corrigenda.report.pictures.values import ValueTexts, decimals, point_at

STARTS = 70
MAX_CURVES = 8
_HOPF = {-1: Curve.SUPERCRITICAL, 0: Curve.DEGENERATE_HOPF, 1: Curve.SUBCRITICAL}

CurvePiece = tuple[Curve, list[Node]]


def bifurcation_diagram(
    part: Part, parameters: tuple[str, str], values: ValueTexts, ranges: Mapping[str, Range] | None = None
) -> Scene:
    """Of the part's model. `values` has the other parameters; if it has these two too, they are marked."""
    assert part.model is not None
    ranges, known, elaborator = ranges or {}, decimals(values), Elaborator.of(part)
    given = all_of(elaborator.value(formula.expression).term for formula in part.model.given)
    sizes = known | {name: max(map(abs, ends)) / 2 for name, ends in ranges.items()}
    family = Family(elaborator.system, parameters, point_at(values), given, sizes)
    search = _CurveSearch(family)
    pieces = [*search.folds(), *search.hopf_points()]
    marks = search.marks
    if all(name in known for name in parameters):
        marks.append(Mark(Spot.GIVEN, [known[name] for name in parameters]))
    places = [node.place for _, nodes in pieces for node in nodes]
    anchors = [mark.place for mark in marks]
    if all(mark.kind is Spot.GIVEN for mark in marks):
        nearest = min(places, key=lambda place: float(np.abs(place[2:]).sum()), default=np.zeros(4))
        # A parameter of either sign may be near 0 here by chance, which says nothing of its scale.
        anchors += [
            search.projected(nearest + side * np.logical_not(family.positive)) for side in (-0.5, 0.5)
        ]
    around = _ranges(anchors, [search.projected(place) for place in places], family.positive[2:])
    window = Window(*(ranges.get(name, found) for name, found in zip(parameters, around, strict=True)))
    scene = Scene(parameters, window, [search.smooth(piece, window) for piece in pieces], marks)
    if positive := [x for x, kept in zip(part.model.state, family.positive, strict=False) if kept]:
        scene.notes.append(f"Equilibria with {' and '.join(f'{x} > 0' for x in positive)} only.")
    if not any(map(scene.shows, Curve)):
        scene.notes.append("No fold or Hopf point was found in this window.")
    return scene


class _CurveSearch:
    def __init__(self, family: Family) -> None:
        self.family = family
        self.marks: list[Mark] = []
        random = Random(0)
        guesses = (np.array([random.gauss(0, 1 + k % 3) for _ in range(4)]) for k in range(8 * STARTS))
        found = (corrected(family.equilibria, guess, tries=25) for guess in guesses)
        self._starts = [node.place for node, _ in zip(filter(None, found), range(STARTS), strict=False)]

    def projected(self, place: Array) -> list[float]:
        return self.family.values(place)[2:]

    def folds(self) -> Iterator[CurvePiece]:
        equations = self.family.zero_determinant
        for curve in self._curves(equations):
            for a, b in pairwise(curve):
                if self.family.trace(a.place) * self.family.trace(b.place) < 0:
                    node = located(equations, a, b, lambda node: self.family.trace(node.place) > 0)
                    self._mark(Spot.BOGDANOV_TAKENS, node)
                # At a cusp the curve turns back in the parameters, while the equilibrium moves on.
                if not _same_way(a, b):
                    node = located(equations, a, b, partial(_same_way, a))
                    if np.abs(node.tangent[2:]).max() < 1e-6 < np.abs(a.tangent[2:]).max():
                        self._mark(Spot.CUSP, node)
            yield Curve.FOLD, curve

    def hopf_points(self) -> Iterator[CurvePiece]:
        """Zero trace with a positive determinant. With a negative one it is a neutral saddle."""
        family, equations = self.family, self.family.zero_trace

        def kind(node: Node) -> Curve | None:
            return _HOPF[family.criticality(node.place)] if family.determinant(node.place) > 0 else None

        for curve in self._curves(equations):
            run, current = curve[:1], kind(curve[0])
            for a, b in pairwise(curve):
                if (following := kind(b)) is not current:
                    if current and following:
                        node = located(equations, a, b, lambda node: kind(node) is kind(a))  # noqa: B023
                        if Curve.DEGENERATE_HOPF not in (current, following):
                            self._mark(Spot.BAUTIN, node)
                    else:
                        node = located(equations, a, b, lambda node: family.determinant(node.place) > 0)
                    if current:
                        yield current, [*run, node]
                    run, current = [node], following
                run.append(b)
            if current:
                yield current, run

    def smooth(self, piece: CurvePiece, window: Window) -> Polyline:
        """With further points wherever a step is long enough to be seen."""
        kind, nodes = piece
        equations = self.family.zero_determinant if kind is Curve.FOLD else self.family.zero_trace

        def after(a: Node, b: Node, depth: int) -> Iterator[Node]:
            p, q = (window.share(self.projected(node.place)) for node in (a, b))
            visible = all(min(pair) < 1 and max(pair) > 0 for pair in zip(p, q, strict=True))
            if depth and visible and math.dist(p, q) > 0.015 and (middle := between(equations, a, b)):
                yield from after(a, middle, depth - 1)
                yield from after(middle, b, depth - 1)
            else:
                yield b

        dense = [nodes[0], *(node for a, b in pairwise(nodes) for node in after(a, b, 12))]
        return Polyline(kind, [self.projected(node.place) for node in dense])

    def _curves(self, equations: Equations) -> list[list[Node]]:
        curves: list[list[Node]] = []
        for start in self._starts:
            node = corrected(equations, start, tries=20)
            if node is None or any(lies_on(curve, node.place) for curve in curves):
                continue
            if len(curves) < MAX_CURVES and self.family.is_regular(node.place):
                curve = curve_through(equations, node)
                # A start beyond the end of a curve that was given up may lead back onto it.
                if len(curve) > 3 and not any(lies_on(old, curve[len(curve) // 2].place) for old in curves):
                    curves.append(curve)
        return curves

    def _mark(self, kind: Spot, node: Node) -> None:
        place = self.projected(node.place)
        if not any(mark.kind is kind and np.allclose(mark.place, place, 1e-6, 1e-9) for mark in self.marks):
            self.marks.append(Mark(kind, place))


def _same_way(first: Node, second: Node) -> bool:
    return bool(first.tangent[2:] @ second.tangent[2:] > 0)


def _ranges(anchors: Sequence[Place], places: Sequence[Place], positive: Sequence[bool]) -> list[Range]:
    """Around the anchors, and out to the ends or turning points of the curves where those are near."""
    table, points = np.array(anchors), np.array([*anchors, *places])
    low, high = np.where(positive, 0.0, table.min(axis=0)), table.max(axis=0)
    span = np.maximum(high - low, np.abs(table).max(axis=0))
    span[span < 1e-6] = 1.0
    near = points[((low - 5 * span <= points) & (points <= high + 5 * span)).all(axis=1)]
    least, most = near.min(axis=0), near.max(axis=0)
    spread = np.ptp(table, axis=0)
    room = np.where(spread > 0.01 * span, np.minimum(4 * spread, 0.8 * span), span)
    low = np.where(least < low - 3 * span, np.where(positive, table.min(axis=0), low) - room, least)
    high = np.where(most > high + 3 * span, high + room, most)
    margin = np.where(high - low > 1e-6 * span, 0.12 * (high - low), span)
    start = np.where(np.array(positive) & (low < 0.4 * high), 0.0, low - margin)
    start = np.where(positive, np.maximum(start, 0.0), start)
    return list(zip(start.tolist(), (high + margin).tolist(), strict=True))
