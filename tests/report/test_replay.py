"""Each script is tried at a point where the claim fails, and at one where it holds or does not apply."""

import ast
import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

import corrigenda
from corrigenda.judging.verdict import judge
from corrigenda.report.replay.code import NoReplay
from corrigenda.report.replay.script import script
from corrigenda.results import PartResult, Settings, Verdict

O = "(0, 0)"  # noqa: E741
HOPF = ["x' = a*x - y + b*x*(x^2 + y^2)", "y' = x + a*y + b*y*(x^2 + y^2)"]
BRUSSELATOR = ["x' = a - (b + 1)*x + x^2*y", "y' = b*x - x^2*y"]
LINEAR = ["x' = y", "y' = -b*x + a*y"]
FOLD = ["x' = a*b + (b - 1)*x^2 + x^3 + x*y", "y' = -y"]
TAKENS = ["x' = y", "y' = a + (b - 1)*x + x^2 + c*x*y"]
INVASION = ["x' = -x - y + y^2", "y' = a*(1 + x)*y - b*y + c*y^2"]
SPACE = ["x' = y", "y' = z", "z' = -x - a*y - b*z"]


@pytest.fixture
def claim(tmp_path):
    def claim(then, equations=None, forall="a, b, c", **keys):
        model = f'[model]\nequations = {json.dumps(equations)}\nparameters = "{forall}"'
        lines = [f"{key} = {json.dumps(value)}" for key, value in {"name": "i", "then": then, **keys}.items()]
        head = model if equations else f'forall = "{forall}"'
        path = tmp_path / "claim.toml"
        path.write_text("\n".join(['format = 1\nlabel = "L"', head, "[[part]]", *lines]), encoding="utf-8")
        return corrigenda.load(path)[0]

    return claim


def at(witness):
    values = dict(pair.split("=", 1) for pair in witness.split("; "))
    return PartResult(Verdict.REFUTED, True, "it is false", witness=values)


def confirms(claim, result):
    scope = {"__name__": "script"}
    exec(script(claim, claim.parts[0], result), scope)
    return scope["replay"]()


@pytest.mark.parametrize(
    ("then", "keys", "fails", "holds"),
    [
        ("1/3 + a == 2^-1 + 0.1", {}, "a=266666666666666667/1000000000000000000", "a=4/15"),
        ("a^2 > 1", {"given": ["a > 0"]}, "a=1/2", "a=-1/2"),
        ("a == 0 or b/a > 0", {}, "a=1; b=-1", "a=0; b=-1"),
        ("iff(a > 0, implies(b > 0, a > b))", {}, "a=1; b=2", "a=1; b=-2"),
        ("sqrt(3 + 2*a) != 1 + a", {}, "a=root(x, x^2 == 2 and 1 < x < 2)", "a=sqrt(2) + 1e-200"),
        ("a^3 > a + 1", {}, "a=root(x, x^3 == x + 1)", "a=root(x, x^3 == x + 1) + 1e-150"),
        ("asin(a) + atan(a) > acos(a)", {}, "a=1/3", "a=2/3"),
        ("has_eigenvalues([[a, 1], [0, 2]], (2, 1))", {}, "a=2", "a=1"),
        ("spectral_radius([[0, a], [1, 1]]) == 2", {}, "a=-2", "a=-4"),
        ("spectral_abscissa([[0, a], [1, 1]]) == 1/2", {}, "a=1", "a=-4"),
        (f"reproduction_number({O}, y, a*(1 + x)*y) == 2", {"equations": INVASION}, "a=2; b=-1", "a=2; b=1"),
        (f"transcritical({O}, a)", {"equations": INVASION}, "a=1; b=1; c=1", "a=1; b=1; c=0"),
        (f"pitchfork({O}, a)", {"equations": INVASION}, "a=1; b=1; c=0", "a=1; b=1; c=1"),
        (f"forward({O}, a, y > 0)", {"equations": INVASION}, "a=1; b=1; c=2", "a=1; b=1; c=0"),
        (f"backward({O}, a, y > 0)", {"equations": INVASION}, "a=1; b=1; c=0", "a=1; b=1; c=2"),
        (f"unstable({O})", {"equations": LINEAR}, "a=-1; b=1", "a=1; b=1"),
        ("approx(exp(a), 2.72)", {}, "a=1.01", "a=1"),
        ("max(a, b, 0) - min(a, b) == abs(a - b)", {}, "a=-1; b=-2", "a=1; b=-2"),
        ("r > 0", {"let": ["r = root(z, (z - a)*(z - 1) == 0)"]}, "a=-1", "a=2"),
        ("root(z, z^2 == a) != 5", {}, "a=-1", "a=2"),
        ("count(z, z^2*(z - a) == 0 and z > -sqrt(2)) == 2", {}, "a=-3/2", "a=-1"),
        ("count(z, z^2 <= a) < 7", {}, "a=1", "a=0"),
        ("every(z, implies(z > 0, z + 1/z > a))", {}, "a=2", "a=199/100"),
        ("z^2 == a and z != 1", {"exists": ["z"]}, "a=-1", "a=1"),
        ("dg(1) == 3", {"let": ["g(a) = k*b", "k = a^3", "dg(a) = diff(g(a), a)"]}, "b=2", "b=1"),
        ("Big(2*a)", {"let": ["Big(z) = 1/z < b"]}, "a=1; b=1/2", "a=1; b=1"),
        ("at(a - b, a = b, b = a) > 0", {}, "a=1; b=0", "a=0; b=1"),
        ("taylor(a*exp(b*c), (b, c), (0, 0), (2, 2)) == 1", {}, "a=1", "a=2"),
        (
            "((1, 2)*inverse(J))[2] == transpose((a, 0))*(1, 1)",
            {"let": ["J = [[1, 2], [0, 1]]"]},
            "a=2",
            "a=0",
        ),
        ("same_direction((a, b), (1, 2))", {}, "a=-1; b=-2", "a=2; b=4"),
        (f"node({O})", {"equations": LINEAR}, "a=-1; b=1", "a=-2; b=1"),
        (f"focus({O}) and source({O})", {"equations": LINEAR}, "a=0; b=1", "a=1; b=1"),
        (f"saddle({O}) or sink({O})", {"equations": LINEAR}, "a=-1; b=0", "a=1; b=-1"),
        (f"attractor({O}) or weak_focus({O})", {"equations": LINEAR}, "a=1; b=1", "a=-1; b=1"),
        ("sink(0) and field(1)[1] < 0", {"equations": ["x' = a*x"]}, "a=1", "a=-1"),
        ("sink((0, 0, 0))", {"equations": SPACE}, "a=1; b=1", "a=1; b=2"),
        ("rate(b*x^2 + y^2) == 0", {"equations": LINEAR}, "a=1; b=3; x=1; y=2", "a=0; b=3; x=1; y=2"),
        ("pullback((y, x), (x, y))[2] == a*x", {"equations": LINEAR}, "a=2; x=1; y=3", "a=1; x=2; y=3"),
        (f"saddle_node({O})", {"equations": FOLD}, "a=0; b=1", "a=0; b=0"),
        (f"fold({O}, a)", {"equations": FOLD}, "a=0; b=0", "a=0; b=2"),
        (f"cusp({O})", {"equations": TAKENS}, "a=0; b=0; c=0", "a=0; b=1; c=0"),
        (f"bogdanov_takens({O}, a, b)", {"equations": TAKENS}, "a=0; b=1; c=0", "a=0; b=1; c=1"),
        ("hopf((a, b/a), b)", {"equations": BRUSSELATOR}, "a=2; b=3", "a=2; b=5"),
        (f"hopf({O}, b)", {"equations": ["x' = a*b*x - y", "y' = x"]}, "a=0; b=0", "a=1; b=0"),
        (f"lyapunov({O}) == -2", {"equations": HOPF}, "a=0; b=1", "a=0; b=-1"),
        ("lyapunov((a, b/a)) == -1/6", {"equations": BRUSSELATOR}, "a=1; b=2", "a=2; b=5"),
        (
            f"centre_manifold({O}, (1, 0), 3) == 1",
            {"equations": ["x' = x*y", "y' = a*x^2 - y"]},
            "a=2",
            "a=1",
        ),
    ],
)
def test_a_script_tells_failure_from_success(claim, then, keys, fails, holds):
    stated = claim(then, **keys)
    assert confirms(stated, at(fails))
    assert not confirms(stated, at(holds))


@pytest.mark.parametrize("then", ["(a - 1)/(a^2 - 1) > 5", "sqrt(-a)*sqrt(a - 2) > 5", "log(a - 1) > 5"])
def test_an_undefined_formula_confirms_nothing(claim, then):
    with pytest.raises(Exception) as raised:
        confirms(claim(then), at("a=1"))
    assert raised.typename == "Undefined"


def test_names_of_python_sympy_and_the_script_are_plain_names(claim):
    names = ["lambda", "lambda_", "E", "I", "sp", "point", "holds", "print", "None", "FIELD", "α", "Δ"]
    stated = claim(
        f"vector == {sum(2**k for k in range(12))}",
        forall=", ".join(names),
        let=[f"vector = {' + '.join(names)}"],
    )
    assert not confirms(stated, at("; ".join(f"{name}={2**k}" for k, name in enumerate(names))))
    assert confirms(stated, at("; ".join(f"{name}=2" for name in names)))


@pytest.mark.parametrize(
    ("then", "keys", "reason"),
    [
        (f"attracts({O}, x > 0)", {"equations": LINEAR}, "property of orbits"),
        ("root(z, exp(z) == a) > 0", {}, "not polynomial"),
        ("count(z, g(z) == a) == 1", {"let": ["g(b) = sqrt(b)"]}, "not polynomial"),
        ("diff(root(z, z^3 == a), a) < 0", {}, "as a varies"),
        ("y^2 + z^2 == a", {"exists": ["y", "z"]}, "together"),
        ("Big(1)", {"let": ["Big(a) = k > 1", "k = a^2"]}, "reach into k"),
    ],
)
def test_what_cannot_be_replayed_gets_no_script(claim, then, keys, reason):
    with pytest.raises(NoReplay, match=reason):
        confirms(claim(then, **keys), at("a=1; b=1"))


def test_a_counterexample_past_the_limits_gets_no_script(claim):
    with pytest.raises(NoReplay, match="too long"):
        confirms(claim("a < 0"), at(f"a={'9' * 2000}"))


def test_stability_is_replayed_only_where_eigenvalues_decide(claim):
    settings = Settings(verifiers=("symbolic",))
    linear, cubic = (claim(f"attractor({O})", [f"x' = {rate}", "y' = -y"]) for rate in ("x", "x^3"))
    result = judge(linear.parts[0], settings)
    assert confirms(linear, result)
    with pytest.raises(NoReplay, match="numerical"):
        confirms(linear, replace(result, rigorous=False))
    with pytest.raises(NoReplay, match="property of orbits"):
        confirms(cubic, judge(cubic.parts[0], settings))


def test_scripts_for_a_real_erratum(tmp_path):
    (lemma,) = corrigenda.load("strong-allee/lemma-5")
    result = judge(lemma.parts[0], Settings(verifiers=("symbolic",)))
    text = script(lemma, lemma.parts[0], result)
    imports = [
        ast.unparse(n) for n in ast.walk(ast.parse(text)) if isinstance(n, ast.Import | ast.ImportFrom)
    ]
    assert imports == ["import sympy as sp"]
    assert "def saddle_node(" in text
    assert "def hopf(" not in text
    (tmp_path / "found.py").write_text(text, encoding="utf-8")
    moved = replace(result, witness={**result.witness, "S": "1000"})
    (tmp_path / "moved.py").write_text(script(lemma, lemma.parts[0], moved), encoding="utf-8")
    runner = Path(__file__).with_name("run_replays.py")
    ran = subprocess.run([sys.executable, runner, tmp_path], capture_output=True, text=True)
    assert ran.returncode == 1
    assert "moved.py: exit 1" in ran.stdout
    assert "a hypothesis does not hold: S < threshold" in ran.stdout
    assert "1 of 2 confirmed" in ran.stdout
