"""A piece of generated Python, with what must be known of it to combine it faithfully."""

import builtins
import keyword
import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from corrigenda.language.shapes import NUMBER, Shape
from corrigenda.language.tokens import Binding


class NoReplay(Exception):
    """Why a script could not recompute this. The text completes "There is no replay script:"."""


@dataclass(frozen=True)
class Code:
    text: str
    shape: Shape = NUMBER
    binding: int = Binding.ATOM
    free: frozenset[str] = frozenset()
    """The variables that it depends on."""
    frozen: frozenset[str] = frozenset()
    """Those that it depends on through a number that is solved for, so that the script cannot vary them."""
    irrational: frozenset[str] = frozenset()
    """Those in which it is not a rational function."""
    transcendental: bool = False
    is_int: bool = False
    """Python would divide it in floating point."""

    def within(self, binding: int) -> str:
        return self.text if self.binding >= binding else f"({self.text})"

    @property
    def exact(self) -> str:
        """As a sympy object, to which an attribute or operator may be applied."""
        return f"sp.Integer({self.text})" if self.is_int else self.within(Binding.ATOM)

    def varied(self, names: Iterable[str]) -> "Code":
        if stuck := self.frozen.intersection(names):
            raise NoReplay(f"it follows a solution of an equation as {min(stuck)} varies")
        return self

    def substituted(self, values: Mapping[str, "Code"], text: str) -> "Code":
        """What is known of this code with the values put in. `text` is the code that puts them in."""
        self.varied(values)
        inner = replace(
            self, free=self.free.difference(values), irrational=self.irrational.difference(values)
        )
        hard = (value.free for name, value in values.items() if name in self.irrational)
        whole = joined(text, self.shape, inner, *values.values())
        return replace(whole, irrational=whole.irrational.union(*hard))


def joined(text: str, shape: Shape, *pieces: Code, binding: int = Binding.ATOM) -> Code:
    nothing: frozenset[str] = frozenset()
    return Code(
        text,
        shape,
        binding,
        nothing.union(*(piece.free for piece in pieces)),
        nothing.union(*(piece.frozen for piece in pieces)),
        nothing.union(*(piece.irrational for piece in pieces)),
        any(piece.transcendental for piece in pieces),
    )


def call(function: str, shape: Shape, *arguments: Code) -> Code:
    return joined(f"{function}({', '.join(argument.text for argument in arguments)})", shape, *arguments)


class Identifiers(dict[str, str]):
    """A distinct ASCII identifier for each name of a claim, clear of Python's names and the script's own."""

    def __init__(self, reserved: Iterable[str]) -> None:
        self._taken = {*reserved, *keyword.kwlist, *dir(builtins)}

    def __missing__(self, name: str) -> str:
        self[name] = self.fresh(name)
        return self[name]

    def apart(self) -> "Identifiers":
        """For another scope, in which the same names have other meanings."""
        other = Identifiers(())
        other._taken = self._taken
        return other

    def fresh(self, name: str) -> str:
        letters = "".join(map(_spelt_out, unicodedata.normalize("NFKC", name)))
        identifier = re.sub(r"^(?![A-Za-z])", "x", re.sub(r"\W", "_", letters))
        while identifier in self._taken:
            identifier += "_"
        self._taken.add(identifier)
        return identifier


def _spelt_out(letter: str) -> str:
    if letter.isascii():
        return letter
    word = unicodedata.name(letter, "x").split()[-1]
    return word.title() if letter.isupper() else word.lower()
