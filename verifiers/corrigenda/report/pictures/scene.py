"""A picture as plain data: what lies where and what it is, but not how it looks."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum

Range = tuple[float, float]
Place = Sequence[float]


class Curve(StrEnum):
    FLOW = "flow"
    ORBIT = "orbit"
    GRAPH = "rate of change"
    FIRST_NULLCLINE = "first nullcline"
    SECOND_NULLCLINE = "second nullcline"
    STABLE_SEPARATRIX = "stable separatrix"
    UNSTABLE_SEPARATRIX = "unstable separatrix"
    STABLE_CYCLE = "stable cycle"
    UNSTABLE_CYCLE = "unstable cycle"
    FENCE = "fence"
    FOLD = "fold"
    SUPERCRITICAL = "Hopf, supercritical"
    SUBCRITICAL = "Hopf, subcritical"
    DEGENERATE_HOPF = "Hopf, criticality not known"
    SINKS = "sinks"
    OTHER_EQUILIBRIA = "other equilibria"
    ATTRACTOR = "attractor"
    GIVEN = "given value"
    DISPERSION = "largest real part"
    FIRST_VARIABLE = "first variable"
    SECOND_VARIABLE = "second variable"
    THIRD_VARIABLE = "third variable"
    FOURTH_VARIABLE = "fourth variable"


SERIES = (Curve.FIRST_VARIABLE, Curve.SECOND_VARIABLE, Curve.THIRD_VARIABLE, Curve.FOURTH_VARIABLE)


def padded(low: float, high: float) -> Range:
    margin = 0.06 * max(high - low, 1e-3 * max(-low, high)) or 1.0
    return float(low - margin), float(high + margin)


class Spot(StrEnum):
    STABLE_NODE = "stable node"
    STABLE_FOCUS = "stable focus"
    UNSTABLE_NODE = "unstable node"
    UNSTABLE_FOCUS = "unstable focus"
    SINK = "sink"
    SOURCE = "source"
    SADDLE = "saddle"
    NEUTRAL = "imaginary eigenvalues"
    DEGENERATE = "degenerate point"
    FOLD = "fold"
    HOPF = "Hopf point"
    BRANCH_POINT = "branch point"
    BOGDANOV_TAKENS = "Bogdanov–Takens"
    CUSP = "cusp"
    BAUTIN = "Bautin"
    GIVEN = "given values"
    MODE = "mode of the interval"


@dataclass(frozen=True)
class Polyline:
    kind: Curve
    places: Sequence[Place]
    """Of an orbit, in the order of time."""


@dataclass(frozen=True)
class Mark:
    kind: Spot
    place: Place


@dataclass(frozen=True)
class Window:
    across: Range
    up: Range

    def __contains__(self, place: Place) -> bool:
        return self.across[0] <= place[0] <= self.across[1] and self.up[0] <= place[1] <= self.up[1]

    def share(self, place: Place) -> tuple[float, float]:
        """Coordinates in which the window is the unit square."""
        (left, right), (bottom, top) = self.across, self.up
        return (place[0] - left) / (right - left), (place[1] - bottom) / (top - bottom)

    def place(self, x: float, y: float) -> tuple[float, float]:
        """The inverse of `share`."""
        (left, right), (bottom, top) = self.across, self.up
        return left + x * (right - left), bottom + y * (top - bottom)


@dataclass
class Scene:
    names: tuple[str, str]
    """Of the axes."""
    window: Window
    lines: list[Polyline] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    """What a reader must know to read it rightly, in whole sentences."""
    detail: "Scene | None" = None
    """A magnified piece."""
    labels: dict[Curve, str] = field(default_factory=dict)
    """For the legend, in place of a curve's own name."""

    def shows(self, kind: Curve | Spot) -> bool:
        if isinstance(kind, Spot):
            return any(mark.kind is kind and mark.place in self.window for mark in self.marks)
        return any(place in self.window for line in self.lines if line.kind is kind for place in line.places)
