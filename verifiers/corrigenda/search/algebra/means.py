"""Certificates by the inequality of the means, for a polynomial that a literal says is negative.

With numbers for coefficients, a linear programme shares out the positive terms among the others. With
parameters, as in the rate of a Volterra function, the terms' values where the polynomial vanishes are found
in floats at several parameter values, and recognised as products of the coefficients' factors.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import combinations, islice
from typing import NamedTuple

import numpy as np
from flint import fmpq, fmpq_mat, fmpq_mpoly, fmpz_mat
from numpy.typing import NDArray

from corrigenda.kernel.binding import substitute
from corrigenda.kernel.branch import Branch
from corrigenda.kernel.exact.polynomials import Factor, Factored, coefficients, generators_of
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.proof import Proof, Rejected
from corrigenda.kernel.rules.cases import Split
from corrigenda.kernel.rules.means import Circuit, Means
from corrigenda.kernel.rules.sums import Sum
from corrigenda.kernel.terms import (
    NEGATIVE,
    NONZERO,
    POSITIVE,
    ZERO,
    Term,
    constant,
    monomial,
    total,
    variable,
)
from corrigenda.kernel.work import spend
from corrigenda.search.algebra.steps import Step

MAX_SHARES = 3000
MAX_TERMS = 14
MAX_CHOICES = 60
DRAWS = 4000
SAMPLES = 8
Array = NDArray[np.float64]
Integers = NDArray[np.int64]
Exponents = tuple[int, ...]


class Found(NamedTuple):
    circuits: list[Circuit]
    rest: list[Term]
    """Terms that are left over, and not negative."""
    doubts: Sequence[Term] = ()
    """Comparisons that are taken to be false."""


def by_means(branch: Branch) -> Step | None:
    for view, name in _views(branch):
        undo = {name: branch.solved[name]} if name else {}
        for polynomial, factors in _denied(view):
            with suppress(Rejected, Undecided, OverflowError, np.linalg.LinAlgError):
                if found := _with_numbers(view, polynomial) or _with_parameters(view, polynomial):
                    # A sign that only the samples show is left to the search, as a case of its own.
                    split = Split(tuple(substitute(doubt, undo) for doubt in found.doubts))
                    *doubtful, last = split.cases(branch)
                    rule = _rule(found, factors, undo)
                    rule.cases(last)
                    return Step(split, [*doubtful, Proof(rule)]) if doubtful else Step(rule, [])
    return None


def _rule(found: Found, factors: Sequence[Term], undo: dict[str, Term]) -> Means:
    def moved(terms: Sequence[Term]) -> tuple[Term, ...]:
        return tuple(substitute(term, undo) for term in terms)

    circuits = (
        Circuit(substitute(c.scale, undo), moved(c.terms), c.weights, substitute(c.mean, undo))
        for c in found.circuits
    )
    return Means(tuple(circuits), Sum((moved(factors), *(moved([term]) for term in found.rest))))


def _views(branch: Branch) -> Iterator[tuple[Branch, str]]:
    """The branch, and the same with an equation solved for another name, if that makes it much shorter.

    Solving S + I + R = N for S hides the structure that solving it for R keeps.
    """
    yield branch, ""
    for name, value in list(branch.solved.items())[-2:]:
        if len(value.free) < 3 or not value.is_rational_function or not value.free <= branch.condition.free:
            continue
        views = []
        with suppress(Undecided):
            ring = branch.including(variable(name)).ring
            equation = ring.quotient(value - variable(name))[0]
            for other in sorted(value.free):
                parts = coefficients(equation, ring.index(variable(other)))
                if len(parts) == 2 and len(parts[1]) == 1:
                    solution = {other: -ring.term(parts[0]) / ring.term(parts[1])}
                    views.append(substitute(branch.condition, solution))
            for condition in views:
                view = Branch(condition, patient=True)
                if 2 * _length(view) < _length(branch):
                    yield view, name


def _length(branch: Branch) -> int:
    factored = (branch.factored(literal.args[0]) for literal in branch.literals)
    return max((f.size for one in factored if one for f, _ in one.factors), default=0)


def _signed_factors(branch: Branch) -> list[tuple[Factor, int]]:
    factors = (f for c in branch.literals if (p := branch.factored(c.args[0])) for f, _ in p.factors)
    signed = ((f, branch.signs(f)) for f in dict.fromkeys(factors))
    return [(f, signs) for f, signs in signed if signs & NONZERO in (NEGATIVE, POSITIVE)]


def _denied(branch: Branch) -> Iterator[tuple[fmpq_mpoly, tuple[Term, ...]]]:
    """The longest polynomial that the branch says is negative, with the factors of its opposite."""
    for factor, signs in sorted(_signed_factors(branch), key=lambda pair: -pair[0].size)[:1]:
        sign = -1 if signs & POSITIVE else 1
        if len(factor.degrees) > 1 and len(factor.polynomial) > 2 and not signs & ZERO:
            yield sign * factor.polynomial, (constant(-sign), branch.ring.term(factor.polynomial))


def _with_numbers(branch: Branch, polynomial: fmpq_mpoly) -> Found | None:
    """Each doubtful term is a mean of the others, with equality where all variables are ±1."""
    if polynomial(*[fmpq(1)] * polynomial.context().nvars()) < 0 or len(polynomial) > MAX_SHARES:
        return None
    used = generators_of(polynomial)
    signs = [branch.signs(branch.ring.generator_factor(i)) for i in used]
    outer, inner = dict[Exponents, fmpq](), dict[Exponents, fmpq]()
    for powers, c in polynomial.terms():
        exponents = tuple(int(powers[i]) for i in used)
        is_safe = c > 0 and not any(n % 2 and s & NEGATIVE for n, s in zip(exponents, signs, strict=True))
        (outer if is_safe else inner)[exponents] = c
    if not 0 < len(inner) * len(outer) <= MAX_SHARES or sum(map(abs, inner.values())) > sum(outer.values()):
        return None
    if (shares := _shares(outer, inner)) is None:
        return None

    def power(exponents: Exponents) -> Term:
        return monomial((branch.ring.generators[i], n) for i, n in zip(used, exponents, strict=True))

    circuits = []
    for middle, c in inner.items():
        taken = {a: share for a in outer if (share := shares[a, middle])}
        unit = fmpq(1, math.lcm(*(int(share.q) for share in taken.values())))
        weights = tuple(int((share / unit).p) for share in taken.values())
        circuits.append(
            Circuit(constant(unit), tuple(map(power, taken)), weights, -c / abs(c) * power(middle))
        )
    return Found(
        circuits, [(c - sum((shares[a, b] for b in inner), fmpq(0))) * power(a) for a, c in outer.items()]
    )


def _shares(
    outer: dict[Exponents, fmpq], inner: dict[Exponents, fmpq]
) -> dict[tuple[Exponents, Exponents], fmpq] | None:
    corners = np.array(list(outer))
    if ((list(inner) < corners.min(axis=0)) | (list(inner) > corners.max(axis=0))).any():
        return None
    from scipy.optimize import linprog
    from scipy.sparse import block_diag, eye, hstack

    spend(5 + len(outer) * len(inner) / 20)
    unit = fmpq(1, math.lcm(*(int(c.q) for c in (*outer.values(), *inner.values()))))
    if max(outer.values()) / unit > 10**12:
        return None
    balance = block_diag([np.vstack([np.ones(len(outer)), (corners - b).T]) for b in inner])
    wanted = [x for b, c in inner.items() for x in (float(abs(c) / unit), *[0.0] * len(b))]
    supply = hstack([eye(len(outer))] * len(inner)), [float(c / unit) for c in outer.values()]
    found = linprog(np.zeros(balance.shape[1]), *supply, balance, wanted, method="highs-ds")
    pairs = ((a, b) for b in inner for a in outer)
    return (
        {pair: _short(x, 5040) * unit for pair, x in zip(pairs, found.x, strict=True)}
        if found.success
        else None
    )


def _short(number: float, largest: int) -> fmpq:
    return fmpq(*Fraction(number).limit_denominator(largest).as_integer_ratio())


def _with_parameters(branch: Branch, polynomial: fmpq_mpoly) -> Found | None:
    """The variables are positive names, so chosen that all coefficients but one are positive."""
    ring = branch.ring
    names = [i for i in generators_of(polynomial) if branch.signs(ring.generator_factor(i)) == POSITIVE]
    if len(names) < 2 or len(points := _admissible(branch, polynomial)) < SAMPLES:
        return None
    spend(len(polynomial) * len(names) / 300)
    values = _terms_at(polynomial, points[:8])
    if not (values.sum(axis=1) > 0).all():
        return None
    for chosen, labels in _variable_sets(polynomial, names):
        negative = np.array([np.bincount(labels, row) < 0 for row in values])
        if negative.any(axis=0).sum() == 1 and negative.shape[1] > 2:
            factored = {a: ring.factor(c) for a, c in _grouped(polynomial, chosen).items()}
            powers = polynomial.monomial(int(np.argmax(labels == negative[0].argmax())))
            if found := _around(branch, chosen, factored, tuple(int(powers[i]) for i in chosen), points):
                return found
    return None


def _terms_at(polynomial: fmpq_mpoly, points: Array) -> Array:
    """A row for each point, which is given by the logarithms of its coordinates."""
    powers = np.array([list(map(int, m)) for m in polynomial.monoms()])
    with np.errstate(all="ignore"):
        return np.asarray(np.exp(points @ powers.T) * [float(c) for c in polynomial.coeffs()])


def _admissible(branch: Branch, denied: fmpq_mpoly) -> Array:
    """Positive points at which the other factors have the signs that the branch states."""
    points = np.random.default_rng(0).uniform(-2.5, 2, (DRAWS, denied.context().nvars()))
    for factor, signs in sorted(_signed_factors(branch), key=lambda pair: pair[0].size):
        if len(points) and factor.polynomial not in (denied, -denied):
            side = -1 if signs & NEGATIVE else 1
            points = points[side * _terms_at(factor.polynomial, points).sum(axis=1) > 0]
    return points


def _variable_sets(polynomial: fmpq_mpoly, names: Sequence[int]) -> Iterator[tuple[list[int], Integers]]:
    """Sets of names in which it has few monomials, and for each term the number of its monomial."""
    supports = np.array([[int(m[i]) for i in names] for m in polynomial.monoms()], dtype=np.int64)
    seen, base = set(), supports.max() + 1
    for first in range(len(names)):
        chosen, labels = [first], supports[:, first]
        while len(chosen) < len(names):
            refined = {k: labels * base + supports[:, k] for k in range(len(names)) if k not in chosen}
            best = min(refined, key=lambda k: np.count_nonzero(np.bincount(refined[k])))
            kinds, labels = np.unique(refined[best], return_inverse=True)
            if len(kinds) > MAX_TERMS or (key := frozenset((*chosen, best))) in seen:
                break
            chosen.append(best)
            seen.add(key)
            yield [names[k] for k in chosen], labels


def _grouped(polynomial: fmpq_mpoly, variables: Sequence[int]) -> dict[Exponents, fmpq_mpoly]:
    groups = {Exponents(): polynomial}
    for i in variables:
        parts = ((a, n, c) for a, p in groups.items() for n, c in enumerate(coefficients(p, i)))
        groups = {(*a, n): c for a, n, c in parts if not c.is_zero()}
    return groups


def _around(
    branch: Branch,
    variables: Sequence[int],
    factored: dict[Exponents, Factored],
    middle: Exponents,
    points: Array,
) -> Found | None:
    ring = branch.ring

    def summand(a: Exponents) -> Term:
        powers = ((ring.generators[i], n) for i, n in zip(variables, a, strict=True))
        return ring.factored_term(factored[a]) * monomial(powers)

    outer = [a for a in factored if a != middle]
    cycles = list(_cycles(np.array(outer) - middle))
    active = sorted({k for cycle in cycles for k in cycle})
    used = [outer[k] for k in active]
    if not (
        values := used and _at_the_least(branch, [factored[a] for a in used], np.array(used) - middle, points)
    ):
        return None
    base = monomial((ring.generators[i], n) for i, n in zip(variables, middle, strict=True))
    value = dict(zip(active, values, strict=True))
    rest = [summand(a) for k, a in enumerate(outer) if k not in active]
    rest.append((ring.factored_term(factored[middle]) + total(values)) * base)
    if branch.signs_of(rest[-1]) & NEGATIVE:
        return None
    table = [[cycle.get(k, 0) for k in active] for cycle in cycles]
    for choice in islice(combinations(range(len(cycles)), fmpz_mat(table).rank()), MAX_CHOICES):
        rows = fmpq_mat([table[k] for k in choice])
        if rows.rank() < len(choice):
            continue
        solving = (rows * rows.transpose()).solve(rows).tolist()
        scales = [total(c * v for c, v in zip(row, values, strict=True)) for row in solving]
        if (doubts := _doubts(branch, [*scales, *rest], points)) is not None:
            circuits = [
                Circuit(
                    scale, tuple(summand(outer[k]) / value[k] for k in cycle), tuple(cycle.values()), base
                )
                for scale, cycle in zip(scales, (cycles[k] for k in choice), strict=True)
            ]
            return Found(circuits, rest, doubts)
    return None


def _doubts(branch: Branch, terms: Sequence[Term], points: Array) -> list[Term] | None:
    """What must be false if no term is to be negative. None if one is negative at some of the points."""
    doubts = []
    for factored in map(branch.ring.factored, terms):
        is_negative = factored.scale < 0
        for factor in (factor for factor, n in factored.factors if n % 2):
            below = _terms_at(factor.polynomial, points).sum(axis=1) < 0
            if below.any() != below.all():
                return None
            is_negative ^= bool(below[0])
            if branch.signs(factor) & NONZERO == NONZERO:
                doubts.append(branch.factor_has(factor, ZERO | (POSITIVE if below[0] else NEGATIVE)))
        if is_negative:
            return None
    return list(dict.fromkeys(doubts))


def _cycles(vectors: Integers) -> Iterator[dict[int, int]]:
    """The least sets of the vectors that add up to 0 with positive whole weights."""
    found: list[set[int]] = []
    # Each coordinate must cancel, which rules out most sets at a glance.
    signs = [sum(1 << 2 * i + (x < 0) for i, x in enumerate(row) if x) for row in vectors.tolist()]
    evens = sum(1 << 2 * i for i in range(vectors.shape[1]))
    spend(2 ** len(vectors) / 500)
    for size in range(2, vectors.shape[1] + 2):
        for chosen in combinations(range(len(vectors)), size):
            seen = 0
            for k in chosen:
                seen |= signs[k]
            if seen & evens == seen >> 1 & evens and not any(one.issubset(chosen) for one in found):
                kernel, nullity = fmpz_mat(vectors[list(chosen)].T.tolist()).nullspace()
                weights = [int(kernel[k, 0]) for k in range(size)]
                if nullity == 1 and all(n * weights[0] > 0 for n in weights):
                    found.append(set(chosen))
                    yield {k: abs(n) // math.gcd(*weights) for k, n in zip(chosen, weights, strict=True)}


def _at_the_least(
    branch: Branch, factored: Sequence[Factored], exponents: Integers, points: Array
) -> list[Term] | None:
    """The value of each term c·x^a where their sum is least, if it is a product of the factors of the c."""
    factors = list(dict.fromkeys(f for c in factored for f, _ in c.factors))
    points = points[: len(factors) + 6]
    spend(2 * len(points))
    values = np.array([np.ones(len(points)), *(_terms_at(f.polynomial, points).sum(axis=1) for f in factors)])
    if not (np.isfinite(values).all() and values.all()):
        return None
    samples = np.log(np.abs(values.T))
    powers = np.array(
        [[math.log(abs(float(c.scale))), *(dict(c.factors).get(f, 0) for f in factors)] for c in factored]
    )
    least = np.array([_least(exponents, powers @ [1, *sample[1:]]) for sample in samples])
    samples[:, 0] = 1
    fitted = np.linalg.lstsq(samples, least, rcond=None)[0][1:].round()
    constants = least - samples[:, 1:] @ fitted
    if not np.ptp(constants, axis=0).max() < 1e-6 or np.abs(constants).max() > 40:
        return None
    terms = [
        int(np.sign(v)) * branch.ring.term(f.polynomial) for f, v in zip(factors, values[1:, 0], strict=True)
    ]
    return [
        _recognised(math.exp(c)) * monomial(zip(terms, map(int, row), strict=True))
        for c, row in zip(np.median(constants, axis=0), fitted.T, strict=True)
    ]


def _recognised(number: float) -> fmpq:
    guesses = [_short(number, 10**k) for k in range(1, 10)]
    return next((guess for guess in guesses if abs(float(guess) - number) < 1e-11 * number), fmpq(1))


def _least(exponents: Integers, logs: Array) -> Array:
    """The logarithms of the terms of Σ exp(log + exponents·y) at its minimum, by Newton's method."""
    logs = logs - exponents @ np.linalg.lstsq(exponents, logs - logs.mean(), rcond=None)[0]
    for _ in range(60):
        roots = np.exp((logs - logs.max()) / 2)
        step = exponents @ np.linalg.lstsq(exponents * roots[:, None], roots, rcond=1e-12)[0]
        logs = logs - step / max(1, np.abs(step).max())
        if np.abs(step).max() < 1e-13:
            break
    return np.asarray(logs)
