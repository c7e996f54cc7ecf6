"""`corrigenda check`."""

import argparse
import shutil
import sys

from corrigenda import api
from corrigenda.cli import console, options
from corrigenda.run.status import faults, status_of

SUMMARY = "check claims, and print the verdicts"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_targets(parser)
    parser.add_argument("--full", action="store_true", help="print every part and step, and fold nothing")
    parser.add_argument("--explain", action="store_true", help="print the argument behind each verdict")
    options.add_check_options(parser)


def run(arguments: argparse.Namespace) -> int:
    claims = api.load(*arguments.targets)
    report = options.run_checks(claims, options.settings_from(arguments, claims), arguments)
    if arguments.json:
        from corrigenda.report.document import as_json, document

        sys.stdout.write(as_json(document(report)))
    else:
        from corrigenda.report.terminal import SCREEN, check_lines

        height = max(shutil.get_terminal_size().lines - 2, SCREEN) if sys.stdout.isatty() else SCREEN
        if arguments.explain:
            from corrigenda.report.arguments import argument_lines

            console.write([line] for one in report.results for line in argument_lines(one, console.width()))
        console.write(check_lines(report, console.width(), None if arguments.full else height))
    for fault in faults(report.results):
        console.complain(f"Checker fault in {fault}")
    return status_of(report.results)
