"""Files become claims. Syntax and structure are checked here; names and types by the checker."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from corrigenda.language.claims import Claim, Formula, Hints, Origin, Paper, Part
from corrigenda.language.errors import InputError, suggest
from corrigenda.language.files import read_text
from corrigenda.language.follows import faults_in_follows, full_target
from corrigenda.language.hints import read_hints
from corrigenda.language.names import declared_spelling
from corrigenda.language.papers import PAPER_FILE, ScopedModel, read_model, read_paper
from corrigenda.language.parser import parse
from corrigenda.language.scopes import Scope, definitions_reached
from corrigenda.language.tables import UNREADABLE, Table

if TYPE_CHECKING:
    from corrigenda.language.signatures import Signature

_CLAIM_KEYS = (
    "format",
    "draft",
    "label",
    "says",
    "reading",
    "where",
    "model",
    "uses",
    "let",
    "forall",
    "given",
    "part",
    "step",
)
_CORRECTION_KEYS = ("says", "reading", "model", "let", "forall", "given", "exists", "then", "hint")
_PART_KEYS = ("name", *_CORRECTION_KEYS, "where", "follows", "damaged", "harsher", "loose", "correction")
_NO_HINTS = Hints()
_IN_MODEL = dict.fromkeys(("equations", "parameters"), "It belongs to a model: put it under `[model]`.")
_NOT_IN_CLAIM = {
    **_IN_MODEL,
    **dict.fromkeys(
        ("then", "exists", "hint", "follows", "damaged", "harsher", "loose", "correction"),
        "It belongs to a part: put it under `[[part]]`.",
    ),
    "models": f"Several models go in the `{PAPER_FILE}` of a folder. For one model, write `[model]`.",
}
_NOT_IN_PART = {
    **_IN_MODEL,
    **dict.fromkeys(("format", "uses"), "It belongs to the claim: move it above the first heading."),
    "label": "A part has a `name`. The claim's `label` goes above the first heading.",
    "title": "It names the mistake that a correction mends: put it under `[part.correction]`.",
}
_NOT_IN_CORRECTION = dict.fromkeys(
    ("where", "follows", "damaged", "harsher", "loose"), "It belongs to the part: move it above this heading."
)


def parse_claim(text: str, path: Path | str, signatures: Mapping[str, Signature] | None = None) -> Claim:
    """A stand-alone claim from the text of its file. `path` gives its id, and is not read."""
    return _ClaimReader(text, Path(path), None, {}).claim(signatures, beside=False)


class Loader:
    """Loads claim files. One belongs to a paper if `paper.toml` lies beside it, which is read once.

    With `signatures` they are type-checked too, so that one InputError holds the faults of both kinds.
    """

    def __init__(self, signatures: Mapping[str, Signature] | None = None) -> None:
        self.signatures = signatures
        self._papers: dict[str, tuple[Paper | None, Mapping[str, ScopedModel]]] = {}

    def claim(self, path: Path) -> Claim:
        text, folder = read_text(path), os.path.dirname(path)
        if folder not in self._papers:
            in_paper = os.path.isfile(os.path.join(folder, PAPER_FILE))
            self._papers[folder] = read_paper(path.parent) if in_paper else (None, {})
        return _ClaimReader(text, path, *self._papers[folder]).claim(self.signatures)


class _ClaimReader:
    def __init__(self, text: str, path: Path, paper: Paper | None, models: Mapping[str, ScopedModel]) -> None:
        self.path, self.paper, self.models = path, paper, models
        self.table = table = Table.of_file(text, path)
        table.allow(_CLAIM_KEYS, _NOT_IN_CLAIM)
        table.require("label", '"Lemma 1"')
        self.lacks_model = False
        entries = (*table.listed("part"), *table.listed("step"))
        self.part_names = {str(entry.get("name")) for entry in entries if isinstance(entry, dict)}
        self.model = self.model_of(table, ScopedModel(None, Scope()))
        self.forall = table.names("forall")
        self.given = table.formulas("given")
        self.let = table.definitions()
        self.scope = self.model.scope.extended(table, self.forall, self.let)

    def claim(self, signatures: Mapping[str, Signature] | None, beside: bool = True) -> Claim:
        table = self.table
        if table.flag("draft"):
            if self.part_names:
                table.fault(
                    "draft", "a draft is not checked, but this one has parts", "Delete `draft = true`."
                )
        elif not table.entries.get("part"):
            table.fault("", "the claim has no parts", "Add a `[[part]]` with a `name` and a `then`.")
        names: set[str] = set()
        claim = Claim(
            id=self.full_id(self.path.stem),
            label=table.text("label"),
            path=self.path,
            parts=(*self.parts("part", names), *self.parts("step", names)),
            paper=self.paper,
            model=self.model.model,
            says=table.text("says"),
            reading=table.text("reading"),
            uses=tuple(dict.fromkeys(self.full_id(origin.text.strip()) for origin in table.strings("uses"))),
            where=_where(table),
        )
        if any(part.follows for part in claim.parts):
            table.faults += faults_in_follows(claim, beside)
        if {part.harsher for part in claim.parts if part.role == "part"} == {True}:
            remedy = "Add a part with the kinder reading, which then gives the claim its verdict."
            table.fault("", "every part is a harsher reading", remedy)
        if signatures is not None and not self.lacks_model:
            from corrigenda.language.checker import check_claim

            try:
                check_claim(claim, signatures)
            except InputError as error:
                table.faults += error.faults
        if table.faults:
            raise InputError(*table.faults)
        return claim

    def full_id(self, stem: str) -> str:
        return f"{self.paper.id}/{stem}" if self.paper and "/" not in stem else stem

    def model_of(self, table: Table, default: ScopedModel) -> ScopedModel:
        written = table.entries.get("model")
        if written is None:
            return default
        if isinstance(written, dict):
            return read_model(table.inner("model", written), "model")
        if isinstance(written, str) and written in self.models:
            return self.models[written]
        self.lacks_model = True
        if not isinstance(written, str):
            table.wrong_type("model", "a name or a table", 'Write `model = "name"`, or `[model]`.')
        elif self.paper:
            remedy = f"The models in {PAPER_FILE} are: {', '.join(self.models) or 'none'}."
            table.fault("model", f"the paper has no model `{written}`", suggest(written, self.models, remedy))
        else:
            remedy = (
                f"Give the model as a `[model]` table, or move the file to the folder of its {PAPER_FILE}."
            )
            table.fault("model", f"a stand-alone file cannot name the model `{written}`", remedy)
        return default

    def parts(self, role: Literal["part", "step"], names: set[str]) -> list[Part]:
        parts = []
        for number, entries in enumerate(self.table.listed(role), 1):
            if not isinstance(entries, dict):
                self.table.fault(role, "expected tables", f"Begin each {role} with the heading `[[{role}]]`.")
                continue
            table = self.table.inner(f"{role}[{number}]", entries)
            if name := table.text("name"):
                table.key = f'{role} "{name}"'
            table.allow(_PART_KEYS, _NOT_IN_PART)
            table.require("name", '"i"')
            table.require("then", '"x > 0"')
            if name and name in names:
                table.fault("name", f"duplicate name `{name}`", "Give each part and step a name of its own.")
            names.add(name)
            parts.append(self.part(name, role, table))
        return parts

    def part(
        self, name: str, role: Literal["part", "step"], table: Table, edits: Table | None = None
    ) -> Part:
        """The part in `table`, with its correction; or that correction, whose keys are in `edits`."""
        holders = dict.fromkeys(_CORRECTION_KEYS, table)
        if edits:
            holders |= dict.fromkeys(edits.entries, edits)
        scoped = self.model_of(holders["model"], self.model)
        forall, exists = self.quantified(holders["forall"], holders["exists"], scoped)
        outer = self.scope if scoped is self.model else self.scope_under(scoped)
        scope = outer.extended(table, (*forall, *exists), holders["let"].definitions())
        then = Origin(table.file, holders["then"].place("then"), holders["then"].text("then"))
        # A part's own `then` has been reported if it is missing or empty.
        is_read = then.text or (edits and edits.entries.get("then") == "")
        return Part(
            name=name,
            role=role,
            then=scope.formula(table.formula(then)) if is_read else Formula("", UNREADABLE, then),
            model=scoped.model,
            other_models=self.paper.models if self.paper else (),
            let=tuple(scope.let.values()),
            forall=forall,
            exists=exists,
            given=tuple(map(scope.formula, (*self.given, *holders["given"].formulas("given")))),
            hints=read_hints(holders["hint"], scope) if "hint" in holders["hint"].entries else _NO_HINTS,
            says=holders["says"].text("says"),
            reading=holders["reading"].text("reading"),
            damaged=table.flag("damaged"),
            where=_where(table),
            follows=full_target(table.text("follows"), self.full_id(self.path.stem), self.part_names),
            harsher=table.flag("harsher"),
            loose=table.flag("loose"),
            title=edits.text("title") if edits else "",
            correction=None if edits else self.correction(name, role, table),
        )

    def correction(self, name: str, role: Literal["part", "step"], table: Table) -> Part | None:
        if not (edits := table.table("correction")):
            if table.flag("loose"):
                remedy = f"Add a `[{role}.correction]` whose `then` takes the word in its loose sense."
                table.fault("loose", "the loose sense is not given", remedy)
            return None
        edits.allow((*_CORRECTION_KEYS, "title"), _NOT_IN_CORRECTION)
        return self.part(name, role, table, edits)

    def quantified(
        self, universal: Table, existential: Table, scoped: ScopedModel
    ) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """The names under `forall`, the claim's first, and those under `exists`."""
        forall = tuple(dict.fromkeys((*self.forall, *universal.names("forall"))))
        if not (written := existential.names("exists")):
            return forall, ()
        known = (*scoped.scope.variables, *forall)
        exists = tuple(dict.fromkeys(declared_spelling(name, known) for name in written))
        for both in filter(forall.__contains__, exists):
            message = f"`{both}` is under both `forall` and `exists`"
            existential.fault("exists", message, "Remove it from one: `exists` declares its names itself.")
        return forall, exists

    def scope_under(self, scoped: ScopedModel) -> Scope:
        """The claim's names over a part's own model, whose variables hide definitions that `given` spares."""
        needed = definitions_reached((formula.expression for formula in self.given), self.let)
        let = [one for one in self.let if one.name in needed or one.name not in scoped.scope.variables]
        return scoped.scope.extended(self.table, self.forall, let)


def _where(table: Table) -> str:
    """A place in the paper. A condition here is refused, lest a hypothesis be dropped in silence."""
    place = table.text("where").strip()
    if re.search("[<>≤≥≠]|[=!]=", place):
        with suppress(InputError):
            parse(place)
            remedy = 'Did you mean `given`? A place reads like `where = "Section 3, after equation (8)"`.'
            table.fault("where", "this is a condition, and no place in the paper", remedy)
    return place
