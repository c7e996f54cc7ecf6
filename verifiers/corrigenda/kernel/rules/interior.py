"""A branch without interior points: the thin sets on which its solutions must then lie."""

from collections.abc import Iterator
from dataclasses import dataclass

from corrigenda.kernel.branch import Branch
from corrigenda.kernel.exact.covering import Covering, Inequality
from corrigenda.kernel.exact.polynomials import Factor
from corrigenda.kernel.proof import Rule, demand, picked
from corrigenda.kernel.terms import NEGATIVE, NONZERO, POSITIVE, ZERO, is_zero

MAX_WORK = 50_000_000


def inequalities(branch: Branch) -> dict[Inequality, list[Factor]]:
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


def surface(branch: Branch) -> Factor | None:
    """The smallest polynomial that vanishes at every solution."""
    single = (factors[0] for factors in branch.equations if len(factors) == 1)
    plain = (f for f in single if branch.ring.term(f.polynomial).is_rational_function)
    return min(plain, key=lambda factor: factor.size, default=None)


@dataclass(frozen=True)
class Cover(Rule):
    """Some of the `inequalities`, made strict, hold on no open set, or on no open piece of the `surface`.

    Strict inequalities hold on open sets, and a hypersurface has an open piece around any smooth point. So
    at a solution a weak one is an equation, or the surface is singular.
    """

    positions: tuple[int, ...]
    order: tuple[str, ...]

    def cases(self, branch: Branch) -> Iterator[Branch]:
        chosen, names = [inequality for inequality, _ in self._chosen(branch)], branch.ring.names
        demand(len(set(self.order) & set(names)) == len(self.order) > 0, "a covering's names are damaged")
        order, on = list(map(names.index, self.order)), surface(branch)
        factors = [f for inequality in chosen for f in inequality.factors] + ([on] if on else [])
        demand(all(f.degrees.keys() <= set(order) for f in factors), "a covering leaves out a name")
        demand(on is None or order[-1] in on.degrees, "a covering does not end across its surface")
        is_empty = Covering(branch.ring, chosen, on, order, MAX_WORK).search() is not None
        demand(is_empty, "inequalities that are said to leave no open set do leave one")
        return self.thin_cases(branch)

    def _chosen(self, branch: Branch) -> list[tuple[Inequality, list[Factor]]]:
        known = list(inequalities(branch).items())
        return [picked(known, k, "an inequality") for k in self.positions]

    def thin_cases(self, branch: Branch) -> Iterator[Branch]:
        weak = list(dict.fromkeys(f for _, vanishing in self._chosen(branch) for f in vanishing))
        away = [branch.factor_has(factor, NONZERO) for factor in weak]
        for k, factor in enumerate(weak):
            yield branch.assuming(branch.factor_has(factor, ZERO), *away[:k])
        if (on := surface(branch)) is not None:
            yield branch.assuming(
                *(is_zero(branch.ring.term(on.polynomial.derivative(i))) for i in on.degrees), *away
            )
