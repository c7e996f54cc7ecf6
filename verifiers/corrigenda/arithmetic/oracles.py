"""Questions that have no formula, or only a costly one: each is a node whose `Meaning` answers it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import TYPE_CHECKING, Protocol

from flint import arb, fmpq

from corrigenda.arithmetic.binding import binder
from corrigenda.arithmetic.terms import Op, Term, all_of
from corrigenda.arithmetic.work import at_most

if TYPE_CHECKING:
    from corrigenda.arithmetic.point import Point

TIDYING_WORK = 300


class Undecided(Exception):
    """A method gave up. The message is the reason, written for the user."""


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
class Finding:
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


@dataclass(frozen=True)
class Lemma:
    """A condition on an oracle that follows from the assumptions, with the theorem and checks behind it."""

    statement: Term
    argument: str


class Assumptions(Protocol):
    """What is known where a lemma is wanted. Names that it does not mention range over all reals."""

    condition: Term

    def proves(self, statement: Term) -> bool:
        """True is a proof. False only means that none was found."""

    def assuming(self, condition: Term) -> "Assumptions": ...

    def example(self) -> "Point | None":
        """Some point that meets the assumptions, to guide a search."""

    def simplified(self, term: Term) -> Term:
        """The term or condition with the comparisons that the assumptions plainly settle taken out."""


def needed(lemmas: Sequence[Lemma], known: Assumptions, goal: Term) -> list[str]:
    """The arguments of those lemmas that a proof rests on, given that it came with the last of them."""
    kept = list(lemmas)

    def suffice(some: Sequence[Lemma]) -> bool:
        return known.assuming(all_of(lemma.statement for lemma in some)).proves(goal)

    # On a budget of its own, so that tidying a proof cannot lose it.
    with at_most(TIDYING_WORK):
        if len(kept) > 2 and suffice(kept[-1:]):
            return [kept[-1].argument]
        for lemma in lemmas[:-1]:
            if suffice(others := [other for other in kept if other is not lemma]):
                kept = others
    return list(dict.fromkeys(lemma.argument for lemma in kept))


class Meaning:
    """What an oracle node stands for. Each meaning is one object, shared by all its nodes."""

    name = "oracle"
    counts = False
    """Whether the value is a whole number, zero or more."""

    def __str__(self) -> str:
        return self.name

    def __call__(self, bound: Sequence[str], args: Sequence[Term]) -> Term:
        """The node. `bound` is bound in all of `args`, so rename it apart from names that must stay free."""
        return binder(Op.ORACLE, self, bound, args)

    def unfold(self, node: Term) -> Term | None:
        """An exactly equivalent term, if there is one. It is built only when it is needed."""
        return None

    def evaluate(self, node: Term, point: "Point") -> Finding:
        """The value where all free names have values. Raises `Undecided` rather than guess."""
        raise Undecided(f"no method decides {self.name} here")

    def lemmas(self, node: Term, assumptions: Assumptions, wanted: bool | None) -> Iterator[Lemma]:
        """Facts about the node, cheapest first. `wanted` is the truth value that would finish the proof."""
        return iter(())


class Unsettled(Meaning):
    """A condition that no method here decides. Its arguments only tell one instance from another."""

    def __init__(self, name: str, reason: str) -> None:
        self.name, self.reason = name, reason

    def evaluate(self, node: Term, point: "Point") -> Finding:
        raise Undecided(self.reason)
