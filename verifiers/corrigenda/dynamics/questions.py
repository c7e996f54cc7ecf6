"""Properties of a flow that no formula gives, as oracle nodes that theorems and numerics answer."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import nullcontext, suppress
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from flint import fmpq

from corrigenda.arithmetic.binding import fresh_names, opened, substitute, substitute_all
from corrigenda.arithmetic.oracles import Assumptions, Effort, Finding, Lemma, Meaning, Undecided, needed
from corrigenda.arithmetic.point import Point
from corrigenda.arithmetic.terms import Op, Term, Vector, both, is_zero, negation, variable
from corrigenda.arithmetic.work import at_most
from corrigenda.dynamics.gate import admitted
from corrigenda.dynamics.roots import roots_present, with_some_roots
from corrigenda.dynamics.system import System
from corrigenda.dynamics.values import Value, apart, built, predicate

WORK_AT_A_POINT = 2_000


@dataclass(frozen=True)
class Asked:
    """An oracle node, taken apart. Regions and hints are in the system's state variables."""

    node: Term
    system: System
    points: tuple[Vector, ...]
    regions: tuple[Term, ...]
    hinted_functions: tuple[Term, ...]
    hinted_regions: tuple[Term, ...]
    """These two hold the hints that `gate.admitted` lets through."""
    as_hinted: tuple[Term, ...] = ()
    """The hints as written, which only serve to name a related node."""


class Question(Meaning):
    """`theorems` and `numerics` name functions below this package, as `module:function`.

    They are imported on first use. `theorems(asked, assumptions, wanted)` yields lemmas, and
    `numerics(asked, point)` returns a finding or raises `Undecided`.
    """

    def __init__(
        self,
        name: str,
        points: int,
        regions: int,
        *,
        theorems: str = "",
        numerics: str = "",
        counts: bool = False,
        is_number: bool = False,
    ) -> None:
        self.name, self.points, self.regions = name, points, regions
        self.theorems, self.numerics = theorems, numerics
        self.counts, self.is_number = counts, is_number or counts

    def of(
        self,
        system: System,
        points: Sequence[Vector] = (),
        regions: Sequence[Term] = (),
        hints: Sequence[Term] = (),
    ) -> Term:
        """The node. A state variable is free in the points, and bound in all else."""
        coordinates = [x for point in points for x in point]
        bound = (*system.field.vector, system.field.defined, *regions, *hints)
        taken = frozenset().union(*(term.free for term in (*coordinates, *bound)))
        names = fresh_names("x", len(system.state), taken)
        renaming = dict(zip(system.state, map(variable, names), strict=True))
        return self(names, (*coordinates, *substitute_all(bound, renaming)))

    def about(
        self,
        system: System,
        points: Sequence[Value] = (),
        regions: Sequence[Value] = (),
        hints: Sequence[Term] = (),
    ) -> Value:
        """`of`, with the side conditions and missing objects of its operands."""
        state = system.state
        domain, defined = apart(predicate(both(), system.field), state)
        operands, sets = [*points, Value(domain, defined, roots_present(domain, state))], []
        for region in regions:
            inside, defined = apart(region, state)
            sets.append(with_some_roots(state, inside))
            operands.append(Value(inside, defined, roots_present(inside, state)))
        node = self.of(
            System(state, Value(system.field.data, domain)), [p.vector for p in points], sets, hints
        )
        return (built if self.is_number else predicate)(node, *operands)

    def read(self, node: Term, taken: Sequence[str] = (), assumptions: Assumptions | None = None) -> Asked:
        """The state variables get names that are neither free in the node nor `taken`.

        Hints are admitted only under assumptions.
        """
        names, args = opened(node, taken)
        state = fresh_names("state", len(names), (*node.free, *taken))
        stream = iter(substitute_all(args, dict(zip(names, map(variable, state), strict=True))))
        *points, field = (tuple(next(stream) for _ in state) for _ in range(self.points + 1))
        system = System(state, Value(field, next(stream)))
        regions, written = tuple(next(stream) for _ in range(self.regions)), tuple(stream)
        hints = [] if assumptions is None else list(admitted(written, state, assumptions))
        functions, sets = (tuple(h for h in hints if (h.op < Op.SIGN) == kind) for kind in (True, False))
        return Asked(node, system, tuple(points), regions, functions, sets, written)

    def lemmas(self, node: Term, assumptions: Assumptions, wanted: bool | None) -> Iterator[Lemma]:
        if self.theorems:
            yield from _loaded(self.theorems)(
                self.read(node, sorted(assumptions.condition.free), assumptions), assumptions, wanted
            )

    def evaluate(self, node: Term, point: Point) -> Finding:
        # While sampling, the numerics go alone: they are quicker, and they check the theorems.
        argue = point.effort > Effort.EXACT and not (point.effort == Effort.NUMERICAL and self.numerics)
        if argue and self.theorems:
            has_numerics = self.numerics and point.effort == Effort.CONFIRMED
            expected = self._expected(node, point) if has_numerics else None
            with at_most(WORK_AT_A_POINT) if has_numerics else nullcontext():
                if (finding := self._argued(node, point, expected)) is not None:
                    return finding
        if self.numerics and point.effort >= Effort.NUMERICAL:
            computed: Finding = _loaded(self.numerics)(self.read(node, sorted(point.values)), point)
            return computed
        raise Undecided(f"no theorem used here decides {self.name}")

    def _expected(self, node: Term, point: Point) -> bool | None:
        """What quick numerics exhibit, which spares the theorems that would show the opposite."""
        with suppress(Undecided):
            found = self.evaluate(node, Point(point.values, Effort.NUMERICAL))
            if found.exhibited and (found.value or not self.counts):
                return bool(found.value)
        return None

    def _argued(self, node: Term, point: Point, expected: bool | None) -> Finding | None:
        """The value, if the lemmas fix it at this point."""
        from corrigenda.kernel.pinning import pinned
        from corrigenda.logic.search import Context

        values, condition = pinned(node.free, point)
        node = substitute(node, values)
        answers: dict[Term, bool | fmpq] = {} if self.is_number else {node: True, negation(node): False}
        answers |= {is_zero(node - k): fmpq(k) for k in range(9) if self.counts}
        start = Context(condition)
        known, lemmas = start, []
        for lemma in self.lemmas(node, known, expected):
            known = known.assuming(lemma.statement)
            lemmas.append(lemma)
            for statement, value in answers.items():
                if statement is lemma.statement or known.proves(statement):
                    return Finding(value, rigorous=True, detail="; ".join(needed(lemmas, start, statement)))
        return None


def with_state_names(text: str, state: Sequence[str]) -> str:
    """A lemma's or finding's text, with the model's own names for the state variables of `Question.read`."""
    return (
        re.sub(r"\bstate[_#](\d+)", lambda match: state[int(match[1]) % len(state)], text) if state else text
    )


def _loaded(reference: str) -> Callable[..., Any]:
    module, _, name = reference.partition(":")
    function: Callable[..., Any] = getattr(import_module(f"corrigenda.dynamics.{module}"), name)
    return function
