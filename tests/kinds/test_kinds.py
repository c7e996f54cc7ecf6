"""Diffusion, fractional order, the independent check, bad input, pictures and the manual's page."""

import re
from pathlib import Path

import numpy as np
import pytest
from kind_models import linear, model, value

import corrigenda
from corrigenda.cli import main
from corrigenda.judging.verdict import judge
from corrigenda.kernel.branch import Branch
from corrigenda.kernel.exact.angles import angles_cancel
from corrigenda.kernel.exact.point import ExactPoint
from corrigenda.kernel.meaning.library import FUNCTIONS
from corrigenda.kernel.meaning.values import denial
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.rules.enclosure import Enclose
from corrigenda.language.errors import InputError
from corrigenda.language.kinds import Kind
from corrigenda.report.pictures.dispersion import dispersion_relation
from corrigenda.report.pictures.orbit_diagrams import orbit_diagram
from corrigenda.results import Settings
from corrigenda.search.algebra.search import Context
from small_claims import judged, part, term

TESTS = Path(__file__).parents[1]
MAP, DELAY = model("next(x) = r*x*(1 - x)", "r"), model("x' = -delayed(x, tau)", "tau")
FLOW = model("x' = x - 2*y; y' = 2*x - 3*y")


@pytest.mark.parametrize("size", [2, 3, 4])
def test_turing_agrees_with_the_growth_of_the_modes(size):
    random, seen = np.random.default_rng(size), set()
    for cross in (0, 1) * 4:
        jacobian = np.eye(size)
        while np.linalg.eigvals(jacobian).real.max() > -1e-3 or jacobian[0, 0] < 1:
            jacobian = random.integers(-4, 4, (size, size))
        diffusion = np.diag([1, *random.choice([3, 40], size - 1)]) + cross * np.triu(
            random.integers(-9, 9, (size, size)), 1
        )
        system, origin = linear("{}'", jacobian)
        for length, modes in (("", np.geomspace(1e-2, 1e2, 2000)), (", 4", np.arange(1, 200) * np.pi / 4)):
            grows = np.linalg.eigvals(jacobian - modes[:, None, None] ** 2 * diffusion).real.max() > 0
            assert value(system, f"turing({origin}, {diffusion.tolist()}{length})") == grows
            seen.add(grows)
    assert seen == {True, False}


@pytest.mark.parametrize(
    ("formula", "truth"),
    [
        ("turing((0, 0), (1, 9))", False),  # it only touches zero
        ("turing((0, 0), (1, 9.001))", True),
        ("turing((0, 0), (0, 1), 1/1000)", True),  # the band has no end
        ("turing((0, 0), (1, 0))", False),
        ("turing((0, 0), (1, 28/3), 2*pi)", False),  # a mode on the band's edge
        ("turing((0, 0), (1, 9.34), 2*pi)", True),
        ("turing((1, 0), (1, 100))", False),  # no equilibrium
    ],
)
def test_turing_at_its_edges(formula, truth):
    assert value(FLOW, formula) is truth


@pytest.mark.parametrize("size", [1, 2, 3, 4])
def test_matignons_condition_agrees_with_the_eigenvalues(size):
    random, seen = np.random.default_rng(size), set()
    for _ in range(12):
        turn = random.integers(-3, 4, (size, size))
        jacobian = turn - turn.T + np.diag(random.integers(-2, 3, size))
        eigenvalues, (system, origin) = np.linalg.eigvals(jacobian), linear("{}'", jacobian)
        for order in (0.3, 0.7, 0.95):
            clears = abs(eigenvalues).min() > 1e-6 and abs(np.angle(eigenvalues)).min() > order * np.pi / 2
            assert value(system, f"fractional_sink({origin}, {order})") == clears
            seen.add(bool(clears))
    assert seen == {True, False}


@pytest.mark.parametrize(
    ("kind", "system", "given", "then"),
    [
        (Kind.MAP, MAP, "r == 2", "sink(1/2)"),
        (Kind.MAP, MAP, "r == 2", "flip(1/2, r)"),
        (Kind.DELAY, DELAY, "tau == 2", "sink(0)"),
        (Kind.DELAY, DELAY, "tau == 2", "hopf(0, tau)"),
        (Kind.DELAY, DELAY, "tau == 2", "critical_delay(0, tau) > 0"),
        (Kind.FLOW, FLOW, "", "turing((0, 0), (1, 10))"),
        (Kind.FLOW, FLOW, "", "turing((0, 0), (1, 10), 1)"),
        (Kind.FLOW, FLOW, "", "fractional_sink((0, 0), 1/2)"),
    ],
)
def test_the_spectrum_exposes_a_wrong_formula(monkeypatch, kind, system, given, then):
    claim, settings = part(f"({then}) or 1 > 2", system, given=given), Settings(verifiers=("precision",))
    assert not judge(claim, settings).fault
    meanings = FUNCTIONS[then.partition("(")[0]].meanings

    def wrong(*arguments, right=meanings[kind]):
        found = right(*arguments)
        return denial(found) if found.is_condition else found.mapped(lambda delay: 5 * delay)

    monkeypatch.setitem(meanings, kind, wrong)
    assert "spectrum speaks against" in judge(claim, settings).fault


@pytest.mark.parametrize(
    ("condition", "names", "has_solution"),
    [
        ("w^2 == 2 and w*t > atan(w) and t < 0.675 and w > 0", ("w",), False),
        ("w^2 == 2 and w*t > atan(w) and t < 0.676 and w > 0", ("w",), True),
        ("w^2 == 2 and w*t > atan(w) and t < 0.675", ("w",), True),  # at the other root
        ("0 < t < 1 and count(w, w^3 == 3*w and atan(w) < t) != 2", (), False),
        ("0 < t < 1.1 and count(w, w^3 == 3*w and atan(w) < t) != 2", (), True),
        ("t > 1.05 and not some(w, w^2 == 3 and w > 0 and atan(w) < t)", (), False),
        ("t > 1.04 and not some(w, w^2 == 3 and w > 0 and atan(w) < t)", (), True),
        ("t == atan(2) and t - atan(2) >= 0", (), True),
    ],
)
def test_bounds_lose_no_solution(condition, names, has_solution):
    cases = Enclose(names).cases(Branch(term(condition)))
    assert all(Context().refutation(case.condition) for case in cases) != has_solution


def test_bounds_need_finitely_many_points():
    with pytest.raises(Undecided):
        list(Enclose(("w",)).cases(Branch(term("0 < w < 1 and atan(w) > t"))))


@pytest.mark.parametrize(
    ("formula", "is_zero"),
    [
        ("4*atan(1/5) - atan(1/239) - pi/4", True),
        ("4*atan(1/5) - atan(1/239) + 3*pi/4", False),  # the same tangent
        ("4*atan(1/5) - atan(1/238) - pi/4", False),
        ("(acos(1/3) - atan(sqrt(8)))/(sqrt(2)*pi)", True),
        ("sqrt(2)*atan(1/2) + atan(1/3) - pi/4", False),
        ("atan(1/2) + atan(1/3) - pi/4 + 1/10^30", False),
    ],
)
def test_angles_cancel_only_where_they_do(formula, is_zero):
    assert angles_cancel(term(formula), ExactPoint({})) == is_zero


@pytest.mark.parametrize(
    ("equations", "then", "said"),
    [
        ("next(x) = x/2", "bounded(x > 0)", "`bounded` has no meaning for a map.*These have one: attractor"),
        ("next(x) = x/2", "rate(x) < 0", "no meaning for a map"),
        ("next(x) = x/2; next(y) = x", "lyapunov((0, 0), 2) < 0", "with an order has no meaning"),
        ("x' = -x", "flip(0, a)", "no meaning for an ordinary differential equation"),
        ("x' = -delayed(x, a)", "invariant(x > 0)", "no meaning for a delay equation.*critical_delay"),
        ("x' = -delayed(x, a)", "turing(0, 1)", "no meaning for a delay equation"),
        ("x' = -delayed(x, a) - delayed(x, 2*a)", "sink(0)", "only one delay"),
        ("x' = -delayed(x, a + x)", "sink(0)", "must be a constant"),
        ("x' = -delayed(x, t)", "sink(0)", "`t` is time"),
        ("x' = -delayed(x^2, a)", "sink(0)", "takes a state variable"),
        ("x' = -delayed(a, 1)", "sink(0)", "takes a state variable"),
        ("x' = -x", "delayed(x, a) > 0", "only in a model's differential equations"),
        ("next(x) = delayed(x, 1)", "sink(0)", "a variable of its own"),
        ("next(x) = y; y' = x", "sink((0, 0))", "cannot mix.*impulsive"),
        ("x' = laplacian(x)", "sink(0)", "ask `turing"),
        ("x' = -x; y' = x", "turing((0, 0), (1, 2, 3))", "2 rates of diffusion"),
    ],
)
def test_what_has_no_meaning_is_refused_by_name(equations, then, said):
    with pytest.raises(InputError, match=f"(?s){said}"):
        part(then, model(equations, "a"))


def test_the_spectrum_waits_for_no_existential_name():
    assert judged("not sink(0)", model=MAP, exists=["r"]).verdict == "proved"


def test_a_declared_name_hides_delayed():
    system = model("x' = -delayed(x, 9)") | {"let": ["delayed(u, k) = k*u"]}
    assert judged("sink(0) and rate(x) == -9*x", model=system).verdict == "proved"


def test_the_orbit_diagram_shows_the_two_cycle():
    scene = orbit_diagram(part("sink(0)", MAP), "r", {}, {"r": (3.1, 3.4)})
    r, x = np.array(scene.lines[0].places).T
    assert r**2 * x**2 - r * (r + 1) * x + r + 1 == pytest.approx(0 * r, abs=1e-6)


def test_the_dispersion_relation_is_positive_on_the_band():
    claim = part("turing((0, 0), (1, 15))", FLOW)
    k, growth = np.array(dispersion_relation(claim, claim.then.expression, {}, {}).lines[-1].places).T
    assert list(growth > 0) == list(15 * k**4 - 12 * k**2 + 1 < 0)
    assert (growth > 0).any()


@pytest.mark.parametrize(
    ("name", "options", "status", "said"),
    [
        ("maps", ["--part", "proved-circle", "--range", "y=0:1,r=1.9:2.1"], 0, "Orbit diagram in r"),
        ("delays", ["--at", "r=1,tau=2", "--range", "t=0:10"], 0, "Time series at r = 1, tau = 2"),
        ("diffusion-and-memory", ["--at", "a=2,b=4,d=16"], 0, "Dispersion relation"),
        ("delays", ["--diagram", "r,tau"], 2, "not drawn for a delay equation"),
    ],
)
def test_plot_draws_what_suits_the_kind(tmp_path, capsys, name, options, status, said):
    claim, out = TESTS / "examples" / f"{name}.toml", tmp_path / "picture.png"
    assert main(["plot", str(claim), *options, "--out", str(out)]) == status
    assert said in "".join(capsys.readouterr())
    assert out.exists() == (status == 0)


def test_the_manuals_claims_are_proved(tmp_path):
    page = (TESTS.parent / "docs" / "kinds.md").read_text(encoding="utf-8")
    for k, text in enumerate(re.findall(r"```toml\n(.*?)```", page, re.DOTALL)):
        (tmp_path / f"claim-{k}.toml").write_text(text, encoding="utf-8")
    claims = corrigenda.load(tmp_path)
    assert len(claims) == 4
    results = [judge(one, Settings(examples=8)) for claim in claims for one in claim.parts]
    assert {(result.verdict, result.certified) for result in results} == {("proved", True)}
