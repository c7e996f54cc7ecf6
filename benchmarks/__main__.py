"""Prints one row of the table in docs/speed.md for each measurement."""

import argparse
import platform
from pathlib import Path

from benchmarks import commands, fences, return_maps, safety, solver
from corrigenda.run.workers import available_cores

GROUPS = ("commands", "papers", "stored", "solver", "orbits", "fences", "scaling")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--only", action="append", choices=(*GROUPS, "safety"), help="may be repeated")
    parser.add_argument(
        "--every", type=int, default=1, metavar="N", help="solver, scaling, safety: take every N-th"
    )
    parser.add_argument("--out", type=Path, default="build/report", help="papers: where the report goes")
    parser.add_argument("--paper", default="strong-allee", help="stored: the paper to edit")
    parser.add_argument(
        "--problems", type=Path, metavar="FOLDER", help="safety: claim files that use `stays`"
    )
    parser.add_argument("--timeout", type=float, default=30, help="safety: seconds for each part")
    options = parser.parse_args()
    if "safety" in (options.only or ()) and not (options.problems and options.problems.is_dir()):
        parser.error("--only safety needs --problems, with a folder of claim files")
    print(f"Python {platform.python_version()}, {platform.machine()}, {available_cores()} cores", flush=True)
    measurements = {
        "commands": commands.single_commands,
        "papers": lambda: commands.all_papers(options.out.resolve()),
        "stored": lambda: commands.after_an_edit(options.paper),
        "solver": lambda: solver.beside_z3(options.every),
        "orbits": return_maps.return_maps,
        "fences": fences.fenced_cycle,
        "safety": lambda: safety.counts(options.problems, options.timeout, options.every),
        "scaling": lambda: commands.scaling(options.every, options.out.resolve()),
    }
    for group in options.only or GROUPS:
        for row in measurements[group]():
            print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
