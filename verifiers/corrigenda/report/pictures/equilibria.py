"""The equilibria of a portrait: which are in its window, and how they are marked."""

import numpy as np

from corrigenda.numerics.orbits.equilibria import Equilibrium, Kind, is_nilpotent, new_states
from corrigenda.numerics.orbits.flow import Flow
from corrigenda.numerics.orbits.frames import Frame
from corrigenda.numerics.orbits.zeros import Zeros
from corrigenda.report.pictures.scene import Spot, Window

_CELLS = 48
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


def spot(equilibrium: Equilibrium) -> Spot:
    if len(equilibrium.state) == 2 and equilibrium.kind in _PLANAR_SPOTS:
        return _PLANAR_SPOTS[equilibrium.kind][equilibrium.spirals]
    return _SPOTS[equilibrium.kind]


def further_equilibria(flow: Flow, window: Window) -> list[Equilibrium]:
    """Those in a window that reaches beyond the flow's own search. They join its list.

    A periodic field has infinitely many, of which the flow knows only the innermost.
    """
    if all(rate.is_rational_function for rate in flow.system.field.vector):
        return []
    zeros = Zeros(Frame(flow.system, flow.point, (None, None), flow.tolerance, flow.scale))
    shares = np.linspace(1e-7, 1 - 3e-7, _CELLS + 1).tolist()
    zeros.search_grid(list(zip(*(window.place(share, share) for share in shares), strict=True)))
    known = [equilibrium.state for equilibrium in flow.equilibria]
    for state in new_states((state for state in zeros.states if state in window), known):
        for way in (flow, flow.reverse):
            way.equilibria.append(way.equilibrium(state))
    return flow.equilibria[len(known) :]


def inside_cusp(flow: Flow, equilibrium: Equilibrium) -> list[float] | None:
    """A state just inside a cusp, whose orbit hugs both separatrices. None if the point is no cusp.

    In the normal form x' = y, y' = a·x² it is (x, 0) with a·x > 0.
    """
    jacobian = equilibrium.jacobian
    if jacobian is None or not is_nilpotent(jacobian, equilibrium.eigenvalues):
        return None
    across, along = np.linalg.svd(jacobian)[2]
    across = across * np.sign(along @ jacobian @ across)
    step = 1e-3 * flow.room(equilibrium.state) * along
    states: list[list[float]] = [(equilibrium.state + side * step).tolist() for side in (1, -1)]
    pushes = [across @ (flow.field(state) or [0.0, 0.0]) for state in states]
    return states[int(pushes[0] < 0)] if pushes[0] * pushes[1] > 0 else None
