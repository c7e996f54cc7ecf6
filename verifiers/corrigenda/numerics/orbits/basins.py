"""The numerical answer on whether the orbits from a region tend to an equilibrium."""

from corrigenda.kernel.meaning.questions import Asked
from corrigenda.kernel.oracles import Undecided
from corrigenda.numerics.observations import Observation
from corrigenda.numerics.orbits.equilibria import coincide
from corrigenda.numerics.orbits.fates import Fate, fate
from corrigenda.numerics.orbits.flow import NumericalFlow
from corrigenda.numerics.orbits.sizes import in_natural_units
from corrigenda.numerics.orbits.starts import Region, Start
from corrigenda.numerics.orbits.trials import OrbitTrial, answered, by_fate, judged
from corrigenda.numerics.point import Point


@in_natural_units
def attracts(asked: Asked, point: Point) -> Observation:
    return _converges(asked, point, every=False)


@in_natural_units
def attracts_all(asked: Asked, point: Point) -> Observation:
    return _converges(asked, point, every=True)


def _converges(asked: Asked, point: Point, every: bool) -> Observation:
    def compute(flow: NumericalFlow) -> Observation:
        target = flow.equilibrium(tuple(map(point.approximate, asked.points[0])))
        region = Region(flow, asked.regions[0], point)
        is_open = region.has_interior and not every

        def judge(found: Fate) -> tuple[bool, str]:
            if not found.known:
                raise Undecided(f"an orbit {found}")
            if found.limit and found.limit != target and coincide(found.limit.state, target.state):
                raise Undecided("two equilibria are too close together to be told apart")
            return found.limit == target, str(found)

        def trial(start: Start) -> OrbitTrial:
            if region.is_rest(start):
                same = coincide(start.state, target.state)
                return OrbitTrial(same or is_open, "is an equilibrium", lambda *_: None, 0)
            return by_fate(flow, fate(flow, start.state), judge)

        if every:
            starts = region.at_equilibria()
            others = (e.state for e in flow.equilibria if e != target and region.clearly_holds(e.state))
            if any(others) and all(coincide(start.state, target.state) for start in starts):
                raise Undecided("another equilibrium seems to lie in the region")
            starts += region.everywhere()
        elif is_open:
            # An orbit on an axis is no sample of "almost every" orbit.
            starts = [
                start for start in region.throughout_interior() if 0 not in flow.frame(start.state).sides
            ]
        else:
            starts = region.on_thin_parts()
        return judged(
            region, region.nonempty(starts), trial, f"falls into a trapping region of {target}", point
        )

    return answered(asked, point, compute)
