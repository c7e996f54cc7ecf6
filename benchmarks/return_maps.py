"""One turn of van der Pol's oscillator, from (2, 0) back to the positive x-axis."""

import time
from collections.abc import Callable, Iterator
from typing import Any

import mpmath
from scipy.integrate import solve_ivp

from benchmarks.commands import Row
from corrigenda.kernel.meaning.system import System
from corrigenda.kernel.meaning.values import Value
from corrigenda.kernel.terms import variable
from corrigenda.numerics.orbits.portrait import Portrait
from corrigenda.numerics.orbits.taylor import TaylorFlow
from corrigenda.numerics.point import Point

DIGITS = 30


def field(x: Any, y: Any) -> tuple[Any, Any]:
    return y, (1 - x * x) * y - x


def by_scipy() -> float:
    def section(time: float, state: Any) -> Any:
        return state[1] if time > 1 else -1

    section.terminal, section.direction = True, -1  # type: ignore[attr-defined]
    turn = solve_ivp(
        lambda _, s: field(*s), (0, 20), (2, 0), "DOP853", events=section, rtol=1e-12, atol=1e-12
    )
    return float(turn.y_events[0][0][0])


def by_mpmath() -> Any:
    with mpmath.workdps(DIGITS):
        orbit = mpmath.odefun(lambda _, state: field(*state), 0, [2, 0])
        return orbit(mpmath.findroot(lambda time: orbit(time)[1], 6.66))[0]


def _fastest(work: Callable[[], Any], repeats: int) -> tuple[float, Any]:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        value = work()
        times.append(time.perf_counter() - start)
    return min(times), value


def return_maps() -> Iterator[Row]:
    state, point = ("x", "y"), Point({})
    rates = field(*map(variable, state))
    step = Portrait(System(state, Value(rates)), point, 1e-12).return_map((0.0, 0.0))

    def by_taylor() -> str:
        arrival = TaylorFlow(state, rates, point, DIGITS).run((2.0, 0.0), 20, variable("y"), direction=-1)
        return arrival.state[0].mid().str(DIGITS + 5, radius=False)

    for work, ours, name, theirs, repeats, tolerance in (
        ("a return map at 1e-12", lambda: step(2.0), "`solve_ivp` with DOP853", by_scipy, 30, 1e-10),
        (f"a return map at {DIGITS} digits", by_taylor, "`mpmath.odefun`", by_mpmath, 3, 1e-28),
    ):
        (seconds, value), (other_seconds, other_value) = _fastest(ours, repeats), _fastest(theirs, repeats)
        with mpmath.workdps(2 * DIGITS):
            if abs(mpmath.mpf(value) - other_value) > tolerance:
                raise SystemExit(f"{work} gives {value}, but {name} gives {other_value}")
        yield work, f"{name}, {other_seconds:.2g} s", f"{other_seconds / seconds:.3g} times faster"
