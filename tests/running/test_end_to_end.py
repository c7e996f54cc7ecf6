"""The command line, the Python API and the pytest plugin, with the real verifiers."""

import doctest
import json
import subprocess
import sys
from fractions import Fraction
from pathlib import Path
from xml.etree import ElementTree

import pytest

import corrigenda
from corrigenda.run import workers

DOCS = Path(__file__).parents[2] / "docs"
SQUARES = """\
format = 1
label = "Squares"
forall = ["x"]

[[part]]
name = "right"
then = "x^2 >= 0"

[[part]]
name = "wrong"
then = "x^2 >= x"
"""


def test_a_new_paper_is_proved(command):
    assert command("new", "fresh").status == 0
    ran = command("check", "fresh")
    assert ran.status == 0
    assert "2 checks: 2 proved" in ran.out


def test_a_witness_goes_back_in_through_at(command, write):
    path = write("squares.toml", SQUARES)
    witness = json.loads(command("check", path, "--json").out)["claims"][0]["parts"][1]["witness"]
    assert 0 < Fraction(witness["x"]) < 1
    assert command("check", path, "--at", f"x={witness['x']}").status == 1
    assert command("check", path, "--at", "x=2").status == 0


def test_values_outside_the_hypotheses_accuse_nobody(command, write):
    text = SQUARES.replace('then = "x^2 >= x"', 'given = "x > 1"\nthen = "x^2 >= x"')
    ran = command("check", write("some.toml", text), "--at", "x=0")
    assert (ran.status, "exclude the pinned values" in ran.out, "0 errata" in ran.out) == (0, True, True)
    none = write("none.toml", text.replace('forall = ["x"]', 'forall = ["x"]\ngiven = "x > 0"'))
    assert command("check", none, "--at", "x=0").status == 3


def test_spawned_workers_give_the_same_results(write, monkeypatch):
    path = write("squares.toml", SQUARES)
    usual = corrigenda.check(path)
    assert [result.verdict for result in usual[0].results] == ["proved", "refuted"]
    monkeypatch.setattr(workers, "_safe_start_method", lambda: "spawn")
    assert corrigenda.check(path) == usual


def test_the_api_refuses_bad_input(write):
    (claim,) = corrigenda.load(write("squares.toml", SQUARES))
    for options in ({"at": {"y": 1}}, {"verifiers": ["oracle"]}, {"verifiers": []}, {"jobs": 0}):
        with pytest.raises(corrigenda.InputError):
            corrigenda.check(claim, **options)
    assert all(getattr(corrigenda, name).__name__ == name for name in corrigenda.__all__)


def test_the_examples_of_the_python_page(write):
    page = (DOCS / "python.md").read_text(encoding="utf-8")
    write("squares.toml", page.split("```toml\n")[1].split("```")[0])
    examples = doctest.DocTestParser().get_doctest(page.replace("```", ""), {}, "python.md", None, 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert (failed, attempted > 0) == (0, True)


def run_pytest(*words):
    command = [sys.executable, "-m", "pytest", "-p", "corrigenda.pytest_plugin", "-q", *words]
    return subprocess.run(command, capture_output=True, text=True, timeout=120)


def test_the_plugin_is_opt_in_and_reports_bad_files(write):
    write("squares.toml", SQUARES.replace("x^2 >= x", "x^2 >= y"))
    assert run_pytest().returncode == pytest.ExitCode.NO_TESTS_COLLECTED
    done = run_pytest("--corrigenda")
    assert done.returncode == pytest.ExitCode.INTERRUPTED
    assert "`y`" in done.stdout


def test_the_plugin_works_with_k_junit_and_xdist(write):
    write("squares.toml", SQUARES + '[[part]]\nname = "skipped"\nthen = "x == 0"\n')
    write("settings.toml", "colour = true")
    done = run_pytest("--corrigenda", "-n", "1", "-k", "not skipped", "--junitxml", "out.xml")
    assert "1 failed, 1 passed" in done.stdout
    cases = {case.get("name"): case.find("failure") for case in ElementTree.parse("out.xml").iter("testcase")}
    assert cases["right"] is None
    assert "counterexample" in cases["wrong"].text
