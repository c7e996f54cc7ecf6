"""One picture, from the values to the file's bytes: a job for a worker process."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from corrigenda.kernel.oracles import Undecided
from corrigenda.language.claims import Part
from corrigenda.language.kinds import Kind, kind_of
from corrigenda.report.figure import Figure
from corrigenda.report.pictures.scene import Curve, Place, Range, Scene, Spot, Window
from corrigenda.report.pictures.selection import diffusion_in, is_fractional, varied_parameter
from corrigenda.report.pictures.values import ValueTexts, decimals, point_at, system_of


@dataclass(frozen=True)
class Request:
    part: Part
    """Its model, and the points and the diffusion that it names."""
    values: ValueTexts
    title: str
    diagram: tuple[str, ...] | None = None
    """One parameter or two."""
    ranges: Mapping[str, Range] = field(default_factory=dict)
    axes: tuple[str, ...] = ()
    kind: str = "png"
    dpi: int = 150
    is_series: bool = False
    """Whether to draw the variables of `axes`, or the first few, against time."""
    initial: Mapping[str, float] = field(default_factory=dict)
    certificate: str = ""
    """Of a verdict at these values. A portrait shows its fences."""


def fulfil(request: Request, announce: Callable[[Figure | str], None] | None = None) -> Figure | str:
    """The picture, or why there is none."""
    from corrigenda.report.plots.drawing import image

    try:
        (subject, scene), numbers = _scene(request), decimals(request.values)
    except Undecided as reason:
        return str(reason)
    if request.diagram and not (scene.shows(Spot.GIVEN) or scene.shows(Curve.GIVEN)):
        numbers = {name: x for name, x in numbers.items() if name not in request.diagram}
    values = ", ".join(f"{name} = {_brief(request.values[name], x)}" for name, x in numbers.items())
    caption = " ".join([f"{subject}{' at ' * bool(values)}{values}{_contents(scene)}.", *scene.notes])
    return Figure(caption, image(scene, request.title, values, request.kind, request.dpi))


def _scene(request: Request) -> tuple[str, Scene]:
    """With the words for its subject."""
    part, values, ranges = request.part, request.values, request.ranges
    kind = part.model and kind_of(part.model)
    if kind is Kind.MAP:
        from corrigenda.report.pictures.orbit_diagrams import orbit_diagram

        if (parameter := varied_parameter(part, ranges)) is None:
            raise Undecided("an orbit diagram needs a parameter, and the map has none")
        return f"Orbit diagram in {parameter}", orbit_diagram(part, parameter, values, ranges)
    if kind is Kind.DELAY or request.is_series:
        from corrigenda.report.pictures.time_series import time_series

        return "Time series", time_series(part, values, ranges, request.axes, request.initial)
    if request.diagram and len(request.diagram) == 1:
        from corrigenda.report.pictures.branches import branch_diagram

        (parameter,) = request.diagram
        return f"Equilibria against {parameter}", branch_diagram(
            part, parameter, values, ranges, *request.axes
        )
    if request.diagram:
        from corrigenda.report.pictures.diagrams import bifurcation_diagram

        x, y = request.diagram
        return f"Bifurcations in {x} and {y}", bifurcation_diagram(part, (x, y), values, ranges)
    if call := diffusion_in(part):
        from corrigenda.report.pictures.dispersion import dispersion_relation

        return "Dispersion relation", dispersion_relation(part, call, values, ranges)
    from corrigenda.report.pictures.fences import with_fences
    from corrigenda.report.pictures.portraits import phase_portrait

    scene = phase_portrait(system_of(part), point_at(values), ranges, request.axes)
    if is_fractional(part):
        scene.notes.append("This is the equation of order 1. At a lower order, orbits and stability differ.")
    return "Phase portrait", with_fences(scene, request.certificate)


def _brief(text: str, value: float) -> str:
    if float(decimal := f"{value:.8g}") == value:
        return decimal
    return text if len(text) <= 7 else f"{value:.6g}…"


def _coordinates(place: Place, window: Window) -> str:
    pairs = zip(place, (window.across, window.up), strict=True)
    return "({:.5g}, {:.5g})".format(*(x if abs(x) > 1e-7 * (high - low) else 0 for x, (low, high) in pairs))


def _contents(scene: Scene) -> str:
    """In words, for those who cannot see the picture."""
    marks = [
        mark
        for mark in scene.marks
        if mark.place in scene.window and mark.kind not in (Spot.GIVEN, Spot.MODE)
    ]
    items = [f"{mark.kind} at {_coordinates(mark.place, scene.window)}" for mark in marks]
    items += [line.kind for line in scene.lines if line.kind in (Curve.STABLE_CYCLE, Curve.UNSTABLE_CYCLE)]
    return f": {'; '.join(items)}" if items else ""
