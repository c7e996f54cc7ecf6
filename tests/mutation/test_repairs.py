import time

import pytest
import sympy

from corrigenda import api
from corrigenda.language.printer import show
from corrigenda.results import Settings, Verdict
from corrigenda.run.mutation import repairs as module
from corrigenda.run.mutation.deciding import decide
from corrigenda.run.mutation.rediscovery import says_the_same
from corrigenda.run.mutation.triviality import is_trivial
from corrigenda.search.problem import Problem


def offered(part):
    result = decide(part, Settings())
    assert result.verdict is Verdict.REFUTED
    return module.repairs((part, result.witness or {}, Settings()), lambda _: None)


@pytest.mark.parametrize(
    ("keys", "says"),
    [
        ({"given": ["x > 1"], "then": "x^2 < x"}, "with > in place of <"),
        ({"then": "x^2 + y^2 > 2*x*y"}, "with >= in place of >"),
        ({"then": "diff(x^2/4, x) == x"}, "with a factor 1/2 on the right-hand side"),
        ({"then": "(x - y)^2 == x^2 + 2*x*y + y^2"}, "with - in place of + before 2*x*y"),
        ({"then": "(x + y)^2 == x^2 + x*y + y^2"}, "with a factor 2 on x*y"),
        ({"then": "approx(sqrt(2), 1.441)"}, "with 1.414 in place of 1.441"),
        ({"then": "x^2 - 2*x*y + y^2 != 0"}, "with the further hypothesis x - y != 0"),
        ({"model": True, "given": ["b < 1"], "then": "source(P)"}, "with sink in place of source"),
        (
            {"model": True, "let": ["t = 1 + a"], "then": "iff(sink(P), b < t)"},
            "with a^2 in place of a in the definition of t",
        ),
    ],
)
def test_the_slip_is_found(part, keys, says):
    assert f"holds {says}" in [repair.says for repair in offered(part(**keys))]


def test_the_true_right_hand_side_is_factored(part):
    (repair,) = offered(part(then="diff(x^2/(x + y), x) == 7"))
    side = show(repair.part.then.expression.operands[-1])
    assert side == "x*(x + 2*y)/(x + y)^2"
    x, y = sympy.symbols("x y")
    assert sympy.cancel(sympy.diff(x**2 / (x + y), x) - x * (x + 2 * y) / (x + y) ** 2) == 0


def test_the_true_side_of_a_matrix_and_in_terms_of_a_named_root(part):
    (matrix,) = offered(part(model=True, then="jacobian(P) == [[b, a], [b, a]]"))
    assert matrix.part.then.text == "jacobian(P) == [[b - 1, a^2], [-b, -a^2]]"
    let = ["r = root(t, t^3 + t == x^2)", "g(t) = t^2 + t"]
    assert offered(part(let=let, then="g(r) == 7"))[-1].part.then.text == "g(r) == r*(r + 1)"


@pytest.mark.parametrize(
    ("keys", "empty"),
    [
        ({"given": ["x > 0", "x > 1"], "then": "y > 5"}, "x < 0"),
        ({"given": ["x > y"], "then": "x < y"}, "then x > y"),
        ({"then": "x + y == x - y"}, "then x + y == x + y"),
        ({"given": ["x > 0"], "then": "implies(x > 0, y == 7)"}, "then implies(x < 0, y == 7)"),
        ({"given": ["x^2 >= 0"], "then": "x*y == 0"}, "x^2 <= 0"),
        ({"then": "x > y or x >= y"}, "then x < y or x >= y"),
    ],
)
def test_an_edit_that_says_nothing_is_no_repair(part, keys, empty):
    for repair in offered(part(**keys)):
        assert empty not in [f"then {repair.part.then.text}", *(one.text for one in repair.part.given)]


def test_what_only_the_samples_support_is_not_offered(part):
    # With > it fails at one point, which no draw meets.
    says = [repair.says for repair in offered(part(then="(x - 1234/567)^2 < 0"))]
    assert "holds with > in place of <" not in says


def test_repairs_reach_the_results_but_not_under_at_nor_beside_a_correction(claim_file):
    false = {"given": ["x > 1"], "then": "x^2 < x"}
    path = claim_file(false, {**false, "correction": {"then": "x^2 > x"}})
    bare, corrected = api.check(path, jobs=1, verifiers="symbolic")[0].results
    assert (bare.verdict, bare.repairs[0].says) == (Verdict.REFUTED, "holds with > in place of <")
    assert corrected.repairs == ()
    assert api.check(path, jobs=1, verifiers="symbolic", at="x=2")[0].results[0].repairs == ()


def crash(task, announce):
    raise RuntimeError("broken")


def hang(task, announce):
    time.sleep(1000)


@pytest.mark.parametrize(("search", "cause"), [(crash, "broken"), (hang, "time limit")])
def test_a_search_that_fails_leaves_the_verdict(claim_file, monkeypatch, search, cause):
    monkeypatch.setattr(module, "repairs", search)
    (result,) = api.check(claim_file({"then": "x > 0"}), jobs=1, verifiers="symbolic", timeout=3)[0].results
    assert (result.verdict, result.fault, result.repairs) == (Verdict.REFUTED, "", ())
    assert cause in result.repairs_cut_short


def test_two_true_parts_need_not_say_the_same(part):
    base = part(given=["x > 1"], then="x^2 > x")
    assert says_the_same(base, part(given=["2*x - 2 > 0"], then="x*x > x"))
    assert not says_the_same(base, part(given=["x > 2"], then="x^2 > x"))
    assert not says_the_same(base, part(given=["x > 1"], then="x^2 > 1"))
    assert not says_the_same(base, part(given=["x > 1"], then="x^2 >= x"))


def test_corrections_found_unaided_are_counted(claim_file, command):
    path = claim_file(
        {"then": "diff(x^2, x) == x", "correction": {"then": "diff(x^2, x) == x + x"}},
        {"given": ["x > 1"], "then": "x^2 < x", "correction": {"given": ["0 < x < 1"]}},
        {"then": "x > y", "correction": {"then": "x + 1 > x"}},
        {"then": "x^2 >= 0"},
    )
    status, found = command("mutate", path, "--repairs", "--json", "--verifier", "symbolic")
    assert status == 0
    assert [found["summary"][key] for key in ("corrections", "repaired", "matched")] == [3, 2, 1]


def test_a_suggestion_is_shown_everywhere(claim_file, command, tmp_path):
    words = (claim_file({"then": "diff(x^2/4, x) == x"}), "--verifier", "symbolic")
    says = "holds with a factor 1/2 on the right-hand side"
    status, text = command("check", *words)
    assert (status, says in text) == (1, True)
    found = command("report", *words, "--json", "--out", tmp_path)[1]
    repair = found["claims"][0]["parts"][0]["repairs"][0]
    assert (repair["says"], repair["then"]) == (says, "diff(x^2/4, x) == x/2")
    for name in ("letters/stand-alone.md", "papers/stand-alone.html"):
        assert says in (tmp_path / name).read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("edited", "is_empty"),
    [
        ("stable_cycles(P) >= -1", True),
        ("stable_cycles(P) >= 0", True),
        ("count(u, u^2 == b - a) != 1/2", True),
        ("a < b or a == b or a > b", True),
        ("implies(stable_cycles(P) > 1, stable_cycles(P) > 0)", True),
        ("stable_cycles(P) >= 1", False),
        ("count(u, u^2 == b - a) <= 2", False),
        ("(a - b)^2 >= 0", False),
    ],
)
def test_a_tautology_is_no_repair(part, edited, is_empty):
    printed = Problem(part(model=True, then="stable_cycles(P) == 2"))
    assert is_trivial(printed, Problem(part(model=True, then=edited))) == is_empty
