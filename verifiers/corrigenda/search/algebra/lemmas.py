"""What the search on algebra learns from theorems about the properties that have no formula."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Protocol

from corrigenda.kernel.branch import Branch
from corrigenda.kernel.proof import Proof
from corrigenda.kernel.terms import TRUE, Term, all_of
from corrigenda.kernel.theorems.hypotheses import Answer
from corrigenda.kernel.work import at_most
from corrigenda.numerics.point import Point
from corrigenda.search.algebra.steps import Step

TIDYING_WORK = 300


@dataclass(frozen=True)
class Lemma:
    """A condition on an oracle that follows from the assumptions, with the theorem and checks behind it."""

    statement: Term
    argument: str
    theorem: Answer | None = None
    """The kernel's theorem that gives the statement where `premise` holds. None leaves a step outside it."""
    premise: Term = TRUE
    prover: Callable[[Branch], Proof | None] | None = None
    """What closed the theorem's obligations, if that was not the usual search."""


class Assumptions(Protocol):
    """What is known where a lemma is wanted. Names that it does not mention range over all reals."""

    condition: Term

    def proves(self, statement: Term) -> bool:
        """True is a proof. False only means that none was found."""

    def assuming(self, condition: Term) -> "Assumptions": ...

    def example(self) -> Point | None:
        """Some point that meets the assumptions, to guide a search."""

    def simplified(self, term: Term) -> Term:
        """The term or condition with the comparisons that the assumptions plainly settle taken out."""


def needed(lemmas: Sequence[Lemma], known: Assumptions, goal: Term) -> list[Lemma]:
    """The lemmas that a proof rests on, given that it came with the last of them."""
    kept = list(lemmas)

    def suffice(some: Sequence[Lemma]) -> bool:
        return known.assuming(all_of(lemma.statement for lemma in some)).proves(goal)

    # On a budget of its own, so that tidying a proof cannot lose it.
    with at_most(TIDYING_WORK):
        if len(kept) > 2 and suffice(kept[-1:]):
            return kept[-1:]
        for lemma in lemmas[:-1]:
            if suffice(others := [other for other in kept if other is not lemma]):
                kept = others
    return kept


@dataclass(frozen=True)
class Theory:
    """What a search may use beyond real algebra."""

    point: type[Point] = Point
    """The kind of point at which its conditions can be evaluated."""
    lemmas: Callable[[Term, Assumptions, bool | None], Iterator[Lemma]] = lambda *_: iter(())
    """Facts about an oracle node, cheapest first, given the truth value that would finish the proof."""
    steps: Callable[[Branch], Iterator[tuple[Step, str]]] = lambda _: iter(())
    """For a branch that denies a quantifier over an oracle, each with its argument."""


ALGEBRA = Theory()
