"""The orbit diagram of a map: the values that one variable keeps taking, against a parameter."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from corrigenda.kernel.meaning.elaboration import Elaborator
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import all_of, both
from corrigenda.language.claims import Part
from corrigenda.numerics.orbits.compiled import FloatFunction, compiled
from corrigenda.report.pictures.scene import Curve, Polyline, Range, Scene, Window, padded
from corrigenda.report.pictures.selection import named_points
from corrigenda.report.pictures.values import ValueTexts, decimals, point_at

COLUMNS, TRANSIENT, KEPT = 420, 500, 90
_STARTS = (0.31, 0.071, 1.3, -0.23, 11.0)
_LARGEST = 1e12


def orbit_diagram(part: Part, parameter: str, values: ValueTexts, ranges: Mapping[str, Range]) -> Scene:
    """Of the first state variable that has a range, or else the first."""
    assert part.model is not None
    elaborator, state = Elaborator.of(part), part.model.state
    given = all_of(elaborator.value(formula.expression).term for formula in part.model.given)
    fixed = point_at({name: text for name, text in values.items() if name != parameter})
    field = elaborator.system.field
    step = compiled(field.vector, (*state, parameter), fixed, both(field.defined, given))
    centre = decimals(values).get(parameter)
    across = ranges.get(parameter) or (min(0.0, 2 * (centre or 2)), max(0.0, 2 * (centre or 2)))
    shown = next((i for i, name in enumerate(state) if name in ranges), 0)
    near = [[x * 1.01 + 1e-3 for x in p] for p in named_points(part, values)] if centre is not None else []
    starts = [*near[:2], *([x * (1 + i / 7) for i in range(len(state))] for x in _STARTS)]
    if parameter not in ranges:
        coarse = np.linspace(*across, 41)
        kept = [value for value, _ in _columns(step, starts, coarse.tolist())] or across
        margin = coarse[1] - coarse[0]
        across = max(across[0], min(kept) - margin), min(across[1], max(kept) + margin)
    columns = _columns(step, starts, np.linspace(*across, COLUMNS).tolist())
    places = [(value, x[shown]) for value, orbit in columns for x in orbit]
    if not places:
        raise Undecided(f"no orbit stays bounded for {across[0]:g} ≤ {parameter} ≤ {across[1]:g}")
    low, high = np.quantile([x for _, x in places], [0.001, 0.999])
    window = Window(across, ranges.get(state[shown]) or padded(low, high))
    dots = {(value, round(600 * window.share((value, x))[1])): (value, x) for value, x in places}
    scene = Scene((parameter, state[shown]), window, [Polyline(Curve.ATTRACTOR, list(dots.values()))])
    if centre is not None:
        scene.lines.append(Polyline(Curve.GIVEN, [(centre, y) for y in window.up]))
    scene.notes.append(f"Each orbit is shown after {TRANSIENT} steps. Other attractors may exist.")
    return scene


def _columns(
    step: FloatFunction, starts: Sequence[list[float]], values: Sequence[float]
) -> Iterator[tuple[float, list[list[float]]]]:
    """For each value, the orbit from beside the previous one's end, or from the first start that stays."""
    previous: list[list[float]] = []
    for value in values:
        orbit = next(filter(None, (_settled(step, start, value) for start in (*previous, *starts))), None)
        # An orbit that has died out would stay on its invariant axis, stable or not.
        previous = [[x * 1.001 + 1e-4 for x in orbit[-1]]] if orbit else []
        if orbit:
            yield value, orbit


def _settled(step: FloatFunction, state: list[float], value: float) -> list[list[float]] | None:
    orbit = [state]
    for _ in range(TRANSIENT + KEPT):
        if (image := step([*orbit[-1], value])) is None:
            return None
        orbit.append(image)
    return orbit[-KEPT:] if max(map(abs, orbit[-1])) < _LARGEST else None
