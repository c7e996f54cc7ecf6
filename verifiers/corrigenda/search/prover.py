"""The questions that the verifiers put to the search, which may use all that is known of dynamics."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from flint import fmpq

from corrigenda.kernel.terms import Term
from corrigenda.search.algebra import prover
from corrigenda.search.algebra.sampling import Chart
from corrigenda.search.algebra.search import MODERATE, THOROUGH, Budget, Outcome, Search
from corrigenda.search.dynamics.methods import DYNAMICS


def search(condition: Term, names: Sequence[str] = (), budget: Budget = THOROUGH) -> Outcome:
    """Find a solution, rational if that is easy, or prove that there is none. It gives `names` values too."""
    return prover.search(condition, names, budget, DYNAMICS)


def search_by_shooting(condition: Term, names: Sequence[str], starts: Sequence[fmpq]) -> Outcome:
    """Like `search`, for a denial that some value gives a connection. It is sought from the starts."""
    from corrigenda.search.dynamics.fences.brackets import shots

    return prover.search(condition, names, MODERATE, replace(DYNAMICS, steps=partial(shots, starts=starts)))


def find_point(
    condition: Term, names: Sequence[str], budget: Budget = THOROUGH, on: Sequence[Chart] | None = None
) -> Outcome:
    """Like `search`, but by sampling first, which is quicker where solutions are plentiful."""
    return prover.find_point(condition, names, budget, on, DYNAMICS)


def search_open_set(condition: Term, names: Sequence[str], dimension: int) -> Outcome:
    """Like `search`, but blind to sets of solutions that have a lower dimension."""
    return Search(condition, sorted(names), MODERATE, DYNAMICS, patience=1, dimension=dimension).run()
