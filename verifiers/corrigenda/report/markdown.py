"""`ERRATA.md`: the findings, written so that they can be sent to the authors."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby
from urllib.parse import quote

from corrigenda import __version__
from corrigenda.language.claims import Paper, Part
from corrigenda.report.definitions import definitions_used, model_clauses
from corrigenda.report.escaping import code, code_block, markdown, plain
from corrigenda.report.findings import (
    EXPLANATIONS,
    MEANINGS,
    Finding,
    assignments,
    changes,
    clauses,
    findings,
    new_words,
    notice,
    other_values,
    qualifiers,
)
from corrigenda.report.leaning import LEANING, faulty_supports, name_beside
from corrigenda.report.replay.collection import Replays
from corrigenda.report.report import Report, Section
from corrigenda.report.scores import counted, score
from corrigenda.results import ClaimResult, PartResult, Verdict
from corrigenda.run.status import faults

_LEGEND = """\
A *claim* is a theorem, equation, figure or passage. Its *parts* are what it states, and its *steps* are
formulas from its proof; each is one check. A check reads: for all values that satisfy the model's conditions
and `given`, there are values of the `exists` names for which `then` holds.

| Verdict | Meaning |
|---|---|
""" + "\n".join(f"| {verdict} | {meaning} |" for verdict, meaning in MEANINGS.items())


def errata_markdown(report: Report, scripts: Replays) -> str:
    return "\n\n".join(block for block in _blocks(report, scripts) if block) + "\n"


def _blocks(report: Report, scripts: Replays) -> Iterator[str]:
    yield "# Errata"
    yield notice(report.results)
    if report.at:
        yield f"**Checked only at {code(assignments(report.at))}.** The verdicts say nothing of other values."
    if problems := faults(report.results):
        yield "**The checker itself failed on these checks. Do not rely on their verdicts.**"
        yield "\n".join(f"- {markdown(problem)}" for problem in problems)
    rows = [(markdown(section.title), section.results) for section in report.sections]
    rows += [("**All**", report.results)] if len(rows) > 1 else []
    yield _table("Paper", "Checks", [(name, score(results).parts) for name, results in rows])
    yield _LEGEND
    for section in report.sections:
        yield from _section(report, section, scripts)
    settings = report.settings
    yield "---"
    yield (
        f"Written by corrigenda {__version__} with {', '.join(settings.verifiers)}; "
        f"{settings.digits} digits, {settings.examples} examples, seed {settings.seed}, and at most "
        f"{settings.timeout:g} s a check. `report.json` has the evidence for every verdict."
    )


def _table(corner: str, total: str, rows: Sequence[tuple[str, Counter[Verdict]]]) -> str:
    lines = [[corner, total, *(verdict.capitalize() for verdict in Verdict)]]
    lines.append(["---", *["--:"] * (len(Verdict) + 1)])
    lines += [[name, str(row.total()), *(str(row[verdict]) for verdict in Verdict)] for name, row in rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _section(report: Report, section: Section, scripts: Replays) -> Iterator[str]:
    yield f"## {markdown(section.title)}"
    if section.paper:
        yield _citation(section.paper)
        yield _note("Reading", section.paper.reading)
    yield from _scoreboard(section)
    found = findings(section.results)
    yield _overview(found)
    if section.paper:
        yield from _models([finding.part for finding in found])
    for kind, group in groupby(enumerate(found, 1), key=lambda numbered: numbered[1].kind):
        yield f"### {kind.value}"
        yield EXPLANATIONS[kind]
        for number, finding in group:
            yield from _finding(report, number, finding)
            replay = scripts[finding.checked.claim.id, finding.part.name]
            if replay.path:
                yield f"With sympy alone, from the report's folder: {code(f'python {replay.path}')}"
            else:
                yield f"There is no replay script: {markdown(replay.obstacle)}."
    if leaning := list(_leaning(report, section)):
        yield "### Leaning on a faulty statement"
        yield LEANING
        yield "\n".join(leaning)
    if undecided := list(_undecided(section.results)):
        yield "### Undecided"
        yield "\n".join(undecided)


def _citation(paper: Paper) -> str:
    source = ", ".join(filter(None, (paper.journal, str(paper.year or ""))))
    text = markdown(". ".join(filter(None, (", ".join(paper.authors), source))))
    link = f"[doi:{markdown(paper.doi)}](https://doi.org/{quote(paper.doi)})" if paper.doi else ""
    return ". ".join(filter(None, (text, link)))


def _scoreboard(section: Section) -> Iterator[str]:
    counts = score(section.results)
    rows = [
        ("Numbered statements", counts.statements),
        ("All claims", counts.claims),
        ("Checks (parts and steps)", counts.parts),
        ("Corrections to errata", counts.corrections),
    ]
    yield _table("", "Total", [(name, row) for name, row in rows if row])
    summary = (
        f"**{counted(counts.errata, 'erratum', 'errata')}** in {counted(counts.parts.total(), 'check')}."
    )
    if section.paper and section.not_encoded is None:
        summary += " Only some of this paper's claims were checked."
    elif section.paper and section.paper.statements:
        missing, listed = section.not_encoded or (), len(section.paper.statements)
        summary += f" Numbered statements encoded: {listed - len(missing)} of {listed}."
        summary += f" Not encoded: {markdown(', '.join(missing))}." if missing else ""
    yield summary


def _overview(found: Sequence[Finding]) -> str:
    lines = []
    for kind, group in groupby(enumerate(found, 1), key=lambda numbered: numbered[1].kind):
        places: dict[str, list[int]] = {}
        for number, finding in group:
            places.setdefault(finding.checked.claim.label, []).append(number)
        entries = (f"{markdown(label)} (no. {', '.join(map(str, at))})" for label, at in places.items())
        lines.append(f"- **{kind.value}:** {'; '.join(entries)}.")
    return "\n".join(lines)


def _leaning(report: Report, section: Section) -> Iterator[str]:
    faulty = faulty_supports(report.results)
    for checked in section.results:
        if supports := faulty[checked.claim.id]:
            names = ", ".join(name_beside(support.claim, checked.claim) for support in supports)
            yield f"- {markdown(f'{checked.claim.label} (itself {checked.verdict}) leans on {names}.')}"


def _models(parts: Sequence[Part]) -> Iterator[str]:
    for model in {part.model.name: part.model for part in parts if part.model}.values():
        name = markdown(model.label or model.name or "the system")
        yield f"**Model: {name}.** {markdown(model.says)}".strip()
        yield code_block(_aligned(model_clauses(model)))
        yield _note("Reading", model.reading)


def _finding(report: Report, number: int, finding: Finding) -> Iterator[str]:
    claim, part, result = finding.checked.claim, finding.part, finding.result
    yield f"#### {number}. {markdown(claim.label)}, {part.role} {markdown(part.name)}"
    yield _note("The paper says", part.says or claim.says)
    if not claim.paper:
        yield from _models([part])
    model = [("model", part.model.label or part.model.name)] if part.model and claim.paper else []
    definitions = [("let", definition.text) for definition in definitions_used(part)]
    yield code_block(_aligned([*model, *definitions, *clauses(part)]))
    yield _note("Reading", " ".join(dict.fromkeys(filter(None, (claim.reading, part.reading)))))
    yield from _outcome(result)
    if part.role == "step":
        yield f"The statement itself is **{finding.checked.verdict}**."
    if part.correction and result.correction:
        says = new_words(part, part.correction)
        yield f"**Correction ({result.correction.verdict}).** {markdown(says)}".strip()
        # The correction may call on definitions that the printed part has no use for.
        needed = [("let", definition.text) for definition in definitions_used(part.correction)]
        yield _difference(part, part.correction, [pair for pair in needed if pair not in definitions])
        if result.correction.verdict is not Verdict.PROVED:
            yield markdown(result.correction.reason)
    for repair in result.repairs:
        yield f"**Suggestion (proved).** It {markdown(repair.says)}."
        yield _difference(part, repair.part)
    yield f"To reproduce: {code(report.command(claim, result))}"


def _difference(part: Part, edited: Part, context: Sequence[tuple[str, str]] = ()) -> str:
    removed, added = changes(part, edited)
    kept = [pair for pair in context if pair not in added]
    signs = " " * len(kept) + "-" * len(removed) + "+" * len(added)
    lines = _aligned([*kept, *removed, *added])
    return code_block([f"{sign} {line}" for sign, line in zip(signs, lines, strict=True)], "diff")


def _outcome(result: PartResult) -> Iterator[str]:
    notes = f" ({'; '.join(qualifiers(result))})" if qualifiers(result) else ""
    yield f"**{result.verdict.capitalize()}**{notes}. {markdown(result.reason)}".strip()
    facts = (
        ("Counterexample", assignments(result.witness or {})),
        ("Values there", assignments(other_values(result))),
        ("Side conditions", ", ".join(result.side_conditions)),
    )
    yield "\n".join(f"- {name}: {code(text)}" for name, text in facts if text)


def _undecided(results: Sequence[ClaimResult]) -> Iterator[str]:
    for checked in results:
        for part, result in checked.parts:
            if result.verdict is Verdict.UNDECIDED:
                yield f"- {markdown(f'{checked.claim.label}, {part.role} {part.name}: {result.reason}')}"


def _note(name: str, text: str) -> str:
    return f"*{name}:* {markdown(text)}" if text else ""


def _aligned(pairs: Sequence[tuple[str, str]]) -> list[str]:
    width = max((len(key) for key, _ in pairs), default=0)
    return [f"{key:{width}}  {plain(text)}" for key, text in pairs]
