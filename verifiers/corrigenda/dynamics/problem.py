"""A part as the verifiers see it: cases, each a hypothesis and an assertion on the same names."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from corrigenda.arithmetic.binding import exists, substitute, subterms
from corrigenda.arithmetic.calculus import continuous
from corrigenda.arithmetic.oracles import Effort, Undecided
from corrigenda.arithmetic.point import Point
from corrigenda.arithmetic.terms import Op, Term, all_of, both, conjuncts, is_zero, negation, variable
from corrigenda.dynamics.elaboration import Elaborator
from corrigenda.dynamics.questions import Question
from corrigenda.dynamics.roots import Naming, namings, with_some_roots
from corrigenda.dynamics.values import Value, apart
from corrigenda.language.claims import Part
from corrigenda.language.syntax import Expression
from corrigenda.logic.sampling import Chart, charts, draws


@dataclass(frozen=True)
class Case:
    """For all `names` that meet `hypothesis`, some values of `unknowns` meet `body`.

    A part has one case for each way in which its roots can be present or missing.
    """

    names: tuple[str, ...]
    hypothesis: Term
    unknowns: tuple[str, ...]
    body: Term
    naming: Naming = field(default=Naming(), compare=False)
    starts: tuple[tuple[str, Term], ...] = ()
    """The hint's starting values."""

    @cached_property
    def assertion(self) -> Term:
        return exists(self.unknowns, self.body)

    @cached_property
    def hinted_instance(self) -> Term | None:
        """The assertion with the hint's values put in. Whatever the hint, it implies the assertion."""
        values = {name: value for name, value in self.starts if name in self.unknowns}
        if not values or not all(value.free.issubset(self.names) for value in values.values()):
            return None
        return exists(self.unknowns, both(_defined(values.values()), substitute(self.body, values)))

    def denial(self, hinted: bool = False) -> Term:
        """The counterexamples. If `hinted`, also all values at which the hint's fail to serve."""
        instance = self.hinted_instance if hinted else None
        return both(self.hypothesis, negation(instance or self.assertion))

    @cached_property
    def asks_about_orbits(self) -> bool:
        oracles = (term.data for term in subterms(self.body) if term.op == Op.ORACLE)
        return any(isinstance(oracle, Question) and oracle.numerics for oracle in oracles)

    @cached_property
    def charts(self) -> list[Chart]:
        return charts(self.hypothesis, self.names)

    @cached_property
    def hinted_point(self) -> Point | None:
        """An admissible point with the hint's values, if there is one."""
        starts = [(name, value) for name, value in self.starts if name in self.names]
        pins = [both(_defined([value]), is_zero(variable(name) - value)) for name, value in starts]
        if not pins or not all(pin.free.issubset(self.names) for pin in pins):
            return None
        on = charts(both(*pins, self.hypothesis), self.names)
        return next((point for _, point in draws(on, 2) if point.truth(self.hypothesis) is not False), None)

    def probes(self, how_many: int, seed: int = 0, generic: bool = False) -> Iterator[Point]:
        """The hinted point, then random ones. The hypothesis is not yet checked at them."""
        if self.hinted_point is not None:
            yield self.hinted_point
        yield from (point for _, point in draws(self.charts, how_many, seed, generic))

    def fails_at(self, point: Point) -> bool:
        return bool(point.truth(self.hypothesis)) and self.truth(point) is False

    def failure_is_shown_at(self, point: Point) -> bool:
        """Whether a failure found at the point stands when floats count only for what they exhibit."""
        if point.rigorous:
            return True
        sceptic = point.sceptical()
        return bool(sceptic.truth(self.hypothesis)) and sceptic.truth(self.assertion) is False

    def truth(self, point: Point) -> bool | None:
        """Of the assertion."""
        earlier = len(point.findings)
        if self.hinted_instance is not None and point.truth(self.hinted_instance):
            return True
        truth = point.truth(self.assertion)
        if truth is None and self.unknowns and self.body.has(Op.ORACLE) and point.effort >= Effort.NUMERICAL:
            from corrigenda.dynamics.orbits.existence import decide

            del point.findings[earlier:]  # about trial values that settled nothing
            return decide(self.unknowns, self.body, dict(self.starts), point)
        return truth


class Problem:
    """`pins` fix variables, as `--at` does. They leave the `exists` names free."""

    def __init__(self, part: Part, pins: Sequence[tuple[str, Expression]] = ()) -> None:
        self.part, self.elaborator = part, Elaborator.of(part)
        value, model = self.elaborator.value, part.model
        universal = tuple(name for name in part.variables if name not in part.exists)
        of_model = [c for f in (model.given if model else ()) for c in _conditions([value(f.expression)])]
        self.given = all_of(c for c in of_model if c.free.isdisjoint(part.exists))
        carried = all_of(c for c in of_model if not c.free.isdisjoint(part.exists))
        hypotheses = [value(formula.expression) for formula in part.given]
        body, needed = apart(value(part.then.expression), part.exists)
        self.side_conditions = both(*(h.defined for h in hypotheses), needed)
        self.stated = both(self.given, *(h.term for h in hypotheses))
        hypothesis = both(self.given, *_conditions(hypotheses), needed)
        if not carried.free.issubset(part.exists):
            hypothesis = both(hypothesis, exists(part.exists, with_some_roots(part.exists, carried)))
        body = both(carried, body)
        used = hypothesis.free.union(body.free, model.parameters if model else ())
        self.variables = tuple(name for name in universal if name in used)
        for name, expression in pins:
            if name in self.variables:
                pin = Elaborator().value(expression)
                hypothesis = both(hypothesis, pin.defined, pin.present, is_zero(variable(name) - pin.term))
        self._hypothesis, self._body = hypothesis, body

    @cached_property
    def cases(self) -> tuple[Case, ...]:
        def is_universal(free: frozenset[str], named: tuple[str, ...]) -> bool:
            return free.issubset((*self.variables, *named))

        return tuple(map(self._case, namings(self._hypothesis, [self._body], is_universal)))

    def _case(self, naming: Naming) -> Case:
        hypothesis, body = naming(self._hypothesis, self._body)
        names, unknowns = (*self.variables, *naming.names), self.part.exists
        hinted = ((name, naming(self.elaborator.value(e).term)[0]) for name, e in self.part.hints.starts)
        starts = tuple(
            (name, value) for name, value in hinted if value.free or Point({}).truth(_defined([value]))
        )
        case = Case(
            names,
            both(naming.condition, hypothesis),
            unknowns,
            with_some_roots(unknowns, body),
            naming,
            starts,
        )
        if stray := (case.hypothesis.free | case.assertion.free).difference(names):
            raise Undecided(f"{', '.join(sorted(stray))} has no value here: declare it under `forall`")
        return case


def _defined(values: Iterable[Term]) -> Term:
    """Terms cancel wherever they are put, so x = 1/a would otherwise solve a*x == 1 at a = 0."""
    return all_of(continuous(value, "") for value in values)


def _conditions(values: Iterable[Value]) -> tuple[Term, ...]:
    return conjuncts(all_of(both(value.defined, value.term) for value in values))
