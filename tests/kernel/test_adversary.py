"""The kernel against a search that lies: no certificate may pass for a false claim, crash or hang."""

import copy
import json
from random import Random

import pytest
from flint import fmpq

from corrigenda.kernel.branch import Branch
from corrigenda.kernel.certificate import Counterexample, Example, Root, Vacuity, Validity
from corrigenda.kernel.encoding import encoded
from corrigenda.kernel.meaning.goals import Goals
from corrigenda.kernel.proof import EVIDENT, Outside, Proof, Rejected
from corrigenda.kernel.rules.application import Apply
from corrigenda.kernel.rules.cases import Split
from corrigenda.kernel.rules.elimination import Eliminate
from corrigenda.kernel.rules.equations import Name, Numbers, Shift, Solve
from corrigenda.kernel.rules.interior import Cover
from corrigenda.kernel.rules.quantifiers import Instance, Instantiate
from corrigenda.kernel.rules.roots import Bolzano, Bracket, IntermediateValue
from corrigenda.kernel.rules.solver import Query, Solver
from corrigenda.kernel.rules.sums import Sum
from corrigenda.kernel.terms import NOUGHT, ONE, PI, TRUE, function, negative, positive, power, sqrt, variable
from corrigenda.kernel.theorems.persistence import Extinction
from corrigenda.kernel.theorems.segments import Radial
from corrigenda.run.certificates import established

# A true claim, and a false one that differs from it as little as may be. Between them they use every rule.
PAIRS = {
    "factors": (("a^2 + 2*a*b + b^2 >= 0",), ("a^2 + 2*a*b + b^2 > 0",)),
    "solve": (("b == 1/a", "a*b == 1"), ("b*a^2 == a and b == 1", "a*b == 1")),
    "slope": (("a == 0 or c == b", "a*c == a*b"), ("c == b", "a*c == a*b")),
    "radical": (
        ("sqrt(a*b) <= (a + b)/2", "a >= 0 and b >= 0"),
        ("sqrt(a*b) < (a + b)/2", "a >= 0 and b >= 0"),
    ),
    "piecewise": (("abs(a + b) <= abs(a) + abs(b)",), ("abs(a + b) >= abs(a) + abs(b)",)),
    "solver": (("a^2 + b^2 + c^2 >= a*b + b*c + a*c",), ("a^2 + b^2 + c^2 >= a*b + b*c + 1.01*a*c",)),
    "finite": (("a < 1.41422", "a^2 == 2"), ("a < 1.41421", "a^2 == 2")),
    "laws": (("exp(a) >= 1 + a",), ("exp(a) > 1 + a",)),
    "quadratic": (("count(x, x^2 == a) == 2", "a > 0"), ("count(x, x^2 == a) == 2", "a >= 0")),
    "instance": (("x > a", "0 == 0", ["x"]), ("x > a and x < b", "0 == 0", ["x"])),
    "bolzano": (("x^7 + a*x == b", "0 == 0", ["x"]), ("x^6 + a*x == b", "0 == 0", ["x"])),
    "descartes": (
        ("count(x, x > 0 and x^3 + a*x^2 + b*x == 6) == 1", "a > 0 and b > 0"),
        ("count(x, x > 0 and x^3 - a*x^2 + b*x == 6) == 1", "a > 0 and b > 0"),
    ),
    "rolle": (("count(x, exp(x) + a*x == b) <= 1", "a > 0"), ("count(x, exp(x) + a*x == b) <= 1", "a < 0")),
    "crossing": (("x*exp(x) == a", "a > 0", ["x"]), ("x*exp(x) == a", "a > -1", ["x"])),
}
JUNK = [None, True, -1, 0, 1, 2, 10**30, 1.5, "", "0", "1/0", "a", "__import__('os')", [], {}, {"entry": 0}]


@pytest.fixture(scope="module")
def cases(stated, proved):
    """For each pair: both parts, and the entries of their own certificates."""
    found = {}
    for name, pair in PAIRS.items():
        true, false = (stated(*formulas) for formulas in pair)
        results = proved(true), proved(false)
        assert [result.verdict for result in results] == ["proved", "refuted"], name
        assert results[0].certified, (name, results[0].outside_kernel)
        found[name] = true, false, *(json.loads(result.certificate or "null") for result in results)
    return found


def test_each_certificate_establishes_its_own_verdict(cases):
    for true, false, proof, counterexample in cases.values():
        assert established(true, "proved", proof).verdict == "proved"
        assert counterexample is None or established(false, "refuted", counterexample).verdict == "refuted"
        assert not established(true, "vacuous", proof).verdict


def test_no_certificate_passes_for_another_claim_of_the_opposite_truth(cases):
    for true, false, *_ in cases.values():
        for _, _, proof, counterexample in cases.values():
            assert not established(false, "proved", proof).verdict
            assert not established(true, "refuted", counterexample).verdict


def damaged(entries, random):
    entries = copy.deepcopy(entries)
    for _ in range(random.choice([1, 1, 2, 4])):
        holder = entries
        while (
            isinstance(holder[k := random.randrange(len(holder))], list)
            and holder[k]
            and random.random() < 0.9
        ):
            holder = holder[k]
        match random.randrange(4):
            case 0 if len(holder) > 1:
                del holder[k]
            case 1:
                holder[k] = {"entry": random.randrange(len(entries))}
            case 2:
                holder[k] = copy.deepcopy(
                    random.choice(random.choice(entries) or JUNK)
                    if random.random() < 0.5 and all(isinstance(e, list) for e in entries)
                    else random.choice(holder)
                )
            case _:
                holder[k] = random.choice(JUNK)
    return entries


@pytest.mark.parametrize("name", PAIRS)
def test_a_damaged_certificate_proves_nothing_false(cases, name):
    true, false, proof, counterexample = cases[name]
    random = Random(name)
    for _ in range(60):
        assert not established(false, "proved", damaged(proof, random)).verdict
        assert (
            counterexample is None
            or not established(true, "refuted", damaged(counterexample, random)).verdict
        )
    for length in range(len(proof)):
        assert not established(true, "proved", proof[:length]).verdict


a, b, t, x = map(variable, ("a", "b", "t", "b#0"))
ZEROS = Example(0, tuple((name, NOUGHT) for name in "abc"))
NO_ROOT = sqrt(-1 - a**2)


def evident(rule, cases):
    return Proof(rule, (EVIDENT,) * cases)


FORGERIES = {
    "a step on its own authority": (("a > 0",), Proof(Outside("search"))),
    "cases that miss a pole": (("a != 0",), evident(Split((positive(1 / a), negative(1 / a))), 3)),
    "cases on an undefined term": (("a > 0",), evident(Split((positive(NO_ROOT),)), 2)),
    "a case left out": (("a < 0 or a > 0",), evident(Split((positive(a),)), 1)),
    "a solver asked nothing": (("a > 0",), Proof(Solver((Query(TRUE, (), 1000, 0),)))),
    "a fact about an undefined term": (
        ("a > 0",),
        evident(Solver((Query(positive(1 / a), (0, 1), 1000, 0),)), 1),
    ),
    "a sum of undefined terms": (("a > 0",), Proof(Sum(((NO_ROOT, NO_ROOT), (1 + a**2,))))),
    "a sum that is not zero": (("a > 0",), Proof(Sum(((ONE,), (-a,))))),
    "a sum with no positive term": (("a^2 > 0",), Proof(Sum(((a, a), (-(a**2),))))),
    "a name that is in use": (("a > 0",), evident(Name("a", a - a), 1)),
    "a name for an undefined number": (("a == 0",), evident(Name("t", 1 / a), 1)),
    "a coordinate that is in use": (("a == b",), evident(Shift("a", a - b + 1, "b"), 1)),
    "a covering of nothing": (("a > 0",), Proof(Cover((), ("a",)))),
    "an instance at a pole": (
        ("x*a == 1", "0 == 0", ["x"]),
        evident(Instantiate(0, (Instance(TRUE, (("b#0", 1 / a),)),)), 1),
    ),
    "an instance that becomes a pole": (
        ("x*a == 1", "a >= 0", ["x"]),
        Proof(
            Name("t", -ONE),
            (Proof(Instantiate(0, (Instance(TRUE, (("b#0", power(a, t)),)),)), (evident(Numbers(), 1),)),),
        ),
    ),
    "cases on a power that a derivative left at its pole": (
        ("b != 0 or c != 0 or a > 0", "diff(c^b, c) == a and c >= 0"),
        Proof(Split((positive(power(variable("c"), b - 1)),)), (evident(Solve(b, "b"), 1),) * 2),
    ),
    "a root between moving ends": (
        ("x^6 + a*x == b", "0 == 0", ["x"]),
        evident(Bolzano(0, (Bracket(x - 1, None),)), 2),
    ),
    "a change of sign at a pole": (
        ("exp(x)/x == 0", "0 == 0", ["x"]),
        evident(IntermediateValue(0, function("exp", x) / x, -ONE, ONE), 4),
    ),
}


@pytest.mark.parametrize("name", FORGERIES)
def test_a_forged_proof_is_rejected(stated, name):
    formulas, proof = FORGERIES[name]
    assert established(stated(*formulas), "proved", encoded(Validity((proof,), ZEROS))).complaint


@pytest.mark.parametrize(
    ("formulas", "values"),
    [
        (("a > 0", "a > 1"), (("a", -ONE),)),
        (("a*b == 0 or a != 0",), (("a", NOUGHT), ("b", 1 / a))),
        (("a == a + 0*b",), (("a", b + 1), ("b", a))),
        (("a^2 >= 0",), (("a", Root((fmpq(0), fmpq(1)), (fmpq(1), fmpq(0), fmpq(1)), 0)),)),
        (("a^2 >= 0",), (("a", sqrt(b)), ("b", -ONE))),
        (("a^2 >= 0",), ()),
    ],
)
def test_a_forged_counterexample_is_rejected(stated, formulas, values):
    assert established(stated(*formulas), "refuted", encoded(Counterexample(Example(0, values)))).complaint


def test_a_counterexample_holds_no_negative_power_of_zero(modelled):
    part = modelled(["x' = -y", "y' = x"], "stable_cycles((0, 0)) + a > 0", "a > 0")
    root_of_two = Root((fmpq(0), fmpq(1)), (fmpq(-2), fmpq(0), fmpq(1)), 1)
    values = (("a", PI + power(b**2 - 2, t)), ("b", root_of_two), ("c", ONE), ("t", -ONE))
    assert established(part, "refuted", encoded(Counterexample(Example(0, values, EVIDENT)))).complaint


def test_a_limit_without_coordinates_is_rejected(modelled):
    part = modelled(["x' = x*(1 - x)"], "not persistent(x > 0, x)")
    proof = evident(Apply(0, Extinction((), Radial(TRUE))), 1)
    assert established(part, "proved", encoded(Validity((proof,), ZEROS))).complaint


def test_a_real_factor_is_named_only_where_the_coefficients_have_values(stated):
    def cases(given):
        (goal,) = Goals(stated("count(x, x > 0 and x^3 + x == exp(1/a)) == 1", given)).goals
        return Eliminate(0, 5).cases(Branch(goal.denial()))

    assert cases("a > 0")
    with pytest.raises(Rejected):
        cases("a >= 0")


def test_a_vacuous_claim_is_not_proved_and_a_proved_one_is_not_vacuous(stated):
    assert established(stated("a > 0", "a^2 < 0"), "vacuous", encoded(Vacuity((EVIDENT,)))).verdict
    assert established(stated("a > 0", "a^2 < 0"), "proved", encoded(Validity((EVIDENT,), ZEROS))).complaint
    assert established(stated("a^2 >= 0"), "vacuous", encoded(Vacuity((EVIDENT,)))).complaint


@pytest.mark.parametrize(
    "entries",
    [
        [["number", "7", []], *(["product", [10**4], [{"entry": k}]] for k in range(50))],
        [["number", "7", []], ["number", "1" + "0" * 30, []], ["power", None, [{"entry": 0}, {"entry": 1}]]],
        [["name", "a", []], *(["function", "exp", [{"entry": k}]] for k in range(5000))],
        [["name", "a", []], ["function", "__class__", [{"entry": 0}]]],
        [["Rule"], ["Record"], ["Postponed", "a", "b"]],
        [["Fenced", []]],
    ],
)
def test_a_certificate_past_a_limit_is_refused_before_any_mathematics(stated, entries):
    assert established(stated("a > 0"), "proved", entries).complaint
