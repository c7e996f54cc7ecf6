"""What the theorems on basins, cycles and connections share: their hints, and their way of giving up."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import wraps

from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import Vector
from corrigenda.search.algebra.lemmas import Assumptions, Lemma
from corrigenda.search.dynamics.hints import Posed, Theorems


@dataclass(frozen=True)
class Hints:
    functions: Vector
    regions: Vector

    @staticmethod
    def of(asked: Posed) -> "Hints":
        return Hints(asked.hinted_functions, asked.hinted_regions)


def giving_up_quietly(theorems: Theorems) -> Theorems:
    """A formula that is too large ends the lemmas, and leaves the numerics their turn."""

    @wraps(theorems)
    def attempt(asked: Posed, assumptions: Assumptions, wanted: bool | None) -> Iterator[Lemma]:
        with suppress(Undecided):
            yield from theorems(asked, assumptions, wanted)

    return attempt
