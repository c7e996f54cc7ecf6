"""A polynomial field and the sets beside it, as polynomials in the state and the parameters."""

from collections.abc import Iterable, Sequence
from itertools import islice, product

from flint import fmpq_mpoly

from corrigenda.kernel.branch import Branch
from corrigenda.kernel.exact.polynomials import generators_of
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import TRUE, Op, Term, all_of, both, conjuncts, variable
from corrigenda.search.algebra.squares import Fact, facts_of
from corrigenda.search.dynamics.proofs.flow import Flow

MAX_PIECES = 8


class PolynomialField:
    """A variable is the position of a name in the ring. Raises `Undecided` for any other kind of field."""

    def __init__(self, flow: Flow, others: Iterable[Term]) -> None:
        names = frozenset(flow.state).union(*(term.free for term in (*flow.field, flow.assumed, *others)))
        self.flow, self._names = flow, tuple(map(variable, sorted(names)))
        self.ring = Branch(TRUE, also=self._names).ring
        self.one = self.ring.one
        self.speeds = {
            self.ring.index(x): self.polynomial(f) for x, f in zip(flow.coordinates, flow.field, strict=True)
        }

    def polynomial(self, term: Term) -> fmpq_mpoly:
        if term.is_rational_function:
            above, below = self.ring.quotient(term)
            if below.is_constant():
                return above / below
        raise Undecided("a function is no polynomial")

    def rate(self, polynomial: fmpq_mpoly) -> fmpq_mpoly:
        return sum((polynomial.derivative(i) * speed for i, speed in self.speeds.items()), 0 * self.one)

    def feeding(self, variables: Iterable[int]) -> list[int]:
        """The variables, with all on which their course depends."""
        found, size = set(variables), 0
        while size < (size := len(found)):
            found.update(j for i in found & self.speeds.keys() for j in generators_of(self.speeds[i]))
        return sorted(found)

    def subsystems(self) -> list[list[int]]:
        """Sets of variables that nothing else feeds, smallest first. The last is a whole coupled part."""
        closed = [set(self.feeding([i])) for i in self.speeds]
        coupled = [one.union(*(other for other in closed if other & one)) for one in closed]
        return sorted(map(list, dict.fromkeys(tuple(sorted(one)) for one in (*closed, *coupled))), key=len)

    def facts(self, region: Term, variables: Sequence[int] | None = None) -> list[Fact]:
        """What the region and the assumptions say outright of these variables alone."""
        return self._facts(both(self.flow.assumed, region), variables) or []

    def pieces(self, region: Term, variables: Sequence[int] | None = None) -> list[list[Fact]]:
        """The `facts` of some sets that cover the region."""
        found = (self._facts(both(self.flow.assumed, piece), variables) for piece in alternatives(region))
        return [facts for facts in found if facts is not None]

    def _facts(self, region: Term, variables: Sequence[int] | None) -> list[Fact] | None:
        plain = all_of(c for c in conjuncts(region) if c.op == Op.SIGN and c.args[0].is_rational_function)
        if (branch := Branch(plain, also=self._names, patient=True)).impossible:
            return None
        facts = facts_of(branch)
        return [f for f in facts if variables is None or set(generators_of(f.polynomial)).issubset(variables)]


def alternatives(region: Term) -> list[Term]:
    """The disjunctive normal form, or the region itself if that is long."""
    if region.op == Op.OR:
        return [piece for arg in region.args for piece in alternatives(arg)]
    if region.op != Op.AND:
        return [region]
    pieces = list(islice(product(*map(alternatives, region.args)), MAX_PIECES + 1))
    return [all_of(piece) for piece in pieces] if len(pieces) <= MAX_PIECES else [region]
