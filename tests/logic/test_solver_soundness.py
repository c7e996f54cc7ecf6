"""z3 itself, with the options that we set."""

import pytest
import z3

from corrigenda.kernel.rules.solver import context, nlsat


@pytest.mark.parametrize("order", range(24))
def test_no_order_of_the_variables_loses_an_irrational_solution(order):
    """Before 4.15.8, `shuffle_vars` could: https://github.com/Z3Prover/z3/issues/6057."""
    root, p, m, x, a, b, c, d = z3.Reals("root p m x a b c d", context())
    formulas = [d >= -40, d <= 46, a >= -2, a <= 34, x != 1 - m * m, p * p - 1 == x, root * root == 2]
    formulas += [x > 0, -d - c > 0, m > 0, root >= p, -a - b == c - root, x < 1]
    assert nlsat(formulas, 10**7, order)[0] == z3.sat
