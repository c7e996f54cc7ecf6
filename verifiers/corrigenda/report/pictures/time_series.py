"""One solution against time. That of a delay equation is found by the method of steps."""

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
MAX_DOUBLINGS, MAX_SWINGS = 16, 24


class _Undefined(Exception):
    """The solution has left the field's domain, or the range of floats."""


def time_series(
    part: Part,
    values: ValueTexts,
    ranges: Mapping[str, Range],
    variables: Sequence[str] = (),
    initial: Mapping[str, float] | None = None,
) -> Scene:
    """From beside the first point that the part names, but for the `initial` values."""
    system, point = system_of(part), point_at(values)
    whole = system.whole if isinstance(system, DelaySystem) else system
    if (delay := point.approximate(system.delay.term) if isinstance(system, DelaySystem) else 0.0) < 0:
        raise Undecided("the delay is negative")
    rates = compiled(whole.field.vector, whole.state, point, whole.field.defined)

    def field(state: Sequence[float]) -> list[float] | None:
        return rates(state[: len(whole.state)])

    rest = next(named_points(part, values), [1.0] * len(system.state))
    history = [1.1 * x or 0.1 * (max(map(abs, rest)) or 1) for x in rest]
    pace = math.dist(field(history * 2) or rest, [0.0] * len(rest)) / math.dist(history, rest)
    history = [(initial or {}).get(name, x) for name, x in zip(system.state, history, strict=True)]
    start, end = ranges.get("t") or (0.0, max(30 * delay, 30 / (pace or 1)))
    if "t" not in ranges and not delay:
        end = _duration(field, history, end / 30)
    times = np.linspace(0, min(end, MAX_INTERVALS * delay or end), SAMPLES)
    states = solution(field, history, delay, times)
    if len(states) < 2:
        raise Undecided("the solution does not go on from the history")
    named = variables or [name for name in system.state if name in ranges] or system.state
    shown = [system.state.index(name) for name in named[: len(SERIES)]]
    up = ranges.get(system.state[shown[0]]) or padded(states[:, shown].min(), states[:, shown].max())
    across = (start, end if "t" in ranges else float(times[len(states) - 1]))
    scene = Scene(("t", ", ".join(system.state[i] for i in shown)), Window(across, up))
    for kind, i in zip(SERIES, shown, strict=False):
        scene.lines.append(Polyline(kind, list(zip(times, states[:, i], strict=False))))
        scene.labels[kind] = system.state[i]
    opening = "It starts from" if whole is system else "The history is constant, at"
    scene.notes.append(f"{opening} ({', '.join(f'{x:.4g}' for x in history)}).")
    if times[len(states) - 1] < end:
        scene.notes.append(f"The solution was followed to t = {times[len(states) - 1]:.4g} only.")
    return scene


def _duration(field: FloatFunction, start: Sequence[float], end: float) -> float:
    """Doubled until the solution has settled, swung often, grown a hundredfold or ended."""
    for _ in range(MAX_DOUBLINGS):
        states = solution(field, start, 0.0, np.linspace(0, end, SAMPLES))
        spread, slopes = np.ptp(states, axis=0), np.diff(states, axis=0)
        settled = np.ptp(states[SAMPLES // 2 :], axis=0) <= 0.02 * spread if len(states) == SAMPLES else True
        swings = ((slopes[1:] * slopes[:-1] < 0) & (np.abs(slopes[1:]) > 1e-7 * spread)).sum(axis=0).max()
        if np.all(settled) or swings > MAX_SWINGS or spread.max() > 100 * (max(map(abs, start)) or 1):
            break
        end *= 2
    return end


def solution(field: FloatFunction, history: Sequence[float], delay: float, times: Any) -> Any:
    """The states at increasing times from 0, as far as they can be found. `field` takes state and past."""
    earlier: Callable[[float], Any] = lambda _: history  # noqa: E731

    def rate(t: float, x: Any) -> list[float]:
        if (slope := field([*x.tolist(), *map(float, earlier(t - delay) if delay else x)])) is None:
            raise _Undefined
        return slope

    states, now, tolerance = [np.array([history])], 0.0, 1e-10 * max(map(abs, history)) or 1e-12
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
