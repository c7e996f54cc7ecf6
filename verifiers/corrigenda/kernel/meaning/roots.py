"""`root(x, cond)` as a term, and its replacement by a name with a case for where there is none."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from corrigenda.kernel.binding import binder, exists, fresh_names, replace_all, substitute, subterms
from corrigenda.kernel.meaning.values import Value
from corrigenda.kernel.oracles import Undecided, Unsettled
from corrigenda.kernel.terms import (
    FALSE,
    NOUGHT,
    TRUE,
    Op,
    Term,
    all_of,
    any_of,
    both,
    either,
    is_zero,
    negation,
    variable,
)

MAX_CASES = 128
_CERTAIN = "certain"
_IS_PRESENT = Unsettled("the existence of a root", "a root is used where it cannot be chosen")


def root(name: str, condition: Term, defined: Term = TRUE) -> Value:
    """The side conditions go inside too: an undefined condition would make it neither present nor missing."""
    term = binder(Op.ROOT, None, (name,), (with_some_roots((name,), both(defined, condition)),))
    return Value(term, defined, present=_IS_PRESENT((), (term,)))


def certain_root(name: str, condition: Term, premise: Term) -> Term:
    """The solution of a condition that has exactly one under the premise; elsewhere 0. Never missing."""
    body = either(both(premise, condition), both(negation(premise), is_zero(variable(name))))
    return binder(Op.ROOT, _CERTAIN, (name,), (body,))


def roots_present(condition: Term, besides: Sequence[str]) -> Term:
    """That the roots in a condition exist, other than those that depend on the names `besides`."""
    available = condition.free.difference(besides)
    return all_of(_IS_PRESENT((), (r,)) for r in _roots(condition) if r.free <= available)


@dataclass(frozen=True)
class Naming:
    """One way for some roots to exist, as `names`, and for the others to be missing."""

    names: tuple[str, ...] = ()
    condition: Term = TRUE
    steps: tuple[dict[Term, Term], ...] = ()

    def __call__(self, *terms: Term) -> tuple[Term, ...]:
        for step in self.steps:
            terms = replace_all(terms, step)
        return terms


def _roots(term: Term) -> Iterator[Term]:
    return (sub for sub in subterms(term, lambda t: t.has(Op.ROOT)) if sub.op == Op.ROOT)


def namings(
    required: Term, others: Sequence[Term], wanted: Callable[[frozenset[str], tuple[str, ...]], bool]
) -> list[Naming]:
    """The cases in which `required` can hold. `wanted` picks roots by their free and the chosen names."""
    taken = required.free.union(*(term.free for term in others))
    done, pending = [], [(Naming(), (required, *others))]
    while pending:
        naming, terms = pending.pop()
        if terms[0] is FALSE:
            continue
        chosen = next((r for term in terms for r in _roots(term) if wanted(r.free, naming.names)), None)
        if chosen is None:
            done.append(naming)
            if len(done) > MAX_CASES:
                raise Undecided("too many roots may be missing")
            continue
        (name,) = fresh_names("root", 1, (*taken, *naming.names))
        solves = substitute(chosen.args[0], {chosen.bound[0]: variable(name)})
        for names, condition, presence, value in (
            ((), FALSE if chosen.data == _CERTAIN else negation(exists((name,), solves)), FALSE, NOUGHT),
            ((name,), solves, TRUE, variable(name)),
        ):
            step = {_IS_PRESENT((), (chosen,)): presence, chosen: value}
            further = Naming(
                (*naming.names, *names), both(naming.condition, condition), (*naming.steps, step)
            )
            if condition is not FALSE:
                pending.append((further, replace_all(terms, step)))
    return done


def with_some_roots(names: Sequence[str], condition: Term) -> Term:
    """The condition, true if it holds for some choice of the roots that depend on `names`."""
    if not condition.has(Op.ROOT):
        return condition

    def depends(free: frozenset[str], named: tuple[str, ...]) -> bool:
        return not free.isdisjoint((*names, *named)) and free <= condition.free.union(named)

    cases = namings(condition, (), depends)
    return any_of(exists(case.names, both(case.condition, *case(condition))) for case in cases)
