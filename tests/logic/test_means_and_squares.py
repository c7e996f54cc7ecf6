"""Inequalities by the means and by sums of squares: found, checked, and never for a near miss."""

import pytest

from corrigenda.kernel.branch import Branch
from corrigenda.kernel.proof import Proof, Rejected, refuted
from corrigenda.kernel.rules.means import Circuit, Means
from corrigenda.kernel.rules.sums import Sum
from corrigenda.kernel.terms import both, constant, negation, negative, positive, variable
from corrigenda.search.algebra.means import by_means as step_by_means
from corrigenda.search.algebra.squares import sum_of_squares
from small_claims import judged, term


def by_means(branch):
    step = step_by_means(branch)
    return step and Proof(step.rule)


SIX = " and ".join(f"{name} > 0" for name in "abcdef")
MEANS = [
    (SIX, "a/b + b/c + c/d + d/e + e/f + f/a >= {}", 6, 6.001),
    (SIX.replace(">", ">="), "(a + b + c + d + e + f)^6 >= {}*a*b*c*d*e*f", 46656, 46657),
    ("0 < 1", "a^4*b^2 + a^2*b^4 + 1 >= {}*a^2*b^2", 3, 3.001),
    ("0 < 1", "a^4 + b^4 + c^4 + d^4 + {}*a*b*c*d >= 0", 4, 4.001),
    (SIX, "3*a/b + 4*b/c + 18*c/a >= {}", 18, 18.001),
    (SIX, "d*(2 - a/e - e/a) + f*(3 - e/a - a*c/(e*b) - {}*b/c) <= 0", 1, 0.999),
]
SQUARES = [
    ("0 < 1", "(a^2 + b*c - 1)^2 + (a*b - c + 2*a)^2 >= {}*(a^2 + b*c - 1)*(a*b - c + 2*a)", 2, 2.001),
    ("0 < 1", "a^4 + b^4 + c^4 + {} > a*b*c + a + b", 1.41, 1.1),
    ("a^2 + b^2 + c^2 <= 1", "a*b + b*c + c*a <= {}", 1, 0.999),
    ("a^2 + b^2 + c^2 == 3", "a + b + c <= {}", 3, 2.999),
    ("100 <= a <= 101 and 0 <= b <= 1", "a*b - a^2*b^2/100 < {}", 25.1, 24.9),
    ("a > 0 and b > 0", "a^2/b + b^2/a >= {}*(a + b)", 1, 1.001),
]


@pytest.mark.parametrize(
    ("method", "given", "claim", "right", "wrong"),
    [*((by_means, *case) for case in MEANS), *((sum_of_squares, *case) for case in SQUARES)],
)
def test_the_sharp_constant_is_certified_and_a_sharper_is_not(method, given, claim, right, wrong):
    denial, false = (both(term(given), negation(term(claim.format(c)))) for c in (right, wrong))
    assert refuted(denial, method(Branch(denial)))
    assert method(Branch(false)) is None


@pytest.mark.parametrize(("weight", "verdict"), [("(w + m)/w", "proved"), ("1", "refuted")])
def test_a_volterra_function_decreases_only_with_the_right_weight(weight, verdict):
    model = {
        "equations": [
            "S' = L - b*S*I/(S + E + I + R) - m*S",
            "E' = b*S*I/(S + E + I + R) - (w + m)*E",
            "I' = w*E - (g + m)*I",
            "R' = g*I - m*R",
        ],
        "parameters": ["L", "b", "m", "w", "g"],
    }
    let = ["R0 = b*w/((w + m)*(g + m))", "Ss = L/(m*R0)", "Is = L*(R0 - 1)/b", "Es = (g + m)*Is/w"]
    given = [*(f"{name} > 0" for name in "LbmwgSEIR"), "R0 > 1", "S + E + I + R == L/m"]
    then = f"rate(S - Ss*log(S) + E - Es*log(E) + {weight}*(I - Is*log(I))) <= 0"
    result = judged(then, model=model, let=let, given=given, verifiers=("symbolic",))
    assert (result.verdict, result.certified) == (verdict, True)


x, y, one = variable("x"), variable("y"), constant(1)
QUADRANT = both(positive(x), positive(y))


def refutes(known, circuit):
    """Whether the kernel takes the circuit for a proof that its own gap is not negative."""
    gap = circuit.scale * sum(
        n * (t - circuit.mean) for t, n in zip(circuit.terms, circuit.weights, strict=True)
    )
    try:
        return bool(Means((circuit,), Sum(((-gap,),))).cases(Branch(both(known, negative(gap)))) == [])
    except Rejected:
        return False


@pytest.mark.parametrize(
    ("known", "circuit", "accepted"),
    [
        (QUADRANT, Circuit(one, (x**3, y**3, one), (1, 1, 1), x * y), True),
        (positive(x), Circuit(one, (x**3, y**3, one), (1, 1, 1), x * y), False),
        (QUADRANT, Circuit(x - 2, (x**3, y**3, one), (1, 1, 1), x * y), False),
        (QUADRANT, Circuit(one, (x**3, y**3, one), (1, 1, 1), 2 * x * y), False),
        (QUADRANT, Circuit(one, (x**3, y**2, one), (1, 1, 1), x * y), False),
        (QUADRANT, Circuit(one, (x * y, x**2 * y**2), (2, -1), one), False),
    ],
)
def test_each_hypothesis_of_a_circuit_is_needed(known, circuit, accepted):
    assert refutes(known, circuit) is accepted


def test_a_certificate_for_another_inequality_is_rejected():
    proof = by_means(Branch(both(QUADRANT, negative(x**3 + y**3 + 1 - 3 * x * y))))
    assert isinstance(proof, Proof)
    with pytest.raises(Rejected):
        refuted(both(QUADRANT, negative(x**3 + y**3 + 1 - 4 * x * y)), proof)
