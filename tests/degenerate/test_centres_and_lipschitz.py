import pytest
from local_models import QUADRANT, parts, sheared, truth, verdict

from corrigenda.judging.verdict import judge
from corrigenda.kernel.binding import occurrences
from corrigenda.kernel.terms import Op, negation
from corrigenda.results import Settings
from corrigenda.search.algebra.search import Context
from corrigenda.search.dynamics.hints import posed
from corrigenda.search.dynamics.proofs.annulus import no_centre
from corrigenda.search.problem import Problem

CENTRES = {
    "Hamiltonian": ("-y - x^2 + y^2", "x + 2*x*y + x^3"),
    "Lotka-Volterra": ("-y*(1 + x)", "2*x*(1 + y)"),
    "reversible": ("-y + x^2 + y^4", "x + 3*x*y + x^3"),
    "holomorphic": ("-y + x^2 - y^2", "x + 2*x*y"),
    "Darboux": ("(-y - x^2)*(1 + x + 2*y)", "(x + 2*x*y + x^2)*(1 + x + 2*y)"),
}


@pytest.mark.parametrize("name", CENTRES)
def test_centres_in_any_linear_coordinates(name):
    for field in (CENTRES[name], sheared(CENTRES[name], name, bend=False)):
        assert truth(field, "centre(O)") is True
        assert truth(field, "weak_focus(O)") is False


@pytest.mark.parametrize("order", [1, 2, 3, 4])
def test_a_late_focal_value_denies_a_centre(order):
    field = (f"-y + x*(x^2 + y^2)^{order}/1000", "x")
    assert truth(sheared(field, order, bend=False), "weak_focus(O)") is True


def test_zero_focal_values_are_no_proof():
    assert truth(("-y + x*(x^2 + y^2)^5", "x + y*(x^2 + y^2)^5"), "centre(O)") is not True


def test_functions_and_hints():
    assert truth(("y", "-sin(x)"), "centre(O)") is True
    assert truth(("exp(x)*(1 - exp(y))", "(2 + y)*tanh(x)"), "centre(O)") is True
    scaled = [f"({entry})*exp(x^2*y)" for entry in CENTRES["Hamiltonian"]]
    assert truth(scaled, "centre(O)", ["exp(-x^2*y)"]) is True
    assert (
        truth(("-y + x*(x^2 + y^2)^5", "x + y*(x^2 + y^2)^5"), "centre(O)", ["1", "0", "(x^2 + y^2)^(-6)"])
        is not True
    )


def test_parameters():
    assert verdict(("y + a*x^3 + b*x^2", "-x"), "iff(centre(O), a == 0)", "a b") == "proved"
    assert verdict(("y + a*x^3 + b*x^5", "-x"), "iff(centre(O), a == 0 and b == 0)", "a b") == "proved"
    assert verdict(("y + (3*a - 7)*x^3", "-x"), "weak_focus(O)", "a") == "refuted"


@pytest.mark.parametrize(
    ("first", "region", "expected"),
    [
        ("x^2*y", "x < 1", True),
        ("x/(1 + x)", QUADRANT, True),
        ("abs(x) + min(x, y)", "x < 1", True),
        ("x*(1 - sqrt(x)*y)", QUADRANT, True),
        ("sqrt(x)*y", "x > 0", True),
        ("sqrt(x)*y", QUADRANT, False),
        ("abs(x - 2)^(1/3)", QUADRANT, False),
        ("sqrt(x)/(1 + sqrt(x))", QUADRANT, False),
    ],
)
def test_lipschitz(first, region, expected):
    assert truth((first, "-y"), f"lipschitz({region})") is expected


def test_lipschitz_near_misses():
    assert truth(("1/x", "-y"), f"lipschitz({QUADRANT})") is not True
    assert truth(("sqrt(x)*y", "-y"), "lipschitz(x >= 0 and y == 0)") is not False
    assert truth(("sqrt(x^2 + y^2)", "-y"), "lipschitz(x < 1)") is not False
    assert verdict(("x^a*y", "-y"), f"iff(lipschitz({QUADRANT}), a >= 1)", "a", ["a > 0"]) == "proved"


def annulus_lemmas(field, point, parameters, given):
    (part,) = parts(field, [f"centre({point})"], parameters, given)
    (case,) = Problem(part).cases
    (node,) = occurrences(case.body, Op.ORACLE)
    return list(no_centre(posed(node, Context()), Context(case.hypothesis), negation(node)))


def test_closed_orbits_need_a_rim():
    holling = ("x*((4 - x)*(x + 2) - 9*y)", "s*y*(x - 1)")
    assert annulus_lemmas(holling, "(1, 1)", "s", ["s > 0"])
    assert not annulus_lemmas(("x*(1 - y)", "s*y*(x - 1)"), "(1, 1)", "s", ["s > 0"])
    assert not annulus_lemmas(("x*(3 - x - 2*y)", "y*(2*x + y - 3)"), "(1, 1)", "s", ["s > 0"])


@pytest.mark.parametrize("assertion", ["centre(O)", "attractor(O)"])
def test_a_reason_holds_only_what_the_proof_needs(assertion):
    (part,) = parts(("y", "-k*sin(x)"), [assertion], "k", ["k > 0"])
    reason = judge(part, Settings(verifiers=("symbolic",))).reason
    assert "Hamiltonian" in reason
    assert "focal" not in reason.lower()
