"""The replay scripts of a report: their file names, and knowing them again later."""

import hashlib
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from corrigenda.report.replay.code import NoReplay
from corrigenda.report.replay.script import script
from corrigenda.results import ClaimResult

FOLDER = "replay"
_LONGEST_STEM = 60


@dataclass(frozen=True)
class Replay:
    """A script, or the reason why there is none."""

    path: str = ""
    """Relative to the report."""
    text: str = ""
    obstacle: str = ""


Replays = Mapping[tuple[str, str], Replay]
"""By claim id and part name, for each part that fails."""


def replays(results: Sequence[ClaimResult]) -> Replays:
    found, taken = {}, set()
    for checked in results:
        for part, result in checked.parts:
            if not result.fails:
                continue
            try:
                text = script(checked.claim, part, result)
            except NoReplay as obstacle:
                found[checked.claim.id, part.name] = Replay(obstacle=str(obstacle))
                continue
            # With "--" in its name, a script cannot hide a module from its neighbours.
            stem = f"{_slug(checked.claim.id)}--{_slug(part.name)}"
            while stem in taken:
                stem += "_"
            taken.add(stem)
            name = f"{stem}.py"
            found[checked.claim.id, part.name] = Replay(f"{FOLDER}/{name}", text + _seal(name, text))
    return found


def stale_scripts(folder: Path, current: Collection[str]) -> list[Path]:
    """Those of earlier runs. One that somebody has edited, copied or renamed is no longer ours."""
    paths = (path for path in (folder / FOLDER).glob("*.py") if f"{FOLDER}/{path.name}" not in current)
    return [path for path in paths if not path.is_symlink() and path.is_file() and _is_sealed(path)]


def _slug(text: str) -> str:
    return re.sub(r"[^a-z0-9.]+", "-", text.lower()).strip("-.")[:_LONGEST_STEM] or "x"


def _seal(name: str, text: str) -> str:
    digest = hashlib.sha256(f"{name}\n{text}".encode()).hexdigest()[:16]
    return f"# Written by `corrigenda report`, which may replace or remove it. Checksum {digest}\n"


def _is_sealed(path: Path) -> bool:
    try:
        *lines, last = path.read_text(encoding="utf-8").splitlines(keepends=True)
    except (OSError, ValueError):
        return False
    return last == _seal(path.name, "".join(lines))
