"""Fences drawn by hand on systems that are solved in closed form, and a near miss for each hypothesis."""

import cmath
import math
from dataclasses import replace

import pytest
from flint import acb, arb, fmpq

from corrigenda.kernel.exact.analytic import Analytic
from corrigenda.kernel.meaning.functions.orbits import ATTRACTS, CONNECTION, STABLE_CYCLES
from corrigenda.kernel.meaning.system import System
from corrigenda.kernel.meaning.values import Value
from corrigenda.kernel.proof import Rejected
from corrigenda.kernel.terms import (
    NOUGHT,
    ONE,
    TRUE,
    as_term,
    function,
    implies,
    negation,
    nonnegative,
    nonzero,
    positive,
    sqrt,
    variable,
)
from corrigenda.kernel.theorems.darboux import Darboux
from corrigenda.kernel.theorems.fenced_orbits import (
    BarredOff,
    Captured,
    Channel,
    EndsParted,
    FencedOff,
    NotAttracted,
    SeparatricesAstray,
    SeparatrixToSink,
)
from corrigenda.kernel.theorems.fenced_rings import FencedRings
from corrigenda.kernel.theorems.fences import PLAIN, Fence, Plane, within
from corrigenda.kernel.theorems.hypotheses import Hypotheses
from corrigenda.kernel.theorems.saddle_cones import LocalAxes
from corrigenda.kernel.theorems.small_basins import CornerBasin, EllipticBasin
from corrigenda.search.algebra.search import Context

x, y, a = map(variable, "xya")
square = x**2 + y**2
UNIT = 10**6


def fence(points, chart=PLAIN):
    return Fence(chart, fmpq(1, UNIT), tuple((round(z.real * UNIT), round(z.imag * UNIT)) for z in points))


def polygon(*corners):
    edges = zip(corners, (*corners[1:], corners[0]), strict=True)
    return fence([p + (q - p) * k / 3 for p, q in edges for k in range(3)])


def circle(radius, centre=0, chart=PLAIN):
    """Clockwise if the radius is negative."""
    turn, handle = cmath.rect(1, math.pi / 8), 4j / 3 * math.tan(math.pi / 32)
    points = [turn**k * z for k in range(16) for z in (1, 1 + handle, turn * (1 - handle))]
    return fence([centre + abs(radius) * (z if radius > 0 else z.conjugate()) for z in points], chart)


def shown(theorem, question, field, points, regions=(), domain=TRUE):
    """The conclusion and the node. Raises `Rejected` also if an obligation is not proved."""
    system = System(("x", "y"), Value(tuple(field), domain))
    asked = question.read(question.of(system, [tuple(map(as_term, p)) for p in points], regions))
    given = Hypotheses(asked.system)
    conclusion = theorem.conclusion(given, asked)
    if not all(Context(o.on).proves(o.statement) for o in given.obligations):
        raise Rejected("an obligation is not proved")
    return conclusion, asked.node


def spiral(growth, turning=ONE):
    """r′ = r·growth, and the angle has the rate `turning`."""
    return x * growth - y * turning, y * growth + x * turning


RING = (circle(-0.5), circle(2))


def cycles(field, *rings, point=(0, 0), ranges=(), domain=TRUE, backward=False):
    return shown(FencedRings(ranges, rings or (RING,), backward), STABLE_CYCLES, field, [point], (), domain)


@pytest.mark.parametrize("growth", [1 - square, 1 - sqrt(square), function("exp", 1 - square) - 1])
def test_a_ring_holds_the_unit_circle(growth):
    conclusion, count = cycles(spiral(growth), domain=nonzero(square))
    assert conclusion is nonnegative(count - 1)


def test_a_ring_says_nothing_outside_its_ranges():
    ranges = (("a", fmpq(1, 2), fmpq(2)),)
    conclusion, count = cycles(spiral(a - square), ranges=ranges)
    assert conclusion is implies(within(ranges), nonnegative(count - 1))


def test_two_rings_hold_two_cycles_only_if_they_are_apart():
    field = spiral((1 - square) * (4 - square) * (9 - square) / 20)
    first, second = (circle(-0.5), circle(1.5)), (circle(-2.5), circle(3.5))
    conclusion, count = cycles(field, first, second)
    assert conclusion is nonnegative(count - 2)
    with pytest.raises(Rejected, match="the same cycle"):
        cycles(field, first, (circle(-0.6), circle(1.4)))


def test_a_ring_in_logarithms_holds_a_cycle_of_the_quadrant():
    u, v = function("log", x), function("log", y)
    growth = 1 - u**2 - v**2
    field, ring = (x * (u * growth - v), y * (v * growth + u)), [replace(f, chart=(1, 1)) for f in RING]
    assert cycles(field, tuple(ring), point=(1, 1))
    with pytest.raises(Rejected, match="does not surround the point"):
        cycles(field, tuple(ring), point=(-1, 1))


@pytest.mark.parametrize(
    ("field", "keys", "complaint"),
    [
        (spiral(square - 1), {}, "cross a fence"),
        (spiral(square - 1), {"backward": True}, "counted as stable"),
        (spiral(NOUGHT), {}, "cross a fence"),
        (spiral((1 - square) ** 2), {}, "cross a fence"),
        (spiral(1 - square + 6 * function("exp", -(10**6) * (y - fmpq(13, 10)) ** 2)), {}, "cross a fence"),
        (spiral(a - square), {"ranges": (("a", fmpq(1, 5), fmpq(1)),)}, "cross a fence"),
        (spiral(a - square), {}, "cross a fence"),
        (spiral(1 - square), {"point": (3, 0)}, "does not surround the point"),
        (spiral(1 - square), {"point": (fmpq(3, 2), 0)}, "does not surround the point"),
        (spiral(1 - square, 1 - x), {}, "an equilibrium"),
        (spiral(1 - square), {"domain": nonzero((x - 1) ** 2 + y**2)}, "a singularity"),
        (spiral(1 - square, 2 + function("abs", square - 1)), {}, "a singularity"),
    ],
)
def test_a_ring_that_misses_a_hypothesis_is_rejected(field, keys, complaint):
    with pytest.raises(Rejected, match=complaint):
        cycles(field, **keys)


def test_the_fences_of_a_ring_must_be_nested():
    with pytest.raises(Rejected, match="does not surround the inner"):
        cycles(spiral(square - 1), (circle(-2), circle(0.5)))
    with pytest.raises(Rejected, match="may meet"):
        cycles(spiral(1 - square), (circle(-1), circle(1, 0.5)))


# The saddle (0, 0) sends one separatrix to each of the sinks (1, 0) and (−1, 0).
WELLS = (x - x**3, -y)
CONE = LocalAxes((fmpq(1, 10), fmpq(0)), (fmpq(0), fmpq(1, 100)))
DISC = EllipticBasin(LocalAxes((fmpq(1, 5), fmpq(0)), (fmpq(0), fmpq(1, 5))))
WALLS = (0.9 - 0.05j, 0.9 + 0.05j, 0.05 + 0.05j, 0.05 - 0.05j)
RIGHT, LEFT = polygon(*WALLS), polygon(*(-z for z in WALLS))
BUMP = function("exp", -100 * (x - fmpq(1, 2)) ** 2)
TO_SINK = SeparatrixToSink((), False, CONE, 1, RIGHT, DISC)


def test_a_channel_leads_a_separatrix_to_its_sink():
    conclusion, node = shown(TO_SINK, CONNECTION, WELLS, [(0, 0), (1, 0)])
    assert conclusion is node
    assert shown(replace(TO_SINK, backward=True), CONNECTION, [-f for f in WELLS], [(1, 0), (0, 0)])


@pytest.mark.parametrize(
    ("changes", "field", "ends", "complaint"),
    [
        ({"side": -1}, WELLS, [(0, 0), (1, 0)], "misses its channel"),
        ({"backward": True}, WELLS, [(0, 0), (1, 0)], "to be a saddle"),
        ({}, WELLS, [(0, 0), (-1, 0)], "ends outside the basin"),
        ({}, WELLS, [(0, 0), (fmpq(99, 100), 0)], "obligation"),
        ({}, WELLS, [(fmpq(1, 100), 0), (1, 0)], "obligation"),
        ({}, (x - x**3, y / 10), [(0, 0), (1, 0)], "to be a saddle"),
        ({}, (x - x**3, x * (1 - x) - y), [(0, 0), (1, 0)], "a cone"),
        ({}, (x - x**3, BUMP / 5 - y), [(0, 0), (1, 0)], "cross a fence"),
        ({}, ((x - x**3) * (1 - 2 * BUMP), -y), [(0, 0), (1, 0)], "an equilibrium"),
        ({}, (x - x**3, y * (x - fmpq(95, 100))), [(0, 0), (1, 0)], "an ellipse"),
    ],
)
def test_a_channel_that_misses_a_hypothesis_is_rejected(changes, field, ends, complaint):
    with pytest.raises(Rejected, match=complaint):
        shown(replace(TO_SINK, **changes), CONNECTION, field, ends)


def astray(right, left, goal, cones=(CONE, CONE)):
    return shown(SeparatricesAstray((), False, cones, (right, left)), CONNECTION, WELLS, [(0, 0), goal])


TRAPPED = Channel(RIGHT, FencedOff(circle(0.3, 1)))
CAPTURED = Channel(LEFT, Captured((-ONE, NOUGHT), DISC))
state = variable("state#0")
BARRED = BarredOff((Darboux(positive(state), 1 - state**2),))


def test_no_loop_returns_to_a_saddle_whose_separatrices_end_in_sinks():
    conclusion, node = astray(TRAPPED, CAPTURED, (0, 0))
    assert conclusion is negation(node)


@pytest.mark.parametrize(
    ("right", "left", "goal", "complaint"),
    [
        (TRAPPED, CAPTURED, (1, 0), "does not part"),
        (TRAPPED, CAPTURED, (-1, 0), "may be the same"),
        (TRAPPED, CAPTURED, (fmpq(1, 2), 0), "a channel does not part"),
        (TRAPPED, TRAPPED, (-1, 0), "a channel does not part"),
        (Channel(RIGHT, FencedOff(circle(0.05, 1))), CAPTURED, (0, 0), "a fence does not part"),
        (Channel(RIGHT, CAPTURED.beyond), CAPTURED, (0, 0), "outside the basin"),
        (BARRED, CAPTURED, (0, 0), "obligation"),
        (BARRED, BARRED, (-1, 0), "obligation"),
    ],
)
def test_a_separatrix_that_may_arrive_is_not_astray(right, left, goal, complaint):
    with pytest.raises(Rejected, match=complaint):
        astray(right, left, goal)


def test_one_separatrix_is_not_taken_for_both():
    opposite = LocalAxes((fmpq(-1, 10), fmpq(0)), CONE.f)
    with pytest.raises(Rejected, match="the same separatrix"):
        astray(TRAPPED, TRAPPED, (-1, 0), (CONE, opposite))


def test_a_fence_parts_two_points_in_one_direction_only():
    parted = EndsParted((), False, FencedOff(circle(0.3, 1)))
    assert shown(parted, CONNECTION, WELLS, [(1, 0), (0, 0)])
    with pytest.raises(Rejected, match="does not part"):
        shown(parted, CONNECTION, WELLS, [(0, 0), (1, 0)])


def test_a_rival_denies_attraction_only_from_within_the_region():
    rival = NotAttracted((), (fmpq(1), fmpq(0)), FencedOff(circle(0.3, 1)))
    conclusion, node = shown(rival, ATTRACTS, WELLS, [(-1, 0)], [positive(x + 5)])
    assert conclusion is negation(node)
    for goal, region in [((-1, 0), positive(-x)), ((-1, 0), nonnegative(-(y**2))), ((1, 0), positive(x))]:
        with pytest.raises(Rejected):
            shown(rival, ATTRACTS, WELLS, [goal], [region])


@pytest.mark.parametrize(
    ("field", "holds"),
    [
        ((-(x**2), y * (x - 2 * y)), True),
        ((-(x**2), y * (x - y)), False),
        ((-(x**2) - y, -(y**2)), False),
        ((-x * y, -(y**2)), False),
        ((-sqrt(x), -y), False),
    ],
)
def test_a_corner_is_a_basin_if_its_edges_stay_and_the_greater_coordinate_falls(field, holds):
    given = Hypotheses(system := System(("x", "y"), Value(field)))
    CornerBasin((fmpq(1), fmpq(1))).check(given, Plane(system, ()), (NOUGHT, NOUGHT))
    assert all(Context(o.on).proves(o.statement) for o in given.obligations) is holds


@pytest.mark.parametrize(
    "term", [1 / x, sqrt(x), function("log", x), function("abs", x), function("floor", x + 5), a]
)
def test_a_term_has_no_value_on_a_ball_where_it_may_not_be_analytic(term):
    assert Analytic({"x": arb(1, 1)}).value(term) is None


def test_a_point_on_a_fence_has_no_level():
    assert [circle(1).winding(acb(z)) for z in (0.999, 1.001, 1)] == [1, 0, None]
