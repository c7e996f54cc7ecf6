"""Certificates as JSON: a flat list of entries, each of which refers to earlier ones by position.

Reading builds nothing but terms and `Record`s, and holds each field to its declared type.
"""

import re
from dataclasses import fields, is_dataclass
from functools import cache
from inspect import isabstract
from types import GenericAlias, NoneType, UnionType
from typing import Any, get_args, get_origin, get_type_hints

from flint import fmpq

from corrigenda.kernel import terms
from corrigenda.kernel.certificate import Certificate
from corrigenda.kernel.proof import Record, Rejected, demand
from corrigenda.kernel.records import KINDS
from corrigenda.kernel.terms import Op, Term

MAX_ENTRIES = 200_000
MAX_DEPTH = 200
MAX_DIGITS = 100_000
MAX_DEGREE = 100_000
"""Of a term written out, with a constant counted by its digits: no power can then fill the memory."""
_FRACTION = re.compile(r"-?[0-9]+(/0*[1-9][0-9]*)?")
_NAME = re.compile(r"[\w#]{1,200}")
_FUNCTIONS = ("exp", "log", "sin", "cos", "atan", "abs", "floor")


def encoded(record: Record) -> list[Any]:
    """Raises `Rejected` if it holds a term with a quantifier, which no witness may be."""
    entries: list[Any] = []
    places: dict[int, int] = {}

    def written(value: Any) -> Any:
        if isinstance(value, tuple):
            return list(map(written, value))
        if not isinstance(value, Term | Record):
            return str(value) if isinstance(value, fmpq) else value
        if id(value) not in places:
            entry = written(_parts(value))
            places[id(value)] = len(entries)
            entries.append(entry)
        return {"entry": places[id(value)]}

    written(record)
    return entries


def _parts(value: Any) -> tuple[Any, ...]:
    if not isinstance(value, Term):
        return (type(value).__name__, *(getattr(value, field.name) for field in fields(value)))
    demand(value.op in _SPELLINGS, "a witness holds a quantifier")
    return (_SPELLINGS[value.op], value.data, value.args)


def decoded(entries: Any) -> Certificate:
    """The last entry. Raises `Rejected` for anything that `encoded` could not have written."""
    demand(isinstance(entries, list) and 0 < len(entries) <= MAX_ENTRIES, "it has no entries, or too many")
    reader = _Reader()
    for entry in entries:
        reader.add(entry)
    result: Certificate = reader.read({"entry": len(entries) - 1}, Certificate)
    return result


class _Reader:
    def __init__(self) -> None:
        self.built: list[Any] = []
        self.depths: list[int] = []
        self.degrees: dict[Term, int] = {}
        self.depth = 0

    def add(self, entry: Any) -> None:
        demand(isinstance(entry, list) and entry and isinstance(entry[0], str), "an entry is damaged")
        kind, self.depth = KINDS.get(entry[0]), 0
        if entry[0] in _TERMS:
            _, data, build = _TERMS[entry[0]]
            self.built.append(
                self._term(entry[0], build, *self.read(entry[1:], _tuple_of(data, tuple[Term, ...])))
            )
        elif kind is not None and is_dataclass(kind) and not isabstract(kind):
            self.built.append(kind(*self.read(entry[1:], _field_types(kind))))
        else:
            raise Rejected("an entry is of no known kind")
        demand(self.depth < MAX_DEPTH, "it is nested too deeply")
        self.depths.append(self.depth + 1)

    def read(self, data: Any, kind: Any) -> Any:
        options = get_args(kind)
        if get_origin(kind) is tuple and isinstance(data, list):
            options = options[:1] * len(data) if options[-1:] == (...,) else options
            demand(len(options) == len(data), "an entry has the wrong length")
            return tuple(map(self.read, data, options))
        if isinstance(data, dict) and type(k := data.get("entry")) is int and 0 <= k < len(self.built):
            data, self.depth = self.built[k], max(self.depth, self.depths[k])
        elif kind is fmpq and isinstance(data, str) and len(data) < MAX_DIGITS and _FRACTION.fullmatch(data):
            return fmpq(data)
        elif isinstance(data, str):
            demand(_NAME.fullmatch(data), "a name is damaged")
        fits = (
            get_origin(o) is None and isinstance(data, o)
            for o in (options if isinstance(kind, UnionType) else (kind,))
        )
        demand(any(fits), "an entry has the wrong type")
        return data

    def _term(self, spelling: str, build: Any, data: Any, args: tuple[Term, ...]) -> Term:
        takes_conditions = len(args) if spelling in ("and", "or") else int(spelling == "choice")
        demand(
            all((a.op >= Op.SIGN) == (k < takes_conditions) for k, a in enumerate(args)),
            "a term is ill typed",
        )
        sizes = [self.degrees[arg] for arg in args]
        degree = data.height_bits() // 64 + 1 if spelling == "number" else max(sizes, default=1)
        if spelling == "product":
            degree = sum(abs(n) * size for n, size in zip(data, sizes, strict=False))
        elif spelling == "power" and len(args) == 2 and args[1].op == Op.CONSTANT:
            degree = sizes[0] * (1 + int(abs(args[1].data)))
        demand(degree <= MAX_DEGREE, "a term has too high a degree")
        try:
            term: Term = build(data, *args)
        except (TypeError, ValueError):
            raise Rejected("a term is damaged") from None
        self.degrees[term] = degree
        return term


def _function(name: str, *args: Term) -> Term:
    demand(name in _FUNCTIONS or (name == "pi" and not args), "a function is unknown")
    return terms.PI if name == "pi" else terms.function(name, *args)


_TERMS: dict[str, tuple[int, Any, Any]] = {
    "number": (Op.CONSTANT, fmpq, terms.constant),
    "name": (Op.VARIABLE, str, terms.variable),
    "sum": (
        Op.SUM,
        tuple[fmpq, tuple[fmpq, ...]],
        lambda c, *a: terms.combination(zip(c[1], a, strict=True), c[0]),
    ),
    "product": (Op.PRODUCT, tuple[int, ...], lambda n, *a: terms.monomial(zip(a, n, strict=True))),
    "power": (Op.POWER, NoneType, lambda _, *a: terms.power(*a)),
    "function": (Op.FUNCTION, str, _function),
    "choice": (Op.CHOICE, NoneType, lambda _, *a: terms.choice(*a)),
    "sign": (Op.SIGN, int, lambda signs, a: terms.has_sign(a, signs & terms.ANY)),
    "and": (Op.AND, NoneType, lambda _, *a: terms.all_of(a)),
    "or": (Op.OR, NoneType, lambda _, *a: terms.any_of(a)),
}
_SPELLINGS = {op: spelling for spelling, (op, _, _) in _TERMS.items()}


@cache
def _field_types(kind: Any) -> Any:
    hints = get_type_hints(kind)
    return _tuple_of(*(hints[field.name] for field in fields(kind)))


def _tuple_of(*kinds: Any) -> Any:
    return GenericAlias(tuple, kinds)
