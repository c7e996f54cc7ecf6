"""Input as people save and paste it, and runs that go wrong, through the command line."""

import json
import sys
from pathlib import Path

import pytest
from scripted import claim_text

CLEAN = """\
format = 1
label = "Poincaré"
forall = ["t"]
given = ["t >= 0"]
let = ["k = -alpha*t^2"]

[model]
equations = ["x' = alpha*x"]
parameters = ["alpha"]
given = ["alpha != 0"]

[[part]]
name = "i"
exists = ["s"]
then = "s == k and s <= 0"
"""
LATIN = CLEAN.replace("*", "·").replace("^2", "²").replace(" ", "\xa0").replace("\n", "\r\n")
PASTED = LATIN.replace("alpha·", "α×").replace("-", "−").replace(">=", "≥").replace("<=", "≤")
HEAD = 'format = 1\nlabel = "L"\nforall = ["x", "alpha"]\n'


def part(then, name="i"):
    return f'[[part]]\nname = "{name}"\nthen = "{then}"\n'


def test_the_findings_are_those_of_a_clean_file(command):
    files = {
        "clean": CLEAN.encode(),
        "with a mark": CLEAN.encode("utf-8-sig"),
        "windows 1252": LATIN.encode("cp1252"),
        "pasted in utf 16": PASTED.replace("!=", "≠").encode("utf-16"),
        "single strings": CLEAN.replace('["', '"').replace('"]', '"').encode(),
    }
    for name, content in files.items():
        Path(f"{name}.toml").write_bytes(content)
    ran = command("check", ".", "--json", "--verifier", "symbolic", "--jobs", "1")
    found = [
        (claim["label"], *(claim["parts"][0][key] for key in ("verdict", "extent", "witness")))
        for claim in json.loads(ran.out)["claims"]
    ]
    assert (ran.status, found[0][:2]) == (1, ("Poincaré", "refuted"))
    assert found == [found[0]] * len(files)


def test_a_single_string_will_do_for_the_lists_of_a_paper(command, write):
    write("my paper/paper.toml", 'format = 1\ntitle = "T"\nauthors = "A, B"\nstatements = "Lemma 9"\n')
    write("my paper/a.toml", HEAD + part("x > 0"))
    write("my paper/b.toml", HEAD + 'uses = "a"\n' + part("x > 0"))
    assert json.loads(command("list", "my paper", "--json").out)["not_encoded"] == {"my paper": ["Lemma 9"]}
    assert {"A, B: T", "uses my paper/a"} <= {
        " ".join(line.split()) for line in command("show", "my paper/b").out.splitlines()
    }


@pytest.mark.usefixtures("scripted_judge")
def test_pinned_values_may_be_pasted_too(command, write):
    path = write("a.toml", HEAD + part("alpha > 0"))
    pasted = command("check", path, "--json", "--at", "α\xa0=\xa0−2·π²")
    assert json.loads(pasted.out)["settings"]["at"] == {"alpha": "-2*pi^2"}
    undecoded = command("check", path, "--json", "--at", "α=1".encode().decode("ascii", "surrogateescape"))
    assert json.loads(undecoded.out)["settings"]["at"] == {"alpha": "1"}
    twice = command("check", path, "--at", "α=1,alpha=2")
    assert (twice.status, "twice" in twice.err) == (2, True)


@pytest.mark.parametrize(
    ("text", "cause", "remedy"),
    [
        (HEAD + part("x > 0,5"), "decimal comma", "`0.5`"),
        (HEAD + part("sqrt(0,5) > 0"), "not 2", "`0.5`, not `0,5`"),
        (HEAD + part("(x + 0,5)*x > 0"), "vector", "`0.5`, not `0,5`"),
        (HEAD + part("2x > 0"), "operator is missing", "`2*x`"),
        (HEAD + part("x = 0"), "does not compare", "`==`"),
        (HEAD + part("abs(x = 0) > 0"), "takes no `name = value`", "`==`"),
        (HEAD + part("x^{2} > 0"), "not LaTeX", "`x^(n + 1)`"),
        (HEAD + part(r"\\frac{x}{2} > 0"), "not LaTeX", "`(a)/(b)`"),
        (HEAD + part(r"x \geq 0"), "starts an escape", "`>=`"),
        (HEAD + part(r"x > 0 \to x > 1"), "starts an escape", "`implies(a, b)`"),
        (HEAD + part(r"x \not> 0"), "starts an escape", "Write `not`"),
        (HEAD + part(r"\rm x > 0"), "starts an escape", r"Leave out `\rm`"),
        (HEAD + part("x ⧵ 2 > 0"), "not part of the language", "+ - * /"),
        (HEAD + part("x > 0") + 'Given = "x > 1"', "unknown key", "`given`"),
        (HEAD, "no parts", "`[[part]]`"),
        (HEAD + 'let = ["a = b", "b = a"]\n' + part("x > 0"), "circular: a -> b -> a", "root"),
        (HEAD + 'uses = "a"\n' + part("x > 0"), "circular: a -> a", "Keep only"),
        (HEAD + part("x > 0") * 2, "duplicate name", "of its own"),
        (HEAD.replace("1", "2") + part("x > 0"), "newer format", "Upgrade"),
    ],
    ids=lambda value: "" if "\n" in value else value,
)
def test_a_slip_is_exit_2_with_its_cause_and_remedy(command, write, text, cause, remedy):
    ran = command("check", write("a.toml", text).name)
    assert (ran.status, ran.out, ran.err.count("a.toml: ")) == (2, "", 1)
    assert cause in ran.err
    assert remedy in ran.err


def test_faults_of_every_kind_come_at_once(command, write):
    head = HEAD + 'givn = "x > 0"\nuses = "nothing"\nlet = "a = a"\n'
    parts = part(r"x \geq 0") + part("2x > 0") + part("9^9^9^9 > 0", "j") + part("z > 0", "k")
    complaint = command("check", write("a.toml", head + parts).name).err
    causes = ("`givn`", "`nothing`", "circular", "escape", "duplicate", "missing", "limit", "`z`")
    assert [cause for cause in causes if cause not in complaint] == []
    assert complaint.count("a.toml: ") == len(causes)


@pytest.mark.skipif(sys.platform != "linux", reason="the scripts need signals and a limit on memory")
@pytest.mark.usefixtures("scripted_judge")
@pytest.mark.parametrize(
    ("script", "options", "reason"),
    [("hang", ["--timeout", "1"], "time limit"), ("die", [], "killed"), ("allocate", [], "out of memory")],
)
def test_a_lost_worker_costs_one_part_and_the_run_goes_on(command, write, script, options, reason):
    ran = command("check", write("a.toml", claim_text("proved", script, "proved")), "--json", *options)
    parts = json.loads(ran.out)["claims"][0]["parts"]
    assert (ran.status, [one["verdict"] for one in parts]) == (3, ["proved", "undecided", "proved"])
    assert reason in parts[1]["reason"]
