"""A cycle that the return map cannot locate is never counted as absent."""

import pytest

from corrigenda.judging.verdict import judge
from corrigenda.language.loader import parse_claim
from corrigenda.results import Settings

# The equilibrium repels and orbits are bounded, so there is a cycle (Poincaré–Bendixson). LSODA meets it at
# u = 0.573; the explicit integrator cannot follow it forward.
CLAIM = """
format = 1
label = "A relaxation cycle"
part = [{ name = "some", then = "stable_cycles((H, H)) + unstable_cycles((H, H)) >= 1" }]
[model]
equations = ["u' = ((1 - u)*u - (1 - H)/H^alpha*u^alpha*v)*u", "v' = S*(u - v)*v"]
parameters = ["S", "H", "alpha"]
given = ["S == 1/5840", "H == 1/212", "alpha == 14/17"]
"""


def test_a_relaxation_cycle_is_not_denied():
    (part,) = parse_claim(CLAIM, "c.toml").parts
    assert judge(part, Settings(verifiers=("precision",))).verdict != "refuted"


@pytest.mark.parametrize("centre", ["(0.1, 0.1)", "(0.2, 0.2)"], ids=["a repeller", "the saddle"])
def test_nor_is_one_onto_which_a_separatrix_winds(centre):
    # LSODA and Radau both find it, around all three equilibria, with period 1.378e6.
    text = """
        format = 1
        label = "c"
        part = [{ name = "some", then = "stable_cycles(CENTRE) >= 1" }]
        [model]
        equations = ["u' = u^2*((u + 0.1)^2*(1 - u) - 0.36*v)", "v' = (u + 0.1)*(u - v)*v/861"]
    """
    (part,) = parse_claim(text.replace("CENTRE", centre), "c.toml").parts
    assert judge(part, Settings(verifiers=("precision",))).verdict != "refuted"
