"""One finding for each mistake: a failing check, with those that follow from it."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from corrigenda.report.scores import counted
from corrigenda.report.severity import Check, Severity, is_statement
from corrigenda.results import ClaimResult, Extent, Verdict

HEADINGS = {
    Severity.CONCLUSION: "Findings that change a conclusion",
    Severity.SLIP: "Slips",
    Severity.BOUNDARY: "Boundary cases and loose words",
    Severity.QUERY: "Queries",
}

EXPLANATIONS = {
    Severity.CONCLUSION: "A reader who believes these passages is misled about the model.",
    Severity.SLIP: "A formula or a step is wrong. We found no result that falls with it.",
    Severity.BOUNDARY: "These are true but for exceptional values, or if a word is taken loosely.",
    Severity.QUERY: "We do not assert these. Each rests on damaged text, a strict reading or numerics alone.",
}

_PLURALS = {Severity.BOUNDARY: "boundaries", Severity.QUERY: "queries"}
_LONGEST_TITLE = 110


@dataclass(frozen=True, eq=False)
class Finding:
    checks: tuple[Check, ...]
    """First the root, in which the mistake is made. Then its consequences, the gravest first."""

    @property
    def root(self) -> Check:
        return self.checks[0]

    @property
    def consequences(self) -> tuple[Check, ...]:
        return self.checks[1:]

    @property
    def id(self) -> str:
        return self.root.id

    @property
    def paper(self) -> str:
        return self.root.claim.paper.id if self.root.claim.paper else ""

    @cached_property
    def severity(self) -> Severity:
        """That of its gravest check. But what follows from a doubtful text is as doubtful as that text."""
        if self.root.part.damaged or self.root.part.harsher:
            return Severity.QUERY
        return min((check.severity for check in self.checks), key=lambda severity: severity.rank)

    @property
    def gravest(self) -> Check:
        """The first check that earns the finding its severity."""
        return next(check for check in self.checks if check.severity is self.severity)

    @property
    def title(self) -> str:
        root = self.root
        if root.correction and root.correction.title:
            return root.correction.title
        if root.correction and root.correction.says != root.part.says:
            sentence = re.split(r"(?<=\w\w\.)\s+(?=[A-Z])", root.correction.says.strip())[0].removesuffix(".")
            if 0 < len(sentence) <= _LONGEST_TITLE:
                return f"{root.claim.label}: {sentence}"
        return f"{name_of(root)}: {_failure(root)}"


def findings(results: Sequence[ClaimResult]) -> list[Finding]:
    """The gravest first. Of equally grave ones, those that touch a theorem; then in the run's order."""
    checks = (Check(checked, part, result) for checked in results for part, result in checked.parts)
    flagged = {check.id: check for check in checks if check.result.fails or check.result.suspected}

    def root_of(check: Check) -> Check:
        # A mere suspicion explains no failure. The bound guards against circles in claims built by hand.
        for _ in flagged:
            cause = flagged.get(check.part.follows)
            if cause is None or (check.result.fails and not cause.result.fails):
                break
            check = cause
        return check

    groups: dict[Check, list[Check]] = {}
    for check in flagged.values():
        groups.setdefault(root_of(check), []).append(check)
    found = [
        Finding((root, *sorted((check for check in group if check is not root), key=_weight)))
        for root, group in groups.items()
    ]
    return sorted(found, key=lambda one: (one.severity.rank, min(map(_weight, one.checks))))


def name_of(check: Check) -> str:
    """Such as "Lemma 5, part i". The only part of a claim needs no name of its own."""
    alone = check.part.role == "part" and sum(part.role == "part" for part in check.claim.parts) == 1
    return check.claim.label if alone else f"{check.claim.label}, {check.part.role} {check.part.name}"


def severity_counts(found: Iterable[Finding]) -> dict[Severity, int]:
    counts = Counter(finding.severity for finding in found)
    return {severity: counts[severity] for severity in Severity}


def tally(found: Sequence[Finding]) -> str:
    """Such as "3 findings: 1 conclusion, 2 slips"."""
    kinds = [counted(n, kind, _PLURALS.get(kind, "")) for kind, n in severity_counts(found).items() if n]
    return f"{counted(len(found), 'finding')}: {', '.join(kinds)}" if found else "No findings"


def _weight(check: Check) -> tuple[int, bool, bool]:
    return check.severity.rank, check.part.role == "step", not is_statement(check.claim)


def _failure(check: Check) -> str:
    if check.severity is Severity.QUERY:
        return check.doubt
    if check.result.verdict is Verdict.VACUOUS:
        return "no values meet the hypotheses"
    if check.result.extent is Extent.EXCEPTIONAL:
        return "fails at exceptional values"
    return f"fails, but {check.result.repairs[0].says}" if check.result.repairs else "fails as we read it"
