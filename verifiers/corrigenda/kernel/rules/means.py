"""The inequality of the arithmetic and geometric means, as further summands of a `Sum`."""

from dataclasses import dataclass

from corrigenda.kernel.branch import Branch
from corrigenda.kernel.exact.polynomials import multiplied
from corrigenda.kernel.proof import Record, Rule, demand
from corrigenda.kernel.rules.sums import Sum
from corrigenda.kernel.terms import NEGATIVE, Term, total

MAX_POWER = 100


@dataclass(frozen=True)
class Circuit(Record):
    """Let no tᵢ be negative, each nᵢ be positive, N = Σnᵢ and Πtᵢ^nᵢ = |m|^N. Then Σnᵢ·(tᵢ − m) ≥ 0
    (Hardy, Littlewood and Pólya, Inequalities, Theorem 9). So is its product with a `scale` ≥ 0.
    """

    scale: Term
    terms: tuple[Term, ...]
    weights: tuple[int, ...]
    mean: Term

    def gap(self, branch: Branch) -> Term:
        demand(len(self.terms) == len(self.weights) and all(n > 0 for n in self.weights), "a weight is amiss")
        signs = (branch.signs_of(term) for term in (self.scale, *self.terms))
        demand(not any(s & NEGATIVE for s in signs), "a term of a mean may be negative")
        powers = [*zip(self.terms, self.weights, strict=True), (self.mean, -sum(self.weights))]
        factored = [(branch.ring.factored(term), n) for term, n in powers]
        demand(
            all(f.scale and (abs(f.scale) == 1 or abs(n) <= MAX_POWER) for f, n in factored),
            "a term of a mean is 0, or its weight is too large",
        )
        ratio = multiplied(factored)
        demand(abs(ratio.scale) == 1 and not ratio.factors, "a geometric mean is wrong")
        return self.scale * total(n * term for term, n in powers)


@dataclass(frozen=True)
class Means(Rule):
    """The gaps of the circuits and the products of `rest` add up to 0, though they are positive together."""

    circuits: tuple[Circuit, ...]
    rest: Sum

    def cases(self, branch: Branch) -> list[Branch]:
        wider = self.rest.admitting(branch, *(t for c in self.circuits for t in (c.scale, c.mean, *c.terms)))
        self.rest.cancels(wider, total(circuit.gap(wider) for circuit in self.circuits))
        return []
