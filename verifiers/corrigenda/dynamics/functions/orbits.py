"""Properties of whole orbits: regions that they keep to, basins, limit cycles and connections."""

from collections.abc import Sequence

from corrigenda.arithmetic.terms import Term
from corrigenda.dynamics.questions import Question
from corrigenda.dynamics.registry import of_model
from corrigenda.dynamics.system import System
from corrigenda.dynamics.values import Value, conjunction
from corrigenda.language.signatures import Gives, Takes

INVARIANT = Question(
    "invariant", 0, 1, theorems="proofs.invariance:invariant", numerics="orbits.regions:invariant"
)
BOUNDED = Question("bounded", 0, 1, theorems="proofs.trapping:bounded", numerics="orbits.regions:bounded")
ENTERS = Question("enters", 0, 2, theorems="proofs.trapping:enters", numerics="orbits.regions:enters")
ATTRACTS = Question("attracts", 1, 1, theorems="proofs.basins:attracts", numerics="orbits.basins:attracts")
STABLE_CYCLES = Question(
    "the number of cycles",
    1,
    0,
    theorems="proofs.cycles:stable_cycles",
    numerics="orbits.cycles:stable_cycles",
    counts=True,
)
HAS_CYCLE = Question(
    "the existence of a cycle",
    1,
    0,
    theorems="proofs.cycles:has_cycle",
    numerics="orbits.cycles:has_cycle",
)
PERIOD = Question("the period", 1, 0, numerics="orbits.cycles:period", is_number=True)
CONNECTION = Question(
    "the connecting orbit",
    2,
    0,
    theorems="proofs.connections:connection",
    numerics="orbits.connections:connection",
)
SADDLE_CONNECTION = Question(
    "the saddle connection",
    2,
    0,
    theorems="proofs.connections:saddle_connection",
    numerics="orbits.connections:saddle_connection",
)


@of_model(Takes.CONDITION, hinted=True)
def invariant(system: System, region: Value, *, hints: Sequence[Term]) -> Value:
    return INVARIANT.about(system, (), [region], hints)


@of_model(Takes.CONDITION, hinted=True)
def bounded(system: System, region: Value, *, hints: Sequence[Term]) -> Value:
    return BOUNDED.about(system, (), [region], hints)


@of_model(Takes.CONDITION, Takes.CONDITION, hinted=True)
def enters(system: System, region: Value, target: Value, *, hints: Sequence[Term]) -> Value:
    return ENTERS.about(system, (), [region, target], hints)


@of_model(Takes.POINT, Takes.CONDITION, hinted=True)
def attracts(system: System, point: Value, region: Value, *, hints: Sequence[Term]) -> Value:
    return conjunction(system.at(point).equilibrium, ATTRACTS.about(system, [point], [region], hints))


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
