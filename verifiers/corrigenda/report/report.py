"""Everything that a rendering needs to know about a run."""

import shlex
from collections.abc import Mapping
from dataclasses import dataclass, field

from corrigenda.language.claims import Claim, Paper
from corrigenda.language.printer import show
from corrigenda.results import ClaimResult, PartResult, Settings


@dataclass(frozen=True)
class Section:
    """The checked claims of one paper, or those that stand alone."""

    paper: Paper | None
    results: tuple[ClaimResult, ...]
    not_encoded: tuple[str, ...] | None
    """The paper's statements that have no file. None unless the whole paper was checked."""

    @property
    def title(self) -> str:
        return self.paper.title if self.paper else "Stand-alone claims"

    @property
    def name(self) -> str:
        return self.paper.id if self.paper else "stand-alone"


@dataclass(frozen=True)
class Report:
    results: tuple[ClaimResult, ...]
    settings: Settings = field(default_factory=Settings)
    not_encoded: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """By paper id, for the papers that were checked whole."""
    targets: Mapping[str, str] = field(default_factory=dict)
    """By claim id, what to type for a claim that its id would not find."""

    @property
    def sections(self) -> tuple[Section, ...]:
        groups: dict[str, list[ClaimResult]] = {}
        for checked in self.results:
            groups.setdefault(checked.claim.paper.id if checked.claim.paper else "", []).append(checked)
        return tuple(
            Section(group[0].claim.paper, tuple(group), self.not_encoded.get(paper))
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
