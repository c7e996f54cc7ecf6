"""The sectors around a point of the plane, from the blow-up of each quadrant."""

from dataclasses import dataclass
from enum import Enum
from itertools import groupby

from corrigenda.kernel.oracles import Undecided
from corrigenda.search.dynamics.degenerate.blow_up import Mark, Ray, Turn
from corrigenda.search.dynamics.degenerate.charts import Chart


class Kind(Enum):
    """By the rays that orbits come from and go to: each is inward (-1) or outward (1)."""

    HYPERBOLIC = (-1, 1)
    ELLIPTIC = (1, -1)
    ATTRACTING = (-1, -1)
    REPELLING = (1, 1)


@dataclass(frozen=True)
class Piece:
    """The part of a sector that lies in one quadrant of the region."""

    kind: Kind
    sector: int
    whole: bool
    """Whether all of the sector lies in the region."""
    converges: bool
    """Whether an open set of orbits tends to the point within this piece, forward or backward."""

    @property
    def is_parabolic(self) -> bool:
        return self.kind in (Kind.ATTRACTING, Kind.REPELLING)


def marks_of(chart: Chart, k: int) -> list[Mark]:
    """Of one quadrant, with those of its half-axes that are orbits."""
    corner = chart.corner(k)
    return [mark for mark in (corner.axis(), *corner.sweep(), corner.mirrored().axis()) if mark]


def nodal_rays(marks: list[Mark], position: int) -> list[Ray]:
    """The rays beside a turn that an open set of its orbits follows to the point."""
    turn = marks[position]
    sides = [(way, marks[position + way]) for way in (-1, 1) if 0 <= position + way < len(marks)]
    return [ray for way, ray in sides if isinstance(ray, Ray) and turn == Turn(-way * ray.radial)]


def _swept(chart: Chart) -> dict[int, list[Mark]]:
    """The quadrants of the region, and those that orbits cross into."""
    found: dict[int, list[Mark]] = {}
    pending = [k for k in range(4) if chart.has_quadrant[k]]
    while pending:
        if (k := pending.pop()) not in found:
            marks = found[k] = marks_of(chart, k)
            pending += [
                (k + way) % 4 for way, end in ((-1, marks[0]), (1, marks[-1])) if isinstance(end, Turn)
            ]
    return found


def pieces(chart: Chart) -> list[Piece | None] | None:
    """In order around the point, with None for what is outside the region. None if orbits only circle it."""
    swept = _swept(chart)
    cycle = [(k, i, mark) for k in range(4) for i, mark in enumerate(swept.get(k, [None]))]
    rays = [(position, mark) for position, (_, _, mark) in enumerate(cycle) if isinstance(mark, Ray)]
    if not rays:
        return None if swept else [None]
    result: list[Piece | None] = []
    for (start, first), (end, last) in zip(
        rays, [*rays[1:], (rays[0][0] + len(cycle), rays[0][1])], strict=True
    ):
        between = (cycle * 2)[start + 1 : end]
        senses = {mark.sense for _, _, mark in between if isinstance(mark, Turn)}
        if len(senses) > 1:
            raise Undecided("the charts of a blow-up do not fit together")
        if not senses:
            result += [None] if between else []
            continue
        kind = Kind((first.radial, last.radial)[:: senses.pop()])
        whole = all(chart.has_quadrant[k] for k, _, _ in between)
        for k, i, _ in between:
            piece = Piece(kind, start, whole, bool(nodal_rays(swept[k], i)))
            result.append(piece if chart.has_quadrant[k] else None)
    return result


def count_range(around: list[Piece | None], kind: Kind) -> tuple[int, int]:
    """Without and with the sectors that the boundary of the region cuts."""
    found = [piece for piece in around if piece and piece.kind is kind]
    return len({piece.sector for piece in found if piece.whole}), len({piece.sector for piece in found})


def parabolic_range(around: list[Piece | None]) -> tuple[int, int]:
    """Adjacent parabolic sectors are one, and one beside an elliptic sector is part of it."""
    if any(piece and piece.kind is Kind.ELLIPTIC and not piece.whole for piece in around):
        raise Undecided("the boundary of the region cuts an elliptic sector")

    def separates(piece: Piece | None) -> bool:
        return piece is None or piece.kind is Kind.HYPERBOLIC

    start = next((i for i, piece in enumerate(around) if separates(piece)), 0)
    runs = [
        list(filter(None, run)) for gap, run in groupby(around[start:] + around[:start], separates) if not gap
    ]
    parabolic = [run for run in runs if all(piece.is_parabolic for piece in run)]
    return sum(any(piece.converges for piece in run) for run in parabolic), len(parabolic)


def described(around: list[Piece | None]) -> str:
    names = {Kind.ATTRACTING: "attracting parabolic", Kind.REPELLING: "repelling parabolic"}
    kinds = ((p.kind, None if p.is_parabolic else p.sector) if p else None for p in around)
    listed = [names.get(key[0], key[0].name.lower()) for key, _ in groupby(kinds) if key]
    return (
        "Blow-up along the Newton polygon, in every chart, leaves only elementary equilibria on the divisor. "
        f"The sectors that meet the region are: {', '.join(listed) or 'none'}."
    )
