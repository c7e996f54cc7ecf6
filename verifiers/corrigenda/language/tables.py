"""Typed access to one TOML table, which notes every fault and carries on."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeVar

from corrigenda.language import limits
from corrigenda.language.claims import Definition, Formula, Origin
from corrigenda.language.errors import Fault, InputError, suggest
from corrigenda.language.files import REFUSED_BACKSLASH, parse_toml, swallowed_backslash
from corrigenda.language.parser import parse, parse_definition, parse_names
from corrigenda.language.syntax import Expression

FORMAT = 1
UNREADABLE = Expression()
"""Stands for a formula with a syntax error while the rest of its file is examined. Never handed out."""

_SYNONYMS = {
    **dict.fromkeys(("assume", "assumptions", "hypothesis", "hypotheses", "if", "where"), "given"),
    **dict.fromkeys(("assert", "assertion", "conclusion", "claim"), "then"),
    **dict.fromkeys(("vars", "variables"), "forall"),
    **dict.fromkeys(("define", "definitions"), "let"),
    **dict.fromkeys(("description", "statement"), "says"),
    "params": "parameters",
    "title": "label",
    "name": "label",
}

_Parsed = TypeVar("_Parsed")


@dataclass
class Table:
    """`key` is its place in the file. All the tables of a file share one list of `faults`."""

    entries: Mapping[str, object]
    file: str
    faults: list[Fault]
    key: str = ""

    @classmethod
    def of_file(cls, text: str, path: Path) -> "Table":
        faults: list[Fault] = []
        table = cls(parse_toml(text, path, faults), str(path), faults)
        table.require_format()
        return table

    def place(self, key: str) -> str:
        return f"{self.key}.{key}" if self.key and key else self.key or key

    def fault(self, key: str, message: str, remedy: str) -> None:
        self.faults.append(Fault(self.file, self.place(key), 0, message, remedy))

    def fault_at(self, origin: Origin, message: str, remedy: str) -> None:
        self.faults.append(Fault(origin.file, origin.key, 0, message, remedy, origin.text))

    def inner(self, key: str, entries: Mapping[str, object]) -> "Table":
        return Table(entries, self.file, self.faults, self.place(key))

    def allow(self, keys: Collection[str], elsewhere: Mapping[str, str] | None = None) -> None:
        """Refuses all other keys. `elsewhere` has the remedies for keys that belong to another table."""
        for key in self.entries:
            if key not in keys:
                meant = _SYNONYMS[key] if _SYNONYMS.get(key) in keys else key
                remedy = suggest(meant, keys, f"The keys here are: {', '.join(keys)}.")
                self.fault(key, f"unknown key `{key}`", (elsewhere or {}).get(key, remedy))

    def require(self, key: str, example: str) -> None:
        if key not in self.entries:
            self.fault("", f"`{key}` is missing", f"Add `{key} = {example}`.")
        elif self.entries[key] in ("", []):
            self.fault(key, f"`{key}` is empty", f"Write, for example, `{key} = {example}`.")

    def require_format(self) -> None:
        self.require("format", str(FORMAT))
        number = self.entries.get("format", FORMAT)
        if type(number) is int and number > FORMAT:
            # The other keys of a newer format would only give misleading faults.
            message = f"the file has a newer format than this version reads, which is {FORMAT}"
            raise InputError(Fault(self.file, "format", 0, message, "Upgrade corrigenda."))
        if type(number) is not int or number != FORMAT:
            self.fault("format", "this is no known format", f"Write `format = {FORMAT}`, without quotes.")

    def text(self, key: str) -> str:
        value = self.entries.get(key, "")
        if (text := value if isinstance(value, str) else _digits(value)) is None:
            remedy = "Join conditions with `and`." if key == "then" else ""
            self.wrong_type(key, "one string", f'Write `{key} = "..."`. {remedy}'.strip())
        return text or ""

    def flag(self, key: str) -> bool:
        value = self.entries.get(key, False)
        if not isinstance(value, bool):
            self.wrong_type(key, "true or false", f"Write `{key} = true`, without quotes.")
        return value is True

    def table(self, key: str) -> "Table | None":
        value = self.entries.get(key)
        if isinstance(value, dict):
            return self.inner(key, value)
        if value is not None:
            self.wrong_type(key, "one table", f"Write `{key} = {{ ... }}`, or a heading in single brackets.")
        return None

    def wrong_type(self, key: str, wanted: str, remedy: str) -> None:
        kinds = {str: "text", int: "a number", bool: "true or false", list: "a list", dict: "a table"}
        self.fault(
            key, f"expected {wanted}, but found {kinds.get(type(self.entries[key]), 'a date')}", remedy
        )

    def listed(self, key: str) -> list[object]:
        """The entries of a list. A single entry will do for a list of one."""
        value = self.entries.get(key, [])
        entries = value if isinstance(value, list) else [value]
        if len(entries) > limits.LIST_ENTRIES:
            message = f"has {len(entries):,} entries, and the limit is {limits.LIST_ENTRIES:,}"
            self.fault(key, message, "Split the claim into several files.")
            raise InputError(*self.faults)
        return entries

    def strings(self, key: str) -> list[Origin]:
        """The entries of a list of strings, each with its place."""
        value = self.entries.get(key)
        if value is None:
            return []
        origins, place = [], self.place(key)
        for number, entry in enumerate(self.listed(key), 1):
            index = f"[{number}]" if isinstance(value, list) else ""
            if (text := entry if isinstance(entry, str) else _digits(entry)) is None:
                self.fault(key + index, "expected a string", f'Write `{key} = ["...", "..."]`.')
            else:
                origins.append(Origin(self.file, place + index, text))
        return origins

    def parsed(self, origin: Origin, parser: Callable[[str], _Parsed]) -> _Parsed | None:
        try:
            return parser(origin.text)
        except InputError as error:
            if not (self.faults and REFUSED_BACKSLASH in origin.text):
                fault = swallowed_backslash(origin.text) or error.faults[0]
                self.faults.append(replace(fault, file=origin.file, key=origin.key))
            return None

    def names(self, key: str) -> tuple[str, ...]:
        if key not in self.entries:
            return ()
        names: dict[str, None] = {}
        for origin in self.strings(key):
            for name in self.parsed(origin, parse_names) or ():
                if name in names:
                    self.fault_at(origin, f"`{name}` is listed twice", "Remove or rename one of the two.")
                names[name] = None
        return tuple(names)

    def formula(self, origin: Origin) -> Formula:
        return Formula(origin.text, self.parsed(origin, parse) or UNREADABLE, origin)

    def formulas(self, key: str) -> tuple[Formula, ...]:
        return tuple(map(self.formula, self.strings(key))) if key in self.entries else ()

    def definitions(self) -> tuple[Definition, ...]:
        if "let" not in self.entries:
            return ()
        found: dict[str, Definition] = {}
        for origin in self.strings("let"):
            name, arguments, body = self.parsed(origin, parse_definition) or _broken_definition(origin.text)
            if name in found and body is not UNREADABLE:
                self.fault_at(origin, f"`{name}` is defined twice", "Remove or rename one of the two.")
            found[name] = Definition(name, arguments, body, origin.text, origin)
        return tuple(found.values())


def _broken_definition(text: str) -> tuple[str, tuple[str, ...], Expression]:
    """It still declares its name, so that its uses are not faults too."""
    return text.partition("=")[0].partition("(")[0].strip(), (), UNREADABLE


def _digits(value: object) -> str | None:
    """A whole number will do for its text."""
    return str(value) if type(value) is int and value.bit_length() < 10_000 else None
