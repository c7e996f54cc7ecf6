"""A proof that a condition has no solution, as a tree of rules, and the loop that checks one.

A solution is a point at which the condition is true in Kleene's logic, where a comparison that needs an
undefined term is neither true nor false.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import ClassVar, TypeVar

from corrigenda.kernel.branch import Branch
from corrigenda.kernel.terms import Term

_Item = TypeVar("_Item")


class Rejected(Exception):
    """The proof does not establish its goal. The message says which step fails."""


def demand(holds: object, complaint: str) -> None:
    if not holds:
        raise Rejected(complaint)


def picked(items: Sequence[_Item], position: int, kind: str) -> _Item:
    demand(0 <= position < len(items), f"a step refers to {kind} that the condition does not have")
    return items[position]


class Record:
    """A frozen dataclass that a certificate may hold. No other object is ever built from one."""

    kinds: ClassVar[dict[str, type["Record"]]] = {}

    def __init_subclass__(cls) -> None:
        assert cls.__name__ not in Record.kinds, cls.__name__
        Record.kinds[cls.__name__] = cls


class Rule(Record, ABC):
    @abstractmethod
    def cases(self, branch: Branch) -> Iterable[Branch]:
        """Branches of which one has a solution if `branch` has. Raises `Rejected` if it does not apply."""


@dataclass(frozen=True, eq=False)
class Proof(Record):
    rule: Rule
    premises: tuple["Proof", ...] = ()
    """One for each of the rule's cases."""

    def rules(self) -> Iterator[Rule]:
        pending, seen = [self], {self}
        while pending:
            proof = pending.pop()
            yield proof.rule
            pending += [premise for premise in reversed(proof.premises) if premise not in seen]
            seen.update(proof.premises)


@dataclass(frozen=True)
class Evident(Rule):
    """The signs of the factors contradict each other, which a `Branch` finds as it is made."""

    def cases(self, branch: Branch) -> Iterable[Branch]:
        demand(branch.impossible, "a case that is called contradictory is not plainly so")
        return ()


@dataclass(frozen=True)
class Outside(Rule):
    """A step that the search took on its own authority. The kernel accepts no proof that has one."""

    module: str

    def cases(self, branch: Branch) -> Iterable[Branch]:
        raise Rejected(f"it leans on {self.module}, which is outside the kernel")


EVIDENT = Proof(Evident())


@dataclass(frozen=True)
class Checked:
    """A step that has passed, with what it was applied to. Explanations are written from these."""

    branch: Branch
    rule: Rule
    premises: list["Checked"]

    def steps(self) -> Iterator["Checked"]:
        yield self
        for premise in self.premises:
            yield from premise.steps()


def refuted(condition: Term, proof: Proof) -> Checked:
    """Check that the condition has no solution. Raises `Rejected`, or `Undecided` if a method gives up."""
    return _checked(Branch(condition), proof)


def _checked(branch: Branch, proof: Proof) -> Checked:
    if branch.impossible:
        return Checked(branch, EVIDENT.rule, [])
    cases = list(proof.rule.cases(branch))
    demand(len(cases) == len(proof.premises), "a step does not cover its cases")
    return Checked(branch, proof.rule, list(map(_checked, cases, proof.premises)))
