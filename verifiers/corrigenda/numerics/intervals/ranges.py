"""The values of terms on a box, where they are defined, and the part of a box that a condition needs."""

from collections.abc import Callable, Sequence
from itertools import accumulate
from operator import add, mul

from flint import arb, ctx

from corrigenda.kernel.binding import rebuilt
from corrigenda.kernel.exact.valuation import Undefined, Valuation
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import (
    ANY,
    FALSE,
    NEGATIVE,
    NONNEGATIVE,
    POSITIVE,
    TRUE,
    ZERO,
    Op,
    Term,
    all_of,
    conjuncts,
)
from corrigenda.numerics.intervals.intervals import INFINITY, LINE, UNIT, Box, Empty, Interval


class Constants:
    """What does not depend on the box, worked out once for each precision."""

    def __init__(self, point: Valuation) -> None:
        self.point = point
        self._values: dict[tuple[Term, int], Interval] = {}
        self._weights: dict[tuple[Term, int], list[Interval]] = {}

    def value(self, term: Term) -> Interval:
        key = term, ctx.prec
        if key not in self._values:
            try:
                self._values[key] = LINE if term.has(Op.ORACLE) else Interval.of(self.point.ball(term))
            except Undefined:
                raise Empty from None
            except Undecided:
                self._values[key] = LINE
        return self._values[key]

    def weights(self, term: Term) -> list[Interval]:
        """A sum's constant, and then its coefficients."""
        key = term, ctx.prec
        if key not in self._weights:
            self._weights[key] = [Interval.of(arb(c)) for c in (term.data[0], *term.data[1])]
        return self._weights[key]


def truth_by(condition: Term, atom: Callable[[Term], bool | None]) -> bool | None:
    """Kleene's logic over `and` and `or`."""
    if condition.op not in (Op.AND, Op.OR):
        return atom(condition)
    decisive, unknown = condition.op == Op.OR, False
    for arg in condition.args:
        truth = truth_by(arg, atom)
        if truth is decisive:
            return decisive
        unknown |= truth is None
    return None if unknown else not decisive


class Ranges:
    def __init__(self, box: Box, constants: Constants) -> None:
        self.box, self.constants = box, constants
        self._known: dict[Term, Interval] = {}
        self._smooth: dict[Term, bool] = {}

    def of(self, term: Term) -> Interval:
        """Raises `Empty` if the term is defined nowhere in the box."""
        value = self._known.get(term)
        if value is None:
            is_constant = term.free.isdisjoint(self.box)
            value = self._known[term] = self.constants.value(term) if is_constant else self._computed(term)
        return value

    def _computed(self, term: Term) -> Interval:
        match term.op:
            case Op.VARIABLE:
                return self.box[term.data]
            case Op.SUM:
                result, *weights = self.constants.weights(term)
                for weight, arg in zip(weights, term.args, strict=True):
                    result += weight * self.of(arg)
                return result
            case Op.PRODUCT:
                exponents: tuple[int, ...] = term.data
                result = self.of(term.args[0]) ** exponents[0]
                for arg, exponent in zip(term.args[1:], exponents[1:], strict=True):
                    result *= self.of(arg) ** exponent
                return result
            case Op.POWER:
                return self.of(term.args[0]).power(self.of(term.args[1]))
            case Op.FUNCTION:
                argument = self.of(term.args[0])
                value: Interval = abs(argument) if term.data == "abs" else getattr(argument, term.data)()
                return value
            case Op.CHOICE if (taken := self._taken(term)) is not None:
                return self.of(taken)
            case Op.CHOICE:
                try:
                    return self.of(term.args[1]) | self.of(term.args[2])
                except Empty:
                    return LINE
        return LINE

    def _taken(self, choice: Term) -> Term | None:
        truth = self.truth(choice.args[0])
        return None if truth is None else choice.args[1 if truth else 2]

    def signs(self, term: Term) -> int:
        try:
            signs = self.of(term).signs
        except Empty:
            return 0
        # An end that is 0 only as a limit, as that of exp(x) on the whole line, is not attained.
        return signs & ~ZERO if signs & ZERO and self._never_zero(term) else signs

    def _never_zero(self, term: Term) -> bool:
        if term.op == Op.PRODUCT:
            return all(
                n < 0 or not self.signs(arg) & ZERO for arg, n in zip(term.args, term.data, strict=True)
            )
        if term.op == Op.POWER or (term.op == Op.SUM and len(term.args) == 1 and not term.data[0]):
            return not self.signs(term.args[0]) & ZERO
        return term.op == Op.FUNCTION and term.data == "exp"

    def is_smooth(self, term: Term) -> bool:
        """Whether it is defined and analytic throughout the box, with `calculus.derivative` as its slope."""
        if term not in self._smooth:
            try:
                self._smooth[term] = self._is_smooth(term)
            except Empty:
                self._smooth[term] = False
        return self._smooth[term]

    def _is_smooth(self, term: Term) -> bool:
        if term.free.isdisjoint(self.box):
            return self.of(term).is_bounded
        if term.op == Op.CHOICE:
            return (taken := self._taken(term)) is not None and self.is_smooth(taken)
        if term.op > Op.CHOICE or not all(map(self.is_smooth, term.args)):
            return False
        if term.op == Op.PRODUCT:
            return all(
                n > 0 or not self.signs(arg) & ZERO for arg, n in zip(term.args, term.data, strict=True)
            )
        if term.op == Op.POWER or (term.op == Op.FUNCTION and term.data == "log"):
            return self.signs(term.args[0]) == POSITIVE
        if term.op == Op.FUNCTION and term.data == "abs":
            return not self.signs(term.args[0]) & ZERO
        return (
            term.op != Op.FUNCTION
            or term.data != "floor"
            or not self.of(term.args[0]).ball.contains_integer()
        )

    def truth(self, condition: Term) -> bool | None:
        """True if it holds throughout the box, False if nowhere in it."""
        return truth_by(condition, self._truth)

    def _truth(self, atom: Term) -> bool | None:
        if atom.free.isdisjoint(self.box):
            return None if atom.has(Op.ORACLE) else self.constants.point.truth(atom)
        if atom.op != Op.SIGN:
            return None
        signs = self.signs(atom.args[0])
        if not signs & atom.data:
            return False
        return True if not signs & ~atom.data and self.is_smooth(atom.args[0]) else None


def narrowed(box: Box, condition: Term, constants: Constants) -> Box:
    """A smaller box with the same solutions, by running comparisons backwards (HC4). May raise `Empty`."""
    narrowing = _Narrowing(dict(box), constants)
    narrowing.require(condition)
    return narrowing.box


def simplified(condition: Term, names: Sequence[str], constants: Constants) -> Term:
    """The condition without the alternatives that its own comparisons settle. May raise `Empty`."""
    literals = [c for c in conjuncts(condition) if c.op == Op.SIGN]
    said = {c.args[0]: c.data for c in literals}
    ranges = Ranges(narrowed(dict.fromkeys(names, LINE), all_of(literals), constants), constants)

    def visit(part: Term) -> Term:
        if part.op in (Op.AND, Op.OR):
            return rebuilt(part, [visit(arg) for arg in part.args])
        signs = said.get(part.args[0], ANY) if part.op == Op.SIGN else ANY
        if signs != ANY and signs & part.data in (0, signs):
            return TRUE if signs & part.data else FALSE
        truth = ranges.truth(part)
        return part if truth is None else TRUE if truth else FALSE

    return all_of(c if c.op == Op.SIGN else visit(c) for c in conjuncts(condition))


class _Narrowing(Ranges):
    """Its ranges hold at solutions only."""

    def require(self, condition: Term) -> None:
        if condition.op == Op.AND:
            for arg in condition.args:
                self.require(arg)
        elif condition.op == Op.OR:
            hull: Box | None = None
            for arg in condition.args:
                if (truth := self.truth(arg)) is True:
                    return
                try:
                    if truth is None:
                        box = narrowed(self.box, arg, self.constants)
                        hull = box if hull is None else {name: hull[name] | box[name] for name in box}
                except Empty:
                    continue
            if hull is None:
                raise Empty
            self.box.update(hull)
        elif self.truth(condition) is False:
            raise Empty
        elif condition.op == Op.SIGN and condition.data | ZERO != ANY:
            low = -INFINITY if condition.data & NEGATIVE else arb(0)
            self._narrow(condition.args[0], Interval(low, INFINITY if condition.data & POSITIVE else arb(0)))

    def _narrow(self, term: Term, target: Interval) -> None:
        if term.free.isdisjoint(self.box) or (old := self.of(term)).within(target):
            return
        target = self._known[term] = old & target
        args = term.args
        if term.op == Op.VARIABLE:
            self.box[term.data] &= target
        elif term.op == Op.SUM:
            offset, *weights = self.constants.weights(term)
            parts = [weight * self.of(arg) for weight, arg in zip(weights, args, strict=True)]
            for arg, weight, rest in zip(args, weights, _others(parts, add, offset), strict=True):
                self._narrow(arg, (target - rest) * weight.reciprocal())
        elif term.op == Op.PRODUCT:
            parts = [self.of(arg) ** n for arg, n in zip(args, term.data, strict=True)]
            for arg, n, rest in zip(args, term.data, _others(parts, mul, UNIT), strict=True):
                if not rest.signs & target.signs & ZERO:
                    self._narrow_power(arg, n, target * rest.reciprocal())
        elif term.op == Op.POWER and self.of(args[0]).low >= 0 and self.of(args[1]).low > 0:
            self._narrow(args[0], target.power(self.of(args[1]).reciprocal()))
        elif term.op == Op.FUNCTION and term.data in ("exp", "log"):
            self._narrow(args[0], target.log() if term.data == "exp" else target.exp())
        elif term.op == Op.FUNCTION and term.data == "abs":
            self._narrow(args[0], target | -target)

    def _narrow_power(self, base: Term, exponent: int, value: Interval) -> None:
        if exponent < 0:
            exponent, value = -exponent, value.reciprocal()
        if exponent > 1:
            size = abs(value).power(Interval.of(1 / arb(exponent)))
            signs = self.of(base).signs
            value = size if not signs & ~NONNEGATIVE else -size if not signs & POSITIVE else size | -size
        self._narrow(base, value)


def _others(
    parts: list[Interval], combine: Callable[[Interval, Interval], Interval], first: Interval
) -> list[Interval]:
    """For each part, `first` combined with all the other parts."""
    before = list(accumulate(parts[:-1], combine, initial=first))
    after = list(accumulate(reversed(parts[1:]), combine))[::-1]
    return [*map(combine, before, after), before[-1]]
