"""The words that every rendering uses for a result."""

from collections.abc import Sequence

from corrigenda.language.claims import Part
from corrigenda.language.folders import is_bundled
from corrigenda.results import ClaimResult, Extent, PartResult, Verdict

MEANINGS = {
    Verdict.PROVED: "A rigorous argument covers all values, and the hypotheses can be met.",
    Verdict.SUPPORTED: "Samples or numerics agree. There is no proof.",
    Verdict.REFUTED: "There is a counterexample, or what is said to exist does not. An erratum.",
    Verdict.VACUOUS: "No values meet the hypotheses. An erratum.",
    Verdict.UNDECIDED: "None of these was established. This says nothing for or against the paper.",
}

EXTENTS = {
    Extent.EVERYWHERE: "holds at no admissible value",
    Extent.PARTLY: "fails on an open set",
    Extent.EXCEPTIONAL: "fails at exceptional values only",
}


def notice(results: Sequence[ClaimResult]) -> str:
    """What a reader must know before trusting a finding. Only of the bundled papers is the source known."""
    bundled = any(is_bundled(checked.claim.path) for checked in results)
    source = "We work from text conversions of PDFs, without pictures, and our formulas are model-labelled. "
    return (
        "These are machine findings, not confirmed by the authors. Each is about our reading of the text, "
        f"which is a paraphrase and a formula, never a quotation. {source * bundled}A slip in the text that "
        "we read, or in our reading, can look like a mistake, so please compare with the printed paper."
    )


def qualifiers(result: PartResult) -> list[str]:
    """How far a refutation reaches, and how firm it is."""
    if result.verdict is not Verdict.REFUTED:
        return ["numerics speak against it"] * result.suspected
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


def counterexample(result: PartResult) -> str:
    """As `--at` takes it, with decimals where they help."""
    rounded = decimals(result)
    return ", ".join(
        f"{name} = {value}" + (f" (≈ {rounded[name]})" if name in rounded else "")
        for name, value in (result.witness or {}).items()
    )


def decimals(result: PartResult) -> dict[str, str]:
    """Of the counterexample's values that are not short fractions."""
    witness = result.witness or {}
    known = (name for name in witness if result.values.get(name, witness[name]) != witness[name])
    return {name: result.values[name].replace("...", "") for name in known}


def other_values(result: PartResult) -> dict[str, str]:
    """The values that the counterexample does not already show."""
    return {name: value for name, value in result.values.items() if name not in (result.witness or {})}
