"""A point at which interval methods and floats may answer too, with a record of what they found."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Self, cast

from flint import arb, fmpq

from corrigenda.kernel.binding import occurrences
from corrigenda.kernel.exact.point import ExactPoint
from corrigenda.kernel.exact.solutions import is_solvable
from corrigenda.kernel.exact.valuation import Value, summands
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import ZERO, Op, Term, sign_of
from corrigenda.numerics.observations import Effort, Observation


class AtLeast(Undecided):
    """Only a lower bound on a count is known, which only a comparison can use."""

    def __init__(self, count: Term, least: fmpq, reason: str) -> None:
        super().__init__(reason)
        self.count, self.least = count, least


class Point(ExactPoint):
    """`observations` records what the evaluations so far rest on. A subclass says how they are made."""

    def __init__(self, values: Mapping[str, Value], *, digits: int = 50) -> None:
        super().__init__(values, digits=digits)
        self.effort = Effort.EXACT
        self.observations: list[Observation] = []
        self._found: dict[Term, Observation] = {}
        self._is_sceptical = False

    def like(self, values: Mapping[str, Value], effort: Effort | None = None) -> Self:
        """A point of this kind at other values, with a record of its own."""
        other = type(self)(values, digits=self.digits)
        other.effort = self.effort if effort is None else effort
        return other

    def extended(self, values: Mapping[str, Value]) -> Self:
        child = super().extended(values)
        child.effort, child.observations, child._is_sceptical = (
            self.effort,
            self.observations,
            self._is_sceptical,
        )
        return child

    def sceptical(self) -> Self:
        """The same point with a record of its own, at which floats count only for what they exhibit."""
        sceptic = self.like(self.values)
        sceptic._found, sceptic._is_sceptical = self._found, True
        return sceptic

    @property
    def rigorous(self) -> bool:
        return all(observation.rigorous for observation in self.observations)

    def observation(self, node: Term) -> Observation:
        """The value of an oracle node. Raises `Undecided` rather than guess."""
        raise Undecided(node.data.reason)

    def transcendental_solutions(self, names: Sequence[str], condition: Term) -> Iterator[tuple[Self, bool]]:
        from corrigenda.numerics.intervals.transcendental import transcendental_solutions

        # Each is this point, extended.
        return (
            (cast(Self, found.point), found.isolated)
            for found in transcendental_solutions(names, condition, self)
        )

    def _compared(self, comparison: Term) -> bool:
        try:
            return bool(self.sign(comparison.args[0]) & comparison.data)
        except AtLeast:
            signs = self._possible_signs(comparison.args[0])
            if signs & comparison.data and signs & ~comparison.data:
                raise
            return bool(signs & comparison.data)

    def _possible_signs(self, term: Term) -> int:
        """Of a term that is linear in each count of which only a lower bound is known."""
        try:
            return self.sign(term)
        except AtLeast as bound:
            slope = next((c for c, arg in summands(term) if arg is bound.count), fmpq(0))
            rest = term - slope * bound.count
            if not slope or bound.count in occurrences(rest, Op.ORACLE):
                raise
            first, last = self._possible_signs(rest + slope * bound.least), sign_of(slope)
            return first if first == last else first | ZERO | last

    def _first_bits(self) -> int:
        return max(128, 4 * self.digits) if self.effort == Effort.CONFIRMED else 128

    def _too_close(self, bits: int) -> str:
        numerical = "the two sides of a comparison agree to within the numerical error"
        return super()._too_close(bits) if self.rigorous else numerical

    def _ask(self, term: Term) -> bool | fmpq | arb:
        if term.op != Op.ORACLE or term.data.is_computable:
            return is_solvable(term, self) if term.op == Op.EXISTS else super()._ask(term)
        observation = self._found[term] = self._found.get(term) or self.observation(term)
        self.observations.append(observation)
        is_doubted = self._is_sceptical and not observation.rigorous
        if is_doubted and not observation.exhibited:
            raise Undecided(f"floats exhibit nothing that settles {term.data}")
        if (
            isinstance(observation.value, fmpq)
            and term.data.counts
            and (is_doubted or observation.is_lower_bound)
        ):
            raise AtLeast(term, observation.value, observation.detail)
        return observation.value
