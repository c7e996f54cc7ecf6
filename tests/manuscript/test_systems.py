import re
import tomllib

import pytest
import sympy
from styles import STYLES

import corrigenda

FUNCTIONS = {"exp": sympy.exp, "log": sympy.log, "sqrt": sympy.sqrt, "sin": sympy.sin, "cos": sympy.cos}
FUNCTIONS |= {"abs": sympy.Abs, "delayed": sympy.Function("delayed")}


def algebra(text, defined=()):
    names = (
        {name: sympy.Symbol(name) for name in re.findall(r"[A-Za-z]\w*", text)} | FUNCTIONS | dict(defined)
    )
    return sympy.sympify(text, locals=names, rational=True)


def written_model(folder):
    """As it is in `paper.toml`, whether or not it is commented out."""
    text = folder.files["paper.toml"]
    table = re.search(r"(?ms)^(# )?\[models\.system-1\].*?(?=^$|\Z)|^(# )?\[models\.a\].*?(?=^$|\Z)", text)[0]
    (model,) = tomllib.loads(re.sub(r"(?m)^# ", "", table))["models"].values()
    return model


@pytest.mark.parametrize("style", STYLES)
def test_a_system_comes_out_as_it_is_meant(made, tmp_path, style):
    latex, meant = STYLES[style]
    folder = made(f"Consider the model {latex}")
    assert len(folder.models) == 1
    assert folder.models[0].system.findings.doubts == folder.models[0].system.faults == []
    model = written_model(folder)
    defined = {}
    for definition in reversed(model.get("let", [])):
        head, body = definition.split(" = ")
        name, *arguments = re.findall(r"\w+", head)
        value = algebra(body, defined)
        defined[name] = sympy.Lambda(tuple(map(sympy.Symbol, arguments)), value) if arguments else value
    found = dict(equation.split(" = ") for equation in model["equations"])
    wanted = dict(equation.strip().split(" = ") for equation in meant.split(";"))
    assert list(found) == list(wanted)
    for left, right in wanted.items():
        assert sympy.cancel(algebra(found[left], defined) - algebra(right)) == 0
    names = {str(name) for right in wanted.values() for name in algebra(right).free_symbols}
    names -= {re.findall(r"\w+", left)[-1] for left in wanted}
    assert set(model.get("parameters", [])) == names | ({"alpha"} if style == "Caputo" else set())
    assert corrigenda.load(tmp_path / "paper")
    assert not folder.models[0].refusal


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        (r"\dot y = \foo x", r"`\foo` is no macro"),
        (r"\dot y = \int_0^t x\,ds", r"no `\int`"),
        (r"\dot y = p(x) - y", "`p` has no formula"),
        (r"\dot y = \cos(\omega t)", "autonomous"),
        (r"\ddot y = -y", "no first derivative"),
        (r"\dot y = \begin{cases} 1 & x>0 \\ 0 & x \le 0\end{cases}", "by cases"),
        (r"\dot y = x, \\ & - y", "cut off"),
        (r"\dot y_i = x - y_i, \quad i = 1, 2", "family"),
        (r"dy = y\,dt + \sigma y\,dB", "no first derivative"),
        (r"\dot{\mathbf y} = A\mathbf y", "entry by entry"),
        (r"\dot y = (x - y", "not closed"),
    ],
)
def test_a_system_that_is_not_read_whole_is_commented_out(made, tmp_path, rows, reason):
    folder = made(f"\\begin{{align}} \\dot x = -x \\\\\n{rows} \\end{{align}}")
    assert list(tomllib.loads(folder.files["paper.toml"])["models"]) == ["main"]
    assert any(reason in note.message for note in folder.notes)
    assert [claim.id for claim in corrigenda.load(tmp_path / "paper")] == ["paper/sample"]


@pytest.mark.parametrize("right", ["a/bx", "f(x+1)", "b(t)x", r"\beta^h x", r"e^{-x} - ex", "x_12"])
def test_a_doubt_is_told_with_its_line_and_accuses_nobody(made, right):
    folder = made(f"\n\n\\[ \\dot y = 1, \\quad \\dot x = {right} \\] has the equilibrium $E = (0, 0)$.")
    assert [str(note.place) for note in folder.models[0].system.findings.doubts] == ["main.tex:3"]
    assert "Line 3: " in written_model(folder)["reading"]
    assert folder.checks == 0


def test_a_system_that_the_loader_refuses_is_commented_out(made, tmp_path):
    folder = made(r"\[ x_{n+1} = rx_n, \quad y_{n+1} = x_{n+1} + y_n \]")
    assert "# [models.system-1]" in folder.files["paper.toml"]
    assert written_model(folder)["equations"] == ["next(x) = r*x", "next(y) = next(x) + y"]
    assert "does not load it" in folder.notes[0].message
    assert corrigenda.load(tmp_path / "paper")


def test_steps_of_an_argument_are_no_models(made):
    folder = made(
        r"""\begin{equation}\label{eq:full} x' = -x, \quad y' = x - y \end{equation} Then
        \begin{equation}\label{eq:v} \dot V = -x^2 \end{equation} and, once more,
        \[ x' = -x, \quad y' = x - y. \] \begin{proof} \[ x' = -1 \] \end{proof}"""
    )
    assert [(model.system.name, model.system.label) for model in folder.models] == [("full", "System (1)")]


def test_printed_signs_are_kept_apart_from_assumed_ones(made):
    folder = made(
        r"""\[ x' = a - bx + cy, \quad y' = px - qy \] Here $a, b \ge 0$ and $p \in (0, 1]$.
        If $c < 0$, the orbits spiral. We take $q = 2$ in the figures."""
    )
    assert written_model(folder)["given"] == ["a >= 0", "b >= 0", "c > 0", "0 < p <= 1", "q > 0"]
    assert re.findall(r'"(.*)",  # assumed', folder.files["paper.toml"]) == ["c > 0", "q > 0"]


def test_a_scaled_parameter_stays_a_parameter(made):
    folder = made(
        r"""\[ X' = rX - aXY, \quad Y' = -mY \] becomes \[ x' = x - xy, \quad y' = -ky, \] where $k = m/r$."""
    )
    assert [model.parameters for model in folder.models] == [["r", "a", "m"], ["k"]]
