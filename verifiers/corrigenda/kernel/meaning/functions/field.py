"""The vector field, its derivatives, and its form in other coordinates."""

from collections.abc import Mapping
from dataclasses import replace

from corrigenda.kernel import matrices
from corrigenda.kernel.meaning.functions.algebra import inverse
from corrigenda.kernel.meaning.registry import builtin, of_model
from corrigenda.kernel.meaning.system import System
from corrigenda.kernel.meaning.values import Value, built
from corrigenda.language.signatures import Gives, Takes


@of_model(Takes.POINT, gives=Gives.POINT)
def field(system: System, point: Value) -> Value:
    return system.at(point).value()


@of_model(Takes.POINT, gives=Gives.JACOBIAN)
def jacobian(system: System, point: Value) -> Value:
    jet = system.at(point)
    return built(jet.jacobian, jet.partials(1))


@of_model(Takes.NUMBER, gives=Gives.NUMBER)
def rate(system: System, quantity: Value) -> Value:
    quantity = quantity.differentiable(system.state)
    slopes = [quantity.differentiated(name) for name in system.state]
    return built(matrices.dot([slope.term for slope in slopes], system.field.vector), *slopes, system.field)


@of_model(Takes.POINT, Takes.VARIABLES, gives=Gives.POINT)
def pullback(system: System, old_state: Value, names: tuple[str, ...]) -> Value:
    old_state = old_state.differentiable(names)
    columns = [old_state.differentiated(name) for name in names]
    backward = inverse(built(matrices.transpose([column.vector for column in columns]), *columns))
    velocity = field(system, old_state)
    return built(matrices.apply(backward.matrix, velocity.vector), backward, velocity)


@builtin(Takes.MODEL, Takes.POINT, gives=Gives.POINT, keywords=True)
def field_of(other: System, point: Value, settings: Mapping[str, Value]) -> Value:
    state = {name: replace(point, data=x) for name, x in zip(other.state, point.vector, strict=True)}
    return other.field.at({**settings, **state})
