"""What establishes each rigorous verdict. The goals come from the claim file, never from the certificate."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter
from typing import ClassVar

from flint import fmpq, fmpq_poly

from corrigenda.arithmetic.algebraic import MAX_DEGREE, Algebraic, Exact, rational_polynomial_roots
from corrigenda.arithmetic.binding import rebuilt, substitute
from corrigenda.arithmetic.point import Point
from corrigenda.arithmetic.terms import FALSE, TRUE, Op, Term, both, negation, variable
from corrigenda.dynamics.problem import Case, Problem
from corrigenda.kernel.pinning import pinned
from corrigenda.kernel.proof import Checked, Proof, Record, Rejected, demand, picked, refuted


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

    def point(self) -> Point:
        values = dict(self.values)
        needs = {name: value.free if isinstance(value, Term) else () for name, value in values.items()}
        try:
            demand(set(TopologicalSorter(needs).static_order()) <= values.keys(), "a name has no value")
        except CycleError:
            raise Rejected("a value is defined by itself") from None
        point = Point({name: _number(value) for name, value in values.items()})
        for name in values:
            point.sign(variable(name))  # raises if it is undefined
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


def _unsettled(condition: Term, point: Point) -> Term:
    if not condition.has(Op.ORACLE) and (truth := point.truth(condition)) is not None:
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
    def check(self, problem: Problem) -> Argument:
        """Raises `Rejected` unless the part has the verdict, or `Undecided` if a method gives up."""


def _each(conditions: list[Term], proofs: tuple[Proof, ...]) -> list[Checked]:
    demand(len(conditions) == len(proofs), "it does not cover each way in which the roots can exist")
    return list(map(refuted, conditions, proofs))


def _case_of(example: Example, problem: Problem) -> Case:
    return picked(problem.cases, example.case, "a case")


@dataclass(frozen=True)
class Validity(Certificate):
    """No admissible values deny the assertion, and some values are admissible."""

    verdict = "proved"
    proofs: tuple[Proof, ...]
    admissible: Example
    hinted: tuple[int, ...] = ()
    """The cases in which the hint's values are shown to serve for the `exists` names."""

    def check(self, problem: Problem) -> Argument:
        denials = [case.denial(k in self.hinted) for k, case in enumerate(problem.cases)]
        example = self.admissible
        return Argument(_each(denials, self.proofs), example.meets(_case_of(example, problem).hypothesis))


@dataclass(frozen=True)
class Vacuity(Certificate):
    """No values are admissible."""

    verdict = "vacuous"
    proofs: tuple[Proof, ...]

    def check(self, problem: Problem) -> Argument:
        return Argument(_each([case.hypothesis for case in problem.cases], self.proofs))


@dataclass(frozen=True)
class Counterexample(Certificate):
    """These values are admissible, and deny the assertion."""

    verdict = "refuted"
    failing: Example

    def check(self, problem: Problem) -> Argument:
        return Argument([], self.failing.meets(_case_of(self.failing, problem).denial()))


@dataclass(frozen=True)
class Impossibility(Certificate):
    """No admissible values meet the assertion, and some values are admissible."""

    verdict = "refuted"
    proofs: tuple[Proof, ...]
    admissible: Example

    def check(self, problem: Problem) -> Argument:
        holding = [both(case.hypothesis, case.assertion) for case in problem.cases]
        example = self.admissible
        return Argument(_each(holding, self.proofs), example.meets(_case_of(example, problem).hypothesis))
