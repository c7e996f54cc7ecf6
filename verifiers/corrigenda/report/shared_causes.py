"""Findings that one edit repairs, and that `follows` could therefore make one. These are only suggestions."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass

from corrigenda.language.claims import Part
from corrigenda.language.printer import show
from corrigenda.language.scopes import definitions_reached
from corrigenda.language.syntax import Expression, Name
from corrigenda.language.walk import children, walk, with_children
from corrigenda.report.definitions import definitions_used
from corrigenda.report.findings import Finding
from corrigenda.report.severity import Check

_SMALLEST_EDIT = 7
"""Symbols in a replaced subformula. Smaller ones, such as a sign or a bare name, coincide by chance."""


@dataclass(frozen=True)
class SharedCause:
    check: Check
    cause: Check
    why: str

    @property
    def follows(self) -> str:
        """What to write in the check's table."""
        name = self.cause.part.name
        return name if self.cause.claim is self.check.claim else f"{self.cause.claim.path.stem}:{name}"


def shared_causes(found: Sequence[Finding]) -> list[SharedCause]:
    """Each root is pointed to an earlier finding, so that taking every suggestion makes no circle."""
    seen: dict[Hashable, Check] = {}
    suggestions = []
    for finding in found:
        root, folder = finding.root, finding.root.claim.path.parent
        if root.part.harsher:
            continue
        # Files that stand alone share nothing but a folder.
        owner = (folder, finding.paper or root.claim.id)
        known = ((seen[owner, key], why) for key, why in _marks(root) if (owner, key) in seen)
        if not root.part.follows and (match := next(known, None)):
            suggestions.append(SharedCause(root, *match))
        # To follow damaged text would withdraw an assertion, which is for a reader to decide.
        for check in () if root.part.damaged else finding.checks:
            for key, _ in _marks(check):
                seen.setdefault((owner, key), check)
    return suggestions


def _marks(check: Check) -> Iterator[tuple[Hashable, str]]:
    """What identifies the check's mistake, each with the words for two checks that share it."""
    part = check.part
    used = definitions_used(part)
    setting = part.model, frozenset(one.expression for one in part.given), part.exists
    bodies = frozenset((one.name, one.body) for one in used)
    yield ("assertion", setting, bodies, part.then.expression), "they are the same assertion"
    for remedy in check.remedies:
        mended = {one.name: one.body for one in remedy.let}
        for one in used:
            if mended.get(one.name, one.body) != one.body:
                key = ("definition", one.name, one.body, mended[one.name])
                yield key, f"one edit to the definition of {one.name} repairs both"
        if part.model and remedy.model and remedy.model != part.model:
            yield ("model", part.model, remedy.model), "one edit to the model repairs both"
        for old, new in _edits(part, remedy):
            size = max(sum(1 for _ in walk(side)) for side in (old, new))
            if size >= _SMALLEST_EDIT or {old, new} <= {Name(one.name) for one in remedy.let}:
                meanings = _meaning(old, part), _meaning(new, remedy)
                yield ("formula", *meanings), f"both hold with {show(new)} in place of {show(old)}"
    if (correction := check.correction) and (words := correction.title or correction.says) != part.says:
        yield ("correction", words), "they have the same correction"


def _meaning(formula: Expression, part: Part) -> Hashable:
    """The formula with the definitions behind it, since two claims may give one name two meanings."""
    reached = definitions_reached([formula], part.let)
    return formula, frozenset((one.name, one.body) for one in part.let if one.name in reached)


def _edits(part: Part, remedy: Part) -> Iterator[tuple[Expression, Expression]]:
    pairs = [(part.then, remedy.then)]
    pairs += zip(part.given, remedy.given, strict=True) if len(part.given) == len(remedy.given) else ()
    for old, new in pairs:
        if old.expression != new.expression:
            yield _smallest_difference(old.expression, new.expression)


def _smallest_difference(old: Expression, new: Expression) -> tuple[Expression, Expression]:
    while len(before := children(old)) == len(after := children(new)) and with_children(old, after) == new:
        differing = [pair for pair in zip(before, after, strict=True) if pair[0] != pair[1]]
        if len(differing) != 1:
            break
        ((old, new),) = differing
    return old, new
