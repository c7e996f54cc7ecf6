"""The dispersion relation: how fast the mode cos(kx) grows at an equilibrium, against k."""

import math
from collections.abc import Mapping

import numpy as np

from corrigenda.kernel.meaning.elaboration import Elaborator
from corrigenda.kernel.meaning.values import built
from corrigenda.kernel.oracles import Undecided
from corrigenda.language.claims import Part
from corrigenda.language.syntax import Call
from corrigenda.numerics.spectra import growth_rate, marginal_wavenumbers, size_of
from corrigenda.report.pictures.scene import Curve, Mark, Polyline, Range, Scene, Spot, Window, padded
from corrigenda.report.pictures.values import ValueTexts, numbers_at

MAX_MODES = 60


def dispersion_relation(part: Part, call: Call, values: ValueTexts, ranges: Mapping[str, Range]) -> Scene:
    """Of a call of `turing`."""
    elaborator = Elaborator.of(part)
    place, rates, *length = map(elaborator.value, call.arguments)
    jet = elaborator.system.at(place)
    found = numbers_at(part, values, [built(jet.jacobian, jet.up_to(1)), rates, place, *length])
    if found is None:
        raise Undecided("the point or the rates of diffusion have no value there")
    n = len(found[2])
    jacobian = np.reshape(found[0], (n, n))
    diffusion = np.reshape(found[1], (n, n)) if rates.rank == 2 else np.diag(found[1])
    is_sink = growth_rate(jacobian, diffusion, 0) < -1e-12 * size_of(jacobian)
    edges = marginal_wavenumbers(jacobian, diffusion) if is_sink else []
    usual = math.sqrt((size_of(jacobian) or 1) / (size_of(diffusion) or 1))
    step = math.pi / found[3][0] if length and found[3][0] > 0 else 0.0
    reach = max((k for k in edges if k < 1e4 * usual), default=usual)
    across = ranges.get("k") or (0.0, 1.3 * max(reach, step))
    places = [(k, growth_rate(jacobian, diffusion, k)) for k in np.linspace(*across, 400).tolist()]
    heights = [0.0, *(growth for _, growth in places)]
    scene = Scene(
        ("k", "growth rate"), Window(across, ranges.get("growth") or padded(min(heights), max(heights)))
    )
    scene.lines += [
        Polyline(Curve.FLOW, [(across[0], 0), (across[1], 0)]),
        Polyline(Curve.DISPERSION, places),
    ]
    if step and across[1] < MAX_MODES * step:
        modes = np.arange(step, across[1], step).tolist()
        scene.marks += [Mark(Spot.MODE, (k, growth_rate(jacobian, diffusion, k))) for k in modes]
    point, spread = (", ".join(f"{x:.4g}" for x in found[i]) for i in (2, 1))
    scene.notes.append(f"At ({point}), with diffusion ({spread}).")
    return scene
