"""Checking that the claims under `uses` exist, and form no circle."""

import os
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from corrigenda.language.claims import Claim
from corrigenda.language.errors import Fault, suggest
from corrigenda.language.files import written_key
from corrigenda.language.folders import bundled_folder, claim_files, claim_id
from corrigenda.language.names import find_cycle
from corrigenda.language.papers import PAPER_FILE, paper_id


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
