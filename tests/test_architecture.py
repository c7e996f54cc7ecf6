"""The architecture page's example: one definition adds a function to the language."""

import subprocess
import sys
from pathlib import Path

PAGE = (Path(__file__).parents[1] / "docs" / "architecture.md").read_text(encoding="utf-8")
USE = """
import sys
from corrigenda.dynamics.library import SIGNATURES
from corrigenda.language.loader import parse_claim
from corrigenda.results import Settings
from corrigenda.verdict import judge

claim = parse_claim(sys.argv[1], "c.toml", SIGNATURES)
print(*(judge(part, Settings()).verdict for part in claim.parts))
"""


def test_the_example_function_is_checked_like_any_other():
    example, claim = (PAGE.split(f"```{kind}\n")[1].split("```")[0] for kind in ("python", "toml"))
    command = [sys.executable, "-c", example + USE, claim]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert done.stdout.split() == ["proved", "refuted"], done.stderr
