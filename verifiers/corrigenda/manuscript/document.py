"""A manuscript as its title, its numbered statements, and its formulas in their sentences."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from corrigenda.language.errors import Fault, InputError
from corrigenda.manuscript import prose
from corrigenda.manuscript.clauses import PrintedClause, clauses
from corrigenda.manuscript.conversion import with_lists_spread
from corrigenda.manuscript.macros import expand
from corrigenda.manuscript.notation import Unreadable, plain_notation
from corrigenda.manuscript.numbering import Numbering
from corrigenda.manuscript.sources import Sources
from corrigenda.manuscript.symbols import distinct_variants
from corrigenda.manuscript.tokens import PARAGRAPH, Location, Note, Stream, Token, joined, spelt

_ASSERT_NOTHING = ("definition", "assumption", "hypothesis", "notation", "convention", "problem", "question")
_DISPLAY = re.compile(
    r"\\begin\{(equation|multline|dmath|displaymath|math|empheq|"
    r"(?P<rows>align|flalign|alignat|eqnarray|gather|IEEEeqnarray|(?:sub)?numcases))(?P<star>\*?)\}"
)
_REFERENCE = re.compile(r"\\(?:eq|auto|[cC]|v|name)?ref")
_PROOF = re.compile(r"(?i)\\(begin|end)\{(?:proof|pf|prf|IEEEproof)\*?\}")
_TYPED = re.compile(r"\{?(?:(Theorem|Lemma|Proposition|Corollary)~?(\d+(?:\.\d+)*)|Proof)[.:]?\}?[.:]?")
_ABBREVIATION = re.compile(r"(?i)(?:i\.e|e\.g|eqs?|figs?|cf|resp|al|viz|sec|w\.r\.t)$")
_MOST_FORMULAS = 20_000
_MOST_CLAUSES = 200
_LONGEST_SENTENCE = 1_000
_MOST_STATEMENTS = 1_000


@dataclass(eq=False)
class Statement:
    label: str
    place: Location
    sentences: list["Sentence"] = field(default_factory=list)
    proof: list["Sentence"] = field(default_factory=list)


@dataclass(eq=False)
class Sentence:
    position: int
    paragraph: int
    subsection: int
    section: int
    statement: Statement | None
    """The one that it is part of, or whose proof it is part of."""
    in_proof: bool
    pieces: list["Token | Passage"] = field(default_factory=list)
    """A reference is one token: `\\ref` and its key."""
    references: list[str] = field(default_factory=list)

    @cached_property
    def words(self) -> str:
        """In lower case, with `$` for each formula."""
        return _lowered(self.pieces)

    @cached_property
    def passages(self) -> list["Passage"]:
        return [piece for piece in self.pieces if isinstance(piece, Passage)]


@dataclass(eq=False)
class Passage:
    """One stretch of mathematics, in the line or displayed."""

    tokens: Sequence[Token]
    clauses: Sequence[PrintedClause]
    sentence: Sentence
    lead: str
    """The words since the formula before it in the sentence."""
    is_display: bool
    labels: Sequence[str] = ()
    numbers: Sequence[str] = ()

    @property
    def place(self) -> Location:
        return self.tokens[0].place


@dataclass
class Manuscript:
    title: str = ""
    authors: list[str] = field(default_factory=list)
    statements: list[Statement] = field(default_factory=list)
    sentences: list[Sentence] = field(default_factory=list)
    passages: list[Passage] = field(default_factory=list)
    labelled: dict[str, Statement] = field(default_factory=dict)
    numbers: dict[str, str] = field(default_factory=dict)
    """What a reference to each label prints."""
    variants: frozenset[str] = frozenset()
    notes: list[Note] = field(default_factory=list)


def read_manuscript(path: Path) -> Manuscript:
    manuscript = Manuscript()
    sources = Sources(path, manuscript.notes)
    tokens = expand(sources.main(), manuscript.notes, sources)
    manuscript.variants = distinct_variants(tokens)
    _Reader(tokens, manuscript).read()
    return manuscript


def _lowered(pieces: Sequence[Token | Passage]) -> str:
    return "".join(
        " $"
        if isinstance(piece, Passage)
        else " "
        if piece.text[0] in "\\~"
        else " " * piece.spaced + piece.text
        for piece in pieces
        if isinstance(piece, Passage) or piece.text not in ("{", "}")
    ).lower()


class _Reader:
    def __init__(self, tokens: Sequence[Token], manuscript: Manuscript) -> None:
        self.stream, self.manuscript, self.numbering = Stream(tokens), manuscript, Numbering()
        self.in_body = not any(token.text == "\\begin{document}" for token in tokens)
        self.paragraph = self.subsection = self.section = 0
        self.statement: Statement | None = None
        self.closing = ""
        """What ends the statement, while it is open."""
        self.in_proof = False
        self.number = ""
        """What a `\\label` here would stand for."""
        self.group: list[str] | None = None
        """The labels of an open `subequations`."""
        self.sentence: Sentence | None = None
        self.lead: list[Token] = []

    def read(self) -> None:
        for token in self.stream:
            text = token.text
            if text[0] == "\\" and (self.numbering.obey(text, self.stream) or self.title_page(text)):
                continue
            if not self.in_body:
                self.in_body = text == "\\begin{document}"
            elif text == "$":
                is_display = self.stream.peek() == "$" and self.stream.accept("$")
                tokens = self.stream.until("$", PARAGRAPH)
                if is_display:
                    self.stream.accept("$")
                self.mathematics(tokens, is_display)
            elif text[0] != "\\":
                self.append(token)
            elif text in ("\\(", "\\["):
                self.mathematics(self.stream.until("\\)", "\\]"), text == "\\[")
            elif display := _DISPLAY.fullmatch(text):
                self.display(token, display)
            elif not self.structure(token):
                self.append(token)

    def title_page(self, command: str) -> bool:
        if command.lower() not in ("\\title", "\\author"):
            return False
        self.stream.accept("*")
        self.stream.option()
        argument = self.stream.argument()
        if command.lower() == "\\title":
            self.manuscript.title = self.manuscript.title or prose.words(argument)
        elif len(self.manuscript.authors) < 100:
            self.manuscript.authors += prose.names(argument)[:100]
        return True

    def structure(self, token: Token) -> bool:
        text, stream = token.text, self.stream
        if text == PARAGRAPH:
            # A blank line beside a display seldom means a new paragraph.
            if self.sentence is None or not (self.lower_case_follows() or self.display_follows()):
                if self.closing == PARAGRAPH and self.statement and self.statement.sentences:
                    self.leave_block()
                self.new_paragraph()
        elif text in ("\\chapter", "\\section", "\\subsection", "\\subsubsection"):
            if not stream.accept("*"):
                self.number = self.numbering.step(text[1:])
            stream.option()
            stream.argument()
            self.subsection += 1
            self.section += "sub" not in text
            self.leave_block()
        elif text in ("\\textbf", "\\bf", "\\textit", "\\it", "\\emph", "\\em", "\\textsc", "\\sc"):
            return self.typed_heading(token)
        elif text == "\\qed" and self.in_proof:
            self.leave_block()
        elif text == "\\label":
            self.label(joined(stream.argument()))
        elif _REFERENCE.fullmatch(text):
            stream.accept("*")
            for key in joined(stream.argument()).split(","):
                self.append(token._replace(text=f"\\ref {key}", font=text))
                self.current().references.append(key)
        elif text == "\\begin{subequations}":
            self.group, self.number = [], self.numbering.step("equation")
        elif text == "\\end{subequations}":
            self.group = None
        elif text.startswith("\\begin{") and text[7:-1] in self.numbering.environments:
            self.begin_statement(token)
        elif text == self.closing:
            self.leave_block()
        elif proof := _PROOF.fullmatch(text):
            self.leave_block()
            if proof[1] == "begin":
                self.statement, self.in_proof = self.proved(), True
        elif text == "\\begin{thebibliography}":
            stream.until("\\end{thebibliography}")
        else:
            return False
        return True

    def typed_heading(self, font: Token) -> bool:
        """Opens a statement or proof whose heading is typed by hand, as `{\\bf Theorem 2.1.}`."""
        heading = _TYPED.match("".join(map(self.stream.peek, range(24))))
        if not heading or (self.sentence and self.sentence.words.strip()):
            return False
        del self.stream.stack[-len(heading[0]) :]
        self.leave_block()
        if not heading[1]:
            self.statement, self.in_proof = self.proved(), True
        else:
            self.open(Statement(f"{heading[1]} {heading[2]}", font.place), PARAGRAPH)
        return True

    def leave_block(self) -> None:
        self.statement, self.in_proof, self.closing = None, False, ""
        self.new_paragraph()

    def open(self, statement: Statement, closing: str) -> None:
        self.statement, self.in_proof, self.closing = statement, False, closing
        self.manuscript.statements.append(statement)
        _limit(len(self.manuscript.statements), _MOST_STATEMENTS, "statements", statement.place)

    def display_follows(self) -> bool:
        text = self.stream.peek()
        return text in ("\\[", "\\begin{subequations}") or bool(_DISPLAY.fullmatch(text))

    def label(self, key: str) -> None:
        self.manuscript.numbers[key] = self.number
        if self.group is not None:
            self.group.append(key)
        elif self.statement and not self.in_proof:
            self.manuscript.labelled[key] = self.statement

    def begin_statement(self, token: Token) -> None:
        name, counter = self.numbering.environments[token.text[7:-1]]
        self.number = self.numbering.step(counter)
        self.new_paragraph()
        if name.lower() not in _ASSERT_NOTHING:
            self.open(Statement(f"{name} {self.number}", token.place), token.text.replace("begin", "end", 1))

    def proved(self) -> Statement | None:
        """The statement that the heading of a proof names, or else the last one."""
        keys = re.findall(r"ref\{([^{}]*)\}", joined(self.stream.option() or ()))
        named = [self.manuscript.labelled[key] for key in keys if key in self.manuscript.labelled]
        return next(iter(named + self.manuscript.statements[-1:]), None)

    def new_paragraph(self) -> None:
        self.paragraph += 1
        self.sentence = None

    def current(self) -> Sentence:
        if self.sentence is None:
            sentences = self.manuscript.sentences
            self.sentence = Sentence(
                len(sentences), self.paragraph, self.subsection, self.section, self.statement, self.in_proof
            )
            self.lead = []
            sentences.append(self.sentence)
            if self.statement:
                (self.statement.proof if self.in_proof else self.statement.sentences).append(self.sentence)
        return self.sentence

    def append(self, token: Token) -> None:
        self.current().pieces.append(token)
        is_stop = (
            token.text == "."
            and self.stream.stack
            and not _ABBREVIATION.search(spelt(self.lead[-6:]).rpartition(" ")[2])
        )
        self.lead.append(token)
        if (
            is_stop
            and (self.stream.stack[-1].spaced or self.stream.peek()[0] == "\\")
            and not self.lower_case_follows()
        ):
            self.sentence = None

    def lower_case_follows(self) -> bool:
        return self.stream.peek().isalpha() and self.stream.peek().islower()

    def display(self, begin: Token, kind: re.Match[str]) -> None:
        end = begin._replace(text=begin.text.replace("begin", "end", 1))
        tokens = self.stream.until(end.text)
        is_numbered = not kind["star"] and kind[1] not in ("displaymath", "math")
        labels, numbers = list(self.group or ()), [self.number] * (self.group is not None)
        for row in _rows(tokens) if kind["rows"] else [tokens]:
            text = joined(row)
            if tag := re.search(r"\\tag\*?\{([^{}]*)\}", text):
                numbers.append(tag[1])
            elif is_numbered and self.group is None and not re.search(r"\\no(?:number|tag)", text):
                numbers.append(self.numbering.step("equation"))
            for key in re.findall(r"\\label\{([^{}]*)\}", text):
                labels.append(key)
                self.manuscript.numbers[key] = numbers[-1] if numbers else ""
        self.mathematics([begin, *tokens, end], True, labels, numbers)

    def mathematics(
        self,
        tokens: Sequence[Token],
        is_display: bool,
        labels: Sequence[str] = (),
        numbers: Sequence[str] = (),
    ) -> None:
        if self.in_proof and joined(tokens[-1:]) in ("\\Box", "\\square", "\\blacksquare"):
            self.leave_block()
        if not tokens:
            return
        try:
            plain = plain_notation(tokens)
        except Unreadable as error:
            self.manuscript.notes.append(Note(error.place, f"a formula is not read: {error.reason}"))
            plain = []
        if self.sentence and len(self.sentence.pieces) > _LONGEST_SENTENCE:
            self.sentence = None
        sentence, found = self.current(), clauses(plain)
        if len(found) > _MOST_CLAUSES:
            message = f"a display is not read: it has more than {_MOST_CLAUSES} formulas"
            self.manuscript.notes.append(Note(tokens[0].place, message))
            found = []
        found = with_lists_spread(found)
        passage = Passage(tokens, found, sentence, _lowered(self.lead), is_display, labels, numbers)
        sentence.pieces.append(passage)
        self.manuscript.passages.append(passage)
        self.lead = []
        _limit(len(self.manuscript.passages), _MOST_FORMULAS, "formulas", passage.place)
        has_stop = re.search(r"\.(?:\\quad|\\\\)*$", joined(plain[-8:]))
        if has_stop and self.group is None and not (self.lower_case_follows() or self.display_follows()):
            self.sentence = None


def _rows(tokens: Sequence[Token]) -> list[list[Token]]:
    rows: list[list[Token]] = [[]]
    depth = 0
    for token in tokens:
        depth += token.text.startswith("\\begin{") - token.text.startswith("\\end{")
        if token.text == "\\\\" and not depth:
            rows.append([])
        else:
            rows[-1].append(token)
    return rows


def _limit(count: int, limit: int, things: str, place: Location) -> None:
    if count > limit:
        message = f"the manuscript has more than the limit of {limit:,} {things}"
        raise InputError(Fault(str(place), message=message, remedy="Give one chapter at a time."))
