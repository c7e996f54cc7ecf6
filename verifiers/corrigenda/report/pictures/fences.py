"""The fences of a certificate, as lines of a portrait."""

import json
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from flint import fmpq

from corrigenda.kernel.theorems.fences import Fence
from corrigenda.report.pictures.scene import Curve, Polyline, Scene

_T = np.linspace(0, 1, 7)[:, None]
_BERNSTEIN = np.hstack([(1 - _T) ** 3, 3 * _T * (1 - _T) ** 2, 3 * _T**2 * (1 - _T), _T**3])


def with_fences(scene: Scene, certificate: str) -> Scene:
    lines = list(_lines(certificate))
    if not lines:
        return scene
    note = "The fences are the proof: orbits cross each one way only, but for the end of a channel."
    detail = scene.detail and replace(scene.detail, lines=scene.detail.lines + lines)
    return replace(scene, lines=scene.lines + lines, notes=[*scene.notes, note], detail=detail)


def _lines(certificate: str) -> Iterator[Polyline]:
    for entry in json.loads(certificate or "[]"):
        if entry[0] == Fence.__name__:
            fence = Fence(tuple(entry[1]), fmpq(entry[2]), tuple(map(tuple, entry[3])))
            controls = np.array([*fence.controls, fence.controls[0]], dtype=float) * float(fence.unit)
            places = np.vstack([_BERNSTEIN @ controls[k : k + 4] for k in range(0, len(fence.controls), 3)])
            for k in (k for k, side in enumerate(fence.chart) if side):
                places[:, k] = fence.chart[k] * np.exp(places[:, k])
            yield Polyline(Curve.FENCE, places.tolist())
