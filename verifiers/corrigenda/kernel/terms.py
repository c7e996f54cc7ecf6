"""Real-valued terms and conditions, as one shared graph: equal structure means the same object.

Terms say nothing of where they are defined, so `x/x` may become 1. Whoever builds a condition guards it with
its side conditions; its truth then never depends on the value of an undefined term.
"""

from collections.abc import Iterable, Sequence
from operator import attrgetter
from typing import Any, Final
from weakref import WeakValueDictionary
from zlib import crc32

from flint import fmpq


class Op:
    """The kinds of node. Plain numbers, as an enum's members take four times as long to look up."""

    CONSTANT: Final = 0  # data: the value
    VARIABLE: Final = 1  # data: the name
    SUM: Final = 2  # data: the constant, and a coefficient for each argument
    PRODUCT: Final = 3  # data: an integer exponent for each argument
    POWER: Final = 4  # base and exponent; at base 0 it is 0, or 1 if the exponent is 0
    FUNCTION: Final = 5  # data: exp, log, sin, cos, atan, abs, floor or pi
    CHOICE: Final = 6  # condition, value if true, value if false
    ROOT: Final = 7  # a solution of the argument
    COUNT: Final = 8  # the number of solutions of the argument
    SIGN: Final = 9  # data: the signs that the argument may have
    AND: Final = 10
    OR: Final = 11
    NOT: Final = 12  # only of EXISTS and ORACLE
    EXISTS: Final = 13
    ORACLE: Final = 14  # data: a `Meaning`, which alone knows the value


# Sets of signs, as bit masks.
NEGATIVE, ZERO, POSITIVE = 1, 2, 4
NONZERO, NONNEGATIVE, NONPOSITIVE, ANY = 5, 6, 3, 7


class Term:
    """A node of the graph. Build one with the functions and operators of this module."""

    __slots__ = ("__weakref__", "args", "bound", "data", "free", "key", "kinds", "op", "weight")
    op: int
    data: Any
    args: tuple["Term", ...]
    bound: tuple[str, ...]
    free: frozenset[str]
    kinds: int
    """A bit for each `Op` that occurs in the term."""
    weight: int
    """The size of the term written out as a tree."""
    key: int
    """A structural hash that is the same in every process, so that order never depends on history."""

    def has(self, *ops: int) -> bool:
        for op in ops:  # noqa: SIM110 (a generator would treble the time of this most frequent call)
            if self.kinds >> op & 1:
                return True
        return False

    @property
    def is_rational_function(self) -> bool:
        return self.kinds < 1 << Op.POWER

    @property
    def is_equation(self) -> bool:
        return self.op == Op.SIGN and self.data == ZERO

    def __add__(self, other: "Operand") -> "Term":
        return total((self, other))

    def __sub__(self, other: "Operand") -> "Term":
        return combination(((_UNIT, self), (-_UNIT, as_term(other))))

    def __rsub__(self, other: "Operand") -> "Term":
        return as_term(other) - self

    def __neg__(self) -> "Term":
        return combination(((fmpq(-1), self),))

    def __mul__(self, other: "Operand") -> "Term":
        return monomial(((self, 1), (as_term(other), 1)))

    def __truediv__(self, other: "Operand") -> "Term":
        return monomial(((self, 1), (as_term(other), -1)))

    def __rtruediv__(self, other: "Operand") -> "Term":
        return as_term(other) / self

    def __pow__(self, exponent: int) -> "Term":
        return monomial(((self, exponent),))

    __radd__ = __add__
    __rmul__ = __mul__

    def __repr__(self) -> str:
        return f"Term({self.op}, {self.data}, {self.args})"


Operand = Term | int | fmpq
Vector = tuple[Term, ...]
Matrix = tuple[Vector, ...]

_interned: WeakValueDictionary[tuple[Any, ...], Term] = WeakValueDictionary()
_recent: dict[tuple[Any, ...], Term] = {}
"""Keeps short-lived terms alive, since most are soon built again."""
MAX_RECENT = 50_000
_NO_NAMES: frozenset[str] = frozenset()
_UNIT = fmpq(1)
_order = attrgetter("key")


def node(op: int, data: Any, args: tuple[Term, ...] = (), bound: tuple[str, ...] = ()) -> Term:
    """The node with exactly this structure; nothing is simplified."""
    # Hashing an fmpq is slow, so numbers enter one table as floats, which may collide, and the other as text.
    try:
        rough = float(data) if op == Op.CONSTANT else _floats(data) if op == Op.SUM else data
    except OverflowError:
        rough = None
    sketch = (op, rough, args, bound)
    if (term := _recent.get(sketch)) is not None and term.data == data:
        return term
    if len(_recent) > MAX_RECENT:
        _recent.clear()
    label = data if op == Op.ORACLE else str(data)
    signature = (op, label, args, bound)
    if (term := _interned.get(signature)) is None:
        term = _interned[signature] = Term()
        term.op, term.data, term.args, term.bound = op, data, args, bound
        free, kinds = frozenset((data,)) if op == Op.VARIABLE else _NO_NAMES, 1 << op
        weight, keys = 1, [op, crc32(str(label).encode())]
        for arg in args:
            kinds |= arg.kinds
            weight += arg.weight
            keys.append(arg.key)
            if not arg.free <= free:
                free |= arg.free
        term.free, term.kinds = free.difference(bound) if bound else free, kinds
        term.weight, term.key = weight, hash(tuple(keys))
    _recent[sketch] = term
    return term


def _floats(data: tuple[fmpq, tuple[fmpq, ...]]) -> tuple[float, ...]:
    return float(data[0]), *map(float, data[1])


def constant(value: int | fmpq) -> Term:
    return node(Op.CONSTANT, fmpq(value))


def variable(name: str) -> Term:
    return node(Op.VARIABLE, name)


def as_term(value: Operand) -> Term:
    return value if isinstance(value, Term) else constant(value)


NOUGHT, ONE = constant(0), constant(1)
PI = node(Op.FUNCTION, "pi")
TRUE, FALSE = node(Op.AND, None), node(Op.OR, None)


def combination(summands: Iterable[tuple[fmpq, Term]], offset: int | fmpq = 0) -> Term:
    """A linear combination, with like terms collected."""
    offset = fmpq(offset)
    collected: dict[Term, fmpq] = {}
    for factor, term in summands:
        if term.op == Op.CONSTANT:
            offset += factor * term.data
        elif term.op == Op.SUM:
            offset += factor * term.data[0]
            for coefficient, arg in zip(term.data[1], term.args, strict=True):
                share = factor * coefficient
                collected[arg] = collected[arg] + share if arg in collected else share
        else:
            collected[term] = collected[term] + factor if term in collected else factor
    args = tuple(sorted(filter(collected.get, collected), key=_order))
    if not args:
        return constant(offset)
    if len(args) == 1 and not offset and collected[args[0]] == 1:
        return args[0]
    return node(Op.SUM, (offset, tuple(map(collected.get, args))), args)


def total(summands: Iterable[Operand]) -> Term:
    return combination((_UNIT, as_term(summand)) for summand in summands)


def without_coefficient(term: Term) -> tuple[fmpq, Term]:
    if term.op == Op.CONSTANT:
        return term.data, ONE
    if term.op == Op.SUM and len(term.args) == 1 and not term.data[0]:
        return term.data[1][0], term.args[0]
    return _UNIT, term


def monomial(factors: Iterable[tuple[Term, int]]) -> Term:
    """A product of integer powers, with like factors collected."""
    scale = _UNIT
    collected: dict[Term, int] = {}
    for factor, exponent in factors:
        if not exponent:
            continue
        coefficient, rest = without_coefficient(factor)
        if coefficient is not _UNIT:
            if not coefficient:
                return NOUGHT  # also for 1/0, whose value never matters
            scale *= coefficient**exponent
        if rest.op == Op.PRODUCT:
            for arg, inner in zip(rest.args, rest.data, strict=True):
                collected[arg] = collected.get(arg, 0) + inner * exponent
        elif rest is not ONE:
            collected[rest] = collected.get(rest, 0) + exponent
    args = tuple(sorted(filter(collected.get, collected), key=_order))
    if not args:
        return constant(scale)
    single = len(args) == 1 and collected[args[0]] == 1
    bare = args[0] if single else node(Op.PRODUCT, tuple(map(collected.get, args)), args)
    return bare if scale is _UNIT else combination(((scale, bare),))


def product(factors: Iterable[Term]) -> Term:
    return monomial((factor, 1) for factor in factors)


def polynomial_at(coefficients: Iterable[Operand], x: Term) -> Term:
    """The coefficients come lowest first."""
    return total(c * x**k for k, c in enumerate(coefficients))


def rational_root(value: fmpq, degree: int) -> fmpq | None:
    """The non-negative `degree`-th root, if it is rational."""
    if value < 0 or (degree > value.height_bits() and value not in (0, 1)):
        return None
    if value in (0, 1):
        return value
    root = fmpq(value.p.root(degree), value.q.root(degree))
    return root if root**degree == value else None


def power(base: Term, exponent: Operand) -> Term:
    exponent = as_term(exponent)
    if exponent.op == Op.CONSTANT:
        if exponent.data.q == 1:
            return base ** int(exponent.data.p)
        root = rational_root(base.data, int(exponent.data.q)) if base.op == Op.CONSTANT else None
        if root is not None:
            return constant(root) ** int(exponent.data.p)
    if base is NOUGHT:
        return choice(is_zero(exponent), ONE, NOUGHT)
    return ONE if base is ONE else node(Op.POWER, None, (base, exponent))


def sqrt(term: Term) -> Term:
    return power(term, fmpq(1, 2))


def function(name: str, argument: Term) -> Term:
    """exp, log, sin, cos, atan, abs or floor."""
    coefficient, rest = without_coefficient(argument)
    if name == "abs":
        return abs(coefficient) * (ONE if rest is ONE else node(Op.FUNCTION, name, (rest,)))
    if name == "floor" and rest is ONE:
        return constant(fmpq(coefficient.floor()))
    if name == "exp" and argument is NOUGHT:
        return ONE
    if name == "log" and argument is ONE:
        return NOUGHT
    if name == "atan" and rest is ONE and coefficient in (-1, 0, 1):
        return coefficient * PI / 4
    if name in ("sin", "cos") and (rest is PI or argument is NOUGHT) and (12 * coefficient).q == 1:
        return _cosine_of_twelfths(int((12 * coefficient).p) - (6 if name == "sin" else 0))
    return node(Op.FUNCTION, name, (argument,))


def _cosine_of_twelfths(twelfths: int) -> Term:
    twelfths = min(twelfths % 24, -twelfths % 24)
    if twelfths > 6:
        return -_cosine_of_twelfths(12 - twelfths)
    two, three, six = (sqrt(constant(n)) for n in (2, 3, 6))
    return (ONE, (six + two) / 4, three / 2, two / 2, ONE / 2, (six - two) / 4, NOUGHT)[twelfths]


def choice(condition: Term, if_true: Term, if_false: Term) -> Term:
    if condition is TRUE or if_true is if_false:
        return if_true
    return if_false if condition is FALSE else node(Op.CHOICE, None, (condition, if_true, if_false))


def sign_of(value: Any) -> int:
    if type(value) is fmpq:
        value = int(value.p)  # flint compares fractions slowly
    return POSITIVE if value > 0 else NEGATIVE if value < 0 else ZERO


def mirrored(signs: int) -> int:
    """The signs of -x, given those of x."""
    return signs & ZERO | (signs & NEGATIVE) << 2 | (signs & POSITIVE) >> 2


def has_sign(term: Term, signs: int) -> Term:
    if signs in (0, ANY):
        return TRUE if signs else FALSE
    if term.op == Op.CONSTANT:
        return TRUE if signs & sign_of(term.data) else FALSE
    if term.op == Op.SUM and term.data[1][0] != 1:
        leading = term.data[1][0]
        term, signs = term / leading, signs if leading > 0 else mirrored(signs)
    if term.op == Op.PRODUCT and any(map(_is_radical, term.args)):
        # Wherever a radical is defined, it has the sign of its radicand.
        return has_sign(
            monomial(
                (a.args[0] if _is_radical(a) else a, n) for a, n in zip(term.args, term.data, strict=True)
            ),
            signs,
        )
    return node(Op.SIGN, signs, (term,))


def _is_radical(term: Term) -> bool:
    return term.op == Op.POWER and term.args[1].op == Op.CONSTANT and bool(term.args[1].data > 0)


def is_zero(term: Term) -> Term:
    return has_sign(term, ZERO)


def nonzero(term: Term) -> Term:
    return has_sign(term, NONZERO)


def positive(term: Term) -> Term:
    return has_sign(term, POSITIVE)


def negative(term: Term) -> Term:
    return has_sign(term, NEGATIVE)


def nonnegative(term: Term) -> Term:
    return has_sign(term, NONNEGATIVE)


def nonpositive(term: Term) -> Term:
    return has_sign(term, NONPOSITIVE)


def _junction(op: int, conditions: Iterable[Term]) -> Term:
    absorbing = FALSE if op == Op.AND else TRUE
    args: dict[Term, None] = {}
    for condition in conditions:
        if condition is absorbing:
            return absorbing
        if condition.op == op:
            args.update(dict.fromkeys(condition.args))
        else:
            args[condition] = None
    return next(iter(args)) if len(args) == 1 else node(op, None, tuple(args))


def all_of(conditions: Iterable[Term]) -> Term:
    return _junction(Op.AND, conditions)


def any_of(conditions: Iterable[Term]) -> Term:
    return _junction(Op.OR, conditions)


def both(*conditions: Term) -> Term:
    return all_of(conditions)


def either(*conditions: Term) -> Term:
    return any_of(conditions)


def negation(condition: Term) -> Term:
    match condition.op:
        case Op.SIGN:
            return node(Op.SIGN, ANY ^ condition.data, condition.args)
        case Op.AND:
            return any_of(map(negation, condition.args))
        case Op.OR:
            return all_of(map(negation, condition.args))
        case Op.NOT:
            return condition.args[0]
    return node(Op.NOT, None, (condition,))


def implies(premise: Term, conclusion: Term) -> Term:
    return TRUE if conclusion is TRUE or premise is conclusion else either(negation(premise), conclusion)


def iff(left: Term, right: Term) -> Term:
    return both(implies(left, right), implies(right, left))


def disjoint(alternatives: Sequence[Term]) -> list[Term]:
    """Each alternative, with the earlier ones denied."""
    return [both(c, *map(negation, alternatives[:k])) for k, c in enumerate(alternatives)]


def conjuncts(condition: Term) -> tuple[Term, ...]:
    return condition.args if condition.op == Op.AND else (condition,)
