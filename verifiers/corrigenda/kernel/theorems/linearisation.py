"""Attraction within a region, by the linear part."""

from dataclasses import dataclass

from corrigenda.kernel import regularity
from corrigenda.kernel.meaning.functions.orbits import ATTRACTS, ATTRACTS_ALL
from corrigenda.kernel.meaning.functions.stability import ATTRACTOR
from corrigenda.kernel.meaning.local import spectrum
from corrigenda.kernel.meaning.local.linearisation import Linearisation
from corrigenda.kernel.meaning.questions import Asked
from corrigenda.kernel.proof import demand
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


@dataclass(frozen=True)
class RivalSink(Answer):
    """A sink attracts a neighbourhood. So no other point attracts a region that holds an open cone at it."""

    title = "another sink"
    questions = (ATTRACTS, ATTRACTS_ALL)
    direction: Vector
    """Of the cone; zero for a sink inside the region."""
    point: Vector = ()

    def place(self, given: Hypotheses, point: Vector, region: Term) -> Term:
        demand(len(self.direction) == len(given.state), "a direction has the wrong dimension")
        state, direction = given.state, tuple(map(given.constant, self.direction))
        analytic = both(regularity.interior(given.domain, state), regularity.smooth(given.field, state))
        stable = spectrum.is_stable(Linearisation(given.system, given.coordinates).polynomial)
        beside = regularity.setting_off_into(region, direction, state)
        return both(analytic, given.resting, stable, beside, given.apart_from(point))

    def conclusion(self, given: Hypotheses, asked: Asked) -> Term:
        place = self.place(given, asked.points[0], asked.regions[0])
        return implies(given.somewhere(place, self.point), negation(asked.node))
