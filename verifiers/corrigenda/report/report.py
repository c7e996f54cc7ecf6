"""Everything that a rendering needs to know about a run."""

import shlex
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from corrigenda.language.claims import Claim, Paper
from corrigenda.language.printer import show
from corrigenda.report.findings import Finding, findings
from corrigenda.report.leaning import faulty_supports
from corrigenda.report.severity import Severity
from corrigenda.results import ClaimResult, PartResult, Settings

_FEW_FINDINGS = 5


@dataclass(frozen=True)
class ReportSection:
    """The checked claims of one paper, or those that stand alone."""

    paper: Paper | None
    results: tuple[ClaimResult, ...]
    not_encoded: tuple[str, ...] | None
    """The paper's statements that have no file. None unless the whole paper was checked."""
    findings: tuple[Finding, ...]
    """The gravest first. Letters and pages number them in this order, from 1."""
    name: str
    """The paper's id. No two sections of a report have the same."""

    @property
    def title(self) -> str:
        return self.paper.title if self.paper else "Stand-alone claims"

    @property
    def letter(self) -> str:
        return f"letters/{self.name}.md"

    @property
    def page(self) -> str:
        return f"papers/{self.name}.html"

    @property
    def headlines(self) -> tuple[Finding, ...]:
        """The findings that an overview names: all if they are few, and else the grave ones."""
        few = len(self.findings) <= _FEW_FINDINGS
        return tuple(one for one in self.findings if few or one.severity is Severity.CONCLUSION)


@dataclass(frozen=True)
class Report:
    results: tuple[ClaimResult, ...]
    settings: Settings = field(default_factory=Settings)
    not_encoded: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """By paper id, for the papers that were checked whole."""
    targets: Mapping[str, str] = field(default_factory=dict)
    """By claim id, what to type for a claim that its id would not find."""

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        return tuple(findings(self.results))

    @cached_property
    def supports(self) -> Mapping[str, list[ClaimResult]]:
        """By claim id, the faulty statements that it leans on."""
        return faulty_supports(self.results, self.findings)

    @cached_property
    def sections(self) -> tuple[ReportSection, ...]:
        groups: dict[str, list[ClaimResult]] = {}
        for checked in self.results:
            groups.setdefault(checked.claim.paper.id if checked.claim.paper else "", []).append(checked)
        alone = "stand-alone"
        while alone in groups:
            alone += "_"
        return tuple(
            ReportSection(
                group[0].claim.paper,
                tuple(group),
                self.not_encoded.get(paper),
                tuple(finding for finding in self.findings if finding.paper == paper),
                paper or alone,
            )
            for paper, group in groups.items()
        )

    @property
    def at(self) -> dict[str, str]:
        return {name: show(value) for name, value in self.settings.at}

    def command(self, claim: Claim, result: PartResult) -> str:
        """The command that finds this result again: at its counterexample, if it has one."""
        target = self.targets.get(claim.id, claim.id)
        words = ["corrigenda", "check", f"./{target}" if target.startswith("-") else target]
        if point := {**self.at, **(result.witness or {})}:
            words += ["--at", ",".join(f"{name}={value}" for name, value in point.items())]
        for option in ("digits", "examples", "seed"):
            if (value := getattr(self.settings, option)) != getattr(Settings, option):
                words += [f"--{option}", str(value)]
        return shlex.join(words)
