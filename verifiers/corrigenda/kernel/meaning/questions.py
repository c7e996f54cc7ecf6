"""Properties of a flow that no formula gives, as oracle nodes."""

from collections.abc import Sequence
from dataclasses import dataclass

from corrigenda.kernel.binding import fresh_names, opened, substitute_all
from corrigenda.kernel.meaning.roots import roots_present, with_some_roots
from corrigenda.kernel.meaning.system import System
from corrigenda.kernel.meaning.values import Value, apart, built, predicate
from corrigenda.kernel.oracles import Meaning
from corrigenda.kernel.terms import Term, Vector, both, variable


@dataclass(frozen=True)
class Asked:
    """An oracle node, taken apart. Regions and hints are in the system's state variables."""

    node: Term
    system: System
    points: tuple[Vector, ...]
    regions: tuple[Term, ...]
    hints: tuple[Term, ...]
    """As they are written, which may be undefined."""


class Question(Meaning):
    """A property of a system, some points and some regions: a condition, a count, or another number."""

    def __init__(
        self,
        name: str,
        points: int,
        regions: int,
        *,
        counts: bool = False,
        is_number: bool = False,
        is_local: bool = False,
    ) -> None:
        self.name, self.points, self.regions = name, points, regions
        self.counts, self.is_number = counts, is_number or counts
        self.is_local = is_local
        """Whether any neighbourhood of a point decides it."""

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

    def read(self, node: Term, taken: Sequence[str] = ()) -> Asked:
        """The state variables get names that are neither free in the node nor `taken`."""
        names, args = opened(node, taken)
        state = fresh_names("state", len(names), (*node.free, *taken))
        stream = iter(substitute_all(args, dict(zip(names, map(variable, state), strict=True))))
        *points, field = (tuple(next(stream) for _ in state) for _ in range(self.points + 1))
        system = System(state, Value(field, next(stream)))
        regions = tuple(next(stream) for _ in range(self.regions))
        return Asked(node, system, tuple(points), regions, tuple(stream))
