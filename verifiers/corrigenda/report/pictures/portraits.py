"""Phase portraits: of a plane; of a line, with the graph of the rate; of more dimensions, in projection."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from corrigenda.kernel.meaning.system import System
from corrigenda.kernel.oracles import Undecided
from corrigenda.numerics.orbits.equilibria import Equilibrium, EquilibriumKind, states_on_grid
from corrigenda.numerics.orbits.flow import NumericalFlow
from corrigenda.numerics.orbits.frames import Frame
from corrigenda.numerics.orbits.portrait import Portrait
from corrigenda.numerics.orbits.separatrices import inside_cusp
from corrigenda.numerics.point import Point
from corrigenda.report.pictures.fields import flow_lines, nullclines
from corrigenda.report.pictures.framing import crowded_piece, populations, ranges_around, stays_near
from corrigenda.report.pictures.scene import Curve, Mark, Place, Polyline, Range, Scene, Spot, Window

_PROJECTED_ORBITS = 4
_PROJECTED_STEPS = 700
_CELLS = 48
_SPOTS = {
    EquilibriumKind.SINK: Spot.SINK,
    EquilibriumKind.SOURCE: Spot.SOURCE,
    EquilibriumKind.SADDLE: Spot.SADDLE,
    EquilibriumKind.NEUTRAL: Spot.NEUTRAL,
    EquilibriumKind.DEGENERATE: Spot.DEGENERATE,
}
_PLANAR_SPOTS = {
    EquilibriumKind.SINK: (Spot.STABLE_NODE, Spot.STABLE_FOCUS),
    EquilibriumKind.SOURCE: (Spot.UNSTABLE_NODE, Spot.UNSTABLE_FOCUS),
}


def phase_portrait(
    system: System, point: Point, ranges: Mapping[str, Range] | None = None, axes: Sequence[str] = ()
) -> Scene:
    """`ranges` fixes the window for some variables. `axes` picks two of three or more."""
    portrait, ranges = Portrait(system, point), ranges or {}
    from_zero = [
        zero and ranges.get(name, (0, 1))[0] >= 0
        for name, zero in zip(system.state, populations(portrait.flow), strict=True)
    ]
    shown = [e for e in portrait.equilibria if _is_shown(e.state, from_zero)]
    if len(system.state) == 1:
        return _line(portrait, shown, from_zero, ranges)
    if len(system.state) == 2:
        return _plane(portrait, shown, from_zero, ranges)
    return _projection(portrait, shown, from_zero, ranges, axes or system.state[:2])


def _spot(equilibrium: Equilibrium) -> Spot:
    if len(equilibrium.state) == 2 and equilibrium.kind in _PLANAR_SPOTS:
        return _PLANAR_SPOTS[equilibrium.kind][equilibrium.spirals]
    return _SPOTS[equilibrium.kind]


def _further_equilibria(flow: NumericalFlow, window: Window) -> list[Equilibrium]:
    """Those in a window that reaches beyond the flow's own search. They join its list."""
    if flow.is_rational:
        return []
    frame = Frame(flow.system, flow.point, (None, None), flow.tolerance, flow.scale)
    shares = np.linspace(1e-7, 1 - 3e-7, _CELLS + 1).tolist()
    ticks = list(zip(*(window.place(share, share) for share in shares), strict=True))
    known = [equilibrium.state for equilibrium in flow.equilibria]
    for state in filter(window.__contains__, states_on_grid(frame, ticks, known)):
        for way in (flow, flow.reverse):
            way.equilibria.append(way.equilibrium(state))
    return flow.equilibria[len(known) :]


def _is_shown(state: Place, from_zero: Sequence[bool]) -> bool:
    return all(x >= 0 for x, zero in zip(state, from_zero, strict=True) if zero)


def _plane(
    portrait: Portrait, shown: list[Equilibrium], from_zero: list[bool], ranges: Mapping[str, Range]
) -> Scene:
    x, y = portrait.flow.system.state
    cycles = [cycle for cycle in portrait.cycles() if _is_shown(cycle.curve[0], from_zero)]
    states = [equilibrium.state for equilibrium in shown]
    curves: list[Place] = [place for cycle in cycles for place in cycle.curve]
    tight = Window(*ranges_around(states, curves, from_zero))
    reach = 20 * max(abs(end) for ends in (tight.across, tight.up, *ranges.values()) for end in ends)
    separatrices = _separatrices(portrait, from_zero, reach)
    curves += [place for line in separatrices if stays_near(tight, line.places) for place in line.places]
    across, up = ranges_around(states, curves, from_zero)
    window = Window(ranges.get(x, across), ranges.get(y, up))
    further = _further_equilibria(portrait.flow, window)
    shown, orbits = shown + further, _separatrices(portrait, from_zero, reach) if further else separatrices
    orbits += [Polyline(Curve.STABLE_CYCLE if c.stable else Curve.UNSTABLE_CYCLE, c.curve) for c in cycles]
    marks = [Mark(_spot(equilibrium), equilibrium.state) for equilibrium in shown]

    def view(window: Window, cells: int) -> Scene:
        background = [*flow_lines(portrait.field, window, cells), *nullclines(portrait.field, window)]
        return Scene((x, y), window, background + orbits, marks)

    scene = view(window, 22)
    if not scene.lines and portrait.field(window.place(0.43, 0.57)) is None:
        raise Undecided("the field is not defined in the window at these values")
    piece = crowded_piece(window, states, [cycle.curve for cycle in cycles])
    return replace(scene, detail=view(piece, 9) if piece else None)


def _separatrices(portrait: Portrait, from_zero: list[bool], reach: float) -> list[Polyline]:
    found = [(separatrix.stable, separatrix.curve) for separatrix in portrait.separatrices(reach)]
    for start in filter(None, (inside_cusp(portrait.flow, e) for e in portrait.equilibria)):
        found += [(stable, portrait.orbit(start, stable, turns=6, reach=reach)) for stable in (True, False)]
    return [
        Polyline(Curve.STABLE_SEPARATRIX, curve[::-1])
        if stable
        else Polyline(Curve.UNSTABLE_SEPARATRIX, curve)
        for stable, curve in found
        if _is_shown(curve[0], from_zero)
    ]


def _line(
    portrait: Portrait, shown: list[Equilibrium], from_zero: list[bool], ranges: Mapping[str, Range]
) -> Scene:
    (name,) = portrait.flow.system.state
    low, high = ranges.get(name) or ranges_around([e.state for e in shown], [], from_zero)[0]
    places = np.linspace(low, high, 400).tolist()
    rates = np.array([(portrait.field([x]) or [np.nan])[0] for x in places])
    if np.isnan(rates).all():
        raise Undecided("the field is not defined in the window at these values")
    height = 1.2 * float(np.nanpercentile(np.abs(rates), 70)) or 1.0
    # Where it leaps from far below the window to far above, there is a pole.
    rates[1:][rates[1:] * rates[:-1] < -(height**2)] = np.nan
    lines = [Polyline(Curve.GRAPH, list(zip(places, rates.tolist(), strict=True)))]
    stops = [low, *(e.state[0] for e in shown if low < e.state[0] < high), high]
    for start, end in pairwise(stops):
        signs = {rate > 0 for x, rate in zip(places, rates, strict=True) if start < x < end and abs(rate) > 0}
        if len(signs) == 1:
            way = (start, end) if signs.pop() else (end, start)
            lines.append(Polyline(Curve.ORBIT, [(x, 0.0) for x in np.linspace(*way, 21).tolist()]))
    marks = [Mark(_spot(equilibrium), (equilibrium.state[0], 0.0)) for equilibrium in shown]
    return Scene((name, f"{name}′"), Window((low, high), (-height, height)), lines, marks)


def _projection(
    portrait: Portrait,
    shown: list[Equilibrium],
    from_zero: list[bool],
    ranges: Mapping[str, Range],
    axes: Sequence[str],
) -> Scene:
    """Orbits from beside the equilibria, the unstable ones first, since those lead to the attractors."""
    state, scale = portrait.flow.system.state, portrait.flow.scale
    centres = [e.state for e in sorted(shown, key=lambda e: e.kind is EquilibriumKind.SINK)] or [
        (0.0,) * len(state)
    ]
    starts = [
        [x + side * scale * (0.03 + 0.01 * i) for i, x in enumerate(centre)]
        for side in (1, -1)
        for centre in centres
    ]
    starts = [start for start in starts if _is_shown(start, from_zero) and portrait.field(start)]
    if not starts:
        raise Undecided("the field is not defined near its equilibria at these values")
    orbits = [portrait.orbit(start, steps=_PROJECTED_STEPS) for start in starts[:_PROJECTED_ORBITS]]
    near = [place for orbit in orbits for place in orbit if max(map(abs, place)) < 10 * scale]
    around = dict(zip(state, ranges_around([e.state for e in shown], near, from_zero), strict=True)) | dict(
        ranges
    )
    i, j = map(state.index, axes)
    return Scene(
        (state[i], state[j]),
        Window(around[state[i]], around[state[j]]),
        [Polyline(Curve.ORBIT, [(place[i], place[j]) for place in orbit]) for orbit in orbits],
        [Mark(_spot(e), (e.state[i], e.state[j])) for e in shown],
        [f"A projection from {len(state)} dimensions: orbits may seem to cross."],
    )
