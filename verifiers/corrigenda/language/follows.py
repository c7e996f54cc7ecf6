"""Checking that the checks under `follows` exist, and form no circle."""

from collections.abc import Iterable
from functools import cache
from pathlib import Path

from corrigenda.language.claims import Claim, check_id
from corrigenda.language.errors import Fault, suggest
from corrigenda.language.files import written_key
from corrigenda.language.folders import claim_files
from corrigenda.language.names import find_cycle

_SPELLING = 'Write `follows = "stem:name"`, or just the name of a part or step of this claim.'


def full_target(written: str, claim_id: str, names: Iterable[str]) -> str:
    """The id of the check that `follows = written` means, in a claim whose parts have these names."""
    if not (written := written.strip()):
        return ""
    if ":" not in written or written in names:
        return check_id(claim_id, written)
    claim, _, name = (piece.strip() for piece in written.partition(":"))
    paper = claim_id.rpartition("/")[0]
    return check_id(f"{paper}/{claim}" if paper and "/" not in claim else claim, name)


def faults_in_follows(claim: Claim, beside: bool) -> list[Fault]:
    """Unknown and circular `follows`. With `beside`, they are followed into the files beside the claim's."""
    paper = claim.id.rpartition("/")[0]

    @cache
    def targets(claim_id: str) -> dict[str, str] | None:
        """What each part of that claim follows."""
        if claim_id == claim.id:
            return {part.name: part.follows for part in claim.parts}
        folder, _, stem = claim_id.rpartition("/")
        path = claim.path.parent / f"{stem}.toml"
        is_beside = beside and folder == paper and path in claim_files(claim.path.parent)
        return _written_targets(path, claim_id) if is_beside else None

    def split(check: str) -> tuple[str, str]:
        owner = claim.id if check.startswith(f"{claim.id}:") else check.partition(":")[0]
        return owner, check[len(owner) + 1 :]

    faults = []
    graph: dict[str, list[str]] = {}
    keys = {check_id(claim.id, part.name): f'{part.role} "{part.name}".follows' for part in claim.parts}
    for start, key in keys.items():
        check = start
        while check and check not in graph:
            owner, name = split(check)
            target = (targets(owner) or {}).get(name, "")
            graph[check] = [target] if target else []
            check = target
        for owner, name in map(split, graph[start]):
            names = targets(owner)
            if names is not None and name not in names:
                message = f"`{owner}` has no part or step `{name}`"
                remedy = suggest(name, names, f"It has: {', '.join(names)}. {_SPELLING}")
            elif owner.rpartition("/")[0] != paper:
                message, remedy = f"`{owner}` belongs to another paper", _SPELLING
            elif names is None and beside:
                message = f"there is no claim `{owner}`"
                stems = (path.stem for path in claim_files(claim.path.parent))
                remedy = suggest(owner.rpartition("/")[2], stems, _SPELLING)
            else:
                continue
            faults.append(Fault(str(claim.path), key, 0, message, remedy))
    if cycle := find_cycle(keys, graph):
        key = next((keys[check] for check in cycle if check in keys), "follows")
        remedy = "Remove `follows` from the check in which the mistake is made."
        faults.append(Fault(str(claim.path), key, 0, f"`follows` is circular: {' -> '.join(cycle)}", remedy))
    return faults


def _written_targets(path: Path, claim_id: str) -> dict[str, str]:
    """Read without loading, so that a fault elsewhere in that file does not stop this claim's check."""
    entries = (written_key(path, role) for role in ("part", "step"))
    tables = [table for entry in entries for table in (entry if isinstance(entry, list) else [entry])]
    written = {
        str(one.get("name", "")): str(one.get("follows", "")) for one in tables if isinstance(one, dict)
    }
    return {name: full_target(target, claim_id, written) for name, target in written.items()}
