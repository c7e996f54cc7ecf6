"""Cutting a formula into tokens, in the spellings that people type and paste."""

import re
import unicodedata
from functools import lru_cache
from itertools import accumulate
from typing import Final, NoReturn

from corrigenda.language import limits
from corrigenda.language.errors import Fault, InputError

Lexeme = tuple[str, str, int]
"""Kind, text and column. An operator is its own kind; the others are number, name, superscript and end."""


class Binding:
    """How tightly each kind of operator holds its operands."""

    OR: Final = 1
    AND: Final = 2
    NOT: Final = 3
    COMPARISON: Final = 4
    SUM: Final = 5
    PRODUCT: Final = 6
    SIGN: Final = 7
    POWER: Final = 8
    ATOM: Final = 9


BINDING = {
    "or": Binding.OR,
    "and": Binding.AND,
    **dict.fromkeys(("==", "!=", "<", "<=", ">", ">="), Binding.COMPARISON),
    **dict.fromkeys("+-", Binding.SUM),
    **dict.fromkeys("*/", Binding.PRODUCT),
    "^": Binding.POWER,
}

_OPERATORS = {
    **{operator: operator for operator in (*BINDING, "not", *"()[],='")},
    **dict.fromkeys("−–‐‑‒﹣－", "-"),
    **dict.fromkeys("·×⋅∙∗•", "*"),
    **dict.fromkeys("÷∕⁄", "/"),
    **dict.fromkeys("≤⩽≦", "<="),
    **dict.fromkeys("≥⩾≧", ">="),
    **dict.fromkeys("′’", "'"),
    "**": "^",
    "≠": "!=",
    "∧": "and",
    "∨": "or",
    "¬": "not",
}
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_LOWERED = str.maketrans(_SUPERSCRIPTS + "⁻⁺", "0123456789-+")
_TOKEN = re.compile(
    r"([(),+/^]|\*\*?|(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?"
    rf"|(?:[^\W{_SUPERSCRIPTS}]++|[∆\u0300-\u036f])+"
    rf"|[⁻⁺]?[{_SUPERSCRIPTS}]+"
    r"|<=>|[=!<>~]=|=[<>]|<>|->|&&|\|\||[^\s\u200b-\u200f\u2060\ufeff])"
)
"""A common operator, a number, a word, a superscript or any other sign. Only spaces lie between them."""

_SPELLINGS = {
    spelling: remedy
    for spellings, remedy in {
        "& &&": "Write `and`.",
        "||": "Write `or`.",
        "|": "Write `abs(x)` for an absolute value, and `or` between conditions.",
        "! ~": "Write `not` before a condition, and `!=` for unequal. There is no factorial.",
        "<> ~=": "Write `!=`.",
        "=<": "Write `<=`.",
        "=>": "Write `>=` to compare, or `implies(a, b)`.",
        "-> → ⇒ ⟹": "Write `implies(a, b)`.",
        "<=> ⇔ ⟺ ↔": "Write `iff(a, b)`.",
        "{ }": "Formulas are not LaTeX. Write `x^(n + 1)` for x^{n+1}, and `x_1` for x_{1}.",
        "$": "Formulas are not LaTeX. Leave out the dollar signs.",
        "√": "Write `sqrt(x)`.",
        "≈": "Write `approx(x, 0.148)`.",
        "± ∓": "State the two cases apart, or join them with `or`.",
        "∈": "Write an interval as `0 < x < 1`.",
        "∞": "All values are finite. Write `x > 0` for an interval with no upper end.",
        ";": "Separate entries with commas, and write a matrix as `[[a, b], [c, d]]`.",
        "%": "Write a percentage as a fraction, such as `5/100`.",
        "—": "Write `-` for a minus sign.",
        "#": "Put a comment outside the quotes.",
    }.items()
    for spelling in spellings.split()
}
_LATEX = {
    **dict.fromkeys(("frac", "dfrac", "tfrac"), "(a)/(b)"),
    **dict.fromkeys(("cdot", "times"), "*"),
    **dict.fromkeys(("le", "leq"), "<="),
    **dict.fromkeys(("ge", "geq"), ">="),
    **dict.fromkeys(("ne", "neq"), "!="),
    **dict.fromkeys(("land", "wedge"), "and"),
    **dict.fromkeys(("lor", "vee"), "or"),
    **dict.fromkeys(("lnot", "neg"), "not"),
    **dict.fromkeys(("to", "implies", "rightarrow", "Rightarrow"), "implies(a, b)"),
    **dict.fromkeys(("iff", "Leftrightarrow"), "iff(a, b)"),
    **dict.fromkeys(("in", "notin"), "0 < x < 1"),
    "lt": "<",
    "gt": ">",
    "approx": "approx(x, 0.148)",
    "sqrt": "sqrt(x)",
    "left": "(",
    "right": ")",
    "ln": "log(x)",
    "dot": "x'",
}


def refuse(text: str, column: int, message: str, remedy: str = "") -> NoReturn:
    raise InputError(Fault(column=column, message=message, remedy=remedy, text=text))


def latex_remedy(after_backslash: str) -> str:
    """How to spell the LaTeX command with which the text begins."""
    command = re.match(r"[A-Za-z]+", after_backslash)
    if not command:
        return "Leave out the backslash; division is `/`."
    if re.fullmatch(r"rm|math[a-z]+|text[a-z]*|q?quad|displaystyle|nonumber|tag|label", command[0]):
        return f"Leave out `\\{command[0]}`."
    return f"Write `{_LATEX.get(command[0], command[0])}` in place of `\\{command[0]}`."


def tokenize(text: str) -> list[Lexeme]:
    if len(text) > limits.FORMULA_CHARACTERS:
        message = f"the formula has {len(text):,} characters, and the limit is {limits.FORMULA_CHARACTERS:,}"
        refuse(text, 1, message, "Name its pieces with `let`.")
    pieces = _TOKEN.split(text)
    words = pieces[1::2]
    columns = list(accumulate(map(len, pieces), initial=1))[1::2]
    kinds = list(map(_plain_kind, words))
    tokens = list(zip((*kinds, "end"), (*words, ""), columns, strict=True))
    return [token if token[0] else _pasted(*token[1:], text) for token in tokens] if "" in kinds else tokens


@lru_cache(maxsize=4096)
def _plain_kind(word: str) -> str:
    """Empty for a token that must be respelt or refused."""
    if word in _OPERATORS or not word.isascii():
        return _OPERATORS.get(word, "")
    return "name" if word.isidentifier() else "number" if word.lstrip(".")[:1].isdigit() else ""


def _pasted(word: str, column: int, text: str) -> Lexeme:
    if word[0] in ".0123456789" and word != ".":
        return "number", word.replace("−", "-"), column
    if word[-1] in _SUPERSCRIPTS:
        return "superscript", word.translate(_LOWERED), column
    if not re.match(r"[\w∆\u0300-\u036f]", word):
        _refuse_sign(word, text, column)
    return "name", _foreign_name(word, text, column), column


def _foreign_name(word: str, text: str, column: int) -> str:
    word = word.replace("∆", "Δ")
    for offset, character in enumerate(word):
        if unicodedata.decomposition(character).startswith("<super>"):
            refuse(text, column + offset, f"`{character}` is a raised letter", "Write a power as `x^n`.")
        if not (
            character.isidentifier() or (offset and f"x{character}".isidentifier() | character.isdigit())
        ):
            _refuse_sign(character, text, column + offset)
    return unicodedata.normalize("NFC", word)


def _refuse_sign(sign: str, text: str, column: int) -> NoReturn:
    if sign == "\\":
        refuse(text, column, "a backslash: formulas are plain text, not LaTeX", latex_remedy(text[column:]))
    if sign in _SPELLINGS:
        refuse(text, column, f"`{sign}` is not part of the language", _SPELLINGS[sign])
    described = f"`{sign}`" if sign.isprintable() else "the character"
    if not (sign.isascii() and sign.isprintable()):
        described += f" (U+{ord(sign):04X} {unicodedata.name(sign, 'with no name')})"
    remedy = "A formula is made of names, numbers such as `0.5` or `1/2`, `+ - * / ^`, comparisons and calls."
    refuse(text, column, f"{described} is not part of the language", remedy)
