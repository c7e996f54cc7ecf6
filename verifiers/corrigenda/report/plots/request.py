"""One picture, from the values to the file's bytes: a job for a worker process."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from corrigenda.kernel.oracles import Undecided
from corrigenda.language.claims import Part
from corrigenda.report.figure import Figure
from corrigenda.report.pictures.scene import Curve, Place, Range, Scene, Spot, Window
from corrigenda.report.pictures.values import Values, decimals, point_at, system_of


@dataclass(frozen=True)
class Request:
    part: Part
    """Only its model matters."""
    values: Values
    title: str
    diagram: tuple[str, str] | None = None
    ranges: Mapping[str, Range] = field(default_factory=dict)
    axes: tuple[str, ...] = ()
    kind: str = "png"
    dpi: int = 150


def fulfil(request: Request, announce: Callable[[Figure | str], None] | None = None) -> Figure | str:
    """The picture, or why there is none."""
    from corrigenda.report.plots.drawing import image

    try:
        scene, numbers = _scene(request), decimals(request.values)
    except Undecided as reason:
        return str(reason)
    if request.diagram and not scene.shows(Spot.GIVEN):
        numbers = {name: x for name, x in numbers.items() if name not in request.diagram}
    values = ", ".join(f"{name} = {_brief(request.values[name], x)}" for name, x in numbers.items())
    subject = "Bifurcations in {} and {}".format(*request.diagram) if request.diagram else "Phase portrait"
    caption = " ".join([f"{subject}{' at ' * bool(values)}{values}{_contents(scene)}.", *scene.notes])
    return Figure(caption, image(scene, request.title, values, request.kind, request.dpi))


def _scene(request: Request) -> Scene:
    if request.diagram:
        from corrigenda.report.pictures.diagrams import bifurcation_diagram

        return bifurcation_diagram(request.part, request.diagram, request.values, request.ranges)
    from corrigenda.report.pictures.portraits import phase_portrait

    return phase_portrait(system_of(request.part), point_at(request.values), request.ranges, request.axes)


def _brief(text: str, value: float) -> str:
    if float(decimal := f"{value:.8g}") == value:
        return decimal
    return text if len(text) <= 7 else f"{value:.6g}…"


def _coordinates(place: Place, window: Window) -> str:
    pairs = zip(place, (window.across, window.up), strict=True)
    return "({:.5g}, {:.5g})".format(*(x if abs(x) > 1e-10 * (high - low) else 0 for x, (low, high) in pairs))


def _contents(scene: Scene) -> str:
    """In words, for those who cannot see the picture."""
    marks = [mark for mark in scene.marks if mark.place in scene.window and mark.kind is not Spot.GIVEN]
    items = [f"{mark.kind} at {_coordinates(mark.place, scene.window)}" for mark in marks]
    items += [line.kind for line in scene.lines if line.kind in (Curve.STABLE_CYCLE, Curve.UNSTABLE_CYCLE)]
    return f": {'; '.join(items)}" if items else ""
