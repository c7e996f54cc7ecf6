"""The gate by which a theorem uses its witness, and the obligations that this leaves."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import ClassVar

from corrigenda.kernel import regularity
from corrigenda.kernel.binding import exists, substitute
from corrigenda.kernel.calculus import derivative
from corrigenda.kernel.gate import defined, guarded
from corrigenda.kernel.meaning.questions import Asked, Question
from corrigenda.kernel.meaning.system import System
from corrigenda.kernel.proof import Record, demand
from corrigenda.kernel.terms import (
    FALSE,
    TRUE,
    Op,
    Term,
    Vector,
    all_of,
    any_of,
    both,
    conjuncts,
    is_zero,
    negation,
    nonzero,
    variable,
)


@dataclass(frozen=True)
class Obligation:
    """For all admissible parameters, and all states in `on`."""

    statement: Term
    on: Term
    why: str
    """What it says, for a reader of the proof. It is empty for a mere side condition."""
    gist: tuple[Term, Term] = field(default=(TRUE, TRUE), compare=False)
    """For that reader, the statement and the set without what goes without saying: that all is defined."""

    @property
    def denial(self) -> Term:
        return both(self.on, negation(self.statement))


class Hypotheses:
    """A system, and what the theorems applied to it have required so far."""

    def __init__(self, system: System, obligations: dict[Obligation, None] | None = None) -> None:
        self.system, self.state, self.domain = system, system.state, system.field.defined
        self.field, self.coordinates = system.field.vector, tuple(map(variable, system.state))
        self.obligations = {} if obligations is None else obligations

    def about(self, system: System) -> "Hypotheses":
        """For a related system, such as this one in reversed time. The obligations are shared."""
        return Hypotheses(system, self.obligations)

    def require(self, statement: Term, on: Term = TRUE, why: str = "") -> None:
        """The statement must be defined and true on the set, and the set must be defined everywhere.

        So no witness meets a hypothesis by having no value.
        """
        if _total(on) is not on:
            self._owe(FALSE, both(negation(_total(on)), negation(_total(negation(on)))), "")
        self._owe(statement, on, why)

    def _owe(self, statement: Term, on: Term, why: str) -> None:
        left = all_of(c for c in conjuncts(_total(statement)) if c not in conjuncts(on))
        place = all_of(c for c in conjuncts(on) if c not in conjuncts(self.domain))
        if left is not TRUE and on is not FALSE:
            self.obligations[Obligation(left, on, why, (statement, place))] = None

    def region(self, witness: Term) -> Term:
        """The set of states at which the witness is defined and true."""
        return guarded(witness)

    def constant(self, witness: Term) -> Term:
        """A number that depends on the parameters alone, and is defined for all of them."""
        demand(witness.free.isdisjoint(self.state), "a constant depends on the state")
        self.require(defined(witness))
        return witness

    def continuous(self, *functions: Term, on: Term) -> None:
        self.require(both(*map(defined, functions), regularity.continuous(functions, self.state)), on)

    def smooth(self, *functions: Term, on: Term) -> None:
        """Analytic around each point of the set."""
        self.require(both(*map(defined, functions), regularity.smooth(functions, self.state)), on)

    def unique(self, on: Term) -> None:
        """The field is Lipschitz around each point of the set, so no two orbits meet there."""
        self.require(regularity.lipschitz(self.field, self.state), on, "the field is locally Lipschitz")

    def gradient(self, function: Term, on: Term) -> Vector:
        self.smooth(function, on=on)
        return tuple(derivative(function, name) for name in self.state)

    def rate(self, function: Term, on: Term) -> Term:
        """The derivative along orbits, valid on the set."""
        self.smooth(function, on=on)
        return self.system.rate(function)

    def at(self, term: Term, point: Vector) -> Term:
        demand(len(point) == len(self.state), "a point has the wrong dimension")
        return substitute(term, dict(zip(self.state, map(self.constant, point), strict=True)))

    def somewhere(self, condition: Term, point: Vector = ()) -> Term:
        """The condition on the parameters under which some state, or the given one, meets this one."""
        return self.at(_total(condition), point) if point else exists(self.state, _total(condition))

    def offsets(self, point: Vector) -> Vector:
        return tuple(x - self.at(x, point) for x in self.coordinates)

    def apart_from(self, point: Vector) -> Term:
        return any_of(map(nonzero, self.offsets(point)))

    def is_regular_equilibrium(self, point: Vector) -> Term:
        """The field is analytic around the point, and vanishes at it."""
        inside = regularity.interior(self.domain, self.state)
        return self.somewhere(both(inside, regularity.smooth(self.field, self.state), self.resting), point)

    def holds_cone(self, region: Term, point: Vector, direction: Vector) -> Term:
        """The region holds the tip of an open cone at the point, around the direction."""
        demand(len(direction) == len(self.state), "a direction has the wrong dimension")
        entered = regularity.setting_off_into(region, tuple(map(self.constant, direction)), self.state)
        return self.somewhere(entered, point)

    def varies(self, term: Term) -> bool:
        return not term.free.isdisjoint(self.state)

    @property
    def resting(self) -> Term:
        return all_of(map(is_zero, self.field))

    @property
    def passable(self) -> Term:
        """Where just one orbit passes, for some time in both directions (Picard–Lindelöf)."""
        return both(
            regularity.interior(self.domain, self.state), regularity.lipschitz(self.field, self.state)
        )


def _total(condition: Term) -> Term:
    """`guarded`, with the quantifiers that the claim itself brought left as they are."""
    if condition.op in (Op.AND, Op.OR):
        return (all_of if condition.op == Op.AND else any_of)(map(_total, condition.args))
    demand(condition.op >= Op.SIGN, "a number stands where a condition belongs")
    return (
        guarded(condition)
        if condition.op == Op.SIGN and not condition.has(Op.COUNT, Op.ORACLE)
        else condition
    )


class Theorem(Record, ABC):
    """Any step of an argument about a flow. Its docstring states it whole, with its source."""

    title: ClassVar[str]
    """As an explanation cites it."""


class Answer(Theorem, ABC):
    """A theorem whose conclusion speaks of a question that the claim asks."""

    questions: ClassVar[tuple[Question, ...]]

    @abstractmethod
    def conclusion(self, given: Hypotheses, asked: Asked) -> Term:
        """A condition on `asked.node` and the parameters, which holds if the obligations do."""
