"""The search for a solution of a condition, which ends in a point, a proof that there is none, or neither.

Equations are used up first, then z3 is asked under a small budget, and only then are cases split.
Budgets count branches and solver steps, never seconds.
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

from corrigenda.arithmetic.algebraic import Algebraic
from corrigenda.arithmetic.binding import occurrences, replace
from corrigenda.arithmetic.oracles import Undecided
from corrigenda.arithmetic.point import Point, Value
from corrigenda.arithmetic.polynomials import Factor, pseudo_remainder
from corrigenda.arithmetic.terms import (
    ANY,
    FALSE,
    NEGATIVE,
    NONZERO,
    NOUGHT,
    POSITIVE,
    TRUE,
    ZERO,
    Op,
    Term,
    all_of,
    both,
    negation,
)
from corrigenda.logic import rewriting
from corrigenda.logic.branch import Branch
from corrigenda.logic.quantifiers import MAX_DEGREE, instantiate, solve_quantifier, spell_out_count
from corrigenda.logic.sampling import Chart, Choices, charts, draws
from corrigenda.logic.solver import Solver

MAX_DEPTH = 60


@dataclass(frozen=True)
class Budget:
    branches: int
    solver_steps: tuple[int, ...]
    """z3's resource limit for each attempt at a branch that cannot be split further."""


QUICK = Budget(60, (30_000,))
MODERATE = Budget(150, (30_000, 300_000))
THOROUGH = Budget(600, (30_000, 300_000, 300_000, 2_000_000))


@dataclass(frozen=True)
class Outcome:
    impossible: bool = False
    point: Point | None = None
    """A solution, checked by evaluating the condition as it was given."""
    arguments: tuple[str, ...] = ()
    """The theorems that a proof rests on, beyond algebra."""
    obstacle: str = ""


class _Finished(Exception):
    pass


@dataclass
class _Search:
    condition: Term
    names: Sequence[str]
    budget: Budget
    use_lemmas: bool
    patience: int
    """How many more branches to search for a rational solution, once an irrational one is known."""
    factorises: bool = True
    """Whether to split a polynomial of higher degree by a real factor, which adds unknowns."""
    dimension: int = 0
    """Branches of a lower dimension are passed over."""
    visited: int = 0
    point: Point | None = None
    arguments: dict[str, None] = field(default_factory=dict)
    obstacle: str = "the solver found neither a proof nor a solution within its budget"

    def run(self) -> Outcome:
        with suppress(_Finished):
            if self.close(Branch(self.condition), 0) and self.point is None:
                return Outcome(impossible=True, arguments=tuple(self.arguments))
        return Outcome(point=self.point, obstacle=self.obstacle)

    def close(self, branch: Branch, depth: int) -> bool:
        """Whether the branch is proved to have no solution."""
        if branch.impossible:
            return True
        self.visited += 1
        self.patience -= self.point is not None
        if self.visited > self.budget.branches or self.patience < 0:
            raise _Finished
        try:
            return depth < MAX_DEPTH and self._close(branch, depth + 1)
        except Undecided as reason:
            self.obstacle = str(reason)
            return False

    def close_all(self, cases: Iterable[Branch], depth: int) -> bool:
        closed = True
        for case in cases:
            closed &= self.close(case, depth)
            if not closed and not self.patience and self.point is None and not self.use_lemmas:
                break  # only a proof was wanted
        return closed

    def _close(self, branch: Branch, depth: int) -> bool:
        solver, quick = Solver(branch), self.budget.solver_steps[0]
        if self.dimension and Chart(branch, self.names).dimension < self.dimension:
            return True
        cases = (
            rewriting.name_witnesses(branch)
            or rewriting.eliminate(branch, lambda _, condition: solver.ask(quick, [condition]).impossible)
            or rewriting.name_radicals(branch)
            or rewriting.split_product(branch)
            or rewriting.linearise(branch)
            or _reduce_modulo_equations(branch)
        )
        if cases is not None:
            return self.close_all(cases, depth)
        chart = Chart(branch, self.names)
        if self.dimension and (cases := _split_weak_literal(branch)) is not None:
            return self.close_all(cases, depth)
        found = self._sample(chart, attempts=4)
        if found is None:
            answer = solver.ask(quick)
            if answer.impossible:
                return True
            if answer.model is not None:
                found = self._use_model(chart, dict(answer.model))
        if (expanded := branch.expanded()) is not None:
            return self.close(expanded, depth)
        if (split := self._split(branch)) is not None:
            return self.close_all(split, depth)
        if (
            branch.condition.has(Op.COUNT, Op.EXISTS)
            and (closed := self._close_quantified(branch, depth)) is not None
        ):
            return closed
        if found is None and self._press(branch, solver, chart, depth):
            return True
        if self.point is not None:
            return self.close_all(_split_weak_literal(branch) or (), depth) and False
        return self._close_beyond_algebra(branch, depth)

    def _split(self, branch: Branch) -> Iterable[Branch] | None:
        disjunctions = [c for c in branch.conjuncts if c.op == Op.OR]
        if disjunctions:
            # The denied assertion comes last, and its cases matter most.
            return rewriting.split_disjunction(branch, disjunctions[-1])
        return rewriting.split_piecewise(branch) or solve_quantifier(branch)

    def _close_quantified(self, branch: Branch, depth: int) -> bool | None:
        """Equations of degree three and up: first by monotonicity and sign changes, which scale well."""
        spelled = spell_out_count(branch)
        factorised = solve_quantifier(branch, MAX_DEGREE) if self.factorises else None
        if factorised is None:
            return None if spelled is None else self.close_all(spelled, depth)
        attempt = _Search(self.condition, self.names, QUICK, use_lemmas=False, patience=0, factorises=False)
        with suppress(_Finished):
            if attempt.close(branch, depth):
                return True
        if attempt.point is not None and not self.dimension:
            self.point = attempt.point
            raise _Finished
        return self.close_all(factorised, depth)

    def _press(self, branch: Branch, solver: Solver, chart: Chart, depth: int) -> bool:
        """Work harder on a conjunction of comparisons at which the first attempt failed."""
        steps = self.budget.solver_steps
        if self._sample(chart, attempts=12 * len(steps)) is not None:
            return False
        for order, budget in enumerate(steps):
            if (facts := _settled_signs(branch, solver, budget, order)) is not TRUE:
                return self.close(branch.assuming(facts), depth)
            answer = solver.ask(budget, order=order + 1)
            if answer.model is not None:
                self._use_model(chart, dict(answer.model))
            if answer.impossible or answer.model is not None:
                return answer.impossible
        cases = _split_weak_literal(branch) if len(steps) > 1 else None
        return cases is not None and self.close_all(cases, depth)

    def _close_beyond_algebra(self, branch: Branch, depth: int) -> bool:
        oracles = occurrences(branch.condition, Op.ORACLE)
        for oracle in oracles:
            if (unfolded := oracle.data.unfold(oracle)) is not None:
                return self.close(branch.becoming(replace(branch.condition, {oracle: unfolded})), depth)
        plain = all_of(c for c in branch.conjuncts if not c.has(Op.EXISTS, Op.COUNT))
        if any(self.close(weaker, depth) for weaker in instantiate(branch, Context(plain))):
            return True
        if branch.condition.has(Op.POWER, Op.FUNCTION):
            self.obstacle = "the laws of powers, exponentials and logarithms used here do not settle it"
        if branch.condition.has(Op.EXISTS, Op.COUNT):
            self.obstacle = "no method here removes the quantifier for all values at once"
        for oracle in reversed(oracles):
            self.obstacle = f"no proof was found for {oracle.data}"
            if self.use_lemmas and self._close_by_lemmas(branch, oracle, depth):
                return True
        return False

    def _close_by_lemmas(self, branch: Branch, oracle: Term, depth: int) -> bool:
        wanted = (
            False if oracle in branch.conjuncts else True if negation(oracle) in branch.conjuncts else None
        )
        context = Context(all_of(c for c in branch.conjuncts if oracle not in occurrences(c, Op.ORACLE)))
        arguments = []
        for lemma in oracle.data.lemmas(oracle, context, wanted):
            arguments.append(lemma.argument)
            branch = branch.assuming(lemma.statement)
            self.use_lemmas = False
            try:
                closed = self.close(branch, depth)
            finally:
                self.use_lemmas = True
            if closed:
                self.arguments.update(dict.fromkeys(arguments))
                return True
        return False

    def _sample(self, chart: Chart, attempts: int) -> dict[str, Value] | None:
        """Coordinates that meet the branch's comparisons, if simple draws find some."""
        found = None
        for attempt in range(attempts):
            simplest = [0] * 8 * len(chart.coordinates) if attempt == 0 else []
            if (values := chart.draw(Choices(simplest, seed=attempt))) is not None:
                if self._offer(chart, values) or (found is not None and attempt > 3):
                    return values
                found = values
        return found

    def _use_model(self, chart: Chart, model: dict[str, Value]) -> dict[str, Value]:
        values = dict.fromkeys(chart.coordinates, NOUGHT.data) | model
        chart.anchor = values
        if self.patience:
            self._sample(chart, attempts=3)
        self._offer(chart, values)
        return values

    def _offer(self, chart: Chart, values: dict[str, Value]) -> bool:
        point = chart.point(values)
        if self.dimension and (chart.dimension > self.dimension or not _is_open(chart.branch)):
            return False
        if not point.truth(self.condition):
            return False
        rational = not any(isinstance(value, Algebraic) for value in values.values())
        if rational or self.point is None:
            self.point = point
        if rational or not self.patience:
            raise _Finished
        return True


def _open_factors(branch: Branch) -> list[Factor]:
    """The factors whose sign no single literal gives, smallest first."""
    factored = [p for c in branch.literals if (p := branch.factored(c.args[0])) is not None]
    undecided = [[f for f, _ in p.factors if branch.signs(f) & NONZERO == NONZERO] for p in factored]
    found = dict.fromkeys(f for factors in undecided if len(factors) > 1 for f in factors)
    return sorted(found, key=lambda f: f.size)


def _settled_signs(branch: Branch, solver: Solver, budget: int, order: int) -> Term:
    """Signs of factors that follow from few conjuncts."""
    facts = []
    for factor in _open_factors(branch)[:12]:
        for wrong in (NEGATIVE, POSITIVE):
            if solver.ask(budget, [branch.factor_has(factor, wrong)], order).impossible:
                strict = solver.ask(budget, [branch.factor_has(factor, ZERO)], order).impossible
                facts.append(branch.factor_has(factor, ANY & ~wrong & ~(ZERO if strict else 0)))
                break
    return all_of(fact for fact in facts if fact not in branch.conjuncts)


def _split_weak_literal(branch: Branch) -> list[Branch] | None:
    """f ≥ 0 becomes f > 0 or f = 0, where the equation can be solved for: that finds exceptional points."""
    for literal in reversed(branch.literals):
        factored = branch.factored(literal.args[0]) if literal.data & ZERO and literal.data != ZERO else None
        for factor in branch.vanishing(factored) if factored else ():
            if branch.signs(factor) != ZERO:
                return [branch.assuming(branch.factor_has(factor, signs)) for signs in (ZERO, NONZERO)]
    return None


def _reduce_modulo_equations(branch: Branch) -> list[Branch] | None:
    """Replace by zero what vanishes modulo the equations that cannot be solved linearly."""
    equations = [factors[0] for factors in branch.equations if len(factors) == 1]
    if not equations:
        return None
    chain, rest = [], [f.polynomial for f in sorted(equations, key=lambda f: f.size)]
    with suppress(Undecided):
        while rest:
            divisor = rest.pop(0)
            degrees = {i: int(n) for i, n in enumerate(divisor.degrees()) if n > 0}
            for index in sorted(degrees, key=lambda i: (degrees[i], -i)):
                leading = divisor // branch.ring.context.gen(index) ** degrees[index]
                if not branch.vanishing(branch.ring.factor(leading)):
                    chain.append((divisor, index))
                    rest = [r for p in rest if not (r := pseudo_remainder(p, divisor, index)).is_zero()]
                    break
    zero = {}
    for comparison in occurrences(branch.condition, Op.SIGN):
        if comparison.data == ZERO and comparison in branch.conjuncts:
            continue
        factored = branch.factored(comparison.args[0])
        for factor, exponent in factored.factors if factored else ():
            with suppress(Undecided):
                remainder = factor.polynomial
                for divisor, index in (*chain, *chain):
                    remainder = pseudo_remainder(remainder, divisor, index)
                if remainder.is_zero() and exponent > 0 and branch.signs(factor) != ZERO:
                    zero[comparison] = TRUE if comparison.data & ZERO else FALSE
    return [branch.becoming(replace(branch.condition, zero))] if zero else None


def search(condition: Term, names: Sequence[str] = (), budget: Budget = THOROUGH) -> Outcome:
    """Find a solution, rational if that is easy, or prove that there is none. It gives `names` values too."""
    return _Search(condition, sorted(condition.free.union(names)), budget, use_lemmas=True, patience=12).run()


class Context:
    """Assumptions under which statements are proved. It implements `oracles.Assumptions`."""

    def __init__(self, condition: Term = TRUE, budget: Budget = QUICK) -> None:
        self.condition, self.budget = condition, budget
        self._proved: dict[Term, bool] = {}

    def proves(self, statement: Term) -> bool:
        if statement not in self._proved:
            denial = both(self.condition, negation(statement))
            attempt = _Search(denial, sorted(denial.free), self.budget, use_lemmas=False, patience=0)
            self._proved[statement] = attempt.run().impossible
        return self._proved[statement]

    def assuming(self, condition: Term) -> "Context":
        return Context(both(self.condition, condition), self.budget)

    def simplified(self, term: Term) -> Term:
        return self._branch.including(term).simplified(term)

    def example(self) -> Point | None:
        return self._example

    @cached_property
    def _branch(self) -> Branch:
        return Branch(self.condition)

    @cached_property
    def _example(self) -> Point | None:
        return find_point(self.condition, sorted(self.condition.free), self.budget).point


def find_point(
    condition: Term, names: Sequence[str], budget: Budget = THOROUGH, on: Sequence[Chart] | None = None
) -> Outcome:
    """Like `search`, but by sampling first, which is quicker where solutions are plentiful."""
    for _, point in draws(charts(condition, names) if on is None else on, 6):
        if point.truth(condition):
            return Outcome(point=point)
    return search(condition, names, budget)


def inhabited(chart: Chart) -> bool:
    """Whether the chart has a known point. If draws miss a thin region, the solver finds one."""
    if chart.anchor is None and not chart.searched and chart.draw(Choices(), attempts=8) is None:
        answer = Solver(chart.branch).ask(MODERATE.solver_steps[-1])
        if answer.model is not None:
            values: dict[str, Value] = {
                name: answer.model.get(name, NOUGHT.data) for name in chart.coordinates
            }
            chart.anchor = values if chart.point(values).truth(chart.elementary) else None
    chart.searched = True
    return chart.anchor is not None


def search_open_set(condition: Term, names: Sequence[str], dimension: int) -> Outcome:
    """Like `search`, but blind to sets of solutions that have a lower dimension."""
    return _Search(condition, sorted(names), MODERATE, use_lemmas=True, patience=1, dimension=dimension).run()


def _is_open(branch: Branch) -> bool:
    """Whether the solutions near one solution fill its chart, once no comparison is weak."""
    return all(c.op == Op.SIGN and not c.has(Op.COUNT, Op.ORACLE, Op.CHOICE) for c in branch.conjuncts)
