"""A statement about all orbits from a region, judged on a sample of them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from corrigenda.kernel.meaning.questions import Asked
from corrigenda.kernel.oracles import Undecided
from corrigenda.numerics.observations import Effort, Observation
from corrigenda.numerics.orbits.confirmation import Confirmation, precision
from corrigenda.numerics.orbits.equilibria import classified
from corrigenda.numerics.orbits.fates import Fate, confirm_robust, pursued
from corrigenda.numerics.orbits.flow import NumericalFlow, fingerprint, flow_at
from corrigenda.numerics.orbits.starts import Region, Start
from corrigenda.numerics.orbits.traps import may_branch
from corrigenda.numerics.point import Point

MAX_DOUBTS = 3
CONFIRMED_PASSES = 2


@dataclass(frozen=True)
class OrbitTrial:
    """What one orbit does."""

    passes: bool
    story: str
    confirm: Callable[[Confirmation, Point], None]
    """Given the exact start. Raises `Undecided` if the Taylor integrator does not agree."""
    cost: float
    exhibits: bool = True
    """False for a failure that rests on size, as an orbit that grows very large does."""
    further: "Callable[[], OrbitTrial] | None" = None
    """For such a failure: the trial again, with the orbit followed as far as floats go."""


def by_fate(flow: NumericalFlow, found: Fate, judge: Callable[[Fate], tuple[bool, str]]) -> OrbitTrial:
    """`judge` says whether a fate passes, and tells its story."""

    def trial(found: Fate) -> OrbitTrial:
        passes, story = judge(found)

        def confirm(confirmation: Confirmation, exact: Point) -> None:
            # An unsettled orbit may be chaotic, and then no second integrator can retrace it.
            if found.known:
                found.confirm(confirmation, exact)
            if not passes and found.is_exhibited:
                confirm_robust(found.orbit)

        return OrbitTrial(passes, story, confirm, found.orbit.work, found.is_exhibited)

    first = trial(found)
    return replace(first, further=lambda: trial(pursued(flow, found))) if found.escapes else first


def judged(
    region: Region, starts: Sequence[Start], trial: Callable[[Start], OrbitTrial], claim: str, point: Point
) -> Observation:
    """False by one orbit that fails; True if all pass. An orbit that cannot be followed forbids True.

    A failure that exhibits nothing is the answer only if no other is found.
    """
    flow, passed, doubts, suspicion = region.flow, [], [], None
    for start in starts:
        try:
            outcome, confirmation = trial(start), Confirmation(point)
            if not outcome.passes and outcome.further and not suspicion:
                outcome = outcome.further()
            if outcome.passes:
                if start.solved and may_branch(flow, classified(flow.system, flow.point, start.state)):
                    raise Undecided("the orbit may not be unique")
                passed.append((start, outcome))
            elif outcome.exhibits or not suspicion:
                exact = region.exactly(start)
                if point.effort == Effort.CONFIRMED:
                    outcome.confirm(confirmation, exact)
                story = f"the orbit from {start} {outcome.story} ({precision(flow, confirmation)})"
                suspicion = Observation(False, False, story, outcome.exhibits)
                if outcome.exhibits or point.effort < Effort.CONFIRMED:
                    break
        except Undecided as reason:
            doubts.append(Undecided(f"from {start}, {reason}"))
            if len(doubts) >= MAX_DOUBTS:
                break
    if suspicion:
        return suspicion
    if doubts:
        raise doubts[0]
    if not starts:
        return Observation(True, False, "the region is empty")
    confirmation = Confirmation(point)
    if point.effort == Effort.CONFIRMED:
        passed.sort(key=lambda pair: (pair[1].cost < 5, pair[1].cost))
        for start, outcome in passed[:CONFIRMED_PASSES]:
            outcome.confirm(confirmation, region.exactly(start))
    which = f"the orbit from {starts[0]}" if len(starts) == 1 else f"each of {len(starts)} sampled orbits"
    how = precision(flow, confirmation)
    if confirmation.orbits and len(starts) > CONFIRMED_PASSES:
        how += f" for {CONFIRMED_PASSES} of them"
    return Observation(True, False, f"{which} {claim} ({how})")


def answered(asked: Asked, point: Point, compute: Callable[[NumericalFlow], Observation]) -> Observation:
    """The observation, worked out once for each node, point and effort."""
    flow = flow_at(asked.system, point)
    key = (asked.node, asked.system, fingerprint(asked.node.free, point), point.effort)
    return flow.remembered(key, lambda: compute(flow))
