"""Whole processes, beside one that only imports sympy."""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from statistics import median

import corrigenda

CLAIMS = Path(__file__).parents[1] / "claims"
REPEATS = 5
Row = tuple[str, str, str]


@dataclass(frozen=True)
class Run:
    seconds: float
    mebibytes: float
    """Of the largest process, workers included."""
    output: str


def run(*words: str | Path) -> Run:
    with tempfile.TemporaryFile("w+", encoding="utf-8") as output:
        start = time.perf_counter()
        process = subprocess.Popen([sys.executable, *words], stdout=output, cwd=CLAIMS.parent)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode not in (0, 1, 3):
            raise SystemExit(f"{words} ended with status {process.returncode}")
        output.seek(0)
        return Run(seconds, usage.ru_maxrss / 2 ** (20 if sys.platform == "darwin" else 10), output.read())


def typical(*words: str) -> float:
    return median(run(*words).seconds for _ in range(REPEATS))


@cache
def yardstick() -> float:
    return typical("-c", "import sympy")


def row(work: str, seconds: float) -> Row:
    return (
        work,
        f"`import sympy`, {yardstick():.2f} s",
        f"{seconds / yardstick():.3g} times ({seconds:.3g} s)",
    )


def single_commands() -> Iterator[Row]:
    for words in (("check", "strong-allee/lemma-5"), ("--help",), ("list",)):
        yield row(f"`{' '.join(words)}`", typical("-m", "corrigenda", *words))
    numbered = [c for c in corrigenda.load(CLAIMS) if c.paper and c.label in c.paper.statements]
    times = [run("-m", "corrigenda", "check", claim.id).seconds for claim in numbered]
    yield row(f"the median of {len(times)} numbered statements", median(times))


def _check(folder: Path) -> Run:
    return run("-m", "corrigenda", "check", folder, "--jobs", "2", "--json")


def all_papers(out: Path) -> Iterator[Row]:
    done = run("-m", "corrigenda", "report", CLAIMS, "--jobs", "2", "--no-plots", "--out", out)
    yield row(f"all five papers, `--jobs 2`; at most {done.mebibytes:.0f} MiB a process", done.seconds)


def scaling(every: int) -> Iterator[Row]:
    """Every N-th claim, once and in ten copies. `uses` is dropped, as it may name a claim left out."""
    runs = []
    for copies in (1, 10):
        with tempfile.TemporaryDirectory() as root:
            for copy in range(copies):
                for claim in corrigenda.load(CLAIMS)[::every]:
                    folder = Path(root, f"{claim.path.parent.name}-{copy}")
                    folder.mkdir(exist_ok=True)
                    shutil.copyfile(claim.path.with_name("paper.toml"), folder / "paper.toml")
                    text = claim.path.read_text(encoding="utf-8")
                    text = re.sub(r"^uses = \[[^\]]*\]", "", text, flags=re.MULTILINE)
                    (folder / claim.path.name).write_text(text, encoding="utf-8")
            runs.append(_check(Path(root)))
    few, many = (len(json.loads(done.output)["claims"]) for done in runs)
    result = f"{runs[1].seconds / runs[0].seconds:.3g} times; {runs[1].mebibytes:.0f} MiB a process"
    yield f"{many} claims", f"{few} claims, {runs[0].seconds:.0f} s", result
