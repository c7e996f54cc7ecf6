"""Where claim files lie, and what their ids are."""

import filecmp
import os
import re
from pathlib import Path

from corrigenda.language.papers import PAPER_FILE, paper_id

_OTHER_TOML = frozenset((PAPER_FILE, "pyproject.toml", "ruff.toml", "tox.toml", "uv.toml", "Cargo.toml"))
_OTHER_FOLDERS = frozenset(("__pycache__", "node_modules", "site-packages"))


def bundled_folder() -> Path:
    """The papers that ship with the package: inside it in a wheel, beside `verifiers` in a checkout."""
    package = Path(__file__).parent.parent
    return package / "claims" if (package / "claims").is_dir() else package.parent.parent / "claims"


def is_bundled(path: Path) -> bool:
    """Whether a claim file ships with the package, or is an exact copy of one that does."""
    try:
        return filecmp.cmp(path, bundled_folder() / paper_id(path.parent) / path.name, shallow=False)
    except OSError:
        return False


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
