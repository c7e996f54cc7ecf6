"""What a part asserts: goals, each a hypothesis and an assertion on the same names."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from corrigenda.kernel.binding import exists, substitute
from corrigenda.kernel.calculus import continuous
from corrigenda.kernel.exact.point import ExactPoint
from corrigenda.kernel.meaning.elaboration import Elaborator
from corrigenda.kernel.meaning.roots import Naming, namings, with_some_roots
from corrigenda.kernel.meaning.values import Value, apart
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import Term, all_of, both, conjuncts, is_zero, negation, variable
from corrigenda.language.claims import Part
from corrigenda.language.syntax import Expression


@dataclass(frozen=True)
class Goal:
    """For all `names` that meet `hypothesis`, some values of `unknowns` meet `body`.

    A part has one goal for each way in which its roots can be present or missing.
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
        return exists(self.unknowns, both(definedness(values.values()), substitute(self.body, values)))

    def denial(self, hinted: bool = False) -> Term:
        """The counterexamples. If `hinted`, also all values at which the hint's fail to serve."""
        instance = self.hinted_instance if hinted else None
        return both(self.hypothesis, negation(instance or self.assertion))


class Goals:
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
    def goals(self) -> tuple[Goal, ...]:
        def is_universal(free: frozenset[str], named: tuple[str, ...]) -> bool:
            return free.issubset((*self.variables, *named))

        return tuple(map(self._goal, namings(self._hypothesis, [self._body], is_universal)))

    def _goal(self, naming: Naming) -> Goal:
        hypothesis, body = naming(self._hypothesis, self._body)
        names, unknowns = (*self.variables, *naming.names), self.part.exists
        hinted = ((name, naming(self.elaborator.value(e).term)[0]) for name, e in self.part.hints.starts)
        starts = tuple(
            (name, value)
            for name, value in hinted
            if value.free or ExactPoint({}).truth(definedness([value]))
        )
        goal = Goal(
            names,
            both(naming.condition, hypothesis),
            unknowns,
            with_some_roots(unknowns, body),
            naming,
            starts,
        )
        if stray := (goal.hypothesis.free | goal.assertion.free).difference(names):
            raise Undecided(f"{', '.join(sorted(stray))} has no value here: declare it under `forall`")
        return goal


def definedness(values: Iterable[Term]) -> Term:
    """Terms cancel wherever they are put, so x = 1/a would otherwise solve a*x == 1 at a = 0."""
    return all_of(continuous(value, "") for value in values)


def _conditions(values: Iterable[Value]) -> tuple[Term, ...]:
    return conjuncts(all_of(both(value.defined, value.term) for value in values))
