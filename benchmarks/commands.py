"""Whole processes, beside one that only imports sympy."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import product
from pathlib import Path
from statistics import median

import corrigenda

CLAIMS = Path(__file__).parents[1] / "claims"
REPEATS = 11
Row = tuple[str, str, str]


@dataclass(frozen=True)
class Run:
    seconds: float
    mebibytes: float
    """Of the largest process, workers included."""


def run(*words: str | Path, store: Path | None = None) -> Run:
    """Nothing is stored, unless in `store`. Bytecode is written, since an installed package has it."""
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    environment["CORRIGENDA_NO_CACHE"] = "0" if store else "1"
    start = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, *words], stdout=subprocess.DEVNULL, cwd=store or CLAIMS.parent, env=environment
    )
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode not in (0, 1, 3):
        raise SystemExit(f"{words} ended with status {process.returncode}")
    return Run(seconds, usage.ru_maxrss / 2 ** (20 if sys.platform == "darwin" else 10))


def yardstick() -> float:
    return run("-c", "import sympy").seconds


def row(work: str, seconds: float, beside: Sequence[float]) -> Row:
    unit = median(beside)
    return work, f"`import sympy`, {unit:.2f} s", f"{seconds / unit:.3g} times ({seconds:.3g} s)"


def in_turn(work: str, commands: Sequence[Sequence[str]]) -> Row:
    """The median command. The yardstick is taken after each, since a machine's speed drifts."""
    pairs = [(run("-m", "corrigenda", *words).seconds, yardstick()) for words in commands]
    return row(work, median(own for own, _ in pairs), [other for _, other in pairs])


def single_commands() -> Iterator[Row]:
    for words in (("check", "strong-allee/lemma-5"), ("--help",), ("list",)):
        yield in_turn(f"`{' '.join(words)}`", [words] * REPEATS)
    numbered = [c for c in corrigenda.load(CLAIMS) if c.paper and c.label in c.paper.statements]
    yield in_turn(f"the median of {len(numbered)} numbered statements", [("check", c.id) for c in numbered])


@cache
def _report(claims: Path, out: Path) -> Run:
    return run("-m", "corrigenda", "report", claims, "--jobs", "2", "--no-plots", "--out", out)


def _once(work: str, measure: Callable[[], Run]) -> Row:
    before = [yardstick() for _ in range(5)]
    done = measure()
    return row(
        f"{work}; at most {done.mebibytes:.0f} MiB a process",
        done.seconds,
        before + [yardstick() for _ in range(5)],
    )


def all_papers(out: Path) -> Iterator[Row]:
    yield _once("all five papers, `--jobs 2`, nothing stored", lambda: _report(CLAIMS, out))
    verify = ("-m", "corrigenda", "verify", CLAIMS, "--certificates", out / "certificates", "--jobs", "2")
    yield _once("`verify`, five papers", lambda: run(*verify))


def after_an_edit(paper: str) -> Iterator[Row]:
    """A whole report, with its pictures, once to fill the store and again with one lemma's parts changed."""
    with tempfile.TemporaryDirectory() as root:
        folder = Path(shutil.copytree(CLAIMS / paper, Path(root, paper)))
        report = ("-m", "corrigenda", "report", folder, "--jobs", "2")
        run(*report, store=Path(root))
        edited = min(folder.glob("lemma-*.toml"))
        text = re.sub(
            r'^then = "([^"]+)"$', r'then = "(\1) and 1 > 0"', edited.read_text(encoding="utf-8"), flags=re.M
        )
        edited.write_text(text, encoding="utf-8")
        work = f"`report {paper}` again, with {edited.stem} edited and the rest stored"
        yield _once(work, lambda: run(*report, store=Path(root)))


def _report_on_copies(claims: Sequence[corrigenda.Claim], copies: int) -> Run:
    """`uses` is dropped, as it may name a claim that is left out."""
    with tempfile.TemporaryDirectory() as root:
        for copy, claim in product(range(copies), claims):
            folder = Path(root, "claims", f"{claim.path.parent.name}-{copy}")
            folder.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(claim.path.with_name("paper.toml"), folder / "paper.toml")
            text = claim.path.read_text(encoding="utf-8")
            text = re.sub(r"^uses = \[[^\]]*\]", "", text, flags=re.MULTILINE)
            (folder / claim.path.name).write_text(text, encoding="utf-8")
        return _report(Path(root, "claims"), Path(root, "report"))


def scaling(every: int, out: Path) -> Iterator[Row]:
    """Every N-th claim, once and in ten copies."""
    claims = corrigenda.load(CLAIMS)[::every]
    once = _report(CLAIMS, out) if every == 1 else _report_on_copies(claims, 1)
    tenfold = _report_on_copies(claims, 10)
    result = f"{tenfold.seconds / once.seconds:.3g} times; {tenfold.mebibytes:.0f} MiB a process"
    yield f"{10 * len(claims)} claims", f"{len(claims)} claims, {once.seconds:.0f} s", result
