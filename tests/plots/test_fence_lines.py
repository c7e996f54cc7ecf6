"""The fences that a portrait shows are those of the certificate, in the model's own coordinates."""

from math import hypot

from corrigenda.report.pictures.fences import with_fences
from corrigenda.report.pictures.scene import Curve, Scene, Window
from small_claims import judged

SCENE = Scene(("x", "y"), Window((0, 9), (0, 9)))


def test_a_ring_lies_on_both_sides_of_its_cycle():
    """The cycle is the circle of radius 1 around (2, 2), and both axes are invariant."""
    growth = "(1 - (x - 2)^2 - (y - 2)^2)/4"
    equations = [f"x' = x*y*((x - 2)*{growth} - (y - 2))", f"y' = x*y*((y - 2)*{growth} + (x - 2))"]
    result = judged("stable_cycles((2, 2)) >= 1", model={"equations": equations}, verifiers=("symbolic",))
    lines = with_fences(SCENE, result.certificate).lines
    inner, outer = sorted(sorted(hypot(x - 2, y - 2) for x, y in line.places) for line in lines)
    assert {line.kind for line in lines} == {Curve.FENCE}
    assert 0.2 < inner[0] < inner[-1] < 1 < outer[0] < outer[-1] < 2


def test_a_scene_without_fences_is_left_alone():
    assert with_fences(SCENE, "") is SCENE
