"""One solution of a delay equation against time, by the method of steps."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp

from corrigenda.kernel.meaning.system import DelaySystem
from corrigenda.kernel.oracles import Undecided
from corrigenda.language.claims import Part
from corrigenda.numerics.orbits.compiled import FloatFunction, compiled
from corrigenda.report.pictures.scene import SERIES, Polyline, Range, Scene, Window, padded
from corrigenda.report.pictures.selection import named_points
from corrigenda.report.pictures.values import ValueTexts, point_at, system_of

MAX_INTERVALS, SAMPLES = 1000, 1500


class _Undefined(Exception):
    """The solution has left the field's domain, or the range of floats."""


def time_series(part: Part, values: ValueTexts, ranges: Mapping[str, Range]) -> Scene:
    """From a constant history beside the first point that the part names."""
    system, point = system_of(part), point_at(values)
    assert isinstance(system, DelaySystem)
    if (delay := point.approximate(system.delay.term)) < 0:
        raise Undecided("the delay is negative")
    field = compiled(system.whole.field.vector, system.whole.state, point, system.whole.field.defined)
    rest = next(named_points(part, values), [1.0] * len(system.state))
    history = [1.1 * x or 0.1 * (max(map(abs, rest)) or 1) for x in rest]
    pace = math.dist(field(history * 2) or rest, [0.0] * len(rest)) / math.dist(history, rest)
    start, end = ranges.get("t") or (0.0, max(30 * delay, 30 / (pace or 1)))
    times = np.linspace(0, min(end, MAX_INTERVALS * delay or end), SAMPLES)
    states = solution(field, history, delay, times)
    if len(states) < 2:
        raise Undecided("the solution does not go on from the history")
    shown = [i for i, name in enumerate(system.state) if name in ranges] or range(len(rest))[: len(SERIES)]
    up = ranges.get(system.state[shown[0]]) or padded(states[:, shown].min(), states[:, shown].max())
    across = (start, end if "t" in ranges else float(times[len(states) - 1]))
    scene = Scene(("t", ", ".join(system.state[i] for i in shown)), Window(across, up))
    for kind, i in zip(SERIES, shown, strict=False):
        scene.lines.append(Polyline(kind, list(zip(times, states[:, i], strict=False))))
        scene.labels[kind] = system.state[i]
    scene.notes.append(f"The history is constant, at ({', '.join(f'{x:.4g}' for x in history)}).")
    if times[len(states) - 1] < end:
        scene.notes.append(f"The solution was followed to t = {times[len(states) - 1]:.4g} only.")
    return scene


def solution(field: FloatFunction, history: Sequence[float], delay: float, times: Any) -> Any:
    """The states at increasing times from 0, as far as they can be found. `field` takes state and past."""
    earlier: Callable[[float], Any] = lambda _: history  # noqa: E731

    def rate(t: float, x: Any) -> list[float]:
        if (slope := field([*x.tolist(), *map(float, earlier(t - delay) if delay else x)])) is None:
            raise _Undefined
        return slope

    states, now, tolerance = [np.array([history])], 0.0, 1e-10 * max(map(abs, history))
    while now < times[-1]:
        end = min(now + delay, times[-1]) if delay else times[-1]
        try:
            piece = solve_ivp(
                rate, (now, end), earlier(now), "LSODA", dense_output=True, rtol=1e-7, atol=tolerance
            )
        except _Undefined:
            break
        if not piece.success:
            break
        if len(inside := times[(now < times) & (times <= end)]):
            states.append(piece.sol(inside).T)
        earlier, now = piece.sol, end
    return np.concatenate(states)
