"""Algebra that cuts a transcendental condition into disjoint, simpler cases before intervals are used."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import permutations

from flint import ctx, fmpq

from corrigenda.kernel.exact.algebraic import Algebraic
from corrigenda.kernel.exact.equations import (
    atoms_of,
    denominators,
    equations_in,
    linear_parts,
    numerator_factors,
    visible_factors,
)
from corrigenda.kernel.exact.projection import candidates
from corrigenda.kernel.exact.valuation import Valuation
from corrigenda.kernel.exact.zero_test import with_formulas
from corrigenda.kernel.terms import (
    NOUGHT,
    POSITIVE,
    ZERO,
    Op,
    Term,
    both,
    conjuncts,
    disjoint,
    function,
    is_zero,
    nonzero,
    power,
    product,
    variable,
)
from corrigenda.numerics.intervals.intervals import Box, Empty
from corrigenda.numerics.intervals.krawczyk import BITS
from corrigenda.numerics.intervals.ranges import Constants, Ranges, narrowed, simplified

NARROWINGS = 3


@dataclass(frozen=True)
class Subproblem:
    box: Box
    """It holds all solutions. The search may stray outside, so it only repeats what the condition implies."""
    condition: Term
    constants: Constants

    @cached_property
    def names(self) -> frozenset[str]:
        return frozenset(self.box)

    @cached_property
    def equations(self) -> list[Term]:
        return equations_in(self.condition, self.names)

    @property
    def point(self) -> Valuation:
        return self.constants.point

    def exchanging(self, old: Term, *new: Term) -> "Subproblem":
        return replace(self, condition=both(*(c for c in conjuncts(self.condition) if c is not old), *new))

    def without(self, name: str, condition: Term, point: Valuation | None = None) -> "Subproblem":
        box = {n: side for n, side in self.box.items() if n != name}
        return Subproblem(box, condition, self.constants if point is None else Constants(point))

    def never_zero(self, term: Term) -> bool:
        if term.free.isdisjoint(self.names):
            return bool(self.point.truth(nonzero(term)))
        with ctx.workprec(BITS):
            return not Ranges(self.box, self.constants).signs(term) & ZERO

    def excludes_zero(self, term: Term) -> bool:
        """Like `never_zero`, but a conjunct may say so too."""
        said = {c.args[0] for c in conjuncts(self.condition) if c.op == Op.SIGN and not c.data & ZERO}
        return all(self.never_zero(f) or nonzero(f).args[0] in said for f in visible_factors(term))


def tightened(case: Subproblem) -> Subproblem | None:
    """The case with a smaller box and a simpler condition, unless it is empty."""
    with ctx.workprec(BITS):
        try:
            box, condition = case.box, simplified(case.condition, tuple(case.box), case.constants)
            for _ in range(NARROWINGS):
                box = narrowed(box, condition, case.constants)
        except Empty:
            return None
    return Subproblem(box, condition, case.constants)


def simpler_cases(case: Subproblem) -> list[Subproblem] | None:
    return _without_repetition(case) or _by_factors(case) or _by_algebraic_roots(case) or _by_inversion(case)


def _without_repetition(case: Subproblem) -> list[Subproblem] | None:
    """Drop an equation that is a multiple of another, since together they make every root singular."""
    factors = {
        equation: [f for f, _ in found if not case.excludes_zero(f)]
        for equation in (case.equations if len(case.equations) > 1 else ())
        if (found := numerator_factors(equation.args[0])) is not None
    }
    for kept, multiple in permutations(factors, 2):
        if set(factors[kept]) <= set(factors[multiple]):
            return [case.exchanging(multiple).exchanging(kept, is_zero(product(factors[kept])))]
    return None


def _by_factors(case: Subproblem) -> list[Subproblem] | None:
    """f·g = 0 becomes f = 0, or f ≠ 0 and g = 0. That also makes the roots of f² simple."""
    for equation in case.equations:
        (term,) = equation.args
        factors = visible_factors(term)
        if factors == [term]:
            found = numerator_factors(term)
            if found == ((NOUGHT, 1),):
                return [case.exchanging(equation)]
            if found is None or (sum(n for f, n in found if not case.never_zero(f)) == 1):
                continue
            factors = [f for f, _ in found]
        live = [is_zero(f) for f in factors if not case.never_zero(f)]
        cases = [case.exchanging(equation, c) for c in disjoint(live)]
        return cases or [case.exchanging(equation, nonzero(NOUGHT))]
    return None


def _by_algebraic_roots(case: Subproblem) -> list[Subproblem] | None:
    for equation in case.equations:
        held = equation.free & case.names
        if len(held) == 1 and all(atom.free.isdisjoint(held) for atom in atoms_of(equation.args[0])):
            (name,) = held
            if linear_parts(equation.args[0], variable(name)) is not None:
                continue  # a formula for it is worth more than a minimal polynomial
            if (values := candidates(name, held, equation, case.point)) is not None:
                cases = [case.without(name, case.condition, case.point.extended({name: v})) for v in values]
                return cases or [case.exchanging(equation, nonzero(NOUGHT))]
    return None


def _by_inversion(case: Subproblem) -> list[Subproblem] | None:
    """exp(g) = c, log(g) = c and g^e = c become equations for g, so that a root keeps its closed form."""
    for equation in case.equations:
        live = [atom for atom in atoms_of(equation.args[0]) if atom.free & case.names]
        parts = linear_parts(equation.args[0], live[0]) if len(live) == 1 else None
        if parts is None or any(part.free & case.names for part in parts) or not case.never_zero(parts[0]):
            continue
        atom, value = live[0], -parts[1] / parts[0]
        given = (case.point.values[name] for name in with_formulas(value, case.point).free)
        if not all(isinstance(number, fmpq | Algebraic) for number in given):
            continue  # beside an enclosed number, a root is more likely to be another such than a formula
        if atom.op == Op.FUNCTION and atom.data == "log":
            inverse = function("exp", value)
        elif case.point.sign(value) != POSITIVE:
            continue
        elif atom.op == Op.FUNCTION and atom.data == "exp":
            inverse = function("log", value)
        elif atom.op == Op.POWER and _is_fractional(atom.args[1], case):
            inverse = power(value, 1 / atom.args[1])
        else:
            continue
        return [case.exchanging(equation, is_zero(atom.args[0] - inverse))]
    return None


def _is_fractional(exponent: Term, case: Subproblem) -> bool:
    return exponent.free.isdisjoint(case.names) and not case.point.tight_ball(exponent).contains_integer()


def pivot_of(case: Subproblem) -> tuple[Term, str, Term, Term] | None:
    """An equation, a name that it holds linearly, slope and rest. Unbounded names go first."""
    atoms = [a for equation in case.equations for a in atoms_of(equation.args[0])]
    inside = frozenset().union(*(atom.free for atom in atoms))
    options = []
    for equation in case.equations:
        for name in sorted(equation.free & case.names):
            slope, rest = linear_parts(equation.args[0], variable(name)) or (NOUGHT, NOUGHT)
            if slope is NOUGHT:
                continue
            doubtful = not case.excludes_zero(slope)
            # A pole inside an exponential would be an essential singularity, which no box excludes.
            if not (doubtful and name in inside and slope.free & case.names):
                rank = doubtful, case.box[name].is_bounded, name in inside, len(equation.free & case.names)
                options.append((rank, (equation, name, slope, rest)))
    return min(options, key=lambda option: option[0])[1] if options else None


def by_alternatives(case: Subproblem) -> list[Subproblem] | None:
    """Where equations are lacking, take them from a disjunction, one alternative at a time."""
    if len(case.equations) < len(case.box):
        for part in conjuncts(case.condition):
            if part.op == Op.OR and all(equations_in(arg, case.names) for arg in part.args):
                return [case.exchanging(part, c) for c in disjoint(part.args)]
    return None


def without_poles(case: Subproblem, term: Term) -> Term:
    """Clearing a denominator that never vanishes also cancels what would be ∞ - ∞ far out."""
    is_plain = all(
        below.free.isdisjoint(case.names) and case.never_zero(below) for below in denominators(term)
    )
    if is_plain or (factors := numerator_factors(term)) is None:
        return term
    return product(f for f, _ in factors if not case.never_zero(f))
