"""A part as the verifiers see it: cases, each a hypothesis and an assertion on the same names."""

from collections.abc import Iterator
from functools import cached_property

from corrigenda.kernel.binding import subterms
from corrigenda.kernel.meaning.goals import Goal, Goals, definedness
from corrigenda.kernel.terms import Op, both, is_zero, variable
from corrigenda.numerics.observations import Effort
from corrigenda.numerics.point import Point
from corrigenda.search.algebra.sampling import Chart, charts, draws
from corrigenda.search.dynamics.methods import ModelPoint, is_about_orbits


class Case(Goal):
    """A goal, with the means to find points on its hypothesis and to try its assertion there."""

    @cached_property
    def asks_about_orbits(self) -> bool:
        oracles = (term.data for term in subterms(self.body) if term.op == Op.ORACLE)
        return any(map(is_about_orbits, oracles))

    @cached_property
    def charts(self) -> list[Chart]:
        return charts(self.hypothesis, self.names, ModelPoint)

    @cached_property
    def hinted_point(self) -> Point | None:
        """An admissible point with the hint's values, if there is one."""
        starts = [(name, value) for name, value in self.starts if name in self.names]
        pins = [both(definedness([value]), is_zero(variable(name) - value)) for name, value in starts]
        if not pins or not all(pin.free.issubset(self.names) for pin in pins):
            return None
        on = charts(both(*pins, self.hypothesis), self.names, ModelPoint)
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
        earlier = len(point.observations)
        if self.hinted_instance is not None and point.truth(self.hinted_instance):
            return True
        truth = point.truth(self.assertion)
        if truth is None and self.unknowns and self.body.has(Op.ORACLE) and point.effort >= Effort.NUMERICAL:
            from corrigenda.search.dynamics.existence import decide

            del point.observations[earlier:]  # about trial values that settled nothing
            return decide(self.unknowns, self.body, dict(self.starts), point)
        return truth


class Problem(Goals):
    @cached_property
    def cases(self) -> tuple[Case, ...]:
        return tuple(Case(g.names, g.hypothesis, g.unknowns, g.body, g.naming, g.starts) for g in self.goals)
