"""What the theorems on basins, cycles and connections share: their hints, and their way of giving up."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import wraps

from corrigenda.arithmetic.oracles import Assumptions, Lemma, Undecided
from corrigenda.arithmetic.terms import Vector
from corrigenda.dynamics.questions import Asked

Theorems = Callable[[Asked, Assumptions, bool | None], Iterator[Lemma]]


@dataclass(frozen=True)
class Hints:
    functions: Vector
    regions: Vector

    @staticmethod
    def of(asked: Asked) -> "Hints":
        return Hints(asked.hinted_functions, asked.hinted_regions)


def giving_up_quietly(theorems: Theorems) -> Theorems:
    """A formula that is too large ends the lemmas, and leaves the numerics their turn."""

    @wraps(theorems)
    def attempt(asked: Asked, assumptions: Assumptions, wanted: bool | None) -> Iterator[Lemma]:
        with suppress(Undecided):
            yield from theorems(asked, assumptions, wanted)

    return attempt
