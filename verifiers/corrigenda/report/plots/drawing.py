"""A scene as a PNG or an SVG, on an opaque ground so that it reads in light and dark pages alike."""

import textwrap
import warnings
from collections.abc import Iterator
from io import BytesIO
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from PIL import Image

from corrigenda.report.escaping import plain
from corrigenda.report.pictures.scene import Curve, Polyline, Scene, Spot, Window
from corrigenda.report.plots.styles import INK, PAPER, QUIET, STROKES, SYMBOLS

_SETTINGS: dict[Any, Any] = {
    "text.parse_math": False,  # a `$` in a label is a dollar sign
    "svg.hashsalt": "corrigenda",  # else the ids are random
    "font.size": 9.5,
    "axes.edgecolor": QUIET,
    "axes.linewidth": 0.7,
    "axes.formatter.limits": (-4, 5),
    "axes.formatter.useoffset": False,
    "xtick.color": QUIET,
    "ytick.color": QUIET,
    "text.color": INK,
}
# Inches. A fixed layout halves the time, since nothing is drawn first to be measured.
_WIDTH, _LEFT, _RIGHT, _PLOT_HEIGHT, _TEXT_LINE, _LEGEND_ROW = 6.0, 0.78, 0.2, 3.9, 0.18, 0.21
_DETAIL_HEIGHT = 1.15
_ASPECT = (_WIDTH - _LEFT - _RIGHT) / _PLOT_HEIGHT
_COLOURS = 96


def image(scene: Scene, title: str, subtitle: str, kind: str = "png", dpi: int = 150) -> bytes:
    """The same bytes on every run, whatever the user's matplotlibrc."""
    with matplotlib.rc_context(), warnings.catch_warnings():
        defaults = {key: value for key, value in matplotlib.rcParamsDefault.items() if key != "backend"}
        matplotlib.rcParams.update(defaults | _SETTINGS)
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure, file = _figure(scene, title, subtitle, dpi), BytesIO()
        if kind == "svg":
            figure.savefig(file, format="svg", metadata={"Date": None, "Creator": None})
        else:
            _palette_image(figure).save(file, "png")
    return file.getvalue()


def _palette_image(figure: Figure) -> Image.Image:
    """A third of the size of one in full colour."""
    canvas: Any = FigureCanvasAgg(figure)
    canvas.draw()
    full = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
    reduced = full.quantize(_COLOURS, Image.Quantize.FASTOCTREE)
    # The commonest colour is the ground, which averaging would tint.
    palette, ground = reduced.getpalette() or [], int(np.argmax(reduced.histogram()))
    palette[3 * ground : 3 * ground + 3] = [255] * 3
    reduced.putpalette(palette)
    return reduced


def _figure(scene: Scene, title: str, subtitle: str, dpi: int) -> Figure:
    legend = list(_legend(scene))
    lines = [
        line
        for text in (subtitle, " ".join(scene.notes))
        for line in textwrap.wrap(plain(text).replace(" = ", "\xa0=\xa0"), 72, max_lines=3, placeholder=" …")
    ]
    columns = 2 if scene.detail else 3
    below = 0.58 + max(_LEGEND_ROW * -(-len(legend) // columns), _DETAIL_HEIGHT + 0.3 if scene.detail else 0)
    height = below + _PLOT_HEIGHT + 0.46 + _TEXT_LINE * len(lines)
    figure = Figure((_WIDTH, height), dpi, facecolor=PAPER)
    left, width = _LEFT / _WIDTH, 1 - (_LEFT + _RIGHT) / _WIDTH
    heading = plain(title)
    heading = heading if len(heading) < 58 else f"{heading[:56]}…"
    figure.text(left, 1 - 0.26 / height, heading, size=10.5, weight="bold")
    for row, line in enumerate(lines, 1):
        figure.text(left, 1 - (0.28 + _TEXT_LINE * row) / height, line, size=9, color=QUIET)
    axes = figure.add_axes((left, below / height, width, _PLOT_HEIGHT / height))
    _draw(axes, scene, 1.0)
    axes.set_xlabel(plain(scene.names[0]), style="italic", size=11, labelpad=2)
    upright = len(scene.names[1]) <= 2
    axes.set_ylabel(plain(scene.names[1]), style="italic", size=11, labelpad=7, rotation=0 if upright else 90)
    if scene.detail:
        _magnify(figure, axes, scene.detail)
    if legend:
        figure.legend(
            handles=legend,
            loc="upper left" if scene.detail else "upper center",
            bbox_to_anchor=(0.02 if scene.detail else 0.5, (below - 0.42) / height),
            ncols=columns,
            columnspacing=1.4,
            frameon=False,
            fontsize=9,
        )
    return figure


def _stroke(kind: Curve) -> dict[str, Any]:
    stroke = STROKES[kind]
    if not stroke.width:
        return {
            "color": stroke.colour,
            "marker": ".",
            "ms": 1.6,
            "mew": 0,
            "linestyle": "",
            "rasterized": True,
        }
    dashes = (0, stroke.dashes) if stroke.dashes else "-"
    return {"color": stroke.colour, "linewidth": stroke.width, "linestyle": dashes}


def _symbol(kind: Spot) -> dict[str, Any]:
    symbol = SYMBOLS[kind]
    return {"marker": symbol.marker, "ms": symbol.size, "mfc": symbol.fill, "mec": INK, "linestyle": ""}


def _legend(scene: Scene) -> Iterator[Line2D]:
    names = {Curve.FIRST_NULLCLINE: scene.names[0], Curve.SECOND_NULLCLINE: scene.names[1]}
    for curve in Curve:
        if curve is not Curve.FLOW and scene.shows(curve):
            label = f"{plain(names[curve])}′ = 0" if curve in names else plain(scene.labels.get(curve, curve))
            yield Line2D([], [], label=label, **_stroke(curve))
    yield from (Line2D([], [], label=spot.value, **_symbol(spot)) for spot in Spot if scene.shows(spot))


def _draw(axes: Axes, scene: Scene, magnification: float) -> None:
    window = scene.window
    axes.set(xlim=window.across, ylim=window.up)
    axes.locator_params(nbins=6)
    axes.spines[:].set_zorder(0)  # under the separatrices that run along an axis
    for order, kind in enumerate(Curve):
        lines = [line for line in scene.lines if line.kind is kind]
        if not lines:
            continue
        layer = 1 + order / 100
        places = np.concatenate([np.vstack([_near(line, window), [np.nan] * 2]) for line in lines])
        if kind is Curve.UNSTABLE_CYCLE:  # the separatrices that wind onto it would fill its dashes
            axes.plot(*places.T, zorder=layer, color=PAPER, linewidth=STROKES[kind].width)
        axes.plot(*places.T, zorder=layer, **_stroke(kind))
        if size := STROKES[kind].arrow * magnification:
            heads = [head for line in lines if (head := _arrowhead(line, window, size)) is not None]
            arrows = PolyCollection(heads, facecolors=STROKES[kind].colour, linewidths=0, zorder=layer)
            axes.add_collection(arrows, autolim=False)
            arrows.set_clip_on(False)
    for mark in scene.marks:
        if mark.place in window:
            axes.plot(*mark.place, zorder=4, clip_on=False, **_symbol(mark.kind))


def _shares(line: Polyline, window: Window) -> Any:
    return np.column_stack(window.share(tuple(np.array(line.places, dtype=float).T)))


def _near(line: Polyline, window: Window) -> Any:
    """The line's places, less those far outside, where dashes would be computed without end."""
    far = ~(np.abs(_shares(line, window)) < 100).all(axis=1)
    return np.where(far[:, None], np.nan, np.array(line.places, dtype=float))


def _arrowhead(line: Polyline, window: Window, size: float) -> Any:
    """Halfway along the line's visible length."""
    shares = _shares(line, window)
    inside = ((shares >= 0) & (shares <= 1)).all(axis=1)
    aspect = np.array([_ASPECT, 1.0])
    steps = np.diff(np.clip(shares, -1, 2), axis=0) * aspect
    lengths = np.hypot(*steps.T) * (inside[1:] & inside[:-1])
    if lengths.sum() < 5 * size:
        return None
    k = int(np.searchsorted(lengths.cumsum(), lengths.sum() / 2))
    dx, dy = size * steps[k] / lengths[k]
    corners = np.array([(0.7, 0), (-0.6, 0.42), (-0.35, 0), (-0.6, -0.42)]) @ [[dx, dy], [-dy, dx]]
    return [window.place(*corner) for corner in shares[k] + corners / aspect]


def _magnify(figure: Figure, axes: Axes, detail: Scene) -> None:
    """Beside the legend, where it hides nothing. A box in the picture shows the place."""
    width, height = _DETAIL_HEIGHT * _ASPECT / _WIDTH, _DETAIL_HEIGHT / figure.get_figheight()
    small = figure.add_axes((1 - _RIGHT / _WIDTH - width, 0.3 / figure.get_figheight(), width, height))
    _draw(small, detail, 0.8 * _PLOT_HEIGHT / _DETAIL_HEIGHT)
    small.set_title("magnified", loc="right", size=8, color=QUIET, pad=3)
    for axis in (small.xaxis, small.yaxis):
        axis.set_major_formatter("{x:.7g}")
    small.locator_params(nbins=2)
    small.tick_params(labelsize=7, length=2, pad=3)
    (left, right), (bottom, top) = detail.window.across, detail.window.up
    axes.fill(
        [left, right, right, left], [bottom, bottom, top, top], fill=False, color=QUIET, lw=0.7, zorder=3
    )
