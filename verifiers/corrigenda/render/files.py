"""The files of a report, and writing them safely."""

import contextlib
import os
from collections.abc import Mapping
from pathlib import Path

from corrigenda.render.badge import badge_json, badge_svg
from corrigenda.render.document import as_json, document
from corrigenda.render.figure import Figures
from corrigenda.render.markdown import errata_markdown
from corrigenda.render.page.assembly import index_html
from corrigenda.render.replay.collection import replays
from corrigenda.render.report import Report


def report_files(report: Report, figures: Figures | None = None) -> dict[str, str]:
    """Contents by relative path, which may include a folder."""
    scripts = replays(report.results)
    return {
        "report.json": as_json(document(report)),
        "ERRATA.md": errata_markdown(report, scripts),
        "index.html": index_html(report, scripts, figures or {}),
        "badge.svg": badge_svg(report),
        "badge.json": badge_json(report),
        **{replay.path: replay.text for replay in scripts.values() if replay.path},
    }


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
