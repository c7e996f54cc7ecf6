"""LaTeX as tokens that know their file and line. pylatexenc does the cutting."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from pylatexenc.latexwalker import LatexWalker, LatexWalkerEndOfStream
from pylatexenc.macrospec import LatexContextDb

PARAGRAPH = "\\par"

_VERBATIM = re.compile(
    r"\\begin\s*\{(verbatim\*?|Verbatim|comment|lstlisting|minted|filecontents\*?)\}"
    r"(?s:.*?)(?:\\end\{\1\}|\Z)"
    r"|\\verb\*?([^A-Za-z\s]).{0,500}?\2|\\(?:url|href)\{[^{}\n]*\}"
)
_COMMAND = re.compile(r"\\[A-Za-z]+")
_INTERNAL_COMMAND = re.compile(r"\\[A-Za-z@]+")
_LONGEST_OPTION = 300


class Location(NamedTuple):
    file: str
    line: int

    def __str__(self) -> str:
        return f"{self.file}:{self.line}"


class Note(NamedTuple):
    """Something that was not read, or was read in one of two ways."""

    place: Location
    message: str

    def __str__(self) -> str:
        return f"{self.place}: {self.message}"


class Token(NamedTuple):
    """One character, or a command with its backslash."""

    text: str
    place: Location
    spaced: bool = False
    """Whether white space comes before it."""
    font: str = ""


def tokenize(text: str, file: str) -> list[Token]:
    """Without comments and verbatim text."""
    text = unicodedata.normalize("NFC", re.sub(r"\r\n?", "\n", text))
    text = re.sub(r"(?m)^[ \t]+$", "", text)
    walker = LatexWalker(text, latex_context=LatexContextDb())
    state = walker.make_parsing_state()
    tokens: list[Token] = []
    place, position, counted, spaced = Location(file, 1), 0, 0, False
    command = _INTERNAL_COMMAND if file.endswith(".sty") else _COMMAND
    while True:
        try:
            found = walker.get_token(position, environments=False, parsing_state=state)
        except LatexWalkerEndOfStream:
            return tokens
        start, position = found.pos, found.pos + found.len
        if breaks := text.count("\n", counted, start):
            place = Location(file, place.line + breaks)
        counted, word = start, text[start:position]
        if found.tok == "comment":
            continue
        if found.tok == "macro":
            if hidden := _VERBATIM.match(text, start):
                position = hidden.end()
                continue
            named = command.match(text, start)
            word = named[0] if named else text[start : start + 2].replace("\n", " ").replace("\t", " ")
            position = start + len(word)
            if word in ("\\makeatletter", "\\makeatother"):
                command = _INTERNAL_COMMAND if word == "\\makeatletter" else _COMMAND
        elif word == "$$":
            word, position = "$", start + 1
        spaced = bool(found.pre_space)
        tokens.append(Token(PARAGRAPH if word == "\n\n" else word, place, spaced))


def spelt(tokens: Iterable[Token]) -> str:
    """The tokens as LaTeX again."""
    pieces = [""]
    for token in tokens:
        runs_on = token.text[0].isalpha() and _COMMAND.fullmatch(pieces[-1])
        pieces += [" ", token.text] if token.spaced or runs_on else [token.text]
    return "".join(pieces).strip()


def joined(tokens: Iterable[Token]) -> str:
    return "".join(token.text for token in tokens)


def excerpt(tokens: Sequence[Token]) -> str:
    # In plain notation an accent comes after its letter.
    text = re.sub(r"(\\[A-Za-z]+|[A-Za-z]) ?(\\(?:d?dot|bar|hat|tilde))\b", r"\2 \1", spelt(tokens[:200]))
    return text if len(text) <= 60 else f"{text[:57]}..."


class Stream:
    """Tokens that are taken from the front, and may be put back there."""

    def __init__(self, tokens: Sequence[Token]) -> None:
        self.stack = list(reversed(tokens))

    def __iter__(self) -> Iterator[Token]:
        while self.stack:
            yield self.stack.pop()

    def push(self, tokens: Sequence[Token]) -> None:
        self.stack.extend(reversed(tokens))

    def peek(self, ahead: int = 0) -> str:
        return self.stack[-1 - ahead].text if ahead < len(self.stack) else ""

    def accept(self, text: str) -> bool:
        found = self.peek() == text
        if found:
            self.stack.pop()
        return found

    def until(self, *ends: str) -> list[Token]:
        """Up to the first of `ends` outside braces, which is dropped."""
        taken, depth = [], 0
        for token in self:
            if depth <= 0 and token.text in ends:
                break
            depth += (token.text == "{") - (token.text == "}")
            taken.append(token)
        return taken

    def argument(self) -> list[Token]:
        """What is between braces, or else one token."""
        if self.accept("{"):
            return self.until("}")
        return [self.stack.pop()] if self.peek() not in ("", "}") else []

    def option(self) -> list[Token] | None:
        """What is between square brackets, if they come next."""
        if self.peek() == "[" and any(self.peek(ahead) == "]" for ahead in range(_LONGEST_OPTION)):
            self.stack.pop()
            return self.until("]")
        return None
