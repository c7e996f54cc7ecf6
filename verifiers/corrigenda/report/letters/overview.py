"""`ERRATA.md`: a short overview of the letters."""

from collections.abc import Iterator, Sequence
from urllib.parse import quote

from corrigenda import __version__
from corrigenda.report.escaping import markdown
from corrigenda.report.findings import EXPLANATIONS, Finding, severity_counts, tally
from corrigenda.report.leaning import LEANING, name_beside
from corrigenda.report.letters.blocks import citation, joined, table, warnings
from corrigenda.report.report import Report, ReportSection
from corrigenda.report.scores import breakdown, counted, score
from corrigenda.report.severity import Severity, is_statement
from corrigenda.report.standing import summary
from corrigenda.report.wording import notice
from corrigenda.results import ClaimResult


def overview(report: Report) -> str:
    return joined(_blocks(report))


def _blocks(report: Report) -> Iterator[str]:
    counts, settings = score(report.results), report.settings
    yield "# Errata"
    yield (
        f"**{tally(report.findings)}.** A finding is one mistake, with all the checks that fail through it. "
        f"In all: {counted(counts.errata, 'erratum', 'errata')} in {counted(counts.parts.total(), 'check')}."
    )
    yield notice(report.results)
    yield from warnings(report, report.results)
    rows = [_row(_link(one.name, one), one.findings, one.results) for one in report.sections]
    rows += [_row("**All**", report.findings, report.results)] if len(rows) > 1 else []
    yield table(["Letter", "Findings", *(severity.capitalize() for severity in Severity), "Checks"], rows)
    yield "\n".join(f"- **{severity.capitalize()}.** {words}" for severity, words in EXPLANATIONS.items())
    for section in report.sections:
        yield from _section(report, section)
    yield "---"
    yield (
        f"Written by corrigenda {__version__} with {', '.join(settings.verifiers)}; "
        f"{settings.digits} digits, {settings.examples} examples, seed {settings.seed}, and at most "
        f"{settings.timeout:g} s a check. `report.json` has the evidence for every verdict."
    )


def _row(name: str, found: Sequence[Finding], results: Sequence[ClaimResult]) -> list[str]:
    parts = score(results).parts
    counts = map(str, severity_counts(found).values())
    return [name, str(len(found)), *counts, f"{parts.total()}: {breakdown(parts)}"]


def _section(report: Report, section: ReportSection) -> Iterator[str]:
    yield f"## {markdown(section.title)}"
    yield citation(section.paper)
    yield markdown(summary(section))
    yield "\n".join(
        f"{number}. {markdown(finding.title)}"
        + f" ({finding.severity})" * (finding.severity is not Severity.CONCLUSION)
        for number, finding in enumerate(section.headlines, 1)
    )
    leaning = [
        f"- {markdown(checked.claim.label)} (itself {checked.verdict}) leans on "
        f"{markdown(', '.join(name_beside(used.claim, checked.claim) for used in supports))}."
        for checked in section.results
        if is_statement(checked.claim) and (supports := report.supports[checked.claim.id])
    ]
    if leaning:
        yield LEANING
        yield "\n".join(leaning)
    yield f"{_link('The letter', section)} has every finding."


def _link(words: str, section: ReportSection) -> str:
    return f"[{markdown(words)}]({quote(section.letter, errors='replace')})"
