"""The one way by which a hint reaches a theorem.

A term says nothing of where it is defined, and the prover takes each term that it meets to be defined. So an
undefined hint would prove anything. A hint passes here only if no admissible parameters make it undefined,
and a region loses the states at which it is undefined. Like every guess, a function must then be shown by
`kernel.regularity` to be smooth on the states at which a theorem uses it.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

from corrigenda.kernel.meaning.questions import Asked
from corrigenda.kernel.regularity import continuous
from corrigenda.kernel.terms import TRUE, Op, Term, all_of, any_of, both, conjuncts
from corrigenda.search.algebra.lemmas import Assumptions, Lemma


@dataclass(frozen=True)
class Posed(Asked):
    """A question, with the hints that are `admitted`."""

    hinted_functions: tuple[Term, ...]
    hinted_regions: tuple[Term, ...]


Theorems = Callable[[Posed, Assumptions, bool | None], Iterator[Lemma]]


def posed(node: Term, assumptions: Assumptions, taken: Iterable[str] = ()) -> Posed:
    asked = node.data.read(node, sorted(assumptions.condition.free.union(taken)))
    hints = list(admitted(asked.hints, asked.system.state, assumptions))
    functions, regions = (tuple(h for h in hints if (h.op < Op.SIGN) == kind) for kind in (True, False))
    return Posed(node, asked.system, asked.points, asked.regions, asked.hints, functions, regions)


def admitted(hints: Iterable[Term], state: Sequence[str], assumptions: Assumptions) -> Iterator[Term]:
    for hint in hints:
        if hint.has(Op.ROOT, Op.COUNT, Op.EXISTS, Op.ORACLE):
            continue
        needs = all_of(c for c in conjuncts(continuous([hint], state)) if c.free.isdisjoint(state))
        if needs is TRUE or assumptions.proves(needs):
            yield _guarded(hint, state)


def _guarded(hint: Term, state: Sequence[str]) -> Term:
    if hint.op in (Op.AND, Op.OR):
        return (all_of if hint.op == Op.AND else any_of)(_guarded(arg, state) for arg in hint.args)
    if hint.op != Op.SIGN:
        return hint
    return both(*(c for c in conjuncts(continuous([hint], state)) if not c.free.isdisjoint(state)), hint)
