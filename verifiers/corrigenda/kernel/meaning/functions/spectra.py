"""Eigenvalues of matrices, and the basic reproduction number."""

from dataclasses import replace

from corrigenda.kernel.binding import exists, fresh_names
from corrigenda.kernel.matrices import determinant, resolvent
from corrigenda.kernel.meaning.local import extremes, structure
from corrigenda.kernel.meaning.registry import builtin, of_model
from corrigenda.kernel.meaning.system import System
from corrigenda.kernel.meaning.values import Value, built, conjunction, predicate
from corrigenda.kernel.terms import (
    FALSE,
    NOUGHT,
    all_of,
    both,
    is_zero,
    negation,
    nonnegative,
    polynomial_at,
    positive,
    variable,
)
from corrigenda.language.signatures import Gives, Takes


@builtin(Takes.SQUARE, Takes.NUMBERS, gives=Gives.CONDITION)
def has_eigenvalues(square: Value, values: Value) -> Value:
    """The characteristic polynomial is divisible by each λ - a, and what is left has no real root."""
    rest, remainders = list(resolvent(square.matrix)[0]), []
    if len(values.vector) >= len(rest):
        return predicate(FALSE, square, values)
    for value in values.vector:
        for k in range(1, len(rest)):
            rest[k] += value * rest[k - 1]
        remainders.append(rest.pop())
    (name,) = fresh_names("real", 1, square.free | values.free)
    another = exists((name,), is_zero(polynomial_at(rest[::-1], variable(name))))
    return predicate(both(*map(is_zero, remainders), negation(another)), square, values)


@builtin(Takes.SQUARE)
def spectral_radius(square: Value) -> Value:
    return built(extremes.radius(square.matrix, both(square.defined, square.present)), square)


@builtin(Takes.SQUARE)
def spectral_abscissa(square: Value) -> Value:
    return built(extremes.abscissa(square.matrix, both(square.defined, square.present)), square)


@of_model(Takes.POINT, Takes.STATE_VARIABLES, Takes.COORDINATES, gives=Gives.NUMBER)
def reproduction_number(system: System, point: Value, names: tuple[str, ...], infections: Value) -> Value:
    """The spectral radius of F·V⁻¹, with F the Jacobian of the new infections and F - V that of the infected.

    It is missing unless the splitting has the properties of Lemma 1 in van den Driessche and Watmough,
    Math. Biosci. 180 (2002): at an equilibrium with no infected and no new infections, neither kind of rate
    changes with the uninfected, F ≥ 0, and V is a non-singular M-matrix.
    """
    infected = [system.state.index(name) for name in names]
    jet, new = system.at(point), System(system.state, replace(infections, data=infections.vector)).at(point)
    rates, size = [jet.jacobian[i] for i in infected], range(len(names))
    f = tuple(tuple(row[j] for j in infected) for row in new.jacobian)
    v = tuple(tuple(f[i][k] - rates[i][j] for k, j in enumerate(infected)) for i in size)
    apart = (x for row in (*rates, *new.jacobian) for j, x in enumerate(row) if j not in infected)
    splits = both(
        *map(is_zero, (*(point.vector[i] for i in infected), *new.partial(), *apart)),
        all_of(nonnegative(x) for row in f for x in row),
        structure.is_metzler(structure.negated(v)),
        *map(positive, structure.minors(structure.negated(v))),
    )
    # By Cramer's rule. A compartment with no new infections only adds the eigenvalue 0.
    entered = [i for i in size if any(x is not NOUGHT for x in f[i])] or [0]
    generation = tuple(
        tuple(determinant((*v[:j], f[i], *v[j + 1 :])) / determinant(v) for j in entered) for i in entered
    )
    existing = conjunction(jet.equilibrium, predicate(splits, jet.up_to(1), new.up_to(1)))
    return Value(extremes.perron_root(generation, both(existing.defined, existing.term))).only_where(existing)
