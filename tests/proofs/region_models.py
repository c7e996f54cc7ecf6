"""Standard models, and the lemmas that the theorems on regions give for them."""

import json
from dataclasses import dataclass

import numpy as np
import sympy
from scipy.integrate import solve_ivp

import corrigenda
from corrigenda.kernel.binding import occurrences
from corrigenda.kernel.terms import Op, both, negation
from corrigenda.search.algebra.search import MODERATE, Context
from corrigenda.search.dynamics.methods import lemmas
from corrigenda.search.problem import Problem
from corrigenda.search.prover import search


@dataclass(frozen=True)
class Model:
    """`parameters` are positive, unless `given` says what they are."""

    equations: str
    parameters: str = ""
    given: str = ""

    def __str__(self):
        return self.equations

    def case(self, folder, then, hint=()):
        names = self.parameters.split()
        given = [self.given] if self.given else [f"{name} > 0" for name in names]
        path = folder / "claim.toml"
        path.write_text(
            f'format = 1\nlabel = "Test"\n[model]\nequations = {json.dumps(self.equations.split("; "))}\n'
            f"parameters = {json.dumps(names)}\ngiven = {json.dumps(given)}\n"
            f'[[part]]\nname = "it"\nthen = "{then}"\n' + (f'hint = "{hint}"\n' if hint else "")
        )
        (claim,) = corrigenda.load(path)
        (case,) = Problem(claim.parts[0]).cases
        return case

    def shows(self, folder, then, truth, hint=()):
        """Whether the lemmas give the assertion this truth value, for all parameter values."""
        case = self.case(folder, then, hint)
        (node,) = occurrences(case.assertion, Op.ORACLE)
        goal = node if truth else negation(node)
        return any(
            lemma.statement is goal
            or search(both(case.hypothesis, lemma.statement, negation(goal)), budget=MODERATE).impossible
            for lemma in lemmas(node, Context(case.hypothesis), truth)
        )

    def orbit(self, start, time, **values):
        """By scipy, from the equations as sympy reads them. One row for each state variable."""
        state, rates = zip(*(e.split("' = ") for e in self.equations.split("; ")), strict=True)
        symbols = {name: sympy.Symbol(name) for name in state}
        field = sympy.lambdify(list(symbols.values()), [sympy.sympify(r, symbols | values) for r in rates])
        times = np.linspace(0, time, 200)
        return solve_ivp(lambda _, x: field(*x), (0, time), start, "LSODA", times, rtol=1e-9, atol=1e-12).y


QUADRANT = "x > 0 and y > 0"
ORTHANT = "x >= 0 and y >= 0 and z >= 0"

LOGISTIC = Model("x' = r*x*(1 - x/K)", "r K")
ROTATION = Model("x' = -y; y' = x")
PREDATION = Model("x' = r*x*(1 - x/K) - m*x*y/(a + x); y' = e*m*x*y/(a + x) - d*y", "r K m a e d")
LESLIE_GOWER = Model("x' = r*x*(1 - x/K) - q*x*y; y' = s*y*(1 - y/(n*x))", "r K q s n")
VOLTERRA = Model("x' = a*x - b*x*y; y' = c*x*y - d*y", "a b c d")
COMPETITION = Model("x' = x*(1 - x - a*y); y' = r*y*(1 - y - b*x)", "a b r")
EPIDEMIC = Model("x' = L - b*x*y - m*x; y' = b*x*y - (m + g)*y; z' = g*y - m*z", "L b m g")
CHEMOSTAT = Model("x' = D*(F - x) - m*x*y/(Y*(a + x)); y' = y*(m*x/(a + x) - D)", "D F m Y a")
LORENZ = Model("x' = s*(y - x); y' = x*(r - z) - y; z' = x*y - b*z", "s r b")
FOOD_CHAIN = Model(
    "x' = x*(1 - x) - a*x*y/(1 + b*x); y' = a*x*y/(1 + b*x) - c*y*z/(1 + e*y) - d*y; "
    "z' = k*c*y*z/(1 + e*y) - f*z",
    "a b c d e f k",
)
