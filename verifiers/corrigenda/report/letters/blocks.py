"""Pieces of Markdown that the letters and their overview share."""

from collections.abc import Iterable, Iterator, Sequence
from urllib.parse import quote

from corrigenda.language.claims import Paper
from corrigenda.report.escaping import code, markdown
from corrigenda.report.report import Report
from corrigenda.report.wording import assignments
from corrigenda.results import ClaimResult
from corrigenda.run.status import faults


def joined(blocks: Iterable[str]) -> str:
    return "\n\n".join(filter(None, blocks)) + "\n"


def table(head: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    lines = [head, ["---"] * len(head), *rows] if rows else []
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def citation(paper: Paper | None) -> str:
    if paper is None:
        return ""
    source = ", ".join(filter(None, (paper.journal, str(paper.year or ""))))
    text = markdown(". ".join(filter(None, (", ".join(paper.authors), source))))
    link = f"[doi:{markdown(paper.doi)}](https://doi.org/{quote(paper.doi)})" if paper.doi else ""
    return ". ".join(filter(None, (text, link)))


def warnings(report: Report, results: Sequence[ClaimResult]) -> Iterator[str]:
    if report.at:
        yield f"**Checked only at {code(assignments(report.at))}.** The verdicts say nothing of other values."
    if problems := faults(results):
        yield "**The checker itself failed on these checks. Do not rely on their verdicts.**"
        yield "\n".join(f"- {markdown(problem)}" for problem in problems)
