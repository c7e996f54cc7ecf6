"""Elementary functions, connectives and linear algebra."""

from collections.abc import Callable
from itertools import combinations

from corrigenda.kernel import matrices, terms
from corrigenda.kernel.meaning.registry import builtin
from corrigenda.kernel.meaning.values import Value, built, denial, disjunction, predicate
from corrigenda.kernel.terms import (
    Term,
    all_of,
    both,
    either,
    function,
    is_zero,
    nonnegative,
    nonzero,
    positive,
)
from corrigenda.language.signatures import Gives, Takes


def _total_function(name: str, formula: Callable[[Term], Term]) -> None:
    builtin(Takes.NUMBER, name=name)(lambda x: x.mapped(formula))


_total_function("exp", lambda x: function("exp", x))
_total_function("sin", lambda x: function("sin", x))
_total_function("cos", lambda x: function("cos", x))
_total_function("atan", lambda x: function("atan", x))
_total_function("abs", lambda x: function("abs", x))
_total_function("sinh", lambda x: (function("exp", x) - function("exp", -x)) / 2)
_total_function("cosh", lambda x: (function("exp", x) + function("exp", -x)) / 2)
_total_function("tanh", lambda x: 1 - 2 / (function("exp", 2 * x) + 1))


@builtin(Takes.NUMBER)
def sqrt(x: Value) -> Value:
    return x.mapped(terms.sqrt).requiring(nonnegative(x.term))


@builtin(Takes.NUMBER)
def log(x: Value) -> Value:
    return built(function("log", x.term), x).requiring(positive(x.term))


@builtin(Takes.NUMBER)
def tan(x: Value) -> Value:
    cosine = function("cos", x.term)
    return built(function("sin", x.term) / cosine, x).requiring(nonzero(cosine))


@builtin(Takes.NUMBER)
def asin(x: Value) -> Value:
    # By the half angle, which is finite at ±1 too.
    cosine = sqrt(x.mapped(lambda sine: 1 - sine**2))
    return built(2 * function("atan", x.term / (1 + cosine.term)), cosine)


@builtin(Takes.NUMBER)
def acos(x: Value) -> Value:
    return asin(x).mapped(lambda angle: terms.PI / 2 - angle)


def _extreme(side: int, values: tuple[Value, ...]) -> Value:
    result = values[0].term
    for value in values[1:]:
        result = (result + value.term + side * function("abs", result - value.term)) / 2
    return built(result, *values)


@builtin(Takes.NUMBER, Takes.NUMBER, repeats_last=True)
def min_(*values: Value) -> Value:
    return _extreme(-1, values)


@builtin(Takes.NUMBER, Takes.NUMBER, repeats_last=True)
def max_(*values: Value) -> Value:
    return _extreme(1, values)


@builtin(Takes.NUMBER, Takes.LITERAL, gives=Gives.CONDITION)
def approx(x: Value, literal: tuple[Term, Term]) -> Value:
    printed, unit = literal
    return predicate(both(positive(x.term - printed + unit), positive(printed + unit - x.term)), x)


@builtin(Takes.CONDITION, Takes.CONDITION, gives=Gives.CONDITION)
def implies(premise: Value, conclusion: Value) -> Value:
    return disjunction(denial(premise), conclusion)


@builtin(Takes.CONDITION, Takes.CONDITION, gives=Gives.CONDITION)
def iff(left: Value, right: Value) -> Value:
    return predicate(terms.iff(left.term, right.term), left, right)


@builtin(Takes.SQUARE)
def det(square: Value) -> Value:
    return built(matrices.determinant(square.matrix), square)


@builtin(Takes.SQUARE)
def trace(square: Value) -> Value:
    return built(matrices.trace(square.matrix), square)


@builtin(Takes.SQUARE, gives=Gives.LIKE_FIRST)
def inverse(square: Value) -> Value:
    determinant = matrices.determinant(square.matrix)
    adjugate = built(matrices.adjugate(square.matrix), square)
    return adjugate.mapped(lambda entry: entry / determinant).requiring(nonzero(determinant))


@builtin(Takes.ARRAY, gives=Gives.TRANSPOSED)
def transpose(array: Value) -> Value:
    return built((array.vector,) if array.rank == 1 else matrices.transpose(array.matrix), array)


@builtin(Takes.VECTOR, Takes.VECTOR)
def dot(left: Value, right: Value) -> Value:
    return built(matrices.dot(left.vector, right.vector), left, right)


@builtin(Takes.VECTOR, Takes.VECTOR, gives=Gives.CONDITION)
def same_direction(left: Value, right: Value) -> Value:
    pairs = list(zip(left.vector, right.vector, strict=True))
    parallel = (is_zero(a * d - b * c) for (a, b), (c, d) in combinations(pairs, 2))
    # Entry by entry, since a product factors where a scalar product does not.
    alike = (either(positive(a * b), both(is_zero(a), is_zero(b))) for a, b in pairs)
    return predicate(all_of((*parallel, *alike)), left, right)
