"""The architecture page's example: one definition adds a function to the language."""

import subprocess
import sys
from pathlib import Path

PAGE = (Path(__file__).parents[1] / "docs" / "architecture.md").read_text(encoding="utf-8")
EXAMPLE, CLAIM = (PAGE.split(f"```{kind}\n")[1].split("```")[0] for kind in ("python", "toml"))
USE = """
import sys
from corrigenda.kernel.meaning.library import SIGNATURES
from corrigenda.language.loader import parse_claim
from corrigenda.results import Settings
from corrigenda.judging.verdict import judge

claim = parse_claim(sys.argv[1], "c.toml", SIGNATURES)
print(*(judge(part, Settings()).verdict for part in claim.parts))
"""
WITHOUT_ARGUMENTS = """
from corrigenda.kernel.terms import NOUGHT

@of_model()
def contracts_at_origin(system):
    return contracts_volume(system, Value((NOUGHT, NOUGHT)))
"""


def verdicts(definitions, claim):
    command = [sys.executable, "-c", definitions + USE, claim]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


def test_the_example_function_is_checked_like_any_other():
    assert verdicts(EXAMPLE, CLAIM) == ["proved", "refuted"]


def test_a_function_may_take_no_arguments():
    claim = CLAIM.replace("contracts_volume((x, y))", "contracts_at_origin()")
    assert verdicts(EXAMPLE + WITHOUT_ARGUMENTS, claim) == ["proved", "refuted"]
