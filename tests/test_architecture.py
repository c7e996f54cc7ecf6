"""The architecture page's example: one definition adds a function to the language."""

import subprocess
import sys
from pathlib import Path

PAGE = (Path(__file__).parents[1] / "docs" / "architecture.md").read_text(encoding="utf-8")
USE = '''
from corrigenda.dynamics.library import SIGNATURES
from corrigenda.language.loader import parse_claim
from corrigenda.results import Settings
from corrigenda.verdict import judge

claim = parse_claim("""
format = 1
label = "c"
model = { equations = ["x' = y", "y' = -x - k*y"], parameters = ["k"] }
part = [
  { name = "right", then = "iff(contracts_volume((x, y)), k > 0)" },
  { name = "wrong", then = "contracts_volume((x, y))" },
]
""", "c.toml", SIGNATURES)
print(*(judge(part, Settings()).verdict for part in claim.parts))
'''


def test_the_example_function_is_checked_like_any_other():
    example = PAGE.split("```python\n")[1].split("```")[0]
    done = subprocess.run([sys.executable, "-c", example + USE], capture_output=True, text=True, timeout=120)
    assert done.stdout.split() == ["proved", "refuted"], done.stderr
