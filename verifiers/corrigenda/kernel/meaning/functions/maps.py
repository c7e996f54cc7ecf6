"""What the functions mean for a map x ↦ F(x). Theorems are cited from Kuznetsov, Elements of Applied
Bifurcation Theory.

The fixed points are the zeros of F(x) - x, whose Jacobian has the eigenvalues λ - 1 for the multipliers λ.
Cayley's transform w = (λ - 1)/(λ + 1) takes the unit disc to the left half-plane, 1 to 0, and -1 to ∞.
"""

from collections.abc import Sequence
from dataclasses import replace
from math import comb

from corrigenda.kernel.binding import exists, substitute
from corrigenda.kernel.meaning.functions.bifurcations import folds
from corrigenda.kernel.meaning.functions.branch_points import PITCHFORK, TRANSCRITICAL, branching
from corrigenda.kernel.meaning.functions.first_approximation import by_first_approximation
from corrigenda.kernel.meaning.local import spectrum
from corrigenda.kernel.meaning.local.imaginary import Complex, slope_of
from corrigenda.kernel.meaning.local.linearisation import Linearisation
from corrigenda.kernel.meaning.local.normal_forms import cubic_coefficient
from corrigenda.kernel.meaning.registry import also, meaning_for, of_model
from corrigenda.kernel.meaning.roots import roots_present, with_some_roots
from corrigenda.kernel.meaning.system import System
from corrigenda.kernel.meaning.values import Value, apart, built, predicate
from corrigenda.kernel.terms import (
    FALSE,
    NOUGHT,
    ONE,
    Term,
    Vector,
    both,
    choice,
    either,
    negation,
    negative,
    nonzero,
    positive,
    total,
    variable,
)
from corrigenda.language.kinds import Kind
from corrigenda.language.signatures import Takes

of_map = meaning_for(Kind.MAP)
also(Kind.MAP, "field", "jacobian")
_MINUS_ONE = Complex(-ONE, NOUGHT, ONE)


class Multipliers(Linearisation):
    """The linearisation of F(x) - x, with conditions on where the multipliers of F lie."""

    def __init__(self, system: System, point: Value) -> None:
        steps = tuple(f - variable(x) for f, x in zip(system.field.vector, system.state, strict=True))
        super().__init__(System(system.state, replace(system.field, data=steps)), point)
        n = len(system.state)
        # (1 - w)ⁿ·χ(2w/(1 - w)). It leads with ±χ at the multiplier -1, and ends with χ at 1.
        self.cayley = tuple(
            total(
                c * (2 ** (n - k) * (-1) ** (k - j) * comb(k, j))
                for k, c in enumerate(self.polynomial[j:], j)
            )
            for j in range(n + 1)
        )
        self.finite = nonzero(self.cayley[0])
        self.w = _monic(self.cayley)

    @property
    def inside(self) -> Term:
        """Jury's test."""
        return both(positive(self.cayley[0]), spectrum.is_stable(self.cayley))

    @property
    def outside(self) -> Term:
        return both(self.finite, spectrum.is_stable(spectrum.mirrored(self.w)))

    @property
    def simple_zero(self) -> Term:
        """One simple multiplier 1, and no other on the unit circle."""
        return both(self.finite, spectrum.has_zeros(self.w, 1))

    @property
    def flips(self) -> Term:
        return both(nonzero(self.cayley[-1]), spectrum.has_zeros(_monic(self.cayley[::-1]), 1))

    def pair(self) -> tuple[Term, Complex, dict[str, Term]]:
        """That one simple complex pair alone is on the circle; one of the two; that there is no resonance."""
        # From four dimensions on this is a `root`, whose condition must be defined at a flip too.
        lead = choice(self.finite, self.cayley[0], ONE) if len(self.cayley) > 4 else self.cayley[0]
        square = spectrum.imaginary_pair(_monic((lead, *self.cayley[1:])), self.jet.has_jacobian)
        s = square.term
        multiplier = Complex((1 - s) / (1 + s), 2 / (1 + s), s)
        generic = {f"there is a 1:{k} resonance": nonzero(s - at) for k, at in ((3, 3), (4, 1))}
        return both(self.finite, square.present), multiplier, generic


def _monic(polynomial: Vector) -> Vector:
    return (ONE, *(c / polynomial[0] for c in polynomial[1:]))


@of_map
def equilibrium(system: System, point: Value) -> Value:
    return Multipliers(system, point).jet.equilibrium


@of_map
def sink(system: System, point: Value) -> Value:
    linear = Multipliers(system, point)
    return linear.satisfies(linear.inside)


@of_map
def source(system: System, point: Value) -> Value:
    linear = Multipliers(system, point)
    return linear.satisfies(linear.outside)


@of_map
def saddle(system: System, point: Value) -> Value:
    linear = Multipliers(system, point)
    if len(system.state) < 3:
        return linear.satisfies(negative(linear.cayley[0] * linear.cayley[2]) if system.state[1:] else FALSE)
    hyperbolic = both(linear.finite, spectrum.is_hyperbolic(linear.w))
    return linear.satisfies(both(hyperbolic, negation(linear.inside), negation(linear.outside)))


@of_map
def fold(system: System, point: Value, parameter: str) -> Value:
    return folds(Multipliers(system, point), parameter)


@of_map
def transcritical(system: System, point: Value, parameter: str) -> Value:
    return branching(Multipliers(system, point), parameter, 2, TRANSCRITICAL)


@of_map
def pitchfork(system: System, point: Value, parameter: str) -> Value:
    return branching(Multipliers(system, point), parameter, 3, PITCHFORK)


@of_model(Takes.POINT, Takes.PARAMETER, kind=Kind.MAP)
def flip(system: System, point: Value, parameter: str) -> Value:
    linear = Multipliers(system, point)
    crosses = nonzero(Complex(-2 * ONE, NOUGHT, ONE).value_of(linear.drift(parameter)).real)
    generic = {f"the multiplier does not cross -1 as {parameter} varies": crosses}
    return linear.satisfies(linear.flips, generic, [parameter])


@of_model(Takes.POINT, Takes.PARAMETER, kind=Kind.MAP)
def neimark_sacker(system: System, point: Value, parameter: str) -> Value:
    """|λ| changes as Re(λ̄·λ′), where λ′ = -χ_Q/χ′. In the plane, |λ|² is the determinant."""
    linear = Multipliers(system, point)
    on_circle, multiplier, generic = linear.pair()
    shifted, change = multiplier - multiplier.like(ONE), linear.drift(parameter)
    speed = (
        shifted.value_of(change) * (multiplier * shifted.value_of(slope_of(linear.polynomial))).conjugate()
    )
    crosses = nonzero(change[2] - change[1] if len(system.state) == 2 else speed.real)
    generic[f"the pair does not cross the unit circle as {parameter} varies"] = crosses
    return linear.satisfies(on_circle, generic, [parameter])


@of_map
def lyapunov(system: System, point: Value) -> Value:
    """With a unit eigenvector, -c in s ↦ -s + c·s³, or Re(λ̄c) in z ↦ λz + c·z²z̄ (§4.5, §4.7 and §5.4).

    At a flip s = z + z̄, so the coefficient of z²z̄ is three times that of s³.
    """
    linear = Multipliers(system, point)
    on_circle, multiplier, generic = linear.pair()
    value = cubic_coefficient(linear.jet, _MINUS_ONE) / 3
    if len(system.state) > 1:
        value = choice(linear.flips, value, cubic_coefficient(linear.jet, multiplier))
    critical = linear.satisfies(either(linear.flips, both(on_circle, *generic.values())))
    return built(value, linear.jet.up_to(3)).only_where(critical)


@by_first_approximation(Kind.MAP)
def _stability(system: System, point: Value) -> tuple[Value, Value, Value]:
    """A multiplier outside the circle makes the point unstable, and so does a fold. Where none is outside,
    the sign of `lyapunov` decides (the reduction principle, §5.1)."""
    linear, cubic = Multipliers(system, point), lyapunov(system, point)
    grows = either(
        both(linear.finite, spectrum.is_unstable(linear.w)),
        both(nonzero(linear.cayley[-1]), spectrum.is_unstable(_monic(linear.cayley[::-1]))),
    )
    settled = both(cubic.present, cubic.defined, negation(cubic.doubt))
    folded = linear.satisfies(linear.simple_zero, linear.quadratic_term)
    attracts = either(linear.inside, both(settled, negation(grows), negative(cubic.term)))
    repels = either(grows, both(folded.defined, folded.term), both(settled, positive(cubic.term)))
    return linear.jet.equilibrium, linear.satisfies(attracts), linear.satisfies(repels)


@of_map
def invariant(system: System, region: Value, *, hints: Sequence[Term]) -> Value:
    """No point of the region has an image outside it."""
    state = system.state
    inside, defined = apart(region, state)
    member = with_some_roots(state, inside)
    image = substitute(member, dict(zip(state, system.field.vector, strict=True)))
    leaves, needed = apart(predicate(negation(image), system.field), state)
    escapes = exists(state, with_some_roots(state, both(member, leaves)))
    return predicate(negation(escapes), Value(inside, both(defined, needed), roots_present(inside, state)))
