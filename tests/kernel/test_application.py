"""A theorem's witness passes the gate, and its obligations decide whether it applies."""

import pytest

from corrigenda.kernel.branch import Branch
from corrigenda.kernel.meaning.functions.orbits import INVARIANT
from corrigenda.kernel.meaning.system import System
from corrigenda.kernel.meaning.values import Value
from corrigenda.kernel.proof import refuted
from corrigenda.kernel.terms import NOUGHT, both, negation, nonnegative, nonzero, positive, sqrt, variable
from corrigenda.kernel.theorems.confinement import Invariance
from corrigenda.kernel.theorems.darboux import Darboux
from corrigenda.search.algebra.applications import Postponed, by_theorems, completed
from corrigenda.search.algebra.lemmas import Lemma
from corrigenda.search.algebra.search import Context

x, a, state = variable("x"), variable("a"), variable("state#0")


def is_certified(field, domain, known, cofactor):
    """Whether Darboux's lemma with this cofactor shows x > 0 to be invariant."""
    node = INVARIANT.of(System(("x",), Value((field,), domain)), (), [positive(x)])
    denial = both(known, negation(node))
    lemma = Lemma(node, "", Invariance((Darboux(positive(state), cofactor),)))
    proof = completed(
        by_theorems(Branch(denial), [(node, lemma)], lambda b: Context().refutation(b.condition))
    )
    return not isinstance(proof.rule, Postponed) and bool(refuted(denial, proof))


@pytest.mark.parametrize(
    ("field", "domain", "known", "cofactor", "certified"),
    [
        (x * (a - x), both(), both(), a - state, True),
        (x * (a - x) - 1, both(), both(), a - state, False),
        (x * (a - x) - 1, both(), both(), a - state - 1 / state, False),
        (-sqrt(x), nonnegative(x), both(), -1 / sqrt(state), False),
        (x / a, both(), nonzero(a), 1 / a, True),
        (NOUGHT - 1, both(), both(), sqrt(-1 - a**2), False),
    ],
)
def test_the_cofactor_must_be_right_and_continuous(field, domain, known, cofactor, certified):
    assert is_certified(field, domain, known, cofactor) is certified
