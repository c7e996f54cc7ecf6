"""The types of equilibria that finitely many derivatives decide."""

from corrigenda.kernel import matrices
from corrigenda.kernel.meaning.local import spectrum, structure
from corrigenda.kernel.meaning.local.linearisation import Linearisation, some_nonzero
from corrigenda.kernel.meaning.local.normal_forms import real_manifold
from corrigenda.kernel.meaning.registry import of_model
from corrigenda.kernel.meaning.system import System
from corrigenda.kernel.meaning.values import Value, built, conjunction, predicate
from corrigenda.kernel.terms import all_of, both, is_zero, negation, negative, nonnegative, nonzero, positive
from corrigenda.language.signatures import Gives, Takes


@of_model(Takes.POINT)
def equilibrium(system: System, point: Value) -> Value:
    return system.at(point).equilibrium


@of_model(Takes.POINT)
def sink(system: System, point: Value) -> Value:
    linear = Linearisation(system, point)
    return linear.satisfies(structure.is_stable(linear.jet.jacobian))


@of_model(Takes.POINT)
def source(system: System, point: Value) -> Value:
    linear = Linearisation(system, point)
    return linear.satisfies(structure.is_stable(structure.negated(linear.jet.jacobian)))


@of_model(Takes.POINT)
def saddle(system: System, point: Value) -> Value:
    linear = Linearisation(system, point)
    matrix = linear.jet.jacobian
    if len(system.state) == 2:
        return linear.satisfies(negative(linear.polynomial[2]))
    one_sided = map(structure.is_stable, (matrix, structure.negated(matrix)))
    return linear.satisfies(both(structure.is_hyperbolic(matrix), *map(negation, one_sided)))


@of_model(Takes.POINT, planar=True)
def node(system: System, point: Value) -> Value:
    linear = Linearisation(system, point)
    _, minus_trace, determinant = linear.polynomial
    return linear.satisfies(both(positive(determinant), nonnegative(minus_trace**2 - 4 * determinant)))


@of_model(Takes.POINT, planar=True)
def focus(system: System, point: Value) -> Value:
    linear = Linearisation(system, point)
    _, minus_trace, determinant = linear.polynomial
    return linear.satisfies(both(nonzero(minus_trace), negative(minus_trace**2 - 4 * determinant)))


@of_model(Takes.POINT)
def saddle_node(system: System, point: Value) -> Value:
    linear = Linearisation(system, point)
    return linear.satisfies(spectrum.has_zeros(linear.polynomial, 1), linear.quadratic_term)


@of_model(Takes.POINT, planar=True)
def cusp(system: System, point: Value) -> Value:
    linear = Linearisation(system, point)
    return linear.satisfies(spectrum.has_zeros(linear.polynomial, 2), linear.quadratic_term)


@of_model(Takes.POINT, Takes.POINT, Takes.ORDER, gives=Gives.NUMBER, orders=(2, 12))
def centre_manifold(system: System, point: Value, direction: Value, order: int) -> Value:
    linear = Linearisation(system, point)
    jet, vector = linear.jet, direction.vector
    is_null = both(all_of(map(is_zero, matrices.apply(jet.jacobian, vector))), some_nonzero(vector))
    existing = conjunction(
        linear.satisfies(spectrum.has_zeros(linear.polynomial, 1)), predicate(is_null, direction)
    )
    return built(real_manifold(jet, vector).flow((order, 0)).real, jet.up_to(order)).only_where(existing)
