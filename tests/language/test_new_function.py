"""A copy of the package gains a function in one file, and everything from parser to report follows."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import corrigenda

ADDED = """

@builtin(Takes.NUMBER, Takes.NUMBER)
def hypot(x: Value, y: Value) -> Value:
    return built(terms.sqrt(x.term**2 + y.term**2), x, y)
"""
CLAIM = """\
format = 1
label = "L"
forall = ["x", "y"]
part = [
  { name = "right", then = "hypot(x, y) >= x" },
  { name = "wrong", then = "hypot(x, y) >= x + y", correction = { then = "hypot(x, y) >= y" } },
]
"""


def test_one_definition_adds_a_function(tmp_path):
    package = shutil.copytree(Path(corrigenda.__file__).parent, tmp_path / "corrigenda")
    with open(package / "kernel" / "meaning" / "functions" / "algebra.py", "a", encoding="utf-8") as file:
        file.write(ADDED)

    def run(text, *words):
        (tmp_path / "c.toml").write_text(text, encoding="utf-8")
        command = [sys.executable, "-m", "corrigenda", *words, "c.toml"]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8", timeout=120)

    def written(name):
        return (tmp_path / "reports" / name).read_text(encoding="utf-8")

    assert "`hypot` takes 2 arguments, not 1" in run(CLAIM.replace("(x, y)", "(x)"), "check").stderr
    done = run(CLAIM, "report", "--no-plots", "--jobs", "1")
    assert done.returncode == 0, done.stderr
    parts = json.loads(written("report.json"))["claims"][0]["parts"]
    assert [part["verdict"] for part in parts] == ["proved", "refuted"]
    assert "<mi>hypot</mi>" in written("papers/stand-alone.html")
    assert "no replay script: the scripts have no version of hypot(...)" in written("papers/stand-alone.html")
