"""A shortcut for the plain TOML in which nearly all claim files are written.

tomllib reads strings a character at a time, which was a fifth of the time of `corrigenda list`. This gives
the table that tomllib would, or nothing: it reports no error, so tomllib alone decides what is valid.
"""

import re
from typing import Any, TypeGuard

_KEY = r"[A-Za-z0-9_-]++"
_GAP = r"(?:[ \n]++|#[^\n]*+)*+"
_LINE = r'[^"\\\n]*+'
_LINES = r'(?:[^"\\]++|"(?!"")|\\\n)*+'
_STRINGS = rf'\[[ \n]*+(?:"{_LINE}"[ \n]*+(?:,[ \n]*+|(?=\])))*+\]'
_STATEMENT = re.compile(
    rf'(?:({_KEY}) *= *(?:"""\n?+({_LINES})"""|"({_LINE})"|({_STRINGS})|(0|[1-9][0-9]{{0,8}})|(true|false))'
    rf"|\[\[({_KEY})\]\]|\[((?:{_KEY}\.)?{_KEY})\]|\A) *+(?![^#\n]){_GAP}"
)
_LONG_TEXT, _TEXT, _LIST, _INTEGER, _FLAG, _LISTED_TABLE, _TABLE = range(2, 9)
"""The groups of `_STATEMENT` that can end it."""
_NOT_PLAIN = re.compile(r"[\x00-\x09\x0b-\x1f\x7f]")


def read_plain(text: str) -> dict[str, Any] | None:
    """Knows headings, and keys with a string, a list of strings, a whole number or a flag."""
    if _NOT_PLAIN.search(text):
        return None
    root: dict[str, Any] = {}
    table, position = root, 0
    while position < len(text):
        match = _STATEMENT.match(text, position)
        if not match or match[1] in table:
            return None
        position, kind = match.end(), match.lastindex
        if kind == _TEXT:
            table[match[1]] = match[kind]
        elif kind == _LONG_TEXT:
            table[match[1]] = re.sub(r"\\\n[ \n]*", "", match[kind])
        elif kind == _LIST:
            table[match[1]] = match[kind].split('"')[1::2]
        elif kind in (_INTEGER, _FLAG):
            table[match[1]] = int(match[kind]) if kind == _INTEGER else match[kind] == "true"
        elif kind in (_LISTED_TABLE, _TABLE):
            table = {}
            if not (_append if kind == _LISTED_TABLE else _insert)(root, match[kind], table):
                return None
    return root


def _append(root: dict[str, Any], key: str, table: dict[str, Any]) -> bool:
    """Begins `[[key]]`, unless the key has another use."""
    if key in root and not _holds_tables(root[key]):
        return False
    root.setdefault(key, []).append(table)
    return True


def _insert(root: dict[str, Any], heading: str, table: dict[str, Any]) -> bool:
    """Begins `[key]` or `[outer.key]`, unless the place is taken."""
    outer, _, key = heading.rpartition(".")
    parent: object = root.setdefault(outer, {}) if outer else root
    parent = parent[-1] if _holds_tables(parent) else parent
    return isinstance(parent, dict) and parent.setdefault(key, table) is table


def _holds_tables(value: object) -> TypeGuard[list[Any]]:
    return isinstance(value, list) and bool(value) and isinstance(value[-1], dict)
