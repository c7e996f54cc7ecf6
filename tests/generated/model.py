"""A model with one parameter `a`, and what is known of it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise


@dataclass(frozen=True)
class Model:
    equations: dict[str, str]
    """The right-hand side of each state variable."""
    points: dict[str, tuple[str, ...]]
    facts: Callable[[Fraction], dict[str, bool | None]]
    """Each statement's truth at a value of `a`, or None where it is not known.

    A statement names points by their keys in `points`, and regions in the state variables, so that it
    outlives a change of coordinates. `speed` is the factor on time, and `STATE` the tuple of the state.
    """
    thresholds: tuple[Fraction, ...]
    """No statement changes its truth between two of these, or beyond them."""
    positive: bool = False
    """Whether the model needs a > 0."""
    let: dict[str, str] = field(default_factory=dict)
    constants: dict[str, str] = field(default_factory=dict)
    """Further parameters, with the values that the hypotheses give them."""
    hints: tuple[str, ...] = ()
    """Ones that would help with some statement."""
    head: str = "{}'"
    """The left-hand side of an equation."""
    statement: str = ""
    """The one of the facts that was drawn, which a transformation may reword."""


def representatives(low, high, cuts):
    """The ends, the cuts between them, and one value from each open piece."""
    ends = sorted({low, high, *(cut for cut in cuts if low < cut < high)})
    return sorted([*ends, *(Fraction(left + right, 2) for left, right in pairwise(ends))])
