"""Which theorems and which numerics answer each question about a flow, and in what order."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import nullcontext, suppress
from functools import cache
from typing import TYPE_CHECKING

from flint import arb, fmpq

from corrigenda.kernel.binding import substitute
from corrigenda.kernel.exact.pinning import pinned
from corrigenda.kernel.exact.valuation import Value, summands
from corrigenda.kernel.meaning.functions import orbits
from corrigenda.kernel.meaning.questions import Asked, Question
from corrigenda.kernel.oracles import Meaning, Undecided
from corrigenda.kernel.terms import ANY, NONNEGATIVE, POSITIVE, Op, Term, is_zero, negation
from corrigenda.kernel.work import at_most
from corrigenda.numerics.observations import Effort, Observation
from corrigenda.numerics.point import Point
from corrigenda.search.algebra.lemmas import Assumptions, Lemma, Theory, needed
from corrigenda.search.algebra.prover import solvable_by_search
from corrigenda.search.algebra.search import Context
from corrigenda.search.dynamics.hints import posed

if TYPE_CHECKING:
    from corrigenda.search.dynamics.hints import Theorems

WORK_AT_A_POINT = 2_000
_FENCED = (
    orbits.STABLE_CYCLES,
    orbits.HAS_CYCLE,
    orbits.CONNECTION,
    orbits.SADDLE_CONNECTION,
    orbits.ATTRACTS,
)

Numerics = Callable[[Asked, Point], Observation]
"""Raises `Undecided` rather than guess."""


# The tables are built on first use, since most parts need none of these modules.
@cache
def _theorems() -> dict[Meaning, "Theorems"]:
    from corrigenda.search.dynamics.proofs import (
        basins,
        connections,
        cycles,
        invariance,
        persistence,
        trapping,
    )
    from corrigenda.search.dynamics.safety.lemmas import stays

    return {
        orbits.INVARIANT: invariance.invariant,
        orbits.BOUNDED: trapping.bounded,
        orbits.ENTERS: trapping.enters,
        orbits.STAYS: stays,
        orbits.ATTRACTS: basins.attracts,
        orbits.ATTRACTS_ALL: basins.attracts_all,
        orbits.PERSISTENT: persistence.persistent,
        orbits.STABLE_CYCLES: cycles.stable_cycles,
        orbits.HAS_CYCLE: cycles.has_cycle,
        orbits.CONNECTION: connections.connection,
        orbits.SADDLE_CONNECTION: connections.saddle_connection,
    }


@cache
def numerics() -> dict[Meaning, Numerics]:
    from corrigenda.numerics.orbits import basins, connections, cycles, regions, staying

    return {
        orbits.INVARIANT: regions.invariant,
        orbits.BOUNDED: regions.bounded,
        orbits.ENTERS: regions.enters,
        orbits.STAYS: staying.stays,
        orbits.ATTRACTS: basins.attracts,
        orbits.ATTRACTS_ALL: basins.attracts_all,
        orbits.STABLE_CYCLES: cycles.stable_cycles,
        orbits.HAS_CYCLE: cycles.has_cycle,
        orbits.PERIOD: cycles.period,
        orbits.CONNECTION: connections.connection,
        orbits.SADDLE_CONNECTION: connections.saddle_connection,
    }


def is_about_orbits(meaning: Meaning) -> bool:
    """As opposed to the neighbourhood of one point."""
    return isinstance(meaning, Question) and not meaning.is_local


def lemmas(node: Term, assumptions: Assumptions, wanted: bool | None) -> Iterator[Lemma]:
    if is_about_orbits(node.data):
        if node.data in _FENCED and len(node.bound) == 2:
            from corrigenda.search.dynamics.fences import answers

            yield from answers.lemmas(node, assumptions, wanted)
        if node.data in _theorems():
            yield from _theorems()[node.data](posed(node, assumptions), assumptions, wanted)
    elif isinstance(node.data, Question):
        from corrigenda.search.dynamics import local

        yield from local.lemmas(node, assumptions, wanted)


class ModelPoint(Point):
    """A point at which the questions about the model are answered, by as much as `effort` allows."""

    def __init__(self, values: Mapping[str, Value], effort: Effort = Effort.EXACT, digits: int = 50) -> None:
        super().__init__(values, digits=digits)
        self.effort = effort

    def observation(self, node: Term) -> Observation:
        if isinstance(node.data, Question) and node.data.is_local:
            from corrigenda.search.dynamics import local

            return local.observation(node, self)
        if self.effort == Effort.EXACT or not is_about_orbits(node.data):
            raise Undecided(node.data.reason)
        # While sampling, the numerics go alone: they are quicker, and they check the theorems.
        computes = self.effort >= Effort.NUMERICAL and node.data in numerics()
        if node.data in _theorems() and not (computes and self.effort == Effort.NUMERICAL):
            expected = self._expected(node) if computes else None
            with at_most(WORK_AT_A_POINT) if computes else nullcontext():
                if (observation := self._argued(node, expected)) is not None:
                    return observation
        if not computes:
            raise Undecided(node.data.reason)
        return numerics()[node.data](node.data.read(node, sorted(self.values)), self)

    def _expected(self, node: Term) -> bool | None:
        """What quick numerics exhibit, which spares the theorems that would show the opposite."""
        with suppress(Undecided):
            found = ModelPoint(self.values, Effort.NUMERICAL).observation(node)
            if found.exhibited and (found.value or not node.data.counts):
                return bool(found.value)
        return None

    def _argued(self, node: Term, expected: bool | None) -> Observation | None:
        """The value, if the lemmas fix it at this point."""
        values, condition = pinned(node.free, self)
        node = substitute(node, values)
        answers: dict[Term, bool | fmpq] = {} if node.data.is_number else {node: True, negation(node): False}
        answers |= {is_zero(node - k): fmpq(k) for k in range(9) if node.data.counts}
        start = Context(condition)
        known, found = start, []
        for lemma in lemmas(node, known, expected):
            known = known.assuming(lemma.statement)
            found.append(lemma)
            for statement, value in answers.items():
                if statement is lemma.statement or known.proves(statement):
                    arguments = dict.fromkeys(one.argument for one in needed(found, start, statement))
                    return Observation(value, rigorous=True, detail="; ".join(arguments))
        return None

    def _compared(self, comparison: Term) -> bool:
        """A sum of counts of cycles is first held against the cycles that fences show."""
        term = comparison.args[0]
        if self.effort in (Effort.ARGUED, Effort.CONFIRMED) and all(
            weight > 0 and part.data is orbits.STABLE_CYCLES for weight, part in summands(term)
        ):
            from corrigenda.search.dynamics.fences.answers import least_count

            least, found = term.data[0] if term.op == Op.SUM else fmpq(0), list[Observation]()
            for weight, count in summands(term):
                with at_most(WORK_AT_A_POINT):
                    if observation := least_count(count, self):
                        least, found = least + weight * observation.value, [*found, observation]
            signs = POSITIVE if least > 0 else NONNEGATIVE if least == 0 else ANY
            if signs & comparison.data in (0, signs):
                self.observations += found
                return bool(signs & comparison.data)
        return super()._compared(comparison)

    def _ask(self, term: Term) -> bool | fmpq | arb:
        answer = solvable_by_search(term, self) if term.op == Op.EXISTS else None
        return super()._ask(term) if answer is None else answer


DYNAMICS = Theory(ModelPoint, lemmas)


def with_state_names(text: str, state: Sequence[str]) -> str:
    """A reason, with the model's own names for the state variables of `Question.read`."""
    return (
        re.sub(r"\bstate[_#](\d+)", lambda match: state[int(match[1]) % len(state)], text) if state else text
    )
