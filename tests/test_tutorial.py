"""The tutorial, followed step by step in an empty folder. Each line of output that it shows must appear."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

PAGE = (Path(__file__).parents[1] / "docs" / "tutorial.md").read_text(encoding="utf-8")


def test_the_tutorial_runs_as_printed(tmp_path):
    statuses = []
    for prose, kind, block in re.findall(r"(.*?)```(\w+)\n(.*?)```", PAGE, re.DOTALL):
        if kind == "toml":
            name = re.findall(r"`(epidemic/[\w.-]+)`", prose)[-1]
            with open(tmp_path / name, "a" if "Append" in prose else "w", encoding="utf-8") as file:
                file.write(block)
            continue
        command, *shown = block.splitlines()
        words = [sys.executable, "-m", *shlex.split(command.removeprefix("$ "))]
        done = subprocess.run(words, cwd=tmp_path, capture_output=True, encoding="utf-8", timeout=300)
        assert [line for line in shown if line not in done.stdout.splitlines()] == [], (
            done.stdout + done.stderr
        )
        statuses.append(done.returncode)
    assert statuses == [0, 1, 1, 1, 0, 0]
    assert (tmp_path / "report" / "index.html").exists()
    assert list((tmp_path / "report" / "replay").glob("*.py"))
