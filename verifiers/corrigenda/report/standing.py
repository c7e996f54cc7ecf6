"""What stands and what falls: each statement's standing, and the paragraph that sums up a paper."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum

from corrigenda.report.findings import Finding, severity_counts
from corrigenda.report.report import ReportSection
from corrigenda.report.scores import counted, is_numbered, score
from corrigenda.report.severity import Check, Severity, is_statement
from corrigenda.results import ClaimResult, Verdict


class StatementFate(Enum):
    """The words for one statement, and for several."""

    PROVED = "is proved", "are proved"
    SUPPORTED = "agrees with our samples and numerics", "agree with our samples and numerics"
    NEARLY = "fails only in a detail", "fail only in a detail"
    FALLS = "does not hold as printed", "do not hold as printed"
    EMPTY = "has a case that never occurs", "have cases that never occur"
    OPEN = "is left open", "are left open"


@dataclass(frozen=True)
class Standing:
    checked: ClaimResult
    fate: StatementFate
    words: str
    numbers: tuple[int, ...]
    """Of the findings that touch the statement."""
    numbers_in_proof: tuple[int, ...]
    """Of those that touch only its proof."""


def standings(section: ReportSection) -> list[Standing]:
    """Of the numbered statements in the paper's order. With no paper, of every claim."""
    order = {label: place for place, label in enumerate(section.paper.statements if section.paper else ())}
    listed = is_numbered if order else is_statement
    shown = [checked for checked in section.results if section.paper is None or listed(checked.claim)]
    shown.sort(key=lambda checked: order.get(checked.claim.label, len(order)))
    return [_standing(checked, section.findings) for checked in shown]


def summary(section: ReportSection) -> str:
    """In the voice of a letter."""
    counts, rows = score(section.results), standings(section)
    whole = section.paper and section.not_encoded is not None
    source = "the paper" if whole else "a part of the paper" if section.paper else "these claims"
    sentences = [f"We checked {counted(counts.parts.total(), 'assertion')} of {source} by machine."]
    for fate in StatementFate:
        if labels := [row.checked.claim.label for row in rows if row.fate is fate]:
            sentences.append(f"{_listed(labels)} {fate.value[len(labels) > 1]}.")
    if section.not_encoded:
        sentences.append(f"We did not check {_listed(section.not_encoded)}.")
    found = severity_counts(section.findings)
    kinds = (
        (Severity.CONCLUSION, "mistake that changes a conclusion", "mistakes that change a conclusion"),
        (Severity.SLIP, "slip", "slips"),
        (Severity.BOUNDARY, "boundary case or loose word", "boundary cases or loose words"),
    )
    asserted = [counted(found[severity], *names) for severity, *names in kinds if found[severity]]
    queries = f", and have {counted(found[Severity.QUERY], 'query', 'queries')}" * bool(found[Severity.QUERY])
    sentences.append(f"We found {_joined(asserted) or 'no mistake'}{queries}.")
    results = (result for checked in section.results for result in checked.results)
    if undecided := sum(result.verdict is Verdict.UNDECIDED and not result.suspected for result in results):
        sentences.append(f"We could not decide {counted(undecided, 'assertion')}.")
    return " ".join(sentences)


def _standing(checked: ClaimResult, found: Sequence[Finding]) -> Standing:
    touching = [
        (number, finding, check)
        for number, finding in enumerate(found, 1)
        for check in finding.checks
        if check.checked is checked
    ]
    own = [(number, finding, check) for number, finding, check in touching if check.part.role == "part"]
    numbers = tuple(dict.fromkeys(number for number, _, _ in own))
    in_proof = tuple(dict.fromkeys(number for number, _, _ in touching if number not in numbers))
    doubted = [check for _, finding, check in own if Severity.QUERY in (finding.severity, check.severity)]
    asserted = [check for _, _, check in own if check not in doubted]
    return Standing(checked, *_fate(checked, asserted, doubted), numbers, in_proof)


def _fate(
    checked: ClaimResult, asserted: Sequence[Check], doubted: Sequence[Check]
) -> tuple[StatementFate, str]:
    if grave := [check for check in asserted if check.severity is Severity.CONCLUSION]:
        results = [result for part, result in checked.as_read if part.role == "part"]
        partly = " in part" * any(result.verdict is Verdict.PROVED for result in results)
        if all(check.result.verdict is Verdict.VACUOUS for check in grave):
            case = "Proved in part, but a case" if partly else "A case" if results[1:] else "Its case"
            return StatementFate.EMPTY, f"{case} never occurs"
        return StatementFate.FALLS, f"False{partly} as printed"
    if any(not check.part.harsher for check in doubted):
        return StatementFate.OPEN, "In doubt"
    if asserted:
        if any(
            result.verdict is Verdict.UNDECIDED for part, result in checked.as_read if part.role == "part"
        ):
            return StatementFate.OPEN, "Fails in a detail, and is undecided in part"
        if any(check.severity is Severity.SLIP for check in asserted):
            return StatementFate.NEARLY, "Stands but for a formula"
        loose = all(check.is_loose for check in asserted)
        return (
            StatementFate.NEARLY,
            "Stands but for a loose word" if loose else "Stands but for exceptional values",
        )
    as_read = " as read" * bool(doubted)
    if checked.verdict is Verdict.PROVED:
        return StatementFate.PROVED, f"Proved{as_read}"
    if checked.verdict is Verdict.SUPPORTED:
        return StatementFate.SUPPORTED, f"Supported{as_read}, but not proved by us"
    return (
        StatementFate.OPEN,
        "Undecided" if checked.verdict is Verdict.UNDECIDED else "Says nothing of these values",
    )


def _listed(labels: Sequence[str]) -> str:
    """Such as "Theorems 1 and 2, and Lemma 3"."""
    groups: dict[str, list[str]] = {}
    for label in labels:
        kind, _, number = label.partition(" ")
        is_plain = kind in ("Theorem", "Lemma", "Proposition", "Corollary", "Remark") and " " not in number
        groups.setdefault(kind if is_plain and number else "", []).append(label)
    pieces = []
    for kind, group in groups.items():
        plural = "Corollaries" if kind == "Corollary" else f"{kind}s"
        numbers = [label.partition(" ")[2] for label in group]
        pieces += [f"{plural} {_joined(numbers)}"] if kind and len(group) > 1 else group
    return _joined(pieces)


def _joined(items: Sequence[str]) -> str:
    if len(items) < 2:
        return "".join(items)
    comma = "," * any(" and " in item for item in items)
    return f"{', '.join(items[:-1])}{comma} and {items[-1]}"
