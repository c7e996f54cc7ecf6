"""The files of a report."""

from corrigenda.report.badge import badge_json, badge_svg
from corrigenda.report.document import as_json, document
from corrigenda.report.figure import Figures
from corrigenda.report.letters.letter import letter
from corrigenda.report.letters.overview import overview
from corrigenda.report.page.assembly import pages
from corrigenda.report.replay.collection import replays
from corrigenda.report.report import Report
from corrigenda.run.certificates import certificate_files


def report_files(report: Report, figures: Figures | None = None) -> dict[str, str]:
    """Contents by relative path, which may include a folder."""
    scripts = replays(report.results)
    return {
        "report.json": as_json(document(report)),
        "ERRATA.md": overview(report),
        **{section.letter: letter(report, section) for section in report.sections},
        **pages(report, scripts, figures or {}),
        "badge.svg": badge_svg(report),
        "badge.json": badge_json(report),
        **{f"certificates/{name}": text for name, text in certificate_files(report.results).items()},
        **{replay.path: replay.text for replay in scripts.values() if replay.path},
    }
