"""The rules of logic for "there is", and what a count means in terms of it."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from corrigenda.kernel.binding import exists, opened, replace, substitute
from corrigenda.kernel.branch import Branch
from corrigenda.kernel.gate import defined, guarded
from corrigenda.kernel.proof import Record, Rejected, Rule, picked
from corrigenda.kernel.rules.elimination import denied
from corrigenda.kernel.terms import (
    FALSE,
    Op,
    Term,
    all_of,
    any_of,
    both,
    is_zero,
    negation,
    positive,
    sign_of,
    variable,
)

MAX_COUNTED = 6


@dataclass(frozen=True)
class Witness(Rule):
    """The first ∃x P(x) becomes P(x), for a new name x."""

    def cases(self, branch: Branch) -> list[Branch]:
        quantifier = picked([c for c in branch.conjuncts if c.op == Op.EXISTS], 0, "a quantifier")
        _, (body,) = opened(quantifier, branch.names)
        return [branch.becoming(all_of(body if c is quantifier else c for c in branch.conjuncts))]


@dataclass(frozen=True)
class Instance(Record):
    """Values for some of the names that `opened` gives a quantifier, to be tried where `guard` holds."""

    guard: Term
    values: tuple[tuple[str, Term], ...]


@dataclass(frozen=True)
class Instantiate(Rule):
    """If no value meets a condition, these do not."""

    position: int
    instances: tuple[Instance, ...]

    def cases(self, branch: Branch) -> Iterator[Branch]:
        quantifier = picked(denied(branch), self.position, "a quantifier")
        names, (body,) = opened(quantifier, branch.names)
        alternatives = []
        for instance in self.instances:
            values = {name: value for name, value in instance.values if name in names}
            met = both(guarded(instance.guard), *map(defined, values.values()), substitute(body, values))
            alternatives.append(exists(names, met))
        yield branch.becoming(replace(branch.condition, {quantifier: any_of(alternatives)}))


@dataclass(frozen=True)
class SpellOut(Rule):
    """count ≥ k says that k distinct solutions exist."""

    position: int

    def cases(self, branch: Branch) -> list[Branch]:
        literal = picked(branch.literals, self.position, "a comparison")
        if (spelled := count_by_quantifiers(literal)) is None:
            raise Rejected("a comparison that is spelled out is not of a count")
        return [branch.becoming(replace(branch.condition, {literal: spelled}))]


def count_by_quantifiers(literal: Term) -> Term | None:
    (term,) = literal.args
    offset, counted = (term.data[0], term.args[0]) if term.op == Op.SUM and len(term.args) == 1 else (0, term)
    if counted.op != Op.COUNT or abs(offset) > MAX_COUNTED:
        return None
    allowed = [bool(sign_of(k + offset) & literal.data) for k in range(MAX_COUNTED + 2)]
    changes = [k for k in range(len(allowed)) if allowed[k] != (k > 0 and allowed[k - 1])]
    ends = [_at_least(counted, k) for k in changes] + [FALSE]
    return any_of(both(ends[i], negation(ends[i + 1])) for i in range(0, len(changes), 2))


def _at_least(counted: Term, how_many: int) -> Term:
    copies: list[tuple[tuple[str, ...], tuple[Term, ...]]] = []
    for _ in range(how_many):
        copies.append(opened(counted, [name for names, _ in copies for name in names]))
    ordered = []
    for (earlier, _), (later, _) in pairwise(copies):
        gaps = [variable(b) - variable(a) for a, b in zip(earlier, later, strict=True)]
        ordered.append(any_of(both(*map(is_zero, gaps[:k]), positive(g)) for k, g in enumerate(gaps)))
    names = [name for names, _ in copies for name in names]
    return exists(names, all_of((*(body for _, (body,) in copies), *ordered)))
