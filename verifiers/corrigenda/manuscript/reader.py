"""The place of a reader in one formula, and its simplest moves."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

from corrigenda.language.syntax import Expression
from corrigenda.manuscript.context import Findings, FormulaContext
from corrigenda.manuscript.notation import (
    CLOSING,
    OPENING,
    Unreadable,
)
from corrigenda.manuscript.tokens import Note, Stream, Token, joined


class Reader(ABC):
    def __init__(
        self, tokens: Sequence[Token], near: Token, context: FormulaContext, found: Findings, depth: int
    ):
        self.stream, self.near = Stream(tokens), near
        self.context, self.found, self.depth = context, found, depth
        self.length = len(tokens)

    def refuse(self, reason: str) -> Unreadable:
        return Unreadable((self.stream.stack[-1] if self.stream.stack else self.near).place, reason)

    def doubt(self, message: str) -> None:
        self.found.doubts.append(Note(self.near.place, message))

    def take(self) -> Token:
        self.near = self.stream.stack.pop()
        return self.near

    def skip(self, text: str) -> list[Token]:
        taken: list[Token] = []
        while len(joined(taken)) < len(text):
            taken.append(self.take())
        return taken

    def bracketed(self) -> list[Token]:
        opening = self.take()
        inside: list[Token] = []
        depth = 1
        for token in self.stream:
            depth += (token.text in OPENING) - (token.text in CLOSING)
            if depth == 0:
                if token.text == OPENING[opening.text]:
                    return inside
                raise Unreadable(token.place, f"`{opening.text}` is closed by `{token.text}`")
            inside.append(token)
        raise Unreadable(opening.place, f"`{opening.text}` is not closed")

    def is_at_start(self) -> bool:
        """Whether the factor being read is the first of a whole side."""
        return self.depth == 2 and len(self.stream.stack) == self.length

    @abstractmethod
    def inner(self, tokens: Sequence[Token]) -> Expression:
        """The whole of a formula within this one."""

    @abstractmethod
    def factor(self) -> Expression:
        """The next factor, with its powers."""
