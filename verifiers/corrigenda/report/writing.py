"""Writing files so that a failure leaves the old ones as they were."""

import contextlib
import os
from collections.abc import Mapping
from pathlib import Path


def write_files(contents: Mapping[Path, str | bytes]) -> None:
    """Write every file in full beside its place before moving any there, so that a failure spoils nothing."""
    staged: dict[Path, Path] = {}
    try:
        for path, text in contents.items():
            data = text.encode() if isinstance(text, str) else text
            if path.exists() and path.read_bytes() == data:
                continue
            path.parent.mkdir(parents=True, exist_ok=True)
            temporary = path.with_name(f".{path.name}.{os.urandom(4).hex()}.tmp")
            with temporary.open("xb") as file:
                staged[temporary] = path
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
        for temporary, path in staged.items():
            temporary.replace(path)
    finally:
        for temporary in staged:
            with contextlib.suppress(OSError):
                temporary.unlink()
