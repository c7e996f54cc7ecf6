"""A rule as the search applies it: with its cases, some of which may be dealt with already."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from corrigenda.kernel.branch import Branch
from corrigenda.kernel.proof import Proof, Rule
from corrigenda.kernel.terms import Term

Refute = Callable[[Term], Proof | None]
"""A quick search for a proof that a condition has no solution."""


@dataclass(frozen=True)
class Step:
    rule: Rule
    premises: Iterable["Branch | Proof | Step"]
    """They may be made one by one, and then can be read only once."""

    def cases(self) -> Iterator[Branch]:
        """Those that are still open."""
        for premise in self.premises:
            if isinstance(premise, Step):
                yield from premise.cases()
            elif isinstance(premise, Branch):
                yield premise


def applied(rule: Rule, branch: Branch) -> Step:
    return Step(rule, rule.cases(branch))


def discharged(rule: Rule, branch: Branch, proofs: Sequence[Proof]) -> Step:
    """The rule, with proofs for its first cases."""
    return Step(rule, [*proofs, *islice(rule.cases(branch), len(proofs), None)])
