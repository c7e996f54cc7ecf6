"""The reproduction number, branch points and stability in Lyapunov's sense, on models solved by hand."""

import pytest

from corrigenda.language.errors import InputError
from small_claims import check, judged, part


def model(equations, parameters="", positive=False):
    names = parameters.split()
    keys = {"equations": equations.split("; "), "parameters": names}
    return keys | ({"given": [f"{name} > 0" for name in names]} if positive else {})


VECTOR = model("S' = 1 - b*S*V - S; I' = b*S*V - g*I; V' = c*(1 - V)*I - d*V", "b c d g", positive=True)
STRAINS = model("S' = 1 - a*S*I - b*S*J - S; I' = a*S*I - I; J' = b*S*J - J", "a b", positive=True)
TREATED = model("I' = b*(1 - I)*I - I - r*I/(1 + a*I)", "b r a", positive=True)
MOVING = model("S' = L - S*I - S; I' = S*I - I", "L")
LORENZ = model("x' = s*(y - x); y' = r*x - y - x*z; z' = x*y - b*z", "s r b", positive=True)
FREE = "(1, 0, 0)"


@pytest.mark.parametrize(
    ("verdict", "system", "given", "then"),
    [
        ("proved", VECTOR, "", f"reproduction_number({FREE}, (I, V), (b*S*V, c*I))^2 == b*c/(g*d)"),
        ("proved", VECTOR, "", f"reproduction_number({FREE}, (I, V), (b*S*V, 0)) == b*c/(g*d)"),
        ("proved", STRAINS, "", f"reproduction_number({FREE}, (I, J), (a*S*I, b*S*J)) == max(a, b)"),
        # Each splitting fails one condition: F ≥ 0, V an M-matrix, no new infections, no infected.
        ("refuted", STRAINS, "a < 1/2", f"reproduction_number({FREE}, I, -I/4) >= -9"),
        ("refuted", STRAINS, "a > 1", f"reproduction_number({FREE}, I, 0) >= 0"),
        ("refuted", STRAINS, "", f"reproduction_number({FREE}, I, a*I + 1) >= 0"),
        ("refuted", STRAINS, "", f"reproduction_number({FREE}, S, 0) >= 0"),
        ("proved", TREATED, "b == 1 + r", "iff(backward(0, b, I > 0), r*a > 1 + r)"),
        ("proved", TREATED, "b == 1 + r", "iff(forward(0, b, I > 0), r*a < 1 + r)"),
        ("proved", TREATED, "b == 1 + r", "iff(pitchfork(0, b), r*a == 1 + r)"),
        ("proved", TREATED, "b == 1 + r", "not forward(0, b, I >= 0) and not backward(0, b, I >= 0)"),
        ("proved", MOVING, "", "iff(forward((L, 0), L, S > 0 and I > 0), L == 1)"),
        ("proved", STRAINS, "a == 1", f"iff(forward({FREE}, a, I > 0 and J == 0), b < 1)"),
        ("proved", STRAINS, "a == 1", f"iff(backward({FREE}, a, I > 0), b > 1)"),
        ("proved", STRAINS, "a == 1", f"not forward({FREE}, a, I > 0 and J > 0)"),
        ("proved", LORENZ, "", "iff(pitchfork((0, 0, 0), r), r == 1) and not transcritical((0, 0, 0), r)"),
        ("proved", model("x' = x^2 + 2*a*x*q + q^2", "a q"), "q == 0", "iff(transcritical(0, q), a^2 > 1)"),
        ("proved", model("x' = a*q + q*x - x^2", "a q"), "q == 0", "iff(transcritical(0, q), a == 0)"),
        (
            "proved",
            model("x' = q*x + x*y + a*x^3; y' = x^2 - y", "a q"),
            "q == 0",
            "iff(pitchfork((0, 0), q), a != -1)",
        ),
        ("proved", model("next(x) = r*x*(1 - x)", "r"), "", "iff(transcritical(0, r), r == 1)"),
        (
            "proved",
            model("next(x) = r*x - x^3; next(y) = a*y", "r a"),
            "r == 1",
            "iff(pitchfork((0, 0), r), a^2 != 1)",
        ),
        ("proved", model("x' = a*x^3", "a"), "", "iff(stable(0), a <= 0)"),
        ("proved", model("x' = x^2; y' = -y"), "", "unstable((0, 0)) and stable((0, 0), x <= 0)"),
        ("proved", model("x' = y; y' = x^2"), "", "unstable((0, 0))"),
        ("proved", model("x' = y; y' = -x^3"), "", "stable((0, 0))"),
        ("proved", model("x' = -y + a*x^3; y' = x", "a"), "", "iff(unstable((0, 0)), a > 0)"),
        ("proved", model("x' = y - 2*x; y' = 2*x - y"), "", "stable((1, 2)) and not attractor((1, 2))"),
        ("proved", model("x' = y - 2*x; y' = 2*x - y"), "", "attractor((1, 2), x + y == 3)"),
        ("refuted", model("x' = 2*x - y; y' = y - 2*x"), "", "stable((1, 2))"),
        ("proved", model("x' = -x*y; y' = (x - 2)*y"), "", "stable((1, 0)) and unstable((3, 0))"),
        ("refuted", model("x' = -x"), "", "unstable(1)"),
        ("proved", model("x' = -x*(1 - x)^2"), "", "globally_stable(0, x < 1)"),
        ("refuted", model("x' = -x*(1 - x)^2"), "", "globally_stable(0, x <= 1)"),
        ("refuted", model("x' = x - x^3; y' = -y"), "", "globally_stable((1, 0), x >= 0 and y > 0)"),
    ],
)
def test_verdicts(verdict, system, given, then):
    assert check(verdict, then, model=system, given=given, verifiers=("symbolic",)).rigorous


@pytest.mark.parametrize(
    ("equations", "then"),
    [
        ("x' = q*x - x*abs(x)", "transcritical(0, q)"),
        ("x' = q*x - x^2; y' = x^2 - y", "forward((0, 0), q, y > 0)"),
    ],
)
def test_what_derivatives_do_not_tell_is_left_open(equations, then):
    assert judged(then, model=model(equations, "q"), given="q == 0").verdict in ("undecided", "vacuous")


def test_the_infected_are_state_variables():
    with pytest.raises(InputError, match="`a` is not a state variable"):
        part(f"reproduction_number({FREE}, a, 0) > 0", model=STRAINS)
