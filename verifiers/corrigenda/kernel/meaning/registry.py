"""The table of built-in functions, and the decorator that adds one."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from corrigenda.kernel.meaning.values import Value
from corrigenda.language.kinds import Kind
from corrigenda.language.signatures import Gives, Signature, Takes


@dataclass(frozen=True)
class Function:
    signature: Signature
    meanings: dict[Kind, Callable[..., Value]]
    """For each kind of model. A function that needs no model has only the first."""


FUNCTIONS: dict[str, Function] = {}
_Meaning = TypeVar("_Meaning", bound=Callable[..., Value])


def builtin(
    *takes: Takes, gives: Gives = Gives.NUMBER, name: str = "", kind: Kind = Kind.FLOW, **options: Any
) -> Callable[[_Meaning], _Meaning]:
    """Make a function part of the language. `options` are those of `Signature`.

    It is called with a `Value` for each quantity, a name or a tuple of names for variables, and integers for
    orders. The `System` comes first if it needs a model; `name = value` arguments come as `settings`.
    """

    def register(meaning: _Meaning) -> _Meaning:
        spelled = name or meaning.__name__.rstrip("_")
        FUNCTIONS[spelled] = Function(
            Signature(spelled, takes, gives, kinds=(kind,), **options), {kind: meaning}
        )
        return meaning

    return register


def of_model(*takes: Takes, gives: Gives = Gives.CONDITION, **options: Any) -> Callable[[_Meaning], _Meaning]:
    """`builtin`, for a function of the part's model."""
    return builtin(*takes, gives=gives, needs_model=True, **options)


def meaning_for(kind: Kind, name: str = "") -> Callable[[_Meaning], _Meaning]:
    """Give the function of the same name a meaning for one more kind of model. Without one it is refused."""

    def register(meaning: _Meaning) -> _Meaning:
        known = FUNCTIONS[name or meaning.__name__]
        signature = replace(known.signature, kinds=(*known.signature.kinds, kind))
        FUNCTIONS[signature.name] = Function(signature, known.meanings | {kind: meaning})
        return meaning

    return register


def also(kind: Kind, *names: str) -> None:
    """These mean for the kind what they mean for a flow."""
    for name in names:
        meaning_for(kind, name)(FUNCTIONS[name].meanings[Kind.FLOW])
