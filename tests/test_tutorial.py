"""The tutorial, followed step by step in an empty folder. Each line of output that it shows must appear."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

PAGE = (Path(__file__).parents[1] / "docs" / "tutorial.md").read_text(encoding="utf-8")


def follow(prose, block, path):
    """Saves the block, appends it, or finds it in the file, as the prose before it says."""
    text = path.read_text(encoding="utf-8") if path.exists() else ""
    if prose.rstrip().endswith("holds:"):
        assert [line for line in block.splitlines() if line not in text.splitlines()] == []
        return
    if "Delete the line `draft = true`" in prose:
        text = text.replace("\ndraft = true\n", "\n")
    path.write_text(text + block, encoding="utf-8")


def test_the_tutorial_runs_as_printed(tmp_path):
    statuses = []
    for prose, kind, block in re.findall(r"(.*?)```(\w+)\n(.*?)```", PAGE, re.DOTALL):
        if kind != "console":
            follow(prose, block, tmp_path / re.findall(r"`(epidemic[/.][\w.-]+)`", prose)[-1])
            continue
        command, *shown = block.splitlines()
        words = [sys.executable, "-m", *shlex.split(command.removeprefix("$ "))]
        done = subprocess.run(words, cwd=tmp_path, capture_output=True, encoding="utf-8", timeout=300)
        assert [line for line in shown if line not in done.stdout.splitlines()] == [], (
            done.stdout + done.stderr
        )
        statuses.append(done.returncode)
    assert statuses == [0, 1, 0, 1, 1, 1, 0, 0]
    assert (tmp_path / "report" / "index.html").exists()
    assert list((tmp_path / "report" / "replay").glob("*.py"))
