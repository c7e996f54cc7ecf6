"""What failed, most serious first, and the words that every rendering uses for it."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum

from corrigenda.language.claims import Part
from corrigenda.language.folders import is_bundled
from corrigenda.report.scores import is_numbered
from corrigenda.results import ClaimResult, Extent, PartResult, Verdict


class Kind(Enum):
    """Most serious first. The values are headings."""

    FALSE_STATEMENT = "False statements"
    VACUOUS_STATEMENT = "Hypotheses that cannot be met"
    MISSING_HYPOTHESIS = "Missing hypotheses"
    WRONG_CAPTION = "Wrong captions"
    WRONG_STEP = "Wrong steps"
    DAMAGED = "Check against the PDF"


MEANINGS = {
    Verdict.PROVED: "A rigorous argument covers all values, and the hypotheses can be met.",
    Verdict.SUPPORTED: "Samples or numerics agree. There is no proof.",
    Verdict.REFUTED: "There is a counterexample, or what is said to exist does not. An erratum.",
    Verdict.VACUOUS: "No values meet the hypotheses. An erratum.",
    Verdict.UNDECIDED: "None of these was established. This says nothing for or against the paper.",
}

EXPLANATIONS = {
    Kind.FALSE_STATEMENT: "Each of these is false as it was read.",
    Kind.VACUOUS_STATEMENT: "No values meet the hypotheses, so the case described never occurs.",
    Kind.MISSING_HYPOTHESIS: "These fail at exceptional values only, which the statement does not exclude.",
    Kind.WRONG_CAPTION: "At the values that the caption gives, the model does not behave as described.",
    Kind.WRONG_STEP: "A wrong formula or inference in a proof does not make the statement false.",
    Kind.DAMAGED: "These fail where the text was garbled. They are not counted as errata.",
}

EXTENTS = {
    Extent.EVERYWHERE: "holds at no admissible value",
    Extent.PARTLY: "fails on an open set",
    Extent.EXCEPTIONAL: "fails at exceptional values only",
}


@dataclass(frozen=True)
class Finding:
    """A part or step that is refuted or vacuous."""

    checked: ClaimResult
    part: Part
    result: PartResult

    @property
    def kind(self) -> Kind:
        claim = self.checked.claim
        if self.part.damaged:
            return Kind.DAMAGED
        if self.part.role == "step":
            return Kind.WRONG_STEP
        if claim.is_caption:
            return Kind.WRONG_CAPTION
        if self.result.verdict is Verdict.VACUOUS:
            return Kind.VACUOUS_STATEMENT
        return Kind.MISSING_HYPOTHESIS if self.result.extent is Extent.EXCEPTIONAL else Kind.FALSE_STATEMENT


def findings(results: Sequence[ClaimResult]) -> list[Finding]:
    """By kind; within a kind numbered statements come first, and otherwise the claims keep their order."""
    found = [
        Finding(checked, part, result)
        for checked in results
        for part, result in checked.parts
        if result.fails
    ]
    return sorted(found, key=lambda one: (list(Kind).index(one.kind), not is_numbered(one.checked.claim)))


def notice(results: Sequence[ClaimResult]) -> str:
    """What a reader must know before trusting a finding. Only of the bundled papers is the source known."""
    bundled = any(is_bundled(checked.claim.path) for checked in results)
    source = (
        "The papers that ship with corrigenda were read from text conversions of their PDFs, and their "
        "transcriptions are model-labelled. "
    )
    return (
        "These are machine findings, not confirmed by the authors. Each is about a transcription of a paper "
        f"into formulas, shown here in full. {source * bundled}A slip in the text that was read or in its "
        "transcription can look like an erratum, so please compare the formulas with the printed paper."
    )


def qualifiers(result: PartResult) -> list[str]:
    """How far a refutation reaches, and how firm it is."""
    if result.verdict is not Verdict.REFUTED:
        return []
    rigour = "rigorous" if result.rigorous else "numerical, not certified"
    return [EXTENTS[result.extent], rigour] if result.extent else [rigour]


def clauses(part: Part) -> list[tuple[str, str]]:
    """The part as (key, text) pairs, without its model and definitions."""
    return [
        *([("forall", ", ".join(part.forall))] if part.forall else []),
        *(("given", formula.text) for formula in part.given),
        *([("exists", ", ".join(part.exists))] if part.exists else []),
        ("then", part.then.text),
    ]


def changes(part: Part, correction: Part) -> tuple[list[tuple[str, str]], list[tuple[str, str]]]:
    """The (key, text) pairs that a correction removes, and those that it adds."""

    def everything(version: Part) -> list[tuple[str, str]]:
        model = [("model", version.model.name)] if version.model else []
        return [*model, *(("let", definition.text) for definition in version.let), *clauses(version)]

    before, after = everything(part), everything(correction)
    return [pair for pair in before if pair not in after], [pair for pair in after if pair not in before]


def new_words(part: Part, correction: Part) -> str:
    """A correction that has no `says` of its own inherits the part's, which is not worth repeating."""
    return correction.says if correction.says != part.says else ""


def assignments(values: dict[str, str]) -> str:
    return ", ".join(f"{name} = {value}" for name, value in values.items())


def other_values(result: PartResult) -> dict[str, str]:
    """The values that the counterexample does not already show."""
    return {name: value for name, value in result.values.items() if name not in (result.witness or {})}
