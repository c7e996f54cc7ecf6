"""What the pictures show, against curves and points that are known in closed form."""

import math
from pathlib import Path

import numpy as np
import pytest

from corrigenda import api
from corrigenda.report.pictures.diagrams import bifurcation_diagram
from corrigenda.report.pictures.portraits import phase_portrait
from corrigenda.report.pictures.scene import Curve, Spot
from corrigenda.report.pictures.values import decimals, fixed_values, point_at, system_of
from small_claims import part

EXAMPLES = Path(__file__).parents[1] / "examples"
HOPF = (Curve.SUPERCRITICAL, Curve.SUBCRITICAL, Curve.DEGENERATE_HOPF)


def model(*equations, parameters=()):
    return part("1 < 2", {"equations": equations, "parameters": parameters})


def example(name):
    return api.load(EXAMPLES / f"{name}.toml")[0].parts[0]


def portrait(of, ranges=None, **values):
    return phase_portrait(system_of(of), point_at(values), ranges)


def diagram(*equations):
    return bifurcation_diagram(model(*equations, parameters=("a", "b")), ("a", "b"), {})


def places(scene, *kinds):
    found = [p for line in scene.lines if line.kind in kinds for p in line.places if p in scene.window]
    assert len(found) > 20
    return np.array(found).T


def marks(scene, kind):
    return sorted(tuple(mark.place) for mark in scene.marks if mark.kind is kind)


def near(*points, within=1e-7):
    return [pytest.approx(point, abs=within) for point in points]


def test_the_brusselator_has_one_supercritical_hopf_curve():
    scene = bifurcation_diagram(example("brusselator"), ("a", "b"), {})
    a, b = places(scene, Curve.SUPERCRITICAL)
    assert b == pytest.approx(1 + a**2)
    assert a.min() < 0.01 and a.max() > 1
    assert [line.kind for line in scene.lines] == [Curve.SUPERCRITICAL]
    assert scene.marks == []


def test_bazykins_bogdanov_takens_point():
    scene = bifurcation_diagram(example("bazykin"), ("a", "d"), {})
    first, _ = marks(scene, Spot.BOGDANOV_TAKENS)
    assert first == pytest.approx((0.4536243278, 0.1751275930), abs=1e-9)
    assert first in scene.window


@pytest.mark.parametrize(("sign", "kind"), [("-", Curve.SUPERCRITICAL), ("+", Curve.SUBCRITICAL)])
def test_the_normal_form_of_bogdanov_and_takens_and_its_neutral_saddles(sign, kind):
    scene = diagram("x' = y", f"y' = a + b*x + x^2 {sign} x*y")
    a, b = places(scene, Curve.FOLD)
    assert a == pytest.approx(b**2 / 4, abs=1e-9)
    a, b = places(scene, kind)
    # The trace vanishes for b > 0 too, but at a saddle.
    assert abs(a).max() < 1e-9 and b.max() == pytest.approx(0, abs=1e-8)
    assert {line.kind for line in scene.lines} == {Curve.FOLD, kind}
    assert marks(scene, Spot.BOGDANOV_TAKENS) == near((0, 0))


def test_a_cusp():
    scene = diagram("x' = a + b*x - x^3", "y' = x - 9*y")
    a, b = places(scene, Curve.FOLD)
    assert 27 * a**2 == pytest.approx(4 * b**3, abs=1e-8)
    assert marks(scene, Spot.CUSP) == near((0, 0))


def test_a_bautin_point_parts_the_two_kinds_of_hopf_point():
    growth = "(a + (b - 1/2)*(x^2 + y^2))"
    scene = diagram(f"x' = {growth}*x - y", f"y' = x + {growth}*y")
    assert marks(scene, Spot.BAUTIN) == near((0, 0.5))
    assert places(scene, Curve.SUPERCRITICAL)[1].max() == pytest.approx(0.5)
    assert places(scene, Curve.SUBCRITICAL)[1].min() == pytest.approx(0.5)


def test_a_fold_curve_that_is_not_algebraic():
    a, b = places(diagram("x' = a*exp(x) - x + b", "y' = x - y"), Curve.FOLD)
    assert a == pytest.approx(np.exp(-1 - b))


def test_a_closed_curve_is_drawn_once():
    scene = diagram("x' = x^2 + a^2 + b^2 - 1", "y' = x - y")
    (fold,) = (line for line in scene.lines if line.kind is Curve.FOLD)
    assert np.hypot(*np.diff(fold.places, axis=0).T).sum() == pytest.approx(math.tau, rel=1e-3)


def test_a_linear_centre_is_given_no_criticality():
    assert {line.kind for line in diagram("x' = (a - b)*x - y", "y' = x").lines} == {Curve.DEGENERATE_HOPF}


@pytest.mark.parametrize("rate", ["x*(a - b - x)", "(x - 1)*(a - b - x)"])
def test_an_exchange_of_stability_is_no_fold(rate):
    scene = diagram(f"x' = {rate}", "y' = x - y")
    assert not any(map(scene.shows, (Curve.FOLD, *HOPF)))
    assert "No fold or Hopf point" in scene.notes[-1]


@pytest.mark.parametrize(
    ("k", "cycle", "centre"), [("1", "STABLE", "UNSTABLE"), ("-1", "UNSTABLE", "STABLE")]
)
def test_a_cycle_is_typed_and_lies_inside_the_window(k, cycle, centre):
    growth = "k*(9 - x^2 - y^2)/9"
    scene = portrait(model(f"x' = {growth}*x - y", f"y' = x + {growth}*y", parameters=["k"]), k=k)
    assert np.hypot(*places(scene, Curve[f"{cycle}_CYCLE"])) == pytest.approx(3, abs=0.01)
    assert marks(scene, Spot[f"{centre}_FOCUS"]) == [(0, 0)]
    assert (3.1, -3.1) in scene.window and (6, 0) not in scene.window


def test_separatrices_and_flow_lines_run_with_time():
    scene = portrait(model("x' = y", "y' = x"))
    x, y = places(scene, Curve.STABLE_SEPARATRIX)
    assert y == pytest.approx(-x, abs=1e-3)
    for line in scene.lines:
        if line.kind in (Curve.FLOW, Curve.STABLE_SEPARATRIX, Curve.UNSTABLE_SEPARATRIX):
            (x, y), (next_x, next_y) = line.places[:2]
            assert (next_x - x) * y + (next_y - y) * x > 0


def test_a_pole_is_no_nullcline():
    scene = portrait(model("x' = (y - x^2)/(x - 1/3)", "y' = 1 - y"))
    x, y = places(scene, Curve.FIRST_NULLCLINE)
    away = abs(x - 1 / 3) > 0.1
    assert y[away] == pytest.approx(x[away] ** 2, abs=0.02)
    assert y == pytest.approx(x**2, abs=0.2)


def test_every_equilibrium_in_the_window_is_found():
    scene = portrait(model("x' = sin(x)", "y' = x/100 - y"), {"x": (20, 33), "y": (-1, 1)})
    shown = sorted((round(m.place[0] / math.pi, 6), m.kind) for m in scene.marks if m.place in scene.window)
    assert shown == [(7, Spot.STABLE_NODE), (8, Spot.SADDLE), (9, Spot.STABLE_NODE), (10, Spot.SADDLE)]


def test_a_double_equilibrium_is_degenerate():
    assert [mark.kind for mark in portrait(example("bratu"), a="exp(-1)").marks] == [Spot.DEGENERATE]
    algebraic = model("x' = (x - a)*(x - sqrt(2))", "y' = x - y", parameters=["a"])
    scene = portrait(algebraic, a="root(z, z^2 == 2 and z > 0)")
    assert [mark.kind for mark in scene.marks] == [Spot.DEGENERATE]


def test_close_equilibria_are_magnified():
    scene = portrait(model("x' = (x - 1)*(x - 1.01)*(x - 5)", "y' = x - y"))
    assert [mark.place in scene.detail.window for mark in scene.marks] == [True, True, False]


def test_one_and_three_dimensions():
    line = portrait(model("x' = x - x^3"))
    assert [mark.kind for mark in line.marks] == [Spot.SINK, Spot.SOURCE, Spot.SINK]
    assert [round(o.places[-1][0]) for o in line.lines if o.kind is Curve.ORBIT] == [-1, -1, 1, 1]
    space = portrait(example("lorenz"), r="4")
    assert marks(space, Spot.SINK) == near((-(8**0.5),) * 2, (8**0.5,) * 2)
    assert "projection" in space.notes[0]


def test_the_values_that_a_part_fixes():
    system = {"equations": ["x' = a + b + c + d - x"], "parameters": ["a", "b", "c", "d"]}
    one = part("approx(d, -0.25)", system, given=["a == 2", "b^2 == a", "b > 0", "c > b"], exists=["d"])
    assert decimals(fixed_values(one)) == pytest.approx({"a": 2, "b": math.sqrt(2), "d": -0.25})


def test_a_value_is_not_fixed_because_few_draws_meet_the_hypotheses(monkeypatch):
    monkeypatch.setattr("corrigenda.report.pictures.values._DRAWS", 1)
    system = {"equations": ["x' = a + b - x"], "parameters": ["a", "b"]}
    assert fixed_values(part("1 < 2", system, given=["a == 2", "b > a"])) == {"a": "2"}


@pytest.mark.parametrize("a", [1, -1])
def test_the_separatrices_of_a_cusp(a):
    scene = portrait(model("x' = y", f"y' = {a}*x^2"))
    for kind, side in ((Curve.UNSTABLE_SEPARATRIX, a), (Curve.STABLE_SEPARATRIX, -a)):
        x, y = places(scene, kind)
        assert y == pytest.approx(side * np.sqrt(2 * a * x**3 / 3), abs=1e-3)
