"""`corrigenda new`."""

import argparse
import os
from pathlib import Path

from corrigenda.cli import console
from corrigenda.language.errors import Fault, InputError
from corrigenda.report.escaping import printable
from corrigenda.run.status import Status

SUMMARY = "start a folder for a new paper"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR", help="its name is the paper's id")
    parser.add_argument(
        "--from",
        dest="source",
        type=Path,
        metavar="paper.tex",
        help="take the models, statements and formulas from a LaTeX source",
    )


def run(arguments: argparse.Namespace) -> int:
    import shlex

    folder: Path = arguments.folder
    lines = _from_manuscript(folder, arguments.source) if arguments.source else _from_nothing(folder)
    lines.append(f"Next: corrigenda check {shlex.quote(str(folder))}")
    console.write([(printable(line), "")] for line in lines)
    return Status.OK


def _from_nothing(folder: Path) -> list[str]:
    from corrigenda.manuscript import files

    texts = {
        folder / "paper.toml": files.paper_file("", (), ["Theorem 1"], [files.MAIN_MODEL]),
        folder / "theorem-1.toml": files.sample_claim("Theorem 1"),
    }
    _create(folder, texts)
    return [f"Wrote {path}" for path in texts]


def _from_manuscript(folder: Path, source: Path) -> list[str]:
    from corrigenda.kernel.meaning.library import SIGNATURES
    from corrigenda.manuscript.folder import folder_from

    made = folder_from(source, SIGNATURES)
    _create(folder, {folder / name: text for name, text in made.files.items()})
    lines = [f"Wrote {folder / name}" for name in made.files if name not in made.drafts]
    lines.append(f"Numbered statements found in {source}: {len(made.drafts)}")
    if made.drafts:
        lines.append(
            f"Wrote a draft of each: {made.drafts[0]}" + f" to {made.drafts[-1]}" * (len(made.drafts) > 1)
        )
    for model in made.models:
        system = model.system
        assumed = ", ".join(condition for condition, place in model.given.items() if not place)
        state = "commented out" if model.refusal else f"in {', '.join(model.state)}"
        lines.append(f"Model {system.name}: {system.label}, {state}")
        lines += [f"  assumed: {assumed}"] * bool(assumed and not model.refusal)
    if not made.models:
        lines.append("No displayed system of equations was found, so the model is an example.")
    lines.append(f"Checks of printed equilibria and Jacobians: {made.checks}")
    if made.notes:
        lines += ["To look at:", *(f"  {note}" for note in made.notes)]
    return lines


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
