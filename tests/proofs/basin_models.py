"""Standard models, and what the theorems on basins, cycles and connections show of them."""

from region_models import Model

from corrigenda.kernel.terms import both, negation
from corrigenda.search.algebra.search import MODERATE
from corrigenda.search.prover import search


def follows(model, folder, then, hint=()):
    """Whether the statement is proved for all parameter values."""
    case = model.case(folder, then, hint)
    return search(both(case.hypothesis, negation(case.assertion)), case.names, MODERATE).impossible


def given(model, *conditions):
    positive = [f"{name} > 0" for name in model.parameters.split()]
    return Model(model.equations, model.parameters, " and ".join((*positive, *conditions)))


# Rosenzweig–MacArthur, with its equilibrium at x = L. The Hopf bifurcation is at K = 1 + 2L.
MACARTHUR = Model("x' = x*(1 - x/K) - x*y/(1 + x); y' = c*y*(x/(1 + x) - L/(1 + L))", "K L c")
COEXISTENCE = "(L, (1 - L/K)*(1 + L))"
VAN_DER_POL = Model("x' = y; y' = m*(1 - x^2)*y - x", "m")
BRUSSELATOR = Model("x' = a - (b + 1)*x + x^2*y; y' = b*x - x^2*y", "a b")
SIR = Model("x' = m - b*x*y - m*x; y' = b*x*y - (m + g)*y", "m b g")
TWO_WELLS = Model("x' = y; y' = x - x^3 - c*y", "c")
SIMPLEX = "x > 0 and y > 0 and x + y < 1"
# Rock, paper, scissors: inner orbits spiral out to the boundary, and yet a Dulac function exists.
OUTWARD_GAME = Model(
    "x' = x*(y - 2*(1 - x - y) + x*y + (x + y)*(1 - x - y)); y' = y*(1 - 3*x - y + x*y + (x + y)*(1 - x - y))"
)


def radial(growth):
    """r' = r·growth(r²), with unit rotation."""
    factor = growth.replace("s", "(x^2 + y^2)")
    return Model(f"x' = x*({factor}) - y; y' = y*({factor}) + x")
