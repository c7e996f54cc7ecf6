"""Counterexamples in small fractions, which a reader can check without a machine."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from operator import itemgetter

from corrigenda.numerics.numerals import complexity
from corrigenda.numerics.point import Point
from corrigenda.search.algebra.choices import Choices
from corrigenda.search.algebra.sampling import Chart

DRAWS = 64
EVALUATIONS = 12
BITS_OF_A_SMALL_FRACTION = 4


def simpler_point(known: Point, chart: Chart, names: Sequence[str], serves: Callable[[Point], bool]) -> Point:
    """Of some points with small coordinates, the one that serves and has the shortest values for `names`."""
    size = complexity(known, names)
    if size <= BITS_OF_A_SMALL_FRACTION * len(names) or not chart.dimension:
        return known
    simpler = (point.like(point.values) for bits, point in _simplest(chart, tuple(names)) if bits < size)
    return next(filter(serves, simpler), known)


@lru_cache(maxsize=16)
def _simplest(chart: Chart, names: tuple[str, ...]) -> list[tuple[int, Point]]:
    drawn = (chart.draw(Choices(seed=seed, coarse=True)) for seed in range(DRAWS))
    points = [chart.point(values) for values in drawn if values is not None]
    return sorted(((complexity(point, names), point) for point in points), key=itemgetter(0))[:EVALUATIONS]
