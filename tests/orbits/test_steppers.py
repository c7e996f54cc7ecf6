"""The two methods against solutions in closed form."""

import math

import pytest
from scipy.integrate import DOP853

from corrigenda.numerics.orbits import tableaux
from corrigenda.numerics.orbits.steppers import dormand_prince, rosenbrock


def spiral(state):
    """r' = r(1 - r^2) and a steady turn; each further coordinate decays at the rate r^2."""
    x, y, *rest = state
    square = x * x + y * y
    return [x * (1 - square) - y, y * (1 - square) + x, *(-square * z for z in rest)]


def spiral_jacobian(state):
    x, y, *rest = state
    rows = [[1 - 3 * x * x - y * y, -2 * x * y - 1], [1 - 2 * x * y, 1 - x * x - 3 * y * y]]
    rows = [[*row, *(0 for _ in rest)] for row in rows] + [
        [-2 * x * z, -2 * y * z, -x * x - y * y] for z in rest
    ]
    return [entry for row in rows for entry in row]


def spiral_solution(time, size):
    growth = 1 + (math.exp(2 * time) - 1) / 4
    radius = 0.5 * math.exp(time) / math.sqrt(growth)
    return [radius * math.cos(time), radius * math.sin(time), growth**-0.5][:size]


def explicit(field, state, span, _):
    return dormand_prince(len(state))(field, state, field(state), span, 0, 1)


def implicit(field, state, span, jacobian):
    return rosenbrock(len(state))(field, state, field(state), span, 0, 1, jacobian(state))


@pytest.mark.parametrize("size", [2, 3])
@pytest.mark.parametrize(("method", "order", "steps"), [(explicit, 8, 8), (implicit, 5, 64)])
def test_the_order_of_convergence(method, order, steps, size):
    errors = []
    for how_many in (steps, 2 * steps):
        state = spiral_solution(0, size)
        for _ in range(how_many):
            state, _ = method(spiral, state, 2 / how_many, spiral_jacobian)
        errors.append(math.dist(state, spiral_solution(2, size)))
    assert math.log2(errors[0] / errors[1]) == pytest.approx(order, abs=0.75)


@pytest.mark.parametrize(("method", "span"), [(explicit, 0.4), (implicit, 0.1)])
def test_the_estimate_is_near_the_true_error_and_no_smaller(method, span):
    state, estimate = method(spiral, spiral_solution(0, 2), span, spiral_jacobian)
    assert 0.3 < estimate / math.dist(state, spiral_solution(span, 2)) < 1000


def test_only_the_stiff_method_damps_a_fast_decay():
    def decay(state):
        return [-1e6 * state[0]]

    assert abs(implicit(decay, [1.0], 1.0, lambda _: [-1e6])[0][0]) < 1e-4
    assert abs(explicit(decay, [1.0], 1.0, None)[0][0]) > 1


@pytest.mark.parametrize("method", [explicit, implicit])
def test_a_step_out_of_the_domain_is_refused(method):
    def draining(state):
        return [-1.0] if state[0] > 0 else None

    assert method(draining, [1.0], 0.9, lambda _: [0.0])[0] == pytest.approx([0.1])
    assert method(draining, [1.0], 1.1, lambda _: [0.0]) is None


def test_the_coefficients_of_dop853_are_those_of_scipy():
    ours = (*tableaux.DOP_PLACES, tableaux.DOP_RESULT, *tableaux.DOP_ERRORS)
    theirs = (*DOP853.A[1:], DOP853.B, DOP853.E5, DOP853.E3)
    for row, reference in zip(ours, theirs, strict=True):
        assert [*row, *[0] * (len(reference) - len(row))] == list(reference)
