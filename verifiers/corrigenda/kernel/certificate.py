"""What establishes each rigorous verdict. The goals come from the claim file, never from the certificate."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter
from typing import ClassVar

from flint import fmpq, fmpq_poly

from corrigenda.kernel.binding import occurrences, rebuilt, substitute
from corrigenda.kernel.exact.algebraic import MAX_DEGREE, Algebraic, Exact, rational_polynomial_roots
from corrigenda.kernel.exact.pinning import pinned
from corrigenda.kernel.exact.point import ExactPoint
from corrigenda.kernel.meaning.goals import Goal, Goals
from corrigenda.kernel.proof import Checked, Proof, Record, Rejected, demand, picked, refuted
from corrigenda.kernel.terms import FALSE, TRUE, Op, Term, both, is_zero, negation, negative, variable


@dataclass(frozen=True)
class Root(Record):
    """A polynomial at the `index`-th real root of another. Coefficients come lowest first."""

    polynomial: tuple[fmpq, ...]
    modulus: tuple[fmpq, ...]
    index: int

    def value(self) -> Exact:
        demand(1 < len(self.modulus) <= 3 * MAX_DEGREE and self.modulus[-1], "a root has no polynomial")
        root = picked(rational_polynomial_roots(fmpq_poly(list(self.modulus))), self.index, "a root")
        demand(isinstance(root, Algebraic), "a fraction is given as a root")
        return root.field.element(fmpq_poly(list(self.polynomial)))  # type: ignore[union-attr]


@dataclass(frozen=True)
class Example(Record):
    """Values for the names of one case. Each is a root, or a formula in the others."""

    case: int
    values: tuple[tuple[str, Term | Root], ...]
    rest: Proof | None = None
    """Refutes `denial`, where evaluation alone does not show that the values meet the condition."""

    def point(self) -> ExactPoint:
        values = dict(self.values)
        needs = {name: value.free if isinstance(value, Term) else () for name, value in values.items()}
        try:
            demand(set(TopologicalSorter(needs).static_order()) <= values.keys(), "a name has no value")
        except CycleError:
            raise Rejected("a value is defined by itself") from None
        point = ExactPoint({name: _number(value) for name, value in values.items()})
        for name in values:
            point.sign(variable(name))  # raises if it is undefined
        for value in values.values():
            for power in occurrences(value, Op.POWER) if isinstance(value, Term) else ():
                # Evaluation takes such a power for 0, but in a proof it could turn into 1/0.
                is_pole = both(is_zero(power.args[0]), negative(power.args[1]))
                demand(not point.truth(is_pole), "a value holds a negative power of 0")
        return point

    def denial(self, condition: Term) -> Term:
        """What has no solution if the values meet the condition: false, if evaluating it settles that."""
        point = self.point()
        demand(condition.free <= point.values.keys(), "a name has no value")
        left = _unsettled(condition, point)
        demand(left is not FALSE, "the values that it gives do not have the property that it needs")
        values, pins = pinned(left.free, point)
        return both(pins, negation(substitute(left, values)))

    def meets(self, condition: Term) -> list[Checked]:
        if (denial := self.denial(condition)) is FALSE:
            return []
        if self.rest is None:
            raise Rejected("evaluation does not settle the values that it gives")
        return [refuted(denial, self.rest)]


def _number(value: Term | Root) -> Term | Exact:
    if isinstance(value, Root):
        return value.value()
    demand(value.op < Op.SIGN, "a condition stands where a number belongs")
    return fmpq(value.data) if value.op == Op.CONSTANT else value


def _unsettled(condition: Term, point: ExactPoint) -> Term:
    if (truth := point.truth(condition)) is not None:
        return TRUE if truth else FALSE
    if condition.op in (Op.AND, Op.OR):
        return rebuilt(condition, [_unsettled(arg, point) for arg in condition.args])
    return condition


@dataclass(frozen=True)
class Argument:
    """A certificate that has passed."""

    for_all: list[Checked] = field(default_factory=list)
    """Of each case of the part."""
    at_example: list[Checked] = field(default_factory=list)


class Certificate(Record, ABC):
    verdict: ClassVar[str]

    @abstractmethod
    def check(self, part: Goals) -> Argument:
        """Raises `Rejected` unless the part has the verdict, or `Undecided` if a method gives up."""


def _each(conditions: list[Term], proofs: tuple[Proof, ...]) -> list[Checked]:
    demand(len(conditions) == len(proofs), "it does not cover each way in which the roots can exist")
    return list(map(refuted, conditions, proofs))


def _goal_of(example: Example, part: Goals) -> Goal:
    return picked(part.goals, example.case, "a case")


@dataclass(frozen=True)
class Validity(Certificate):
    """No admissible values deny the assertion, and some values are admissible."""

    verdict = "proved"
    proofs: tuple[Proof, ...]
    admissible: Example
    hinted: tuple[int, ...] = ()
    """The cases in which the hint's values are shown to serve for the `exists` names."""

    def check(self, part: Goals) -> Argument:
        denials = [goal.denial(k in self.hinted) for k, goal in enumerate(part.goals)]
        example = self.admissible
        return Argument(_each(denials, self.proofs), example.meets(_goal_of(example, part).hypothesis))


@dataclass(frozen=True)
class Vacuity(Certificate):
    """No values are admissible."""

    verdict = "vacuous"
    proofs: tuple[Proof, ...]

    def check(self, part: Goals) -> Argument:
        return Argument(_each([goal.hypothesis for goal in part.goals], self.proofs))


@dataclass(frozen=True)
class Counterexample(Certificate):
    """These values are admissible, and deny the assertion."""

    verdict = "refuted"
    failing: Example

    def check(self, part: Goals) -> Argument:
        return Argument([], self.failing.meets(_goal_of(self.failing, part).denial()))


@dataclass(frozen=True)
class Impossibility(Certificate):
    """No admissible values meet the assertion, and some values are admissible."""

    verdict = "refuted"
    proofs: tuple[Proof, ...]
    admissible: Example

    def check(self, part: Goals) -> Argument:
        holding = [both(goal.hypothesis, goal.assertion) for goal in part.goals]
        example = self.admissible
        return Argument(_each(holding, self.proofs), example.meets(_goal_of(example, part).hypothesis))
