"""The points that random draws miss: the ends of each range, and each threshold with its two sides.

A threshold is a quantity at whose zeros the assertion's truth may change. Its zeros are sought on lines
through admissible points, along one coordinate at a time. Nothing here is trusted: it only proposes points.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

from flint import fmpq

from corrigenda.kernel import matrices
from corrigenda.kernel.binding import occurrences, opened, substitute, subterms
from corrigenda.kernel.calculus import derivative
from corrigenda.kernel.exact.algebraic import endpoints, simplest_between
from corrigenda.kernel.exact.solutions import solutions
from corrigenda.kernel.exact.valuation import Value
from corrigenda.kernel.meaning.local.spectrum import hurwitz_minor
from corrigenda.kernel.meaning.questions import Question
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import (
    ZERO,
    Matrix,
    Op,
    Term,
    both,
    combination,
    conjuncts,
    is_zero,
    positive,
    variable,
)
from corrigenda.kernel.work import at_most
from corrigenda.numerics.point import Point
from corrigenda.search.algebra.choices import Choices, PlainChoices
from corrigenda.search.algebra.sampling import Chart, charts, free_names
from corrigenda.search.dynamics.methods import ModelPoint, is_about_orbits
from corrigenda.search.problem import Case

BASE_POINTS = 3
EXPONENTS = (2, 8, 32, 128, 512)
"""Points lie 10^-k from a threshold, relatively, and 10^k times as far out as the last one."""
MAX_THRESHOLDS = 40
MAX_ZEROS = 6
"""Of one threshold on one line."""
LARGEST_HOPF_SYSTEM = 5
WORK_FOR_ZEROS = 150
WORK_FOR_A_FACE = 300
NEARNESS = 100
"""Near a Hopf point, trace² is this many times smaller than the determinant; near a fold, the reverse."""
MAX_CHARTS = 4
_NO_FORMULA = (Op.ORACLE, Op.COUNT, Op.EXISTS, Op.ROOT)

Values = dict[str, Value]


@dataclass(frozen=True)
class _Threshold:
    """The values at which `condition` holds, for some values of `unknowns`."""

    condition: Term
    unknowns: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Cut:
    """A zero of a threshold on a line."""

    place: fmpq
    """Rounded, if the value is irrational."""
    values: Values
    label: tuple[_Threshold, int]


def critical_points(case: Case, places: Sequence[Chart]) -> Iterator[tuple[Point, bool]]:
    """Admissible points, the likeliest to fail first, and whether each lies exactly on a threshold."""
    yield from ((point, True) for point in _on_faces(case))
    # The dearer a point is, the less often each side of a threshold is visited, and the less closely.
    visits, depth = (
        (1, 1) if case.assertion.has(Op.ORACLE) else (3, 2 if case.assertion.has(*_NO_FORMULA) else 5)
    )
    powers = (t for term in (case.hypothesis, case.assertion) for t in subterms(term) if t.op == Op.POWER)
    # No exact arithmetic holds a power whose exponent is itself huge.
    exponents = EXPONENTS[: 1 if any(power.args[1].free for power in powers) else depth]
    seen: Counter[object] = Counter()
    for seed in range(BASE_POINTS):
        for chart in places:
            base = chart.draw(PlainChoices(seed), attempts=4)
            for name in sorted(free_names(chart, case.assertion).intersection(base or ())):
                assert base is not None
                for label, distance, values in _on_line(case, chart, base, name, exponents):
                    if seen[label, distance] < visits and chart.point(values).truth(case.hypothesis):
                        seen[label, distance] += 1
                        yield chart.point(values), distance == 0


def charts_near_bifurcations(case: Case) -> list[Chart]:
    """Of the equilibria that a planar assertion about orbits names. There cycles are born."""
    nodes = (node for node in occurrences(case.assertion, Op.ORACLE) if is_about_orbits(node.data))
    neighbourhoods, found = [], []
    for matrix in (m for node in nodes for m in _jacobians(node, case.names) if len(m) == 2):
        total, product = matrices.trace(matrix), matrices.determinant(matrix)
        neighbourhoods.append(positive(product - NEARNESS * total**2))
        neighbourhoods.append(both(positive(total**2 - NEARNESS * product), positive(product)))
    for near in list(dict.fromkeys(neighbourhoods))[:MAX_CHARTS]:
        largest = charts(both(case.hypothesis, near), case.names)[:1]
        found += [chart for chart in largest if chart.dimension and chart.draw(Choices(), attempts=8)]
    return found


def _on_faces(case: Case) -> Iterator[Point]:
    """A point at each end that the hypotheses admit, as in `a >= 0`, and one at as many at once as can be."""
    ends = [is_zero(c.args[0]) for c in occurrences(case.hypothesis, Op.SIGN) if c.data & ZERO]
    corner: list[Term] = []
    in_corner = None
    for end in (end for end in ends if end not in conjuncts(case.hypothesis) and not end.has(Op.ORACLE)):
        if (point := _point_with(case, end)) is None:
            continue
        yield point
        if (point := _point_with(case, end, *corner)) is not None:
            corner.append(end)
            in_corner = point
    if in_corner is not None and len(corner) > 1:
        yield in_corner


def _point_with(case: Case, *conditions: Term) -> Point | None:
    with at_most(WORK_FOR_A_FACE), suppress(Undecided):
        for chart in charts(both(case.hypothesis, *conditions), case.names):
            values = chart.draw(PlainChoices(0), attempts=4)
            if values is not None and chart.point(values).truth(case.hypothesis):
                return chart.point(values)
    return None


def _on_line(
    case: Case, chart: Chart, base: Values, name: str, exponents: Sequence[int]
) -> Iterator[tuple[object, int, Values]]:
    """On each cut, on both sides of it, and far out. With a label, and the exponent signed by the side."""
    others = {other: value for other, value in base.items() if other != name}
    ends = (c.args[0] for c in occurrences(chart.elementary, Op.SIGN) if not c.is_equation)
    thresholds = [*_thresholds(case, name), *(_Threshold(is_zero(end)) for end in ends)]
    cuts = [cut for one in dict.fromkeys(thresholds) for cut in _cuts(one, chart, others, name)]
    places = sorted({cut.place for cut in cuts})
    for exponent in exponents:
        for cut in cuts:
            yield cut.label, 0, cut.values
            room = min((abs(place - cut.place) for place in places if place != cut.place), default=fmpq(1))
            step = min(room, abs(cut.place) or room) / 10**exponent
            for side in (1, -1):
                beside = simplest_between(*sorted((cut.place + side * step, cut.place + 2 * side * step)))
                yield cut.label, side * exponent, others | {name: beside}
        for side in (1, -1):
            far = (1 + max(map(abs, places), default=fmpq(0))).floor() * fmpq(10) ** exponent
            yield name, side * exponent, others | {name: side * far}


def _cuts(threshold: _Threshold, chart: Chart, others: Values, name: str) -> list[_Cut]:
    condition, cuts = threshold.condition, list[_Cut]()
    with at_most(WORK_FOR_ZEROS), suppress(Undecided):
        while not condition.free.isdisjoint(chart.branch.solved):
            condition = substitute(condition, chart.branch.solved)
        if name not in condition.free:
            return []
        for solution in solutions((name, *threshold.unknowns), condition, ModelPoint(others), hurried=True):
            if not solution.isolated or len(cuts) == MAX_ZEROS:
                break
            value = solution.point.values[name]
            if not isinstance(value, fmpq):
                value = endpoints(solution.point.tight_ball(variable(name), 128))[0]
            cuts.append(_Cut(value, solution.point.values, (threshold, len(cuts))))
    return cuts


def _thresholds(case: Case, name: str) -> list[_Threshold]:
    binders = occurrences(case.assertion, Op.ORACLE, Op.COUNT, Op.EXISTS)
    compared = [c.args[0] for c in occurrences(case.assertion, Op.SIGN) if not c.has(*_NO_FORMULA)]
    # Exact algebra finds where a polynomial only touches zero. Of other functions, try the extrema.
    slopes = [derivative(term, name) for term in compared if term.has(Op.POWER, Op.FUNCTION)]
    quantities = [term for node in binders for term in _stability(node, case.names)] + compared + slopes
    found = [_Threshold(is_zero(term)) for term in quantities]
    found += [fold for node in binders for fold in _double_roots(node, case.names)]
    found += [_Threshold(is_zero(term)) for node in binders for term in _coefficients(node, case.names)]
    return list(dict.fromkeys(one for one in found if one.condition.free))[:MAX_THRESHOLDS]


def _jacobians(node: Term, names: Sequence[str]) -> Iterator[Matrix]:
    """At each equilibrium that a question names."""
    if isinstance(node.data, Question):
        asked = node.data.read(node, names)
        yield from (asked.system.at(point).jacobian for point in asked.points)


def _stability(node: Term, names: Sequence[str]) -> Iterator[Term]:
    """Zero where an eigenvalue crosses the imaginary axis."""
    for matrix in _jacobians(node, names):
        polynomial, _ = matrices.resolvent(matrix)
        yield polynomial[-1]
        if 1 < len(matrix) <= LARGEST_HOPF_SYSTEM:
            yield hurwitz_minor(polynomial, len(matrix) - 1)


def _double_roots(node: Term, names: Sequence[str]) -> Iterator[_Threshold]:
    """Where two solutions of an equation in one unknown meet."""
    if node.op != Op.ORACLE and len(node.bound) == 1:
        (unknown,), (body,) = opened(node, names)
        for equation in (c for c in conjuncts(body) if c.is_equation and not c.has(*_NO_FORMULA)):
            yield _Threshold(both(body, is_zero(derivative(equation.args[0], unknown))), (unknown,))


def _coefficients(node: Term, names: Sequence[str]) -> Iterator[Term]:
    """The largest pieces of a field or a quantified formula that depend on the free names alone."""
    bound, bodies = opened(node, names)

    def is_coefficient(term: Term) -> bool:
        return term.op < Op.ROOT and term.free.issubset(names) and not term.has(*_NO_FORMULA)

    for term in (term for body in bodies for term in subterms(body) if not term.free.isdisjoint(bound)):
        if term.op == Op.SUM:
            summands = zip(term.data[1], term.args, strict=True)
            yield combination(((c, arg) for c, arg in summands if is_coefficient(arg)), term.data[0])
        else:
            yield from filter(is_coefficient, term.args)
