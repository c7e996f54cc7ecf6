"""Reading TOML as editors save it: any common encoding and line ending, with pasted spaces."""

import re
import tomllib
from pathlib import Path
from typing import NoReturn

from corrigenda.language import limits
from corrigenda.language.decoding import decode
from corrigenda.language.errors import Fault, InputError
from corrigenda.language.tokens import latex_remedy

_USUAL_BYTES = 2**14
_INVISIBLE = "\u200b\u2060\ufeff"
# Most files need none of these patterns, so they are compiled on first use.
_ODD_SPACE = f"[{_INVISIBLE}\u00a0\u2000-\u200a\u202f\u205f\u3000]"
_STRING_OR_COMMENT = (
    r'(?s)"""(?:[^"\\]|\\.|"(?!""))*+"{0,5}|"(?:[^"\\\n]|\\.)*+"?'
    r"|'''.*?(?:'{3,5}|\Z)|'[^'\n]*+'?|#[^\n]*"
)
# TOML would read `\nu` as a line break and `u`, and so change the formula without a word.
_ESCAPE = (
    r"\\(?:(?P<latex>[bf]|(?:n(?:u|eq?|eg|abla)|t(?:au|heta|imes|anh?|ext[a-z]*|frac|ilde|o)"
    r"|r(?:ho|ight[a-z]*))(?![A-Za-z]))|[ntr\"\\]|u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8}|[ \t]*\n|(?P<unknown>))"
)
_STARTS_AN_ESCAPE = "a backslash in a double-quoted TOML string starts an escape"
REFUSED_BACKSLASH = "⧵"
"""Stands for a backslash that has been reported, while the rest of its file is examined."""


def read_text(path: Path) -> str:
    try:
        with open(path, "rb") as file:
            # Asking for the limit at once would allocate that much for every file.
            content = file.read(_USUAL_BYTES)
            if len(content) == _USUAL_BYTES:
                content += file.read(limits.FILE_BYTES)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        _refuse(path, f"cannot be read: {reason}", "Check the path and the file's permissions.")
    if len(content) > limits.FILE_BYTES:
        _refuse_size(path)
    return decode(content, path)


def parse_toml(text: str, path: Path, faults: list[Fault]) -> dict[str, object]:
    """The file's table. Decimals stay text, so that they remain exact.

    Stray backslashes are added to `faults`. What leaves no table to examine raises InputError.
    """
    if len(text) > limits.FILE_BYTES:
        _refuse_size(path)
    text = text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")
    if not text.isascii():
        text = re.sub(_ODD_SPACE, lambda space: " " * (space[0] not in _INVISIBLE), text)
    try:
        return _table(_without_stray_backslashes(text, path, faults), path)
    except InputError as error:
        raise InputError(*faults, *error.faults) from None


def swallowed_backslash(formula: str) -> Fault | None:
    """For a formula that cannot be parsed: `\\not` and its like, which in prose could be real escapes."""
    found = re.search(r"(?:\n(?:ot|otin|onumber|[lg]eq)|\t(?:op|ag|riangle)|\r[a-z]+)(?![A-Za-z])", formula)
    if not found:
        return None
    written = formula[: found.start()] + repr(found[0])[1:-1] + formula[found.end() :]
    remedy = f"Formulas are not LaTeX. {latex_remedy(written[found.start() + 1 :])}"
    return Fault(column=found.start() + 1, message=_STARTS_AN_ESCAPE, remedy=remedy, text=written)


def written_key(path: Path, key: str) -> object:
    """One entry of a file that is not being loaded, or None. Its faults are passed over."""
    try:
        return parse_toml(read_text(path), path, []).get(key)
    except InputError:
        return None


def _table(text: str, path: Path) -> dict[str, object]:
    _refuse_nesting(text, path)
    try:
        return tomllib.loads(text, parse_float=str)
    except tomllib.TOMLDecodeError as error:
        raise InputError(_explained(str(error), text, path)) from None
    except ValueError:
        _refuse(path, "holds an integer with too many digits", "Remove it.")


def _refuse(path: Path, message: str, remedy: str) -> NoReturn:
    raise InputError(Fault(str(path), message=message, remedy=remedy)) from None


def _refuse_size(path: Path) -> NoReturn:
    _refuse(path, f"is larger than the limit of {limits.FILE_BYTES:,} bytes", "Split it into several claims.")


def _without_stray_backslashes(text: str, path: Path, faults: list[Fault]) -> str:
    """Notes the first of each line as a fault."""
    escapes = re.compile(_ESCAPE)
    strays = [
        escape.start()
        for string in re.finditer(_STRING_OR_COMMENT, text)
        if string[0].startswith('"')
        for escape in escapes.finditer(text, *string.span())
        if escape.lastgroup
    ]
    if not strays:
        return text
    characters, lines = list(text), text.split("\n")
    line, counted = 0, 0
    for start in strays:
        characters[start] = REFUSED_BACKSLASH
        breaks = text.count("\n", counted, start)
        if breaks or start == strays[0]:
            line += breaks
            remedy = (
                f"Formulas are not LaTeX. {latex_remedy(text[start + 1 : start + 30])} "
                "In prose, double the backslash or use 'single quotes'."
            )
            column = start - text.rfind("\n", 0, start)
            faults.append(
                Fault(str(path), f"line {line + 1}", column, _STARTS_AN_ESCAPE, remedy, lines[line])
            )
        counted = start
    return "".join(characters)


def _refuse_nesting(text: str, path: Path) -> None:
    """tomllib recurses on brackets, and takes quadratic memory on dotted keys."""
    depth = dots = 0
    for sign in re.findall(r"[][{}.,=\n]", re.sub(_STRING_OR_COMMENT, "", text)):
        depth = max(0, depth + (sign in "[{") - (sign in "]}"))
        dots = dots + 1 if sign == "." else 0
        if depth + dots > limits.TOML_NESTING:
            message = f"nests lists or tables deeper than the limit of {limits.TOML_NESTING} levels"
            _refuse(path, message, "Formulas go between quotes, in flat lists.")


def _explained(error: str, text: str, path: Path) -> Fault:
    reason, _, place = error.rpartition(" (at ")
    lines = text.split("\n")
    numbers = [int(number) for number in re.findall(r"\d+", place)]
    number, column = numbers or (len(lines), len(lines[-1]) + 1)
    line = lines[number - 1]
    remedy = 'Write `key = "text"` or `key = ["text", "text"]`, and close every quote and bracket.'
    if re.search("[“”„‘’]", line[column - 1 : column]) or (re.search("[“”]", line) and line.count('"') % 2):
        remedy = 'Use straight quotes ("), not typographic ones.'
    elif line.startswith("```"):
        remedy = "Remove the Markdown fence around the file's text."
    elif "overwrite" in reason or "twice" in reason:
        remedy = "Give each key once, with several entries in a list. Begin every part with `[[part]]`."
    elif "Invalid value" in reason:
        remedy = 'Put text and formulas between quotes, as in `then = "x > 0"`. Write `true` in lower case.'
    elif "Unclosed array" in reason:
        remedy = "Put a comma between the entries of a list, and `]` after the last."
    elif not line[column - 1 : column].isascii():
        remedy += ' A key with a Greek letter goes between quotes: `"α" = 1`.'
    return Fault(str(path), f"line {number}", column, f"not valid TOML: {reason}", remedy, line)
