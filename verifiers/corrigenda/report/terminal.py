"""Results and claims as lines for a terminal."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence

from corrigenda.language.claims import Claim, Part
from corrigenda.report.definitions import definitions_used, model_clauses
from corrigenda.report.escaping import plain
from corrigenda.report.findings import assignments, changes, clauses, new_words, other_values, qualifiers
from corrigenda.report.report import Report
from corrigenda.report.scores import breakdown, counted, score
from corrigenda.results import ClaimResult, PartResult, Verdict

Line = tuple[tuple[str, str], ...]
"""Pieces of text, each with a style of the rich library."""

_STYLES = {
    Verdict.PROVED: "green",
    Verdict.SUPPORTED: "cyan",
    Verdict.REFUTED: "bold red",
    Verdict.VACUOUS: "bold magenta",
    Verdict.UNDECIDED: "yellow",
}
_INDENT = 4
_KEY_WIDTH = 15


def check_lines(report: Report, width: int) -> Iterator[Line]:
    """One claim is shown whole. Of several, only the parts that need attention are."""
    whole = len(report.results) == 1 or bool(report.at)
    if report.at:
        yield from _prose(f"Checked only at {assignments(report.at)}.", width)
    for checked in report.results:
        yield from _claim_lines(checked, width, whole=whole, pinned=bool(report.at))
    for section in report.sections:
        if section.not_encoded:
            yield from _prose(f"Not encoded in {section.name}: {', '.join(section.not_encoded)}", width)
    yield from summary_lines(report.results, width)


def summary_lines(results: Sequence[ClaimResult], width: int) -> Iterator[Line]:
    counts = score(results)
    if len(results) > 1:
        yield from _prose(f"{len(results)} claims: {breakdown(counts.claims)}.", width)
    damaged = f" {counts.damaged} to check against the PDF." if counts.damaged else ""
    checks = f"{counted(counts.parts.total(), 'check')}: {breakdown(counts.parts)}."
    yield from _prose(f"{checks} {counted(counts.errata, 'erratum', 'errata')}.{damaged}", width, "bold")


def _claim_lines(checked: ClaimResult, width: int, *, whole: bool, pinned: bool = False) -> Iterator[Line]:
    claim = checked.claim
    shown = [(part, result) for part, result in checked.parts if whole or _needs_attention(result)]
    yield (*_title(claim), (": ", ""), (checked.verdict, _STYLES[checked.verdict]))
    if shown:
        yield from _prose(claim.says, width, indent=2)
        for part, result in shown:
            yield from part_lines(part, result, width, pinned)
        yield ()


def show_lines(claim: Claim, width: int) -> Iterator[Line]:
    yield _title(claim)
    if claim.paper:
        yield from _prose(f"{', '.join(claim.paper.authors)}: {claim.paper.title}", width, "dim", indent=2)
    yield from _prose(claim.says, width, indent=2)
    yield from _fields([("reading", claim.reading), ("uses", ", ".join(claim.uses))], width)
    versions = claim.parts_and_corrections
    models = {version.model.name: version.model for version in versions if version.model}
    for model in models.values():
        name = ": ".join(dict.fromkeys(filter(None, (model.name, model.label))))
        yield from ((), ((f"  model {plain(name)}".rstrip(), "bold"),))
        yield from _fields([("says", model.says), *model_clauses(model), ("reading", model.reading)], width)
    # A definition belongs under its part if another part lacks it, or gives the name another meaning.
    used = definitions_used(*versions)
    shared = [definition for definition in used if all(definition in part.let for part in claim.parts)]
    if shared:
        yield from ((), (("  definitions", "bold"),))
        yield from _fields([("let", definition.text) for definition in shared], width)
    for part in claim.parts:
        yield from (
            (),
            ((f"  {part.role} {plain(part.name)}", "bold"), (" (damaged text)" * part.damaged, "")),
        )
        own = [("let", definition.text) for definition in definitions_used(part) if definition not in shared]
        model_name = part.model.name if part.model and len(models) > 1 else ""
        fields = [("says", part.says), ("model", model_name), *own, *clauses(part), ("reading", part.reading)]
        yield from _fields(fields, width)
        if part.correction:
            yield from _fields([("correction", new_words(part, part.correction) or "as follows")], width)
            yield from _fields(_replacements(part, part.correction), width)
    yield ()


def _title(claim: Claim) -> Line:
    return ((plain(claim.id), "bold"), (f" ({plain(claim.label)})", ""))


def _needs_attention(result: PartResult) -> bool:
    faulty = result.fault or (result.correction and result.correction.fault)
    return bool(faulty) or result.verdict not in (Verdict.PROVED, Verdict.SUPPORTED)


def part_lines(part: Part, result: PartResult, width: int, pinned: bool = False) -> Iterator[Line]:
    notes = qualifiers(result) + ["no erratum: check against the PDF"] * (part.damaged and result.fails)
    notes += ["its hypotheses exclude the pinned values"] * result.outside_hypotheses
    yield (
        (f"  {part.role} {plain(part.name)}: ", ""),
        (result.verdict, _STYLES[result.verdict]),
        (f" ({'; '.join(notes)})" if notes else "", "dim"),
    )
    fields = []
    if result.fails or pinned:
        fields += [("paper says", part.says), ("as a formula", _formula(part))]
        fields += [("counterexample", assignments(result.witness or {}))]
        fields += [("values", assignments(other_values(result)))]
    if pinned or result.verdict is not Verdict.PROVED:
        fields += [("reason", result.reason)]
    if pinned or result.verdict is Verdict.VACUOUS:
        fields += [("defined where", ", ".join(result.side_conditions))]
    yield from _fields([*fields, ("checker fault", result.fault)], width)
    if part.correction and result.correction:
        yield from _correction_lines(part, part.correction, result.correction, width)
    for repair in result.repairs:
        yield from _fields([("suggestion", repair.says), *_replacements(part, repair.part)], width)
    if result.repairs_cut_short:
        yield from _fields([("suggestion", f"the search was cut short: {result.repairs_cut_short}")], width)


def _correction_lines(part: Part, correction: Part, result: PartResult, width: int) -> Iterator[Line]:
    words = new_words(part, correction)
    first, *rest = _fields([("correction", f"{result.verdict}: {words}" if words else result.verdict)], width)
    yield (
        first[0],
        (result.verdict, _STYLES[result.verdict]),
        (first[1][0].removeprefix(result.verdict), ""),
    )
    yield from rest
    fields = _replacements(part, correction)
    if result.verdict is not Verdict.PROVED:
        fields += [("  fails at", assignments(result.witness or {})), ("  reason", result.reason)]
    yield from _fields([*fields, ("checker fault", result.fault)], width)


def _replacements(part: Part, correction: Part) -> list[tuple[str, str]]:
    removed, added = changes(part, correction)
    replaced = {key for key, _ in added}
    # A new assertion, definition or model speaks for itself; a lost hypothesis does not.
    dropped = [
        ("  in place of", text) if key in replaced else ("  without", f"{key} {text}")
        for key, text in removed
        if key not in ("then", "let", "model")
    ]
    return [*((f"  {key}", text) for key, text in added), *dropped]


def _formula(part: Part) -> str:
    pairs = clauses(part)
    keys = dict.fromkeys(key for key, _ in pairs)
    return "; ".join(f"{key} " + ", ".join(text for other, text in pairs if other == key) for key in keys)


def _fields(pairs: Iterable[tuple[str, str]], width: int) -> Iterator[Line]:
    for key, text in pairs:
        for number, piece in enumerate(_wrap(text, width - _INDENT - _KEY_WIDTH)):
            yield ((" " * _INDENT + ("" if number else key).ljust(_KEY_WIDTH), "dim"), (piece, ""))


def _prose(text: str, width: int, style: str = "", indent: int = 0) -> Iterator[Line]:
    for piece in _wrap(text, width - indent):
        yield ((" " * indent + piece, style),)


def _wrap(text: str, width: int) -> list[str]:
    """Never inside a number, nor between a name and its value."""
    glued = plain(text).replace(" = ", "\0=\0")
    pieces = textwrap.wrap(glued, max(width, 20), break_long_words=False, break_on_hyphens=False)
    return [piece.replace("\0", " ") for piece in pieces]
