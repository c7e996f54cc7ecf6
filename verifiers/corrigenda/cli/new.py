"""`corrigenda new`."""

import argparse
import os
from pathlib import Path

from corrigenda.cli import console
from corrigenda.language.errors import Fault, InputError
from corrigenda.report.escaping import plain, printable
from corrigenda.run.status import Status

SUMMARY = "start a folder for a new paper"

_PAPER = """\
format = 1
title = {title}
authors = [{authors}]

# Every numbered statement. One that no claim file has as its `label` is reported as "not encoded".
statements = [
{statements}]

# An example: replace it with the paper's system.
[models.main]
label = "System (1)"
equations = ["x' = x*(1 - x - y)", "y' = y*(b*x - d)"]
parameters = ["b", "d"]
given = ["b > 0", "d > 0"]
let = ["P = (d/b, 1 - d/b)"]
"""

_CLAIM = """\
# One file like this for each theorem, lemma, equation or figure. Write what the paper prints.
format = 1
label = "{label}"
says = "If d < b, predator and prey coexist at a stable equilibrium."
model = "main"
given = ["d < b"]

# A part is a piece of the statement.
[[part]]
name = "stable"
says = "P is a sink in the first quadrant."
then = "P[1] > 0 and P[2] > 0 and sink(P)"

# A step is a formula from its proof.
[[step]]
name = "trace"
then = "trace(jacobian(P)) == -d/b"
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR", help="its name is the paper's id")
    parser.add_argument(
        "--from",
        dest="source",
        type=Path,
        metavar="paper.tex",
        help="take the statements from a LaTeX source",
    )


def run(arguments: argparse.Namespace) -> int:
    import shlex

    from corrigenda.manuscript import Manuscript, read_manuscript

    folder: Path = arguments.folder
    if arguments.source:
        manuscript, stem, label = read_manuscript(arguments.source), "sample", "Sample claim"
    else:
        manuscript, stem, label = Manuscript("", (), ("Theorem 1",)), "theorem-1", "Theorem 1"
    paper = _PAPER.format(
        title=_quoted(manuscript.title or "The paper's title"),
        authors=", ".join(map(_quoted, manuscript.authors or ("The paper's authors",))),
        statements="".join(f"  {_quoted(statement)},\n" for statement in manuscript.statements),
    )
    files = {folder / "paper.toml": paper, folder / f"{stem}.toml": _CLAIM.format(label=label)}
    _create(folder, files)
    notes = [f"Wrote {path}" for path in files]
    if arguments.source:
        notes.append(f"Numbered statements found in {arguments.source}: {len(manuscript.statements)}")
    notes.append(f"Next: corrigenda check {shlex.quote(str(folder))}")
    console.write([(printable(note), "")] for note in notes)
    return Status.OK


def _create(folder: Path, files: dict[Path, str]) -> None:
    remedy = "Nothing is ever overwritten. Choose another folder."
    taken = [
        Fault(str(path), message="exists already", remedy=remedy) for path in files if os.path.lexists(path)
    ]
    if taken:
        raise InputError(*taken)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for path, text in files.items():
            with path.open("x", encoding="utf-8") as file:
                file.write(text)
    except OSError as error:
        message = f"cannot write the paper's folder: {error.strerror}"
        raise InputError(Fault(str(folder), message=message, remedy="Choose another folder.")) from None


def _quoted(text: str) -> str:
    return '"' + plain(text).replace("\\", "\\\\").replace('"', '\\"') + '"'
