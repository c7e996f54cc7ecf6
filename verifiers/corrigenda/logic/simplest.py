"""Counterexamples in small fractions, which a reader can check without a machine."""

from collections.abc import Callable, Sequence

from corrigenda.arithmetic.numerals import complexity
from corrigenda.arithmetic.point import Point
from corrigenda.logic.sampling import Chart, Choices

DRAWS = 40
EVALUATIONS = 12
BITS_OF_A_SMALL_FRACTION = 4


def simpler_point(known: Point, chart: Chart, names: Sequence[str], serves: Callable[[Point], bool]) -> Point:
    """Of some points with small coordinates, the one that serves and has the shortest values for `names`."""
    size = complexity(known, names)
    if size <= BITS_OF_A_SMALL_FRACTION * len(names) or not chart.dimension:
        return known
    drawn = (chart.draw(Choices(seed=seed, coarse=True)) for seed in range(DRAWS))
    points = [chart.point(values) for values in drawn if values is not None]
    sized = sorted(((complexity(point, names), point) for point in points), key=lambda pair: pair[0])
    return next((point for bits, point in sized[:EVALUATIONS] if bits < size and serves(point)), known)
