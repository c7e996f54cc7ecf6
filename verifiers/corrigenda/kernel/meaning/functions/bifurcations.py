"""Local bifurcations, with their non-degeneracy and transversality conditions (Kuznetsov)."""

from corrigenda.kernel import matrices
from corrigenda.kernel.meaning.local import spectrum
from corrigenda.kernel.meaning.local.imaginary import Complex, slope_of
from corrigenda.kernel.meaning.local.linearisation import Linearisation, some_nonzero
from corrigenda.kernel.meaning.local.normal_forms import focal_value
from corrigenda.kernel.meaning.registry import of_model
from corrigenda.kernel.meaning.system import System
from corrigenda.kernel.meaning.values import Value, built, conjunction, predicate
from corrigenda.kernel.terms import FALSE, NOUGHT, ONE, is_zero, nonzero
from corrigenda.language.signatures import Gives, Takes


@of_model(Takes.POINT, Takes.PARAMETER)
def fold(system: System, point: Value, parameter: str) -> Value:
    return folds(Linearisation(system, point), parameter)


def folds(linear: Linearisation, parameter: str) -> Value:
    # Sotomayor: w·F_Q ≠ 0.
    unfolds = some_nonzero(matrices.apply(linear.adjugate, linear.jet.partial(parameter)))
    generic = linear.quadratic_term | {f"{parameter} does not unfold it transversally": unfolds}
    return linear.satisfies(linear.simple_zero, generic, [parameter])


@of_model(Takes.POINT, Takes.PARAMETER)
def hopf(system: System, point: Value, parameter: str) -> Value:
    linear = Linearisation(system, point)
    square = spectrum.imaginary_pair(linear.polynomial, linear.jet.has_jacobian)
    change = linear.drift(parameter)  # λ moves by -χ_S/χ'
    eigenvalue = Complex(NOUGHT, ONE, square.term)
    speed = (eigenvalue.value_of(change) * eigenvalue.value_of(slope_of(linear.polynomial)).conjugate()).real
    crosses = nonzero(change[1] if len(system.state) == 2 else speed)
    return linear.satisfies(
        square.present, {f"the pair does not cross the axis as {parameter} varies": crosses}, [parameter]
    )


@of_model(Takes.POINT, Takes.ORDER, gives=Gives.NUMBER, optional=1, orders=(1, 4), order_needs_flow=True)
def lyapunov(system: System, point: Value, order: int = 1) -> Value:
    linear = Linearisation(system, point)
    square = spectrum.imaginary_pair(linear.polynomial, linear.jet.has_jacobian)
    values = [
        built(focal_value(linear.jet, square.term, k), linear.jet.up_to(2 * k + 1))
        for k in range(1, order + 1)
    ]
    earlier = (predicate(is_zero(value.term), value) for value in values[:-1])
    return values[-1].only_where(conjunction(linear.satisfies(square.present), *earlier))


@of_model(Takes.POINT, Takes.PARAMETER, Takes.PARAMETER)
def bogdanov_takens(system: System, point: Value, first: str, second: str) -> Value:
    linear = Linearisation(system, point)
    polynomial = linear.polynomial
    if len(system.state) < 2:
        return linear.satisfies(FALSE)
    # With χ = (λ² - Tλ + D)(r0 + r1·λ + ...), the normal form's coefficients are -D/2 and T, differentiated
    # along the null vector.
    r0, r1 = polynomial[-3], polynomial[-4] if len(polynomial) > 3 else NOUGHT
    of_trace = tuple(r1 * d - r0 * t for d, t in zip(linear.gradient(-1), linear.gradient(-2), strict=True))
    names = (*system.state, first, second)
    unfolding = tuple((*linear.jet.partial(name), *linear.slopes(name)[-2:]) for name in names)
    generic = linear.quadratic_term | {
        "the coefficient of xy in the normal form vanishes": linear.varies_along_kernel(of_trace),
        f"{first} and {second} do not unfold it transversally": nonzero(matrices.determinant(unfolding)),
    }
    return linear.satisfies(spectrum.has_zeros(polynomial, 2), generic, [first, second])
