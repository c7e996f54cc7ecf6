"""An identity between terms whose signs are evident: a certificate of the Positivstellensatz."""

from dataclasses import dataclass
from functools import reduce

from corrigenda.kernel.branch import Branch, sign_product
from corrigenda.kernel.gate import defined, known_defined
from corrigenda.kernel.proof import Rule, demand
from corrigenda.kernel.terms import ANY, NEGATIVE, NOUGHT, POSITIVE, TRUE, Term, has_sign, product, total


@dataclass(frozen=True)
class Sum(Rule):
    """Products that add up to 0, though none is negative and one is positive.

    Each is given by its factors. A factor has the sign that a comparison of the branch states, or that its
    own factorisation shows, as a square's does.
    """

    products: tuple[tuple[Term, ...], ...]

    def cases(self, branch: Branch) -> list[Branch]:
        self.cancels(self.admitting(branch), NOUGHT)
        return []

    def admitting(self, branch: Branch, *others: Term) -> Branch:
        """The branch with room for the factors and the other terms, all of which must be defined on it."""
        factors = dict.fromkeys(factor for factors in (*self.products, others) for factor in factors)
        known, wider = known_defined(branch), branch.including(*factors)
        for factor in factors:
            demand(wider.simplified(defined(factor, known)) is TRUE, "a summand may be undefined")
        return wider

    def cancels(self, wider: Branch, nonnegative: Term) -> None:
        signs = [reduce(sign_product, (stated_signs(wider, f) for f in fs), POSITIVE) for fs in self.products]
        demand(POSITIVE in signs and not any(s & NEGATIVE for s in signs), "a summand may be negative")
        whole = nonnegative + total(map(product, self.products))
        demand(wider.ring.quotient(whole)[0].is_zero(), "the summands do not add up to 0")


def stated_signs(branch: Branch, term: Term) -> int:
    stated = next((signs for signs in range(1, ANY) if has_sign(term, signs) in branch.conjuncts), ANY)
    return stated & branch.signs_of(term) or stated
