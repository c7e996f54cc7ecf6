"""Equations that cannot be solved linearly: names that they leave finitely many values, and remainders."""

from contextlib import suppress

from flint import fmpq

from corrigenda.kernel.binding import occurrences, opened, replace, subterms
from corrigenda.kernel.branch import Branch
from corrigenda.kernel.exact.point import ExactPoint
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.proof import Outside, Rule
from corrigenda.kernel.rules.elimination import denied
from corrigenda.kernel.rules.enclosure import Enclose
from corrigenda.kernel.rules.quantifiers import Instance, Instantiate
from corrigenda.kernel.rules.remainders import Evaluate, Reduce, evaluated, settled_by_division
from corrigenda.kernel.terms import FALSE, TRUE, ZERO, Op, Term, all_of, constant, variable
from corrigenda.numerics.point import Point
from corrigenda.search.algebra.sampling import charts, first_drawn
from corrigenda.search.algebra.steps import Step, applied

MAX_NAMES = 4


def _determined_names(branch: Branch) -> frozenset[str]:
    """As many names as there are equations in them alone, if there are such."""
    equations = sorted((c for c in branch.literals if c.data == ZERO and c.free), key=lambda c: len(c.free))
    found = [frozenset[str]()]
    for equation in equations:
        for names in (equation.free, equation.free | found[-1]):
            if len(names) <= min(MAX_NAMES, sum(other.free <= names for other in equations)):
                found.append(names | found[-1])
    return found[-1]


def settle_finite(branch: Branch) -> Step | None:
    """Drop what holds at every solution in those names; a branch with no such solution is impossible."""
    if not (names := tuple(sorted(_determined_names(branch)))):
        return None
    attempts: list[tuple[Rule, ExactPoint]] = [(Evaluate(names), ExactPoint({}))]
    if branch.condition.has(Op.POWER, Op.FUNCTION):
        attempts.append((Outside("numerics.intervals"), Point({})))
    for rule, origin in attempts:
        with suppress(Undecided):
            condition = evaluated(branch, names, origin)
            if condition is not branch.condition:
                return Step(rule, [branch.becoming(condition)])
    return None


def enclose(branch: Branch) -> Step | None:
    """Bounds in place of angles and the numbers beside them, if that leaves no function but `floor`."""

    def functions(condition: Term) -> set[str]:
        found = subterms(condition, lambda term: term.has(Op.FUNCTION))
        return {term.data for term in found if term.op == Op.FUNCTION}

    if "atan" in functions(branch.condition) or {"floor", "pi"} <= functions(branch.condition):
        with suppress(Undecided):
            rule = Enclose(tuple(sorted(_determined_names(branch))))
            cases = list(rule.cases(branch))
            if all(functions(case.condition) <= {"floor"} for case in cases):
                return Step(rule, cases)
    return None


def settle_closed(branch: Branch, origin: Point) -> Step | None:
    """Quantifiers with no free name, which take more than the kernel's own evaluation."""
    for position, quantifier in enumerate(denied(branch)):
        if not quantifier.free and not quantifier.has(Op.ORACLE):
            names, (body,) = opened(quantifier, branch.names)
            if point := first_drawn(body, charts(body, names)):
                with suppress(Undecided):
                    values = [point.exact(variable(name)) for name in names]
                    numbers = [constant(value) for value in values if isinstance(value, fmpq)]
                    if len(numbers) == len(names):
                        instance = Instance(TRUE, tuple(zip(names, numbers, strict=True)))
                        return applied(Instantiate(position, (instance,)), branch)
    found = occurrences(branch.condition, Op.SIGN, Op.EXISTS)
    closed = (c for c in found if not c.free and c.has(Op.EXISTS, Op.COUNT) and not c.has(Op.ORACLE))
    settled = {c: TRUE if truth else FALSE for c in closed if (truth := origin.truth(c)) is not None}
    rule = Outside(
        "numerics.intervals" if all_of(settled).has(Op.POWER, Op.FUNCTION) else "search.algebra.prover"
    )
    return Step(rule, [branch.becoming(replace(branch.condition, settled))]) if settled else None


def reduce_modulo_equations(branch: Branch) -> Step | None:
    settled = settled_by_division(branch)
    return Step(Reduce(), [branch.becoming(replace(branch.condition, settled))]) if settled else None
