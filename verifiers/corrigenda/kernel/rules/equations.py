"""Rules that use up an equation, or change the names in which a branch is written."""

from collections.abc import Iterator
from dataclasses import dataclass

from flint import fmpq_mpoly

from corrigenda.kernel.binding import fresh_names, occurrences, replace, substitute
from corrigenda.kernel.branch import Branch
from corrigenda.kernel.exact.polynomials import Factor, coefficients
from corrigenda.kernel.gate import defined, known_defined
from corrigenda.kernel.laws import MAX_RADICAL
from corrigenda.kernel.proof import Rejected, Rule, demand, picked
from corrigenda.kernel.rules.solver import Solver
from corrigenda.kernel.terms import (
    NEGATIVE,
    ONE,
    POSITIVE,
    TRUE,
    ZERO,
    Op,
    Term,
    all_of,
    both,
    is_zero,
    nonnegative,
    nonzero,
    variable,
)


@dataclass(frozen=True)
class Pivot:
    """`equation` is `slope*name + rest`."""

    equation: Factor
    name: str
    slope: fmpq_mpoly
    rest: fmpq_mpoly
    doubtful: tuple[Factor, ...]
    """The factors of the slope that might vanish."""

    @property
    def gives_a_number(self) -> bool:
        return self.slope.is_constant() and self.rest.is_constant()

    def value(self, branch: Branch) -> Term:
        ring = branch.ring
        return -ring.factored_term(ring.factor(self.rest)) / ring.factored_term(ring.factor(self.slope))


def linear_in(branch: Branch, factor: Factor) -> Iterator[Pivot]:
    generators = [(i, branch.ring.generators[i]) for i in factor.degrees]
    inside_atoms = frozenset().union(*(g.free for _, g in generators if g.op != Op.VARIABLE))
    for index, generator in generators:
        if factor.degrees[index] == 1 and generator.op == Op.VARIABLE and generator.data not in inside_atoms:
            rest, slope = coefficients(factor.polynomial, index)
            yield Pivot(
                factor, generator.data, slope, rest, tuple(branch.vanishing(branch.ring.factor(slope)))
            )


def pivots(branch: Branch) -> list[Pivot]:
    """Each way to solve one of the branch's equations for a name that it holds linearly."""
    plain = [found[0] for found in branch.equations if len(found) == 1 and branch.is_plain(found[0])]
    return [pivot for factor in plain for pivot in linear_in(branch, factor)]


@dataclass(frozen=True)
class Numbers(Rule):
    """Put in every value that an equation gives as a fraction."""

    def cases(self, branch: Branch) -> list[Branch]:
        numbers = {pivot.name: pivot.value(branch) for pivot in pivots(branch) if pivot.gives_a_number}
        return [Branch(substitute(branch.condition, numbers), branch.solved | numbers)]


@dataclass(frozen=True)
class Solve(Rule):
    """From a·x + b = 0: a ≠ 0 and x = -b/a, or a = b = 0. `nonzero` may rule out a's factors vanishing."""

    equation: Term
    name: str
    nonzero: Solver = Solver(())  # noqa: RUF009 (it is frozen)

    def pivot(self, branch: Branch) -> Pivot:
        for pivot in pivots(branch):
            if pivot.name == self.name and branch.ring.term(pivot.equation.polynomial) is self.equation:
                return pivot
        raise Rejected(f"{self.name} is solved for in an equation that the condition does not have")

    def cases(self, branch: Branch) -> Iterator[Branch]:
        pivot, ring, denied = self.pivot(branch), branch.ring, self.nonzero.denied(branch)
        yield branch.solving(
            self.name, pivot.value(branch), nonzero(ring.factored_term(ring.factor(pivot.slope)))
        )
        if any(branch.factor_has(factor, ZERO) not in denied for factor in pivot.doubtful):
            flat = branch.assuming(is_zero(ring.term(pivot.slope)), is_zero(ring.term(pivot.rest)))
            yield branch.becoming(
                all_of(c for c in flat.conjuncts if not _follows(branch, c, pivot.equation))
            )


def _follows(branch: Branch, conjunct: Term, factor: Factor) -> bool:
    """Whether the conjunct is an equation that holds once the factor vanishes."""
    is_own = conjunct.is_equation and conjunct in branch.conjuncts
    factored = branch.factored(conjunct.args[0]) if is_own else None
    return factored is not None and factor in branch.vanishing(factored)


@dataclass(frozen=True)
class Name(Rule):
    """Give a new name to a number."""

    name: str
    value: Term

    def cases(self, branch: Branch) -> list[Branch]:
        needs = defined(self.value, known_defined(branch))
        demand(branch.including(needs).simplified(needs) is TRUE, "a number that is named may be undefined")
        demand(self.name not in branch.names | self.value.free, "a new name is in use")
        return [branch.assuming(is_zero(variable(self.name) - self.value))]


@dataclass(frozen=True)
class Shift(Rule):
    """Take a linear form in the variables, which holds `name`, as a new coordinate in place of that name."""

    name: str
    form: Term
    coordinate: str

    def cases(self, branch: Branch) -> list[Branch]:
        old, form = variable(self.name), self.form
        is_linear = form.op == Op.SUM and all(arg.op == Op.VARIABLE for arg in form.args)
        demand(is_linear and old in form.args, "a new coordinate is not linear in the old ones")
        demand(self.coordinate not in branch.names | form.free, "a new coordinate has a name in use")
        slope = form.data[1][form.args.index(old)]
        return [branch.solving(self.name, old + (variable(self.coordinate) - form) / slope)]


def radicals(branch: Branch) -> list[Term]:
    powers = occurrences(branch.condition, Op.POWER)
    return [p for p in powers if p.args[1].op == Op.CONSTANT and p.args[1].data.q <= MAX_RADICAL]


def can_name(branch: Branch, radical: Term) -> bool:
    is_defined = radical in branch.needed(Op.POWER) or branch.is_defined(radical)
    return is_defined and (radical.args[1].data > 0 or not branch.signs_of(radical.args[0]) & ZERO)


@dataclass(frozen=True)
class NameRadical(Rule):
    """b^(p/q) becomes (c·s)^p, for a new name s ≥ 0 with (c·s)^q = b. c² is the square part of b if q = 2."""

    position: int

    def cases(self, branch: Branch) -> list[Branch]:
        radical = picked(radicals(branch), self.position, "a radical")
        demand(can_name(branch, radical), "a radical that is named may be undefined")
        base, degree = radical.args[0], radical.args[1].data.q
        root = variable(*fresh_names("s", 1, branch.names))
        scale = _square_part(branch, base) if degree == 2 else ONE
        alike = {
            other: (scale * root) ** int(other.args[1].data.p)
            for other in radicals(branch)
            if _are_equal(branch, other.args[0], base) and other.args[1].data.q == degree
            if other.args[1].data > 0 or not branch.signs_of(base) & ZERO
        }
        definition = both(nonnegative(root), is_zero(root ** int(degree) - base / scale**2))
        return [branch.becoming(both(definition, replace(branch.condition, alike)))]


def _are_equal(branch: Branch, first: Term, second: Term) -> bool:
    """As polynomials. A radical that kept another spelling would bring the named one back."""
    if first is second:
        return True
    a, b = branch.factored(first), branch.factored(second)
    return a is not None and b is not None and (a.scale, dict(a.factors)) == (b.scale, dict(b.factors))


def _square_part(branch: Branch, radicand: Term) -> Term:
    """A positive term whose square divides the radicand."""
    factored, result = branch.factored(radicand), ONE
    for factor, exponent in factored.factors if factored else ():
        if branch.signs(factor) in (POSITIVE, NEGATIVE) and abs(exponent) > 1:
            size = branch.ring.term(factor.polynomial) * (1 if branch.signs(factor) == POSITIVE else -1)
            result *= size ** int(exponent / 2)
    return result
