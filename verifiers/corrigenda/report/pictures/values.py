"""The parameter values at which a picture is drawn. They travel as exact text, as a witness does."""

from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from corrigenda.kernel.meaning.elaboration import Elaborator
from corrigenda.kernel.meaning.roots import namings
from corrigenda.kernel.meaning.system import System
from corrigenda.kernel.meaning.values import Value
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import all_of, both, is_zero, variable
from corrigenda.language.claims import Part
from corrigenda.language.parser import parse
from corrigenda.language.printer import show
from corrigenda.language.syntax import Call, Name
from corrigenda.language.walk import walk
from corrigenda.numerics.numerals import exact_text
from corrigenda.numerics.point import Point
from corrigenda.search.algebra.sampling import Chart, charts, draws, free_names
from corrigenda.search.problem import Case, Problem

ValueTexts = Mapping[str, str]

_DRAWS = 3


def system_of(part: Part) -> System:
    return Elaborator.of(part).system


def point_at(values: ValueTexts) -> Point:
    """Exact, so that a double equilibrium stays double."""
    elaborated = {name: Elaborator().value(parse(text)) for name, text in values.items()}
    pins = all_of(both(v.defined, v.present, is_zero(variable(n) - v.term)) for n, v in elaborated.items())
    for naming in namings(pins, [], lambda free, named: True):
        condition = both(naming.condition, *naming(pins))
        for _, point in draws(charts(condition, (*values, *naming.names)), 1):
            if point.truth(condition) is not False:
                return point
    raise Undecided("a parameter's value is not a real number")


def decimals(values: ValueTexts) -> dict[str, float]:
    point = point_at(values)
    return {name: point.approximate(variable(name)) for name in values}


def fixed_values(part: Part, pins: ValueTexts | None = None) -> dict[str, str]:
    """The parameters that the hypotheses leave no freedom, and the decimals printed for existential ones."""
    found = _printed_values(part)
    with suppress(Undecided):
        problem = Problem(part, [(name, parse(text)) for name, text in (pins or {}).items()])
        drawn = next(filter(None, map(_generic_points, problem.cases)), [])
        examples = [_texts(problem, point) for _, point in drawn]
        for name in examples[0] if examples else ():
            ((text, times),) = Counter(example[name] for example in examples).most_common(1)
            # Generic draws repeat a value only if it is isolated.
            if times > 1 or not any(free_names(chart, variable(name)) for chart, _ in drawn):
                found[name] = text
    return found


def exemplary_values(part: Part) -> dict[str, str]:
    """Some values at which the hypotheses and the assertion hold, or none."""
    with suppress(Undecided):
        problem = Problem(part)
        for case in problem.cases:
            for _, point in draws(case.charts, 2 * _DRAWS):
                if point.truth(case.hypothesis) and point.truth(case.assertion):
                    return _texts(problem, point)
    return {}


def numbers_at(part: Part, values: ValueTexts, quantities: Sequence[Value]) -> list[list[float]] | None:
    """The entries of each. The part's hypotheses, or failing that the model's, supply any other names."""
    pins = [(name, parse(text)) for name, text in values.items()]
    for version in (part, replace(part, given=(), exists=(), forall=(*part.forall, *part.exists))):
        with suppress(Undecided):
            for case in Problem(version, pins).cases:
                needed = case.naming(*(both(v.defined, v.present) for v in quantities))
                entries = [case.naming(*quantity.entries) for quantity in quantities]
                free = frozenset().union(*(term.free for terms in (needed, *entries) for term in terms))
                for _, point in draws(case.charts, _DRAWS):
                    if free <= point.values.keys() and point.truth(both(case.hypothesis, *needed)):
                        return [[point.approximate(term) for term in terms] for terms in entries]
    return None


def parameters_of(part: Part) -> Sequence[str]:
    return part.model.parameters if part.model else ()


def only_parameters(part: Part, values: ValueTexts) -> dict[str, str]:
    return {name: values[name] for name in parameters_of(part) if name in values}


def _generic_points(case: Case) -> list[tuple[Chart, Point]]:
    drawn = draws(case.charts, _DRAWS, generic=True)
    return [(chart, point) for chart, point in drawn if point.truth(case.hypothesis) is not False]


def _texts(problem: Problem, point: Point) -> dict[str, str]:
    names = (name for name in parameters_of(problem.part) if name in problem.variables)
    return {name: exact_text(point, variable(name)) for name in names}


def _printed_values(part: Part) -> dict[str, str]:
    found = {}
    for node in walk(part.then.expression):
        match node:
            case Call("approx", (Name(name), literal)) if name in part.exists:
                found[name] = show(literal)
    return only_parameters(part, found)
