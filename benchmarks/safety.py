"""How many of a folder's safety problems are proved, with hints and without."""

import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import corrigenda
from benchmarks.commands import Row
from corrigenda.language.claims import Hints


def counts(folder: Path, timeout: float, every: int = 1) -> Iterator[Row]:
    """A row for each part, checked alone by the symbolic verifier, and then the totals.

    A file is one problem. Its parts state the same thing, with or without a `hint`.
    """
    claims, totals = corrigenda.load(folder)[::every], Counter[str]()
    for claim in claims:
        met = set()
        for part in claim.parts:
            start = time.perf_counter()
            (checked,) = corrigenda.check(
                replace(claim, parts=(part,)), verifiers="symbolic", timeout=timeout, jobs=1
            )
            (result,), kind = checked.results, "with a hint" if part.hints != Hints() else "unaided"
            verdict = "faulty" if result.fault else str(result.verdict)
            if result.verdict is corrigenda.Verdict.PROVED:
                verdict = "proved" if result.certified else "proved outside the kernel"
            met |= {f"posed {kind}", f"{verdict} {kind}", *["proved either way"] * (verdict == "proved")}
            yield f"{claim.label}, {kind}", verdict, f"{time.perf_counter() - start:.1f} s"
        totals.update(met)
    for what, count in sorted(totals.items()):
        yield f"Problems {what}", f"{count} of {len(claims)}", f"at most {timeout:g} s a part"
