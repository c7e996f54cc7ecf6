"""Models written as text, and what the theorems say of them."""

import json
import random
import re
import tempfile
from pathlib import Path

import corrigenda
from corrigenda.judging.verdict import judge
from corrigenda.kernel.meaning.elaboration import Elaborator
from corrigenda.kernel.oracles import Undecided
from corrigenda.numerics.observations import Effort
from corrigenda.results import Settings
from corrigenda.search.dynamics.methods import ModelPoint

PLANE = "x^2 + y^2 < 1"
QUADRANT = "x >= 0 and y >= 0"


def parts(field, assertions, parameters="", given=(), hint=()):
    equations = [f"{name}' = {entry}" for name, entry in zip("xyzw", field, strict=False)]
    text = f'format = 1\nlabel = "Test"\n[model]\nequations = {json.dumps(equations)}\n'
    text += f"parameters = {json.dumps(parameters.split())}\ngiven = {json.dumps(list(given))}\n"
    text += f'let = ["O = ({", ".join("0" * len(field))})"]\n'
    for k, assertion in enumerate(assertions):
        text += f'[[part]]\nname = "{k}"\nthen = "{assertion}"\nhint = {json.dumps(list(hint))}\n'
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "claim.toml")
        path.write_text(text, encoding="utf-8")
        return corrigenda.load(path)[0].parts


def verdict(field, assertion, parameters="", given=(), hint=()):
    (part,) = parts(field, [assertion], parameters, given, hint)
    result = judge(part, Settings(verifiers=("symbolic",)))
    assert not result.fault
    return str(result.verdict)


def elaborated(part):
    return Elaborator.of(part).value(part.then.expression).term


def truth(field, assertion, hint=()):
    """For a model without parameters: True, False, or None if no theorem decides."""
    (part,) = parts(field, [assertion], hint=hint)
    return ModelPoint({}, Effort.ARGUED).truth(elaborated(part))


def sectors(field, region=PLANE, point="O"):
    """Hyperbolic, parabolic and elliptic; None where undecided."""
    kinds = ("hyperbolic", "parabolic", "elliptic")
    counts = []
    for part in parts(field, [f"{kind}_sectors({point}, {region}) == 0" for kind in kinds]):
        try:
            counts.append(int(ModelPoint({}, Effort.ARGUED).exact(elaborated(part).args[0])))
        except Undecided:
            counts.append(None)
    return tuple(counts)


def _put(text, values):
    return re.sub(r"\b[xyzw]\b", lambda match: f"({values.get(match[0], match[0])})", text)


def sheared(field, seed, region="", bend=True):
    """The field, and a region, after random shears x -> x + a*y + b*y^2, of which the first is bent."""
    draw, names, field = random.Random(seed), "xyzw"[: len(field)], list(field)
    first = draw.randrange(len(field))
    for step in range(len(field)):
        i, j = (first + step) % len(field), (first + step + 1) % len(field)
        a, b = draw.choice((-2, -1, 1, 2)), draw.choice((-1, 1)) * (bend and step == 0)
        old = {names[i]: f"{names[i]} + ({a})*{names[j]} + ({b})*{names[j]}^2"}
        field, region = [_put(entry, old) for entry in field], _put(region, old)
        field[i] = f"{field[i]} - ({a} + 2*({b})*{names[j]})*({field[j]})"
    return (field, region) if region else field
