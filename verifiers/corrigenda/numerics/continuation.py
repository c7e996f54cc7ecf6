"""Curves given by n - 1 equations in n unknowns, by Moore–Penrose continuation."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from corrigenda.numerics.newton import Array

Equations = Callable[[Array], tuple[Array, Array] | None]
"""The residuals and their Jacobian; None outside the domain."""

LONGEST_STEP, SHORTEST_STEP = 0.2, 1e-6
MAX_STEPS = 700
STRAIGHT = 0.99
"""The least cosine between successive tangents."""


@dataclass(frozen=True)
class Node:
    place: Array
    tangent: Array


def _linearised(equations: Equations, place: Array) -> tuple[Array, Array] | None:
    """The shortest Newton step, and a null vector. None where the equations are not independent."""
    found = equations(place)
    if found is None:
        return None
    residuals, jacobian = found
    sizes = np.abs(jacobian).max(axis=1)
    if not (sizes.all() and np.isfinite(sizes).all()):
        return None
    left, values, right = np.linalg.svd(jacobian / sizes[:, None])
    if values[-1] < 1e-9:
        return None
    return -((residuals / sizes) @ left / values) @ right[: len(values)], right[-1]


def corrected(equations: Equations, place: Array, along: Array | None = None, tries: int = 7) -> Node | None:
    """A solution near the place, with its tangent on the side of `along`."""
    for _ in range(tries):
        found = _linearised(equations, place)
        if found is None:
            return None
        step, tangent = found
        size = float(np.abs(step).max())
        place = place + step / max(1.0, size)
        if size < 1e-8:
            return Node(place, -tangent if along is not None and tangent @ along < 0 else tangent)
    return None


def between(equations: Equations, first: Node, second: Node) -> Node | None:
    return corrected(equations, (first.place + second.place) / 2, first.tangent)


def located(equations: Equations, first: Node, second: Node, test: Callable[[Node], bool]) -> Node:
    """Where the test changes its answer between two nodes, by bisection."""
    before = test(first)
    for _ in range(32):
        if (middle := between(equations, first, second)) is None:
            break
        first, second = (middle, second) if test(middle) == before else (first, middle)
    return first


def curve_through(equations: Equations, start: Node) -> list[Node]:
    """Both ways, until it closes, leaves the domain or meets a singular point."""
    ahead = list(_followed(equations, start))
    if ahead and ahead[-1] is start:
        return [start, *ahead]
    behind = list(_followed(equations, Node(start.place, -start.tangent)))
    return [*(Node(node.place, -node.tangent) for node in reversed(behind)), start, *ahead]


def lies_on(curve: list[Node], place: Array) -> bool:
    places = np.array([node.place for node in curve])
    chords, offsets = np.diff(places, axis=0), place - places[:-1]
    lengths = np.linalg.norm(chords, axis=1) + 1e-300
    shares = np.clip((chords * offsets).sum(axis=1) / lengths / lengths, 0, 1)
    return bool((np.linalg.norm(offsets - shares[:, None] * chords, axis=1) < 0.04 * lengths + 1e-5).any())


def _followed(equations: Equations, start: Node) -> Iterator[Node]:
    node, step = start, LONGEST_STEP / 8
    for _ in range(MAX_STEPS):
        guess = node.place + step * node.tangent
        new = corrected(equations, guess, node.tangent)
        if new is None or new.tangent @ node.tangent < STRAIGHT or np.abs(new.place - guess).max() > step / 5:
            if (step := step / 3) < SHORTEST_STEP:
                return
            continue
        if node is not start and new.tangent @ start.tangent > 0 and lies_on([node, new], start.place):
            yield start
            return
        yield new
        node, step = new, min(1.5 * step, LONGEST_STEP)
