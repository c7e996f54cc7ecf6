"""Bifurcations at which two curves of equilibria cross."""

from collections.abc import Callable
from dataclasses import replace

from corrigenda.kernel.meaning.local import structure
from corrigenda.kernel.meaning.local.branching import Reduction
from corrigenda.kernel.meaning.local.linearisation import Linearisation
from corrigenda.kernel.meaning.questions import Question
from corrigenda.kernel.meaning.registry import of_model
from corrigenda.kernel.meaning.system import System
from corrigenda.kernel.meaning.values import Value, apart, conjunction, predicate
from corrigenda.kernel.terms import (
    FALSE,
    Term,
    all_of,
    any_of,
    both,
    either,
    implies,
    is_zero,
    negation,
    negative,
    nonzero,
    positive,
    variable,
)
from corrigenda.language.signatures import Takes

MAX_PIVOTS = 6
_FAR_PIVOT = Question("a bifurcation in variables that the parameter does not act on", 1, 2)
Conditions = dict[str, Callable[[Reduction], Term]]
"""Each after the words for its failure."""


def branching(linear: Linearisation, parameter: str, order: int, conditions: Conditions) -> Value:
    """A simple zero eigenvalue, no linear term and the conditions, of a field that is C^order."""
    jet, simple = linear.jet, linear.satisfies(linear.simple_zero)
    system, point, field = jet.system, jet.point, jet.system.field.vector
    # Any coordinate with a pivot serves alike. Those that the parameter acts on are likeliest to have one.
    acts = [parameter in f.free for f in field]
    coordinates = sorted(range(len(field)), key=lambda k: (not acts[k], -k))[:MAX_PIVOTS]
    reductions = [Reduction(jet, parameter, k) for k in coordinates]
    conditions = {f"{parameter} moves it as at a fold": lambda r: is_zero(r.linear)} | conditions

    def by_first_pivot(*tests: Callable[[Reduction], Term]) -> Term:
        each = [all_of(test(reduction) for test in tests) for reduction in reductions]
        far = _FAR_PIVOT.of(system, [point.vector], [any_of(each), variable(parameter)])
        result = far if len(field) > MAX_PIVOTS else FALSE
        for reduction, holds in reversed(list(zip(reductions, each, strict=True))):
            result = either(both(nonzero(reduction.pivot), holds), both(is_zero(reduction.pivot), result))
        return result

    tests = list(conditions.values())
    whole = conjunction(simple, predicate(by_first_pivot(*tests), jet.up_to(order, [parameter])))
    needs = (implies(simple.term, by_first_pivot(*tests[: k + 1])) for k in range(len(tests)))
    return replace(whole, requirements=tuple(zip(conditions, needs, strict=True)))


TRANSCRITICAL: Conditions = {
    "the quadratic term along the null vector vanishes": lambda r: nonzero(r.a),
    "no two curves of equilibria cross there": lambda r: positive(r.b**2 - r.a * r.c),
}
PITCHFORK: Conditions = {
    "the quadratic term along the null vector does not vanish": lambda r: is_zero(r.a),
    "the eigenvalue does not change with the parameter": lambda r: nonzero(r.b),
    "the cubic term on the centre manifold vanishes": lambda r: nonzero(r.cubic),
}


@of_model(Takes.POINT, Takes.PARAMETER)
def transcritical(system: System, point: Value, parameter: str) -> Value:
    return branching(Linearisation(system, point), parameter, 2, TRANSCRITICAL)


@of_model(Takes.POINT, Takes.PARAMETER)
def pitchfork(system: System, point: Value, parameter: str) -> Value:
    return branching(Linearisation(system, point), parameter, 3, PITCHFORK)


def _direction(system: System, point: Value, parameter: str, region: Value, sinks: bool) -> Value:
    inside, defined = apart(region, system.state)
    others_stable = structure.has_one_zero(system.at(point).jacobian, others_stable=True)

    def enters(reduction: Reduction) -> Term:
        return any_of(starts for starts, _ in reduction.half_branches(inside))

    def all_alike(reduction: Reduction) -> Term:
        sign = negative if sinks else positive
        alike = all_of(implies(starts, sign(small)) for starts, small in reduction.half_branches(inside))
        return both(others_stable, alike) if sinks else either(negation(others_stable), alike)

    conditions: Conditions = {
        "no equilibrium near it enters the region": enters,
        f"an equilibrium that enters the region is {'unstable' if sinks else 'a sink'}": all_alike,
    }
    result = branching(Linearisation(system, point), parameter, 2, TRANSCRITICAL | conditions)
    return replace(result, defined=both(result.defined, defined))


@of_model(Takes.POINT, Takes.PARAMETER, Takes.CONDITION)
def forward(system: System, point: Value, parameter: str, region: Value) -> Value:
    return _direction(system, point, parameter, region, sinks=True)


@of_model(Takes.POINT, Takes.PARAMETER, Takes.CONDITION)
def backward(system: System, point: Value, parameter: str, region: Value) -> Value:
    return _direction(system, point, parameter, region, sinks=False)
