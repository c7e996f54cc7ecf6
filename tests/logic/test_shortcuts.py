"""Each step that closes a branch without a solver, beside a near miss that it must leave open."""

import pytest
from flint import fmpq

from corrigenda.kernel.binding import count, occurrences
from corrigenda.kernel.branch import Branch
from corrigenda.kernel.proof import refuted
from corrigenda.kernel.terms import Op, both, is_zero, nonnegative, positive, sqrt, variable
from corrigenda.search.algebra.finite import settle_finite
from corrigenda.search.algebra.prover import search
from corrigenda.search.algebra.rewriting import name_radicals
from corrigenda.search.algebra.roots import bounded_counts
from corrigenda.search.algebra.search import Context
from corrigenda.search.algebra.signs import bounds_cross, summands_deny

x, a, b = map(variable, "xab")


def closes(method, condition):
    proof = method(Branch(condition))
    return proof is not None and bool(refuted(condition, proof))


@pytest.mark.parametrize(
    ("lower", "upper", "crosses"),
    [
        (nonnegative(x - a**2 - 1), nonnegative(-(b**2) - x), True),
        (positive(x - a**2), nonnegative(-(b**2) - x), True),
        (nonnegative(x - a**2), nonnegative(-(b**2) - x), False),
        (positive(x - a**2), positive(fmpq(1, 10**9) - b**2 - x), False),
    ],
)
def test_bounds_that_only_touch_do_not_cross(lower, upper, crosses):
    assert closes(bounds_cross, both(lower, upper)) is crosses


@pytest.mark.parametrize(("bound", "possible"), [(fmpq(141422, 10**5), False), (fmpq(141421, 10**5), True)])
def test_a_root_just_inside_its_bound_is_kept(bound, possible):
    step = settle_finite(Branch(both(is_zero(x**2 - 2), positive(x - bound))))
    assert (step is None or not all(case.impossible for case in step.cases())) is possible


@pytest.mark.parametrize(("sign", "unique"), [(1, True), (-1, False)])
def test_the_rule_of_signs_allows_what_the_coefficients_do(sign, unique):
    # (x - 1)(x - 2)(x - 3) has the second pattern of signs.
    roots = count(["x"], both(positive(x), is_zero(x**3 + sign * a * x**2 + b * x - 6)))
    known = both(positive(a), positive(b))
    (weaker,) = bounded_counts(Branch(both(known, positive(roots - 1))), Context().refutation).cases()
    assert search(weaker.condition).impossible is unique


@pytest.mark.parametrize(
    ("known", "total", "denied"),
    [
        (positive(x), (a - b) ** 2 + x, True),
        (nonnegative(x), (a - b) ** 2 + x, False),
        (positive(x), (a - b) ** 2 - x, False),
        (positive(x), (a - b) ** 3 + x, False),
    ],
)
def test_a_sum_with_a_square_vanishes_unless_a_summand_is_positive(known, total, denied):
    assert closes(summands_deny, both(known, is_zero(total))) is denied


@pytest.mark.parametrize(("other", "left"), [(a**2 + 2 * a + 1 + b, 0), (a**2 + 2 * a + b, 1)])
def test_two_spellings_of_one_radical_get_one_name(other, left):
    (named,) = name_radicals(Branch(positive(sqrt((a + 1) ** 2 + b) * x + sqrt(other) - 3))).cases()
    assert len(occurrences(named.condition, Op.POWER)) == left
