"""Where the boxes and arrows of a paper's `uses` graph go. What is used stands left of what uses it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from graphlib import TopologicalSorter
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

from corrigenda.report.escaping import plain
from corrigenda.results import ClaimResult

BOX_WIDTH, BOX_HEIGHT = 122, 34
_ROW, _LANE, _MARGIN = 48, 10, 8
_NARROWEST_COLUMN, _WIDEST_COLUMN, _PAGE = 166, 240, 1100
_LONGEST_LABEL = 18
_SWEEPS = 6


@dataclass(frozen=True)
class Vertex:
    id: str
    label: str
    checked: ClaimResult | None
    """None for a claim that this run did not check."""
    is_local: bool
    """Whether it belongs to the paper that is drawn."""
    x: int
    y: int


@dataclass(frozen=True)
class Arrow:
    used: str
    user: str
    path: str
    carries_fault: bool


@dataclass(frozen=True)
class Graph:
    boxes: list[Vertex]
    arrows: list[Arrow]
    width: int
    height: int


class _Stop(NamedTuple):
    """A claim's box, or a lane in which its arrows pass a column, so that none runs behind a box."""

    claim: str
    level: int
    passing: bool


def uses_graph(
    own: Sequence[ClaimResult],
    everything: Mapping[str, ClaimResult],
    supports: Mapping[str, list[ClaimResult]],
) -> Graph | None:
    """Of the claims that use or are used by another. `supports` has the faulty ones that each leans on."""
    uses = {checked.claim.id: checked.claim.uses for checked in own if checked.claim.uses}
    if not uses:
        return None
    columns, routes = _layers(uses)
    height = max(sum(map(_room, column)) for column in columns)
    pitch = min(_WIDEST_COLUMN, max(_NARROWEST_COLUMN, (_PAGE - BOX_WIDTH) // (len(columns) - 1)))
    middles: dict[_Stop, int] = {}
    for column in columns:
        slack, top = (height - sum(map(_room, column))) / len(column), float(_MARGIN)
        for stop in column:
            middles[stop] = round(top + (_room(stop) + slack) / 2)
            top += _room(stop) + slack
    local = {checked.claim.id for checked in own}
    boxes = [
        Vertex(
            stop.claim,
            _label(stop.claim, everything[stop.claim].claim.label if stop.claim in local else ""),
            everything.get(stop.claim),
            stop.claim in local,
            _left(stop, pitch),
            middle - BOX_HEIGHT // 2,
        )
        for stop, middle in middles.items()
        if not stop.passing
    ]
    faulty = {key: {used.claim.id for used in leant_on} for key, leant_on in supports.items()}
    arrows = []
    for route in routes:
        used, user = route[0].claim, route[-1].claim
        carries_fault = not faulty[user].isdisjoint({used, *faulty.get(used, ())})
        arrows.append(Arrow(used, user, _path(route, middles, pitch), carries_fault))
    return Graph(boxes, arrows, (len(columns) - 1) * pitch + BOX_WIDTH + 2 * _MARGIN, height + 2 * _MARGIN)


def _layers(uses: Mapping[str, Sequence[str]]) -> tuple[list[list[_Stop]], list[list[_Stop]]]:
    """The columns, each ordered by the mean height of its neighbours (Sugiyama), and each arrow's stops."""
    depth: dict[str, int] = {}
    for node in TopologicalSorter(uses).static_order():
        depth[node] = 1 + max((depth[used] for used in uses.get(node, ())), default=-1)
    for node in depth.keys() - uses.keys():
        depth[node] = min(depth[user] for user in uses if node in uses[user]) - 1
    routes = [
        [
            *(_Stop(used, level, level > depth[used]) for level in range(depth[used], depth[user])),
            _Stop(user, depth[user], False),
        ]
        for user, direct in uses.items()
        for used in direct
    ]
    neighbours: dict[_Stop, list[_Stop]] = {}
    for start, end in dict.fromkeys(leg for route in routes for leg in pairwise(route)):
        neighbours.setdefault(start, []).append(end)
        neighbours.setdefault(end, []).append(start)
    columns = [[one for one in neighbours if one.level == level] for level in range(max(depth.values()) + 1)]
    height = {stop: (place + 0.5) / len(column) for column in columns for place, stop in enumerate(column)}
    for column in [*columns, *reversed(columns)] * _SWEEPS:
        column.sort(key=lambda stop: fmean(height[other] for other in neighbours[stop]))
        height |= {stop: (place + 0.5) / len(column) for place, stop in enumerate(column)}
    return columns, routes


def _label(claim_id: str, label: str) -> str:
    """Long labels tend to start alike, so the file's stem tells them apart better."""
    text = plain(claim_id.rpartition("/")[2] if len(label) > _LONGEST_LABEL else label or claim_id)
    return text if len(text) <= _LONGEST_LABEL else f"{text[: _LONGEST_LABEL - 1]}…"


def _room(stop: _Stop) -> int:
    return _LANE if stop.passing else _ROW


def _left(stop: _Stop, pitch: int) -> int:
    return _MARGIN + stop.level * pitch


def _path(route: Sequence[_Stop], middles: Mapping[_Stop, int], pitch: int) -> str:
    path = f"M{_left(route[0], pitch) + BOX_WIDTH} {middles[route[0]]}"
    for start, end in pairwise(route):
        bend = (_left(start, pitch) + BOX_WIDTH + _left(end, pitch)) // 2
        path += f"C{bend} {middles[start]} {bend} {middles[end]} {_left(end, pitch) - 4} {middles[end]}"
        path += f"H{_left(end, pitch) + BOX_WIDTH}" * end.passing
    return path
