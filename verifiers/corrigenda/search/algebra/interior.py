"""Looks for an open set of solutions, by a cylindrical covering in one of a few orders."""

from collections.abc import Iterator
from contextlib import suppress

from corrigenda.kernel.branch import Branch
from corrigenda.kernel.exact.covering import Covering, GaveUp
from corrigenda.kernel.exact.polynomials import Factor
from corrigenda.kernel.exact.valuation import Value
from corrigenda.kernel.rules.interior import Cover, inequalities, surface
from corrigenda.search.algebra.steps import Step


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


def interior(branch: Branch, budget: int) -> dict[str, Value] | Step | None:
    """A point that meets the polynomial inequalities and one equation, or else the cases of lower dimension.

    None if the budget does not suffice.
    """
    known, on, names = list(inequalities(branch)), surface(branch), branch.ring.names
    factors = list(dict.fromkeys(f for inequality in known for f in inequality.factors))
    for order in _orders([*factors, on] if on else factors, on):
        covering = Covering(branch.ring, known, on, order, budget)
        with suppress(GaveUp):
            if (reasons := covering.search()) is None:
                assert covering.solution is not None
                return {names[i]: value for i, value in covering.solution.items()}
            rule = Cover(
                tuple(k for k, i in enumerate(known) if i in reasons), tuple(names[i] for i in order)
            )
            thin = list(rule.thin_cases(branch))
            return Step(rule, thin) if all(case.condition is not branch.condition for case in thin) else None
    return None
