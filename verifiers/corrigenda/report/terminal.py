"""Results and claims as lines for a terminal."""

import textwrap
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain

from corrigenda.language.claims import Claim, Part, check_id
from corrigenda.report.definitions import definitions_used, model_clauses
from corrigenda.report.escaping import plain
from corrigenda.report.findings import tally
from corrigenda.report.report import Report
from corrigenda.report.scores import breakdown, counted, score
from corrigenda.report.shared_causes import shared_causes
from corrigenda.report.wording import (
    assignments,
    changes,
    clauses,
    counterexample,
    new_words,
    other_values,
    qualifiers,
)
from corrigenda.results import ClaimResult, PartResult, Verdict

StyledLine = tuple[tuple[str, str], ...]
"""Pieces of text, each with a style of the rich library."""

_STYLES = {
    Verdict.PROVED: "green",
    Verdict.SUPPORTED: "cyan",
    Verdict.REFUTED: "bold red",
    Verdict.VACUOUS: "bold magenta",
    Verdict.UNDECIDED: "yellow",
}
SCREEN = 24
"""The lines of a small terminal."""
_INDENT = 4
_KEY_WIDTH = 15


def check_lines(report: Report, width: int, height: int | None = SCREEN) -> Iterator[StyledLine]:
    """One claim is cut to `height` lines. Of several, only the parts that need attention are shown.

    With no `height`, or with pinned values, every part is shown in full.
    """
    full = height is None or bool(report.at)
    view = _View(report, width, full)
    head = list(_prose(f"Checked only at {assignments(report.at)}.", width)) if report.at else []
    foot = [
        line
        for section in report.sections
        if section.not_encoded
        for line in _prose(f"Not encoded in {section.name}: {', '.join(section.not_encoded)}", width)
    ]
    foot += summary_lines(report, width, titles=len(report.results) > 1)
    if height is None or full or len(report.results) > 1:
        body = [line for checked in report.results for line in view.claim(checked)]
    else:
        body = view.within(report.results[0], height - len(foot))
    return iter([*head, *body, *foot])


def summary_lines(report: Report, width: int, titles: bool = True) -> Iterator[StyledLine]:
    results, counts = report.results, score(report.results)
    yield from _prose(f"{tally(report.findings)}.", width, "bold")
    for finding in (one for section in report.sections for one in section.headlines if titles):
        yield from _prose(f"{finding.severity}: {finding.title} [{finding.id}]", width, indent=2)
    suggestions = shared_causes(report.findings)
    shown = suggestions if titles else suggestions[:1]
    for one in shown:
        yield from _prose(f'Perhaps {one.check.id} wants follows = "{one.follows}": {one.why}.', width, "dim")
    if len(shown) < len(suggestions):
        yield from _prose(f"--json has {len(suggestions) - len(shown)} more such suggestions.", width, "dim")
    if len(results) > 1:
        yield from _prose(f"{len(results)} claims: {breakdown(counts.claims)}.", width)
    damaged = f" {counts.damaged} to check against the PDF." if counts.damaged else ""
    checks = f"{counted(counts.parts.total(), 'check')}: {breakdown(counts.parts)}."
    yield from _prose(f"{checks} {counted(counts.errata, 'erratum', 'errata')}.{damaged}", width)


class _View:
    """The claims of a report, with each consequence folded to a line unless everything is wanted."""

    def __init__(self, report: Report, width: int, full: bool) -> None:
        self.width, self.full, self.pinned = width, full, bool(report.at)
        self.finding_of = {check.id: finding for finding in report.findings for check in finding.checks}
        self.rank = {finding.id: place for place, finding in enumerate(report.findings)}

    def claim(self, checked: ClaimResult) -> Iterator[StyledLine]:
        shown = [pair for pair in checked.parts if self.full or _needs_attention(pair[1])]
        yield from self.heading(checked, says=bool(shown))
        for part, result in shown:
            yield from self.part(checked.claim, part, result)
        yield from [()] * bool(shown)

    def within(self, checked: ClaimResult, height: int) -> list[StyledLine]:
        """Every part if there is room. Otherwise the gravest in full, and the others in brief."""
        claim, heading = checked.claim, list(self.heading(checked))
        blocks = {part.name: list(self.part(claim, part, result)) for part, result in checked.parts}
        if len(whole := [*heading, *chain(*blocks.values()), ()]) <= height:
            return whole
        wanted = [part.name for part, result in checked.parts if _needs_attention(result)]
        wanted.sort(key=lambda name: self.rank.get(check_id(claim.id, name), len(self.rank)))
        hold = Counter(result.verdict for part, result in checked.parts if part.name not in wanted)
        room = max(height - len(heading) - 2, 1)
        # The first comes before the others' headlines, and those before anyone else's details.
        shown = {name: blocks[name][: max(room - min(len(wanted) - 1, 3), 1)] for name in wanted[:1]}
        room -= sum(map(len, shown.values()))
        shown |= {name: blocks[name][:1] for name in wanted[1 : room + 1]}
        room -= len(shown) - 1
        for name in list(shown)[1:]:
            if len(blocks[name]) - 1 <= room:
                shown[name], room = blocks[name], room - len(blocks[name]) + 1
        left_out = [breakdown(hold), f"{len(wanted) - len(shown)} more failing or undecided"]
        rest = ", ".join(left_out[not hold : 1 + (len(shown) < len(wanted))])
        note = f"  {f'Not shown: {rest}. ' * bool(rest)}--full shows everything."
        return [*heading, *chain(*shown.values()), ((note, "dim"),), ()]

    def heading(self, checked: ClaimResult, says: bool = True) -> Iterator[StyledLine]:
        harsher = any(part.harsher and (result.fails or result.suspected) for part, result in checked.parts)
        as_read = " as read" * (harsher and checked.verdict in (Verdict.PROVED, Verdict.SUPPORTED))
        yield (*_title(checked.claim), (": ", ""), (checked.verdict + as_read, _STYLES[checked.verdict]))
        yield from _prose(checked.claim.says * says, self.width, indent=2)

    def part(self, claim: Claim, part: Part, result: PartResult) -> Iterator[StyledLine]:
        finding = self.finding_of.get(own := check_id(claim.id, part.name))
        first, *rest = part_lines(part, result, self.width, self.pinned, part.where or claim.where)
        if finding is None:
            return iter([first, *rest])
        if finding.id == own:
            named = [
                ("finding", f"{finding.title} ({finding.severity})"),
                ("follows", f"{part.follows}, if that fails"),
            ]
            return iter([first, *_fields(named[: 1 + bool(part.follows)], self.width), *rest])
        cause = finding.id.removeprefix(f"{claim.id}:").removeprefix(f"{finding.paper}/")
        if self.full or _is_faulty(result):
            return iter([first, *_fields([("follows", cause)], self.width), *rest])
        return iter([(*first[:2], (f", through the mistake in {plain(cause)}", "dim"))])


def show_lines(claim: Claim, width: int) -> Iterator[StyledLine]:
    yield _title(claim)
    if claim.paper:
        yield from _prose(f"{', '.join(claim.paper.authors)}: {claim.paper.title}", width, "dim", indent=2)
    yield from _prose(claim.says, width, indent=2)
    yield from _fields(
        [("where", claim.where), ("reading", claim.reading), ("uses", ", ".join(claim.uses))], width
    )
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
        marks = " (damaged text)" * part.damaged + " (harsher reading)" * part.harsher
        marks += " (a loose word, taken strictly)" * part.loose
        yield from ((), ((f"  {part.role} {plain(part.name)}", "bold"), (marks, "")))
        own = [("let", definition.text) for definition in definitions_used(part) if definition not in shared]
        model_name = part.model.name if part.model and len(models) > 1 else ""
        fields = [("says", part.says), ("model", model_name), *own, *clauses(part), ("reading", part.reading)]
        yield from _fields([("where", part.where), *fields, ("follows", part.follows)], width)
        if part.correction:
            yield from _fields([("correction", new_words(part, part.correction) or "as follows")], width)
            yield from _fields(
                [("  title", part.correction.title), *_replacements(part, part.correction)], width
            )
    yield ()


def _title(claim: Claim) -> StyledLine:
    return ((plain(claim.id), "bold"), (f" ({plain(claim.label)})", ""))


def _is_faulty(result: PartResult) -> bool:
    return bool(result.fault or (result.correction and result.correction.fault))


def _needs_attention(result: PartResult) -> bool:
    return _is_faulty(result) or result.verdict not in (Verdict.PROVED, Verdict.SUPPORTED)


def part_lines(
    part: Part, result: PartResult, width: int, pinned: bool = False, where: str = ""
) -> Iterator[StyledLine]:
    notes = qualifiers(result) + ["no erratum: check against the PDF"] * (part.damaged and result.fails)
    notes += ["no erratum: a harsher reading"] * (part.harsher and result.fails)
    notes += ["its hypotheses exclude the pinned values"] * result.outside_hypotheses
    yield (
        (f"  {part.role} {plain(part.name)}: ", ""),
        (result.verdict, _STYLES[result.verdict]),
        (f" ({'; '.join(notes)})" if notes else "", "dim"),
    )
    fields = []
    if result.fails or result.suspected or pinned:
        fields += [("where", where), ("our reading", part.says), ("as a formula", _formula(part))]
        fields += [("counterexample", counterexample(result))]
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


def _correction_lines(part: Part, correction: Part, result: PartResult, width: int) -> Iterator[StyledLine]:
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
        fields += [("  fails at", counterexample(result)), ("  reason", result.reason)]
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


def _fields(pairs: Iterable[tuple[str, str]], width: int) -> Iterator[StyledLine]:
    for key, text in pairs:
        for number, piece in enumerate(_wrap(text, width - _INDENT - _KEY_WIDTH)):
            yield ((" " * _INDENT + ("" if number else key).ljust(_KEY_WIDTH), "dim"), (piece, ""))


def _prose(text: str, width: int, style: str = "", indent: int = 0) -> Iterator[StyledLine]:
    for piece in _wrap(text, width - indent):
        yield ((" " * indent + piece, style),)


def _wrap(text: str, width: int) -> list[str]:
    """Never inside a number, nor between a name and its value."""
    glued = plain(text).replace(" = ", "\0=\0").replace("≈ ", "≈\0")
    pieces = textwrap.wrap(glued, max(width, 20), break_long_words=False, break_on_hyphens=False)
    return [piece.replace("\0", " ") for piece in pieces]
