"""The search for a solution of a condition, which ends in a point, a proof that there is none, or neither.

Equations are used up first, then z3 is asked under a small budget, and only then are cases split.
Budgets count branches and solver steps, never seconds.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

from corrigenda.kernel.binding import occurrences, replace
from corrigenda.kernel.branch import Branch
from corrigenda.kernel.exact.algebraic import Algebraic
from corrigenda.kernel.exact.valuation import Value
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.proof import EVIDENT, Outside, Proof
from corrigenda.kernel.rules.cases import Expand, Unfold
from corrigenda.kernel.rules.elimination import MAX_DEGREE
from corrigenda.kernel.rules.solver import Query, Solver
from corrigenda.kernel.terms import FALSE, NOUGHT, TRUE, Op, Term, all_of, both, negation
from corrigenda.numerics.point import Point
from corrigenda.search.algebra import rewriting
from corrigenda.search.algebra.applications import by_theorems
from corrigenda.search.algebra.choices import Choices
from corrigenda.search.algebra.existence import instantiate, solve_quantifier, spell_out_count
from corrigenda.search.algebra.finite import enclose, reduce_modulo_equations, settle_closed, settle_finite
from corrigenda.search.algebra.interior import interior
from corrigenda.search.algebra.lemmas import ALGEBRA, Lemma, Theory, needed
from corrigenda.search.algebra.margins import by_margins
from corrigenda.search.algebra.roots import at_most_one, bounded_counts
from corrigenda.search.algebra.sampling import Chart, charts, first_drawn
from corrigenda.search.algebra.signs import bounds_cross, settle_signs, split_weak_literal, summands_deny
from corrigenda.search.algebra.solver import Nlsat
from corrigenda.search.algebra.steps import Step, applied

MAX_DEPTH = 60
LAST_BRANCHES = 20
COVERING_WORK = 10
"""Steps of a covering that take about as long as one of z3."""


@dataclass(frozen=True)
class Budget:
    branches: int
    solver_steps: tuple[int, ...]
    """z3's resource limit for each attempt at a branch that cannot be split further."""


QUICK = Budget(60, (30_000,))
MODERATE = Budget(150, (30_000, 300_000))
THOROUGH = Budget(600, (30_000, 300_000, 1_200_000))


@dataclass(frozen=True)
class Outcome:
    proof: Proof | None = None
    """That there is no solution."""
    point: Point | None = None
    """A solution, checked by evaluating the condition as it was given."""
    chart: Chart | None = None
    """The chart on which the search found it."""
    arguments: tuple[str, ...] = ()
    """The theorems that a proof rests on, beyond algebra."""
    obstacle: str = ""

    @property
    def impossible(self) -> bool:
        return self.proof is not None


class _Finished(Exception):
    pass


@dataclass
class Search:
    condition: Term
    names: Sequence[str]
    budget: Budget
    theory: Theory = ALGEBRA
    use_lemmas: bool = True
    patience: int = 12
    """How many more branches to search for a rational solution, once an irrational one is known."""
    radicals_first: bool = False
    """Whether to make square roots rational before the other equations are used up."""
    stuck: bool = False
    """Whether some branch has used up its budget. The others then get only a short try."""
    factorises: bool = True
    """Whether to split a polynomial of higher degree by a real factor, which adds unknowns."""
    dimension: int = 0
    """Branches of a lower dimension are passed over."""
    enclosures: int = 3
    """How many more times bounds may be tried in place of fixed numbers."""
    visited: int = 0
    point: Point | None = None
    chart: Chart | None = None
    arguments: dict[str, None] = field(default_factory=dict)
    obstacle: str = "the solver found neither a proof nor a solution within its budget"

    def run(self) -> Outcome:
        with suppress(_Finished):
            if (proof := self.close(Branch(self.condition), 0)) and self.point is None:
                return Outcome(proof, arguments=tuple(self.arguments))
        return Outcome(point=self.point, chart=self.chart, obstacle=self.obstacle)

    def close(self, branch: Branch, depth: int) -> Proof | None:
        """A proof that the branch has no solution, if one is found."""
        if branch.impossible:
            return EVIDENT
        self.visited += 1
        self.patience -= self.point is not None
        if self.visited > self.budget.branches or self.patience < 0:
            raise _Finished
        try:
            return self._close(branch, depth + 1) if depth < MAX_DEPTH else None
        except Undecided as reason:
            self.obstacle = str(reason)
            return None

    def take(self, step: Step | None, depth: int) -> Proof | None:
        """Close each case of the step."""
        proofs: list[Proof | None] = []
        for premise in step.premises if step else ():
            if isinstance(premise, Proof):
                proofs.append(premise)
            else:
                proofs.append(
                    self.take(premise, depth) if isinstance(premise, Step) else self.close(premise, depth)
                )
            if not proofs[-1] and not self.patience and self.point is None and not self.use_lemmas:
                break  # only a proof was wanted
        return Proof(step.rule, tuple(filter(None, proofs))) if step and all(proofs) else None

    def _close(self, branch: Branch, depth: int) -> Proof | None:
        solver, quick = Nlsat(branch), self.budget.solver_steps[0]
        if self.dimension and Chart(branch, self.names).dimension < self.dimension:
            return Proof(Outside("a count of dimensions"))
        if self.enclosures and (step := enclose(branch)):
            # Bounds lose exact relations, so this is only tried.
            self.enclosures -= 1
            if proof := self._take_quickly(step, depth):
                return proof
        if step := self._rewritten(branch, solver):
            return self.take(step, depth)
        chart = Chart(branch, self.names, self.theory.point)
        if self.dimension and (step := split_weak_literal(branch)):
            return self.take(step, depth)
        found = self._sample(chart, attempts=4)
        # Draws pay no heed to counts and oracles, which may yet contradict each other.
        if found is None or branch.condition.has(Op.COUNT, Op.ORACLE):
            answer = solver.ask(quick)
            if answer.unsatisfiable:
                return _by_solver(answer.unsatisfiable)
            if found is None and answer.model is not None:
                found = self._use_model(chart, dict(answer.model))
        if step := applied(Expand(), branch) if branch.deferred else self._split(branch):
            return self.take(step, depth)
        if branch.condition.has(Op.COUNT, Op.EXISTS) and (outcome := self._quantified(branch, depth)):
            return outcome if isinstance(outcome, Proof) else self.take(outcome, depth)
        if found is None and (proof := self._close_stubborn(branch, solver, chart, depth)):
            return proof
        if self.point is not None:
            # No proof can come now, but the edges of the branch may hold a rational solution.
            self.take(split_weak_literal(branch), depth)
            return None
        return self._close_beyond_algebra(branch, depth)

    def _rewritten(self, branch: Branch, solver: Nlsat) -> Step | None:
        """The first step that applies."""
        quick = self.budget.solver_steps[0]
        return (
            rewriting.name_witnesses(branch)
            or (rewriting.rationalise(branch) if self.radicals_first else None)
            or rewriting.eliminate(branch, lambda goal: solver.ask(quick, goal).unsatisfiable)
            or settle_closed(branch, self.theory.point({}))
            or settle_finite(branch)
            or rewriting.name_radicals(branch)
            or rewriting.split_product(branch)
            or rewriting.linearise(branch)
            or reduce_modulo_equations(branch)
        )

    def _split(self, branch: Branch) -> Step | None:
        if branch.disjunctions:
            # The denied assertion comes last, and its cases matter most.
            return rewriting.split_disjunction(branch, len(branch.disjunctions) - 1)
        return rewriting.split_piecewise(branch) or solve_quantifier(branch)

    def _quantified(self, branch: Branch, depth: int) -> Proof | Step | None:
        """Equations of degree three and up: first by monotonicity and sign changes, which scale well."""
        if monotone := at_most_one(branch, Context().refutation):
            return monotone
        if not (factorised := solve_quantifier(branch, MAX_DEGREE) if self.factorises else None):
            return spell_out_count(branch)
        attempt = Search(
            self.condition, self.names, QUICK, self.theory, use_lemmas=False, patience=0, factorises=False
        )
        with suppress(_Finished):
            bounded = bounded_counts(branch, Context().refutation)
            if proof := attempt.take(bounded, depth) or attempt.close(branch, depth):
                return proof
        self._finish_if_solved(attempt)
        return factorised

    def _close_stubborn(self, branch: Branch, solver: Nlsat, chart: Chart, depth: int) -> Proof | None:
        """Work harder on a conjunction of comparisons at which the first attempt failed."""
        steps = self.budget.solver_steps[: 1 if self.stuck else None]
        if proof := summands_deny(branch) or bounds_cross(branch):
            return proof
        if self._sample(chart, attempts=12 * len(steps)) is not None:
            return None
        if proof := by_margins(branch) or self._by_means(branch, depth):
            return proof
        for order, budget in enumerate(steps):
            found = interior(branch, COVERING_WORK * budget)
            if isinstance(found, Step):
                return self.take(found, depth)
            if found and self._use_model(chart, found) and not branch.condition.has(Op.POWER, Op.FUNCTION):
                return None
            if step := settle_signs(branch, solver, budget, order):
                return self.take(step, depth)
            answer = solver.ask(budget, order=order + 1)
            if answer.model is not None and self._use_model(chart, dict(answer.model)) is not None:
                return None
            if answer.unsatisfiable:
                return _by_solver(answer.unsatisfiable)
            if order == 0 and answer.model is None and not self.stuck and (proof := self._by_squares(branch)):
                return proof
        self.stuck = True
        proof = self.take(split_weak_literal(branch), depth) if len(steps) > 1 else None
        self.stuck = proof is None
        return proof

    def _by_means(self, branch: Branch, depth: int) -> Proof | None:
        from corrigenda.search.algebra.means import by_means

        return self.take(by_means(branch), depth)

    def _by_squares(self, branch: Branch) -> Proof | None:
        from corrigenda.search.algebra.squares import MAX_BASIS, SMALL_BASIS, sum_of_squares

        return sum_of_squares(branch, MAX_BASIS if len(self.budget.solver_steps) > 1 else SMALL_BASIS)

    def _close_beyond_algebra(self, branch: Branch, depth: int) -> Proof | None:
        oracles = occurrences(branch.condition, Op.ORACLE)
        if any(oracle.data.unfold(oracle) for oracle in oracles):
            return self.take(applied(Unfold(), branch), depth)
        for step, argument in self.theory.steps(branch) if self.use_lemmas else ():
            if proof := self.take(step, depth):
                self.arguments[argument] = None
                return proof
        # With functions most instances are out of reach, so each is given up at its first open case.
        is_hard = branch.condition.has(Op.FUNCTION) and not oracles
        for weaker in instantiate(branch, Context().refutation):
            if proof := self._take_quickly(weaker, depth) if is_hard else self.take(weaker, depth):
                return proof
        if branch.condition.has(Op.POWER, Op.FUNCTION):
            self.obstacle = "the laws of powers, exponentials and logarithms used here do not settle it"
            if not self.condition.has(Op.EXISTS, Op.COUNT, Op.ORACLE):
                # No proof can come of this search any more, and a counterexample would show soon.
                self.visited = max(self.visited, self.budget.branches - LAST_BRANCHES)
        if branch.condition.has(Op.EXISTS, Op.COUNT):
            self.obstacle = "no method here removes the quantifier for all values at once"
        if oracles:
            self.obstacle = f"no proof was found for {oracles[-1].data}"
        return self._close_by_lemmas(branch, oracles, depth) if self.use_lemmas else None

    def _take_quickly(self, step: Step, depth: int) -> Proof | None:
        budget = Budget(min(QUICK.branches, self.budget.branches - self.visited), self.budget.solver_steps)
        attempt = Search(self.condition, self.names, budget, self.theory, use_lemmas=False, patience=0)
        with suppress(_Finished):
            if proof := attempt.take(step, depth):
                return proof
        self.visited += attempt.visited
        self._finish_if_solved(attempt)
        return None

    def _finish_if_solved(self, attempt: "Search") -> None:
        if attempt.point is not None and not self.dimension:
            self.point = attempt.point
            raise _Finished

    def _close_by_lemmas(self, branch: Branch, oracles: Sequence[Term], depth: int) -> Proof | None:
        lemmas, informed, obstacle = dict[Lemma, Term](), branch, self.obstacle
        # What is assumed outright is mostly a hypothesis, and denying that is the last resort.
        for oracle in sorted(
            oracles, key=lambda oracle: (oracle in branch.conjuncts, -oracles.index(oracle))
        ):
            wanted = _wanted(oracle, branch)
            context = Context(all_of(c for c in branch.conjuncts if oracle not in occurrences(c, Op.ORACLE)))
            for lemma in self.theory.lemmas(oracle, context, wanted):
                lemmas[lemma] = oracle
                informed = informed.assuming(lemma.statement)
                self.use_lemmas = False
                try:
                    closed = self.close(informed, depth)
                finally:
                    self.use_lemmas, self.obstacle = True, obstacle
                if closed:
                    used = needed(list(lemmas), Context(branch.condition), FALSE)
                    self.arguments.update(dict.fromkeys(one.argument for one in used))
                    return by_theorems(branch, [(lemmas[one], one) for one in used], _closed_by_algebra)
        return None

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

    def _use_model(self, chart: Chart, model: dict[str, Value]) -> dict[str, Value] | None:
        """None if the model owes its existence to a polynomial that the solver was not shown."""
        values = dict.fromkeys(chart.coordinates, NOUGHT.data) | model
        if not chart.point(values).truth(
            all_of(c for c in chart.branch.literals if c.args[0].is_rational_function)
        ):
            return None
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
            self.point, self.chart = point, chart
        if rational or not self.patience:
            raise _Finished
        return True


def _wanted(oracle: Term, branch: Branch) -> bool | None:
    """The oracle's value that would close the branch. For a count, whether that is positive."""
    if not oracle.data.counts:
        return False if oracle in branch.conjuncts else negation(oracle) in branch.conjuncts or None
    if replace(branch.condition, {oracle: NOUGHT}) is FALSE:
        return False
    counts = (other for other in occurrences(branch.condition, Op.ORACLE) if other.data.counts)
    return replace(branch.condition, dict.fromkeys(counts, NOUGHT)) is not FALSE or None


def _closed_by_algebra(branch: Branch) -> Proof | None:
    attempt = Search(branch.condition, sorted(branch.names), THOROUGH, use_lemmas=False, patience=0)
    with suppress(_Finished):
        return attempt.close(branch, 0)
    return None


def _by_solver(query: Query) -> Proof:
    return Proof(Solver((query,)))


class Context:
    """Assumptions under which statements are proved. It implements `oracles.Assumptions`."""

    def __init__(self, condition: Term = TRUE, budget: Budget = QUICK) -> None:
        self.condition, self.budget = condition, budget
        self._proofs: dict[Term, Proof | None] = {}

    def proof(self, statement: Term) -> Proof | None:
        """That the assumptions and the denial of the statement have no solution."""
        if statement not in self._proofs:
            denial = both(self.condition, negation(statement))
            attempt = Search(denial, sorted(denial.free), self.budget, use_lemmas=False, patience=0)
            self._proofs[statement] = attempt.run().proof
        return self._proofs[statement]

    def refutation(self, condition: Term) -> Proof | None:
        return self.proof(negation(condition))

    def proves(self, statement: Term) -> bool:
        return self.proof(statement) is not None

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
        names = sorted(self.condition.free)
        drawn = first_drawn(self.condition, charts(self.condition, names))
        return drawn or Search(self.condition, names, self.budget).run().point


def _is_open(branch: Branch) -> bool:
    """Whether the solutions near one solution fill its chart, once no comparison is weak."""
    return all(c.op == Op.SIGN and not c.has(Op.COUNT, Op.ORACLE, Op.CHOICE) for c in branch.conjuncts)
