"""Running an algorithm that asks for signs, once for each answer that the parameters allow."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import (
    FALSE,
    TRUE,
    Op,
    Term,
    all_of,
    both,
    implies,
    is_zero,
    negation,
    negative,
    positive,
    variable,
)
from corrigenda.numerics.point import Point
from corrigenda.search.algebra.lemmas import Assumptions, Lemma

MAX_RUNS = 120
REMAINDER = "remainder#"
"""The prefix of names that stand for an analytic function of which nothing more is known."""

Result = TypeVar("Result")
Options = tuple[Term, ...]


class _Split(Exception):
    def __init__(self, options: Options, possible: Sequence[int]) -> None:
        self.options, self.possible = options, possible


class Case:
    """Answers that hold for all values meeting `assumptions`. A question with several ends the run."""

    def __init__(self, assumptions: Assumptions, answers: dict[Options, int]) -> None:
        self.assumptions, self._answers = assumptions, answers
        self._definitions: dict[str, Term] = {}

    def sign(self, term: Term) -> int:
        """-1, 0 or 1."""
        if term.op == Op.CONSTANT:
            return int(term.data > 0) - int(term.data < 0)
        return self._choose((negative(term), is_zero(term), positive(term))) - 1

    def holds(self, condition: Term) -> bool:
        if condition is TRUE or condition is FALSE:
            return condition is TRUE
        return bool(self._choose((negation(condition), condition)))

    def vanishes(self, term: Term) -> bool:
        return self.holds(is_zero(term))

    def named(self, definition: Callable[[Term], Term]) -> Term:
        """A name for the one number that meets a condition."""
        name = f"direction#{len(self._definitions)}"
        self._definitions[name] = definition(variable(name))
        return variable(name)

    def _choose(self, options: Options) -> int:
        if options not in self._answers:
            possible = self._possible(options)
            if len(possible) != 1:
                if not options[0].free.isdisjoint(self._definitions):
                    raise Undecided("a sign at a characteristic direction is not known")
                raise _Split(options, possible)
            self._answers[options] = possible[0]
        return self._answers[options]

    def _possible(self, options: Options) -> list[int]:
        names, known = options[0].free, self.assumptions
        if not names:
            point = Point({})
            return [k for k, option in enumerate(options) if point.holds(option)]
        if any(name.startswith(REMAINDER) for name in names):
            raise Undecided("the point is degenerate beyond the order of the series used")
        if not names.isdisjoint(self._definitions):
            known = known.assuming(all_of(self._definitions.values()))
        possible = [k for k, option in enumerate(options) if known.simplified(option) is not FALSE]
        for k in tuple(possible):
            if len(possible) > 1 and known.proves(negation(options[k])):
                possible.remove(k)
        return possible


def explore(
    assumptions: Assumptions, algorithm: Callable[[Case], Result]
) -> Iterator[tuple[Term, Result | None]]:
    """Conditions that cover the assumptions, each with its result, or None where the algorithm gave up."""
    pending: list[tuple[Term, Assumptions, dict[Options, int]]] = [(TRUE, assumptions, {})]
    for _ in range(MAX_RUNS):
        if not pending:
            return
        condition, known, answers = pending.pop(0)
        try:
            result = algorithm(Case(known, answers))
        except Undecided:
            yield condition, None
        except _Split as split:
            for k in split.possible:
                option = split.options[k]
                pending.append(
                    (both(condition, option), known.assuming(option), answers | {split.options: k})
                )
        else:
            yield condition, result
    for condition, _, _ in pending:
        yield condition, None


def is_possible(assumptions: Assumptions, condition: Term) -> bool:
    """False only if the condition is proved to fail."""
    return condition is not FALSE and not assumptions.proves(negation(condition))


def by_cases(
    assumptions: Assumptions, premise: Term, rule: Callable[[Case], Lemma | None]
) -> Iterator[Lemma]:
    """At most one lemma, which says what the rule gives in each case of the premise."""
    if not is_possible(assumptions, premise):
        return
    found = [(case, lemma) for case, lemma in explore(assumptions.assuming(premise), rule) if lemma]
    if found:
        statement = all_of(implies(both(premise, case), lemma.statement) for case, lemma in found)
        arguments = list(dict.fromkeys(lemma.argument for _, lemma in found))
        opening = arguments[0].partition(". ")[0] + ". "
        others = (f"In other cases: {argument.removeprefix(opening)}" for argument in arguments[1:])
        yield Lemma(statement, " ".join((arguments[0], *others)))
