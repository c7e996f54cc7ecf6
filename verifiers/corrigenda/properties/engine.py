"""Hypothesis, set up so that a run depends on its seed alone, and leaves no file behind."""

import struct
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache

import hypothesis
from hypothesis import strategies
from hypothesis.internal.conjecture import providers

from corrigenda.logic.choices import CHOICE_RANGE, Recipe

ROUND = 40
"""The examples of one run of Hypothesis."""
MAX_DRAWS_PER_EXAMPLE = 10


class _Fails(Exception):
    pass


@contextmanager
def _without_mined_constants() -> Iterator[None]:
    """Hypothesis mixes in the literals of whatever local modules are loaded, and caches them on disk."""
    original = getattr(providers, "_get_local_constants", None)
    if original is not None:
        nothing = providers.Constants()  # type: ignore[attr-defined]
        providers._get_local_constants = lambda: nothing
    try:
        yield
    finally:
        if original is not None:
            providers._get_local_constants = original


def explore(holds: Callable[[Recipe], bool | None], length: int, examples: int, seed: int) -> None:
    """Try recipes until `examples` of them hold, or one fails and is shrunk. None rejects a recipe."""
    holding = set()
    for number in range(1 + MAX_DRAWS_PER_EXAMPLE * examples // ROUND):
        for recipe in _round(length, f"{seed}/{number}"):
            outcome = holds(recipe)
            if outcome is False:
                # With the same seed, Hypothesis comes to the same recipe.
                _test(lambda other: holds(other) is not False, length, f"{seed}/{number}")
                return
            if outcome:
                holding.add(recipe)
            if len(holding) == examples:
                return


@lru_cache(maxsize=256)
def _round(length: int, seed: str) -> list[Recipe]:
    """Remembered for the parts of a claim, since a recipe often costs more to generate than to try."""
    recipes = []

    def record(recipe: Recipe) -> bool:
        recipes.append(recipe)
        return True

    _test(record, length, seed)
    return recipes


def _test(passes: Callable[[Recipe], bool], length: int, seed: str) -> None:
    @hypothesis.seed(seed)
    @hypothesis.settings(
        max_examples=ROUND,
        database=None,
        deadline=None,
        derandomize=False,
        phases=(hypothesis.Phase.generate, hypothesis.Phase.shrink),
        print_blob=False,
        report_multiple_bugs=False,
        suppress_health_check=list(hypothesis.HealthCheck),
        verbosity=hypothesis.Verbosity.quiet,
    )
    @hypothesis.given(strategies.binary(min_size=2 * length, max_size=2 * length))
    def check(data: bytes) -> None:
        # One draw of bytes costs Hypothesis half as much as a draw for each decision.
        if not passes(tuple(decision % CHOICE_RANGE for decision in struct.unpack(f">{length}H", data))):
            raise _Fails

    with _without_mined_constants(), suppress(_Fails):
        check()
