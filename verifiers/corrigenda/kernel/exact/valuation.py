"""Evaluating terms and conditions at one point, exactly or in balls. Every verdict rests on this file."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Protocol, Self

from flint import arb, ctx, fmpq

from corrigenda.kernel.binding import occurrences
from corrigenda.kernel.exact.algebraic import Algebraic, Exact, Inexact, ball_of, exact_sign, radical
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import NEGATIVE, POSITIVE, ZERO, Op, Term, sign_of

MAX_BITS = 8192
MAX_EXACT_BITS = 2_000_000


class Undefined(Undecided):
    """The term has no value here. A guarded condition never needs it."""


class Infinite(Undecided):
    """A count is infinite, which only a comparison can use."""


class Enclosure(Protocol):
    """A real number that is known through balls, and through equations that are proved to hold at it."""

    @property
    def relations(self) -> tuple[Term, ...]:
        """Terms that vanish at every point which has this value."""

    def ball(self) -> arb:
        """An enclosure, about as tight as the working precision."""

    def closed_term(self) -> Term:
        """The number as a term without free names, for a witness."""


Value = fmpq | Algebraic | Term | Enclosure
"""A `Term` gives the value by a formula in the point's other names."""


class Valuation:
    """Values for names. `doubts` records why conditions were left open.

    It knows arithmetic alone. `ExactPoint` adds quantifiers, and equalities between transcendental numbers.
    """

    def __init__(self, values: Mapping[str, Value], *, digits: int = 50) -> None:
        self.values, self.digits = dict(values), digits
        self.doubts: list[str] = []
        self._parent: Self | None = None
        self._own = frozenset(values)
        self._irrational = _irrational_names(self.values)
        self._exact: dict[Term, Exact] = {}
        self._balls: dict[int, dict[Term, arb]] = {}
        self._signs: dict[Term, int] = {}
        self._answers: dict[Term, bool | fmpq | arb | Undecided] = {}

    def extended(self, values: Mapping[str, Value]) -> Self:
        """This point with values for further names. It shares this one's record."""
        child = type(self)(self.values | dict(values), digits=self.digits)
        child._parent, child._own, child.doubts = self, frozenset(values), self.doubts
        return child

    def truth(self, condition: Term) -> bool | None:
        """Kleene's logic: None where the answer is not known, with the reason added to `doubts`."""
        if condition.op in (Op.AND, Op.OR):
            decisive, unknown = condition.op == Op.OR, False
            doubts = len(self.doubts)
            if self._irrational and any(self._glance(arg) is decisive for arg in condition.args):
                return decisive
            for arg in sorted(condition.args, key=_cost):
                truth = self.truth(arg)
                if truth is decisive:
                    del self.doubts[doubts:]
                    return decisive
                unknown |= truth is None
            return None if unknown else not decisive
        if condition.op == Op.NOT:
            truth = self.truth(condition.args[0])
            return None if truth is None else not truth
        try:
            if condition.op == Op.SIGN:
                return self._compared(condition)
            return bool(self._answer(condition))
        except Undecided as reason:
            self.doubts.append(str(reason))
            return None

    def holds(self, condition: Term) -> bool:
        """Like `truth`, but raises `Undecided` in place of None."""
        truth = self.truth(condition)
        if truth is None:
            raise Undecided(self.doubts[-1])
        return truth

    def sign(self, term: Term) -> int:
        """NEGATIVE, ZERO or POSITIVE."""
        if term not in self._signs:
            owner = self._owner(term)
            self._signs[term] = self._find_sign(term) if owner is self else owner.sign(term)
        return self._signs[term]

    def exact(self, term: Term) -> Exact:
        """Raises `Inexact` if the value is not an algebraic number of modest degree."""
        value = self._exact.get(term)
        if value is None:
            value = self._exact[term] = self._owner(term)._compute_exactly(term)
        return value

    def ball(self, term: Term) -> arb:
        """An enclosure at flint's working precision. It may be wide, or NaN."""
        known = self._balls.setdefault(ctx.prec, {})
        value = known.get(term)
        if value is None:
            owner = self._owner(term)
            value = known[term] = self._compute_ball(term) if owner is self else owner.ball(term)
        return value

    def tight_ball(self, term: Term, bits: int = 53) -> arb:
        """An enclosure with `bits` correct bits, unless a numerical finding has fewer."""
        if self.sign(term) == ZERO:
            return arb(0)
        working = bits + 75
        while True:
            with ctx.workprec(working):
                ball = self.ball(term)
            if ball.rel_accuracy_bits() >= bits or working > MAX_BITS + bits:
                return ball
            working *= 4

    def approximate(self, term: Term) -> float:
        return float(self.tight_ball(term).mid())

    def transcendental_solutions(self, names: Sequence[str], condition: Term) -> Iterator[tuple[Self, bool]]:
        """The solutions that resultants cannot find, and whether each is isolated."""
        raise Inexact("the condition is transcendental in its unknowns")

    def _compared(self, comparison: Term) -> bool:
        return bool(self.sign(comparison.args[0]) & comparison.data)

    def _vanishes(self, term: Term) -> bool:
        """True proves that a transcendental term is zero. False proves nothing."""
        return False

    def _first_bits(self) -> int:
        return 128

    def _glance(self, condition: Term) -> bool | None:
        """A comparison's truth if one ball shows it. That often spares a neighbour's proof of equality."""
        if condition.op == Op.SIGN and condition.args[0].is_rational_function:
            with suppress(Undecided), ctx.workprec(128):
                ball = self.ball(condition.args[0])
                if ball > 0 or ball < 0:
                    return bool(sign_of(ball) & condition.data)
        return None

    def _owner(self, term: Term) -> Self:
        point = self
        while point._parent is not None and term.free.isdisjoint(point._own):
            point = point._parent
        return point

    def _find_sign(self, term: Term) -> int:
        if term.is_rational_function and term.free.isdisjoint(self._irrational):
            return sign_of(self.exact(term))
        if term.has(Op.COUNT) and (sign := self._sign_of_infinity(term)):
            return sign
        bits = self._first_bits()
        if sign := self._sign_of_ball(term, bits):
            return sign
        # The laws of exponents are far cheaper than a number field that holds several radicals.
        if any(map(_is_exponential, occurrences(term, Op.POWER, Op.FUNCTION))):
            if self._vanishes(term):
                return ZERO
            if sign := self._sign_of_ball(term, 8 * bits):
                return sign
        try:
            return exact_sign(self.exact(term))
        except Inexact:
            if self._vanishes(term):
                return ZERO
        while (bits := 4 * bits) <= max(MAX_BITS, 16 * self.digits):
            if sign := self._sign_of_ball(term, bits):
                return sign
        raise Undecided(self._too_close(bits))

    def _too_close(self, bits: int) -> str:
        return f"two sides agree to about {bits // 14} digits, but are not proved to be equal"

    def _sign_of_ball(self, term: Term, bits: int) -> int:
        with ctx.workprec(bits):
            ball = self.ball(term)
        # A comparison of balls is False when it is undecided, so only True means anything.
        return POSITIVE if ball > 0 else NEGATIVE if ball < 0 else ZERO if ball.is_zero() else 0

    def _sign_of_infinity(self, term: Term) -> int:
        signs = set()
        for coefficient, arg in summands(term):
            try:
                self.ball(arg)
            except Infinite:
                if arg.op != Op.COUNT:
                    raise
                signs.add(sign_of(coefficient))
        if len(signs) > 1:
            raise Undecided("two infinite counts are compared")
        return signs.pop() if signs else 0

    def _answer(self, term: Term) -> bool | fmpq | arb:
        """The value of a quantifier, a count or an oracle, worked out once."""
        owner = self._owner(term)
        if term not in owner._answers:
            try:
                owner._answers[term] = owner._ask(term)
            except Undecided as reason:
                owner._answers[term] = reason
        answer = owner._answers[term]
        if isinstance(answer, Undecided):
            raise answer
        return answer

    def _ask(self, term: Term) -> bool | fmpq | arb:
        raise Undecided(
            term.data.reason if term.op == Op.ORACLE else "a root is used where it cannot be chosen"
        )

    def _branch(self, term: Term) -> Term:
        return term.args[1 if self.holds(term.args[0]) else 2]

    def _compute_exactly(self, term: Term) -> Exact:
        match term.op:
            case Op.CONSTANT:
                return fmpq(term.data)
            case Op.VARIABLE:
                value = self.values[term.data]
                if isinstance(value, fmpq | Algebraic):
                    return value
                if isinstance(value, Term):
                    return self.exact(value)
            case Op.SUM:
                result: Exact = term.data[0]
                for coefficient, arg in zip(term.data[1], term.args, strict=True):
                    result = self.exact(arg) * coefficient + result
                return result
            case Op.PRODUCT:
                result = fmpq(1)
                for exponent, arg in zip(term.data, term.args, strict=True):
                    result = _integer_power(self.exact(arg), exponent) * result
                return result
            case Op.POWER:
                return self._exact_power(*term.args)
            case Op.FUNCTION if term.args:
                return self._exact_function(term)
            case Op.CHOICE:
                return self.exact(self._branch(term))
            case Op.COUNT | Op.ORACLE | Op.ROOT:
                if isinstance(answer := self._answer(term), fmpq):
                    return answer
        raise Inexact("the value is not algebraic")

    def _exact_power(self, base: Term, exponent: Term) -> Exact:
        side = self.sign(base)
        if side == ZERO:
            return fmpq(self.sign(exponent) == ZERO)
        value, order = self.exact(base), self.exact(exponent)
        if isinstance(value, fmpq) and value == 1:
            return value
        if isinstance(order, Algebraic):
            raise Inexact("the exponent is irrational")
        if order.q != 1 and side == NEGATIVE:
            raise Undefined("a fractional power of a negative number")
        return _integer_power(value if order.q == 1 else radical(value, int(order.q)), int(order.p))

    def _exact_function(self, term: Term) -> Exact:
        (argument,) = term.args
        if term.data == "abs":
            return self.exact(-argument if self.sign(argument) == NEGATIVE else argument)
        if term.data == "floor":
            nearest = (self.tight_ball(argument, 128).mid() + 0.5).mid().floor().unique_fmpz()
            if nearest is None or nearest.bit_length() > 100:
                raise Undecided("an exponent is too large")
            return fmpq(nearest - (self.sign(argument - fmpq(nearest)) == NEGATIVE))
        # Elsewhere these take transcendental values at algebraic arguments (Lindemann–Weierstrass).
        value = self.exact(argument)
        if isinstance(value, fmpq) and value == int(term.data == "log"):
            return fmpq(term.data in ("exp", "cos"))
        raise Inexact("the value is not algebraic")

    def _compute_ball(self, term: Term) -> arb:
        match term.op:
            case Op.CONSTANT:
                return arb(term.data)
            case Op.VARIABLE:
                value = self.values[term.data]
                if isinstance(value, fmpq | Algebraic):
                    return ball_of(value)
                return self.ball(value) if isinstance(value, Term) else value.ball()
            case Op.SUM:
                result = arb(term.data[0])
                for coefficient, arg in zip(term.data[1], term.args, strict=True):
                    result += self.ball(arg) * coefficient
                return result
            case Op.PRODUCT:
                result = arb(1)
                for exponent, arg in zip(term.data, term.args, strict=True):
                    factor = self.ball(arg)
                    if exponent < 0 and factor.contains(0) and self.sign(arg) == ZERO:
                        raise Undefined("a division by zero")
                    result *= ball_power(factor, exponent)
                return result
            case Op.POWER if self.sign(term.args[0]) == POSITIVE:
                return self.ball(term.args[0]) ** self.ball(term.args[1])
            case Op.POWER if self.sign(term.args[0]) == NEGATIVE:
                order = self.exact(term.args[1])
                if isinstance(order, fmpq) and order.q == 1 and order.p.bit_length() < 100:
                    return ball_power(self.ball(term.args[0]), int(order.p))
            case Op.FUNCTION if term.data != "floor":
                return self._function_ball(term)
            case Op.CHOICE:
                return self.ball(self._branch(term))
            case Op.COUNT | Op.ORACLE | Op.ROOT:
                return arb(self._answer(term))
        return ball_of(self.exact(term))

    def _function_ball(self, term: Term) -> arb:
        if term.data == "pi":
            return arb.pi()
        if term.data == "log" and self.sign(term.args[0]) != POSITIVE:
            raise Undefined("the logarithm of a number that is not positive")
        argument = self.ball(term.args[0])
        result: arb = abs(argument) if term.data == "abs" else getattr(argument, term.data)()
        return result


def ball_power(base: arb, exponent: int) -> arb:
    """By repeated squaring, since flint's own power is NaN on a ball that holds zero."""
    if exponent < 0:
        return 1 / ball_power(base, -exponent)
    if exponent < 2:
        return base if exponent else arb(1)
    half = ball_power(base, exponent // 2)
    return half * half * base if exponent % 2 else half * half


def summands(term: Term) -> Iterable[tuple[fmpq, Term]]:
    return zip(term.data[1], term.args, strict=True) if term.op == Op.SUM else ((fmpq(1), term),)


def _integer_power(base: Exact, exponent: int) -> Exact:
    if exponent == 1:
        return base
    if isinstance(base, fmpq) and exponent < 0 and not base:
        raise Undefined("a division by zero")
    if abs(exponent) * (base.height_bits() if isinstance(base, fmpq) else 1000) > MAX_EXACT_BITS:
        raise Inexact("a power is too large for exact arithmetic")
    return base**exponent


def _irrational_names(values: Mapping[str, Value]) -> frozenset[str]:
    """Those that may be irrational."""
    names = {name for name, value in values.items() if not isinstance(value, fmpq)}
    while rational := {
        n
        for n in names
        if isinstance(v := values[n], Term) and v.is_rational_function and v.free.isdisjoint(names)
    }:
        names -= rational
    return frozenset(names)


def _is_exponential(term: Term) -> bool:
    """Whether the laws of exponents serve better than a number field."""
    if term.op == Op.FUNCTION:
        return bool(term.data != "abs")
    return term.args[1].op != Op.CONSTANT or bool(term.args[1].data.q > 2)


def _cost(condition: Term) -> int:
    return 2 if condition.has(Op.ORACLE) else 1 if condition.has(Op.EXISTS, Op.COUNT) else 0
