"""Naming the likely slip behind a token that the parser cannot place, with the right spelling."""

from collections.abc import Sequence
from typing import NoReturn

from corrigenda.language.tokens import Lexeme, refuse


def refuse_token(text: str, tokens: Sequence[Lexeme], position: int) -> NoReturn:
    """Explains a token that follows a complete formula."""
    if is_between_digits(text, tokens, position):
        _refuse_decimal_comma(text, tokens, position)
    (before_kind, before, _), (kind, word, column) = tokens[position - 1], tokens[position]
    message, remedy = f"`{word}` cannot stand here", "Check the operators and brackets before it."
    if kind == "=":
        message, remedy = "`=` defines, and does not compare", "Write `==` for an equality."
    elif kind == ",":
        remedy = "Join conditions with `and`, or make each its own string. A point is written `(x, y)`."
    elif kind == "'":
        remedy = "Write a derivative as `diff(f(x), x)`, or `rate(x)` along the flow."
    elif kind in (")", "]"):
        message, remedy = f"this `{word}` closes nothing", "Remove it, or add the opening bracket."
    elif kind in ("name", "number", "("):
        message = f"an operator is missing between `{before}` and `{word}`"
        remedy = f"Write `{before}*{word}` for a product."
        if word.casefold() in ("and", "or"):
            remedy = f"Write `{word.casefold()}` in lower case."
        elif word in ("implies", "iff"):
            remedy = f"Write `{word}(a, b)`."
        elif word == "in":
            remedy = "Write an interval as `0 < x < 1`."
        elif kind == before_kind == "number":
            remedy += " A number has no spaces, and one decimal point at most."
        elif before_kind == "name":
            remedy += f" A function takes parentheses: `{before}({word})`."
    refuse(text, column, message, remedy)


def is_between_digits(text: str, tokens: Sequence[Lexeme], position: int) -> bool:
    """Whether the token is a comma that touches a whole number before it and a digit after it."""
    (_, before, start), (kind, _, column) = tokens[position - 1], tokens[position]
    touches_digits = before.isdigit() and start + len(before) == column
    return kind == "," and touches_digits and text[column : column + 1].isdigit()


def refuse_decimal_commas(text: str, tokens: Sequence[Lexeme], commas: list[int]) -> None:
    """Of those between two brackets. `(0,5)` is a point, but `max(x, 0,5)` and `(0,05)` can only be slips."""
    for position in commas:
        kind, after, _ = tokens[position + 1]
        if kind == "number" and is_between_digits(text, tokens, position):
            padded = after.startswith("0") and after[1:2].isdigit()
            if padded or any(text[tokens[comma][2]] == " " for comma in commas[:2] + commas[-2:]):
                _refuse_decimal_comma(text, tokens, position)


def _refuse_decimal_comma(text: str, tokens: Sequence[Lexeme], position: int) -> NoReturn:
    before, after = tokens[position - 1][1], tokens[position + 1][1]
    remedy = (
        f"Write `{before}.{after}` with a decimal point. "
        "Thousands take no separator, and a comma between two entries takes a space after it."
    )
    refuse(text, tokens[position][2], f"`{before},{after}` looks like a decimal comma", remedy)
