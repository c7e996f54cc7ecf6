"""Properties of equilibria that no fixed number of derivatives decides."""

from collections.abc import Sequence

from corrigenda.kernel.binding import substitute
from corrigenda.kernel.meaning.functions.orbits import ATTRACTS_ALL
from corrigenda.kernel.meaning.local import spectrum, structure
from corrigenda.kernel.meaning.local.linearisation import Linearisation
from corrigenda.kernel.meaning.questions import Question
from corrigenda.kernel.meaning.registry import of_model
from corrigenda.kernel.meaning.system import System
from corrigenda.kernel.meaning.values import Value, conjunction, denial, predicate
from corrigenda.kernel.regularity import interior
from corrigenda.kernel.terms import TRUE, ZERO, Op, Term, all_of, both, conjuncts, either, negation
from corrigenda.language.signatures import Gives, Takes

ATTRACTOR = Question("attractor", 1, 1, is_local=True)
STABLE = Question("stable", 1, 1, is_local=True)
CENTRE = Question("centre", 1, 0, is_local=True)
LIPSCHITZ = Question("lipschitz", 0, 1, is_local=True)
HYPERBOLIC_SECTORS = Question("hyperbolic_sectors", 1, 1, counts=True, is_local=True)
PARABOLIC_SECTORS = Question("parabolic_sectors", 1, 1, counts=True, is_local=True)
ELLIPTIC_SECTORS = Question("elliptic_sectors", 1, 1, counts=True, is_local=True)

_EVERYWHERE = Value(TRUE, is_condition=True)


def _by_linear_part(
    question: Question, system: System, point: Value, region: Value, hints: Sequence[Term]
) -> Value:
    """Lyapunov's first method, and the question where that does not decide."""
    linear = Linearisation(system, point)
    matrix = linear.jet.jacobian
    smooth = linear.jet.up_to(1)
    differentiable = both(smooth.defined, negation(smooth.doubt))
    decays = both(differentiable, structure.is_stable(matrix))
    beyond = question.about(system, [point], [region], hints)
    # An unstable direction counts only if the field's domain has room for it.
    edges = all_of(c for c in conjuncts(system.field.defined) if c.op != Op.SIGN or c.data & ZERO)
    inside = substitute(interior(edges, system.state), dict(zip(system.state, point.vector, strict=True)))
    decisive = structure.is_hyperbolic(matrix) if len(matrix) <= 2 else structure.grows(matrix)
    linear_decides = both(differentiable, inside, decisive)
    open_case = both(negation(linear_decides), beyond.term) if region is _EVERYWHERE else beyond.term
    return conjunction(linear.jet.equilibrium, predicate(either(decays, open_case), beyond))


@of_model(Takes.POINT, Takes.CONDITION, optional=1, hinted=True)
def attractor(system: System, point: Value, region: Value = _EVERYWHERE, *, hints: Sequence[Term]) -> Value:
    return _by_linear_part(ATTRACTOR, system, point, region, hints)


@of_model(Takes.POINT, Takes.CONDITION, optional=1, hinted=True)
def stable(system: System, point: Value, region: Value = _EVERYWHERE, *, hints: Sequence[Term]) -> Value:
    return _by_linear_part(STABLE, system, point, region, hints)


@of_model(Takes.POINT, hinted=True)
def unstable(system: System, point: Value, *, hints: Sequence[Term]) -> Value:
    return conjunction(system.at(point).equilibrium, denial(stable(system, point, hints=hints)))


@of_model(Takes.POINT, Takes.CONDITION, hinted=True)
def globally_stable(system: System, point: Value, region: Value, *, hints: Sequence[Term]) -> Value:
    converges = ATTRACTS_ALL.about(system, [point], [region], hints)
    return conjunction(attractor(system, point, region, hints=hints), converges)


@of_model(Takes.POINT, Takes.CONDITION, optional=1, hinted=True)
def repeller(system: System, point: Value, region: Value = _EVERYWHERE, *, hints: Sequence[Term]) -> Value:
    return attractor(system.reversed(), point, region, hints=hints)


def _rotates(system: System, point: Value) -> Value:
    linear = Linearisation(system, point)
    return linear.satisfies(spectrum.imaginary_pair(linear.polynomial).present)


@of_model(Takes.POINT, planar=True, hinted=True)
def centre(system: System, point: Value, *, hints: Sequence[Term]) -> Value:
    return conjunction(_rotates(system, point), CENTRE.about(system, [point], (), hints))


@of_model(Takes.POINT, planar=True, hinted=True)
def weak_focus(system: System, point: Value, *, hints: Sequence[Term]) -> Value:
    return conjunction(_rotates(system, point), denial(CENTRE.about(system, [point], (), hints)))


@of_model(Takes.CONDITION)
def lipschitz(system: System, region: Value) -> Value:
    return LIPSCHITZ.about(system, (), [region])


def _sectors(question: Question) -> None:
    @of_model(Takes.POINT, Takes.CONDITION, gives=Gives.NUMBER, planar=True, name=question.name)
    def sectors(system: System, point: Value, region: Value) -> Value:
        return question.about(system, [point], [region]).only_where(system.at(point).equilibrium)


for _question in (HYPERBOLIC_SECTORS, PARABOLIC_SECTORS, ELLIPTIC_SECTORS):
    _sectors(_question)
