"""Parts of the hypotheses that lie near a local bifurcation, where cycles are born and basins change."""

from collections.abc import Iterator

from corrigenda.kernel.binding import occurrences
from corrigenda.kernel.matrices import determinant, trace
from corrigenda.kernel.terms import Op, Term, both, positive
from corrigenda.search.algebra.choices import Choices
from corrigenda.search.algebra.sampling import Chart, charts
from corrigenda.search.dynamics.methods import is_about_orbits
from corrigenda.search.problem import Case

NEARNESS = 100
"""Near a Hopf point, trace² is this many times smaller than the determinant; near a fold, the reverse."""
MAX_CHARTS = 4


def _neighbourhoods(case: Case) -> Iterator[Term]:
    for node in occurrences(case.assertion, Op.ORACLE):
        asked = node.data.read(node, case.names) if is_about_orbits(node.data) else None
        for point in asked.points if asked and len(asked.system.state) == 2 else ():
            assert asked is not None
            matrix = asked.system.at(point).jacobian
            total, product = trace(matrix), determinant(matrix)
            yield positive(product - NEARNESS * total**2)
            yield both(positive(total**2 - NEARNESS * product), positive(product))


def charts_near_bifurcations(case: Case) -> list[Chart]:
    """Of the equilibria that a planar assertion about orbits names."""
    found = []
    for near in list(dict.fromkeys(_neighbourhoods(case)))[:MAX_CHARTS]:
        largest = charts(both(case.hypothesis, near), case.names)[:1]
        found += [chart for chart in largest if chart.dimension and chart.draw(Choices(), attempts=8)]
    return found
