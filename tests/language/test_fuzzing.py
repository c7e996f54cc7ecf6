"""Whatever a file holds, loading it gives claims or an InputError. Raise ROUNDS for a long run."""

import random
import re
from pathlib import Path

import pytest

from corrigenda.kernel.meaning.library import SIGNATURES
from corrigenda.language.errors import InputError
from corrigenda.language.loader import parse_claim

ROUNDS = 500
EXAMPLES = [
    path.read_text(encoding="utf-8")
    for path in sorted((Path(__file__).parents[1] / "examples").glob("*.toml"))
]
TOKENS = [
    *re.split(" ", "x a α ∆ x₁ π 0 05 .5 1e−3 1e999 , ( ) [ ] + - * ^ = == < and not ' ² ⁻ ½ ٣ ⁿ \\ { \" #"),
    *("\u0301", "\u200b", "\xa0", "\0", "\r", "\t", "\n"),
]
KEYS = re.split(" ", "format label model uses let forall given exists then hint damaged correction name part")
VALUES = ["1", "nan", "true", "[[]]", "{}", "[{}]", '""', "1979-05-27", "{a = {b = 1}}", "0x" + "f" * 3000]
FRAME = """\
format = 1
label = "L"
let = ["P = (x, y)", "J = [[1, a], [0, 1]]", "R = x > 0", "f(m) = {}"]
model = {{ equations = ["x' = a*y", "y' = -x"], parameters = "a" }}
part = {{ name = "i", then = "{}" }}
"""


def token_soup(rng):
    return FRAME.format("m", "".join(rng.choices(TOKENS, k=rng.randint(1, 8))))


def formula(rng, depth):
    if depth == 0 or rng.random() < 0.2:
        return rng.choice(["x", "a", "P", "J", "R", "m", "0", "2", "9999", "1e999", "1e-999", "(x, y)"])
    inner = [formula(rng, depth - 1) for _ in range(3)]
    if rng.random() < 0.5:
        return f"{rng.choice([*SIGNATURES, 'f'])}({', '.join(inner[: rng.randint(0, 3)])})"
    shapes = ["({}^{})", "({}*{})", "({}/{})", "({} < {})", "({}, {})", "{}[1]", "at({}, x = {})", "-{}"]
    return rng.choice(shapes).format(*inner)


def ill_typed(rng):
    return FRAME.format(formula(rng, 2), formula(rng, 3))


def mutated_file(rng):
    lines = rng.choice(EXAMPLES).split("\n")
    for number in rng.sample(range(len(lines)), 2):
        line, place = lines[number], rng.randint(0, len(lines[number]))
        lines[number] = rng.choice(
            [
                rng.choice(lines),
                f"{rng.choice(KEYS)} = {rng.choice(VALUES)}",
                f"[part.{rng.choice(KEYS)}]",
                line[:place] + rng.choice(TOKENS) + line[place + 1 :],
            ]
        )
    return "\n".join(lines)


@pytest.mark.parametrize("draw", [token_soup, ill_typed, mutated_file])
def test_any_text_loads_or_is_refused_with_place_and_remedy(draw):
    rng, faults = random.Random(0), []
    for _ in range(ROUNDS):
        try:
            parse_claim(draw(rng), "c.toml", SIGNATURES)
        except InputError as error:
            faults += error.faults
    assert len({fault.message for fault in faults}) > 20
    assert [fault for fault in faults if not (str(fault).startswith("c.toml: ") and fault.remedy)] == []
