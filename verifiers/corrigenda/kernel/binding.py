"""Bound names in terms: quantifiers, substitution without capture, and walking a term."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

from corrigenda.kernel.terms import (
    FALSE,
    NOUGHT,
    ONE,
    Op,
    Term,
    all_of,
    any_of,
    choice,
    combination,
    conjuncts,
    function,
    has_sign,
    monomial,
    negation,
    node,
    power,
    variable,
)


def binder(op: int, data: Any, names: Sequence[str], args: Sequence[Term]) -> Term:
    """A node that binds `names` in `args`. They are renamed '0, '1, ..., so equal meanings are one node."""
    taken = frozenset().union(*(arg.free for arg in args)).difference(names)
    fresh = tuple(name for i in range(len(names) + len(taken)) if (name := f"'{i}") not in taken)
    fresh = fresh[: len(names)]
    renaming = {old: variable(new) for old, new in zip(names, fresh, strict=True) if old != new}
    return node(op, data, substitute_all(args, renaming), fresh)


def exists(names: Sequence[str], condition: Term) -> Term:
    """Nested quantifiers are merged, and each binds only conjuncts that its names tie together."""
    names = [name for name in names if name in condition.free]
    if not names:
        return condition
    if condition.op == Op.OR:
        return any_of(exists(names, arg) for arg in condition.args)
    outside, inside = [], list[Term]()
    for part in conjuncts(condition):
        if part.free.isdisjoint(names):
            outside.append(part)
        elif part.op == Op.EXISTS:
            inner, (body,) = opened(part, (*names, *condition.free))
            names += inner
            inside += conjuncts(body)
        else:
            inside.append(part)
    for group in connected(inside, frozenset(names)):
        body = all_of(group)
        own = [name for name in names if name in body.free]
        outside.append(exists(own, body) if body.op == Op.OR else binder(Op.EXISTS, None, own, (body,)))
    return all_of(outside)


def connected(terms: Sequence[Term], names: frozenset[str]) -> list[list[Term]]:
    """The terms in as many groups as possible, such that no two groups share one of the names."""
    groups: list[tuple[frozenset[str], list[int]]] = []
    for position, term in enumerate(terms):
        shared = term.free & names
        joined = [group for group in groups if group[0] & shared]
        groups = [group for group in groups if not group[0] & shared]
        members = sorted([position, *(i for _, positions in joined for i in positions)])
        groups.append((shared.union(*(held for held, _ in joined)), members))
    return [[terms[i] for i in members] for members in sorted(members for _, members in groups)]


def count(names: Sequence[str], condition: Term) -> Term:
    if not names or condition is FALSE:
        return choice(condition, ONE, NOUGHT)
    return binder(Op.COUNT, None, names, (condition,))


def fresh_names(stem: str, how_many: int, taken: Iterable[str]) -> tuple[str, ...]:
    """Names that no claim file can spell, and that are not taken."""
    taken = set(taken)
    unused = [name for i in range(how_many + len(taken)) if (name := f"{stem}#{i}") not in taken]
    return tuple(unused[:how_many])


def opened(term: Term, taken: Iterable[str] = ()) -> tuple[tuple[str, ...], tuple[Term, ...]]:
    """A binder's names and arguments, renamed apart from its free names and from `taken`."""
    names = fresh_names("b", len(term.bound), (*term.free, *taken))
    return names, substitute_all(term.args, dict(zip(term.bound, map(variable, names), strict=True)))


def rebuilt(term: Term, args: Sequence[Term], bound: Sequence[str] = ()) -> Term:
    """The same operation on other arguments."""
    match term.op:
        case Op.SUM:
            return combination(zip(term.data[1], args, strict=True), term.data[0])
        case Op.PRODUCT:
            return monomial(zip(args, term.data, strict=True))
        case Op.POWER:
            return power(*args)
        case Op.FUNCTION:
            return function(term.data, args[0])
        case Op.CHOICE:
            return choice(*args)
        case Op.SIGN:
            return has_sign(args[0], term.data)
        case Op.AND | Op.OR:
            return all_of(args) if term.op == Op.AND else any_of(args)
        case Op.NOT:
            return negation(args[0])
        case Op.EXISTS:
            return exists(bound, args[0])
        case Op.COUNT:
            return count(bound, args[0])
    return binder(term.op, term.data, bound, args)


def replace_all(terms: Iterable[Term], replacements: Mapping[Term, Term]) -> tuple[Term, ...]:
    """Replace subterms simultaneously, without capturing any name."""
    if not replacements:
        return tuple(terms)
    done = dict(replacements)
    involved = frozenset().union(*(term.free for pair in replacements.items() for term in pair))
    names = frozenset().union(*(old.free for old in replacements))
    closed = any(not old.free for old in replacements)
    kinds = 0
    for old in replacements:
        kinds |= 1 << old.op

    def visit(term: Term) -> Term:
        result = done.get(term)
        if result is None:
            if not (term.args and term.kinds & kinds) or (not closed and term.free.isdisjoint(names)):
                return term
            bound, args = term.bound, term.args
            if bound and not involved.isdisjoint(bound):
                bound, args = opened(term, involved)
            new = tuple(map(visit, args))
            result = done[term] = term if new == args else rebuilt(term, new, bound)
        return result

    return tuple(map(visit, terms))


def replace(term: Term, replacements: Mapping[Term, Term]) -> Term:
    return replace_all((term,), replacements)[0]


def substitute_all(terms: Iterable[Term], values: Mapping[str, Term]) -> tuple[Term, ...]:
    return replace_all(terms, {variable(name): value for name, value in values.items()})


def substitute(term: Term, values: Mapping[str, Term]) -> Term:
    return substitute_all((term,), values)[0]


def subterms(term: Term, enter: Callable[[Term], bool] = lambda _: True) -> Iterator[Term]:
    """Each distinct subterm once, arguments first, looking inside only those that pass `enter`."""
    seen = {term}
    stack = [(term, iter(term.args if enter(term) else ()))]
    while stack:
        parent, remaining = stack[-1]
        for arg in remaining:
            if arg not in seen:
                seen.add(arg)
                stack.append((arg, iter(arg.args if enter(arg) else ())))
                break
        else:
            stack.pop()
            yield parent


def occurrences(term: Term, *ops: int) -> list[Term]:
    """The subterms of these kinds that stand outside every binder, innermost first."""
    return [sub for sub in subterms(term, lambda t: not t.bound and t.has(*ops)) if sub.op in ops]
