"""Check generated claims whose truth is known. Exits 1 if a result is wrong, and keeps its claim file."""

import argparse
import os
import sys
import tempfile
from importlib import import_module
from pathlib import Path

from generated.cases import case
from generated.families import FAMILIES
from generated.trial import checked, mistake, tally

_AT_ONCE = 50


def main():
    parser = argparse.ArgumentParser(prog="python -m generated", description=__doc__)
    add = parser.add_argument
    add("--parts", type=int, default=2000, help="how many (default: 2000)")
    add("--seed", type=int, default=0, help="of the claims (default: 0)")
    add("--jobs", type=int, help="worker processes (default: one a core)")
    add("--timeout", type=float, default=4, help="seconds for each part (default: 4)")
    add("--family", action="append", choices=FAMILIES, help="only this one; may be repeated")
    add("--out", type=Path, default=Path("build/generated"), help="for the claims that got a wrong result")
    arguments = parser.parse_args()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ["CORRIGENDA_NO_CACHE"] = "1"
    # Each claim has a process of its own, which would spend longer on importing these than on the claim.
    for library in ("z3", "mpmath", "hypothesis", "scipy.integrate", "scipy.optimize"):
        import_module(library)
    families = tuple(arguments.family or FAMILIES)
    pairs = []
    for start in range(0, arguments.parts, _AT_ONCE):
        numbers = range(start, min(start + _AT_ONCE, arguments.parts))
        cases = [case(arguments.seed, number, families) for number in numbers]
        with tempfile.TemporaryDirectory() as folder:
            results = checked(cases, Path(folder), jobs=arguments.jobs, timeout=arguments.timeout)
        for one, result in zip(cases, results, strict=True):
            pairs.append((one, result))
            if wrong := mistake(one, result):
                print(f"{_saved(one, arguments.out)}: {wrong}", flush=True)
            elif result.verdict == "supported" and not one.true:
                _saved(one, arguments.out / "supported")
        print(f"{len(pairs)} of {arguments.parts}", file=sys.stderr, flush=True)
    print(tally(pairs))
    return int(any(mistake(*pair) for pair in pairs))


def _saved(case, folder):
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"{case.name}.toml"
    path.write_text(case.text, encoding="utf-8")
    return path


if __name__ == "__main__":
    sys.exit(main())
