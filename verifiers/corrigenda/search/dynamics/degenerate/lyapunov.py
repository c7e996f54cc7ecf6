"""Attraction by Lyapunov functions: those of `hint`, and sums of even powers."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations_with_replacement, product

from flint import fmpq

from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import (
    NOUGHT,
    ONE,
    Op,
    Term,
    all_of,
    any_of,
    both,
    implies,
    is_zero,
    negation,
    negative,
    nonnegative,
    nonzero,
    positive,
    total,
    variable,
)
from corrigenda.search.algebra.lemmas import Lemma
from corrigenda.search.dynamics.degenerate.cases import Case
from corrigenda.search.dynamics.degenerate.germs import Germ
from corrigenda.search.dynamics.degenerate.series import expand, leading, normal

RADIUS = fmpq(1, 1000)
"""Of the box in which the prover is asked for a sign that the series does not show."""

Powers = tuple[int, ...]


def candidates(germ: Germ, hints: Sequence[Term], case: Case) -> list[tuple[Term, str, bool]]:
    """Functions with a strict minimum at the point, their names, and whether they merit a solver."""
    hinted = [h - germ.at_point(h) for h in hints if case.assumptions.proves(germ.admits(h))]
    found = [(v, "the hint", True) for v in hinted if is_positive(germ, v, case, strictly=True, hard=True)]
    return found + [(v, "a sum of even powers", k == 0) for k, v in enumerate(_sums_of_powers(germ, case))]


def by_lyapunov(germ: Germ, hints: Sequence[Term], node: Term, case: Case) -> Lemma | None:
    """For an analytic field."""
    for function, name, hard in candidates(germ, hints, case):
        rate, start = germ.rate(function), f"V, {name}, has a strict minimum at the point"
        if is_positive(germ, -rate, case, strictly=True, hard=hard):
            return Lemma(node, f"{start} and falls along all orbits nearby (Lyapunov).")
        if is_positive(germ, -rate, case, strictly=False, hard=hard) and _never_rests(germ, rate, case):
            return Lemma(node, f"{start}, never rises nearby, and is constant on no other orbit (LaSalle).")
        if is_positive(germ, rate, case, strictly=False, hard=hard) and germ.is_thick(case):
            return Lemma(negation(node), f"{start} and never falls along orbits nearby.")
    return None


def _sums_of_powers(germ: Germ, case: Case) -> Iterator[Term]:
    yield total(x**2 for x in germ.offsets)
    if len(germ.state) == 2:
        # The energy of x' = b·y^m, y' = c·x^n, for odd m and n and b·c < 0.
        with suppress(Undecided):
            terms = []
            for k in (0, 1):
                axis = [ONE if i != k else NOUGHT for i in (0, 1)]
                above, below = germ.along(germ.field[k], axis, case)
                for (n,), c in leading(above, case).items():
                    if int(n.data) % 2 and (NOUGHT,) in below and not case.vanishes(below[(NOUGHT,)]):
                        scale = c / below[(NOUGHT,)] / (n + 1)
                        terms.append(case.sign(scale) * scale * germ.offsets[1 - k] ** (int(n.data) + 1))
            if len(terms) == 2:
                yield total(terms)
    if len(germ.state) <= 3:
        for weights in product((1, 2), repeat=len(germ.state)):
            if len(set(weights)) > 1:
                yield total(w * x**2 for w, x in zip(weights, germ.offsets, strict=True))


def _nearby(germ: Germ) -> Term:
    inside = all_of(both(negative(x - RADIUS), positive(x + RADIUS)) for x in germ.offsets)
    return both(inside, any_of(map(nonzero, germ.offsets)))


def _never_rests(germ: Germ, rate: Term, case: Case) -> bool:
    """No orbit nearby, other than the point, keeps the rate at zero."""
    rates = [normal(rate)]
    for _ in range(4):
        rates.append(normal(germ.rate(rates[-1])))
        if case.assumptions.proves(negation(both(_nearby(germ), *map(is_zero, rates)))):
            return True
    return False


def is_positive(germ: Germ, term: Term, case: Case, *, strictly: bool, hard: bool) -> bool:
    """Whether an analytic function is shown to be positive, or not negative, near the point but off it."""
    with suppress(Undecided):
        if _squares_dominate(germ, term, case, strictly):
            return True
    claim = positive(term) if strictly else nonnegative(term)
    return hard and case.assumptions.proves(implies(_nearby(germ), claim))


def _squares_dominate(germ: Germ, term: Term, case: Case, strictly: bool) -> bool:
    size = len(germ.state)
    centred = germ.displaced(term, list(map(variable, germ.state)))
    above, below = expand(centred, germ.state, case, order=6 if size < 3 else 4)
    side = case.sign(below.get((NOUGHT,) * size, NOUGHT))
    if not side or any(e.op != Op.CONSTANT or e.data.q != 1 for key in above for e in key):
        return False
    terms = {tuple(int(e.data) for e in key): side * c for key, c in above.items()}
    squares: list[Powers] = []
    rest: list[Powers] = []
    for powers in sorted(terms, key=lambda key: (sum(key), any(n % 2 for n in key))):
        if not _is_negligible(powers, squares):
            if any(n % 2 for n in powers):
                rest.append(powers)
            elif (sign := case.sign(terms[powers])) != 0:
                (squares if sign > 0 else rest).append(powers)
    rest = [powers for powers in rest if not _is_negligible(powers, squares)]
    definite = all(any(sum(powers) == powers[i] for powers in squares) for i in range(size))
    if (strictly and not definite) or len(rest) > size:
        return False
    # What is left must be small beside the squares: |c|·m < 2·sqrt(a·b)·m where m² is their product.
    for powers in rest:
        pairs = [
            (a, b)
            for a, b in combinations_with_replacement(squares, 2)
            if _doubled(powers, a, b) == (0,) * size
        ]
        share = len(rest) * ONE
        margins = (positive(4 * terms[a] * terms[b] - (share * terms[powers]) ** 2) for a, b in pairs)
        if not case.holds(any_of((*margins, is_zero(terms[powers])))):
            return False
    return True


def _doubled(powers: Powers, first: Powers, second: Powers) -> Powers:
    """The exponents of the monomial's square over the product of two others."""
    return tuple(2 * n - i - j for n, i, j in zip(powers, first, second, strict=True))


def _is_negligible(powers: Powers, squares: Sequence[Powers]) -> bool:
    """Whether the monomial is o(Σ squares), by the inequality of arithmetic and geometric means."""
    excesses = (_doubled(powers, a, b) for a, b in combinations_with_replacement(squares, 2))
    if any(min(excess) >= 0 and max(excess) > 0 for excess in excesses):
        return True
    pure = [min((s[i] for s in squares if sum(s) == s[i] > 0), default=0) for i in range(len(powers))]
    return sum(fmpq(n, degree) for n, degree in zip(powers, pure, strict=True) if degree) > 1
