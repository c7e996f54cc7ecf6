"""Where claim files lie, what their ids are, and how they lean on each other."""

import os
import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from corrigenda.language.claims import Claim
from corrigenda.language.errors import Fault, suggest
from corrigenda.language.files import written_key
from corrigenda.language.names import find_cycle
from corrigenda.language.papers import PAPER_FILE, paper_id

_OTHER_TOML = frozenset((PAPER_FILE, "pyproject.toml", "ruff.toml", "tox.toml", "uv.toml", "Cargo.toml"))
_OTHER_FOLDERS = frozenset(("__pycache__", "node_modules", "site-packages"))


def bundled_folder() -> Path:
    """The papers that ship with the package: inside it in a wheel, beside `verifiers` in a checkout."""
    package = Path(__file__).parent.parent
    return package / "claims" if (package / "claims").is_dir() else package.parent.parent / "claims"


def natural_key(text: str) -> list[str | int]:
    """Sorts `lemma-2` before `lemma-10`."""
    pieces = re.split(r"([0-9]+)", text.casefold())
    return [int(piece) if position % 2 else piece for position, piece in enumerate(pieces)]


def claim_files(folder: Path) -> list[Path]:
    """The claim files in a folder and below it, in natural order. Hidden files and folders are skipped."""
    found = []
    for parent, folders, files in os.walk(folder, followlinks=True):
        here = Path(parent)
        folders[:] = [name for name in folders if not name.startswith(".") and name not in _OTHER_FOLDERS]
        if here.is_symlink() and here != folder and here.parent.resolve().is_relative_to(here.resolve()):
            folders.clear()
            continue
        folders.sort(key=natural_key)
        names = [name for name in files if name.lower().endswith(".toml") and name not in _OTHER_TOML]
        names.sort(key=lambda name: natural_key(name[: -len(".toml")]))
        found += [here / name for name in names if not name.startswith((".", "~$"))]
    return found


def claim_id(path: Path) -> str:
    return f"{paper_id(path.parent)}/{path.stem}" if os.path.isfile(path.parent / PAPER_FILE) else path.stem


def faults_in_uses(paths: Iterable[Path], loaded: Iterable[Claim]) -> list[Fault]:
    """Unknown and circular `uses` of these files. Other files are opened only to follow theirs."""
    known = {str(claim.path): claim.uses for claim in loaded}
    asked = {os.path.abspath(path): str(path) for path in paths}
    pending = list(asked.items())
    graph: dict[str, list[str]] = {}
    faults = []
    used_file = cache(_used_file)
    while pending:
        key, path = pending.pop()
        if key in graph:
            continue
        graph[key] = []
        for use in known[path] if path in known else _written_uses(Path(path)):
            if used := used_file(os.path.dirname(path), use):
                used_key = os.path.abspath(used)
                graph[key].append(used_key)
                pending.append((used_key, asked.get(used_key, used)))
            elif key in asked:
                others = (claim_id(other) for other in claim_files(Path(path).parent) if str(other) != path)
                remedy = suggest(use, others, "Name a claim by its file's stem, or as `paper/stem`.")
                faults.append(Fault(path, "uses", 0, f"there is no claim `{use}`", remedy))
    if cycle := find_cycle(asked, graph):
        message = f"`uses` is circular: {' -> '.join(claim_id(Path(key)) for key in cycle)}"
        remedy = "Keep only the claims that each proof leans on."
        faults.append(Fault(asked.get(cycle[0], cycle[0]), "uses", 0, message, remedy))
    return faults


def _written_uses(path: Path) -> list[str]:
    uses = written_key(path, "uses")
    return [use.strip() for use in (uses if isinstance(uses, list) else [uses]) if isinstance(use, str)]


def _used_file(users_folder: str, use: str) -> str | None:
    paper, _, stem = use.rpartition("/")
    name = f"{stem}.toml"
    if name == PAPER_FILE or "/" in paper or paper.startswith(".") or use.startswith("/") or "\\" in use:
        return None
    folder = Path(users_folder)
    if not paper or paper == paper_id(folder):
        places = [folder]
    else:
        places = [
            root / paper for root in (folder.resolve().parent, folder, Path("claims"), bundled_folder())
        ]
    return next(filter(os.path.isfile, (os.path.join(place, name) for place in places)), None)
