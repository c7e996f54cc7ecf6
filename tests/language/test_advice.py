"""A message never leads to a model or predicate of another meaning."""

import pytest

from corrigenda.kernel.meaning.library import SIGNATURES
from corrigenda.language.advice import instead_of_function
from corrigenda.language.errors import InputError
from small_claims import part


def message(equation="x' = -x", then="sink(0)", let=()):
    with pytest.raises(InputError) as caught:
        part(then, {"equations": [equation], "parameters": ["a", "tau"], "let": list(let)})
    return str(caught.value)


@pytest.mark.parametrize(
    ("equation", "cause"),
    [
        ("x' = -x + sin(t)", "`t` is time"),
        ("dx/ds = -x + cos(a*s)", "`s` is time"),
        ("dx/dθ = theta*x", "`theta` is time"),
        ("x' = -a(t)*x", "cannot depend on time"),
        ("x' = -x(y, t)", "on time only"),
        ("x' = -x + a*x*dW", "noise"),
        ("x' = -x + dirac(x - 1)", "an impulse"),
        ("x' = a*x_xx", "in space"),
        ("x' = a*laplacian(x)", "in space"),
        ("x' = a*diff(x, z, z)", "by `z`"),
        ("dx = -x*dt + a*dW", "expected"),
    ],
)
def test_another_kind_of_model_is_named_and_not_turned_into_ours(equation, cause):
    said = message(equation)
    assert cause in said
    assert "stochastic" in said
    assert "`parameters`" not in said
    assert "For a product" not in said


def test_time_is_seen_through_a_definition():
    assert "`t` is time" in message("x' = -b*x", let=["b = a*(1 + cos(t))"])


def test_a_delay_is_no_product():
    said = message("x' = -x(t - tau)")
    assert "at another time" in said
    assert "x*(" not in said
    assert "delayed(x, tau)" in said


@pytest.mark.parametrize(
    ("equation", "then", "advice"),
    [
        ("x' = x(1 - x)", "sink(0)", "write `x*(...)`"),
        ("x' = -k*x", "sink(0)", "If it is a constant, list it under the model's `parameters`"),
        ("x' = -a*x(t)", "sink(0)", "Write `x` alone"),
        ("x' = -x", "x(t) > 0", "Write `x` alone"),
        ("x' = -x", "x(0) > 0", "initial values"),
        ("x' = -x", "sadle(0)", "Did you mean `saddle`?"),
        ("x' = -x", "asymptotically_stable(0)", "Did you mean `attractor`?"),
        ("x' = -x", "Sink(0)", "Did you mean `sink`?"),
        ("x' = -x", "jacobain(0) < 0", "Did you mean `jacobian`?"),
    ],
)
def test_a_plain_slip_keeps_its_remedy(equation, then, advice):
    assert advice in message(equation, then)


OTHER_NOTIONS = """locally_stable stable_node stable_focus saddle_focus semistable_cycles unbounded periodic
hyperbolic lyapunov_exponent asinh atanh sign cot coth sinc log2 erf uniformly_bounded
negatively_invariant global_attractor locally_lipschitz limit_cycle equilibria_count rank floor"""


@pytest.mark.parametrize("name", OTHER_NOTIONS.split())
def test_no_function_of_another_meaning_is_offered_as_a_spelling(name):
    assert "Did you mean" not in instead_of_function(name, (), set(SIGNATURES) - {name})
