import json
import pickle
import subprocess
import sys

import pytest

from corrigenda.kernel.meaning.library import SIGNATURES
from corrigenda.language.errors import InputError
from corrigenda.language.loader import parse_claim


def claim(then, *let):
    head = f'format = 1\nlabel = "L"\nforall = ["x"]\nlet = {json.dumps(let)}\n'
    return f'{head}[[part]]\nname = "i"\nthen = "{then}"\n'


def ladder(rung, height, first="d0 = x"):
    return [first, *(rung.replace("K", str(k + 1)).replace("J", str(k)) for k in range(height))]


TOO_MUCH = {
    "tower": claim("9^9^9^9 > 0"),
    "tower of definitions": claim("c > 0", "a = 9^9", "b = 9^a", "c = 9^b"),
    "tower of calls": claim("f(f(f(9))) > 0", "f(t) = t^t"),
    "tower by substitution": claim("at(x^x^x^x, x = 9) > 0"),
    "tower of functions": claim("9^abs(9^sqrt(81)) > 0"),
    "tower of exp": claim("exp(exp(exp(100))) > 0"),
    "digits": claim("(9^9999)^9999 > 0"),
    "degree": claim("((x + 1)^999)^999 > 0"),
    "matrix power": claim("det([[1, 1], [1, 0]]^99999999) > 0"),
    "literal": claim("1" * 5000 + " > 0"),
    "literal exponent": claim("1e999999999 > 0"),
    "parentheses": claim("(" * 20_000 + "x" + ")" * 20_000 + " > 0"),
    "calls": claim("abs(" * 10_000 + "x" + ")" * 10_000 + " > 0"),
    "signs": claim("-" * 20_000 + "x > 0"),
    "powers": claim("x^" * 20_000 + "x > 0"),
    "quotients": claim("x/" * 20_000 + "x > 0"),
    "indices": claim("x" + "[1]" * 20_000 + " > 0"),
    "formula": claim("x + " * 50_000 + "x > 0"),
    "doubling": claim("d40 > 0", *ladder("dK = dJ + dJ", 40)),
    "doubling calls": claim("d30(1) > 0", *ladder("dK(t) = dJ(2*t) + dJ(2*t + 1)", 30, "d0(t) = t")),
    "chain": claim("d900 > 0", *ladder("dK = dJ", 900)),
    "chain of calls": claim("d900 > 0", *ladder("dK = abs(abs(abs(dJ)))", 900)),
    "order": claim("taylor(exp(x), x, 0, 3) == diff(x" + ", x" * 1000 + ")"),
    "file": claim("x > 0") + "#" * 2_000_000,
    "list": claim("x > 0") + "given = [" + '"x > 0",' * 5000 + "]",
    "nested lists": claim("x > 0") + "given = " + "[" * 100_000 + "]" * 100_000,
    "nested tables": claim("x > 0") + "hint = " + "{a = " * 50_000 + "1" + "}" * 50_000,
    "dotted keys": claim("x > 0") + "a." * 200_000 + "a = 1",
}

UNDER_A_CAP = """
import contextlib, io, resource, sys

resource.setrlimit(resource.RLIMIT_AS, (400 * 2**20, 400 * 2**20))
from corrigenda.cli import main

for path in sys.argv[1:]:
    with contextlib.redirect_stderr(io.StringIO()) as complaint:
        status = main(["check", path])
    text = complaint.getvalue()
    print(status, "limit" in text.partition("\\n")[0], len(text) < 2000)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="needs an address-space limit")
def test_input_past_a_limit_is_refused_under_a_cap_on_memory(tmp_path):
    for name, text in TOO_MUCH.items():
        (tmp_path / name).write_text(text)
    command = [sys.executable, "-c", UNDER_A_CAP, *TOO_MUCH]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120, check=True)
    assert dict(zip(TOO_MUCH, run.stdout.splitlines(), strict=True)) == dict.fromkeys(TOO_MUCH, "2 True True")


def test_a_huge_value_does_not_hide_the_other_faults():
    with pytest.raises(InputError) as caught:
        parse_claim(claim("9^9^9^9 > y"), "c.toml", SIGNATURES)
    assert [fault.column for fault in caught.value.faults] == [3, 11]


@pytest.mark.parametrize(
    "text",
    [
        claim("2^4000 + 10^(-300) + 1e-400 > (1 + x)^200*exp(700) + x^x^x + 1/0"),
        claim(" + ".join(f"{k}*x^{k}" for k in range(2000)) + " > 0"),
        claim("(" * 90 + "x" + ")" * 90 + " > 0"),
        claim("d12 > 0", *ladder("dK = dJ*(1 - dJ)", 12)),
    ],
    ids=["powers", "sum", "parentheses", "iterates"],
)
def test_large_but_real_input_passes(text):
    loaded = parse_claim(text, "c.toml", SIGNATURES)
    assert pickle.loads(pickle.dumps(loaded)) == loaded
