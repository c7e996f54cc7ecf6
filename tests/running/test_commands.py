import html
import json
import re
import shlex
import shutil
import tomllib
from pathlib import Path

import pytest
from scripted import claim_text

import corrigenda
from corrigenda.language.folders import bundled_folder

pytestmark = pytest.mark.usefixtures("scripted_judge")


@pytest.mark.parametrize(
    ("text", "status"),
    [
        (claim_text("proved", "supported"), 0),
        (claim_text("proved", "undecided"), 3),
        (claim_text("proved", steps=["undecided"]), 3),
        (claim_text("undecided", "partly"), 1),
        (claim_text("proved", "vacuous"), 1),
        (claim_text("proved", steps=["partly"]), 1),
        (claim_text("partly", extra="damaged = true"), 3),
        (claim_text("proved", extra='[part.correction]\nsays = "partly"\ngiven = ["a > 0"]'), 0),
        (claim_text("proved", extra='[part.correction]\nsays = "raise"\ngiven = ["a > 0"]'), 4),
        (claim_text("partly", "raise"), 4),
        (claim_text("partly", "contradiction"), 4),
        (claim_text("proved").replace("gap > 0", "gap + 1"), 2),
        ("not TOML", 2),
    ],
    ids=lambda value: value if isinstance(value, int) else "",
)
def test_exit_status(command, write, text, status):
    ran = command("check", write("a claim.toml", text))
    assert ran.status == status
    assert "Traceback" not in ran.err
    assert bool(ran.err) == (status in (2, 4))


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--at", "A=1"], "Did you mean `a`?"),
        (["--at", "gap=1"], "`gap` is not a variable"),
        (["--at", "a"], "--at"),
        (["--at", ""], "--at"),
        (["--at", "a=(1, 2)"], "--at"),
        (["--at", "a=1", "--at", "a=2"], "twice"),
        (["--jobs", "0"], "--jobs"),
        (["--timeout", "nan"], "--timeout"),
        (["--timeout", "-1"], "--timeout"),
        (["--digits", "0"], "--digits"),
        (["--examples", "0"], "--examples"),
        (["--verifier", "oracle"], "symbolic"),
        (["--jsn"], "--jsn"),
    ],
)
def test_bad_options(command, write, words, message):
    ran = command("check", write("a.toml", claim_text("proved")), *words)
    assert (ran.status, ran.out) == (2, "")
    assert message in ran.err


def test_one_claim_is_shown_whole(command, paper):
    assert command("check", "demo/lemma-4").out == (
        "demo/lemma-4 (Lemma 4): refuted\n"
        "  part p1: proved\n"
        "  part p2: refuted (holds at no admissible value; rigorous)\n"
        "    finding        Lemma 4: proved; it needs a > 1 (conclusion)\n"
        "    our reading    everywhere\n"
        "    as a formula   forall a; then gap > 0\n"
        "    counterexample a = 1/6\n"
        "    values         gap = -5/6\n"
        "    reason         1/6 is not > 1\n"
        "    correction     proved: proved; it needs a > 1\n"
        "      given        a > 1\n"
        "\n"
        "1 finding: 1 conclusion.\n"
        "2 checks: 1 proved, 1 refuted. 1 erratum.\n"
    )


@pytest.mark.parametrize("failing", [0, 1, 3, 40])
def test_one_claim_fits_a_screen_and_a_flag_shows_the_rest(command, write, failing):
    path = write("long.toml", claim_text(*["proved"] * 30, "undecided", steps=["partly"] * failing))
    short, full = command("check", path), command("check", path, "--full")
    assert len(short.out.splitlines()) <= 24
    assert "Not shown: 30 proved" in short.out
    assert ("counterexample" in short.out, "p31: undecided" in short.out) == (failing > 0, failing < 40)
    assert short.status == full.status
    assert (full.out.count("\n  part p"), full.out.count("counterexample")) == (31, failing)


def test_a_paper_shows_what_needs_attention(command, paper):
    out = command("check", "demo").out
    assert "part p1: proved" not in out
    assert "no erratum: check against the PDF" in out
    assert "Not encoded in demo: Lemma 6" in out
    assert "11 checks: 2 proved, 1 supported, 5 refuted, 1 vacuous, 2 undecided. 6 errata." in out


def test_json_has_the_documented_shape(command, paper):
    data = json.loads(command("check", "demo/lemma-4", "--json", "demo/lemma-5", "--seed", "7").out)
    claim = data["claims"][0]
    assert (data["format"], data["settings"]["seed"], len(data["claims"])) == (1, 7, 2)
    assert (claim["id"], claim["label"], claim["verdict"]) == ("demo/lemma-4", "Lemma 4", "refuted")
    holds, fails = claim["parts"]
    expected = {"name": "p2", "role": "part", "verdict": "refuted", "rigorous": True, "extent": "everywhere"}
    expected |= {"damaged": False, "witness": {"a": "1/6"}, "let": ["gap = a - 1"], "then": "gap > 0"}
    assert {key: fails[key] for key in expected} == expected
    assert fails["correction"]["verdict"] == "proved"
    assert holds["evidence"] == [{"verifier": "symbolic", "verdict": "proved", "detail": "as scripted"}]
    assert holds["correction"] is holds["witness"] is holds["extent"] is None
    assert data["papers"][0]["not_encoded"] is None


@pytest.mark.parametrize("name", ["claims/demo/lemma-4.toml", "else where/it's.toml"])
def test_the_command_in_the_report_reproduces_the_finding(command, paper, write, name):
    path = write(name, claim_text("partly"))
    command("report", path, "--seed", "3")
    (page,) = Path("reports/papers").iterdir()
    (line,) = re.findall('class="command">(.*?)<', page.read_text(encoding="utf-8"))
    assert "my work" not in line
    ran = command(*shlex.split(html.unescape(line))[1:], "--json")
    settings = json.loads(ran.out)["settings"]
    assert (ran.status, settings["at"], settings["seed"]) == (1, {"a": "1/6"}, 3)


def test_list(command, paper):
    lines = [line.split() for line in command("list").out.splitlines()]
    assert ["demo/lemma-1", "1", "part,", "1", "step", "Lemma", "1"] in lines
    assert lines[-1] == ["-", "not", "encoded", "Lemma", "6"]
    assert "not encoded" not in command("list", "demo/lemma-1").out
    assert json.loads(command("list", "--json").out)["not_encoded"] == {"demo": ["Lemma 6"]}


def test_show_prints_the_model_and_the_definitions_in_use(command, paper):
    out = command("show", "demo/lemma-4").out
    assert "gap = a - 1" in out
    assert "unused" not in out
    assert "it needs a > 1" in out
    command("new", "fresh")
    assert "y' = y*(b*x - d)" in command("show", "fresh").out


def test_no_command_is_bad_usage(command):
    assert command().status == 2


def test_the_version_is_that_of_the_distribution(command):
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text(encoding="utf-8"))
    assert command("--version").out == f"corrigenda {project['project']['version']}\n"


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [("lemma-5.toml", "saddle_node(", "sadle_node("), ("paper.toml", "sqrt(", "sqrd(")],
)
def test_list_checks_a_copy_of_a_bundled_paper_once_it_is_edited(command, name, old, new):
    folder = shutil.copytree(bundled_folder() / "strong-allee", Path("claims/strong-allee"))
    assert command("list").status == 0
    (folder / name).write_bytes((folder / name).read_bytes().replace(old.encode(), new.encode()))
    ran = command("list")
    assert ran.status == 2
    assert name in ran.err
    assert new.rstrip("(") in ran.err


def test_list_names_every_part_of_the_bundled_papers(command):
    listed = json.loads(command("list", "--json").out)["claims"]
    assert [
        (c["id"], c["label"], c["says"], [(p["name"], p["role"]) for p in c["parts"]]) for c in listed
    ] == [(c.id, c.label, c.says, [(p.name, p.role) for p in c.parts]) for c in corrigenda.load()]
