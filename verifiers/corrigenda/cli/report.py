"""`corrigenda report`."""

import argparse
import os
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from corrigenda import api
from corrigenda.cli import console, options
from corrigenda.language.claims import Claim
from corrigenda.language.errors import Fault, InputError
from corrigenda.run.status import Status, faults

if TYPE_CHECKING:
    from corrigenda.report.figure import Figures
    from corrigenda.report.report import Report
    from corrigenda.run.baseline import Verdicts

SUMMARY = "check claims, and write a report"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_targets(parser)
    add = parser.add_argument
    add("--out", type=Path, default=Path("reports"), metavar="DIR", help="where to write (default: reports)")
    add("--baseline", type=Path, metavar="FILE", help="exit 1 if a verdict differs from this report.json's")
    add("--no-plots", action="store_true", help="leave the pictures out of the pages, which is quicker")
    options.add_check_options(parser)


def run(arguments: argparse.Namespace) -> int:
    from corrigenda.report.escaping import printable
    from corrigenda.report.files import report_files
    from corrigenda.report.terminal import summary_lines
    from corrigenda.run.baseline import read_baseline

    claims = api.load(*arguments.targets)
    settings = options.settings_from(arguments, claims)
    before = read_baseline(arguments.baseline) if arguments.baseline else None
    _require_writable(arguments.out)
    report = options.run_checks(claims, settings, arguments)
    figures, omissions = ({}, []) if arguments.no_plots else _pictures(report, arguments)
    files = report_files(report, figures)
    if settings.at:
        # `verify` builds its goals from the claim files, which know nothing of pinned values.
        files = {name: text for name, text in files.items() if not name.startswith("certificates/")}
    notes = [*omissions, *_write(files, claims, arguments.out, arguments.baseline)]
    changed = [] if before is None else _changes(before, report, everything=not arguments.targets)
    if changed:
        notes += [f"Verdicts that differ from {arguments.baseline}:", *(f"  {change}" for change in changed)]
        notes += ["To accept them, run again without --baseline."]
    elif before is not None:
        notes += [f"The verdicts agree with {arguments.baseline}."]
    if arguments.json:
        sys.stdout.write(files["report.json"])
        console.complain("\n".join(notes))
    else:
        console.write(summary_lines(report, console.width()))
        console.write([(printable(note), "")] for note in notes)
    problems = faults(report.results)
    for fault in problems:
        console.complain(f"Checker fault in {fault}")
    return Status.FAULT if problems else Status.ERRATUM if changed else Status.OK


def _pictures(report: "Report", arguments: argparse.Namespace) -> tuple["Figures", list[str]]:
    from corrigenda.report.plots.gallery import gallery
    from corrigenda.run.store import opened_store

    with console.progress_bar("Drawing") as progress:
        drawn = gallery(report, arguments.jobs, progress, opened_store(not arguments.no_cache))
    return drawn.figures, [f"No picture for {omission}." for omission in drawn.omissions]


def _require_writable(folder: Path) -> None:
    """Better to hear of it before a long run than after."""
    nearest = next(place for place in (folder, *folder.absolute().parents) if os.path.lexists(place))
    if not os.path.isdir(nearest):
        raise _unwritable(folder, f"{nearest} is not a folder")
    if not os.access(nearest, os.W_OK | os.X_OK):
        raise _unwritable(folder, "permission denied")


def _write(
    files: Mapping[str, str], claims: Sequence[Claim], folder: Path, baseline: Path | None
) -> list[str]:
    from corrigenda.report.document import same_results
    from corrigenda.report.replay.collection import stale_scripts
    from corrigenda.report.writing import write_files
    from corrigenda.run.certificates import files_of, is_certificate

    try:
        paths = {name: folder / name for name in files}
        kept = [
            name for name, path in paths.items() if baseline and path.exists() and path.samefile(baseline)
        ]
        contents = {paths[name]: text for name, text in files.items() if name not in kept}
        # A new release of a library that finds the same is no reason to change a committed file.
        record = paths["report.json"]
        if record in contents and record.exists() and same_results(contents[record], record.read_bytes()):
            del contents[record]
        write_files(contents)
        earlier = (path for claim in claims for path in files_of(claim, folder / "certificates"))
        stale = [path for path in earlier if path not in contents and is_certificate(path)]
        for path in (*stale_scripts(folder, files), *stale):
            path.unlink()
    except OSError as error:
        raise _unwritable(error.filename or folder, error.strerror or str(error)) from None
    written = dict.fromkeys("".join(name.partition("/")[:2]) for name in files if name not in kept)
    return [
        f"Wrote {', '.join(written)} in {folder}.",
        *(f"Left {name} as it was, since it is the baseline." for name in kept),
    ]


def _unwritable(path: Path | str, cause: str) -> InputError:
    remedy = "Choose another folder with --out."
    return InputError(Fault(str(path), message=f"cannot write the report: {cause}", remedy=remedy))


def _changes(before: "Verdicts", report: "Report", *, everything: bool) -> list[str]:
    from corrigenda.report.document import document
    from corrigenda.run.baseline import differences, verdicts_in

    checked = {result.claim.id for result in report.results}

    def targeted(claim_id: str) -> bool:
        return everything or claim_id in checked or claim_id.rpartition("/")[0] in report.not_encoded

    return differences(before, verdicts_in(document(report)), targeted)
