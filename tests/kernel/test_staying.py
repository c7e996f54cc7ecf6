"""The theorems behind `stays`: each applies, and fails once one of its hypotheses does."""

import pytest

from corrigenda.kernel.meaning.functions.orbits import STAYS
from corrigenda.kernel.meaning.questions import Asked
from corrigenda.kernel.meaning.system import System
from corrigenda.kernel.meaning.values import Value
from corrigenda.kernel.terms import TRUE, sqrt, variable
from corrigenda.kernel.theorems.crossing import Rates
from corrigenda.kernel.theorems.gronwall import Gronwall
from corrigenda.kernel.theorems.hypotheses import Hypotheses
from corrigenda.kernel.theorems.staying import Staying, Straying
from corrigenda.kernel.theorems.transversal import Transversal
from corrigenda.search.algebra.search import Context
from small_claims import term

x = variable("x")
ONE, NOUGHT = term("1"), term("0")


def posed(field, *regions):
    system, regions = System(("x",), Value((term(field),))), tuple(map(term, regions))
    return Hypotheses(system), Asked(STAYS.of(system, (), regions), system, (), regions, ())


@pytest.mark.parametrize(
    ("field", "start", "target", "within", "barrier", "applies"),
    [
        ("x^2 - x", "x == 1", "x > 0", "0 < 1", Gronwall(x, -ONE, True), True),
        ("x^2 - x", "x == 0", "x >= 0", "0 < 1", Gronwall(x, -ONE, False), True),
        ("x^2 - x", "x == 0", "x > 0", "0 < 1", Gronwall(x, -ONE, True), False),
        ("x^2 - x", "x == 1", "x > 1/2", "0 < 1", Gronwall(x, -ONE, True), False),
        ("-x - 1/100", "x == 1", "x > 0", "0 < 1", Gronwall(x, -ONE, True), False),
        # The cofactor has a pole on the boundary.
        ("-1", "x == 1", "x > 0", "0 < 1", Gronwall(x, -1 / x, True), False),
        # The inequality holds on the wrong side alone.
        ("(x - abs(x))/2 - sqrt(abs(x) - x)", "x == 0", "x >= 0", "0 < 1", Gronwall(x, NOUGHT, False), False),
        ("-sqrt(abs(x) + x)", "x == 1", "x > 0", "0 < 1", Gronwall(x, NOUGHT, True), False),
        ("x - 1", "x == 2", "x >= 2", "x >= 1", Gronwall(x - 2, NOUGHT, False), True),
        ("x - 1", "x == 2", "x >= 2", "x >= 0", Gronwall(x - 2, NOUGHT, False), False),
        ("1 - x^2", "x == 0", "x >= 0", "0 < 1", Transversal(x, False), True),
        ("1 - x^2", "x == 1", "x > 0", "0 < 1", Transversal(x, True), True),
        ("-1", "x == 1", "x > 0", "0 < 1", Transversal(x, True), False),
        # The rate is 0 on the boundary, not positive.
        ("-1", "x == 1", "x >= 0", "0 < 1", Transversal(x**3, False), False),
        # The function changes sign at a pole, or is undefined beyond its zero.
        ("-1", "x == 1", "x > 0", "0 < 1", Transversal(1 / x, True), False),
        ("-1", "x == 1", "x >= 0", "0 < 1", Transversal(1 + sqrt(x), False), False),
    ],
)
def test_a_chain_needs_each_hypothesis(field, start, target, within, barrier, applies):
    given, asked = posed(field, start, target, within)
    assert Staying((barrier,)).conclusion(given, asked) is asked.node
    assert all(Context().refutation(one.denial) for one in given.obligations) is applies


@pytest.mark.parametrize(
    ("field", "start", "target", "within", "strays"),
    [
        ("0", "x <= 1", "x < 1", "0 < 1", True),
        ("0", "x <= 1", "x < 1", "x < 1", False),
        ("1", "x <= 1", "x <= 1", "x < 2", True),
        ("1", "x <= 1", "x <= 1", "x <= 1", False),
        ("1 - x", "x <= 1", "x <= 1", "0 < 1", False),
        ("-1", "x <= 1", "x <= 1", "0 < 1", False),
    ],
)
def test_an_orbit_strays_only_from_a_start_within_the_third_region(field, start, target, within, strays):
    given, asked = posed(field, start, target, within)
    place = Straying(Rates(1, ())).place(given, asked)
    assert (Context(TRUE).refutation(place) is None) is strays
