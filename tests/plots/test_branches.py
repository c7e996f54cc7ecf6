"""One-parameter diagrams and time series, against closed forms."""

import numpy as np
import pytest

from corrigenda.kernel.oracles import Undecided
from corrigenda.report.pictures.branches import branch_diagram
from corrigenda.report.pictures.scene import Curve, Spot
from corrigenda.report.pictures.time_series import time_series
from small_claims import part


def model(*equations):
    return part("1 < 2", {"equations": equations, "parameters": ["q"]})


def marks(scene):
    return [(mark.kind, pytest.approx(mark.place, abs=1e-4)) for mark in scene.marks]


def places(scene, kind):
    return np.array(
        [p for line in scene.lines if line.kind is kind for p in line.places if p in scene.window]
    ).T


def test_a_backward_bifurcation():
    """Endemic states have q = (3 + 6I)/((1 - I)(1 + 6I)), which is least at I = (√2 - 1)/2."""
    scene = branch_diagram(model("I' = q*(1 - I)*I - I - 2*I/(1 + 6*I)"), "q", {}, {"q": (2, 4)})
    turn = (2**0.5 - 1) / 2
    least = (3 + 6 * turn) / (1 - turn) / (1 + 6 * turn)
    assert marks(scene) == [(Spot.FOLD, [least, turn]), (Spot.BRANCH_POINT, [3, 0])]
    q, infected = places(scene, Curve.SINKS)
    assert np.where(infected < 1e-6, q < 3.0001, infected > turn - 1e-4).all()
    assert places(scene, Curve.OTHER_EQUILIBRIA)[1].min() > -1e-6


def test_lorenz_pitchfork_and_hopf_points():
    scene = branch_diagram(model("x' = 10*(y - x)", "y' = q*x - y - x*z", "z' = x*y - 8*z/3"), "q", {}, {})
    hopf, found = 470 / 19, marks(scene)
    assert len(found) == 3 and (Spot.BRANCH_POINT, [1, 0]) in found
    assert all((Spot.HOPF, [hopf, side * (8 / 3 * (hopf - 1)) ** 0.5]) in found for side in (1, -1))


def test_a_mirror_image_is_kept_and_a_neutral_saddle_is_no_hopf_point():
    assert places(branch_diagram(model("x' = q*x - x^3"), "q", {}, {}), Curve.SINKS)[1].min() < -0.5
    assert not branch_diagram(model("x' = y", "y' = x + q*y"), "q", {}, {"q": (-1, 1)}).marks


def test_no_isolated_equilibria():
    with pytest.raises(Undecided):
        branch_diagram(model("x' = q*(y - x)", "y' = q*(x - y)"), "q", {}, {})


def test_a_time_series_runs_until_it_settles():
    scene = time_series(model("x' = -x", "y' = q*y*(1 - y)"), {"q": "1/100"}, {}, ["y"], {"y": 0.01})
    t, y = places(scene, Curve.FIRST_VARIABLE)
    assert np.allclose(y, 1 / (1 + 99 * np.exp(-t / 100)), atol=1e-4) and 900 < t[-1] < 4000
