"""Which quantifier to remove, and at which values to try what is assumed of all."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations

from corrigenda.kernel.branch import Branch
from corrigenda.kernel.proof import Rejected
from corrigenda.kernel.rules.elimination import Body, Eliminate, denied, quantifiers
from corrigenda.kernel.rules.quantifiers import Instance, Instantiate, SpellOut, count_by_quantifiers
from corrigenda.kernel.terms import NOUGHT, TRUE, both, total, variable
from corrigenda.search.algebra.roots import boundaries, sign_change
from corrigenda.search.algebra.steps import Refute, Step, applied


def solve_quantifier(branch: Branch, max_degree: int = 2) -> Step | None:
    for position in range(len(quantifiers(branch))):
        with suppress(Rejected):
            return applied(Eliminate(position, max_degree), branch)
    return None


def spell_out_count(branch: Branch) -> Step | None:
    counted = (k for k, literal in enumerate(branch.literals) if count_by_quantifiers(literal) is not None)
    return next((applied(SpellOut(k), branch) for k in counted), None)


def instantiate(branch: Branch, refute: Refute) -> Iterator[Step]:
    """Weaker branches, each with a denied existence replaced by what it says of some particular values."""
    for position, quantifier in enumerate(denied(branch)):
        body = Body(quantifier, branch)
        if step := sign_change(position, body, refute):
            yield step
        for instances in _instances(branch, body):
            yield applied(Instantiate(position, tuple(instances)), branch)


def _instances(branch: Branch, body: Body) -> Iterator[list[Instance]]:
    if len(body.names) == 1 and not body.inner.equations:
        # What is assumed of every value is mostly wanted at one that the part itself names.
        named = [*map(variable, sorted(branch.condition.free - body.condition.free)), *branch.solved.values()]
        named += map(variable, sorted(branch.condition.free & body.condition.free))
        for value in [term for term in named if branch.is_defined(term) and term.weight < 10][:5]:
            yield [Instance(TRUE, ((body.names[0], value),))]
    if len(body.names) > 1 and not body.inner.equations:
        # A bound of too low a degree fails far out along an axis.
        far = 2 + total(variable(name) ** 2 for name in sorted(body.condition.free.difference(body.names)))
        yield [
            Instance(TRUE, tuple((n, far if n == axis else NOUGHT) for n in body.names))
            for axis in body.names
        ]
    for name in body.names[:3]:
        edges = [(g, e) for g, e in boundaries(body, name) if g.free.isdisjoint(body.names)][:6]
        tests = [(TRUE, NOUGHT), *((g, e + step) for g, e in edges for step in (0, 1, -1))]
        tests += [(both(g, h), (a + b) / 2) for (g, a), (h, b) in combinations(edges, 2)]
        yield [Instance(guard, ((name, value),)) for guard, value in tests]
