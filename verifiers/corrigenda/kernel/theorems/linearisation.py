"""Asymptotic stability within a region, by the linear part."""

from dataclasses import dataclass

from corrigenda.kernel.meaning.functions.stability import ATTRACTOR
from corrigenda.kernel.meaning.local import spectrum
from corrigenda.kernel.meaning.local.linearisation import Linearisation
from corrigenda.kernel.meaning.questions import Asked
from corrigenda.kernel.terms import Term, Vector, any_of, both, implies, negation
from corrigenda.kernel.theorems.hypotheses import Answer, Hypotheses


@dataclass(frozen=True)
class FirstApproximation(Answer):
    """At an equilibrium of an analytic field, let all eigenvalues have negative real part. Then it is
    asymptotically stable (Khalil, Nonlinear Systems, Theorem 4.7). If one has positive real part, the orbits
    that stay near lie on the centre-stable manifold, which holds no open cone.
    """

    title = "Lyapunov's indirect method"
    questions = (ATTRACTOR,)
    directions: tuple[Vector, ...] = ()
    """Around which the region may hold a cone."""

    def conclusion(self, given: Hypotheses, asked: Asked) -> Term:
        (point,), node = asked.points, asked.node
        polynomial = Linearisation(given.system, point).polynomial
        thick = any_of(given.holds_cone(asked.regions[0], point, d) for d in self.directions)
        stable, unstable = spectrum.is_stable(polynomial), both(spectrum.is_unstable(polynomial), thick)
        answers = both(implies(stable, node), implies(unstable, negation(node)))
        return implies(given.is_regular_equilibrium(point), answers)
