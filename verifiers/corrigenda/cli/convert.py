"""`corrigenda convert`."""

import argparse
import sys

from corrigenda.cli import console
from corrigenda.language.errors import Fault, InputError
from corrigenda.run.status import Status

SUMMARY = "print a LaTeX formula in the claim language"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("latex", metavar="LATEX", help="between single quotes; - reads standard input")


def run(arguments: argparse.Namespace) -> int:
    from corrigenda.manuscript.conversion import convert
    from corrigenda.manuscript.notation import Unreadable

    latex = (
        sys.stdin.buffer.read(2**20).decode("utf-8", "replace") if arguments.latex == "-" else arguments.latex
    )
    try:
        conversion = convert(latex)
    except Unreadable as error:
        place = f"line {error.place.line}" if "\n" in latex.strip() else ""
        remedy = "Convert the rest without it. A macro can be defined first, with \\newcommand."
        raise InputError(Fault(key=place, message=f"cannot convert: {error.reason}", remedy=remedy)) from None
    console.write([(formula, "")] for formula in conversion.formulas)
    for doubt in conversion.doubts:
        console.complain(f"Check: {doubt}")
    return Status.UNDECIDED if conversion.doubts else Status.OK
