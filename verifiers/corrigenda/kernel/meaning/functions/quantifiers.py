"""The functions that bind names. A value at which the condition is undefined is no solution."""

from corrigenda.kernel import binding
from corrigenda.kernel.meaning import roots
from corrigenda.kernel.meaning.registry import builtin
from corrigenda.kernel.meaning.values import Value, apart, denial
from corrigenda.language.signatures import Gives, Takes


@builtin(Takes.BOUND_NAME, Takes.CONDITION)
def root(name: str, condition: Value) -> Value:
    return roots.root(name, *apart(condition, (name,)))


@builtin(Takes.BOUND_NAMES, Takes.CONDITION)
def count(names: tuple[str, ...], condition: Value) -> Value:
    body, defined = apart(condition, names)
    return Value(binding.count(names, roots.with_some_roots(names, body)), defined)


@builtin(Takes.BOUND_NAMES, Takes.CONDITION, gives=Gives.CONDITION)
def some(names: tuple[str, ...], condition: Value) -> Value:
    body, defined = apart(condition, names)
    return Value(binding.exists(names, roots.with_some_roots(names, body)), defined, is_condition=True)


@builtin(Takes.BOUND_NAMES, Takes.CONDITION, gives=Gives.CONDITION)
def every(names: tuple[str, ...], condition: Value) -> Value:
    return denial(some(names, denial(condition)))
