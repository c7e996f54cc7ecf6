"""Hypothesis, set up so that a run depends on its seed alone, and leaves no file behind."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from random import Random

import hypothesis
from hypothesis import strategies
from hypothesis.errors import Unsatisfiable

from corrigenda.search.algebra.choices import CHOICE_BITS, Recipe

BITS = 4
"""Hypothesis chooses this much of each decision."""


class _Fails(Exception):
    pass


def explore(holds: Callable[[Recipe], bool | None], length: int, examples: int, seed: int) -> None:
    """Try recipes until `examples` of them hold, or one fails and is shrunk. None rejects a recipe.

    `holds` must give the same answer whenever it is asked about the same recipe.
    """

    # Whatever is not set here would come from the caller's profile.
    @hypothesis.seed(seed)
    @hypothesis.settings(
        backend="hypothesis",
        database=None,
        deadline=None,
        derandomize=False,
        max_examples=examples,
        phases=(hypothesis.Phase.generate, hypothesis.Phase.shrink),
        print_blob=False,
        report_multiple_bugs=False,
        suppress_health_check=list(hypothesis.HealthCheck),
        verbosity=hypothesis.Verbosity.quiet,
    )
    @hypothesis.given(_recipes(length))
    def assertion_holds(recipe: Recipe) -> None:
        truth = holds(recipe)
        hypothesis.assume(truth is not None)
        if not truth:
            raise _Fails

    with suppress(_Fails, Unsatisfiable):
        assertion_holds()


def _recipes(length: int) -> strategies.SearchStrategy[Recipe]:
    """Built from booleans. Into numbers Hypothesis mixes the literals of whatever modules are loaded, and it
    keeps those in a folder of the working directory."""
    return strategies.tuples(*[strategies.booleans()] * (BITS * length)).map(_recipe)


def _recipe(bits: Sequence[bool]) -> Recipe:
    """A decision's highest bits say where in a range, and its lowest which of a few options. Hypothesis sets
    both. The bits between them follow from the whole, so that similar recipes give different points."""
    filler = Random(bytes(bits))
    coarse = (sum(bit << k for k, bit in enumerate(bits[at : at + BITS])) for at in range(0, len(bits), BITS))
    between = CHOICE_BITS - 2 * BITS
    return tuple((value << between | filler.getrandbits(between)) << BITS | value for value in coarse)
