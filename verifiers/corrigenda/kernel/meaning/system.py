"""A vector field, and its derivatives at a point."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import combinations_with_replacement

from corrigenda.kernel.calculus import derivative
from corrigenda.kernel.matrices import dot, transpose
from corrigenda.kernel.meaning.values import Value, built, predicate
from corrigenda.kernel.terms import Matrix, Term, Vector, all_of, both, is_zero


@dataclass(frozen=True)
class System:
    """`state[i]' = field.vector[i]`, wherever `field.defined` holds. Every other name is a parameter."""

    state: tuple[str, ...]
    field: Value

    def reversed(self) -> "System":
        return replace(self, field=self.field.mapped(lambda entry: -entry))

    def partial(self, *names: str) -> Value:
        """The derivative of the field in state variables or parameters."""
        return _partial(self.field, tuple(sorted(names)))

    def rate(self, function: Term) -> Term:
        """The derivative along orbits, wherever the function is smooth."""
        return dot([derivative(function, name) for name in self.state], self.field.vector)

    def at(self, point: Value | Vector) -> "Jet":
        return Jet(self, point if isinstance(point, Value) else Value(point))


def past(name: str) -> str:
    """The name of a state variable's delayed value."""
    return f"{name}#past"


@dataclass(frozen=True)
class DelaySystem(System):
    """`field` is the right side at a constant history, and `whole` has it in the state and the past state."""

    whole: System
    delay: Value


@lru_cache(maxsize=4096)
def _partial(field: Value, names: tuple[str, ...]) -> Value:
    return _partial(field, names[:-1]).differentiated(names[-1]) if names else field


class Jet:
    """The derivatives of a field at one point."""

    def __init__(self, system: System, point: Value) -> None:
        self.system, self.state, self.point = system, system.state, point
        self._coordinates = {
            name: replace(point, data=x) for name, x in zip(self.state, point.vector, strict=True)
        }
        self._partials: dict[tuple[str, ...], Value] = {}

    def value(self, *names: str) -> Value:
        key = tuple(sorted(names))
        if key not in self._partials:
            self._partials[key] = self.system.partial(*key).at(self._coordinates)
        return self._partials[key]

    def partial(self, *names: str) -> Vector:
        return self.value(*names).vector

    def jacobian_derivative(self, *names: str) -> Matrix:
        return transpose([self.partial(x, *names) for x in self.state])

    @cached_property
    def jacobian(self) -> Matrix:
        return self.jacobian_derivative()

    @property
    def has_jacobian(self) -> Term:
        partials = self.partials(1)
        return both(partials.defined, partials.present)

    @cached_property
    def equilibrium(self) -> Value:
        return predicate(all_of(map(is_zero, self.partial())), self.value())

    def up_to(self, order: int, parameters: Sequence[str] = ()) -> Value:
        """An operand for `built` or `predicate`, wherever derivatives stand for the field near the point.

        It is in doubt unless the field is differentiable there, and for a higher order k, C^k.
        """
        partials = self.partials(order, parameters)
        field = self.system.field.differentiable((*self.state, *parameters), order)
        if field.doubt is self.system.field.doubt:
            return partials
        return built(partials.data, partials, field.at(self._coordinates))

    def partials(self, order: int, parameters: Sequence[str] = ()) -> Value:
        """An operand that is defined where these partial derivatives exist."""
        if all(entry.is_rational_function for entry in self.system.field.entries):
            return self.value()
        names = (*self.state, *parameters)
        wanted = (key for k in range(order + 1) for key in combinations_with_replacement(names, k))
        parts = [self.value(*key) for key in wanted if sum(name in parameters for name in key) < 2]
        return built(tuple(entry for part in parts for entry in part.entries), *parts)
