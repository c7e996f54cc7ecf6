"""`corrigenda plot`, and the pictures of `corrigenda report`."""

import re
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import pytest

from corrigenda import api
from corrigenda.cli import main
from corrigenda.report.plots import gallery
from corrigenda.report.plots.request import Request, fulfil
from corrigenda.report.report import Report
from corrigenda.results import ClaimResult, PartResult, Settings, Verdict

EXAMPLES = Path(__file__).parents[1] / "examples"
MODEL = """
[model]
equations = ["x' = y", "y' = a + b*x + x^2 - c*x*y"]
parameters = ["a", "b", "c"]
"""


def write(folder, label, *parts):
    tables = (f'[[part]]\nname = "{name}"\ngiven = "{given}"\nthen = "{then}"' for name, given, then in parts)
    path = folder / "claim.toml"
    path.write_text(f"format = 1\nlabel = '{label}'\n{MODEL}" + "\n".join(tables), encoding="utf-8")
    return path


@pytest.fixture
def claim(tmp_path):
    return write(
        tmp_path,
        "Lemma",
        ("free", "a == 0 and b < 0 and c == 1", "saddle((0, 0))"),
        ("fixed", "a == -4 and b == 0 and c == 1", "saddle((2, 0))"),
    )


@pytest.mark.parametrize(
    ("options", "shown"),
    [
        ([], "a = -4, b = 0, c = 1: unstable focus at (-2, 0); saddle at (2, 0)."),
        (["--at", "a=-9"], "saddle at (3, 0)"),
        (["--part", "free"], "imaginary eigenvalues at (0, 0)"),
        (["--diagram", "a,b", "--range", "a=-1:1/2"], "c = 1: Bogdanov–Takens at (0, 0)."),
    ],
)
def test_where_the_values_come_from(claim, capsys, options, shown):
    out = claim.with_suffix(".png")
    assert main(["plot", str(claim), "--out", str(out), *options]) == 0
    assert shown in capsys.readouterr().out
    assert out.read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ("--part free --at c=2", "no value for b"),
        ("--part fixd", "Did you mean `fixed`?"),
        ("--at z=1", "`z` is not a variable"),
        ("--at x=1", "`x` is not a parameter"),
        ("--at a=sqrt(-1)", "not a real number"),
        ("--diagram a,x", "`x` is not a parameter"),
        ("--diagram a,a", "1 to 2 different"),
        ("--diagram a --axes x,y", "Give one."),
        ("--diagram a --series", "does not go with"),
        ("--start x=1", "Add --series"),
        ("--series --start x=nan", "not an initial value"),
        ("--series --start a=1", "not a state variable"),
        ("--axes x,y", "fewer than three"),
        ("--range x=1:0", "not a range"),
        ("--range x=0:inf", "not a range"),
        ("--range a=0:1", "not an axis"),
        ("--out picture.pdf", ".png or .svg"),
        ("--out claim.toml/picture.png", "not a writable folder"),
    ],
)
def test_bad_input(claim, capsys, monkeypatch, options, complaint):
    monkeypatch.chdir(claim.parent)
    assert main(["plot", claim.name, "--out", "picture.png", *options.split()]) == 2
    assert complaint in capsys.readouterr().err
    assert list(claim.parent.iterdir()) == [claim]


def test_targets_that_cannot_be_drawn(tmp_path, capsys):
    plain = tmp_path / "plain.toml"
    plain.write_text('format = 1\nlabel = "Sum"\n[[part]]\nname = "a"\nthen = "1 + 1 == 2"')
    for words, complaint in (
        ([plain], "no model"),
        ([EXAMPLES], "Name one"),
        ([EXAMPLES / "lorenz.toml", "--diagram", "r", "--axes", "w"], "not a state variable"),
    ):
        assert main(["plot", *map(str, words), "--out", str(tmp_path / "picture.svg")]) == 2
        assert complaint in capsys.readouterr().err


@pytest.mark.parametrize("kind", ["png", "svg"])
def test_files_are_the_same_each_time_and_text_stays_text(claim, kind):
    title = r"$\nosuch{$ --> <script>x</script>" + "\x00\x1b"
    request = Request(api.load(claim)[0].parts[0], {"a": "1", "b": "0", "c": "1"}, title, kind=kind, dpi=50)
    image = fulfil(request).image
    assert image == fulfil(request).image != fulfil(replace(request, title="Other")).image
    if kind == "svg":
        assert not [node for node in ElementTree.fromstring(image).iter() if "script" in node.tag]


def made_up_report(path, *results):
    return Report((ClaimResult(api.load(path)[0], results),), Settings())


def refuted(**witness):
    return PartResult(Verdict.REFUTED, witness=witness)


def test_which_counterexamples_get_a_portrait_and_a_failure_costs_only_itself(tmp_path, monkeypatch):
    names = {"one": "sink((0, 0))", "again": "source((0, 0))", "identity": "det(jacobian((0, 0))) == 7"}
    names |= {"broken": "node((0, 0))", "holds": "not node((5, 5))"}
    path = write(tmp_path, "Lemma", *((name, "c == 1", then) for name, then in names.items()))
    at = refuted(a="1", b="0", c="1")
    report = made_up_report(path, at, at, at, refuted(a="1/0", b="0", c="1"), PartResult(Verdict.PROVED))
    drawn = gallery.gallery(report, jobs=1)
    assert list(drawn.figures) == [("claim", "one"), ("claim", "again")]
    assert drawn.omissions == ["claim broken: a parameter's value is not a real number"]
    monkeypatch.setattr(gallery, "MAX_BYTES", len(drawn.figures["claim", "one"][0].image))
    assert list(gallery.gallery(report, jobs=1).figures) == [("claim", "one")]


def test_a_report_has_a_captions_portrait_once_and_a_diagram(tmp_path):
    fixed = "a == 0 and b == 0 and c == 2"
    parts = [("point", fixed, "bogdanov_takens((0, 0), a, b)"), ("same", fixed, "cusp((0, 0))")]
    words = ["report", str(write(tmp_path, "Figure 1", *parts)), "--out", str(tmp_path), "--jobs", "1"]
    words += ["--verifier", "symbolic"]

    def captions():
        return re.findall(
            "<figcaption>(.*?):", (tmp_path / "papers" / "stand-alone.html").read_text(encoding="utf-8")
        )

    assert main(words) == 0
    assert captions() == ["Bifurcations in a and b at c = 2", "Phase portrait at a = 0, b = 0, c = 2"]
    assert main([*words, "--no-plots"]) == 0
    assert captions() == []


def test_an_axis_may_be_named_by_its_greek_letter(claim, capsys):
    claim.write_text(re.sub(r"\bb\b", "beta", claim.read_text(encoding="utf-8")), encoding="utf-8")
    options = ["--diagram", "a,β", "--range", "a=-1:1,β=-1:1", "--out", str(claim.with_suffix(".svg"))]
    assert main(["plot", str(claim), *options]) == 0
    assert "Bifurcations in a and beta" in capsys.readouterr().out
