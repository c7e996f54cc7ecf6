"""Measures the suggested repairs against the corrections that the claim files already have."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from corrigenda.kernel.meaning.roots import namings
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import Term, all_of, both, iff, is_zero, negation
from corrigenda.language.claims import Claim, Part
from corrigenda.language.syntax import Binary, Call, Comparison, Expression, Unary
from corrigenda.language.walk import children
from corrigenda.results import ClaimResult
from corrigenda.run.mutation.trials import Rediscovery
from corrigenda.run.workers import map_batches
from corrigenda.search.algebra.search import MODERATE
from corrigenda.search.problem import Problem
from corrigenda.search.prover import search


def corrected(claims: Sequence[Claim]) -> list[Claim]:
    """The claims cut down to their parts that have a correction."""
    cut = (replace(claim, parts=tuple(part for part in claim.parts if part.correction)) for claim in claims)
    return [claim for claim in cut if claim.parts]


def stripped(claim: Claim) -> Claim:
    return replace(claim, parts=tuple(replace(part, correction=None) for part in claim.parts))


def compare(
    claims: Sequence[Claim], unaided: Sequence[ClaimResult], jobs: int, timeout: float
) -> list[Rediscovery]:
    """`unaided` are the results of the `corrected` claims, `stripped`."""
    rows = [
        (claim, part, result)
        for claim, checked in zip(claims, unaided, strict=True)
        for part, result in zip(claim.parts, checked.results, strict=True)
    ]
    batches = [
        [(repair.part, part.correction) for repair in result.repairs if part.correction]
        for _, part, result in rows
    ]
    outcomes = iter(map_batches(_compare_task, batches, jobs=jobs, timeout=timeout))
    return [
        Rediscovery(claim, part, result, tuple(bool(next(outcomes).value) for _ in result.repairs))
        for claim, part, result in rows
    ]


def says_the_same(first: Part, second: Part) -> bool:
    """Equivalent hypotheses, and assertions of one shape with equal quantities in the same places.

    Logical equivalence of the wholes would be no test, since any two true parts have it.
    """
    if set(first.exists) != set(second.exists) or first.model != second.model:
        return False
    try:
        one, other = Problem(first), Problem(second)
        defined = both(one.side_conditions, other.side_conditions)
        return _follows(defined, iff(one.stated, other.stated)) and _alike(
            one, first.then.expression, other, second.then.expression, both(defined, one.stated)
        )
    except Undecided:
        return False


def _compare_task(task: tuple[Part, Part], _announce: Callable[[bool], None]) -> bool:
    return says_the_same(*task)


def _alike(one: Problem, left: Expression, other: Problem, right: Expression, assumed: Term) -> bool:
    a, b = one.elaborator.value(left), other.elaborator.value(right)
    if a.is_condition != b.is_condition or len(a.entries) != len(b.entries):
        return False
    if not a.is_condition:
        return _follows(assumed, all_of(is_zero(x - y) for x, y in zip(a.entries, b.entries, strict=True)))
    if _head(left) != _head(right):
        return False
    if isinstance(left, Binary | Unary | Comparison) or _head(left) in ("implies", "iff"):
        pairs = zip(children(left), children(right), strict=True)
        return all(_alike(one, x, other, y, assumed) for x, y in pairs)
    return a.term is b.term


def _head(node: Expression) -> object:
    match node:
        case Binary(operator) | Unary(operator) | Call(operator):
            return operator
        case Comparison(operators):
            return operators
    return node


def _follows(assumed: Term, statement: Term) -> bool:
    denial = both(assumed, negation(statement))
    cases = namings(denial, (), lambda free, named: free <= denial.free.union(named))
    return all(search(both(case.condition, *case(denial)), (), MODERATE).impossible for case in cases)
