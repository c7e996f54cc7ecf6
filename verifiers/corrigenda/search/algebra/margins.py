"""Proofs by taking the margins of inequalities as coordinates.

With R0 = 1 + t in place of a transmission rate, and p = 1/(1 + s) in place of a fraction, the parameters fill
an orthant. A Hurwitz minor then often shows its sign in every coefficient.
"""

from collections.abc import Iterator
from contextlib import suppress

from corrigenda.kernel.binding import fresh_names
from corrigenda.kernel.branch import Branch
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.proof import EVIDENT, Proof, Rejected
from corrigenda.kernel.rules.cases import Expand
from corrigenda.kernel.rules.equations import Name, Solve, linear_in, pivots
from corrigenda.kernel.terms import NEGATIVE, NONZERO, POSITIVE, Term, variable
from corrigenda.kernel.work import at_most

WORK = 200
MAX_STEPS = 5
FIRST_CHOICES = 4
FEWEST_NAMES = 4
"""With fewer, the solver does as well."""


def by_margins(branch: Branch) -> Proof | None:
    if len(branch.condition.free) >= FEWEST_NAMES and not branch.equations:
        with at_most(WORK), suppress(Undecided, Rejected):
            for name, margin in list(_margins(branch))[:FIRST_CHOICES]:
                if proof := _after(branch, name, margin, MAX_STEPS):
                    return proof
    return None


def _margins(branch: Branch) -> Iterator[tuple[str, Term]]:
    """A positive name with a plainly positive bound, and a coordinate in which it fills a half-line."""
    factored = [p for c in branch.literals if (p := branch.factored(c.args[0])) is not None]
    factors = list(dict.fromkeys(f for p in factored for f, _ in p.factors if f.size > 1))
    options = []
    for factor in (f for f in factors if branch.signs(f) & NONZERO in (NEGATIVE, POSITIVE)):
        for pivot in linear_in(branch, factor):
            x = variable(pivot.name)
            slope, rest = (branch.signs_of(branch.ring.term(p)) for p in (pivot.slope, pivot.rest))
            if {slope, rest} == {NEGATIVE, POSITIVE} and branch.signs_of(x) == POSITIVE:
                margin = branch.ring.term(factor.polynomial) / branch.ring.term(pivot.rest)
                is_lower = bool(branch.signs(factor) & slope)
                degree = max(f.degrees.get(branch.ring.index(x), 0) for f in factors)
                rank = len(factor.degrees) == 1, factor.size, degree
                options.append((rank, pivot.name, -margin if is_lower else margin / x))
    return ((name, margin) for _, name, margin in sorted(options, key=lambda option: option[:2]))


def _after(branch: Branch, name: str, margin: Term, steps: int) -> Proof | None:
    (coordinate,) = fresh_names("margin", 1, branch.names)
    naming = Name(coordinate, margin)
    (named,) = naming.cases(branch)
    pivot = next((p for p in pivots(named) if p.name == name), None)
    if pivot is None:
        return None
    solving = Solve(named.ring.term(pivot.equation.polynomial), name)
    proofs = []
    for case in solving.cases(named):
        if not (proof := _closed(case, steps - 1)):
            return None
        proofs.append(proof)
    return Proof(naming, (Proof(solving, tuple(proofs)),))


def _closed(branch: Branch, steps: int) -> Proof | None:
    if branch.impossible:
        return EVIDENT
    if branch.deferred:
        proof = _closed(Expand().cases(branch)[0], steps)
        return proof and Proof(Expand(), (proof,))
    following = next(_margins(branch), None) if steps else None
    return following and _after(branch, *following, steps)
