"""A branch without interior points: the thin sets on which its solutions must then lie."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from corrigenda.arithmetic.point import Value
from corrigenda.arithmetic.polynomials import Factor
from corrigenda.arithmetic.terms import NEGATIVE, NONZERO, POSITIVE, ZERO, Term, is_zero
from corrigenda.logic.branch import Branch
from corrigenda.logic.covering import Covering, GaveUp, Inequality


@dataclass(frozen=True)
class Interior:
    model: dict[str, Value] | None = None
    """A point that meets the polynomial inequalities and one of the equations."""
    thin: tuple[Branch, ...] = ()
    """If there is none: branches of lower dimension that hold every solution."""


def _inequalities(branch: Branch) -> dict[Inequality, list[Factor]]:
    """Each with the factors that may vanish at a solution. Known signs become inequalities of their own."""
    found: dict[Inequality, list[Factor]] = {}
    known: dict[Factor, bool] = {}
    for literal in branch.literals:
        factored = branch.factored(literal.args[0]) if literal.args[0].is_rational_function else None
        if (
            factored is None
            or literal.data in (ZERO, NONZERO)
            or any(branch.signs(f) == ZERO for f, _ in factored.factors)
        ):
            continue
        is_positive, rest = bool(literal.data & POSITIVE) == (factored.scale > 0), []
        for factor in (factor for factor, exponent in factored.factors if exponent % 2):
            if branch.signs(factor) in (POSITIVE, NEGATIVE):
                known[factor] = branch.signs(factor) == POSITIVE
                is_positive = is_positive == known[factor]
            else:
                rest.append(factor)
        if rest:
            found[Inequality(tuple(rest), is_positive)] = (
                branch.vanishing(factored) if literal.data & ZERO else []
            )
    return found | {Inequality((factor,), is_positive): [] for factor, is_positive in known.items()}


def _orders(factors: list[Factor], surface: Factor | None) -> Iterator[list[int]]:
    """Brown's heuristic, which projects the generators of low degree first; then some variations."""

    def difficulty(generator: int) -> tuple[int, int]:
        degrees = [f.degrees.get(generator, 0) for f in factors]
        return max(degrees), sum(
            degree * len(f.polynomial) for degree, f in zip(degrees, factors, strict=True)
        )

    order = sorted(sorted({g for factor in factors for g in factor.degrees}), key=difficulty, reverse=True)
    for last in [g for g in reversed(order) if surface is None or g in surface.degrees][:3]:
        yield [*(g for g in order if g != last), last]


def interior(branch: Branch, budget: int) -> Interior | None:
    """None if the budget does not suffice."""
    ring, inequalities = branch.ring, _inequalities(branch)
    equations = [
        fs[0] for fs in branch.equations if len(fs) == 1 and ring.term(fs[0].polynomial).is_rational_function
    ]
    surface = min(equations, key=lambda factor: factor.size, default=None)
    factors = list(dict.fromkeys(f for inequality in inequalities for f in inequality.factors))
    for order in _orders([*factors, surface] if surface else factors, surface):
        covering = Covering(ring, list(inequalities), surface, order, budget)
        with suppress(GaveUp):
            if (reasons := covering.search()) is None:
                assert covering.solution is not None
                return Interior({ring.generators[i].data: value for i, value in covering.solution.items()})
            weak = list(
                dict.fromkeys(f for i, vanishing in inequalities.items() if i in reasons for f in vanishing)
            )
            return Interior(thin=tuple(branch.assuming(*case) for case in _thin_cases(branch, weak, surface)))
    return None


def _thin_cases(branch: Branch, weak: list[Factor], surface: Factor | None) -> Iterator[list[Term]]:
    """Strict inequalities hold on open sets, and a hypersurface has an open piece around any smooth point."""
    away = [branch.factor_has(factor, NONZERO) for factor in weak]
    for k, factor in enumerate(weak):
        yield [branch.factor_has(factor, ZERO), *away[:k]]
    if surface is not None:
        yield [*(is_zero(branch.ring.term(surface.polynomial.derivative(i))) for i in surface.degrees), *away]
