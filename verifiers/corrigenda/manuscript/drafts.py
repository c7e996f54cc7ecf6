"""A draft for each numbered statement: all of its file but the parts, which take a reader."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from corrigenda.language.names import find_cycle
from corrigenda.language.syntax import Name
from corrigenda.manuscript import files, prose
from corrigenda.manuscript.context import Findings, FormulaContext
from corrigenda.manuscript.conversion import as_text, context_of, read_clause
from corrigenda.manuscript.definitions import Closure, PrintedDefinition
from corrigenda.manuscript.document import Manuscript, Passage, Sentence, Statement
from corrigenda.manuscript.models import PrintedModel
from corrigenda.manuscript.notation import Unreadable
from corrigenda.manuscript.tokens import Note, Token, excerpt, spelt

_MOST_LINES = 200
_LONGEST_TEXT = 3_000
_PART = """\
# [[part]]
# name = "i"
# given = []
# then = ""
"""


class Drafts:
    def __init__(
        self, manuscript: Manuscript, subjects: Mapping[Sentence, PrintedModel], taken: Sequence[str]
    ) -> None:
        self.manuscript, self.subjects = manuscript, subjects
        self.stems: dict[Statement, str] = {}
        stems = set(taken)
        for statement in manuscript.statements:
            stem = re.sub(r"[^\w.]+", "-", statement.label.lower()).strip("-.")[-60:]
            self.stems[statement] = next(
                one for k in range(1, len(stems) + 2) if (one := stem + f"-{k}" * (k > 1)) not in stems
            )
            stems.add(self.stems[statement])
        self.uses = self._uses()

    def _uses(self) -> dict[str, list[str]]:
        """References back come first. One ahead is kept unless it closes a circle."""
        order = {statement: position for position, statement in enumerate(self.manuscript.statements)}
        links = {
            (statement, used): None
            for statement in order
            for sentence in (*statement.sentences, *statement.proof)
            for key in sentence.references
            if (used := self.manuscript.labelled.get(key)) and used is not statement
        }
        uses: dict[str, list[str]] = {stem: [] for stem in self.stems.values()}
        for statement, used in sorted(links, key=lambda link: order[link[1]] > order[link[0]]):
            stem = self.stems[statement]
            uses[stem].append(self.stems[used])
            if order[used] > order[statement] and find_cycle([stem], uses):
                uses[stem].pop()
        return uses

    def model_of(self, statement: Statement) -> PrintedModel | None:
        return self.subjects.get(statement.sentences[-1]) if statement.sentences else None

    def definitions(self, statement: Statement) -> list[PrintedDefinition]:
        """What the statement itself defines in terms of its model."""
        model, found = self.model_of(statement), Closure()
        if model is None or model.refusal:
            return []
        for name, entries in model.glossary.entries.items():
            for one in entries:
                if one.sentence.statement is statement and not one.sentence.in_proof:
                    trial = model.close(Name(name), one.sentence, Closure(dict(found.definitions)))
                    found = found if trial.unknown or trial.doubts else trial
        return [
            one
            for name, one in found.definitions.items()
            if name not in model.let or model.let[name].text != one.text
        ]

    def text(self, statement: Statement, let: Sequence[PrintedDefinition], notes: list[Note]) -> str:
        model = self.model_of(statement)
        says = re.sub(r"\[(\(?\w{1,4}[).])\]", r"\1", " ".join(map(self._in_words, statement.sentences)))
        text = files.comment(
            "A draft is not checked. Make parts of the formulas below, and delete `draft = true`."
        )
        text += f"format = 1\ndraft = true\nlabel = {files.quoted(statement.label)}\n"
        text += f"where = {files.quoted(str(statement.place))}\n"
        text += f"says = {files.quoted(says[:_LONGEST_TEXT])}\n" * bool(says)
        if model:
            rival = model.rivals.get(statement.sentences[-1])
            text += f"{'# ' * bool(model.refusal)}model = {files.quoted(model.system.name)}"
            text += f"  # or {files.quoted(rival.system.name)}\n" if rival else "\n"
        text += files.listed("uses", self.uses[self.stems[statement]]) + files.definitions(let)
        for heading, sentences in (("statement", statement.sentences), ("proof", statement.proof)):
            # What is not read in a proof is mostly limits and integrals, and is told in the file alone.
            lines = dict.fromkeys(self._formulas(sentences, notes if heading == "statement" else []))
            if lines:
                text += f"\n# Formulas of the {heading}, by line:\n"
                text += "".join(
                    f"#   {files.one_line(line)[:_LONGEST_TEXT]}\n" for line in list(lines)[:_MOST_LINES]
                )
        return f"{text}\n{_PART}"

    def _context(self, passage: Passage) -> FormulaContext:
        model = self.subjects.get(passage.sentence)
        return (
            model.context
            if model
            else context_of(passage.clauses, FormulaContext(variants=self.manuscript.variants))
        )

    def _formulas(self, sentences: Sequence[Sentence], notes: list[Note]) -> Iterator[str]:
        for passage in (passage for sentence in sentences for passage in sentence.passages):
            context = self._context(passage)
            for clause in passage.clauses:
                if not clause.relations and not passage.is_display:
                    continue
                findings = Findings()
                try:
                    yield f"{clause.place.line}: {as_text(read_clause(clause, context, findings))}"
                except Unreadable as error:
                    findings.doubts = [
                        Note(error.place, f"`{excerpt(clause.tokens)}` is not converted: {error.reason}")
                    ]
                    if error.reason.endswith("at one time"):
                        yield f"{clause.place.line}: {findings.doubts.pop().message}"
                notes += findings.doubts
                yield from (f"{doubt.place.line}: CHECK: {doubt.message}" for doubt in findings.doubts)

    def _in_words(self, sentence: Sentence) -> str:
        pieces = []
        for is_text, run in groupby(sentence.pieces, lambda piece: isinstance(piece, Token)):
            found = list(run)
            if is_text:
                pieces.append(prose.words([self._printed(one) for one in found if isinstance(one, Token)]))
            pieces += [self._converted(one) for one in found if isinstance(one, Passage)]
        return re.sub(r" (?=[-,.;:)](?:\D|$))(?!- )|(?<=\() ", "", " ".join(filter(None, pieces)))

    def _printed(self, token: Token) -> Token:
        if token.text.startswith("\\ref "):
            number = self.manuscript.numbers.get(token.text[5:]) or "?"
            return token._replace(text=f"({number})" if token.font == "\\eqref" else number)
        return token._replace(text=" ") if token.text.startswith(("\\begin{", "\\end{", "\\item")) else token

    def _converted(self, passage: Passage) -> str:
        context = self._context(passage)
        try:
            return ", ".join(as_text(read_clause(one, context, Findings())) for one in passage.clauses)
        except Unreadable:
            return f"${spelt(passage.tokens)}$"
