"""`corrigenda show`."""

import argparse

from corrigenda import api
from corrigenda.cli import console, options
from corrigenda.run.status import Status

SUMMARY = "print claims with their models and definitions"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_targets(parser)


def run(arguments: argparse.Namespace) -> int:
    from corrigenda.report.terminal import show_lines

    console.write(
        line for claim in api.load(*arguments.targets) for line in show_lines(claim, console.width())
    )
    return Status.OK
