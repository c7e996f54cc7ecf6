"""Which orbits of a region tend to an equilibrium."""

from contextlib import suppress
from enum import Enum

from corrigenda.kernel.meaning.local import spectrum
from corrigenda.kernel.meaning.system import System
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import Term, Vector, both
from corrigenda.search.algebra.lemmas import Assumptions
from corrigenda.search.dynamics.degenerate.blow_up import Ray
from corrigenda.search.dynamics.degenerate.cases import Case, explore
from corrigenda.search.dynamics.degenerate.charts import Chart, chart_of
from corrigenda.search.dynamics.degenerate.eigenvalues import has_unstable_root
from corrigenda.search.dynamics.degenerate.germs import Germ
from corrigenda.search.dynamics.degenerate.portrait import marks_of, nodal_rays

_INWARD = Ray(-1)


class Approach(Enum):
    NONE = "no orbit"
    THIN = "at most a set of orbits of measure zero"
    OPEN = "an open set of orbits"


def approach(system: System, point: Vector, region: Term, assumptions: Assumptions) -> Approach | None:
    """The orbits, other than the equilibrium itself, that tend to it in forward time and stay in the region.

    The answer holds for all values that meet the assumptions and make the point an equilibrium.
    None means that it is not known, or that it differs between those values.
    """
    germ = Germ(system, point, region)
    found = {
        result for _, result in explore(assumptions.assuming(germ.equilibrium), lambda c: _found(germ, c))
    }
    if found == {Approach.NONE, Approach.THIN}:
        return Approach.THIN
    return found.pop() if len(found) == 1 else None


def _found(germ: Germ, case: Case) -> Approach | None:
    def linearly(condition: Term) -> bool:
        return case.assumptions.proves(both(germ.smooth, condition))

    polynomial = germ.linear.polynomial
    if linearly(spectrum.is_stable(spectrum.mirrored(polynomial))):
        return Approach.NONE
    if germ.is_interior(case):
        if linearly(spectrum.is_stable(polynomial)):
            return Approach.OPEN
        if linearly(has_unstable_root(polynomial)):
            return Approach.THIN
    if len(germ.state) == 2:
        with suppress(Undecided):
            return _in_chart(chart_of(germ, case))
    # Orbits that stay near the point lie on its centre-stable manifold.
    return Approach.THIN if linearly(has_unstable_root(polynomial)) else None


def _in_chart(chart: Chart) -> Approach:
    thin = False
    for k in range(4):
        if chart.has_quadrant[k]:
            marks = marks_of(chart, k)
            if any(_INWARD in nodal_rays(marks, i) for i in range(len(marks))):
                return Approach.OPEN
            thin |= _INWARD in marks[1:-1]
    thin |= any(chart.has_axis[k] and chart.axis(k) == _INWARD for k in range(4))
    if all(chart.has_quadrant) and not any(isinstance(m, Ray) for k in range(4) for m in marks_of(chart, k)):
        raise Undecided("orbits circle the point")
    return Approach.THIN if thin else Approach.NONE
