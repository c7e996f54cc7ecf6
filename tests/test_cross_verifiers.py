"""The verifiers against each other, against a naive evaluator, and against restatements of one claim."""

from fractions import Fraction
from itertools import product
from random import Random

import pytest

from random_claims import random_claim, seeds
from small_claims import judged, pins_of

SEEDS = seeds(7)[2:]  # the first two hold a sine whose roots take seconds to isolate
GRID = [Fraction(n) for n in ("-3", "-2", "-1", "-1/2", "0", "1/4", "1/2", "1", "2", "3", "4")]
FUNCTIONS = {
    "rational": (),
    "algebraic": ("sqrt", "sqrt", "abs", "abs", "min", "max"),
    "transcendental": ("exp", "log", "sin", "sqrt"),
}


def assert_agree(*results):
    verdicts = {result.verdict for result in results} - {"undecided"}
    assert len(verdicts) < 2 or verdicts in ({"supported", "proved"}, {"supported", "refuted"})
    assert len({result.extent for result in results} - {None}) < 2


def assert_fits(result, seen):
    """`seen` is what an independent method found on a grid."""
    assert "fails" not in seen or result.verdict not in ("proved", "vacuous")
    assert "holds" not in seen or (result.verdict != "vacuous" and result.extent != "everywhere")


def assert_replays(result, keys):
    if result.witness:
        assert judged(**keys, at=pins_of(result.witness)).verdict == "refuted"


def rational_witness(result, names):
    """A name that the witness leaves out may have any value."""
    try:
        return [Fraction((result.witness or {}).get(name, "7/5")) for name in names]
    except ValueError:
        return None


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(
    ("kind", "quantified"), [*product(("rational", "algebraic"), (False, True)), ("transcendental", False)]
)
def test_random_formulas(kind, quantified, seed):
    claim = random_claim(Random(f"{kind} {quantified} {seed}"), FUNCTIONS[kind], quantified)
    keys = claim.keys()
    result = judged(**keys)
    assert_fits(result, {claim.at(a, b) for a, b in product(GRID, GRID)})
    assert_replays(result, keys)
    if result.verdict == "refuted" and (witness := rational_witness(result, "ab")):
        assert claim.at(*witness) in ("fails", "unknown")
    renamed = claim.keys("zeta", "E", "E, zeta")
    renamed["given"].reverse()
    moved = claim.keys("(2*u - v + 7/3)", "(u + v - 1/5)", "u, v")
    assert_agree(result, *(judged(**other, verifiers=("symbolic",)) for other in (renamed, moved)))


def linear_type(predicate, trace, determinant):
    hyperbolic = determinant < 0 or (determinant > 0 and trace != 0)
    return {
        "saddle": determinant < 0,
        "sink": determinant > 0 > trace,
        "source": determinant > 0 < trace,
        "node": hyperbolic and determinant > 0 and trace**2 >= 4 * determinant,
        "focus": hyperbolic and trace**2 < 4 * determinant,
    }[predicate]


class PlanarSystem:
    """x' = (p + a)x + qy + ..., y' = (r + b)x + sy + ..., with random terms of degree two and three."""

    def __init__(self, random):
        self.p, self.q, self.r, self.s = (random.randint(-2, 2) for _ in range(4))
        monomials = ["{x}^2", "{x}*{y}", "{y}^2", "{x}^3", "{x}^2*{y}", "{y}^3"]
        f, g = (
            " + ".join(f"({random.choice([-2, -1, 1, 2])})*{m}" for m in random.sample(monomials, 2))
            for _ in range(2)
        )
        self.field = (
            f"(({self.p} + a)*{{x}} + ({self.q})*{{y}} + {f})",
            f"(({self.r} + b)*{{x}} + ({self.s})*{{y}} + {g})",
        )

    def invariants(self, a, b):
        return self.p + a + self.s, (self.p + a) * self.s - self.q * (self.r + b)

    def model(self):
        f, g = (rate.format(x="x", y="y") for rate in self.field)
        return {"equations": [f"x' = {f}", f"y' = {g}"], "parameters": ["a", "b"]}

    def moved_model(self):
        """In u and v, with x = 2u + v - 1 and y = u + v: the origin is now (1, -1)."""
        f, g = (rate.format(x="(2*u + v - 1)", y="(u + v)") for rate in self.field)
        return {"equations": [f"u' = {f} - {g}", f"v' = 2*{g} - {f}"], "parameters": ["b", "a"]}


@pytest.mark.parametrize("seed", SEEDS)
def test_random_systems_against_their_linearisation(seed):
    random = Random(seed)
    system = PlanarSystem(random)
    predicate = random.choice(["saddle", "sink", "source", "node", "focus"])
    a, b = random.choice(GRID), random.choice(GRID)
    wanted = linear_type(predicate, *system.invariants(a, b))
    given = [f"{a} <= a <= {a} + 1", f"{b} <= b <= {b} + 1/2"]
    keys = {"then": f"{'' if wanted else 'not '}{predicate}(P)", "given": given}
    result = judged(**keys, model=system.model(), let="P = (0, 0)")
    assert result.verdict in ("proved", "refuted")

    def at(a, b):
        return "holds" if linear_type(predicate, *system.invariants(a, b)) == wanted else "fails"

    assert_fits(result, {at(a + Fraction(i, 8), b + Fraction(j, 8)) for i in range(9) for j in range(5)})
    assert_replays(result, keys | {"model": system.model(), "let": "P = (0, 0)"})
    if result.verdict == "refuted" and (witness := rational_witness(result, "ab")):
        assert at(*witness) == "fails"
    assert_agree(result, judged(**keys, model=system.moved_model(), let="P = (1, -1)"))


@pytest.mark.parametrize("seed", SEEDS)
def test_random_bifurcations_survive_a_change_of_coordinates(seed):
    random = Random(seed)
    system = PlanarSystem(random)
    traceless, singular = "trace(jacobian(P)) == 0", "det(jacobian(P)) == 0"
    given, then = random.choice(
        [
            ([traceless, "1 < det(jacobian(P)) < 2"], "hopf(P, a) and lyapunov(P) < 0"),
            ([traceless, "det(jacobian(P)) == 1"], "attractor(P)"),
            ([singular, "1 < trace(jacobian(P)) < 2"], "saddle_node(P)"),
            ([singular, "trace(jacobian(P)) == -1"], "attractor(P)"),
            ([singular, traceless], "cusp(P)"),
            (["a == 1", "b == -1"], "count((s, t), equilibrium((s, t))) > 2"),
        ]
    )
    keys = {"then": then, "given": given, "model": system.model(), "let": "P = (0, 0)"}
    result = judged(**keys)
    assert_replays(result, keys)
    assert_agree(result, judged(then, given=given[::-1], model=system.moved_model(), let="P = (1, -1)"))
