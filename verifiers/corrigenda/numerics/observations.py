"""How hard a point is looked at, and what is found there."""

from dataclasses import dataclass
from enum import IntEnum

from flint import arb, fmpq


class Effort(IntEnum):
    EXACT = 0
    """Exact and ball arithmetic only: no orbit is computed."""
    ARGUED = 1
    """Theorems may be tried at the point too, which can take a solver."""
    NUMERICAL = 2
    """Quick numerics are welcome, as in sampling."""
    CONFIRMED = 3
    """The answer may accuse an author: prove it, or confirm it by a second, independent method."""


@dataclass(frozen=True)
class Observation:
    """An oracle's value at one point. A ball that is not `rigorous` has an estimated error as its radius."""

    value: bool | fmpq | arb
    rigorous: bool
    detail: str
    exhibited: bool = False
    """Whether floats show something finite that has the value as its consequence: an orbit that leaves a
    region, a cycle, an orbit that ends in a trap. Of a count, they show only that it is at least the value.
    What rests on absence or on size is not exhibited, and refutes nothing."""
    is_lower_bound: bool = False
    """Of a count: there is reason to think that it is larger."""
