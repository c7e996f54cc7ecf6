"""The badge, as an SVG and as a shields.io endpoint. It leads with the findings."""

from html import escape

from corrigenda.report.document import as_json
from corrigenda.report.findings import severity_counts
from corrigenda.report.report import Report
from corrigenda.report.scores import counted, score
from corrigenda.report.severity import Severity
from corrigenda.results import Verdict
from corrigenda.run.status import Status, status_of

_LABEL = "corrigenda"
_COLOURS = {Status.OK: "2e7d32", Status.ERRATUM: "b45309", Status.UNDECIDED: "6b7280", Status.FAULT: "b91c1c"}


def badge_json(report: Report) -> str:
    message, colour = _content(report)
    return as_json({"schemaVersion": 1, "label": _LABEL, "message": message, "color": colour})


def badge_svg(report: Report) -> str:
    message, colour = _content(report)
    left, right = _width(_LABEL), _width(message)
    title = escape(f"{_LABEL}: {message}")
    return f"""\
<svg xmlns="http://www.w3.org/2000/svg" width="{left + right}" height="20" role="img" aria-label="{title}">
  <title>{title}</title>
  <rect width="{left}" height="20" fill="#555"/>
  <rect x="{left}" width="{right}" height="20" fill="#{colour}"/>
  <g fill="#fff" font-family="Verdana,DejaVu Sans,sans-serif" font-size="11">
    <text x="6" y="14" textLength="{left - 12}">{_LABEL}</text>
    <text x="{left + 6}" y="14" textLength="{right - 12}">{escape(message)}</text>
  </g>
</svg>
"""


def _content(report: Report) -> tuple[str, str]:
    counts, status = score(report.results), status_of(report.results)
    others = (Verdict.PROVED, Verdict.SUPPORTED, Verdict.UNDECIDED)
    pieces = [counted(counts.errata, "erratum", "errata")]
    pieces += [f"{counts.parts[verdict]} {verdict}" for verdict in others if counts.parts[verdict]]
    grave = severity_counts(report.findings)[Severity.CONCLUSION]
    found = counted(len(report.findings), "finding") + f" ({counted(grave, 'conclusion')})" * bool(grave)
    message = f"{found}; {counted(counts.parts.total(), 'check')}: {', '.join(pieces)}"
    return message + (" (checker fault)" if status is Status.FAULT else ""), _COLOURS[status]


def _width(text: str) -> int:
    """An estimate for Verdana at 11 px, with margins; `textLength` absorbs the error."""
    return round(6.0 * len(text)) + 12
