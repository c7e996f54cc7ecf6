"""Cutting a display into its equations, and each of those into its sides."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from corrigenda.manuscript.notation import CLOSING, GAP, OPENING, PROSE, RELATIONS, ROW
from corrigenda.manuscript.tokens import Location, Note, Token, excerpt, joined

_COUNTERS = frozenset(f"{letter}=" for letter in "ijkmnt")
_JOINING = RELATIONS | {"+", "-", "*", "/", "\\pm", "\\land", "\\lor"}


@dataclass(frozen=True)
class PrintedClause:
    """One equation or chain of comparisons, or a formula with no relation in it."""

    tokens: Sequence[Token]
    doubts: Sequence[Note] = ()

    @property
    def place(self) -> Location:
        return self.tokens[0].place

    @cached_property
    def sides(self) -> list[list[Token]]:
        return split(self.tokens, RELATIONS)

    @cached_property
    def relations(self) -> list[str]:
        return [
            token.text for token, depth in with_depths(self.tokens) if not depth and token.text in RELATIONS
        ]


def with_depths(tokens: Sequence[Token]) -> Iterator[tuple[Token, int]]:
    """Each token with the number of brackets around it. A bracket counts as inside itself."""
    depth = 0
    for token in tokens:
        depth += token.text in OPENING
        yield token, depth
        depth = max(0, depth - (token.text in CLOSING))


def split(tokens: Sequence[Token], separators: frozenset[str] | tuple[str, ...]) -> list[list[Token]]:
    """At the separators outside all brackets."""
    pieces: list[list[Token]] = [[]]
    for token, depth in with_depths(tokens):
        if not depth and token.text in separators:
            pieces.append([])
        else:
            pieces[-1].append(token)
    return pieces


def clauses(tokens: Sequence[Token]) -> list[PrintedClause]:
    """Punctuation and words always end one. A new line or a gap does if an equation begins after it."""
    found: list[PrintedClause] = []
    for run in split(tokens, (",", ";", PROSE, "\\forall")):
        if found and _is_decimal_comma(found[-1].tokens, run):
            doubt = Note(
                run[0].place, "a comma between digits is read as ending the formula, not as a decimal"
            )
            found[-1] = PrintedClause(found[-1].tokens, [*found[-1].doubts, doubt])
        pieces = [_without_brackets(piece) for piece in split(run, (GAP, ROW)) if piece]
        current: list[Token] = []
        doubts: list[Note] = []
        is_related = False
        for piece, following in zip(pieces, [*pieces[1:], []], strict=False):
            if _is_caption(piece) and not _runs_on(current or piece, following or piece):
                continue
            relates = bool(PrintedClause(piece).relations)
            if current and (is_related or current[-1].text in (".", ":")) and not _runs_on(current, piece):
                if relates or joined(following[:1]) in RELATIONS or current[-1].text in (".", ":"):
                    found.append(PrintedClause(current, doubts))
                    current, doubts, is_related = [], [], False
                elif _is_tag(piece):
                    continue
                else:
                    message = f"`{excerpt(piece)}` follows a break with no operator; it is read as a factor"
                    doubts.append(Note(piece[0].place, message))
            is_repeated = current and current[-1].text == piece[0].text and piece[0].text in _JOINING
            if is_repeated and current.pop().text == "-":
                doubts.append(Note(piece[0].place, "a minus on both sides of a break is read as one"))
            current += piece
            is_related |= relates
        found.append(PrintedClause(current, doubts))
    trimmed = (PrintedClause(_without_stop(clause.tokens), clause.doubts) for clause in found)
    return [clause for clause in trimmed if clause.tokens]


def _runs_on(current: Sequence[Token], piece: Sequence[Token]) -> bool:
    return current[-1].text in _JOINING or piece[0].text in _JOINING


def _is_decimal_comma(before: Sequence[Token], after: Sequence[Token]) -> bool:
    touches = before and after and joined((before[-1], after[0])).isdigit() and not after[0].spaced
    return bool(touches and PrintedClause(before).relations and joined(before[:2]) not in _COUNTERS)


def _without_brackets(piece: list[Token]) -> list[Token]:
    """Those around a condition, as in `(t > 0)`."""
    inside = piece[1:-1]
    is_bracketed = piece[0].text == "(" and all(depth for _, depth in with_depths(piece))
    return (
        inside
        if is_bracketed and len(inside) < 40 and PrintedClause(inside).relations and "(" not in joined(inside)
        else piece
    )


def _is_caption(piece: Sequence[Token]) -> bool:
    """A word that stands beside an equation, such as `prey` or `(prey)`."""
    inside = piece[1:-1] if piece[0].text == "(" else piece
    return len(inside) == 1 and (
        inside[0].text == PROSE or (inside[0].font == "\\rm" and len(inside[0].text) > 2)
    )


def _is_tag(piece: Sequence[Token]) -> bool:
    return bool(re.fullmatch(r"\(\d+(?:\.\d+)?[a-z]?\)", joined(piece)))


def _without_stop(tokens: Sequence[Token]) -> Sequence[Token]:
    return tokens[:-1] if tokens and tokens[-1].text in (".", ":") else tokens
