"""The random decisions behind a drawn point."""

from collections.abc import Sequence
from functools import cached_property
from random import Random
from typing import TypeVar

from flint import fmpq

from corrigenda.kernel.exact.algebraic import Ratio, simplest_between, simplest_in_ratios
from corrigenda.kernel.exact.solutions import Interval

CHOICE_BITS = 12
CHOICE_RANGE = 2**CHOICE_BITS

Recipe = tuple[int, ...]
"""The first decisions for one point."""
T = TypeVar("T")


class Choices:
    """A stream of decisions: the given numbers first, then pseudo-random ones. Zero is the simplest."""

    def __init__(
        self, given: Sequence[int] = (), seed: int = 0, generic: bool = False, coarse: bool = False
    ) -> None:
        self._given, self._seed = list(reversed(given)), hash((seed, *given))
        self.generic = generic
        """Whether to avoid boundaries and simple fractions."""
        self.coarse = coarse
        """Whether to keep to simple fractions."""

    @cached_property
    def _random(self) -> Random:
        return Random(self._seed)

    def below(self, bound: int) -> int:
        return (self._given.pop() if self._given else self._random.getrandbits(CHOICE_BITS)) % bound

    def rotated(self, items: list[T]) -> list[T]:
        """The items, starting at a chosen one."""
        start = self.below(len(items)) if len(items) > 1 else 0
        return items[start:] + items[:start]

    def inside(self, interval: Interval, coarse: bool = False) -> fmpq:
        """A fraction in the interval: the simplest, or one at a random place and scale, or near an end."""
        style, part, whole = self.below(16), 2 * self.below(CHOICE_RANGE) + 1, 2 * CHOICE_RANGE
        if self.generic:
            style = 8
        elif self.coarse:
            style, coarse, part, whole = style % 3, True, whole + 4 * part, 6 * whole
        if style == 0:
            return simplest_between(*interval)
        if style >= 12:
            part, whole = part**3 if style % 2 else whole**3 - part**3, whole**3
        fineness = 10**6 if self.generic else 2 if coarse else 2 + style**2
        part, whole, margin = part * fineness, whole * fineness, min(part, whole - part)
        low, high = map(_ratio, interval)
        return simplest_in_ratios(
            _stretched(part - margin, whole, low, high), _stretched(part + margin, whole, low, high)
        )


class PlainChoices(Choices):
    """Small fractions with no coincidence: where there is room, none is 0 or ±1, or as large as another."""

    def __init__(self, seed: int) -> None:
        super().__init__(seed=seed, generic=True)
        self._sizes = {fmpq(0), fmpq(1)}
        self._drawn = 0

    def inside(self, interval: Interval, coarse: bool = False) -> fmpq:
        low, high = map(_ratio, interval)
        # On the whole line, mostly positive values: a model's parameters usually are.
        low = (0, 1) if low is high is None and self.below(4) else low
        # After many draws, the first attempts have failed: the region may be too thin for coarse fractions.
        self._drawn += 1
        pieces = 4 << self.below(3 + min(self._drawn // 12, 4))
        while True:
            first = self.below(pieces)
            value = simplest_in_ratios(*(_stretched(first + k, pieces + 1, low, high) for k in (0, 2)))
            if abs(value) not in self._sizes:
                self._sizes.add(abs(value))
                return value
            pieces += pieces // 2


def _ratio(end: fmpq | None) -> Ratio | None:
    return None if end is None else (int(end.p), int(end.q))


def _stretched(part: int, whole: int, low: Ratio | None, high: Ratio | None) -> Ratio:
    """An increasing map of the share part/whole in (0, 1) onto the interval."""
    rest = whole - part
    if low and high:
        return low[0] * high[1] * rest + high[0] * low[1] * part, low[1] * high[1] * whole
    if low:  # low + (|low| + 1/2) · part/rest
        return 2 * low[0] * rest + (2 * abs(low[0]) + low[1]) * part, 2 * low[1] * rest
    if high:
        return 2 * high[0] * part - (2 * abs(high[0]) + high[1]) * rest, 2 * high[1] * part
    return part * part - rest * rest, part * rest
