"""The equilibria of a portrait. Unless the field is rational they come from Newton's method."""

import math
from itertools import product

import numpy as np
from scipy.optimize import root

from corrigenda.dynamics.orbits.equilibria import Equilibrium, Kind, classified
from corrigenda.dynamics.orbits.flow import Flow
from corrigenda.pictures.scene import Spot, Window

_CELLS = 48
_MOST_SEARCHES = 150
_SPOTS = {
    Kind.SINK: Spot.SINK,
    Kind.SOURCE: Spot.SOURCE,
    Kind.SADDLE: Spot.SADDLE,
    Kind.NEUTRAL: Spot.NEUTRAL,
    Kind.DEGENERATE: Spot.DEGENERATE,
}
_PLANAR_SPOTS = {
    Kind.SINK: (Spot.STABLE_NODE, Spot.STABLE_FOCUS),
    Kind.SOURCE: (Spot.UNSTABLE_NODE, Spot.UNSTABLE_FOCUS),
}


def spot(flow: Flow, equilibrium: Equilibrium) -> Spot:
    if not _is_rational(flow) and _may_be_double(flow, equilibrium):
        return Spot.DEGENERATE
    if len(equilibrium.state) == 2 and equilibrium.kind in _PLANAR_SPOTS:
        return _PLANAR_SPOTS[equilibrium.kind][equilibrium.spirals]
    return _SPOTS[equilibrium.kind]


def complete_equilibria(flow: Flow, window: Window) -> list[Equilibrium]:
    """Those that a planar flow has missed, from the cells that both nullclines cross. They join its list."""
    if _is_rational(flow):
        return []

    def rates(share: tuple[float, float]) -> list[float]:
        return flow.field(window.place(*map(float, share))) or [math.nan] * 2

    shares = np.linspace(1e-7, 1 - 3e-7, _CELLS + 1)
    grid = np.array([[rates((x, y)) for y in shares] for x in shares])
    corners = np.array([grid[i : _CELLS + i, j : _CELLS + j] for i, j in product((0, 1), repeat=2)])
    crossed = ((corners.min(axis=0) < 0) & (corners.max(axis=0) > 0)).all(axis=2)
    known = len(flow.equilibria)
    for i, j in np.argwhere(crossed)[:_MOST_SEARCHES]:
        sizes = np.abs(corners[:, i, j]).max(axis=0)
        found = root(rates, shares[[i, j]] + 0.5 / _CELLS, options={"xtol": 1e-13, "maxfev": 60})
        state = window.place(*found.x.tolist())
        is_new = all(math.dist(window.share(old.state), found.x) > 1e-4 for old in flow.equilibria)
        if is_new and state in window and (np.abs(found.fun) < 1e-10 * sizes).all():
            for way in (flow, flow.reverse):
                way.equilibria.append(way.equilibrium(state))
    return flow.equilibria[known:]


def inside_cusp(flow: Flow, equilibrium: Equilibrium) -> list[float] | None:
    """A state just inside a cusp, whose orbit hugs both separatrices. None if the point is no cusp.

    In the normal form x' = y, y' = a·x² it is (x, 0) with a·x > 0.
    """
    jacobian = equilibrium.jacobian
    if jacobian is None or max(map(abs, equilibrium.eigenvalues)) >= 1e-7 * np.abs(jacobian).max():
        return None
    across, along = np.linalg.svd(jacobian)[2]
    across = across * np.sign(along @ jacobian @ across)
    step = 1e-3 * flow.room(equilibrium.state) * along
    states: list[list[float]] = [(equilibrium.state + side * step).tolist() for side in (1, -1)]
    pushes = [across @ (flow.field(state) or [0.0, 0.0]) for state in states]
    return states[int(pushes[0] < 0)] if pushes[0] * pushes[1] > 0 else None


def _is_rational(flow: Flow) -> bool:
    return all(rate.is_rational_function for rate in flow.system.field.vector)


def _may_be_double(flow: Flow, equilibrium: Equilibrium) -> bool:
    """Newton's method places a double root to half the digits only: is the determinant's sign that sure?"""
    nudges = 1e-6 * np.diag(equilibrium.state)
    states = np.concatenate([equilibrium.state + nudges, equilibrium.state - nudges]).tolist()
    jacobians = (classified(flow.system, flow.point, state).jacobian for state in states)
    return len({bool(np.linalg.det(jacobian) > 0) for jacobian in jacobians if jacobian is not None}) > 1
