"""The table of built-in functions, and the decorator that adds one."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from corrigenda.dynamics.values import Value
from corrigenda.language.signatures import Gives, Signature, Takes


@dataclass(frozen=True)
class Function:
    signature: Signature
    meaning: Callable[..., Value]


FUNCTIONS: dict[str, Function] = {}
_Meaning = TypeVar("_Meaning", bound=Callable[..., Value])


def builtin(
    *takes: Takes, gives: Gives = Gives.NUMBER, name: str = "", **options: Any
) -> Callable[[_Meaning], _Meaning]:
    """Make a function part of the language. `options` are those of `Signature`.

    It is called with a `Value` for each quantity, a name or a tuple of names for variables, and integers for
    orders. The `System` comes first if it needs a model; `name = value` arguments come as `settings`.
    """

    def register(meaning: _Meaning) -> _Meaning:
        spelled = name or meaning.__name__.rstrip("_")
        FUNCTIONS[spelled] = Function(Signature(spelled, takes, gives, **options), meaning)
        return meaning

    return register


def of_model(*takes: Takes, gives: Gives = Gives.CONDITION, **options: Any) -> Callable[[_Meaning], _Meaning]:
    """`builtin`, for a function of the part's model."""
    return builtin(*takes, gives=gives, needs_model=True, **options)
