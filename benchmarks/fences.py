"""The cycle of a figure: found and proved by fences, and checked again, beside one `import sympy`."""

import subprocess
import sys
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from benchmarks.commands import Row
from corrigenda import load
from corrigenda.kernel.binding import occurrences
from corrigenda.kernel.terms import Op
from corrigenda.kernel.theorems.fenced_rings import FencedRings
from corrigenda.kernel.theorems.hypotheses import Hypotheses
from corrigenda.search.algebra.search import Context
from corrigenda.search.dynamics.fences import answers
from corrigenda.search.problem import Problem

FIGURE = Path(__file__).parents[1] / "claims" / "strong-allee" / "figure-8.toml"
IMPORT = "import time; start = time.process_time(); import sympy; print(time.process_time() - start)"


def fenced_cycle() -> Iterator[Row]:
    sympy = min(float(subprocess.check_output([sys.executable, "-c", IMPORT])) for _ in range(3))
    (claim,) = load(FIGURE)
    case = Problem(next(part for part in claim.parts if part.name == "a-cycle")).cases[0]
    (node,) = occurrences(case.body, Op.ORACLE)
    start = time.process_time()
    theorem = next(answers.lemmas(node, Context(case.hypothesis), True)).theorem
    found = time.process_time() - start
    assert isinstance(theorem, FencedRings)
    # Copies, so that nothing that the first check worked out is used again.
    fresh = replace(theorem, rings=tuple((replace(inner), replace(outer)) for inner, outer in theorem.rings))
    asked, start = node.data.read(node), time.process_time()
    fresh.conclusion(Hypotheses(asked.system), asked)
    for work, seconds in (("found and proved", found), ("checked again", time.process_time() - start)):
        row = f"the cycle of strong-allee Figure 8(a), {work}"
        yield row, f"`import sympy`, {sympy:.2g} s", f"{seconds / sympy:.2g} of it ({seconds:.2g} s)"
