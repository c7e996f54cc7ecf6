"""Asymptotic stability within a region, by a function that falls near the point."""

from dataclasses import dataclass

from corrigenda.kernel import regularity
from corrigenda.kernel.meaning.functions.stability import ATTRACTOR
from corrigenda.kernel.meaning.questions import Asked
from corrigenda.kernel.terms import Term, both, is_zero, nonnegative, positive
from corrigenda.kernel.theorems.confinement import Barrier, confinement
from corrigenda.kernel.theorems.hypotheses import Answer, Hypotheses
from corrigenda.kernel.theorems.leading_form import LeadingForm


@dataclass(frozen=True)
class Lyapunov(Answer):
    """Let the orbits from a region keep to a set. On its closure let V vanish at an equilibrium and be
    positive elsewhere, and near the equilibrium let V′ ≤ -c·|x - p|^n. Then it is asymptotically stable
    within the region (Khalil, Nonlinear Systems, Theorem 4.1, whose proof needs only that set).

    Here V = f + k·g, for a small k > 0 that the leading form gives.
    """

    title = "Lyapunov's direct method"
    questions = (ATTRACTOR,)
    barriers: tuple[Barrier, ...]
    functions: tuple[Term, Term]
    form: LeadingForm

    def conclusion(self, given: Hypotheses, asked: Asked) -> Term:
        (point,), (f, g) = asked.points, self.functions
        kept = confinement(given, asked.regions[0], self.barriers)
        closed, elsewhere = regularity.closure(kept, given.state), given.apart_from(point)
        given.require(given.is_regular_equilibrium(point))
        vanishing = both(regularity.smooth((f, g), given.state), is_zero(f), is_zero(g))
        given.require(given.somewhere(vanishing, point))
        definite = both(nonnegative(f), nonnegative(g), positive(f + g))
        given.require(definite, both(closed, elsewhere), "the function is positive but at the point")
        falling = self.form.positive(given, point, kept, (-given.rate(f, closed), -given.rate(g, closed)))
        given.require(falling, both(closed, elsewhere))
        return asked.node
