"""Exact real algebraic numbers, each a polynomial in the generator of a real number field."""

from collections.abc import Sequence
from functools import cmp_to_key, lru_cache
from math import factorial
from typing import cast

from flint import acb, arb, ctx, fmpq, fmpq_mat, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly, fmpq_series, fmpz

from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import NEGATIVE, POSITIVE, rational_root, sign_of
from corrigenda.kernel.work import spend

MAX_INVERSION_WORK = 300
MAX_DEGREE = 400
"""The largest degree of a resultant or a radical. Beyond it, balls take over."""
_PLANE = fmpq_mpoly_ctx.get(("x", "z"))


class Inexact(Undecided):
    """The value is transcendental, or algebraic of too high a degree."""


class Field:
    """Q(θ), for the `index`-th real root θ of a monic irreducible polynomial."""

    def __init__(self, modulus: fmpq_poly, index: int, ball: arb, bits: int) -> None:
        self.modulus, self.index = modulus, index
        self._ball, self._bits = ball, bits
        self.subfields: dict[Field, fmpq_poly] = {}
        """The generators of other fields, as elements of this one."""

    def ball(self) -> arb:
        if ctx.prec > self._bits:
            self._ball, self._bits = real_balls(self.modulus)[self.index], ctx.prec
        return self._ball

    def generator(self) -> "Exact":
        return self.element(fmpq_poly([0, 1]))

    def element(self, polynomial: fmpq_poly) -> "Exact":
        polynomial %= self.modulus
        return polynomial[0] if polynomial.degree() < 1 else Algebraic(self, polynomial)


class Algebraic:
    """An irrational real algebraic number. Arithmetic returns an `fmpq` whenever the result is rational."""

    __slots__ = ("enclosure", "field", "polynomial")

    def __init__(self, field: Field, polynomial: fmpq_poly) -> None:
        self.field, self.polynomial = field, polynomial
        self.enclosure: arb | None = None
        """The tightest that has been worked out."""

    def __add__(self, other: "Exact") -> "Exact":
        field, (left, right) = in_one_field((self, other))
        return field.element(left + right)

    def __mul__(self, other: "Exact") -> "Exact":
        field, (left, right) = in_one_field((self, other))
        return field.element(left * right)

    __radd__ = __add__
    __rmul__ = __mul__

    def __pow__(self, exponent: int) -> "Exact":
        modulus, base, result = self.field.modulus, self.polynomial, fmpq_poly([1])
        if exponent < 0:
            base = _inverse(base, modulus)
        for bit in bin(abs(exponent))[2:]:
            result = result * result * (base if bit == "1" else 1) % modulus
        return self.field.element(result)

    def simplest(self) -> "Algebraic":
        """The same number as the generator of its own field, whose modulus is its minimal polynomial."""
        z = _PLANE.gen(1)
        vanishing = _lifted(self.field.modulus).resultant(z - _lifted(self.polynomial), "x")
        root = _identify(self, rational_polynomial_roots(univariate(vanishing, 1)))
        assert isinstance(root, Algebraic)
        return root


Exact = fmpq | Algebraic
Ratio = tuple[int, int]
"""A numerator and a denominator, in any terms. The denominator is positive, or 0 for an infinity."""


def _inverse(element: fmpq_poly, modulus: fmpq_poly) -> fmpq_poly:
    size = modulus.degree()
    if size < 8:
        return element.xgcd(modulus)[1]
    # Dixon's lifting stops at the size of the answer, which is mostly far below the bound that xgcd works to.
    if (cost := size**2 * element.numer().height_bits() / 30_000) > MAX_INVERSION_WORK:
        raise Undecided("an algebraic number is too large to divide by")
    spend(cost)
    columns = [element]
    while len(columns) < size:
        columns.append(columns[-1].left_shift(1) % modulus)
    matrix = fmpq_mat([[column[i] for column in columns] for i in range(size)])
    one = fmpq_mat([[int(i == 0)] for i in range(size)])
    return fmpq_poly(matrix.solve(one, algorithm="dixon").entries())  # type: ignore[call-arg]


def real_balls(polynomial: fmpq_poly) -> list[arb]:
    """The distinct real roots in increasing order, in disjoint balls of at least the working precision."""
    if polynomial.degree() == 2 and polynomial[2] > 0:
        c, b, a = polynomial.coeffs()
        if (discriminant := b * b - 4 * a * c) != 0:
            if discriminant < 0:
                return []
            # The root of larger size is free of cancellation, and gives the other.
            far = (arb(discriminant).sqrt() + abs(b)) / (2 if b < 0 else -2)
            low, high = (c / far, far / a) if b < 0 else (far / a, c / far)
            if low < high:
                return [low, high]
    # flint isolates and sorts the roots of each multiplicity apart from the others.
    simple = polynomial // polynomial.gcd(polynomial.derivative())
    # Arb gives real roots an imaginary part of exactly zero. flint's stubs omit the multiplicities.
    roots = cast(list[tuple[acb, int]], simple.numer().complex_roots())
    return sorted((root.real for root, _ in roots if root.imag.is_zero()), key=arb.mid)


def _value(polynomial: fmpq_poly, at: arb) -> arb:
    result = arb(0)
    for coefficient in reversed(polynomial.coeffs()):
        result = result * at + coefficient
    return result


def ball_of(value: Exact) -> arb:
    """An enclosure at the working precision."""
    return _value(value.polynomial, value.field.ball()) if isinstance(value, Algebraic) else arb(value)


def tight_ball(value: Exact, bits: int = 64) -> arb:
    """An enclosure with at least this many correct bits."""
    working, ball = bits + 32, value.enclosure if isinstance(value, Algebraic) else None
    while ball is None or ball.rel_accuracy_bits() < bits:
        with ctx.workprec(working):
            ball = ball_of(value)
        working *= 2
    if isinstance(value, Algebraic):
        value.enclosure = ball
    return ball


def exact_sign(value: Exact) -> int:
    if isinstance(value, Algebraic):
        return POSITIVE if tight_ball(value, 8) > 0 else NEGATIVE
    return sign_of(value)


def compare(left: Exact, right: Exact) -> int:
    """-1, 0 or 1."""
    if isinstance(left, Algebraic) or isinstance(right, Algebraic):
        bits, (a, b) = 64, map(tight_ball, (left, right))
        # Their difference needs a common field, and finding that sorts roots, so roots must do without.
        while a.overlaps(b) and _are_distinct_roots(left, right):
            bits *= 2
            a, b = tight_ball(left, bits), tight_ball(right, bits)
        if not a.overlaps(b):
            return -1 if a < b else 1
    return {NEGATIVE: -1, POSITIVE: 1}.get(exact_sign(left + right * fmpq(-1)), 0)


def _are_distinct_roots(left: Exact, right: Exact) -> bool:
    """Whether they are the generators of their fields, and differ."""
    if not (isinstance(left, Algebraic) and isinstance(right, Algebraic)):
        return False
    same = left.field.index == right.field.index and left.field.modulus == right.field.modulus
    return not same and left.polynomial == right.polynomial == fmpq_poly([0, 1])


def rational(value: float) -> fmpq:
    """The float's exact value."""
    return fmpq(*value.as_integer_ratio())


def endpoints(ball: arb) -> tuple[fmpq, fmpq]:
    middle, radius = (fmpq(m) * fmpq(2) ** int(e) for m, e in (ball.mid().man_exp(), ball.rad().man_exp()))
    return middle - radius, middle + radius


def gap(left: Exact, right: Exact) -> tuple[fmpq, fmpq]:
    """A rational open interval that lies between two numbers, `left < right`, and all but fills the gap."""
    bits = 32
    while True:
        low, outer_low = (
            endpoints(tight_ball(left, bits))[::-1] if isinstance(left, Algebraic) else (left,) * 2
        )
        high, outer_high = (
            endpoints(tight_ball(right, bits)) if isinstance(right, Algebraic) else (right,) * 2
        )
        if 1000 * (high - low) > 999 * (outer_high - outer_low):
            return low, high
        bits *= 2


def simplest_between(low: fmpq | None, high: fmpq | None) -> fmpq:
    """The fraction of least denominator in an open interval; None is an infinite end."""
    return simplest_in_ratios(
        (-1, 0) if low is None else (int(low.p), int(low.q)),
        (1, 0) if high is None else (int(high.p), int(high.q)),
    )


def simplest_in_ratios(low: Ratio, high: Ratio) -> fmpq:
    """`simplest_between`, by continued fractions."""
    (a, b), (c, d) = low, high
    if a < 0:
        return fmpq(0) if c > 0 else -simplest_in_ratios((-c, d), (-a, b))
    p, q, last_p, last_q = 1, 0, 0, 1
    while ((whole := a // b) + 1) * d >= c:
        p, q, last_p, last_q = whole * p + last_p, whole * q + last_q, p, q
        a, b, c, d = d, c - whole * d, b, a - whole * b
    return fmpq((whole + 1) * p + last_p, (whole + 1) * q + last_q)


@lru_cache(maxsize=2048)
def _fields(coefficients: tuple[fmpz, ...]) -> tuple[Field, ...]:
    modulus = fmpq_poly(list(coefficients)) / coefficients[-1]
    with ctx.workprec(128):
        return tuple(Field(modulus, i, ball, 128) for i, ball in enumerate(real_balls(modulus)))


def rational_polynomial_roots(*polynomials: fmpq_poly) -> list[Exact]:
    """The distinct real roots of these non-zero polynomials, in increasing order."""
    factors = [f for p in polynomials for f in ([p] if p.degree() == 1 else (g for g, _ in p.factor()[1]))]
    ends = sorted(-factor[0] / factor[1] for factor in factors if factor.degree() == 1)
    roots: list[Exact] = [end for k, end in enumerate(ends) if not k or end != ends[k - 1]]
    curved = dict.fromkeys(tuple(factor.numer().coeffs()) for factor in factors if factor.degree() > 1)
    roots += [field.generator() for coefficients in curved for field in _fields(coefficients)]
    return sorted(roots, key=cmp_to_key(compare)) if curved else roots


def _lifted(polynomial: fmpq_poly) -> fmpq_mpoly:
    return _PLANE.from_dict({(i, 0): c for i, c in enumerate(polynomial.coeffs()) if c})


def univariate(polynomial: fmpq_mpoly, index: int) -> fmpq_poly:
    """A polynomial that holds only its `index`-th generator."""
    coefficients = [fmpq(0)] * (int(polynomial.degrees()[index]) + 1)
    for exponents, coefficient in polynomial.terms():
        coefficients[exponents[index]] = coefficient
    return fmpq_poly(coefficients)


def _identify(value: Exact, candidates: Sequence[Exact], degree: int = 1) -> Exact:
    """The one candidate whose `degree`-th power is `value`."""
    bits = 64
    while len(candidates) > 1:
        with ctx.workprec(bits):
            target = ball_of(value)
            candidates = [c for c in candidates if (tight_ball(c, bits) ** degree).overlaps(target)]
        bits *= 2
    return candidates[0]


@lru_cache(maxsize=256)
def radical(value: Exact, degree: int) -> Exact:
    """The positive `degree`-th root of a positive number."""
    if isinstance(value, fmpq) and (root := rational_root(value, degree)) is not None:
        return root
    if isinstance(value, fmpq) and degree == 2:
        # With its square factors taken out, √8 lies in the same field as √2.
        whole, square = value.p * value.q, fmpz(1)
        for factor, exponent in whole.factor_smooth(10):
            square *= (
                factor ** (exponent // 2) if exponent > 1 else factor.isqrt() if factor.is_square() else 1
            )
        return _fields((-(whole // square**2), fmpz(0), fmpz(1)))[1].generator() * fmpq(square, value.q)
    minimal = value.simplest().field.modulus if isinstance(value, Algebraic) else fmpq_poly([-value, 1])
    if minimal.degree() * degree > MAX_DEGREE // 4:
        raise Inexact("a root has too high a degree for exact arithmetic")
    roots = rational_polynomial_roots(minimal(fmpq_poly([0] * degree + [1])))
    return _identify(value, [root for root in roots if exact_sign(root) == POSITIVE], degree)


def _embedded(polynomial: fmpq_poly, image: fmpq_poly, field: Field) -> fmpq_poly:
    result = fmpq_poly([])
    for coefficient in reversed(polynomial.coeffs()):
        result = (result * image + coefficient) % field.modulus
    return result


@lru_cache(maxsize=1024)
def _compositum(first: Field, second: Field) -> Field:
    """Q(α, β) as Q(γ) with γ = α + cβ.

    R(z, t) = Π(z - αᵢ - tβⱼ) has γ as a simple root at t = c for almost every c, and then β = -R_t/R_z.
    """
    if second in first.subfields:
        return first
    if first in second.subfields:
        return second
    if first.modulus.degree() * second.modulus.degree() > MAX_DEGREE:
        raise Inexact("the algebraic numbers have too high a degree for exact arithmetic")
    spend((first.modulus.degree() * second.modulus.degree()) ** 3 / 500)
    for shift in (1, -2, 3, -5, 7, 11, -13, 17, 19, -23):
        product, slope = _composed_sum(first.modulus, second.modulus, shift)
        bits, candidates = 128, rational_polynomial_roots(product)
        while len(candidates) > 1:
            with ctx.workprec(bits):
                target = first.ball() + shift * second.ball()
                candidates = [c for c in candidates if ball_of(c).overlaps(target)]
            bits *= 2
        if isinstance(candidates[0], Algebraic):
            known = candidates[0].field
            common, inverse, _ = (product.derivative() % known.modulus).xgcd(known.modulus)
            if common.degree() == 0:
                field = Field(known.modulus, known.index, known.ball(), min(ctx.prec, 128))
                beta = slope * inverse % field.modulus
                for part, image in ((first, fmpq_poly([0, 1]) - shift * beta), (second, beta)):
                    field.subfields[part] = image
                    for inner, generator in part.subfields.items():
                        field.subfields[inner] = _embedded(generator, image, field)
                return field
    raise Inexact("no primitive element was found")


def _moments(monic: fmpq_poly, how_many: int) -> list[fmpq]:
    """Σ rootᵏ for k = 0, 1, ...: the coefficients of f'/f at infinity."""
    quotient = monic.derivative().left_shift(how_many) // monic
    return [quotient[how_many - 1 - k] for k in range(how_many)]


def _composed_sum(first: fmpq_poly, second: fmpq_poly, shift: int) -> tuple[fmpq_poly, fmpq_poly]:
    """R and -R_t at t = shift, from the power sums of the roots: far quicker than a resultant in z and t."""
    length = first.degree() * second.degree() + 1
    factorials = [factorial(k) for k in range(length)]
    alphas = fmpq_poly([s / f for s, f in zip(_moments(first, length), factorials, strict=True)])
    betas = _moments(second, length + 1)

    def mixed(extra: int) -> list[fmpq]:
        """Σ βⱼ^extra (αᵢ + shift·βⱼ)ᵏ, by multiplying exponential generating functions."""
        series = alphas.mul_low(
            fmpq_poly([betas[k + extra] * shift**k / f for k, f in enumerate(factorials)]), length
        )
        return [series[k] * f for k, f in enumerate(factorials)]

    logarithm = -fmpq_poly(mixed(0)[1:]).integral()
    cap, ctx.cap = ctx.cap, length
    try:
        descending = fmpq_poly(fmpq_series(logarithm.coeffs(), prec=length).exp().coeffs())
    finally:
        ctx.cap = cap
    slope = descending.mul_low(fmpq_poly(mixed(1)), length)
    product = fmpq_poly([descending[k] for k in reversed(range(length))])
    return product, fmpq_poly([slope[k] for k in reversed(range(length - 1))])


RATIONALS = Field(fmpq_poly([0, 1]), 0, arb(0), 1 << 62)


def in_one_field(values: Sequence[Exact]) -> tuple[Field, list[fmpq_poly]]:
    """A field that holds all the values, and each as a polynomial in its generator."""
    field = RATIONALS
    for value in values:
        if isinstance(value, Algebraic) and value.field is not field:
            field = value.field if field is RATIONALS else _compositum(field, value.field)

    def polynomial(value: Exact) -> fmpq_poly:
        if not isinstance(value, Algebraic):
            return fmpq_poly([value])
        if value.field is field:
            return value.polynomial
        return _embedded(value.polynomial, field.subfields[value.field], field)

    return field, [polynomial(value) for value in values]


def common_divisor(left: list[Exact], right: list[Exact]) -> list[Exact]:
    """The gcd of two polynomials over a number field. Coefficients come lowest first, the last not zero."""
    while right:
        inverse, left = right[-1] ** -1 * fmpq(-1), list(left)
        while len(left) >= len(right):
            scale = left.pop() * inverse
            for k, coefficient in enumerate(reversed(right[:-1]), start=1):
                left[-k] = coefficient * scale + left[-k]
            while left and isinstance(left[-1], fmpq) and not left[-1]:
                left.pop()
        left, right = right, left
    return left
