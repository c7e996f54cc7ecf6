"""Values for `exists` names that equations fix, such as a bifurcation point: guessed, then certified."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations, islice
from math import isclose, isfinite
from random import Random

from flint import arb, ctx, fmpq

from corrigenda.kernel.binding import opened
from corrigenda.kernel.exact.equations import equations_in
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import Op, Term, all_of, both, conjuncts, variable
from corrigenda.language.syntax import Call, Name
from corrigenda.language.walk import walk
from corrigenda.numerics.intervals.intervals import LINE, Empty
from corrigenda.numerics.intervals.krawczyk import BITS, certified
from corrigenda.numerics.intervals.ranges import Constants, narrowed
from corrigenda.numerics.newton import Newton
from corrigenda.numerics.point import Point
from corrigenda.search.dynamics.methods import ModelPoint
from corrigenda.search.problem import Case, Problem

STARTS = 40
MAX_SYSTEMS = 4
REPORTED_DIGITS = 10


@dataclass(frozen=True)
class Printed:
    """`approx(name, value)`, and the two comparisons that it stands for."""

    name: str
    value: fmpq
    bounds: tuple[Term, ...]


def printed_values(problem: Problem) -> list[Printed]:
    found = []
    for call in walk(problem.part.then.expression):
        if isinstance(call, Call) and call.function == "approx":
            subject, literal = call.arguments[0], call.arguments[-1]
            if isinstance(subject, Name) and subject.name in problem.part.exists:
                value, condition = (problem.elaborator.value(e).term for e in (literal, call))
                if value.op == Op.CONSTANT and condition.op == Op.AND:
                    found.append(Printed(subject.name, value.data, condition.args))
    return found


def located(case: Case, point: Point) -> Point | None:
    """The point with certified values for the unknowns at which the body holds. None proves nothing."""
    hinted = _hinted(case, point)
    for names, body in _alternatives(case.unknowns, case.body, point):
        if (found := next(_solutions(names, body, point, hinted), None)) is not None:
            return found
    return None


def true_values(problem: Problem, case: Case, point: Point) -> str:
    """Where the assertion holds without its `approx`, nearest to the printed values, if that is found."""
    printed = {p.name: p for p in printed_values(problem)}
    model = problem.part.model
    required = all_of(problem.elaborator.value(f.expression).term for f in (model.given if model else ()))
    dropped = {bound for p in printed.values() for bound in p.bounds}.difference(conjuncts(required))
    hinted = _hinted(case, point) | {name: float(p.value) for name, p in printed.items()}
    found: list[Point] = []
    for names, body in _alternatives(case.unknowns, case.body, point) if printed else ():
        loose = all_of(c for c in conjuncts(body) if c not in dropped)
        # On a curve of bifurcations, some of the printed values are taken as exact.
        spare = max(0, len(names) - len(equations_in(loose, frozenset(names))))
        for kept in combinations(printed, spare) if spare < len(printed) else ():
            fixed = point.extended({name: printed[name].value for name in kept})
            found += _solutions([n for n in names if n not in kept], loose, fixed, hinted)

    def distance(at: Point) -> float:
        return sum(abs(float(_decimal(at, name)) - float(p.value)) for name, p in printed.items())

    if not found:
        return ""
    values = values_text(min(found, key=distance), list(printed))
    return f"it holds at {values}, the nearest such {'value' if len(printed) == 1 else 'values'} found"


def values_text(point: Point, names: Sequence[str]) -> str:
    return ", ".join(f"{name} = {_decimal(point, name)}" for name in names)


def _decimal(point: Point, name: str) -> str:
    with ctx.workprec(BITS):
        ball = point.ball(variable(name))
        return "0" if ball.contains(0) else str(ball.mid().str(REPORTED_DIGITS, radius=False))


def _hinted(case: Case, point: Point) -> dict[str, float]:
    starts = {}
    for name, value in case.starts:
        if value.free.issubset(point.values):
            with suppress(Undecided):
                starts[name] = point.approximate(value)
    return starts


def _alternatives(names: Sequence[str], body: Term, point: Point) -> Iterator[tuple[list[str], Term]]:
    """Conjunctions that imply the body, with the roots that it chooses as further unknowns."""
    parts = conjuncts(body)
    lacks_equations = len(equations_in(body, frozenset(names))) < len(body.free.intersection(names))
    for part in parts:
        others = all_of(c for c in parts if c is not part)
        if part.op == Op.EXISTS and (lacks_equations or not part.free.isdisjoint(names)):
            inner, (condition,) = opened(part, (*names, *point.values))
            yield from _alternatives((*names, *inner), both(others, condition), point)
            return
        if part.op == Op.OR and lacks_equations:
            # An alternative that rests on a derivative at a kink cannot be certified anyway.
            options = [c for c in part.args if all(each.op != Op.ORACLE for each in conjuncts(c))]
            useful = [c for c in options if c.has(Op.EXISTS) or equations_in(c, frozenset(names))]
            if useful and useful == options:
                for option in useful:
                    yield from islice(_alternatives(names, both(others, option), point), MAX_SYSTEMS)
                return
    yield [name for name in names if name in body.free], body


def _solutions(
    names: Sequence[str], body: Term, point: Point, hinted: Mapping[str, float]
) -> Iterator[Point]:
    """Some points at which the body holds."""
    if not names:
        return
    for chosen in islice(combinations(equations_in(body, frozenset(names)), len(names)), MAX_SYSTEMS):
        equations = [equation.args[0] for equation in chosen]
        others = all_of(c for c in conjuncts(body) if c not in chosen)
        with suppress(Undecided):
            for guess in _guesses(names, equations, point, _starts(names, body, point, hinted)):
                if (root := certified(names, equations, point, guess)) is not None:
                    found = ModelPoint(point.values | root.values(), point.effort, point.digits)
                    if found.truth(others):
                        yield found


def _guesses(
    names: Sequence[str], equations: Sequence[Term], point: Point, starts: Iterator[list[float]]
) -> Iterator[list[arb]]:
    newton, seen = Newton(names, equations, point), list[list[float]]()
    for start in starts:
        rough = newton.rough(start)
        if rough is None or any(all(map(_is_near, rough, old)) for old in seen):
            continue
        seen.append(rough)
        with suppress(Undecided):
            if guess := newton.polished(rough)[0]:
                yield guess


def _is_near(a: float, b: float) -> bool:
    return isclose(a, b, rel_tol=1e-7, abs_tol=1e-9)


def _starts(
    names: Sequence[str], body: Term, point: Point, hinted: Mapping[str, float]
) -> Iterator[list[float]]:
    """The hint first, and then seeded draws, over several scales, from the ranges that the body allows."""
    box = dict.fromkeys(names, LINE)
    try:
        with ctx.workprec(BITS):
            for _ in range(2):
                box = narrowed(box, body, Constants(point))
    except Empty:
        return
    random = Random(0)
    for attempt in range(STARTS):
        start = []
        for name in names:
            low, high = float(box[name].low), float(box[name].high)
            size = 10 ** random.gauss(0, 0.3 + attempt / STARTS)
            if name in hinted and (attempt < 3 or attempt % 4):
                start.append(hinted[name] * (random.gauss(1, 0.2) if attempt > 2 else 1))
            elif isfinite(high - low) and high - low < 100 * size:
                start.append(random.uniform(low, high))
            elif low > -size or high < size:
                start.append(low + size if low > -size else high - size)
            else:
                start.append(size * random.choice((1, 1, -1)))
        yield start
