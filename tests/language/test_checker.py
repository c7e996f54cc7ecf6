import json

import pytest

from corrigenda.kernel.meaning.library import SIGNATURES
from corrigenda.language.checker import check_assignments, check_claim, check_part
from corrigenda.language.errors import InputError
from corrigenda.language.loader import Loader, parse_claim
from corrigenda.language.parser import parse_assignments

HEAD = 'format = 1\nlabel = "L"\n'
PAPER = """format = 1
title = "T"
authors = ["A"]
[models.plane]
equations = ["x' = g(x) - y", "y' = b*x"]
parameters = ["a", "b", "unused"]
given = ["a > 0"]
let = ["g(u) = a*u", "P = (0, 0)", "J = jacobian(P)", "Delta = a^2 - 4*b", "cubic = h^3 - a",
  "Box = 0 < x < 1"]
[models.space]
equations = ["x' = y", "y' = z", "z' = r*x"]
parameters = ["r"]
"""


@pytest.fixture
def faults(tmp_path):
    """The faults of a part with these keys, on the planar model unless it names another."""
    (tmp_path / "paper.toml").write_text(PAPER)

    def of(then, **keys):
        lines = "".join(f"{key} = {json.dumps(value)}\n" for key, value in {"then": then, **keys}.items())
        path = tmp_path / "c.toml"
        path.write_text(f'format = 1\nlabel = "L"\nmodel = "plane"\n[[part]]\nname = "i"\n{lines}')
        claim = Loader().claim(path)
        try:
            check_claim(claim, SIGNATURES)
        except InputError as error:
            return error.faults
        return ()

    return of


@pytest.mark.parametrize(
    "then",
    [
        "-J*P/2 + a*field(P) == (0, pi)",
        "transpose(P)*J*P == dot(P*J, P)",
        "J^2 - trace(J)*J != inverse(transpose(J))",
        "J[1, 2] < field((x, y))[2] <= min(a, b, 1)",
        "root(h, cubic == 0) > count((u, v), u == v)",
        "at(Box, x = a) and at(diff(J, a, b), a = 1) == J",
        "root(a, Delta == 0) > 0 and every(t, some(s, s > t))",
        "approx(lyapunov(P, 2), -1.5e-3) and hopf(P, a) and attractor(P) and attractor(P, Box)",
        "taylor(g(x), x, 0, 3) == taylor(x*y, (x, y), P, (1, 1))",
        "field_of(space, (x, y, 0), r = a)[3] == 0",
        "same_direction(pullback((x, x*y), (x, y)), P)",
    ],
)
def test_well_typed_formulas_pass(faults, then):
    assert faults(then) == ()


@pytest.mark.parametrize(
    ("then", "column", "advice"),
    [
        ("1 < Detla", 5, "Did you mean `Delta`"),
        ("A > 0", 1, "Did you mean `a`"),
        ("ab > 0", 1, "`a*b`"),
        ("e^x > 0", 1, "exp(1)"),
        ("ln(a) > 0", 1, "`log`"),
        ("sadle(P)", 1, "`saddle`"),
        ("a(1 - x) > 0", 1, "`a*(...)`"),
        ("Delta(1) > 0", 1, "at(Delta"),
        ("g > 0", 1, "`g(u)`"),
        ("g(1, 2) > 0", 1, "takes 1 argument, not 2"),
        ("sink(0, 0)", 1, "`sink((x, y))`"),
        ("sink((0, 0, 0))", 6, "2 coordinates"),
        ("a + 1", 1, "expected a condition"),
        ("Box + 1 > 0", 1, "condition"),
        ("Box == Box", 1, "iff"),
        ("P*P == 0", 1, "dot(p, q)"),
        ("P + 1 == P", 1, "same shape"),
        ("(0,5)*a == b", 1, "`0.5`"),
        ("field(P) == 0", 1, "(0, 0)"),
        ("P < P", 1, "ordered"),
        ("J^a == J", 1, "literal"),
        ("1/J == J", 1, "inverse"),
        ("det(P) == 0", 5, "square"),
        ("dot(P, (1, 2, 3)) == 0", 8, "length 2"),
        ("P[0] == 0", 1, "from 1 to 2"),
        ("J[1] == 0", 1, "J[1, 2]"),
        ("diff(a, Delta) == 0", 9, "definition, not a variable"),
        ("at(a, Delta = 0) == 0", 7, "definition, not a variable"),
        ("at(a, a = 0, a = 1) == 0", 14, "twice"),
        ("root(t, t = 1) > 0", 1, "`==`"),
        ("root(2*t, t == 1) > 0", 6, "expected a name"),
        ("root(t, t == 1) > t", 19, "not declared"),
        ("hopf(P, x)", 9, "not a parameter"),
        ("bogdanov_takens(P, a, a)", 23, "twice"),
        ("approx(a, 1/3)", 11, "literal"),
        ("lyapunov(P, 9) > 0", 13, "from 1 to 4"),
        ("taylor(x, (x, y), P, 1) == 0", 22, "one order for each"),
        ("field_of(spcae, P) == P", 1, "Did you mean `space`"),
        ("field_of(space, (0, 0, 0))[1] == 0", 1, "`r = ...`"),
        ("field_of(space, (0, 0, 0), r = 1, a = 1)[1] == 0", 35, "not a parameter"),
    ],
)
def test_one_slip_gives_one_fault_with_its_place(faults, then, column, advice):
    (fault,) = faults(then)
    assert fault.file.endswith("c.toml")
    assert (fault.key, fault.column) == ('part "i".then', column)
    assert advice in f"{fault.message} {fault.remedy}"


def test_planar_functions_need_a_plane(faults):
    assert faults("sink((0, 0, 0)) and lyapunov((0, 0, 0)) < 0", model="space") == ()
    for then in ("node((0, 0, 0))", "period((0, 0, 0)) > 0"):
        assert "planar" in faults(then, model="space")[0].message


def test_a_fault_in_a_definition_is_shown_there(faults):
    (fault,) = faults("cubic > 0")
    assert fault.file.endswith("paper.toml")
    assert (fault.key, fault.text[fault.column - 1]) == ("models.plane.let[5]", "h")


def test_arguments_may_have_any_type(faults):
    let = ["first(p) = p[1]", "both(c, d) = c and d", "dg(u) = diff(g(u), u)"]
    assert faults("both(first(P) > dg(2), Box)", let=let) == ()
    assert "no entries" in faults("first(a) > 0", let=let)[0].message


def test_a_declared_name_hides_a_built_in_one(faults):
    assert faults("rate + period(1) > pi[1]", forall=["rate"], let=["period(t) = t", "pi = P"]) == ()
    assert "hides" in faults("rate(x) > 0", forall=["rate"])[0].remedy


def test_an_unused_definition_is_checked_too(faults):
    assert "`typo`" in faults("a > 0", let=["w = typo + 1"])[0].message
    assert faults("root(t, t == 1) > 0", let=["w = t + 1"]) == ()


def test_a_name_cannot_be_bound_and_defined_at_once(faults):
    assert faults("g(1) > u", let=["u = 1"]) == ()
    assert "both a definition and a bound name" in faults("root(h, cubic == 0) > 0", let=["h = 1"])[0].message


@pytest.mark.parametrize(
    ("given", "exists", "allowed"),
    [
        ("b > 0", "a", True),
        ("a > 1", "a", False),
        ("Delta > 0", "a", False),
        ("g(1) > 0", "a", False),
        ("sink(P)", "a", False),
        ("sink(P)", "unused", True),
        ("sink(P)", "x", True),
        ("invariant(Box)", "x", True),
        ("rate(y) > 0", "x", False),
        ("at(Delta, a = 1) > 0", "a", True),
        ("at(Delta, b = a) > 0", "a", False),
        ("root(a, sink(P)) > 0", "a", True),
    ],
)
def test_given_cannot_depend_on_an_exists_name(faults, given, exists, allowed):
    found = faults("b > 0", given=[given], exists=[exists])
    assert ["under `exists`" in fault.message for fault in found] == ([] if allowed else [True])


def test_equations_use_no_dynamics_and_no_name_of_the_claim(faults):
    assert "dynamics function" in faults("a > 0", let=["g(u) = rate(u)"])[0].message
    text = HEAD + 'forall = "k"\nmodel.equations = "x\' = k"\n[[part]]\nname = 1\nthen = "x > 0"'
    with pytest.raises(InputError, match="`k` is not declared"):
        check_part(parse_claim(text, "c.toml").parts[0], SIGNATURES)


def test_corrections_and_hints_are_checked(tmp_path):
    text = HEAD + '[[part]]\nname = "i"\nthen = "1 > 0"\nhint = "w^2"\ncorrection.then = "sink(0)"'
    with pytest.raises(InputError, match="needs a model") as caught:
        check_claim(parse_claim(text, "c.toml"), SIGNATURES)
    assert [fault.key for fault in caught.value.faults] == ['part "i".hint', 'part "i".correction.then']


def test_faults_of_syntax_and_of_names_come_together():
    text = HEAD + 'let = ["f(t) = 2t", "k = k"]\n[[part]]\nname = "i"\nthen = "f(k) > w"'
    with pytest.raises(InputError) as caught:
        parse_claim(text, "c.toml", SIGNATURES)
    assert [fault.key for fault in caught.value.faults] == ["let[1]", "let[2]", 'part "i".then']


def test_assigned_values_are_closed_numbers():
    check_assignments(parse_assignments("A=pi/6,M=root(x, x^2 == 2 and x > 0)"), SIGNATURES)
    with pytest.raises(InputError) as caught:
        check_assignments(parse_assignments("A=2*M,M=(1, 2),Q=1>0"), SIGNATURES)
    assert [fault.key for fault in caught.value.faults] == ["A", "M", "Q"]
