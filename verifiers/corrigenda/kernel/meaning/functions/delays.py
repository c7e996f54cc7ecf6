"""What the functions mean for x′ = F(x, x(t - τ)), with τ ≥ 0.

An equilibrium at which F is differentiable is asymptotically stable if all characteristic roots have negative
real part, and unstable if one has positive real part (Hale and Verduyn Lunel, Introduction to Functional
Differential Equations, chapter 10).
"""

from dataclasses import replace

from corrigenda.kernel import matrices
from corrigenda.kernel.binding import count, exists, fresh_names, substitute_all
from corrigenda.kernel.meaning.functions.first_approximation import by_first_approximation, unsettled
from corrigenda.kernel.meaning.local import spectrum
from corrigenda.kernel.meaning.local.crossings import Crossing, Crossings, in_powers, slopes_at, value_at
from corrigenda.kernel.meaning.local.imaginary import Complex
from corrigenda.kernel.meaning.local.linearisation import Linearisation
from corrigenda.kernel.meaning.registry import also, builtin, meaning_for, of_model
from corrigenda.kernel.meaning.roots import root
from corrigenda.kernel.meaning.system import DelaySystem, past
from corrigenda.kernel.meaning.values import Value, built, conjunction, predicate
from corrigenda.kernel.oracles import Unsettled
from corrigenda.kernel.terms import (
    FALSE,
    NOUGHT,
    ONE,
    PI,
    TRUE,
    Matrix,
    Term,
    all_of,
    any_of,
    both,
    choice,
    either,
    function,
    is_zero,
    negation,
    negative,
    nonnegative,
    nonpositive,
    nonzero,
    positive,
    sqrt,
    total,
    variable,
)
from corrigenda.language.kinds import Kind
from corrigenda.language.signatures import Gives, Takes

of_delay = meaning_for(Kind.DELAY)
also(Kind.DELAY, "field", "equilibrium")
_TANGENT = Unsettled("the number of unstable roots", "characteristic roots meet the axis in a degenerate way")
_MOVING = Unsettled("the critical delay", "it needs a parameter that is the delay, and changes nothing else")


@builtin(Takes.VARIABLE, Takes.NUMBER)
def delayed(name: str, _delay: Value) -> Value:
    return Value(variable(past(name)))


class Roots:
    """Of the characteristic function. If it has one power zᵐ only, that counts as z, and mτ as the delay."""

    def __init__(self, system: DelaySystem, point: Value, parameter: str = "") -> None:
        self.system, self.point, self.linear = system, point, Linearisation(system, point)
        self.jet = system.whole.at(replace(point, data=point.vector * 2))
        taken = system.whole.field.free | point.free | system.delay.free
        (self.z,) = fresh_names("z", 1, taken)
        polynomial, adjugates = matrices.resolvent(self._matrix())
        delta, drift = in_powers(polynomial, self.z), {}
        if parameter in system.whole.field.free:
            # Jacobi's formula, as the equilibrium is followed. Like `Linearisation.drift`, it is times det J.
            names = (parameter, *system.whole.state)
            shift = [-s for s in self.linear.shift(parameter)]
            weights = (matrices.determinant(self.linear.jet.jacobian), *shift, *shift)
            slopes = [
                [matrices.trace(matrices.multiply(m, self._matrix(x))) for x in names] for m in adjugates
            ]
            drift = in_powers([NOUGHT, *(-matrices.dot(weights, row) for row in slopes)], self.z)
        powers = {*delta, *drift} - {0}
        self.step = min(powers) if len(powers) == 1 else 1
        self.delta, self.drift = ({k // self.step: c for k, c in q.items()} for q in (delta, drift))
        self.delay = self.step * system.delay.term
        self.crossings = Crossings(self.delta, taken, max(self.delta) < 2)
        self.undelayed = self.linear.polynomial
        """Its last coefficient is Δ at λ = 0, whatever the delay."""
        self.in_range = predicate(TRUE, system.delay.requiring(nonnegative(system.delay.term)))

    def _matrix(self, *names: str) -> Matrix:
        """A + zB, or a derivative of it."""
        n, rows = len(self.system.state), self.jet.jacobian_derivative(*names)
        return tuple(tuple(row[j] + variable(self.z) * row[n + j] for j in range(n)) for row in rows)

    def satisfies(self, condition: Term) -> Value:
        return conjunction(
            self.in_range, self.linear.jet.equilibrium, predicate(condition, self.jet.up_to(1))
        )

    def _pairs(self, closed: bool) -> tuple[Term, Term]:
        """Half the number of roots in the closed or open right half-plane, and where that formula holds."""

        def change(one: Crossing) -> Term:
            k = one.turns(self.delay)
            reached, passed = function("floor", k) + 1, -function("floor", -k)
            gained = (reached if closed else passed) - choice(one.at_start, ONE, NOUGHT)
            return choice(positive(one.direction), gained, -(passed if closed else reached))

        # Without delay, in the closed half-plane. The number is even, and Routh's scheme gives it.
        start, known = choice(spectrum.is_stable(self.undelayed), NOUGHT, ONE), TRUE
        if len(self.undelayed) > 4:
            minors = [ONE, *(spectrum.hurwitz_minor(self.undelayed, k) for k in range(len(self.undelayed)))]
            start = total(
                choice(negative(a * b), ONE / 2, NOUGHT) for a, b in zip(minors, minors[2:], strict=False)
            )
            known = all_of(map(nonzero, minors))
        tangent = self.crossings.some(lambda one: is_zero(one.direction))
        return start + self.crossings.sum(change), both(known, negation(tangent))

    def sides(self) -> tuple[Term, Term]:
        """That all roots are on the left, and that some root is on the right."""
        some, delay = self.crossings.some, self.delay
        stable, unstable = spectrum.is_stable(self.undelayed), spectrum.is_unstable(self.undelayed)
        reached = both(positive(delay), some(lambda one: nonnegative(one.turns(delay))))
        passed = some(lambda one: positive(one.turns(delay)))
        may_return = both(reached, some(lambda one: nonpositive(one.direction)))
        (closed, known), (opened, _) = self._pairs(closed=True), self._pairs(closed=False)
        left, right = (
            both(may_return, either(both(known, counted), both(negation(known), self._unknown(k))))
            for k, counted in enumerate((is_zero(closed), positive(opened)))
        )
        last, stuck = self.undelayed[-1], self.crossings.stuck
        regular = both(positive(last), negation(stuck))
        right = either(both(negation(may_return), either(unstable, passed)), right)
        # The search splits the last alternative first, and the simple one mostly suffices.
        return (
            either(both(regular, left), both(stable, negation(reached))),
            either(negative(last), both(regular, right)),
        )

    def _unknown(self, side: int) -> Term:
        return unsettled(_TANGENT, self.system, self.point, side * ONE)


@of_delay
def sink(system: DelaySystem, point: Value) -> Value:
    roots = Roots(system, point)
    return roots.satisfies(roots.sides()[0])


@by_first_approximation(Kind.DELAY)
def _stability(system: DelaySystem, point: Value) -> tuple[Value, Value, Value]:
    roots = Roots(system, point)
    left, right = map(roots.satisfies, roots.sides())
    return conjunction(roots.in_range, roots.linear.jet.equilibrium), left, right


@of_delay
def hopf(system: DelaySystem, point: Value, parameter: str) -> Value:
    """One simple pair ±iω alone on the axis, with Re λ′ ≠ 0 for λ′ = -Δ_Q/Δ_λ, in total derivatives."""
    roots, stretch = Roots(system, point, parameter), system.delay.differentiated(parameter)
    determinant = matrices.determinant(roots.linear.jet.jacobian)

    def on_axis(one: Crossing) -> Term:
        return is_zero((k := one.turns(roots.delay)) - function("floor", k))

    def crosses(one: Crossing) -> Term:
        if not roots.drift:
            return both(nonzero(one.direction), nonzero(stretch.term))
        in_root, in_z = slopes_at(roots.delta, one.z)
        by_delay = Complex(NOUGHT, determinant * roots.step * stretch.term, one.z.square) * in_z
        change = value_at(roots.drift, one.z) - by_delay
        return nonzero((change * (in_root - in_z * roots.delay).conjugate()).real)

    crossings, stuck = roots.crossings, roots.crossings.stuck
    alone = is_zero(total(count(one.names, both(one.condition, on_axis(one))) for one in crossings.all) - 1)
    moving = both(negation(stuck), crossings.some(lambda one: both(on_axis(one), crosses(one))), alone)
    whole = either(moving, both(stuck, unsettled(_TANGENT, system, point, variable(parameter), ONE)))
    smooth = roots.jet.up_to(2, [parameter]) if parameter in system.whole.field.free else stretch
    return conjunction(roots.satisfies(nonzero(determinant)), predicate(whole, smooth, stretch))


@of_model(Takes.POINT, Takes.PARAMETER, gives=Gives.NUMBER, kind=Kind.DELAY)
def critical_delay(system: DelaySystem, point: Value, parameter: str) -> Value:
    """The least τ > 0 with a root on the axis. A root that stays on the axis leaves no least one."""
    roots = Roots(system, point)
    if system.delay.term is not variable(parameter) or parameter in system.whole.field.free | point.free:
        value, is_present = (unsettled(_MOVING, system, point, variable(parameter), k) for k in (NOUGHT, ONE))
        return built(value, point, Value(value, present=is_present))
    least, present = NOUGHT, FALSE
    for one in roots.crossings.all:
        first, occurs = _first_delay(one, roots.jet.has_jacobian)
        is_first = either(negation(present), both(occurs, negative(first - least)))
        least, present = choice(is_first, first, least), either(present, occurs)
    regular = both(nonzero(roots.undelayed[-1]), negation(roots.crossings.stuck), present)
    existing = conjunction(roots.linear.jet.equilibrium, predicate(regular, roots.jet.up_to(1)))
    return Value(least / roots.step).only_where(existing)


def _first_delay(one: Crossing, defined: Term) -> tuple[Term, Term]:
    """The least positive θ/ω among the solutions of its condition, and that there is one."""
    first = choice(one.at_start, 2 * PI, one.angle) / sqrt(one.z.square)
    if not one.names:
        return first, one.condition
    others = fresh_names("other", len(one.names), first.free | one.condition.free)
    renaming = dict(zip(one.names, map(variable, others), strict=True))
    solves, delay = substitute_all((one.condition, first), renaming)
    differs = any_of(nonzero(variable(name) - other) for name, other in renaming.items())
    best = both(one.condition, negation(exists(others, both(solves, differs, negative(delay - first)))))
    present = TRUE
    for k, name in enumerate(one.names):
        chosen = root(name, exists(one.names[k + 1 :], best), both(defined, present))
        best, first = substitute_all((best, first), {name: chosen.term})
        present = both(present, chosen.present)
    return first, present
