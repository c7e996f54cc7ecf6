"""From what is typed on the command line to claims."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cache, cached_property, lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

from corrigenda.language.claims import Claim, Paper
from corrigenda.language.errors import Fault, InputError, suggest
from corrigenda.language.files import written_key
from corrigenda.language.folders import bundled_folder, claim_files, claim_id
from corrigenda.language.loader import Loader
from corrigenda.language.papers import PAPER_FILE
from corrigenda.language.uses import faults_in_uses

if TYPE_CHECKING:
    from corrigenda.language.signatures import Signature

_ABBREVIATIONS = {
    "thm": "theorem",
    "lem": "lemma",
    "prop": "proposition",
    "cor": "corollary",
    "rem": "remark",
    "equation": "eq",
    "eqn": "eq",
    "fig": "figure",
}
_WHAT_A_TARGET_IS = "A target is a claim id, a paper id, a file or a folder; `corrigenda list` shows the ids."


def resolve(targets: Sequence[str], signatures: Mapping[str, Signature] | None = None) -> tuple[Claim, ...]:
    """The claims that the targets name, each once: in the order given, and in natural order within a folder.

    With no target it takes `./claims` if that exists, else the bundled papers. With `signatures` the claims
    are type-checked too. Drafts are left out. One InputError holds the faults of all targets and files.
    """
    paths, faults = _find_files(targets)
    loader = Loader(signatures)
    claims: dict[str, Claim] = {}
    for path in paths:
        try:
            claim = loader.claim(path)
        except InputError as error:
            faults += error.faults
            continue
        if (first := claims.setdefault(claim.id, claim)) is not claim:
            message = f"has the id `{claim.id}`, and so has {first.path}"
            faults.append(Fault(str(path), message=message, remedy="Rename one, or check them apart."))
    faults += faults_in_uses(paths, claims.values())
    encoded = tuple(claim for claim in claims.values() if claim.parts)
    if not encoded:
        remedy = "Add a `[[part]]` with a `name` and a `then`, and delete `draft = true`."
        faults += [Fault(str(one.path), message="is only a draft", remedy=remedy) for one in claims.values()]
    if faults:
        raise InputError(*faults)
    return encoded


def _find_files(targets: Sequence[str]) -> tuple[list[Path], list[Fault]]:
    """The files that the targets name, and the faults of the targets that name none."""
    faults: list[Fault] = []
    finder = _Finder()
    real = cache(os.path.realpath)
    paths: dict[tuple[str, str], Path] = {}
    for target in targets or [str(finder.roots[0])]:
        try:
            for path in finder.files(target):
                folder, name = os.path.split(path)
                paths.setdefault((real(folder), name), path)
        except InputError as error:
            faults += error.faults
    return list(paths.values()), faults


def found_by_id(claims: Iterable[Claim]) -> set[str]:
    """The ids that, as targets, would find their own claim and no other."""
    finder, found = _Finder(), set()
    for claim in claims:
        with suppress(InputError):
            if [path.resolve() for path in finder.files(claim.id)] == [claim.path.resolve()]:
                found.add(claim.id)
    return found


def not_encoded(paper: Paper, claims: Iterable[Claim]) -> tuple[str, ...]:
    """The paper's numbered statements that none of the claims encodes, by label or by file name."""
    own = (claim for claim in claims if claim.paper and claim.paper.id == paper.id)
    encoded = {_slug(text) for claim in own for text in (claim.label, claim.path.stem)}
    return tuple(statement for statement in paper.statements if _slug(statement) not in encoded)


class _Finder:
    def __init__(self) -> None:
        self.roots = [Path("claims"), bundled_folder()] if os.path.isdir("claims") else [bundled_folder()]
        self.label = cache(lambda path: str(written_key(path, "label") or ""))

    @cached_property
    def ids(self) -> list[dict[str, Path]]:
        """The claims under each root."""
        return [{claim_id(path): path for path in claim_files(root)} for root in self.roots]

    def files(self, target: str) -> list[Path]:
        if not target.strip():
            raise InputError(Fault(message="a target is empty", remedy=_WHAT_A_TARGET_IS))
        empty = False
        for path in (Path(os.path.expanduser(target)), *(root / target for root in self.roots)):
            if path.name == PAPER_FILE and os.path.isfile(path):
                path = path.parent
            if os.path.isdir(path):
                if files := claim_files(path):
                    return files
                empty = True
            elif os.path.exists(path):
                return [path]
            elif os.path.isfile(f"{path}.toml") and path.name != "paper":
                return [Path(f"{path}.toml")]
        if empty:
            remedy = "Claim files end in `.toml`. `corrigenda new` writes one to start from."
            raise InputError(Fault(target, message="the folder holds no claim files", remedy=remedy))
        return self.loosely(target)

    def loosely(self, target: str) -> list[Path]:
        """By a label or id in any case and punctuation, with or without its paper."""
        wanted = _slug(target)
        for by_label in (False, True):
            for ids in self.ids:
                if papers := [
                    path for name, path in ids.items() if _slug(name.rpartition("/")[0]) == wanted != ""
                ]:
                    return papers
                matches = {}
                for name, path in ids.items():
                    own = _slug(self.label(path) if by_label else path.stem)
                    if own and wanted in (own, f"{_slug(name.rpartition('/')[0])}-{own}"):
                        matches[name] = path
                if len(matches) > 1:
                    choices = "\n".join(f"  {name}" for name in matches)
                    raise InputError(
                        Fault(target, message="names several claims", remedy=f"Choose one:\n{choices}")
                    )
                if matches:
                    return list(matches.values())
        raise InputError(
            Fault(target, message="no such claim, paper, file or folder", remedy=self.guess(target))
        )

    def guess(self, target: str) -> str:
        names = list(dict.fromkeys(name for ids in self.ids for name in ids))
        if target.lower().endswith(".toml") or target.startswith((".", "/", "~")):
            folder = Path(target).parent
            try:
                beside = [str(folder / name) for name in os.listdir(folder)]
            except (OSError, ValueError):
                beside = []
            return suggest(
                target, beside, f"Check the path, and quote it if it has spaces. {_WHAT_A_TARGET_IS}"
            )
        papers = list(dict.fromkeys(name.rpartition("/")[0] for name in names if "/" in name))
        if "/" in target:
            return suggest(target, names, _WHAT_A_TARGET_IS)
        stems = dict.fromkeys(name.rpartition("/")[2] for name in names)
        return suggest(_slug(target), (*papers, *stems, *names), _WHAT_A_TARGET_IS)


@lru_cache(maxsize=1024)
def _slug(text: str) -> str:
    """`Thm. 3.2`, `theorem_3.2` and `Theorem 3.2` are all `theorem-3.2`."""
    words = re.findall(r"[0-9]+(?:\.[0-9]+)*|[^\W\d_]+", text.casefold())
    return "-".join(_ABBREVIATIONS.get(word, word) for word in words)
