"""Terms as Python functions of floats.

The source is generated from the graph alone: it holds operators, whole exponents and numbered locals, and
never a name or any other text from a claim file.
"""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

from corrigenda.kernel.exact.valuation import Undefined
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import TRUE, Op, Term, constant
from corrigenda.numerics.point import Point

State = Sequence[float]
FloatFunction = Callable[[State], list[float] | None]
"""None where a value is undefined or overflows. A condition's value is True or False."""

WALL = 1e120
"""A value beyond this counts as an overflow."""

_COMPARISONS = {1: "<", 2: "==", 3: "<=", 4: ">", 5: "!=", 6: ">="}


def _power(base: float, exponent: float) -> float:
    return math.pow(base, exponent) if base else float(exponent == 0)


def _unknown() -> float:
    raise ValueError


_NAMESPACE = {
    "__builtins__": {},
    "errors": (ArithmeticError, ValueError),
    "power": _power,
    "unknown": _unknown,
    "abs": abs,
    **{name: getattr(math, name) for name in ("exp", "log", "sin", "cos", "atan", "floor")},
}


class _Source:
    """Straight-line code. Each largest subterm without a variable becomes an argument of the factory."""

    def __init__(self, names: Sequence[str]) -> None:
        self.variables = {name: f"x{i}" for i, name in enumerate(names)}
        self.constants: dict[Term, str] = {}
        self.locals: dict[Term, str] = {}
        self.lines: list[str] = []

    def value(self, term: Term, lazy: bool = False) -> str:
        """`lazy` is for operands that may not be needed, and so need not be defined."""
        if term.free.isdisjoint(self.variables):
            return self.constants.setdefault(term, f"c{len(self.constants)}")
        if term.op == Op.VARIABLE:
            return self.variables[term.data]
        if term not in self.locals:
            expression = self._expression(term, lazy)
            if lazy:
                return f"({expression})"
            self.locals[term] = f"v{len(self.locals)}"
            self.lines.append(f"{self.locals[term]} = {expression}")
        return self.locals[term]

    def _expression(self, term: Term, lazy: bool) -> str:
        match term.op:
            case Op.SUM:
                return self._sum(term, lazy)
            case Op.PRODUCT:
                factors = [
                    (self.value(arg, lazy), int(n)) for arg, n in zip(term.args, term.data, strict=True)
                ]
                above = " * ".join(_raised(x, n) for x, n in factors if n > 0) or "1.0"
                return above + "".join(f" / ({_raised(x, -n)})" for x, n in factors if n < 0)
            case Op.POWER:
                return f"power({self.value(term.args[0], lazy)}, {self.value(term.args[1], lazy)})"
            case Op.FUNCTION if term.data in _NAMESPACE:
                return f"{term.data}({self.value(term.args[0], lazy)})"
            case Op.CHOICE:
                return "{1} if {0} else {2}".format(*(self.value(arg, True) for arg in term.args))
            case Op.SIGN:
                return f"{self.value(term.args[0], lazy)} {_COMPARISONS[term.data]} 0.0"
            case Op.AND | Op.OR:
                return (" and " if term.op == Op.AND else " or ").join(self.value(a, True) for a in term.args)
        return "unknown()"

    def _sum(self, term: Term, lazy: bool) -> str:
        fixed, text = constant(term.data[0]), ""
        for scale, arg in zip(term.data[1], term.args, strict=True):
            if arg.free.isdisjoint(self.variables):
                fixed += scale * arg
            elif abs(scale) == 1:
                text += f" {'+' if scale == 1 else '-'} {self.value(arg, lazy)}"
            else:
                text += f" + {self.value(constant(scale))} * {self.value(arg, lazy)}"
        return text.removeprefix(" + ") if fixed is constant(0) else self.value(fixed) + text


def _raised(base: str, exponent: int) -> str:
    return " * ".join([base] * exponent) if exponent < 4 else f"{base} ** {exponent}"


@lru_cache(maxsize=1024)
def _factory(
    terms: tuple[Term, ...], names: tuple[str, ...], guard: Term
) -> tuple[Callable[..., Any], tuple[Term, ...]]:
    source = _Source(names)
    if guard is not TRUE:
        source.lines.append(f"if not {source.value(guard, lazy=True)}: return None")
    results = [source.value(term) for term in terms]
    lines = (
        f"def factory({', '.join(source.constants.values())}):",
        " def function(x):",
        f"  {', '.join(source.variables.values())}, = x",
        "  try:",
        *(f"   {line}" for line in source.lines),
        f"   if -{WALL} < {' + '.join(results)} < {WALL}: return [{', '.join(results)}]",
        "  except errors: pass",
        " return function",
    )
    scope: dict[str, Any] = dict(_NAMESPACE)
    try:
        exec("\n".join(lines), scope)
    except (SyntaxError, RecursionError, MemoryError):
        raise Undecided("a formula is nested too deeply for numerical evaluation") from None
    return scope["factory"], tuple(source.constants)


def _constant(term: Term, point: Point) -> float:
    try:
        return point.holds(term) if Op.SIGN <= term.op < Op.ORACLE else point.approximate(term)
    except Undefined:
        return math.nan


def compiled(terms: Sequence[Term], names: Sequence[str], point: Point, guard: Term = TRUE) -> FloatFunction:
    """The terms as a function of `names`, defined where `guard` holds. `point` gives the other names."""
    factory, constants = _factory(tuple(terms), tuple(names), guard)
    function: FloatFunction = factory(*(_constant(term, point) for term in constants))
    return function
