"""Drawn points reach every piece of a condition, and Hypothesis's recipes are counted and shrunk."""

import subprocess
import sys

import pytest
from flint import fmpq

from corrigenda.kernel.terms import variable
from corrigenda.properties.engine import explore
from corrigenda.search.algebra.sampling import charts, draws
from small_claims import term


def drawn(condition, how_many):
    points = [point for _, point in draws(charts(term(condition), ["a", "b"]), how_many)]
    assert all(point.truth(term(condition)) for point in points)
    return points


@pytest.mark.parametrize(
    ("condition", "pieces"),
    [
        ("(a^2 - 2)*(a^2 - 3) < 0", ["a < 0", "a > 0"]),
        ("(a - b)^2*(a^3 - a - b) >= 0", ["a == b and a^3 < a + b", "a^3 == a + b", "a^3 > a + b"]),
        ("a^2 <= 2", ["a^2 == 2 and a < 0", "a^2 == 2 and a > 0", "a^2 < 2"]),
        ("a^3 + b^3 == 3*a*b + 1/2 and a > b", ["b < 0", "b > 0"]),
        ("a^2 + b^2 == 3 and a^2 != 2", ["a > 0 and b > 0", "a < 0 and b < 0"]),
    ],
)
def test_every_piece_and_edge_is_drawn(condition, pieces):
    points = drawn(condition, 200)
    assert [piece for piece in pieces if not any(point.truth(term(piece)) for point in points)] == []


def test_an_interval_too_thin_for_floats_is_drawn_from():
    values = [point.exact(variable("a")) for point in drawn("1 < a < 1 + 10^-40", 5)]
    assert len(values) == 5
    assert all(0 < value - 1 < fmpq(1, 10**40) for value in values)


@pytest.mark.parametrize("examples", [1, 40, 130])
def test_rejected_and_repeated_recipes_are_not_counted(examples):
    holding = set()

    def holds(recipe):
        if recipe[0] % 2:
            return None
        holding.add(recipe)
        return True

    explore(holds, 5, examples, seed=0)
    assert len(holding) == examples


def test_a_failure_is_shrunk():
    tried = []

    def holds(recipe):
        tried.append(recipe)
        return recipe[1] < 3072 or recipe[2] < 2048

    explore(holds, 3, 500, seed=0)
    assert [decision >> 8 for decision in tried[-1]] == [0, 12, 8]


def test_the_callers_profile_changes_nothing_and_no_file_is_left(tmp_path):
    script = """
import sys, hypothesis
from corrigenda.properties.engine import explore
if sys.argv[1:]:
    hypothesis.settings.register_profile(
        "mine", backend="hypothesis-urandom", max_examples=1, phases=[], verbosity=hypothesis.Verbosity.debug
    )
    hypothesis.settings.load_profile("mine")
explore(lambda recipe: print(recipe) or True, 2, 20, 0)
"""
    outputs = [
        subprocess.run(
            [sys.executable, "-c", script, *words], cwd=tmp_path, capture_output=True, check=True
        ).stdout
        for words in ([], ["with a profile"])
    ]
    assert outputs[0] == outputs[1]
    assert len(outputs[0].splitlines()) == 20
    assert list(tmp_path.iterdir()) == []


def test_a_seed_fixes_the_recipes():
    def recipes(seed):
        tried = []
        explore(lambda recipe: tried.append(recipe) or True, 4, 20, seed)
        return tried

    assert recipes(1) == recipes(1) != recipes(2)


def test_an_equation_on_a_count_lowers_no_dimension():
    (chart,) = charts(term("x^5 + a^2*x^2 + b^3 == 1 and count(z, z^7 + a*z == b) == 3"), ["a", "b", "x"])
    assert chart.dimension == 2
