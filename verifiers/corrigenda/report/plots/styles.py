"""How each thing looks. The colours are Okabe and Ito's, and no two things differ in colour alone."""

from dataclasses import dataclass

from corrigenda.report.pictures.scene import Curve, Spot

INK, PAPER, QUIET = "#22262b", "#ffffff", "#5c6570"
_BLUE, _RED, _GREEN, _ORANGE, _PURPLE, _GREY = (
    "#0072b2",
    "#d55e00",
    "#009e73",
    "#e69f00",
    "#b5568c",
    "#b4bbc5",
)


@dataclass(frozen=True)
class Stroke:
    colour: str
    width: float
    """Zero for a cloud of dots."""
    dashes: tuple[float, ...] = ()
    arrow: float = 0.0
    """The size of its arrowhead, as a share of the window."""


@dataclass(frozen=True)
class Glyph:
    marker: str
    fill: str
    size: float = 7.5


STROKES = {
    Curve.FLOW: Stroke(_GREY, 0.7, arrow=0.016),
    Curve.ORBIT: Stroke(_BLUE, 0.6, arrow=0.022),
    Curve.GRAPH: Stroke(_GREEN, 1.8),
    Curve.FIRST_NULLCLINE: Stroke(_GREEN, 1.2, (5, 2)),
    Curve.SECOND_NULLCLINE: Stroke(_ORANGE, 1.3, (1.5, 1.5)),
    Curve.STABLE_SEPARATRIX: Stroke(_BLUE, 1.5, arrow=0.022),
    Curve.UNSTABLE_SEPARATRIX: Stroke(_RED, 1.1, arrow=0.022),
    Curve.STABLE_CYCLE: Stroke(INK, 2.2, arrow=0.028),
    Curve.UNSTABLE_CYCLE: Stroke(_PURPLE, 2.2, (3, 1.2), arrow=0.028),
    Curve.FENCE: Stroke(INK, 0.6, (5, 1, 1, 1)),
    Curve.FOLD: Stroke(INK, 1.3),
    Curve.SUPERCRITICAL: Stroke(_BLUE, 2.2),
    Curve.SUBCRITICAL: Stroke(_RED, 2.2, (3, 1.2)),
    Curve.DEGENERATE_HOPF: Stroke(_PURPLE, 2.2, (1, 1)),
    Curve.SINKS: Stroke(_BLUE, 2.2),
    Curve.OTHER_EQUILIBRIA: Stroke(_RED, 1.6, (3, 1.6)),
    Curve.ATTRACTOR: Stroke(INK, 0.0),
    Curve.GIVEN: Stroke(_PURPLE, 1.0, (4, 2)),
    Curve.DISPERSION: Stroke(_BLUE, 1.8),
    Curve.FIRST_VARIABLE: Stroke(_BLUE, 1.4),
    Curve.SECOND_VARIABLE: Stroke(_RED, 1.4, (4, 1.2)),
    Curve.THIRD_VARIABLE: Stroke(_GREEN, 1.4, (1.2, 1.2)),
    Curve.FOURTH_VARIABLE: Stroke(_PURPLE, 1.4, (5, 1.2, 1.2, 1.2)),
}
SYMBOLS = {
    Spot.STABLE_NODE: Glyph("s", INK, 7),
    Spot.STABLE_FOCUS: Glyph("o", INK),
    Spot.UNSTABLE_NODE: Glyph("s", PAPER, 7),
    Spot.UNSTABLE_FOCUS: Glyph("o", PAPER),
    Spot.SINK: Glyph("o", INK),
    Spot.SOURCE: Glyph("o", PAPER),
    Spot.SADDLE: Glyph("X", PAPER, 9),
    Spot.NEUTRAL: Glyph("h", _PURPLE, 8.5),
    Spot.DEGENERATE: Glyph("D", _ORANGE, 6.5),
    Spot.FOLD: Glyph("o", PAPER, 7),
    Spot.HOPF: Glyph("D", _ORANGE, 6.5),
    Spot.BRANCH_POINT: Glyph("s", _GREEN, 7),
    Spot.BOGDANOV_TAKENS: Glyph("o", _ORANGE, 8),
    Spot.CUSP: Glyph("^", _GREEN, 8),
    Spot.BAUTIN: Glyph("D", PAPER, 6),
    Spot.GIVEN: Glyph("*", _PURPLE, 11),
    Spot.MODE: Glyph("o", _ORANGE, 6),
}
