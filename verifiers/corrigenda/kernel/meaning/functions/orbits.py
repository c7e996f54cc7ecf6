"""Properties of whole orbits: regions that they keep to, basins, limit cycles and connections."""

from collections.abc import Sequence

from corrigenda.kernel.meaning.questions import Question
from corrigenda.kernel.meaning.registry import of_model
from corrigenda.kernel.meaning.system import System
from corrigenda.kernel.meaning.values import Value, conjunction, predicate
from corrigenda.kernel.terms import TRUE, Term, positive
from corrigenda.language.signatures import Gives, Takes

INVARIANT = Question("invariant", 0, 1)
BOUNDED = Question("bounded", 0, 1)
ENTERS = Question("enters", 0, 2)
STAYS = Question("stays", 0, 3)
ATTRACTS = Question("attracts", 1, 1)
ATTRACTS_ALL = Question("the convergence of every orbit", 1, 1)
PERSISTENT = Question("persistent", 0, 2)
"""Of a quantity, which stands first among the hints. The second region is where it is positive."""
STABLE_CYCLES = Question("the number of cycles", 1, 0, counts=True)
HAS_CYCLE = Question("the existence of a cycle", 1, 0)
PERIOD = Question("the period", 1, 0, is_number=True)
CONNECTION = Question("the connecting orbit", 2, 0)
SADDLE_CONNECTION = Question("the saddle connection", 2, 0)
_EVERYWHERE = Value(TRUE, is_condition=True)


@of_model(Takes.CONDITION, hinted=True)
def invariant(system: System, region: Value, *, hints: Sequence[Term]) -> Value:
    return INVARIANT.about(system, (), [region], hints)


@of_model(Takes.CONDITION, hinted=True)
def bounded(system: System, region: Value, *, hints: Sequence[Term]) -> Value:
    return BOUNDED.about(system, (), [region], hints)


@of_model(Takes.CONDITION, Takes.CONDITION, hinted=True)
def enters(system: System, region: Value, target: Value, *, hints: Sequence[Term]) -> Value:
    return ENTERS.about(system, (), [region, target], hints)


@of_model(Takes.CONDITION, Takes.CONDITION, Takes.CONDITION, optional=1, hinted=True)
def stays(
    system: System, region: Value, target: Value, within: Value = _EVERYWHERE, *, hints: Sequence[Term]
) -> Value:
    return STAYS.about(system, (), [region, target, within], hints)


@of_model(Takes.POINT, Takes.CONDITION, hinted=True)
def attracts(system: System, point: Value, region: Value, *, hints: Sequence[Term]) -> Value:
    return conjunction(system.at(point).equilibrium, ATTRACTS.about(system, [point], [region], hints))


@of_model(Takes.CONDITION, Takes.NUMBER, repeats_last=True, hinted=True)
def persistent(system: System, region: Value, *quantities: Value, hints: Sequence[Term]) -> Value:
    return conjunction(
        *(
            PERSISTENT.about(system, (), [region, predicate(positive(e.term), e)], (e.term, *hints))
            for e in quantities
        )
    )


@of_model(Takes.POINT, gives=Gives.NUMBER, planar=True, hinted=True)
def stable_cycles(system: System, point: Value, *, hints: Sequence[Term]) -> Value:
    return STABLE_CYCLES.about(system, [point], (), hints)


@of_model(Takes.POINT, gives=Gives.NUMBER, planar=True, hinted=True)
def unstable_cycles(system: System, point: Value, *, hints: Sequence[Term]) -> Value:
    return stable_cycles(system.reversed(), point, hints=hints)


@of_model(Takes.POINT, gives=Gives.NUMBER, planar=True, hinted=True)
def period(system: System, point: Value, *, hints: Sequence[Term]) -> Value:
    return PERIOD.about(system, [point]).only_where(HAS_CYCLE.about(system, [point], (), hints))


def _joining(question: Question, system: System, ends: Sequence[Value], hints: Sequence[Term]) -> Value:
    return conjunction(*(system.at(end).equilibrium for end in ends), question.about(system, ends, (), hints))


@of_model(Takes.POINT, planar=True, hinted=True)
def homoclinic(system: System, point: Value, *, hints: Sequence[Term]) -> Value:
    return _joining(CONNECTION, system, [point, point], hints)


@of_model(Takes.POINT, Takes.POINT, planar=True, hinted=True)
def heteroclinic(system: System, start: Value, end: Value, *, hints: Sequence[Term]) -> Value:
    return _joining(CONNECTION, system, [start, end], hints)


@of_model(Takes.POINT, Takes.POINT, planar=True, hinted=True)
def saddle_connection(system: System, start: Value, end: Value, *, hints: Sequence[Term]) -> Value:
    return _joining(SADDLE_CONNECTION, system, [start, end], hints)
