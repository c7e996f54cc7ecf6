"""A statement about all orbits from a region, judged on a sample of them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from corrigenda.arithmetic.oracles import Effort, Finding, Undecided
from corrigenda.arithmetic.point import Point
from corrigenda.dynamics.orbits.confirmation import Confirmation, precision
from corrigenda.dynamics.orbits.flow import Flow, fingerprint, flow_at
from corrigenda.dynamics.orbits.starts import Region, Start
from corrigenda.dynamics.questions import Asked

MAX_DOUBTS = 3
CONFIRMED_PASSES = 2


@dataclass(frozen=True)
class Trial:
    """What one orbit does."""

    passes: bool
    story: str
    confirm: Callable[[Confirmation, Point], None]
    """Given the exact start. Raises `Undecided` if the Taylor integrator does not agree."""
    cost: float
    exhibits: bool = True
    """False for a failure that rests on size, as an orbit that grows very large does."""


def judged(
    region: Region, starts: Sequence[Start], trial: Callable[[Start], Trial], claim: str, point: Point
) -> Finding:
    """False by one orbit that fails; True if all pass. An orbit that cannot be followed forbids True."""
    flow, passed, doubts = region.flow, [], []
    for start in starts:
        try:
            outcome, confirmation = trial(start), Confirmation(point)
            if outcome.passes:
                passed.append((start, outcome))
                continue
            exact = region.exactly(start)
            if point.effort == Effort.CONFIRMED:
                outcome.confirm(confirmation, exact)
            story = f"the orbit from {start} {outcome.story} ({precision(flow, confirmation)})"
            return Finding(False, False, story, outcome.exhibits)
        except Undecided as reason:
            doubts.append(Undecided(f"from {start}, {reason}"))
            if len(doubts) >= MAX_DOUBTS:
                break
    if doubts:
        raise doubts[0]
    if not starts:
        return Finding(True, False, "the region is empty")
    confirmation = Confirmation(point)
    if point.effort == Effort.CONFIRMED:
        passed.sort(key=lambda pair: (pair[1].cost < 5, pair[1].cost))
        for start, outcome in passed[:CONFIRMED_PASSES]:
            outcome.confirm(confirmation, region.exactly(start))
    which = f"the orbit from {starts[0]}" if len(starts) == 1 else f"each of {len(starts)} sampled orbits"
    how = precision(flow, confirmation)
    if confirmation.orbits and len(starts) > CONFIRMED_PASSES:
        how += f" for {CONFIRMED_PASSES} of them"
    return Finding(True, False, f"{which} {claim} ({how})")


def answered(asked: Asked, point: Point, compute: Callable[[Flow], Finding]) -> Finding:
    """The finding, worked out once for each node, point and effort."""
    flow = flow_at(asked.system, point)
    key = (asked.node, asked.system, fingerprint(asked.node.free, point), point.effort)
    return flow.remembered(key, lambda: compute(flow))
