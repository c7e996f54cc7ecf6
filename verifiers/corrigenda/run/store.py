"""Results kept between runs. Whatever is wrong with the store costs time, and nothing else."""

import hashlib
import json
import os
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

from corrigenda.language.claims import Model, Part
from corrigenda.results import Evidence, Extent, PartResult, Settings, Verdict
from corrigenda.run.certificates import MAX_BYTES, established

FORMAT = 1
FOLDER = ".corrigenda_cache"
_LIBRARIES = (
    "contourpy",
    "hypothesis",
    "matplotlib",
    "mpmath",
    "numpy",
    "python_flint",
    "scipy",
    "z3_solver",
)


@dataclass(frozen=True)
class Store:
    """JSON values by key, a file to each, sealed so that damage shows."""

    folder: Path
    versions: str

    def read(self, *key: object) -> Any:
        """None unless the value is there, whole."""
        path = self._path(key)
        with suppress(OSError, ValueError, RecursionError):
            if path.is_file():
                with path.open("rb") as file:
                    seal, _, body = file.read(MAX_BYTES).partition(b"\n")
                return json.loads(body) if seal == _seal(path, body) else None
        return None

    def write(self, value: Any, *key: object) -> None:
        path, body = self._path(key), json.dumps(value).encode()
        temporary = path.with_suffix(f".{os.urandom(4).hex()}.tmp")
        with suppress(OSError):
            self.folder.mkdir(exist_ok=True)
            with suppress(FileExistsError), (self.folder / ".gitignore").open("x") as ignored:
                ignored.write("*\n")
            try:
                temporary.write_bytes(_seal(path, body) + b"\n" + body)
                temporary.replace(path)
            finally:
                temporary.unlink(missing_ok=True)

    def _path(self, key: object) -> Path:
        return self.folder / hashlib.sha256(ascii((FORMAT, self.versions, key)).encode()).hexdigest()[:40]


def _seal(path: Path, body: bytes) -> bytes:
    return f"format {FORMAT} {hashlib.sha256(path.name.encode() + body).hexdigest()}".encode()


def opened_store(wanted: bool) -> Store | None:
    """The one in the working folder, unless the caller or the environment wants none."""
    if not wanted or os.environ.get("CORRIGENDA_NO_CACHE", "0") not in ("", "0"):
        return None
    return Store(Path(FOLDER).absolute(), _versions())


@cache
def _versions() -> str:
    """Of Python and the libraries, and the package's own source: its version number outlives many edits."""
    import sys
    from importlib.metadata import PackageNotFoundError, version

    digest = hashlib.sha256(sys.version.encode())
    for library in _LIBRARIES:
        with suppress(PackageNotFoundError):
            digest.update(f"{library} {version(library)}".encode())
    for path in sorted(Path(__file__).parents[1].rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()


def mathematics(part: Part) -> tuple[object, ...]:
    """All that a verdict depends on, and none of the words around it."""

    def bare(model: Model | None) -> Model | None:
        return model and replace(model, label="", says="", reading="")

    others = tuple(map(bare, part.other_models))
    return bare(part.model), others, part.let, part.forall, part.exists, part.given, part.then, part.hints


def recalled(store: Store, part: Part, settings: Settings) -> PartResult | None:
    """The stored result. A certificate in it is checked by the kernel first."""
    if (stored := store.read(mathematics(part), settings)) is None:
        return None
    with suppress(TypeError, ValueError, KeyError, AttributeError):
        fields: dict[str, Any] = {
            key: tuple(value) if isinstance(value, list) else value for key, value in stored.items()
        }
        fields["verdict"] = Verdict(stored["verdict"])
        fields["extent"] = stored["extent"] and Extent(stored["extent"])
        fields["evidence"] = tuple(
            Evidence(e["verifier"], Verdict(e["verdict"]), e["detail"]) for e in stored["evidence"]
        )
        result = PartResult(**fields)
        if not result.certified or established(part, result.verdict, json.loads(result.certificate)).verdict:
            return result
    return None


def remember(store: Store, part: Part, settings: Settings, result: PartResult) -> None:
    if not result.fault:
        store.write(asdict(result), mathematics(part), settings)
