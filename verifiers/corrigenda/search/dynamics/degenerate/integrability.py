"""Proofs of a centre: a first integral, an integrating factor, or a reflection that reverses time."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial

from corrigenda.kernel import matrices
from corrigenda.kernel.binding import exists
from corrigenda.kernel.calculus import derivative
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import (
    NOUGHT,
    ONE,
    Op,
    Term,
    Vector,
    all_of,
    any_of,
    both,
    implies,
    is_zero,
    nonzero,
    total,
    variable,
)
from corrigenda.search.algebra.lemmas import Assumptions, Lemma
from corrigenda.search.dynamics.degenerate.cases import Case, by_cases, is_possible
from corrigenda.search.dynamics.degenerate.germs import Germ
from corrigenda.search.dynamics.degenerate.series import factors, identity_conditions, normal
from corrigenda.search.dynamics.hints import Posed

MAX_CURVES = 10


def centre_lemmas(
    germ: Germ, asked: Posed, assumptions: Assumptions, premise: Term, conclusion: Term
) -> Iterator[Lemma]:
    """The conclusion, where the point is proved a centre. The premise includes imaginary eigenvalues."""
    with suppress(Undecided):
        for condition, reason in _centre_conditions(germ, asked.hinted_functions):
            if is_possible(assumptions, both(premise, condition)):
                argument = f"The eigenvalues are imaginary and {reason}, so it is a centre (Poincaré)."
                yield Lemma(implies(both(premise, condition), conclusion), argument)
    yield from by_cases(assumptions, premise, partial(_darboux, germ, asked.hinted_functions, conclusion))
    if all(f.is_rational_function for f in germ.field) and not any(
        f.free - {*germ.state} for f in germ.field
    ):
        with suppress(Undecided):
            mirror = exists(("slope#",), _reversible(germ, (ONE, variable("slope#"))))
            argument = (
                "The eigenvalues are imaginary and a reflection reverses time, so it is a centre (Poincaré)."
            )
            yield Lemma(implies(both(premise, mirror), conclusion), argument)


def _centre_conditions(germ: Germ, hints: Sequence[Term]) -> Iterator[tuple[Term, str]]:
    x, y = germ.state
    yield germ.vanishes_identically(germ.divergence), "the field is Hamiltonian"
    mixed = (f * derivative(derivative(f, x), y) - derivative(f, x) * derivative(f, y) for f in germ.field)
    yield germ.vanishes_identically(*mixed), "the variables separate, which gives an analytic first integral"
    for hint in hints:
        smooth = germ.admits(hint)
        slopes = [derivative(hint, name) for name in germ.state]
        varies = any_of(
            nonzero(germ.at_point(derivative(slope, name))) for slope in slopes for name in germ.state
        )
        conserved = germ.vanishes_identically(germ.rate(hint))
        yield both(smooth, varies, conserved), "the hint is an analytic first integral that is not constant"
        closed = germ.vanishes_identically(germ.rate(hint) + hint * germ.divergence)
        yield both(smooth, nonzero(germ.at_point(hint)), closed), "the hint is an integrating factor"
    columns = matrices.transpose(germ.linear.jet.jacobian)
    for direction in ((ONE, NOUGHT), (NOUGHT, ONE), (ONE, ONE), (ONE, -ONE), *columns):
        yield _reversible(germ, direction), "a reflection reverses time"


def _reversible(germ: Germ, fixed: Vector) -> Term:
    """Under the reflection that keeps this direction and reverses its image under the Jacobian."""
    flipped = matrices.apply(germ.linear.jet.jacobian, fixed)
    s, t = map(variable, germ.state)
    here, there = (
        [
            germ.displaced(f, [s * d + way * t * e for d, e in zip(fixed, flipped, strict=True)])
            for f in germ.field
        ]
        for way in (1, -1)
    )
    along = matrices.determinant((tuple(f + g for f, g in zip(here, there, strict=True)), flipped))
    across = matrices.determinant((tuple(f - g for f, g in zip(here, there, strict=True)), fixed))
    return germ.vanishes_identically(along, across)


def _darboux(germ: Germ, hints: Sequence[Term], conclusion: Term, case: Case) -> Lemma | None:
    """An integrating factor exp(a·x + b·y)·Π fᵢ^λᵢ, whose exponents solve a linear system."""
    p, q = germ.field
    sources = [*hints, *map(variable, germ.state), p, q]
    if p.is_rational_function and q.is_rational_function and len(p.free | q.free) <= 6:
        sources.append(p * germ.rate(q) - q * germ.rate(p))  # every invariant line divides this
    candidates = dict.fromkeys(
        f
        for source in sources
        for f, _ in factors(source)
        if not f.free.isdisjoint(germ.state)
        and (source is not sources[-1] or source is q or _is_invariant(germ, f))
    )
    curves = [
        f for f in candidates if case.assumptions.proves(both(germ.admits(f), nonzero(germ.at_point(f))))
    ]
    cofactors = [p, q, *(germ.rate(f) / f for f in curves[:MAX_CURVES])]
    names = [f"exponent#{k}" for k in range(len(cofactors))]
    residual = germ.divergence + total(variable(n) * c for n, c in zip(names, cofactors, strict=True))
    rows = []
    for equation in identity_conditions(residual, germ.state):
        slopes = [normal(derivative(equation, name)) for name in names]
        rows.append([*slopes, normal(equation - matrices.dot(slopes, list(map(variable, names))))])
    if not _is_solvable(rows, case):
        return None
    argument = "The eigenvalues are imaginary and a Darboux integrating factor is analytic and not zero there"
    return Lemma(conclusion, f"{argument}, so it is a centre (Reeb).")


def _is_invariant(germ: Germ, curve: Term) -> bool:
    return all(n > 0 or f is not curve for f, n in factors(germ.rate(curve) / curve))


def _is_solvable(rows: list[list[Term]], case: Case) -> bool:
    """Gaussian elimination on an augmented matrix."""
    while rows and len(rows[0]) > 1:
        ordered = sorted(rows, key=lambda row: row[0].op != Op.CONSTANT)
        pivot = next((row for row in ordered if not case.vanishes(row[0])), None)
        rows = [
            [normal(a - b * row[0] / pivot[0]) for a, b in zip(row[1:], pivot[1:], strict=True)]
            if pivot
            else row[1:]
            for row in rows
            if row is not pivot
        ]
    return case.holds(all_of(is_zero(row[0]) for row in rows))
