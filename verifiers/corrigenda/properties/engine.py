"""Hypothesis, set up so that a run depends on its seed alone, and leaves no file behind."""

import struct
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

import hypothesis
from hypothesis import strategies
from hypothesis.errors import Unsatisfiable
from hypothesis.internal.conjecture import providers

from corrigenda.logic.sampling import CHOICE_RANGE

Recipe = tuple[int, ...]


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

    @hypothesis.seed(seed)
    @hypothesis.settings(
        max_examples=examples,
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
        outcome = holds(tuple(decision % CHOICE_RANGE for decision in struct.unpack(f">{length}H", data)))
        hypothesis.assume(outcome is not None)
        if not outcome:
            raise _Fails

    with _without_mined_constants(), suppress(_Fails, Unsatisfiable):
        check()
