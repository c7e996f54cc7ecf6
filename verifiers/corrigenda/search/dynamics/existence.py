"""`exists` parts whose assertion is about orbits: a search for values, by sampling and by shooting."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import islice

from corrigenda.kernel.binding import opened, substitute
from corrigenda.kernel.exact.algebraic import rational
from corrigenda.kernel.exact.pinning import pinned
from corrigenda.kernel.exact.solutions import solutions
from corrigenda.kernel.exact.valuation import Value
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import Op, Term, all_of, both, conjuncts, constant, variable
from corrigenda.numerics.observations import Effort, Observation
from corrigenda.numerics.orbits.flow import fingerprint
from corrigenda.numerics.orbits.sweeps import ConnectionSweep, CycleSweep, Sweep, counts_cycles, is_connection
from corrigenda.numerics.point import Point
from corrigenda.search.algebra.sampling import charts, draws

SAMPLES = {Effort.NUMERICAL: 6, Effort.CONFIRMED: 24}
SAMPLES_WHEN_SHOOTING = 8
PATIENCE = 4
"""The search ends after this many samples that cannot be evaluated."""
SWEEPS = 2

_Answer = tuple[bool | None, list[Observation], str]
_answers: dict[tuple[object, ...], _Answer] = {}


def decide(unknowns: Sequence[str], body: Term, starts: Mapping[str, Term], point: Point) -> bool | None:
    """Whether some values of the unknowns meet the body. A search that merely fails gives None."""
    key = (
        body,
        *starts.items(),
        fingerprint(body.free.difference(unknowns), point),
        point.effort,
        point.digits,
    )
    if key not in _answers:
        if len(_answers) > 32:
            _answers.clear()
        _answers[key] = _decided(tuple(unknowns), body, starts, point)
    truth, observations, doubt = _answers[key]
    if truth is None:
        point.doubts.append(doubt)
    else:
        point.observations.extend(observations)
    return truth


def _decided(unknowns: tuple[str, ...], body: Term, starts: Mapping[str, Term], point: Point) -> _Answer:
    observations, doubt = [], ""
    for alternative in body.args if body.op == Op.OR else (body,):
        try:
            truth, found = _ValueSearch(unknowns, alternative, starts, point).run()
        except Undecided as reason:
            doubt = doubt or str(reason)
            continue
        if truth:
            return True, found, ""
        observations += found
    return (None if doubt else False), observations, doubt


class _ValueSearch:
    """One alternative of the body. The roots that depend on the unknowns are further names to solve for."""

    def __init__(
        self, unknowns: tuple[str, ...], body: Term, starts: Mapping[str, Term], point: Point
    ) -> None:
        self.point, self.starts = point, starts
        self.unknowns = tuple(name for name in unknowns if name in body.free)
        self.roots: tuple[str, ...] = ()
        self.parts: list[Term] = []
        for part in conjuncts(body):
            if part.op == Op.EXISTS and part.has(Op.ORACLE):
                names, (part,) = opened(part, (*body.free, *point.values, *self.roots))
                self.roots += names
            self.parts += conjuncts(part)
        self.plain = all_of(part for part in self.parts if not part.has(Op.ORACLE))
        self.doubts: list[str] = []

    def run(self) -> tuple[bool, list[Observation]]:
        tried: list[dict[str, Value]] = []
        shooting = any(map(is_connection, self.parts))
        for values in self._candidates():
            tried.append(values)
            if (observations := self._holds_at(values)) is not None:
                return True, observations
            if shooting and len(tried) <= SWEEPS and (answer := self._by_connections(values)):
                return answer
            if len(self.doubts) >= PATIENCE or (shooting and len(tried) >= SAMPLES_WHEN_SHOOTING):
                break
        if not tried:
            exact = self.point.like(self.point.values, Effort.EXACT)
            if next(solutions((*self.unknowns, *self.roots), self.plain, exact), None) is None:
                return False, []
        if tried and len(self.unknowns) == 1 and (answer := self._by_cycles(*self.unknowns)):
            return answer
        obstacle = f" ({self.doubts[-1]})" if self.doubts else ""
        raise Undecided(
            f"none of {len(tried)} trial values of {', '.join(self.unknowns)} gives such orbits{obstacle}, "
            "and a failed search does not show that there are none"
        )

    def _candidates(self) -> Iterator[dict[str, Value]]:
        """Values of the unknowns that meet the conjuncts with a formula: first those with the hint's."""
        names = (*self.unknowns, *self.roots)
        values, condition = pinned(self.plain.free.difference(names), self.point)
        hinted: dict[str, Term] = {}
        for name, start in self.starts.items():
            if name in self.unknowns and start.free.issubset(self.point.values):
                hinted[name] = constant(rational(self.point.approximate(start))) if start.free else start
        seen = set()
        for fixed in (hinted, {}) if hinted else ({},):
            free = [name for name in names if name not in fixed]
            on = charts(both(condition, substitute(self.plain, values | fixed)), free)
            for _, drawn in draws(on, SAMPLES[self.point.effort] // (2 if fixed else 1)):
                with suppress(Undecided):
                    found = {name: drawn.exact(fixed.get(name, variable(name))) for name in self.unknowns}
                    if (mark := fingerprint(frozenset(found), Point(found))) not in seen:
                        seen.add(mark)
                        yield dict(found)

    def _holds_at(self, values: dict[str, Value]) -> list[Observation] | None:
        """The observations that show it, if the body holds at these values."""
        with suppress(Undecided):
            for solution in islice(solutions(self.roots, self.plain, Point(self.point.values | values)), 6):
                for effort in dict.fromkeys((Effort.NUMERICAL, self.point.effort)):
                    trial = self.point.like(solution.point.values, effort)
                    truth = trial.truth(all_of(self.parts))
                    if truth is None:
                        self.doubts.append(trial.doubts[-1])
                    if not truth:
                        break
                if truth:
                    where = ", ".join(f"{x} = {trial.approximate(variable(x)):.10g}" for x in self.unknowns)
                    return [Observation(True, True, f"at {where}"), *trial.observations]
        return None

    def _by_connections(self, values: dict[str, Value]) -> tuple[bool, list[Observation]] | None:
        """A connection has codimension one, so it is looked for along one unknown at a time."""
        for name in sorted(self.unknowns, key=lambda name: name not in self.starts)[:4]:
            others = {other: value for other, value in values.items() if other != name}
            base = self.point.like(self.point.values | others)
            try:
                sweep = ConnectionSweep(Sweep(name, self.roots, self.parts, base))
                if observations := sweep.search(Point(values).approximate(variable(name))):
                    return True, observations
                if len(self.unknowns) == 1 and (observation := sweep.refutation()):
                    return False, [observation]
            except Undecided as reason:
                self.doubts.append(str(reason))
        return None

    def _by_cycles(self, name: str) -> tuple[bool, list[Observation]] | None:
        """On a bounded range: a window that sampling has missed, or a reason why there is none."""
        sweep = Sweep(name, self.roots, self.parts, self.point)
        for cycles in (
            CycleSweep(sweep, part) for part in self.parts if sweep.is_bounded and counts_cycles(part)
        ):
            try:
                if observation := cycles.refutation():
                    return False, [observation]
            except Undecided as reason:
                self.doubts.append(str(reason))
            for value in cycles.trials():
                if (observations := self._holds_at({name: rational(value)})) is not None:
                    return True, observations
        return None
