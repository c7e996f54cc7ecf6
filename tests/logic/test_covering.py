"""The cylindrical covering and the whole search, against z3 on the unprepared formula."""

from random import Random

import pytest
import z3

from corrigenda.kernel.branch import Branch
from corrigenda.numerics.point import Point
from corrigenda.search.algebra.interior import interior
from corrigenda.search.algebra.prover import search
from corrigenda.search.algebra.search import MODERATE
from random_claims import seeds
from small_claims import term

NAMES = "xyz"
RELATIONS = {"<": "__lt__", "<=": "__le__", "==": "__eq__", "!=": "__ne__"}


def random_system(random, relations):
    """A conjunction of comparisons of sparse polynomials with zero, as our term and as a z3 solver."""
    texts, solver = [], z3.SolverFor("QF_NRA")
    for relation in relations:
        monomials = [
            (random.choice([-3, -2, -1, 1, 2, 3]), random.choices(NAMES, k=degree))
            for degree in random.sample([0, 1, 1, 2, 2, 2, 3], 3)
        ]
        texts.append(" + ".join("*".join([f"({c})", *names]) for c, names in monomials) + f" {relation} 0")
        polynomial = z3.Sum([z3.Product([z3.RealVal(c), *map(z3.Real, names)]) for c, names in monomials])
        solver.add(getattr(polynomial, RELATIONS[relation])(0))
    solver.set(timeout=300)  # no answer from z3 contradicts nothing
    return term(" and ".join(texts)), solver


@pytest.mark.parametrize("equations", [0, 1])
def test_an_open_set_is_found_or_ruled_out_as_z3_says(equations):
    outcomes = set()
    for seed in seeds(25):
        condition, solver = random_system(Random(seed), ["=="] * equations + ["<"] * (6 - 2 * equations))
        branch = Branch(condition)
        if branch.impossible or any(len(factors) > 1 for factors in branch.equations):
            continue
        found = interior(branch, 1_000_000)
        if isinstance(found, dict):
            assert Point(found).holds(condition), seed
            outcomes.add("found")
        elif found is not None and all(search(thin.condition).impossible for thin in found.cases()):
            assert solver.check() != z3.sat, seed
            outcomes.add("ruled out")
    assert outcomes == {"found", "ruled out"}


def test_the_search_agrees_with_z3():
    outcomes = set()
    for seed in seeds(25):
        random = Random(seed)
        condition, solver = random_system(random, random.choices(list(RELATIONS), [2, 3, 2, 1], k=5))
        outcome = search(condition, budget=MODERATE)
        if outcome.impossible or outcome.point:
            assert solver.check() != (z3.sat if outcome.impossible else z3.unsat), seed
            outcomes.add(outcome.impossible)
    assert outcomes == {True, False}


@pytest.mark.parametrize("digits", [5, 30, 60])
@pytest.mark.parametrize("centre", ["1", "1/3 + 10^-25", "-7/5 - 10^-22"])
def test_the_gap_between_two_close_roots_of_a_quadratic(centre, digits):
    condition = term(f"(x - ({centre}))^2 < 2*10^-{2 * digits}")
    assert Point(interior(Branch(condition), 100_000)).holds(condition)
